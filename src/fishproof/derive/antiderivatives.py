"""Antiderivatives by the methods of a first course. They end quickly, and have no cases.

Which of several forms is real depends on the domain, so each is offered and the caller chooses.
A logarithm's argument may be negative: it stands for the absolute value.
"""

from collections.abc import Callable, Iterator
from itertools import permutations, zip_longest

import sympy
from sympy.simplify.fu import TR8

from fishproof.derive.effort import attempt
from fishproof.derive.terms import (
    as_if_rational,
    line_in,
    merged,
    slope_in,
    terms_in,
    tidy,
    with_fewest_exponentials,
)
from fishproof.notation.symbolic import Expr

_MOST_SUBSTITUTIONS = 2  # one inside another
_WAVES = (sympy.sin, sympy.cos)
_HYPERBOLIC = (sympy.sinh, sympy.cosh, sympy.tanh)
_TABLE: dict[type, Callable[[Expr], Expr]] = {
    sympy.log: lambda u: u * sympy.log(u) - u,
    sympy.tan: lambda u: -sympy.log(sympy.cos(u)),
    sympy.tanh: lambda u: sympy.log(sympy.cosh(u)),
}
GAMMAINC = sympy.Function("gammainc", real=True)


def antiderivatives(value: Expr, x: Expr, depth: int = _MOST_SUBSTITUTIONS) -> Iterator[Expr]:
    """The plainest first."""
    constant, varying = value.as_independent(x, as_Add=False)
    varying = with_fewest_exponentials(varying, x)
    for method in (_by_table, _term_by_term, _by_substitution, _as_a_series, _in_exponentials):
        is_found = False
        for found in method(varying, x, depth):
            if not found.has(sympy.I, sympy.zoo, sympy.nan):
                is_found = True
                yield constant * found
        if is_found and method is not _by_substitution:
            return


def _by_table(value: Expr, x: Expr, depth: int) -> Iterator[Expr]:
    base, exponent = value.as_base_exp()
    if not value.has(x):
        yield value * x
    elif not exponent.has(x) and (slope := slope_in(base, x)):
        rise = tidy(exponent + 1)
        yield sympy.log(base) / slope if rise == 0 else base**rise / (rise * slope)
    elif type(value) in _TABLE and (slope := slope_in(value.args[0], x)):
        yield _TABLE[type(value)](value.args[0]) / slope
    elif value.is_rational_function(x):
        yield from _over_a_quadratic(value, x)
    else:
        power = sympy.Mul(*(f for f in sympy.Mul.make_args(value) if f.as_base_exp()[0] == x))
        order = sympy.S.Zero if power == 1 else power.as_base_exp()[1]
        if not order.has(x):
            yield from _power_times_wave(order, merged(value / power), x)


def _power_times_wave(order: Expr, wave: Expr, x: Expr) -> Iterator[Expr]:
    """x**order times an exponential, a sine or cosine, or both."""
    growth = sympy.Mul(*(f for f in sympy.Mul.make_args(wave) if isinstance(f, sympy.exp)))
    turn = merged(wave / growth)
    rate = slope_in(growth.exp, x) if growth != 1 else sympy.S.Zero
    pace = slope_in(turn.args[0], x) if isinstance(turn, _WAVES) else 0 if turn == 1 else None
    if rate is None or pace is None:
        return
    once = growth * (rate * turn - turn.diff(x)) / (rate**2 + pace**2) if pace else wave / rate
    if order == 0:
        yield once
    elif order.is_Integer and order > 0:  # by parts
        lower = antiderivatives(x ** (order - 1) * once, x, 0)
        yield from (x**order * once - order * rest for rest in lower)
    elif not pace and order == -1:
        yield wave.subs(x, 0) * sympy.Ei(rate * x)
    elif not pace and order.is_Integer:
        higher = _power_times_wave(order + 1, wave, x)
        yield from ((x ** (order + 1) * wave - rate * rest) / (order + 1) for rest in higher)
    elif not pace:
        rise = tidy(order + 1)
        whole = wave.subs(x, 0) * sympy.factorial(rise) / (rise * (-rate) ** rise)
        yield whole * GAMMAINC(rise, -rate * x)


def _over_a_quadratic(value: Expr, x: Expr) -> Iterator[Expr]:
    """With no real roots, and with two."""
    top, bottom = value.as_numer_denom()
    factors = [factor for factor in sympy.Mul.make_args(tidy(bottom)) if factor.has(x)]
    is_irreducible = len(factors) == 1 and factors[0].is_Add
    if not (line := line_in(top, x)) or not is_irreducible or sympy.degree(bottom, x) != 2:
        return
    a, b, c = sympy.Poly(bottom, x).all_coeffs()
    gap = tidy(b**2 - 4 * a * c)
    outer, weight = line[1] / (2 * a) * sympy.log(bottom), line[0] - line[1] * b / (2 * a)
    if weight == 0:
        yield outer
        return
    slope, root = 2 * a * x + b, sympy.sqrt(tidy(-gap))
    if not gap.is_positive:
        yield outer + 2 * weight * sympy.atan(slope / root) / root
    if not gap.is_negative:
        root = sympy.sqrt(gap)
        yield outer + weight * (sympy.log(slope - root) - sympy.log(slope + root)) / root


def _term_by_term(value: Expr, x: Expr, depth: int) -> Iterator[Expr]:
    """A quotient in partial fractions, and a product of sines as a sum."""
    terms = terms_in(value, x)
    if value.is_rational_function(x) and not value.is_polynomial(x):
        parts = attempt(lambda: as_if_rational(lambda v: sympy.apart(v, x), value)) or value
        terms = dict.fromkeys(sympy.Add.make_args(parts), 1)
    elif value.has(*_WAVES):
        terms = terms_in(sympy.Add(*(c * TR8(v) for v, c in terms.items())), x)
    found = []
    for term, coefficient in terms.items():
        constant, varying = term.as_independent(x, as_Add=False)
        forms = [coefficient * constant * form for form in _by_table(varying, x, depth)]
        if not forms and depth and len(terms) > 1 and not varying.has(sympy.Add):
            forms = [coefficient * form for form in antiderivatives(term, x, depth)]
        if not forms:
            return
        found.append(forms)
    for row in zip_longest(*found):
        yield sympy.Add(*(form or forms[0] for form, forms in zip(row, found, strict=True)))


def _by_substitution(value: Expr, x: Expr, depth: int) -> Iterator[Expr]:
    """With u for a part of the integrand, or for an exponential's inverse if that is shorter."""
    for parts in _inner_parts(value, x) if depth else ():
        found = []
        for part in parts:
            u = sympy.Dummy("u", positive=part.is_positive or None)
            if not (new := _in_terms_of(merged(value / part.diff(x)), x, part, u)).has(x):
                found += [form.subs(u, part) for form in antiderivatives(new, u, depth - 1)]
        if found:
            yield from sorted(found, key=lambda f: (f.has(sympy.hyper), sympy.count_ops(f)))
            return


def _inner_parts(value: Expr, x: Expr) -> Iterator[tuple[Expr, ...]]:
    parts = [part for part in sympy.ordered(value.atoms(sympy.Function, sympy.Pow)) if part.has(x)]
    for part in parts:
        if isinstance(part, sympy.exp):
            yield part, 1 / part
        elif isinstance(part, (sympy.log, sympy.LambertW, *_WAVES)):
            yield (part,)
        elif part.is_Pow and part.base != x and not part.exp.is_Integer:
            yield (part.base ** sympy.Rational(1, part.exp.q if part.exp.is_Rational else 1),)
    yield from ((part,) for part in parts if part.is_Pow and part.base == x and part.exp != -1)


def _in_terms_of(value: Expr, x: Expr, part: Expr, u: Expr) -> Expr:
    """With u for the part. Some x is left if it does not fit."""
    base, exponent = part.as_base_exp()
    if isinstance(part, sympy.exp) and (rate := slope_in(exponent, x)):

        def as_a_power(argument: Expr) -> Expr:
            if not (slope := slope_in(argument, x)):
                return sympy.exp(argument)
            return sympy.exp(tidy(argument - slope / rate * exponent)) * u ** tidy(slope / rate)

        value = value.replace(sympy.exp, as_a_power)
    elif exponent.is_Rational and exponent.p == 1 and (line := line_in(base, x)):
        positive = sympy.Dummy(positive=True)
        value = value.subs(base, positive**exponent.q).subs(positive, u)
        value = value.subs(x, (u**exponent.q - line[0]) / line[1])
    else:
        value = tidy(value).subs(part, u)
    return tidy(value) if value.has(x) or value.is_rational_function(u) else merged(value)


def _as_a_series(value: Expr, x: Expr, depth: int) -> Iterator[Expr]:
    """Two powers of linear parts. One is expanded about the zero of the other, or infinity."""
    powers = [factor.as_base_exp() for factor in sympy.Mul.make_args(value)]
    if len(powers) != 2 or any(e.has(x) or not slope_in(base, x) for base, e in powers):
        return
    for (inner, m), (outer, s) in permutations(powers):
        slope = tidy(outer.diff(x) / inner.diff(x))
        level = tidy(outer - slope * inner)
        for lead, rise, step, argument in (
            (level, tidy(m + 1), 1, -slope * inner / level),
            (slope, tidy(m + s + 1), -1, -level / (slope * inner)),
        ):
            if rise != 0:
                series = sympy.hyper([step * rise, -s], [step * rise + 1], argument)
                yield lead**s * inner**rise * series / (rise * inner.diff(x))


def _in_exponentials(value: Expr, x: Expr, depth: int) -> Iterator[Expr]:
    if value.has(*_HYPERBOLIC):
        yield from antiderivatives(value.rewrite(*_HYPERBOLIC, sympy.exp), x, depth)
