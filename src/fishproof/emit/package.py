"""Fills the templates in codegen/numpy/ with the functions that the sources export."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from fishproof.claims import Export, Source
from fishproof.emit.crosscheck import LIMIT
from fishproof.emit.python import (
    LINE_LENGTH,
    Code,
    applied,
    identifier,
    python_code,
    signature,
    statement,
)
from fishproof.emit.stabilise import stabilise
from fishproof.errors import InputError
from fishproof.notation.definitions import Definition, unfold, used_definitions
from fishproof.notation.text import to_text
from fishproof.notation.tree import Call, Formula, Name, free_names, heads, walk
from fishproof.templating import Templates


@dataclass(frozen=True)
class Kernel:
    """A private function that takes checked arrays and only computes."""

    name: str
    arguments: Sequence[str]
    steps: Sequence[tuple[str, Code | str]]
    result: Code | str


@dataclass(frozen=True)
class Function:
    export: Export
    arguments: Sequence[str]
    domain: str
    checks: Sequence[Code]
    kernels: Sequence[Kernel]


def render_package(sources: Sequence[Source], folders: Sequence[Path]) -> dict[str, str]:
    """Each file of the package, by name. A template in an earlier folder overrides a later one."""
    exporting = [source for source in sources if source.exports]
    if not exporting:
        return {}
    helpers = {"signature": signature, "statement": statement, "applied": applied, "prose": _prose}
    templates = Templates(folders, helpers)
    files = {
        "__init__.py": templates.render("numpy/package.py.jinja", sources=exporting),
        "_runtime.py": templates.render("numpy/runtime.py.jinja"),
        "py.typed": "",
    }
    for source in exporting:
        functions = [_function(export, source) for export in source.exports]
        files[f"{source.name}.py"] = templates.render(
            "numpy/module.py.jinja", source=source, functions=functions, limit=LIMIT
        )
    return files


def _function(export: Export, source: Source) -> Function:
    names = [symbol.name for symbol in export.arguments]
    everything = {*names, *(definition.name for definition in export.definitions)}
    if len(set(map(identifier, everything))) < len(everything):
        raise InputError(f"two symbols of {source.name}.{export.name} have one name in Python")
    checks = []
    conditions = sorted(
        filter(free_names, export.conditions), key=lambda c: max(map(names.index, free_names(c)))
    )
    for condition in conditions:
        involved = [identifier(name) for name in names if name in free_names(condition)]
        arguments = [python_code(condition, {}), _string(to_text(condition))]
        checks.append(applied("rt.require", [*arguments, *(f"{n}={n}" for n in involved)]))
    kernels = list(_kernels(f"_{export.name}", names, export.form, export.definitions))
    domain = ", ".join(map(to_text, conditions))
    return Function(export, list(map(identifier, names)), domain, checks, kernels)


def _kernels(
    name: str, arguments: Sequence[str], form: Formula, definitions: Sequence[Definition]
) -> Iterator[Kernel]:
    """The kernel for a formula, then one for each of its integrands."""
    table = {definition.name: definition for definition in definitions}
    form = stabilise(form)
    steps = [(d.name, stabilise(d.body)) for d in _needed_outside_integrands(form, table)]
    calls: dict[Formula, Code] = {}
    inner: list[Kernel] = []
    for part in (part for formula in (*dict(steps).values(), form) for part in walk(formula)):
        match part:
            case Call("integrate", (body, Name(variable), *ends)) if part not in calls:
                if "integrate" in heads(unfold(Call("+", (body, *ends)), table)):
                    raise InputError(f"code cannot be generated for the nested integral in {name}")
                integrand = f"{name}_integrand{len(calls) or ''}"
                used = free_names(unfold(body, table)) - {variable}
                passed = [argument for argument in arguments if argument in used]
                inner += _kernels(integrand, [variable, *passed], body, definitions)
                limits = [python_code(end, {}) for end in ends]
                calls[part] = applied(
                    "rt.integrate", [integrand, *limits, *map(identifier, passed)]
                )
    coded = [(identifier(local), python_code(value, calls)) for local, value in steps]
    yield Kernel(name, list(map(identifier, arguments)), coded, python_code(form, calls))
    yield from inner


def _needed_outside_integrands(form: Formula, table: dict[str, Definition]) -> list[Definition]:
    def outside(formula: Formula) -> Formula:
        if not isinstance(formula, Call):
            return formula
        args = formula.args[2:] if formula.head == "integrate" else formula.args
        return Call(formula.head, tuple(map(outside, args)))

    bare = {name: d._replace(body=outside(d.body)) for name, d in table.items()}
    return [table[d.name] for d in used_definitions([outside(form)], bare)]


def _string(text: str) -> Code | str:
    pieces = [f'"{piece}"' for piece in textwrap.wrap(text, 70, drop_whitespace=False)]
    return pieces[0] if len(pieces) == 1 else Code("(", pieces, ")", " ")


def _prose(text: str, indent: int, hanging: int = 0) -> str:
    """Any text, safe inside a docstring and wrapped. The first line is not indented."""
    plain = " ".join(text.split()).replace("\\", "\\\\").replace('"', '\\"')
    # Escapes keep look-alike and invisible characters out of the source; accents stay readable.
    safe = "".join(
        c
        if c.isprintable() and (c.isascii() or ("\xc0" <= c <= "\xff" and c.isalpha()))
        else ascii(c)[1:-1]
        for c in plain
    )
    margin = " " * (indent + hanging)
    lines = textwrap.wrap(safe, LINE_LENGTH - 6 - len(margin), break_long_words=False)
    return f"\n{margin}".join(lines)
