"""Fills the templates in codegen/ with the functions that the sources export."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

from mpmath import mp

from fishproof.claims import Source
from fishproof.emit import layout, units
from fishproof.emit.functions import Function
from fishproof.emit.kernels import SOLVERS
from fishproof.emit.languages import FLOATS, NUMPY, PRECISE, C, R
from fishproof.emit.printer import Printer
from fishproof.notation.functions import FUNCTIONS
from fishproof.templating import Templates

Module = tuple[Source, list[Function]]
TARGETS = {"numpy": NUMPY, "r": R, "c": C}
_TEMPLATES = {"numpy": "numpy/single.py.jinja", "r": "r/file.R.jinja", "c": "c/header.h.jinja"}
_NODES = 17


def render_package(
    modules: Sequence[Module], folders: Sequence[Path], limit: float
) -> dict[str, str]:
    """Each file of the NumPy package. A template in an earlier folder overrides a later one."""
    if not modules:
        return {}
    render = _renderer(folders, modules, limit)
    files = {
        "__init__.py": render("numpy/package.py.jinja", sources=[s for s, _ in modules]),
        "_runtime.py": render("numpy/runtime.py.jinja"),
        "py.typed": "",
    }
    for source, functions in modules:
        for name, kind in ((source.name, "module"), (f"_{source.name}_scalars", "scalars")):
            files[f"{name}.py"] = render(
                f"numpy/{kind}.py.jinja", source=source, functions=functions
            )
    return files


def render_file(
    target: str, modules: Sequence[Module], folders: Sequence[Path], limit: float, package: str = ""
) -> str:
    """One self-contained file. With a package, each function's name starts with its source's."""
    return _renderer(folders, modules, limit)(_TEMPLATES[target], modules=modules, package=package)


def _renderer(
    folders: Sequence[Path], modules: Sequence[Module], limit: float
) -> Callable[..., str]:
    functions = [function for _, found in modules for function in found]
    needs = {head for f in functions for kernel in f.reached for head in kernel.heads}
    special = {NUMPY.calls.get(head, "") for head in needs & FUNCTIONS.keys()}
    needs |= {h for f in functions for k in f.precise for h in k.heads} & {*SOLVERS.values()}
    needs |= {"simulate" for function in functions if function.is_simulation}
    needs |= {"guard" for function in functions if function.export.guard}
    return partial(
        _templates(tuple(folders)).render,
        needs=lambda *heads: not needs.isdisjoint(heads),
        limit=limit,
        special_functions=sorted(name[3:] for name in special if name.startswith("rt.")),
    )


@lru_cache(maxsize=4)  # compiling them takes longer than filling them
def _templates(folders: tuple[Path, ...]) -> Templates:
    languages = TARGETS | {"floats": FLOATS, "precise": PRECISE}
    shared: dict[str, Any] = {
        "units": units,
        "lobatto": _lobatto,
        "printed": lambda formula, printer: printer(formula),
        "identifier": lambda name, printer: printer.language.identifier(name),
        "keyword": lambda name, printer: "{0}={0}".format(printer.language.identifier(name)),
        "formatted_as": lambda value, pattern: pattern.format(value),
        "printer": lambda name, scope="": Printer(languages[name], scope),
    }
    helpers = ("signature", "statement", "applied", "prose", "quoted", "listed", "breakable")
    return Templates(folders, shared | {name: getattr(layout, name) for name in helpers})


@cache
def _lobatto() -> tuple[list[str], list[str]]:
    """Nodes and weights on [0, 1]. The ends are nodes, so a thin layer there cannot go unseen."""
    with mp.workdps(40):
        series = mp.taylor(lambda x: mp.legendre(_NODES - 1, x), 0, _NODES - 1)
        slope = [k * factor for k, factor in enumerate(series)][:0:-1]
        nodes = [-1, *sorted(map(mp.re, mp.polyroots(slope, maxsteps=200, extraprec=200))), 1]
        weights = [1 / mp.legendre(_NODES - 1, x) ** 2 / (_NODES * (_NODES - 1)) for x in nodes]
        return [repr(float((x + 1) / 2)) for x in nodes], [repr(float(w)) for w in weights]
