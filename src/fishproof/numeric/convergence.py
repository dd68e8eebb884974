"""Limits and derivatives, from values near a point. Their radii are estimates, and not bounds."""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise

from flint import acb, arb

from fishproof.numeric.balls import Ball, NoValue

_SETTLED_BITS = 64
_SAFETY = 16  # times the spread of the estimates
_SHIFTS = (0.7853981, 0.7390851, 0.8346268)  # so that no step falls in with a period


def steps(depth: int) -> list[Ball]:
    """Three, the first near 2**-depth, and each about the square of the last."""
    return [acb(shift * arb(2) ** (-depth << k)) for k, shift in enumerate(_SHIFTS)]


def is_accurate(value: Ball, bits: int) -> bool:
    return bool(value.rad() * 2**bits <= max(abs(value).mid(), 1))


def tendency(values: Sequence[Ball]) -> Ball:
    """What the values at the three steps tend to."""
    first, second = (later - earlier for earlier, later in pairwise(values))
    # A logarithm gains twice as much at each step, and its logarithm just as much. Whatever
    # else grows that slowly may yet turn back.
    gain = second.real / first.real
    if (gain > 1.9 and abs(values[-1].real) > 100) or abs(gain - 1) < 1e-20:
        return math.inf if second.real > 0 else -math.inf
    if abs(second) > abs(first):
        raise NoValue("the values do not settle")
    return _settled(values[1:])


def agreed(ends: Sequence[Ball]) -> Ball:
    """The one value of the limits from each side."""
    if not any(isinstance(end, float) for end in ends):
        return _accurate(reduce(acb.union, ends))
    if all(isinstance(end, float) and end == ends[0] for end in ends):
        return ends[0]
    raise NoValue("the two sides differ")


def derivative(function: Callable[[Ball], Ball], step: Ball, order: int) -> Ball:
    """At zero. Differences of two sizes, on each side and across, agree only if it is smooth."""
    centre, quotients = function(acb(0)), []
    for size in (step, 3 * step):
        values = [function(k * size) if k else centre for k in range(-order, order + 1)]
        for _ in range(order):
            values = [(later - earlier) / size for earlier, later in pairwise(values)]
        quotients += values
    return _settled(quotients)


def widened(value: Ball, error: Ball) -> Ball:
    """A real ball stays real."""
    blur = arb(0, abs(error).upper())
    return value + acb(blur, 0 if value.imag.is_zero() else blur)


def _settled(values: Sequence[Ball]) -> Ball:
    hull = reduce(acb.union, values)
    return widened(_accurate(hull), _SAFETY * hull.rad())


def _accurate(value: Ball) -> Ball:
    if not is_accurate(value, _SETTLED_BITS):
        raise NoValue("the values do not settle")
    return value
