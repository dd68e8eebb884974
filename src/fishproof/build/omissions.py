"""What a build leaves out of a source: unproved forms, unsound functions, and what needs them."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from fishproof.claims import Omission, Plot, Simulation
from fishproof.notation.tree import Formula, heads
from fishproof.results import Audit
from fishproof.schema import BANNER

NOTICE = "generated/NOT_WRITTEN.txt"


def pruned(audit: Audit, more: Iterable[Omission] = ()) -> Audit:
    """Its source has only the functions, forms and figures that may be written."""
    source = audit.source
    unproved = (
        Omission("function", found.entry.label, "it has no code without its form, which fails")
        for found in audit.findings
        if found.entry.is_form and found.problem
    )
    omissions = [*source.omissions, *more, *unproved]
    set_aside = {left.name for left in audit.set_aside}
    missing = {left.name for left in omissions if left.kind == "function"}
    exports, states = [], set()
    for export in source.exports:
        if export.name in set_aside:
            export = export.without_hint or export
        if (called := _first(missing, export.computed)) and export.without_hint:
            omissions.append(Omission("form", export.name, _needs(called)))
            export = export.without_hint
        if export.name not in missing and (called := _first(missing, export.computed)):
            omissions.append(Omission("function", export.name, _needs(called)))
            missing.add(export.name)
        if export.name not in missing:
            exports.append(export)
        elif isinstance(export, Simulation):
            states |= {f"{export.name}_{state}" for state in export.states}
    for plot in source.plots:
        if called := _first(missing | states, _drawn(plot)):
            omissions.append(Omission("figure", plot.label, _needs(called)))
    undrawn = {left.name for left in omissions if left.kind == "figure"}
    plots = tuple(plot for plot in source.plots if plot.label not in undrawn)
    once: dict[tuple[str, str], Omission] = {}
    for left in omissions:
        once.setdefault((left.kind, left.name), left)
    source = replace(source, exports=tuple(exports), plots=plots, omissions=tuple(once.values()))
    return replace(audit, source=source)


def notice(audits: Sequence[Audit]) -> dict[str, str]:
    """A file beside the code, for whoever misses a function. A whole build has none."""
    lines = [
        f"{audit.source.name}.{left.name}: {left.reason}\n"
        for audit in audits
        for left in audit.not_written
        if left.kind == "function"
    ]
    heading = f"{BANNER}. These functions are left out of the code in every language.\n\n"
    return {NOTICE: heading + "".join(lines)} if lines else {}


def _drawn(plot: Plot) -> list[Formula]:
    return [formula for layer in plot.layers for formula in layer.formulas]


def _first(names: Collection[str], formulas: Sequence[Formula]) -> str:
    """Of the named functions that the formulas call; empty if there is none."""
    return min((h for f in formulas if names for h in heads(f) if h in names), default="")


def _needs(function: str) -> str:
    return f"it calls {function}, which is not written"
