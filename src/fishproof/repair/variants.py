"""The values of all one- and two-edit variants of a formula at one point, in doubles.

A part's variants are evaluated once, as an array, which then passes through the operations above
it. So a million pairs of edits take a few array operations, and only the hits become formulas.
"""

import operator
from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from mpmath import mp

from fishproof.notation.tree import Call, Formula, Name, Number
from fishproof.numeric import precise
from fishproof.numeric.balls import Point
from fishproof.repair.edits import OPAQUE, Edit, Editor, replaced

_ON_ARRAYS: dict[str, Callable[..., Any]] = {
    "+": lambda *terms: reduce(operator.add, terms),
    "neg": operator.neg,
    "*": operator.mul,
    "/": operator.truediv,
    "**": operator.pow,
    "max": np.maximum,
    "min": np.minimum,
    **{name: getattr(np, name) for name in ("exp", "log", "sqrt", "cbrt", "abs", "expm1", "log1p")},
    **{
        name: getattr(np, name)
        for circular in ("sin", "cos", "tan")
        for name in (circular, f"{circular}h", f"a{circular}", f"a{circular}h")
    },
}
_MOST_FOR_MPMATH = 1000  # values, under a function that NumPy lacks


class Variants(NamedTuple):
    values: Any  # an array
    edit_at: Callable[[int], Edit]


class Screen:
    """Use it under `np.errstate(all="ignore")`. A value that is not real is NaN."""

    def __init__(self, point: Point, editor: Editor) -> None:
        self._editor = editor
        with mp.workdps(50):
            self._point = {name: precise.evaluate(value, {}) for name, value in point.items()}
        # By id, since hashing a tree is slow. Each entry keeps its formula alive.
        self._values: dict[int, tuple[Formula, Any]] = {}
        self._once: dict[tuple[int, str], tuple[Formula, Variants]] = {}

    def value(self, formula: Formula) -> Any:
        if (known := self._values.get(id(formula))) is None:
            if isinstance(formula, Call) and formula.head in _ON_ARRAYS:
                value = _ON_ARRAYS[formula.head](*map(self.value, formula.args))
            else:
                value = _precisely(formula, self._point)
            known = self._values[id(formula)] = formula, value
        return known[1]

    def value_with(self, formula: Formula, unknown: Name, x: Any) -> Any:
        """For a formula with one unknown, whose other parts have been evaluated before."""
        if id(formula) in self._values or not isinstance(formula, Call):
            return x if formula == unknown else self.value(formula)
        args = [self.value_with(part, unknown, x) for part in formula.args]
        return np.ravel(_operation(formula.head)(*args))[0]

    def once(self, formula: Formula, within: str = "") -> Variants:
        if (id(formula), within) not in self._once:
            edits = list(self._editor(formula, within))
            here = Variants(np.array([self.value(edit) for _, edit in edits]), edits.__getitem__)
            below = (
                self._lifted(call, {place: self.once(child, call.head)})
                for call, place, child in _children(formula)
            )
            self._once[id(formula), within] = formula, _joined([here, *below])
        return self._once[id(formula), within][1]

    def twice(self, formula: Formula, within: str = "") -> Variants:
        found = [
            _costlier(self.once(edit, within), cost) for cost, edit in self._editor(formula, within)
        ]
        children = list(_children(formula))
        for call, place, child in children:
            found.append(self._lifted(call, {place: self.twice(child, call.head)}))
        for pair in combinations(children, 2):
            call = pair[0][0]
            found.append(self._lifted(call, {n: self.once(c, call.head) for _, n, c in pair}))
        return _joined(found)

    def _lifted(self, call: Call, varied: dict[int, Variants]) -> Variants:
        """Every combination of the variants of some arguments."""
        args, shape = list(map(self.value, call.args)), [len(v.values) for v in varied.values()]
        for place, axis in zip(varied, np.ix_(*(v.values for v in varied.values())), strict=True):
            args[place] = axis

        def edit_at(index: int) -> Edit:
            total, edited = 0.0, call
            for place, inner in zip(varied, np.unravel_index(index, shape), strict=True):
                cost, child = varied[place].edit_at(int(inner))
                total, edited = total + cost, replaced(edited, place, child)
            return total, edited

        return Variants(np.ravel(_operation(call.head)(*args)), edit_at)


def _operation(head: str) -> Callable[..., Any]:
    return _ON_ARRAYS.get(head) or partial(_one_by_one, head)


def _children(formula: Formula) -> Iterator[tuple[Call, int, Formula]]:
    if isinstance(formula, Call) and formula.head not in OPAQUE:
        yield from ((formula, place, child) for place, child in enumerate(formula.args))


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


def _precisely(formula: Formula, values: precise.Values) -> Any:
    if isinstance(formula, Number):
        return np.float64(formula.text)
    if isinstance(formula, Name):
        return np.float64(values[formula.text])
    try:
        with mp.workdps(30):
            return np.float64(float(precise.evaluate(formula, values)))
    except precise.FAILURES:
        return np.float64("nan")


def _one_by_one(head: str, *args: Any) -> Any:
    names = [f"x{place}" for place in range(len(args))]
    formula, grid = Call(head, tuple(map(Name, names))), np.broadcast(*args)
    if grid.size > _MOST_FOR_MPMATH:
        return np.full(grid.size, np.nan)
    rows = (dict(zip(names, map(mp.mpf, row), strict=True)) for row in grid)
    return np.array([_precisely(formula, row) if _is_moderate(row) else np.nan for row in rows])


def _is_moderate(values: precise.Values) -> bool:
    return all(abs(value) < 1e3 for value in values.values())
