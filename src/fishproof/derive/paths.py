"""Solutions that are proposed for dy/dt = rate, from a start at time 0.

Each method knows one kind of equation, and offers every form that a solution may take.
"""

from collections.abc import Iterator
from itertools import chain

import sympy

from fishproof.derive.effort import attempt
from fishproof.derive.integrals import can_be_written, direct_integrals, searched_integral
from fishproof.derive.roots import find_roots
from fishproof.derive.terms import (
    is_subtracted,
    line_in,
    powers_in,
    shortest,
    terms_in,
    tidy,
    without_minus,
)
from fishproof.notation.symbolic import Expr


def find_paths(rate: Expr, y: Expr, t: Expr, start: Expr) -> list[Expr]:
    """Those of the first method that applies."""
    for method in (_linear, _quadratic, _bernoulli, _gompertz, _separable, _searched):
        if found := list(dict.fromkeys(filter(can_be_written, method(rate, y, t, start)))):
            return found
    return []


def _linear(rate: Expr, y: Expr, t: Expr, start: Expr) -> Iterator[Expr]:
    if not (line := line_in(rate, y)):
        return
    inflow, slope = line
    if slope == 0 or rate.has(t):
        yield _linear_path(inflow, slope, t, start)
    else:  # scripts look for the level and the exponent in the form that `factor` gives
        is_loss = all(map(is_subtracted, sympy.Add.make_args(slope)))
        exponent = tidy(slope * t) if is_loss else sympy.factor(slope) * t
        yield _approach(sympy.factor(-inflow / slope), sympy.exp(exponent), start)


def _linear_path(inflow: Expr, slope: Expr, t: Expr, start: Expr) -> Expr:
    """The solution of dy/dt = inflow + slope*y."""
    if slope == 0:
        return start + _accumulated(inflow, t)
    growth = _exponential(_accumulated(slope, t))
    if not (level := tidy(-inflow / slope)).has(t):
        return _approach(level, growth, start)
    if (gain := _accumulated(inflow / growth, t)).has(sympy.Integral):
        return growth * (start + gain)
    return _collected(terms_in(growth * gain, t)) + start * growth


def _approach(level: Expr, growth: Expr, start: Expr) -> Expr:
    return level * (1 - growth) if start == 0 else level + (start - level) * growth


def _exponential(exponent: Expr) -> Expr:
    """With exp(b*log(x)) as x**b."""
    weight, rest = exponent.as_independent(sympy.log, as_Add=False)
    return rest.args[0] ** weight if isinstance(rest, sympy.log) else sympy.exp(exponent)


def _quadratic(rate: Expr, y: Expr, t: Expr, start: Expr) -> Iterator[Expr]:
    """The logistic equation and its kin, with equilibria that stay where they are."""
    powers = powers_in(rate, y)
    if not powers or 2 not in powers or not powers.keys() <= {0, 1, 2}:
        return
    c, b, a = (powers.get(k, sympy.S.Zero) for k in range(3))
    if (shape := tidy(y**2 + b / a * y + c / a)).has(t):
        return
    clock, middle = _accumulated(a, t), tidy(-b / (2 * a))
    lines = (line_in(factor, y) for factor in sympy.Mul.make_args(shape) if factor.has(y))
    levels = sorted((tidy(-line[0] / line[1]) for line in lines if line), key=lambda x: x == 0)
    lead, spread = start - middle, tidy(middle**2 - c / a)
    if spread == 0:
        yield middle + lead / (1 - lead * clock)
    elif levels:
        yield _between_levels(levels[0], levels[1], start, clock)
    else:  # the equilibria are irrational, or there are none
        half = sympy.sqrt(sympy.expand_mul(spread))
        share = sympy.tanh(tidy(-half * clock))
        yield start + tidy(spread - lead**2) * share / (half + lead * share)
        half = sympy.sqrt(sympy.expand_mul(-spread))
        yield middle + half * sympy.tan(tidy(half * clock) + sympy.atan(lead / half))


def _between_levels(level: Expr, other: Expr, start: Expr, clock: Expr) -> Expr:
    """It has no division by the start's distance from either, and no fraction in a fraction."""
    decay = _exponential(tidy((level - other) * clock))
    top, bottom = sympy.fraction(level) if other == 0 else (level, sympy.S.One)
    if is_subtracted(top):
        top, bottom = -top, -bottom
    behind, ahead = bottom * (start - other), top - bottom * start
    if start == 0:
        return shortest(tidy(level * other) * (1 - decay) / (other - level * decay))
    return (top * (start - other) + other * ahead * decay) / (behind + ahead * decay)


def _bernoulli(rate: Expr, y: Expr, t: Expr, start: Expr) -> Iterator[Expr]:
    """dy/dt = p*y + q*y**n is linear in z = (y/scale)**(1 - n)."""
    share = sympy.Dummy(positive=True)
    scale = _scale((p.base for p in rate.atoms(sympy.Pow) if not p.exp.is_Integer), y, t)
    powers = powers_in(rate.subs(y, scale * share) / scale, share) or {}
    if len(others := powers.keys() - {1}) != 1 or (n := others.pop()).has(t):
        return
    power, p, q = tidy(1 - n), powers.get(1, 0), powers[n]
    if n.is_Integer and n > 1:  # as a share of the start, which may then be zero or negative
        scale, q, first = start, q * (start / scale) ** (n - 1), sympy.S.One
    else:
        first = (scale / start) ** -power if is_subtracted(power) else (start / scale) ** power
    yield scale * _linear_path(tidy(power * q), tidy(power * p), t, first) ** (1 / power)


def _gompertz(rate: Expr, y: Expr, t: Expr, start: Expr) -> Iterator[Expr]:
    """Linear in z = log(y/scale)."""
    z = sympy.Dummy(real=True)
    scale = _scale((part.args[0] for part in rate.atoms(sympy.log)), y, t)
    new_rate = sympy.expand_log((rate / y).subs(y, scale * sympy.exp(z)))
    if line := line_in(new_rate, z):
        yield scale * sympy.exp(_linear_path(*line, t, sympy.log(start / scale)))


def _separable(rate: Expr, y: Expr, t: Expr, start: Expr) -> Iterator[Expr]:
    pace, shape = tidy(sympy.expand_power_exp(rate)).as_independent(y, as_Add=False)
    if not shape.has(t):
        now = sympy.Dummy(real=True)
        for elapsed in direct_integrals(1 / shape, y, start, now):
            yield from map(shortest, _inverted(elapsed, now, _accumulated(pace, t)))


def _inverted(elapsed: Expr, y: Expr, clock: Expr) -> Iterator[Expr]:
    """The y at which elapsed = clock. Logarithms become one, of v; the rest may be linear in v."""
    terms = terms_in(elapsed, y)
    logs = {part.args[0]: terms.pop(part) for part in [*terms] if isinstance(part, sympy.log)}
    if not logs:
        yield from attempt(lambda: find_roots(elapsed - clock, y)) or ()
        return
    for weight in logs.values():
        powers = {inside: tidy(other / weight) for inside, other in logs.items()}
        if not all(power.is_Integer and abs(power) <= 2 for power in powers.values()):
            continue
        v = sympy.Dummy(real=True)
        product = sympy.Mul(*(inside**power for inside, power in powers.items()))
        for root in attempt(lambda: find_roots(product - v, y)) or ():  # noqa: B023
            rest = tidy(sympy.Add(*(c * part for part, c in terms.items())).subs(y, root) / weight)
            if line := line_in(rest, v):
                size, slope = sympy.exp(tidy(clock / weight) - line[0]), line[1]
                branches = (sympy.LambertW(slope * size, k) / slope for k in (0, -1))
                yield from (root.subs(v, found) for found in (branches if slope else [size]))


def _searched(rate: Expr, y: Expr, t: Expr, start: Expr) -> Iterator[Expr]:
    if rate.is_rational_function(y) and not rate.has(t):
        return  # SymPy would only separate the variables again
    path, first = sympy.Function("path"), sympy.Dummy()
    equation = sympy.Eq(path(t).diff(t), rate.subs(y, path(t)))
    found = attempt(lambda: sympy.dsolve(equation, ics={path(0): first})) or []
    for solution in found if isinstance(found, list) else [found]:
        if solution.lhs == path(t) and not solution.rhs.has(path, sympy.Order):
            yield tidy(solution.rhs).xreplace({first: start})


def _accumulated(rate: Expr, t: Expr) -> Expr:
    """The integral from 0, left as it is if it has no closed form."""
    span = (t, sympy.S.Zero, t)
    closed = chain(direct_integrals(rate, *span), searched_integral(rate, *span))
    return next(closed, sympy.Integral(rate, span))


def _scale(parts: Iterator[Expr], y: Expr, t: Expr) -> Expr:
    """K, if one of the parts is y/K or K/y."""
    for part in sympy.ordered(parts):
        constant, varying = part.as_independent(y, as_Add=False)
        if varying in (y, 1 / y) and not constant.has(t):
            return 1 / constant if varying == y else constant
    return sympy.S.One


def _collected(terms: dict[Expr, Expr]) -> Expr:
    """A sum, with the terms that have one coefficient brought together."""
    groups: dict[Expr, Expr] = {}
    for varying, coefficient in terms.items():
        key = next((known for known in groups if tidy(coefficient / known).is_Number), coefficient)
        groups[key] = groups.get(key, 0) + tidy(coefficient / key) * varying
    return sympy.Add(*(without_minus(c * varying) for c, varying in groups.items()))
