"""Moves on a whole sum."""

from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from itertools import combinations

import sympy

from fishproof.emit.stabilise import rules
from fishproof.emit.stabilise.algebra import Algebra, Step
from fishproof.emit.stabilise.expressions import (
    exp,
    expanded,
    exponential_part,
    factored,
    factors_of,
    function,
    merged,
    name_of,
    simplest,
    terms_of,
)
from fishproof.emit.stabilise.rules import matches
from fishproof.notation.symbolic import Expr
from fishproof.notation.tree import Name, call

_MOST_TERMS = 5  # of a sum whose pairs are tried


def regrouped(total: Expr, algebra: Algebra) -> Iterator[Step]:
    """All the terms, or two of them, over one denominator; and the terms by their functions."""
    yield from map(Step, (factored(total), simplest(total), merged(expanded(total))))
    for first, second in combinations(total.args, 2) if 2 < len(total.args) < _MOST_TERMS else ():
        if not (joined := factored(first + second)).is_Add:
            yield Step(total - first - second + joined)
    weights: dict[Expr, Expr] = defaultdict(lambda: sympy.S.Zero)
    for term in terms_of(expanded(total)):
        own = sympy.Mul(*(f for f in factors_of(term) if not f.is_rational_function()))
        weights[own] += term / own
    yield Step(sympy.Add(*(own * factored(factor) for own, factor in weights.items())))


def scaled(total: Expr, algebra: Algebra) -> Iterator[Step]:
    """With the exponential or the power in one term taken out of all."""
    for term in total.args:
        for value in dict.fromkeys((term, _with_growth_in_front(term, algebra))):
            if (exponent := exponential_part(value)[0]) != 0:
                terms = (value if other == term else other for other in total.args)
                yield Step(exp(exponent) * sympy.Add(*(merged(t * exp(-exponent)) for t in terms)))
        for power in (f for f in factors_of(term) if f.is_Pow and not f.exp.is_Rational):
            terms = (_over(other, power) for other in total.args)
            yield Step(power * sympy.Add(*terms), algebra.provided(power.base))
    exponents = [exponential_part(term)[0] for term in total.args]
    if len(set(exponents)) > 2:
        largest = reduce(function("max"), dict.fromkeys(exponents))
        yield Step(exp(largest) * sympy.Add(*(merged(t * exp(-largest)) for t in total.args)))


def _with_growth_in_front(term: Expr, algebra: Algebra) -> Expr:
    for factor in factors_of(term):
        if name_of(factor) in ("expm1", "exprel"):
            shape = call(name_of(factor), Name("a"))
            rule, _ = next(matches(rules.OF_ONE_PART[rules.SCALED], shape))
            term *= algebra.applied(rule, {"a": factor.args[0]}).value / factor
    return term


def _over(product: Expr, power: Expr) -> Expr:
    """Divided by b**c, for a positive b. Any a**c in it becomes (a/b)**c."""
    for factor in factors_of(product):
        if factor.is_Pow and factor.exp == power.exp:
            return product / factor * (factor.base / power.base) ** power.exp
    return product / power


def as_divided_difference(total: Expr, algebra: Algebra) -> Iterator[Step]:
    """A sum of three exponentials, which may be a multiple of a divided difference."""
    weights: dict[Expr, Expr] = defaultdict(lambda: sympy.S.Zero)
    for term in total.args:
        sums = [f for f in factors_of(term) if f.is_Add and f.has(exp)]
        for inner in terms_of(sums[0]) if len(sums) == 1 else (term,):
            exponent, rest = exponential_part(inner * (term / sums[0] if len(sums) == 1 else 1))
            weights[exponent] += rest
    if len(weights) == 3:
        first, *others = (
            factored(factor) * sympy.Mul(*(factored(x - y) for y in weights if y != x))
            for x, factor in weights.items()
        )
        if all(algebra.is_zero(first - other) for other in others):
            yield Step(factored(first) * function("exp_divided")(*weights))
