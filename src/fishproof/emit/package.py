"""Fills the templates in codegen/numpy/ with the functions that the sources export."""

import json
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from fishproof.claims import Export, Simulation, Source
from fishproof.emit.crosscheck import LIMIT, SIMULATION_TOLERANCE
from fishproof.emit.kernels import Kernel, kernels
from fishproof.emit.python import (
    LINE_LENGTH,
    Code,
    applied,
    identifier,
    python_code,
    signature,
    statement,
)
from fishproof.errors import InputError
from fishproof.notation.text import to_text
from fishproof.notation.tree import Formula, free_names
from fishproof.templating import Templates


@dataclass(frozen=True)
class Function:
    export: Export
    arguments: Sequence[str]
    domain: str
    checks: Sequence[Code]
    result: Code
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
            "numpy/module.py.jinja",
            source=source,
            functions=functions,
            limit=LIMIT,
            tolerance=SIMULATION_TOLERANCE,
        )
    return files


def _function(export: Export, source: Source) -> Function:
    names = [symbol.name for symbol in export.arguments]
    everything = {*names, *(definition.name for definition in export.definitions)}
    if len(set(map(identifier, everything))) < len(everything):
        raise InputError(f"two symbols of {source.name}.{export.name} have one name in Python")
    arguments, kernel = list(map(identifier, names)), f"_{export.name}"
    if isinstance(export, Simulation):
        parameters = [name for name in names if name in free_names(*export.references)]
        inputs = [*export.states, *parameters]
        private = list(kernels(f"{kernel}_rates", inputs, export.forms, export.definitions))
        start = Code("[", [python_code(value, {}) for value in export.start], "]", ", ")
        given: list[Code | str] = [identifier(export.time), start, *map(identifier, parameters)]
        result = applied("rt.simulate", [private[0].name, *given])
    else:
        private = list(kernels(kernel, names, export.forms, export.definitions))
        result = applied("rt.evaluate", [kernel, *arguments])
    checks: list[Code] = []
    domain = []
    for condition, involved in _conditions(export):
        holds = python_code(condition, {})
        if not free_names(condition) <= set(names):
            test = f"{kernel}_condition{len(checks)}"
            private += kernels(test, involved, [condition], export.definitions)
            holds = applied(test, list(map(identifier, involved)))
        domain.append(_explained(condition, names, source))
        values = [f"{name}={name}" for name in map(identifier, involved)]
        checks.append(applied("rt.require", [holds, _string(domain[-1]), *values]))
    return Function(export, arguments, ", ".join(domain), checks, result, private)


def _conditions(export: Export) -> list[tuple[Formula, list[str]]]:
    """Each condition with the arguments that it involves; the simple ones first, in order."""
    names = [symbol.name for symbol in export.arguments]
    involved = ([name for name in names if name in free_names(c)] for c in export.conditions)
    pairs = [pair for pair in zip(export.folded_conditions, involved, strict=True) if pair[1]]
    return sorted(pairs, key=lambda pair: (len(pair[1]), names.index(pair[1][0])))


def _explained(condition: Formula, arguments: Sequence[str], source: Source) -> str:
    hidden = free_names(condition) - set(arguments)
    meanings = (f" ({s.name}: {s.meaning})" for s in source.symbols if s.name in hidden)
    return to_text(condition) + "".join(meanings)


def _string(text: str) -> Code | str:
    pieces = [json.dumps(piece) for piece in textwrap.wrap(text, 70, drop_whitespace=False)]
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
