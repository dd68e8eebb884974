"""Expressions by mpmath. What does not exist, or is not real, is nan."""

import operator
from collections.abc import Callable
from itertools import pairwise

from mpmath import MPContext

from .expressions import SIGNS, Expr, Point

mp = MPContext()  # the checker's precision is left alone
mp.dps = 90
Real = mp.mpf
Values = dict[str, Real]
Curve = Callable[[Real], Real]

_OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": operator.pow,
    "neg": operator.neg,
    "abs": abs,
    "max": max,
    "min": min,
    "cbrt": lambda x: mp.sign(x) * mp.cbrt(abs(x)),
    "pi": lambda: +mp.pi,
    "e": lambda: +mp.e,
    "oo": lambda: mp.inf,
    "any": lambda *truths: any(truths),
}
_SIDES = {"limit": (1, -1), "limit+": (1,), "limit-": (-1,)}


def values_of(point: Point) -> Values:
    return {name: evaluate(value, {}) for name, value in point.items()}


def differ(one: Expr, other: Expr, point: Point) -> bool:
    values = values_of(point)
    return order(evaluate(one, values), evaluate(other, values), 1e-60, 1e-60) in (1, -1)


def order(left: Real, right: Real, relative: float, absolute: float) -> int | None:
    """The sign of left - right within the tolerances, or None if either does not exist."""
    if mp.isnan(left) or mp.isnan(right):
        return None
    if left == right or abs(left - right) < min(abs(left), abs(right)) * relative + absolute:
        return 0
    return 1 if left > right else -1


def evaluate(part: Expr, values: Values) -> Real:
    """Raises ZeroDivisionError at a pole."""
    if part.number is not None:
        return Real(part.number.numerator) / part.number.denominator
    if part.name:
        return values[part.name]
    if part.head == "if":
        condition, value, otherwise = part.args
        return evaluate(value if evaluate(condition, values) else otherwise, values)
    if part.head in ("sum", "product", "integrate", "diff", *_SIDES):
        return _operator(part, values)
    args = [evaluate(argument, values) for argument in part.args]
    if part.head in SIGNS:
        return order(*args, 2.0 ** (20 - mp.prec), 0) in SIGNS[part.head]
    value = (_OPERATIONS.get(part.head) or getattr(mp, part.head))(*args)
    return mp.nan if isinstance(value, mp.mpc) else value


def _operator(part: Expr, values: Values) -> Real:
    body, variable, *rest = part.args

    def curve(at: Real) -> Real:
        return evaluate(body, values | {variable.name: at})

    if part.head in _SIDES:
        with mp.workdps(500):
            point, depth = (evaluate(argument, values) for argument in rest)
            sides = [-mp.sign(point)] if mp.isinf(point) else _SIDES[part.head]
            first, *others = (_limit(curve, point, side, depth) for side in sides)
        return first if all(order(first, v, 1e-18, 1e-18) == 0 for v in others) else mp.nan
    if part.head == "diff":
        if any(inner.head in ("integrate", *_SIDES) for inner in body.parts()):
            return _derivative(curve, values[variable.name], Real(10) ** -22)
        # Coarse beside the rounding of the point, and finer at each nesting.
        is_outer = any(inner.head == "diff" for inner in body.parts())
        with mp.workdps(500):
            return _derivative(curve, values[variable.name], Real(10) ** (-60 if is_outer else -85))
    start, end, *cuts = (evaluate(argument, values) for argument in rest)
    if part.head == "integrate":
        low, high = sorted([start, end])
        marks = sorted({low, high, *(cut for cut in cuts if low < cut < high)})
        return sum(_integral(curve, *piece) for piece in pairwise(marks)) * (start < end or -1)
    terms = [curve(Real(k)) for k in range(int(start), int(end) + 1)]
    return mp.fsum(terms) if part.head == "sum" else mp.fprod(terms)


def _approach(point: Real, side: int, depth: Real) -> Real:
    return -side * Real(10) ** depth if mp.isinf(point) else point + side * Real(10) ** -depth


def _limit(curve: Curve, point: Real, side: int, depth: Real) -> Real:
    seen = [curve(_approach(point, side, depth * (1 + Real(n) / 997))) for n in range(20)]
    if all(order(seen[0], value, 1e-18, 1e-18) == 0 for value in seen):
        return seen[-1]
    sign = mp.sign(seen[0])
    is_growing = all(0 < sign * one < sign * other for one, other in pairwise(seen))
    return sign * mp.inf if is_growing else mp.nan


def _derivative(curve: Curve, at: Real, step: Real) -> Real:
    before, here, after = (curve(at + n * step) for n in (-1, 0, 1))
    is_smooth = order((here - before) / step, (after - here) / step, 1e-12, 1e-14) == 0
    return (after - before) / (2 * step) if is_smooth else mp.nan


def _integral(curve: Curve, low: Real, high: Real) -> Real:
    """It diverges at an end if the area on each scale does not shrink towards that end."""
    for end, side in ((low, 1), (high, -1)):
        probes = [_approach(end, side, Real(n) / 3) for n in (*range(90, 110), *range(170, 190))]
        areas = [curve(x) * abs(x if mp.isinf(end) else x - end) for x in probes]
        if max(map(abs, areas[20:])) > max(map(abs, areas[:20])) / 1000:
            signs = {mp.sign(area) for area in areas}
            return signs.pop() * mp.inf if len(signs) == 1 else mp.nan
    margin = Real(10) ** -75  # so that no node is rounded onto a singular end, or past it
    return mp.quad(curve, [low + margin, high - margin], maxdegree=7)
