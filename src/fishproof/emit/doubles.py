"""Formulas evaluated as they stand, on arrays of doubles."""

import math
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np

from fishproof.emit.languages import NUMPY
from fishproof.installation import BUNDLED
from fishproof.notation.tree import BINDERS, Formula, Name, Number, shared
from fishproof.numeric.doubles import ON_ARRAYS, operation
from fishproof.templating import Templates

_CONSTANTS = {"e": math.e, "pi": math.pi, "oo": math.inf}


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
            value = operation_in_code(formula.head)(*map(self._value, formula.args))
            self._known[id(formula)] = formula, value
        return self._known[id(formula)][1]


@cache
def operation_in_code(head: str) -> Callable[..., Any]:
    """As generated NumPy code computes it."""
    if head in _CONSTANTS:
        return lambda: np.float64(_CONSTANTS[head])
    helper = NUMPY.calls.get(head, "").removeprefix("rt.")
    return ON_ARRAYS.get(head) or _special_functions().get(helper) or operation(head)


@cache
def _special_functions() -> dict[str, Any]:
    templates = Templates([BUNDLED / "codegen"], {"needs": lambda *_: True})
    runtime: dict[str, Any] = {"math": math, "np": np, "Any": Any, "Values": Any}
    exec(templates.render("numpy/special.py.jinja"), runtime)
    return runtime
