"""Gives an export a form and a guard, and makes the guard stricter when it must."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from types import ModuleType

from fishproof.claims import Export, Guard, Source
from fishproof.emit.functions import functions_of
from fishproof.emit.package import render_file
from fishproof.emit.samples import samples
from fishproof.emit.screening import Screening
from fishproof.emit.units import DEFAULT_LIMIT, TARGET
from fishproof.notation.tree import ZERO, arguments_of, heads, walk

_LOOSE = DEFAULT_LIMIT // 2  # a tolerance that keeps the floor, with room for a poor library
_SAFE = TARGET / 2  # an error that leaves room for the points that were not tried


def is_guarded(export: Export) -> bool:
    return export.guard is not None and not export.guard.is_idle


def with_guard(export: Export) -> Export:
    return export if is_guarded(export) else replace(export, guard=Guard(_tight(export)))


def with_form(export: Export, callees: tuple[Export, ...], folders: Sequence[Path]) -> Export:
    """As it stands, if its bound is small at every point tried. Or else the best form found."""
    from fishproof.emit.stabilise.search import stabilised  # SymPy is slow to import

    export = replace(export, guard=Guard(_LOOSE))
    screening = _screened(export, callees, folders, seed=1)
    if not (screening.is_clean and screening.worst_let_pass() <= _SAFE):
        export = stabilised(export, [*samples(export, seed=1), *screening.hardest()])
        screening = _screened(export, callees, folders, seed=2)
        if screening.worst_let_pass() > _SAFE:
            return replace(export, guard=Guard(_tight(export)))
    # Cases are cut to the points that were tried, and may not suit the sizes beyond them.
    if "if" in heads(export.untruncated or ZERO) or not screening.is_clean_but_for_range:
        return export
    return replace(export, guard=Guard(_LOOSE, is_idle=True, may_overflow=not screening.is_clean))


def with_stricter_guard(export: Export, worst: float, limit: float) -> Export:
    """A strict guard is slow, so the strictest are kept for an error that passes the limit."""
    if export.guard is None or export.guard.is_idle:
        return with_guard(export)
    tight = _tight(export)
    rungs = [tight, tight // 2, *([min(limit, tight // 4), 0] if worst > limit else [])]
    lower = (replace(export, guard=Guard(rung)) for rung in rungs if rung < export.guard.tolerance)
    return next(lower, export)


def goal(export: Export, limit: float) -> float:
    return export.error_limit or min(limit, TARGET)


def _tight(export: Export) -> float:
    """Each operation adds a unit to the bound, though their errors mostly offset one another."""
    operations = {part for part in walk(export.references[0]) if len(arguments_of(part)) > 1}
    return min(TARGET * 3 // 4 + len(operations), _LOOSE)


def _screened(
    export: Export, callees: Sequence[Export], folders: Sequence[Path], seed: int
) -> Screening:
    """What runs here is the printer's output, never the user's text."""
    source, module = Source("formula", "", "", (), (), (*callees, export)), ModuleType("formula")
    exec(render_file("numpy", [(source, functions_of(source))], folders, TARGET), vars(module))
    return Screening(export, module, seed)
