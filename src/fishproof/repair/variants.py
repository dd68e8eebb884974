"""The values of all one- and two-edit variants of a formula at one point, in doubles.

A part's variants are evaluated once, as an array, which then passes through the operations above
it. So a million pairs of edits take a few array operations, and only the hits become formulas.
"""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from fishproof.notation.tree import Call, Formula, Name, Number, head_of
from fishproof.numeric import estimates
from fishproof.numeric.balls import Point
from fishproof.numeric.doubles import operation
from fishproof.repair.edits import Edit, Editor
from fishproof.repair.surgery import parts_of, replaced

TOLERANCE = 1e-9  # relative


class Variants(NamedTuple):
    values: Any  # an array
    edit_at: Callable[[int], Edit]


class Screen:
    """Use it under `np.errstate(all="ignore")`. A value that is not real is NaN."""

    def __init__(self, point: Point, editor: Editor) -> None:
        self._point, self._editor = point, editor
        # By id, since hashing a tree is slow. Each entry keeps its formula alive.
        self._values: dict[int, tuple[Formula, Any]] = {}
        self._once: dict[tuple[int, str], tuple[Formula, Variants]] = {}

    def value(self, formula: Formula) -> Any:
        if (known := self._values.get(id(formula))) is None:
            if parts := parts_of(formula):
                value = operation(head_of(formula))(*map(self.value, parts))
            elif isinstance(formula, Number):
                value = np.float64(formula.text)
            else:
                value = np.float64(estimates.rough_value(formula, self._point))
            known = self._values[id(formula)] = formula, value
        return known[1]

    def value_with(self, formula: Formula, unknown: Name, x: Any) -> Any:
        """For a formula with one unknown, whose other parts have been evaluated before."""
        if id(formula) in self._values or not isinstance(formula, Call):
            return x if formula == unknown else self.value(formula)
        args = [self.value_with(part, unknown, x) for part in formula.args]
        return np.ravel(operation(formula.head)(*args))[0]

    def listed(self, edits: list[Edit]) -> Variants:
        return Variants(np.array([self.value(edit) for _, edit in edits]), edits.__getitem__)

    def once(self, formula: Formula, within: str = "") -> Variants:
        if (id(formula), within) not in self._once:
            found = [self.listed(list(self._editor(formula, within)))]
            for place, part in enumerate(parts_of(formula)):
                found.append(self._lifted(formula, {place: self.once(part, head_of(formula))}))
            self._once[id(formula), within] = formula, _joined(found)
        return self._once[id(formula), within][1]

    def twice(self, formula: Formula, within: str = "") -> Variants:
        edits, parts, head = self._editor(formula, within), parts_of(formula), head_of(formula)
        found = [_costlier(self.once(edit, within), cost) for cost, edit in edits]
        for place, part in enumerate(parts):
            found.append(self._lifted(formula, {place: self.twice(part, head)}))
        for pair in combinations(enumerate(parts), 2):
            found.append(self._lifted(formula, {n: self.once(part, head) for n, part in pair}))
        return _joined(found)

    def _lifted(self, formula: Formula, varied: dict[int, Variants]) -> Variants:
        args, edit_at = combined(formula, varied, self)
        return Variants(np.ravel(operation(head_of(formula))(*args)), edit_at)


def combined(
    formula: Formula, varied: dict[int, Variants], screen: Screen
) -> tuple[list[Any], Callable[[int], Edit]]:
    """Arguments that broadcast to every combination of the variants, and the edit at each."""
    args, shape = list(map(screen.value, parts_of(formula))), []
    for place, axis in zip(varied, np.ix_(*(v.values for v in varied.values())), strict=True):
        args[place] = axis
        shape.append(axis.size)

    def edit_at(index: int) -> Edit:
        total, edited = 0.0, formula
        for place, inner in zip(varied, np.unravel_index(index, shape), strict=True):
            cost, part = varied[place].edit_at(int(inner))
            total, edited = total + cost, replaced(edited, place, part)
        return total, edited

    return args, edit_at


def _joined(parts: Sequence[Variants]) -> Variants:
    def edit_at(index: int) -> Edit:
        for part in parts:
            if index < len(part.values):
                return part.edit_at(index)
            index -= len(part.values)
        raise IndexError(index)

    return Variants(np.concatenate([np.empty(0), *(part.values for part in parts)]), edit_at)


def _costlier(variants: Variants, extra: float) -> Variants:
    def edit_at(index: int) -> Edit:
        cost, edit = variants.edit_at(index)
        return cost + extra, edit

    return Variants(variants.values, edit_at)
