"""Wrong numbers and missing coefficients, found by solving for them."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from fishproof.notation.tree import Formula, Name, Number, call, head_of, rational, walk
from fishproof.numeric.simple import scaled, simplest_between
from fishproof.repair.edits import COSTS, Edit
from fishproof.repair.surgery import places, put
from fishproof.repair.variants import TOLERANCE, Screen

_UNKNOWN = Name("?")
_MOST_STEPS = 25
_MOST_COMPLEX = 10**6  # numerator times denominator
_COST_PER_DIGIT = 0.01


def with_fitted_number(side: Formula, target: Any, screen: Screen) -> Iterator[Edit]:
    """The side, with a simple fraction at one place that gives it the target value."""
    for path, part in places(side):
        if all(isinstance(p, Number) or head_of(p) in ("/", "neg") for p in walk(part)):
            value = _solved(put(side, path, _UNKNOWN), target, screen.value(part), screen)
            if value is not None:
                cost = COSTS["number"] + _COST_PER_DIGIT * len(str(value))
                yield cost, put(side, path, _written_like(part, value))
        elif value := _solved(put(side, path, call("*", _UNKNOWN, part)), target, 1.0, screen):
            yield COSTS["coefficient"], put(side, path, scaled(part, value))


def _written_like(old: Formula, value: Fraction) -> Formula:
    """A decimal for a decimal, if it ends."""
    if isinstance(old, Number) and "." in old.text and value > 0 and 10**6 % value.denominator == 0:
        return Number(f"{float(value):.6f}".rstrip("0").rstrip("."))
    return rational(value)


def _solved(formula: Formula, target: Any, start: float, screen: Screen) -> Fraction | None:
    """By the secant method; None unless the solution is a simple fraction."""

    def miss(x: float) -> Any:
        return screen.value_with(formula, _UNKNOWN, np.float64(x)) - target

    a, b = start + 0.01, start * 1.1 + 0.1
    at_a = miss(a)
    for _ in range(_MOST_STEPS):
        at_b = miss(b)
        if not np.isfinite(at_b) or at_b == at_a or abs(b - a) < 1e-14 * abs(b):
            break
        a, at_a, b = b, at_b, b - at_b * (b - a) / (at_b - at_a)
    if not abs(b) < _MOST_COMPLEX:
        return None
    near = Fraction(max(abs(b), 1e-3) * TOLERANCE)
    found = simplest_between(Fraction(b) - near, Fraction(b) + near)
    return found if abs(found.numerator) * found.denominator < _MOST_COMPLEX else None
