"""`fishproof emit`: one formula in claim notation, as a self-contained file."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from fishproof.claims import Export, Source, Symbol
from fishproof.emit.crosscheck import Accuracy, measure
from fishproof.emit.functions import functions_of
from fishproof.emit.languages import NUMPY
from fishproof.emit.package import TARGETS, Module, render_file
from fishproof.emit.printer import Printer
from fishproof.emit.samples import Arguments, samples
from fishproof.emit.units import RANGE, TARGET
from fishproof.errors import InputError
from fishproof.notation.derivative import NoDerivative, differentiated
from fishproof.notation.lines import Line, lines_of
from fishproof.notation.parser import unknown_functions
from fishproof.notation.sheet import Fault, Parts, Sheet
from fishproof.notation.text import to_text
from fishproof.notation.tree import (
    LIMITS,
    Formula,
    Name,
    free_names,
    head_of,
    heads,
    links,
    rebuild,
)
from fishproof.numeric.magnitudes import limit_powers
from fishproof.verify.instances import fixed_values
from fishproof.verify.unroll import NotFinite, unroll

_HEADING = re.compile(r"\s*([A-Za-z]\w*)\s*\(([^()]*)\)\s*=(?!=)", re.ASCII)
_NAME = re.compile(r"[A-Za-z]\w*'*", re.ASCII)
_PERIODIC, _WIDEST_IF_PERIODIC = {"sin", "cos", "tan"}, 1e13
_ATTEMPTS = 3  # each knows the worst point of the last


def emit_text(text: str, target: str, folders: Sequence[Path]) -> tuple[str, Accuracy]:
    from fishproof.emit.stabilise.search import stabilised  # SymPy is slow to import

    export = _read(text)
    if obstacle := _module(export)[1][0].obstacle(Printer(TARGETS[target])):
        raise InputError(f"the {target} target has no code for {obstacle}")
    points = _within_reach(export, samples(export, far=True))
    tried: list[tuple[Export, Accuracy]] = []
    for _ in range(_ATTEMPTS):
        better = stabilised(export, points)
        # A form is at its worst where it changes case.
        near_cases = samples(replace(better, references=better.forms))
        points += (point for point in near_cases if point not in points)
        judged = [p for p in points if all(not x or 1 / RANGE < abs(x) < RANGE for x in p.values())]
        tried.append((better, accuracy := _measured(better, judged or points, folders)))
        if accuracy.fault:
            raise InputError(f"{export.name} cannot be measured: {accuracy.fault}")
        is_repeated = len(tried) > 1 and better == tried[-2][0]
        if accuracy.worst <= TARGET or is_repeated:
            break
        points.append(dict(accuracy.where))
    export, accuracy = min(tried, key=lambda attempt: attempt[1].worst)
    return render_file(target, [_module(export)], folders, TARGET), accuracy


def _within_reach(export: Export, points: list[Arguments]) -> list[Arguments]:
    """Far out, a sine changes wholly within one rounding of its argument."""
    widest = _WIDEST_IF_PERIODIC if heads(export.references[0]) & _PERIODIC else math.inf
    return [point for point in points if all(abs(x) < widest for x in point.values())] or points


def _module(export: Export) -> Module:
    source = Source("formula", export.summary, "", export.arguments, (), (export,))
    return source, functions_of(source)


def _measured(export: Export, points: list[Arguments], folders: Sequence[Path]) -> Accuracy:
    """What runs here is the printer's output, never the user's text."""
    module: dict[str, Any] = {}
    exec(render_file("numpy", [_module(export)], folders, TARGET), module)
    function = module[NUMPY.function_name(export.name)]
    return measure(export.name, function, export, points, TARGET, has_holes=True)


def _read(text: str) -> Export:
    *earlier, last = [*lines_of(text)] or [Line(1, "")]
    if not (heading := _HEADING.match(last.text)):
        raise InputError(
            "write the formula as f(x, y) = EXPRESSION, with any conditions after where"
        )
    names = [name.strip() for name in heading[2].split(",")]
    if not all(map(_NAME.fullmatch, names)) or len({*names}) < len(names) or "oo" in names:
        raise InputError("the arguments must be distinct symbols, and there must be at least one")
    # As a claim, with its columns kept.
    claim_line = last._replace(text="0 =".rjust(heading.end()) + last.text[heading.end() :])
    relation, given = _last_claim([*earlier, claim_line])
    if head_of(relation) != "=":
        raise InputError("the formula must be one expression, with no further relation in it")
    value, *conditions = (
        _with_symbols(part, names) for part in (links(relation)[0].args[1], *given)
    )
    value = _plain(value, tuple(conditions))
    if missing := sorted(free_names(value, *conditions) - {*names}):
        raise InputError(f"{missing[0]} is not among the arguments of {heading[1]}")
    symbols = tuple(Symbol(name, "a real number", "", (), "") for name in names)
    summary = f"{heading[1]}({', '.join(names)}) = {to_text(value)}"
    domain = tuple(conditions)
    return Export(heading[1], summary, "", "", symbols, domain, domain, (value,), (value,), ())


def _last_claim(lines: Sequence[Line]) -> Parts:
    sheet = Sheet()

    def read(line: Line) -> Parts:
        relation, conditions = sheet.claim(sheet.statement(line.text))
        for part in (relation, *conditions):
            limit_powers(part)
        return relation, conditions

    for line in lines:
        if isinstance(found := sheet.take(line, read), Fault):
            raise InputError(str(found))
        if found and line is lines[-1]:
            return found
        if found:
            break
    raise InputError("only `let` lines may come before the formula")


def _with_symbols(formula: Formula, names: Sequence[str]) -> Formula:
    """An argument named e or pi is no constant."""
    if head_of(formula) in ("e", "pi") and head_of(formula) in names:
        return Name(head_of(formula))
    return rebuild(formula, lambda part: _with_symbols(part, names))


def _plain(value: Formula, conditions: tuple[Formula, ...]) -> Formula:
    """With its sums and derivatives worked out."""
    try:
        value = differentiated(unroll(value, fixed_values(conditions)))
    except (NotFinite, NoDerivative) as obstacle:
        raise InputError(str(obstacle)) from None
    for name in (*unknown_functions(value, *conditions), *sorted(heads(value) & LIMITS.keys())):
        raise InputError(f"code cannot be generated for {name}")
    return value
