"""Laurent series in a small positive step h, with exact coefficients."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from math import factorial

from fishproof.notation.derivative import derivative
from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.parser import instantiate
from fishproof.notation.tree import (
    COMPARISONS,
    Call,
    Formula,
    Name,
    call,
    free_names,
    is_met,
    minus,
)
from fishproof.verify.proof.interfaces import Evaluator
from fishproof.verify.proof.ratio import (
    NOUGHT,
    UNIT,
    Polynomial,
    Ratio,
    coefficients_in,
    generators_in,
)
from fishproof.verify.proof.tower import Atom

_MOST_TAYLOR_TERMS = 8  # each derivative is larger than the last


class NoSeries(Exception):
    """The formula has no Laurent series here, or not with this many terms."""


@dataclass(frozen=True)
class Series:
    """The sum of terms[k] * h**k, plus O(h**error). No term is identically zero.

    Terms, and the error, may hold powers of log(h).
    """

    terms: dict[int, Ratio]
    error: int

    @property
    def order(self) -> int:
        return min(self.terms, default=self.error)


@dataclass(frozen=True)
class Expansion:
    """Expands formulas in which `variable` stands for the series `position`."""

    exact: Evaluator
    variable: str
    position: Series
    _known: dict[Formula, Series | None] = field(default_factory=dict)

    def of(self, formula: Formula) -> Series:
        if formula not in self._known:
            try:
                self._known[formula] = self._expand(formula)
            except NoSeries:
                self._known[formula] = None
        if (series := self._known[formula]) is None:
            raise NoSeries
        return series

    def _expand(self, formula: Formula) -> Series:
        if self.variable not in free_names(formula):
            return self._constant(self.exact.value(formula))
        match formula:
            case Name():
                return self.position
            case Call("+", terms):
                return reduce(self._add, map(self.of, terms))
            case Call("neg", (operand,)):
                return self._times(self._constant(-UNIT), self.of(operand))
            case Call("*", (left, right)):
                return self._times(self.of(left), self.of(right))
            case Call("/", (top, bottom)):
                return self._times(self.of(top), self._inverse(self.of(bottom)))
            case Call("**", (base, exponent)):
                return self._power(base, exponent)
            case Call("if", (condition, value, otherwise)):
                return self.of(value if is_met(condition, self._holds) else otherwise)
            case Call("log", (argument,)):
                return self._log(self.of(argument))
            case Call("exp", (argument,)):
                return self._exp(self.of(argument))
            case Call("atan", (argument,)) if (series := self.of(argument)).order < 0:
                quarter = self.exact.value(Call("pi")) * Ratio.of(
                    Fraction(self.leading_sign(series), 2)
                )
                rest = self._times(
                    self._constant(-UNIT), self._taylor("atan", self._inverse(series))
                )
                return self._add(self._constant(quarter), rest)
            case Call(head, args) if head in FUNCTIONS and FUNCTIONS[head].equals:
                return self.of(instantiate(FUNCTIONS[head].equals, head, args))
            case Call(head, (argument,)) if head in FUNCTIONS and FUNCTIONS[head].derivative:
                return self._taylor(head, self.of(argument))
        raise NoSeries

    def _holds(self, link: Call) -> bool:
        if self.variable not in free_names(link):
            return self.exact.is_true(link)
        return self.leading_sign(self.of(minus(*link.args))) in COMPARISONS[link.head]

    def leading_sign(self, series: Series) -> int:
        """Asking for the sign splits off any parameter values at which this term vanishes."""
        if not series.terms:
            raise NoSeries
        lead = series.terms[series.order]
        power, coefficient = max(self._powers_of_log(lead).items())
        return self.exact.signs.require(Ratio(coefficient, lead.bottom)) * (-1 if power % 2 else 1)

    def is_bounded(self, series: Series) -> bool:
        constant = series.terms.get(0, UNIT)
        return series.order >= 0 and series.error > 0 and max(self._powers_of_log(constant)) == 0

    def monomials(self, series: Series) -> dict[tuple[int, int], Ratio]:
        """By (k, m), the factor of h**-k * (-log(h))**m."""
        return {
            (-k, m): Ratio(-factor if m % 2 else factor, term.bottom)
            for k, term in series.terms.items()
            for m, factor in self._powers_of_log(term).items()
        }

    @property
    def _log_step(self) -> Ratio:
        return self.exact.signs.tower.adjoin(Atom(Call("log(h)")))

    def _powers_of_log(self, term: Ratio) -> dict[int, Polynomial]:
        return coefficients_in(term.top, *generators_in(self._log_step.top))

    def _series(self, terms: dict[int, Ratio], error: int) -> Series:
        reduced = {k: self.exact.signs.tower.reduced(c) for k, c in terms.items() if k < error}
        return Series({k: c for k, c in reduced.items() if c}, error)

    def _constant(self, value: Ratio) -> Series:
        return self._series({0: value}, self.position.error)

    def _add(self, left: Series, right: Series) -> Series:
        powers = sorted({*left.terms, *right.terms})
        terms = {k: left.terms.get(k, NOUGHT) + right.terms.get(k, NOUGHT) for k in powers}
        return self._series(terms, min(left.error, right.error))

    def _times(self, left: Series, right: Series) -> Series:
        error = min(left.error + right.order, right.error + left.order)
        terms: dict[int, Ratio] = {}
        for i, a in left.terms.items():
            for j, b in right.terms.items():
                if i + j < error:
                    terms[i + j] = terms.get(i + j, NOUGHT) + a * b
        return self._series(terms, error)

    def _inverse(self, series: Series) -> Series:
        self.leading_sign(series)
        order, lead = series.order, series.terms[series.order]
        if max(self._powers_of_log(lead)):
            raise NoSeries
        found = [UNIT / lead]
        for k in range(1, series.error - order):
            known = (series.terms.get(order + k - j, NOUGHT) * c for j, c in enumerate(found))
            found.append(-sum(known, NOUGHT) / lead)
        return self._series(dict(enumerate(found, -order)), len(found) - order)

    def _power(self, base: Formula, exponent: Formula) -> Series:
        varies = self.variable in free_names(exponent)
        whole = None if varies else self.exact.value(exponent).constant
        if whole is None or whole.denominator != 1:
            return self.of(call("exp", call("*", exponent, call("log", base))))
        factor = self.of(base) if whole >= 0 else self._inverse(self.of(base))
        return reduce(self._times, [factor] * abs(int(whole)), self._constant(UNIT))

    def _exp(self, series: Series) -> Series:
        """A term k*log(h) gives the factor h**k."""
        weight = -self.monomials(series).get((0, 1), NOUGHT)
        if (k := weight.constant) is None or k.denominator != 1:
            raise NoSeries
        rest = self._add(series, self._constant(-weight * self._log_step)) if k else series
        power = self._taylor("exp", rest)
        return Series({n + int(k): c for n, c in power.terms.items()}, power.error + int(k))

    def _log(self, series: Series) -> Series:
        order = series.order
        unit = Series({k - order: c for k, c in series.terms.items()}, series.error - order)
        return self._add(
            self._constant(self._log_step * Ratio.of(order)), self._taylor("log", unit)
        )

    def _taylor(self, head: str, argument: Series) -> Series:
        if not self.is_bounded(argument):
            raise NoSeries
        centre = argument.terms.get(0, NOUGHT)
        there = self.exact.with_names({"x": centre})
        condition = FUNCTIONS[head].analytic_where
        if condition and not there.is_true(instantiate(condition, head, (Name("x"),))):
            raise NoSeries
        step = self._series({k: c for k, c in argument.terms.items() if k}, argument.error)
        slope: Formula = call(head, Name("x"))
        error = min(argument.error, _MOST_TAYLOR_TERMS)
        total, power = Series({}, error), self._constant(UNIT)
        for k in range(error):
            coefficient = there.value(slope) * Ratio.of(Fraction(1, factorial(k)))
            total = self._add(total, self._times(self._constant(coefficient), power))
            slope, power = derivative(slope, "x"), self._times(power, step)
            if power.order >= total.error:
                break
        return total
