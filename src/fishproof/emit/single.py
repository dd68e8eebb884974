"""`fishproof emit`: one formula in claim notation, as a self-contained file."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fishproof.claims import Export, Source, Symbol
from fishproof.emit.crosscheck import Accuracy
from fishproof.emit.functions import functions_of
from fishproof.emit.package import TARGETS, render_file
from fishproof.emit.printer import Printer
from fishproof.emit.route import Settings, accurate_code
from fishproof.emit.sums import term_by_term
from fishproof.emit.units import DEFAULT_LIMIT, TARGET
from fishproof.errors import InputError
from fishproof.notation.derivative import NoDerivative, differentiated
from fishproof.notation.lines import Line, lines_of
from fishproof.notation.parser import unknown_functions
from fishproof.notation.sheet import Fault, Parts, Sheet
from fishproof.notation.tree import (
    LIMITS,
    Formula,
    Name,
    call,
    free_names,
    head_of,
    heads,
    links,
    rebuild,
)
from fishproof.numeric.magnitudes import limit_powers
from fishproof.workers import LONG_LIMIT, Workers

_HEADING = re.compile(r"\s*([A-Za-z]\w*)\s*\(([^()]*)\)\s*=(?!=)", re.ASCII)
_NAME = re.compile(r"[A-Za-z]\w*'*", re.ASCII)
_SECONDS_TO_READ = 60


def emit_text(
    text: str, target: str, folders: Sequence[Path], pool: Workers
) -> tuple[str, Accuracy]:
    """The accuracy is that of the target: only NumPy code has a guard."""
    source = pool.start(_SECONDS_TO_READ, _source, text, target).required("reading the formula")
    found = accurate_code([source], Settings(tuple(folders)), pool)
    (accuracy,) = found.accuracies
    if accuracy.fault:
        raise InputError(f"{source.exports[0].name} cannot be measured: {accuracy.fault}")
    if target != "numpy":
        accuracy = accuracy.bare or accuracy
    code = pool.start(LONG_LIMIT, render_file, target, found.modules, folders, DEFAULT_LIMIT)
    accuracy = replace(accuracy, function=source.exports[0].name, limit=TARGET)
    return code.required("the generated code"), accuracy


def _source(text: str, target: str) -> Source:
    export = read_formula(text)
    source = Source("formula", export.summary, "", export.arguments, (), (export,))
    if obstacle := functions_of(source)[0].obstacle(Printer(TARGETS[target])):
        raise InputError(f"the {target} target has no code for {obstacle}")
    return source


def read_formula(text: str) -> Export:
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
    written, *conditions = (
        _with_symbols(part, names) for part in (links(relation)[0].args[1], *given)
    )
    value = _plain(written, tuple(conditions))
    if missing := sorted(free_names(value, *conditions) - {*names}):
        raise InputError(f"{missing[0]} is not among the arguments of {heading[1]}")
    symbols = tuple(Symbol(name, "a real number", "", (), "") for name in names)
    summary, domain = f"The formula {heading[1]}, computed accurately.", tuple(conditions)
    shown = (call("=", call(heading[1], *map(Name, names)), written),)
    export = Export(heading[1], summary, "", "", symbols, domain, domain, (value,), (value,), ())
    return replace(export, shown=shown)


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
        value = differentiated(term_by_term(value, conditions))
    except NoDerivative as obstacle:
        raise InputError(str(obstacle)) from None
    for name in (*unknown_functions(value, *conditions), *sorted(heads(value) & LIMITS.keys())):
        raise InputError(
            f"code cannot be generated for {name}; docs/notation.md lists the functions"
        )
    return value
