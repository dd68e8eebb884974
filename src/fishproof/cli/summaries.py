"""What the commands other than `check` print."""

import math
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from fishproof.build.outputs import NO_LONGER_BUILT
from fishproof.claims import ScriptError
from fishproof.emit.units import DEFAULT_LIMIT, TARGET
from fishproof.results import VERDICTS

Record = dict[str, Any]


def audit_summary(audit: Record) -> str:
    lines = []
    for source, claims in _by_source(audit):
        width = max(len(claim["label"]) for claim in claims)
        lines.append(source)
        for claim in claims:
            lines.append(f"  {claim['verdict']:<10}  {claim['label']:<{width}}  {claim['title']}")
            if claim["verdict"] == "refuted" and not claim["problem"]:
                lines[-1] += " (known erratum)"
    return "\n".join([*lines, *_counts(audit), *_set_aside(audit), *_problems(audit)])


def build_summary(build: Record, check: bool, keep_going: bool = False) -> str:
    """After an edit, the errors are given only for the functions that it touched."""
    functions, touched = build["functions"], build["changed_functions"]
    if build["redone"]["functions"] < len(functions):
        functions = [f for f in functions if f["name"] in touched or f["problem"]]
    lines = [*_counts(build), *_accuracy(functions), *_changes(build), *_set_aside(build)]
    lines += [*_problems(build), *_omissions(build)]
    written = dict.fromkeys(map(_written, build["files"], build["files"].values()))
    if keep_going and not build["ok"]:
        count = sum(not function["problem"] for function in build["functions"])
        lines += [*written, f"The build failed, but kept going. Functions written: {count}."]
    elif any(part["problem"] for part in (*build["claims"], *build["functions"])):
        lines.append("The build failed; no output was changed.")
        lines += ["To write all that is still sound, run fishproof build --keep-going."] * (
            not check
        )
    elif not build["files"]:
        lines.append("The output is up to date.")
    elif check:
        lines += [f"{state}: {name}" for name, state in build["files"].items()]
        lines.append("The output is out of date; run fishproof build.")
    else:
        lines += written
    return "\n".join(lines)


def emit_summary(found: Record) -> str:
    worst = f"{_units(found['worst_error'])}, at {point_text(found['worst_at'])}"
    text = f"worst error of {found['points']} points against mpmath: {worst}"
    if found["unguarded_at"] and (found["unguarded_error"] or math.inf) > TARGET:
        text += "\nno form keeps all its digits; at such points it is slower, and may need mpmath"
    return text if found["ok"] else f"{text}\nthis falls short of the goal of {TARGET} units"


def compare_summary(found: Record) -> str:
    if "diagnosis" not in found:
        return f"wrote {found['points']} reference vectors"
    heading = f"agrees with {found['name']} at {found['points']} points"
    if not found["ok"]:
        heading = f"differs from {found['name']}; the likely cause: {found['diagnosis']}"
        heading += f", off by the constant factor {found['factor']:.15g}" if found["factor"] else ""
    worst = f"worst error: {_units(found['worst_error'])}, at {point_text(found['worst_at'])}"
    return f"{heading}\n  {worst}\n  expected {found['expected']}, got {found['got']}"


def _changes(build: Record) -> Iterator[str]:
    if any(build["redone"].values()):
        yield "Redone: " + ", ".join(f"{name} {count}" for name, count in build["redone"].items())
    for change in build["changed_verdicts"]:
        claim = f"{change['source']} ({change['label']}) {change['title']}"
        yield f"verdict of {claim}: {change['was'] or 'new'} -> {change['now'] or 'removed'}"
    for name, change in build["changed_functions"].items():
        yield f"function {name}: {change}"


def _written(name: str, state: str) -> str:
    if state == NO_LONGER_BUILT:
        return f"removed {name}"
    return f"wrote {name.rpartition('/')[0] + '/' if name.startswith('reports/figures/') else name}"


def _units(error: float | None) -> str:
    return "infinite" if error is None or math.isinf(error) else f"{error:.3g} units"


def _by_source(audit: Record) -> list[tuple[str, list[Record]]]:
    return [(name, list(group)) for name, group in groupby(audit["claims"], lambda c: c["source"])]


def _counts(audit: Record) -> Iterator[str]:
    for source, claims in _by_source(audit):
        verdicts = [claim["verdict"] for claim in claims]
        yield f"{source}: " + ", ".join(
            f"{verdicts.count(v)} {v}" for v in VERDICTS if v in verdicts
        )


def _problems(audit: Record) -> Iterator[str]:
    for claim in audit["claims"]:
        if problem := claim["problem"]:
            yield f"FAILED {claim['source']} ({claim['label']}) {claim['title']}: {problem}"
            yield f"  {claim['reason']}"
            if claim["counterexample"]:
                yield f"  at {point_text(claim['counterexample'])}"
            yield from (f"  it would hold as {repair}" for repair in claim["repairs"][:1])


def _set_aside(audit: Record) -> Iterator[str]:
    for form in audit["set_aside"]:
        yield "note: the form of {source}.{function} is set aside: {reason}".format(**form)


def _omissions(build: Record) -> Iterator[str]:
    for error in build["errors"]:
        yield f"ERROR {ScriptError(**error)}"
    for left in build["not_written"]:
        name = "{source}.{name}" if left["kind"] == "function" else "{source} ({name})"
        yield f"NOT WRITTEN {left['kind']} {name.format(**left)}: {left['reason']}"


def _accuracy(functions: list[Record]) -> Iterator[str]:
    if functions:
        yield "Worst error against mpmath, in units of 2**-53 * max(1, condition number):"
    width = max((len(function["name"]) for function in functions), default=0)
    for function in functions:
        place = f" at {point_text(function['worst_at'])}" if function["worst_at"] else ""
        yield f"  {function['name']:<{width}} {function['worst_error']:7.3g}{place}"
        if function["limit"] > DEFAULT_LIMIT:
            yield f"    its limit is {function['limit']:.3g}"
    for function in functions:
        if function["problem"]:
            yield f"FAILED {function['name']}: {function['problem']}"
        elif (error := function["unguarded_error"] or 0) > TARGET:
            yield (
                f"note: {function['name']} needs more digits at some points. R and C lack them, "
                f"and their error is {_units(error)} at {point_text(function['unguarded_at'])}"
            )


def point_text(values: Record) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())
