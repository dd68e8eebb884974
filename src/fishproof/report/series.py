"""The numbers behind a plot, from the generated code."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fishproof.claims import Export, Layer, Plot, Simulation, Source
from fishproof.emit.crosscheck import load
from fishproof.emit.reference import reference, relative_error
from fishproof.emit.units import ROUNDING
from fishproof.errors import InputError
from fishproof.notation.tree import Formula, Name, Number, arguments_of, free_names, head_of
from fishproof.numeric.doubles import operation

_POINTS = {"curve": 300, "error": 120, "contours": 60}  # along each range
_NO_ERROR = ROUNDING / 10  # where an exact result stands on a logarithmic axis


def series(layer: Layer, plot: Plot, source: Source, package: Path) -> list[Any]:
    """x, y and any height. Outside a function's domain, they are NaN."""
    value = _Values(source, package)
    with np.errstate(all="ignore"):
        if layer.kind == "points":
            numbers = [value(formula, {}) for formula in layer.formulas]
            return [numbers[::2], numbers[1::2]]
        stretched = {
            n
            for axis, f in zip("xy", layer.formulas, strict=False)
            if axis in plot.log
            for n in free_names(f)
        }
        lines = {}
        for name, *formulas in layer.ranges:
            low, high = (float(value(end, {})) for end in formulas)
            if not -np.inf < low < high < np.inf:
                raise InputError(f"the range of {name} must be finite, and not empty")
            space = np.geomspace if name in stretched and low > 0 else np.linspace
            lines[name] = space(low, high, _POINTS[layer.kind])
        grid = dict(zip(lines, np.meshgrid(*lines.values()), strict=True))
        columns = [value(formula, grid) for formula in layer.formulas]
        *columns, _ = np.broadcast_arrays(*columns, next(iter(grid.values())))
    if layer.exact is not None:
        ((name, line),) = lines.items()
        exact = (reference(layer.exact, {name: float(x)}) for x in line)
        columns[1] = np.array(list(map(_error, columns[1], exact)))
    return columns


def _error(computed: float, exact: Any) -> float:
    return np.nan if exact is None else max(relative_error(computed, exact) * ROUNDING, _NO_ERROR)


class _Values:
    def __init__(self, source: Source, package: Path) -> None:
        self._source, self._package = source, package
        self._exports: dict[str, tuple[Export, int | None]] = {}  # with the place of a state
        for export in source.exports:
            self._exports[export.name] = export, None
            for place, state in enumerate(export.states if isinstance(export, Simulation) else ()):
                self._exports[f"{export.name}_{state}"] = export, place

    def __call__(self, formula: Formula, given: Mapping[str, Any]) -> Any:
        match formula:
            case Number(text):
                return np.float64(text)
            case Name(text) if text in given:
                return given[text]
            case Name():
                raise InputError("an integral, sum or root must be exported before it is plotted")
        head, arguments = head_of(formula), [self(part, given) for part in arguments_of(formula)]
        if head not in self._exports:
            return operation(head)(*arguments)
        export, place = self._exports[head]
        if len(arguments) != len(export.arguments):
            raise InputError(f"{head} takes {len(export.arguments)} arguments")
        function = getattr(load(self._package, self._source.name), export.name)
        result = function(*self._masked(export, arguments))
        return np.asarray(result if place is None else result[place])

    def _masked(self, export: Export, arguments: list[Any]) -> list[Any]:
        named = {symbol.name: x for symbol, x in zip(export.arguments, arguments, strict=True)}
        tests = [*(self(c, named) for c in export.conditions), *map(np.isfinite, arguments)]
        return [np.where(operation("all")(*tests), x, np.nan) for x in arguments]
