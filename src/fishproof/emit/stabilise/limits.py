"""Proposes a formula's limit at a hole, by a short Laurent series. Others decide if it is right."""

from collections.abc import Mapping
from functools import cache, reduce
from typing import NamedTuple

import sympy

from fishproof.emit.stabilise.algebra import Algebra, Inapplicable
from fishproof.emit.stabilise.expressions import (
    cancelled,
    exp,
    factored,
    function,
    log,
    merged,
    name_of,
    weight,
)
from fishproof.notation.derivative import NoDerivative, derivative
from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.parser import instantiate
from fishproof.notation.symbolic import Expr
from fishproof.notation.tree import Formula, Name, call

_LOG_H = sympy.Symbol("(log h)", real=True)
_LENGTHS = (2, 3, 5)
_LARGEST_TERM = 600  # parts


class _TooShort(Exception):
    """Every term that was kept has cancelled."""


class _Series(NamedTuple):
    """The sum of terms[k]*h**k, plus O(h**error). No term is zero."""

    terms: Mapping[int, Expr]
    error: int

    @property
    def order(self) -> int:
        return min(self.terms, default=self.error)


def limit(whole: Expr, variable: Expr, root: Expr, algebra: Algebra) -> Expr:
    """Raises Inapplicable if it is infinite, or is not found."""
    for length in _LENGTHS:
        try:
            series = _Expansion(algebra, variable, root, length).of(whole)
        except _TooShort:
            continue
        if series.terms and (series.order < 0 or series.terms.get(0, sympy.S.One).has(_LOG_H)):
            break
        if series.error > 0:
            found = series.terms.get(0, sympy.S.Zero)
            return min(found, cancelled(merged(found)), key=weight)
    raise Inapplicable


class _Expansion:
    def __init__(self, algebra: Algebra, variable: Expr, root: Expr, length: int) -> None:
        self._algebra, self._variable, self._length = algebra, variable, length
        self._position = self._series({0: root, 1: sympy.S.One}, length)
        self.of = cache(self._of)

    def _of(self, part: Expr) -> _Series:
        if not part.has(self._variable):
            return self._constant(part)
        if part.is_Symbol:
            return self._position
        if part.is_Add or part.is_Mul:
            return reduce(self._plus if part.is_Add else self._times, map(self.of, part.args))
        if part.is_Pow:
            return self._power(*part.args)
        head, names = name_of(part), tuple(Name(f"x{k}") for k in range(len(part.args)))
        if head == "log":
            order, lead, rest = self._parts(self.of(part.args[0]))
            return self._plus(self._constant(log(lead) + order * _LOG_H), self._taylor(head, rest))
        if head in FUNCTIONS and (rule := FUNCTIONS[head].equals) and "if(" not in rule:
            given = {name.text: x for name, x in zip(names, part.args, strict=True)}
            return self.of(self._algebra.expression(instantiate(rule, head, names), given))
        if len(part.args) > 1:
            raise Inapplicable
        return self._taylor(head, self.of(part.args[0]))

    def _series(self, terms: Mapping[int, Expr], error: int) -> _Series:
        kept = {
            k: x if weight(x) <= weight(y := factored(x)) else y
            for k, x in terms.items()
            if k < error
        }
        if any(weight(term) > _LARGEST_TERM for term in kept.values()):
            raise Inapplicable
        return _Series({k: x for k, x in kept.items() if not self._algebra.is_zero(x)}, error)

    def _constant(self, value: Expr) -> _Series:
        return _Series({0: value} if value != 0 else {}, self._length)

    def _plus(self, left: _Series, right: _Series) -> _Series:
        powers = sorted({*left.terms, *right.terms})
        terms = {k: left.terms.get(k, 0) + right.terms.get(k, 0) for k in powers}
        return self._series(terms, min(left.error, right.error))

    def _times(self, left: _Series, right: _Series) -> _Series:
        terms: dict[int, Expr] = {}
        for i, a in left.terms.items():
            for j, b in right.terms.items():
                terms[i + j] = terms.get(i + j, 0) + a * b
        return self._series(terms, min(left.error + right.order, right.error + left.order))

    def _parts(self, series: _Series) -> tuple[int, Expr, _Series]:
        """k, c and s, where the series is h**k*c*s and s starts with 1."""
        if not series.terms:
            raise _TooShort
        order, lead = series.order, series.terms[series.order]
        if lead.has(_LOG_H):
            raise Inapplicable
        terms = {k - order: term / lead for k, term in series.terms.items()}
        return order, lead, _Series(terms, series.error - order)

    def _power(self, base: Expr, power: Expr) -> _Series:
        if power.is_Integer and 0 < power < 5:
            return reduce(self._times, [self.of(base)] * int(power))
        if power.has(self._variable):
            return self.of(exp(power * log(base)))
        order, lead, rest = self._parts(self.of(base))
        if not (shift := order * power).is_Integer:
            raise Inapplicable
        factors = [sympy.Mul(*((power - j) / (j + 1) for j in range(k))) for k in range(rest.error)]
        front = _Series({int(shift): lead**power}, int(shift) + self._length)
        return self._times(front, self._composed(factors, rest))

    def _taylor(self, head: str, argument: _Series) -> _Series:
        if argument.error < 1:
            raise _TooShort
        centre = argument.terms.get(0, sympy.S.Zero)
        if argument.order < 0 or centre.has(_LOG_H) or (head == "abs" and centre == 0):
            raise Inapplicable
        factors = [function(head)(centre)]
        slope: Formula = call(head, Name("x"))
        for k in range(1, argument.error if argument.terms.keys() - {0} else 1):
            slope = _derivative(slope)
            factors.append(self._algebra.expression(slope, {"x": centre}) / sympy.factorial(k))
        return self._composed(factors, argument)

    def _composed(self, factors: list[Expr], argument: _Series) -> _Series:
        """The sum of factors[k]*u**k, where u is the argument less its constant term."""
        step = _Series({k: x for k, x in argument.terms.items() if k}, argument.error)
        total = _Series({}, argument.error)
        for factor in reversed(factors):
            total = self._plus(self._constant(factor), self._times(total, step))
        return _Series(total.terms, min(total.error, argument.error))


def _derivative(formula: Formula) -> Formula:
    try:
        return derivative(formula, "x")
    except NoDerivative:
        raise Inapplicable from None
