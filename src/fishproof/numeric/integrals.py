"""Integrals of sections: enclosed by Arb where it can, and otherwise estimated."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import count, pairwise

from flint import acb, arb, ctx

from fishproof.numeric.balls import Ball, NoValue
from fishproof.numeric.convergence import widened
from fishproof.numeric.sections import Section

_PROBES = (0.113, 0.371, 0.587, 0.929)  # shares of the range
_FIRST_STEP, _HALVINGS = 0.25, 8
_STEADY = 6  # terms that do not fall show a divergence
_LEAST_REACH, _MOST_REACH = 3, 12  # in t: to 1e-14 and to 1e-100000 of an end


class Rough(NoValue):
    """The quadrature does not converge, and more precision would not help."""


def enclosed(function: Section, start: Ball, end: Ball, bits: int, evaluations: int) -> Ball:
    """Certain, and as tight as so many evaluations make it. The ends are finite."""

    def total(x: Ball, analytic: bool) -> Ball:
        try:
            return function(x, analytic)
        except ArithmeticError:  # python-flint cannot pass an exception on
            return acb("nan")

    start, end = acb(start), acb(end)
    for x in (start, end):
        function(x, False)
    heights = (total(start + (end - start) * share, False) for share in _PROBES)
    scale = max((abs(height).lower() for height in heights if height.is_finite()), default=0)
    value = acb.integral(
        total,
        start,
        end,
        abs_tol=(scale * abs(end - start)).mid() / 2**bits,
        rel_tol=2.0**-bits,
        eval_limit=evaluations,
        depth_limit=evaluations,
        use_heap=True,  # the worst part first, so that a kink leaves a useful bound
    )
    if not value.is_finite():
        raise NoValue("the integral could not be enclosed")
    return value


def estimated(function: Section, low: Ball, high: Ball, bits: int) -> Ball:
    """By the double exponential rule. Any peak, kink or pole must be at an end, and one is finite.

    An infinite result means that the integral seems to diverge.
    """
    term = _stretched(function, *(x if isinstance(x, float) else acb(x) for x in (low, high)))
    terms, reach = [term(0)], []
    # An integrand that cancels to nothing has no size of its own to be measured against.
    floor = arb(2) ** -bits if terms[0].contains(0) and not terms[0].is_zero() else arb(0)
    for direction in (-1, 1):
        tail = list(_tail(term, direction, floor + _size(terms), bits))
        if isinstance(tail[-1], float):
            return tail[-1]
        terms += tail
        reach.append(direction * len(tail))
    total, size, step, change = sum(terms, acb(0)), floor + _size(terms), _FIRST_STEP, arb(1)
    for halving in range(1, _HALVINGS + 1):
        former, step = 2 * total, step / 2
        terms = [term(k * step) for k in range((reach[0] << halving) + 1, reach[1] << halving, 2)]
        total, size = total + sum(terms), size + _size(terms)
        last, change = (
            change,
            (abs((total - former).mid()) / size.upper()).mid() if size != 0 else 0,
        )
        # Once each halving doubles the digits, the next change need not be computed.
        error = change**1.5 if change < last**1.5 < 1 else change
        if halving > 1 and error * 2**bits < 1:
            return widened(total, size / 2 ** (bits - 2)) * step
    raise Rough


def _size(terms: list[Ball]) -> Ball:
    return sum(map(abs, terms), arb(0))


def _stretched(function: Section, low: Ball, high: Ball) -> Callable[[float], Ball]:
    """The integrand against t. sinh(t) goes as the logarithm of the odds, or of the distance."""

    def between(t: float) -> Ball:
        share, weight = _node(abs(t), True, ctx.prec)
        offset = (high - low) * share
        return function(high - offset if t > 0 else low + offset, False) * (high - low) * weight

    def beyond(t: float) -> Ball:
        offset, weight = _node(t, False, ctx.prec)
        return function(high - offset if isinstance(low, float) else low + offset, False) * weight

    return beyond if isinstance(low, float) or isinstance(high, float) else between


@lru_cache(maxsize=1 << 15)
def _node(t: float, is_finite: bool, _precision: int) -> tuple[Ball, Ball]:
    """Its distance from an end, and its weight."""
    stretch, rate = (arb.pi() * part for part in arb(t).sinh_cosh())
    if is_finite:
        share = 1 / (1 + stretch.exp())
        return share, share * (1 - share) * rate
    return (distance := (stretch / 2).exp()), distance * rate / 2


def _tail(term: Callable[[float], Ball], direction: int, size: Ball, bits: int) -> Iterator[Ball]:
    """The terms out to where they no longer count. It ends in an infinity if they never fall."""
    heights = []  # against the logarithm of the distance, where 1/x is level
    for t in count(_FIRST_STEP, _FIRST_STEP):
        try:
            found = term(direction * t)
        except ArithmeticError:  # too near an end, or too far out, for this precision
            break
        if t > _MOST_REACH or not found.rad() * 2**20 <= max(abs(found).mid(), size.mid()):
            break
        yield found
        size += abs(found)
        if t >= _LEAST_REACH:
            if abs(found).upper() <= (size / 2**bits).upper():
                return
            heights.append(found.real / math.cosh(t))
    if len(heights) < _STEADY or not all(b / a > 1 - 1e-5 for a, b in pairwise(heights)):
        raise NoValue("the integrand does not die away")
    yield math.inf if heights[-1] > 0 else -math.inf
