"""Operations on arrays of doubles, for searches that try many forms of one formula."""

import math
import operator
from collections.abc import Callable
from contextlib import suppress
from functools import partial, reduce
from typing import Any

import numpy as np
from mpmath import mp

from fishproof.notation.tree import Call, Name
from fishproof.numeric import precise

_CIRCULAR = [
    f"{a}{name}{h}" for name in ("sin", "cos", "tan") for a in ("", "a") for h in ("", "h")
]
_SAME_NAME = ["exp", "log", "sqrt", "cbrt", "abs", "expm1", "log1p", "logaddexp", *_CIRCULAR]
_EXPREL2 = [2 / math.factorial(k) for k in range(19, 1, -1)]
ON_ARRAYS: dict[str, Callable[..., Any]] = {
    "+": lambda *terms: reduce(operator.add, terms),
    "neg": operator.neg,
    "*": operator.mul,
    "/": operator.truediv,
    "**": operator.pow,
    "max": np.maximum,
    "min": np.minimum,
    "exprel": lambda x: np.where(x == 0, 1.0, np.expm1(x) / x),
    "exprel2": lambda x: np.where(
        abs(x) < 1, np.polyval(_EXPREL2, x), 2 * (np.expm1(x) - x) / x / x
    ),
    "log1prel": lambda x: np.where(x == 0, 1.0, np.log1p(x) / x),
    "if": np.where,
    **{name: getattr(np, name) for name in _SAME_NAME},
    **{"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    **{"=": operator.eq, "!=": operator.ne, "any": lambda *parts: reduce(operator.or_, parts)},
    **dict.fromkeys(("all", "chain"), lambda *parts: reduce(operator.and_, parts)),
}
_MOST_FOR_MPMATH = 1000  # values, under a function that NumPy lacks
_LARGEST_FOR_MPMATH = 1e6


def operation(head: str) -> Callable[..., Any]:
    """Use it under `np.errstate(all="ignore")`. A value that is not real is NaN."""
    return ON_ARRAYS.get(head) or partial(_one_by_one, head)


def double(value: Any) -> Any:
    return np.float64(value if isinstance(value, mp.mpf) else "nan")


def _one_by_one(head: str, *args: Any) -> Any:
    names = [f"x{place}" for place in range(len(args))]
    formula, grid = Call(head, tuple(map(Name, names))), np.broadcast(*args, 0)
    values = np.full(grid.size, np.nan)
    for index, row in enumerate(grid if grid.size <= _MOST_FOR_MPMATH else ()):
        if all(abs(x) < _LARGEST_FOR_MPMATH for x in row):
            with suppress(*precise.FAILURES), mp.workprec(53):
                given = {name: mp.mpf(x) for name, x in zip(names, row, strict=False)}
                values[index] = double(precise.evaluate(formula, given))
    return values.reshape(grid.shape)[()]
