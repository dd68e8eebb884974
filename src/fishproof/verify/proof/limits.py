"""Exact limits: by series, or else by the algebra of limits and l'Hopital's rule."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeAlias

from fishproof.notation.derivative import NoDerivative, derivative
from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.parser import instantiate
from fishproof.notation.tree import ONE, ZERO, Call, Formula, call, free_names
from fishproof.verify.proof.ratio import NOUGHT, UNIT, Ratio
from fishproof.verify.proof.series import Expansion, NoSeries, Series
from fishproof.verify.proof.signals import Unproved

if TYPE_CHECKING:
    from fishproof.verify.proof.exact import Exact

_SERIES_LENGTHS = (3, 6)
_MOST_DERIVATIVES = 3


@dataclass(frozen=True)
class Infinite:
    sign: int

    def __neg__(self) -> Infinite:
        return Infinite(-self.sign)


Extended: TypeAlias = Ratio | Infinite


class NoLimit(Unproved):
    """The limits from the two sides are certainly different."""


def limit(
    exact: Exact, body: Formula, variable: str, point: Extended, sides: tuple[int, ...]
) -> Extended:
    if isinstance(point, Infinite):
        return _Approach(exact, variable, {-1: Ratio.of(point.sign)}).limit(body)
    first, *others = (
        _Approach(exact, variable, {0: point, 1: Ratio.of(side)}).limit(body) for side in sides
    )
    for other in others:
        if isinstance(first, Ratio) and isinstance(other, Ratio):
            differ = exact.signs.require(first - other) != 0
        else:
            differ = first != other
        if differ:
            raise NoLimit("the limits from the two sides differ")
    return first


@dataclass(frozen=True)
class _Approach:
    """The variable equals `position`, a sum of powers of a step that falls to zero."""

    exact: Exact
    variable: str
    position: dict[int, Ratio]
    derivatives: int = 0

    def limit(self, formula: Formula) -> Extended:
        if self.variable not in free_names(formula):
            return self.exact.value(formula)
        if series := self._series(formula, leading=False):
            if self._expansion().is_bounded(series):
                return series.terms.get(0, NOUGHT)
            return Infinite(self._expansion().leading_sign(series))
        match formula:
            case Call("+", terms):
                return self._sum(list(map(self.limit, terms)))
            case Call("neg", (operand,)):
                return -self.limit(operand)
            case Call("*" | "/") if (end := self._exponential_limit(formula)) is not None:
                return end
            case Call("*", (left, right)):
                return self._product(left, right)
            case Call("/", (top, bottom)):
                return self._quotient(top, bottom)
            case Call("**", (base, exponent)):
                return self.limit(self._rewritten_power(base, exponent))
            case Call("exp", (argument,)):
                end = self.limit(argument)
                if isinstance(end, Ratio):
                    return self.exact.signs.tower.exp(end)
                return end if end.sign > 0 else NOUGHT
            case Call("log", (argument,)) if self._eventual_sign(argument) > 0:
                end = self.limit(argument)
                if isinstance(end, Infinite):
                    return end
                return self.exact.signs.log(end) if self._sign(end) else Infinite(-1)
            case Call(head, args) if head in FUNCTIONS and FUNCTIONS[head].equals:
                return self.limit(instantiate(FUNCTIONS[head].equals, head, args))
        raise Unproved("a limit is beyond the rules")

    def _expansion(self, length: int = _SERIES_LENGTHS[0]) -> Expansion:
        position = Series({k: c for k, c in self.position.items() if c}, length)
        return Expansion(self.exact, self.variable, position)

    def _series(self, formula: Formula, leading: bool) -> Series | None:
        """A series long enough to show its limit or, if `leading`, its first term."""
        for length in _SERIES_LENGTHS:
            try:
                series = self._expansion(length).of(formula)
            except NoSeries:
                continue
            if series.terms or (series.error > 0 and not leading):
                return series
        return None

    def _sign(self, value: Extended) -> int:
        return value.sign if isinstance(value, Infinite) else self.exact.signs.require(value)

    def _eventual_sign(self, formula: Formula) -> int:
        """The sign, never zero, that the formula keeps close to the point."""
        if series := self._series(formula, leading=True):
            return self._expansion().leading_sign(series)
        if sign := self._sign(self.limit(formula)):
            return sign
        match formula:
            case Call("exp"):
                return 1
            case Call("neg", (operand,)):
                return -self._eventual_sign(operand)
            case Call("*" | "/", (left, right)):
                return self._eventual_sign(left) * self._eventual_sign(right)
            case Call("**", (base, exponent)):
                return self._eventual_sign(self._rewritten_power(base, exponent))
            case Call("+", terms) if len(signs := set(map(self._eventual_sign, terms))) == 1:
                return signs.pop()
        raise Unproved("the sign near a limit could not be established")

    def _rewritten_power(self, base: Formula, exponent: Formula) -> Formula:
        varies = self.variable in free_names(exponent)
        whole = None if varies else self.exact.value(exponent).constant
        if whole is None or whole.denominator != 1:
            return call("exp", call("*", exponent, call("log", base)))
        power: Formula = ONE
        for _ in range(abs(int(whole))):
            power = call("*" if whole > 0 else "/", power, base)
        return power

    def _sum(self, ends: list[Extended]) -> Extended:
        infinities = {end for end in ends if isinstance(end, Infinite)}
        if len(infinities) > 1:
            raise Unproved("a limit has the form oo - oo")
        if infinities:
            return infinities.pop()
        return sum((end for end in ends if isinstance(end, Ratio)), NOUGHT)

    def _exponential_limit(self, product: Formula) -> Extended | None:
        """The exponential of a pole outweighs any factor that has a Laurent series."""
        exponents, rest = _split_exponentials(product)
        growth = self._series(call("+", ZERO, *exponents), leading=False)
        if not (growth and growth.order < 0 and self._series(rest, leading=True)):
            return None
        if self._expansion().leading_sign(growth) < 0:
            return NOUGHT
        return Infinite(self._eventual_sign(rest))

    def _product(self, left: Formula, right: Formula) -> Extended:
        a, b = self.limit(left), self.limit(right)
        if isinstance(a, Ratio) and isinstance(b, Ratio):
            return a * b
        if sign := self._sign(a) * self._sign(b):
            return Infinite(sign)
        large, small = (left, right) if isinstance(a, Infinite) else (right, left)
        if self.variable not in free_names(small):
            return NOUGHT
        return self._hopital(large, call("/", ONE, small))

    def _quotient(self, top: Formula, bottom: Formula) -> Extended:
        a, b = self.limit(top), self.limit(bottom)
        if isinstance(b, Infinite):
            return NOUGHT if isinstance(a, Ratio) else self._hopital(top, bottom)
        if isinstance(a, Ratio) and self._sign(b):
            return a * (UNIT / b)
        if self._sign(a):
            return Infinite(self._sign(a) * self._eventual_sign(bottom))
        return self._hopital(top, bottom)

    def _hopital(self, top: Formula, bottom: Formula) -> Extended:
        if self.derivatives == _MOST_DERIVATIVES:
            raise Unproved("a limit stays indeterminate")
        try:
            slopes = [derivative(part, self.variable) for part in (top, bottom)]
        except NoDerivative as reason:
            raise Unproved(str(reason)) from None
        return replace(self, derivatives=self.derivatives + 1).limit(call("/", *slopes))


def _split_exponentials(product: Formula) -> tuple[list[Formula], Formula]:
    """The exponents of a product's exponential factors, and the product without them."""
    match product:
        case Call("exp", (exponent,)):
            return [exponent], ONE
        case Call("neg", (operand,)):
            exponents, rest = _split_exponentials(operand)
            return exponents, call("neg", rest)
        case Call("*" | "/" as head, (left, right)):
            (first, before), (second, after) = map(_split_exponentials, (left, right))
            second = second if head == "*" else [call("neg", exponent) for exponent in second]
            return first + second, call(head, before, after)
    return [], product
