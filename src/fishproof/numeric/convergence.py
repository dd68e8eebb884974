"""Limits and derivatives, from values near a point. Their radii are estimates, and not bounds."""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise

from flint import acb, arb

from fishproof.numeric.balls import Ball, NoValue

SPARE_BITS = 16
_SAFETY = 16  # times the spread of the estimates
_SHIFTS = (0.7853981, 0.7390851, 0.8346268)  # so that no step falls in with a period


def steps(depth: int) -> list[Ball]:
    """Three, the first near 2**-depth, and each about the square of the last."""
    return [acb(shift * arb(2) ** (-depth << k)) for k, shift in enumerate(_SHIFTS)]


def is_accurate(value: Ball, bits: int) -> bool:
    return bool(value.rad() * 2**bits <= max(abs(value).mid(), 1))


def tendency(values: Sequence[Ball], bits: int) -> Ball:
    """What the values at the three steps tend to."""
    first, second = (later - earlier for earlier, later in pairwise(values))
    if not abs(second) > abs(first):
        return _settled(values[1:], bits)
    # A logarithm gains twice as much at each step. What grows more slowly may yet turn back.
    if second.real / first.real > 1.9 and abs(values[-1].real) > 100:
        return math.inf if second.real > 0 else -math.inf
    raise NoValue("the values do not settle")


def agreed(ends: Sequence[Ball], bits: int) -> Ball:
    """The one value of the limits from each side."""
    if not any(isinstance(end, float) for end in ends):
        return _accurate(reduce(acb.union, ends), bits - SPARE_BITS)
    if all(isinstance(end, float) and end == ends[0] for end in ends):
        return ends[0]
    raise NoValue("the two sides differ")


def derivative(function: Callable[[Ball], Ball], step: Ball, order: int, bits: int) -> Ball:
    """At zero. Differences of two sizes, on each side and across, agree only if it is smooth."""
    centre, quotients = function(acb(0)), []
    for size in (step, 3 * step):
        values = [function(k * size) if k else centre for k in range(-order, order + 1)]
        for _ in range(order):
            values = [(later - earlier) / size for earlier, later in pairwise(values)]
        quotients += values
    return _settled(quotients, bits)


def widened(value: Ball, error: Ball) -> Ball:
    """A real ball stays real."""
    blur = arb(0, abs(error).upper())
    return value + acb(blur, 0 if value.imag.is_zero() else blur)


def _settled(values: Sequence[Ball], bits: int) -> Ball:
    hull = reduce(acb.union, values)
    return widened(_accurate(hull, bits), _SAFETY * hull.rad())


def _accurate(value: Ball, bits: int) -> Ball:
    if not is_accurate(value, bits):
        raise NoValue("the values do not settle")
    return value
