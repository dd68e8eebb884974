"""An expression seen as a function of one variable, with its constants left as they are."""

from collections import defaultdict
from collections.abc import Callable
from functools import reduce
from itertools import product

import sympy

from fishproof.notation.symbolic import Expr

Terms = dict[Expr, Expr]  # what varies in each term, and its coefficient
_HIGHEST_EXPANDED = 12


def terms_in(value: Expr, x: Expr) -> Terms:
    """Multiplied out, with like terms added up. Each has one exponential, and one power of x."""
    total: Terms = defaultdict(int)
    for varying, coefficient in _expanded(value, x):
        constant, varying = merged(varying).as_independent(x, as_Add=False)
        total[varying] += constant * coefficient
    return {varying: tidied for varying, sum_ in total.items() if (tidied := tidy(sum_)) != 0}


def powers_in(value: Expr, x: Expr) -> Terms | None:
    """The coefficient of each power of x, if there is nothing else."""
    found = {}
    for varying, coefficient in terms_in(value, x).items():
        base, exponent = (x, sympy.S.Zero) if varying == 1 else varying.as_base_exp()
        if base != x or exponent.has(x):
            return None
        found[exponent] = coefficient
    return found


def line_in(value: Expr, x: Expr) -> tuple[Expr, Expr] | None:
    """The intercept and the slope, if it is linear in x."""
    powers = powers_in(value, x)
    if powers is None or not powers.keys() <= {0, 1}:
        return None
    return powers.get(0, sympy.S.Zero), powers.get(1, sympy.S.Zero)


def slope_in(value: Expr, x: Expr) -> Expr | None:
    """None unless it is linear in x, and not constant."""
    line = line_in(value, x)
    return line[1] if line and line[1] != 0 else None


def merged(value: Expr) -> Expr:
    """A product with one power of each base."""
    exponents: Terms = defaultdict(int)
    for factor in sympy.Mul.make_args(value):
        base, exponent = factor.as_base_exp()
        if base.is_Pow and base.base.is_positive:
            base, exponent = base.base, base.exp * exponent
        exponents[base] += exponent
    return sympy.Mul(*(base ** tidy(exponent) for base, exponent in exponents.items()))


def with_fewest_exponentials(value: Expr, x: Expr) -> Expr:
    """Each product has one at most, and each sum under a power has a term with none."""

    def lowered(base: Expr, exponent: Expr) -> Expr:
        terms = sympy.Add.make_args(base)
        growths = [
            [f for f in sympy.Mul.make_args(term) if isinstance(f, sympy.exp) and f.has(x)]
            for term in terms
        ]
        if len(terms) == 1 or not all(growths) or (exponent.is_Integer and exponent > 0):
            return base**exponent
        first = growths[0][0].exp
        rest = sympy.Add(*(merged(term * sympy.exp(-first)) for term in terms))
        return sympy.exp(first * exponent) * rest**exponent

    value = value.replace(lambda part: part.is_Mul and part.has(x), merged)
    return merged(value.replace(sympy.Pow, lowered))


def shortest(value: Expr) -> Expr:
    """As it is, with its powers merged throughout, or factored as well."""
    joined = value.replace(lambda part: isinstance(part, (sympy.Mul, sympy.Pow, sympy.exp)), merged)
    return min(value, joined, tidy(joined), key=sympy.count_ops)


def tidy(value: Expr) -> Expr:
    """Cancel and factor, but leave each function and each root whole."""
    return without_minus(as_if_rational(sympy.factor, value))


def as_if_rational(change: Callable[[Expr], Expr], value: Expr) -> Expr:
    """Apply an operation on rational functions, with symbols in place of all other parts."""
    hidden: dict[Expr, Expr] = {}

    def hide(part: Expr) -> Expr:
        if part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer):
            return part.func(*map(hide, part.args))
        return part if part.is_Atom else hidden.setdefault(part, sympy.Dummy())

    return change(hide(sympy.S(value))).xreplace({dummy: part for part, dummy in hidden.items()})


def without_minus(value: Expr) -> Expr:
    """Write -K*(F - r) as K*(r - F)."""
    factors = list(sympy.Mul.make_args(value))
    if factors[0].is_Number and factors[0].is_negative:
        for place, factor in enumerate(factors):
            base, exponent = factor.as_base_exp()
            if base.is_Add and exponent.is_odd and any(map(is_subtracted, base.args)):
                factors[0], factors[place] = -factors[0], (-base) ** exponent
                return sympy.Mul(*factors)
    return value


def is_subtracted(term: Expr) -> bool:
    return bool(term.as_coeff_Mul()[0].is_negative)


def _expanded(value: Expr, x: Expr) -> list[tuple[Expr, Expr]]:
    if not value.has(x):
        return [(sympy.S.One, value)]
    if value.is_Add:
        return [term for part in value.args for term in _expanded(part, x)]
    if value.is_Mul:
        return reduce(_product, (_expanded(factor, x) for factor in value.args))
    if value.is_Pow:
        base, exponent = value.args
        if not base.has(x):
            return [(sympy.exp(exponent * sympy.log(base)), sympy.S.One)]
        if base.is_Add and exponent.is_Integer and 1 < exponent <= _HIGHEST_EXPANDED:
            return reduce(_product, [_expanded(base, x)] * int(exponent))
        if base.is_Mul and not exponent.has(x):
            constant, varying = base.as_independent(x)
            if constant.is_positive or varying.is_positive:
                return [(varying**exponent, constant**exponent)]
    return [(value, sympy.S.One)]


def _product(
    left: list[tuple[Expr, Expr]], right: list[tuple[Expr, Expr]]
) -> list[tuple[Expr, Expr]]:
    total: Terms = defaultdict(int)
    for (first, weight), (second, other) in product(left, right):
        total[first * second] += weight * other
    return list(total.items())
