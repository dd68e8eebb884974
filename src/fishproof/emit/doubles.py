"""Formulas evaluated as they stand, on arrays of doubles."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fishproof.notation.tree import BINDERS, Formula, Name, Number, shared
from fishproof.numeric.doubles import operation


class Doubles:
    """Equal parts are computed once. An integral or a root is NaN."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        self._given = given
        self._known: dict[int, tuple[Formula, Any]] = {}  # by id, as a large tree is slow to hash

    def __call__(self, formula: Formula) -> Any:
        with np.errstate(all="ignore"):
            return self._value(shared(formula))

    def _value(self, formula: Formula) -> Any:
        if isinstance(formula, Name):
            return self._given[formula.text]
        if isinstance(formula, Number):
            return np.float64(formula.text)
        if formula.head in BINDERS:
            return np.float64("nan")
        if id(formula) not in self._known:
            value = operation(formula.head)(*map(self._value, formula.args))
            self._known[id(formula)] = formula, value
        return self._known[id(formula)][1]


def in_doubles(formula: Formula, given: Mapping[str, Any]) -> Any:
    return Doubles(given)(formula)
