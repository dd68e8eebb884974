"""Exact limits: by series, the algebra of limits, leading terms and l'Hopital's rule."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace

from fishproof.notation.derivative import NoDerivative, derivative
from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.parser import instantiate
from fishproof.notation.tree import (
    ONE,
    Call,
    Formula,
    Name,
    Number,
    call,
    free_names,
    head_of,
    multiplied,
    walk,
)
from fishproof.verify.proof.growth import Growth
from fishproof.verify.proof.interfaces import Evaluator, Extended
from fishproof.verify.proof.ratio import NOUGHT, UNIT, Ratio
from fishproof.verify.proof.series import Expansion, NoSeries, Series
from fishproof.verify.proof.signals import Contradicted, Infinite, Unproved

_SERIES_LENGTHS = (3, 6)
_MOST_DERIVATIVES = 3
_MOST_FACTORS = 1000
_END = "(end)"


class NoLimit(Contradicted):
    """There is certainly no limit."""


def limit(
    exact: Evaluator, body: Formula, variable: str, point: Extended, sides: tuple[int, ...]
) -> Extended:
    if exact.signs.has_assumptions:  # the rules need signs on a whole cell
        raise Unproved("a limit is taken under a condition that could not be solved")
    if isinstance(point, Infinite):
        return _one_sided(Approach(exact, variable, {-1: Ratio.of(point.sign)}), body)
    first, *others = (
        _one_sided(Approach(exact, variable, {0: point, 1: Ratio.of(side)}), body) for side in sides
    )
    for other in others:
        if isinstance(first, Ratio) and isinstance(other, Ratio):
            differ = exact.signs.require(first - other) != 0
        else:
            differ = first != other
        if differ:
            raise NoLimit("the limits from the two sides differ")
    return first


def add(ends: list[Extended]) -> Extended:
    infinities = {end for end in ends if isinstance(end, Infinite)}
    if len(infinities) > 1:
        raise Unproved("a limit has the form oo - oo")
    if infinities:
        return infinities.pop()
    return sum((end for end in ends if isinstance(end, Ratio)), NOUGHT)


def _one_sided(approach: Approach, body: Formula) -> Extended:
    if _oscillates(approach, body):
        raise NoLimit("it oscillates, and has no limit")
    try:
        return approach.limit(body)
    except Unproved:
        # A square root has a series in the square root of the step.
        if not any(_is_square_root(part) for part in walk(body)):
            raise
        position = {2 * power: factor for power, factor in approach.position.items()}
        return replace(approach, position=position, derivatives=_MOST_DERIVATIVES).limit(body)


def _oscillates(approach: Approach, formula: Formula) -> bool:
    """Whether it is a wave that never dies down, scaled and shifted."""
    with suppress(Unproved):
        match formula:
            case Call("sin" | "cos", (angle,)):
                return isinstance(approach.limit(angle), Infinite)
            case Call("neg" | "+" | "*" | "/" as head, args):
                waves = [part for part in args if _oscillates(approach, part)]
                if len(waves) != 1 or (head == "/" and waves[0] != args[0]):
                    return False
                ends = [approach.limit(part) for part in args if part != waves[0]]
                if any(isinstance(end, Infinite) for end in ends):
                    return head == "*" and head_of(waves[0]) in ("sin", "cos")
                return head == "+" or all(map(approach.sign, ends))
    return False


def _is_square_root(part: Formula) -> bool:
    match part:
        case Call("sqrt") | Call("**", (_, Call("/", (Number(), Number("2"))))):
            return True
    return False


@dataclass(frozen=True)
class Approach:
    """The variable equals `position`, a sum of powers of a step that falls to zero."""

    exact: Evaluator
    variable: str
    position: dict[int, Ratio]
    derivatives: int = 0
    # Each method asks again for the limits of the parts.
    _ends: dict[Formula, Extended | Unproved] = field(default_factory=dict, init=False)
    _expansions: dict[int, Expansion] = field(default_factory=dict, init=False)

    def limit(self, formula: Formula) -> Extended:
        if formula not in self._ends:
            try:
                self._ends[formula] = self._limit(formula)
            except Unproved as reason:
                self._ends[formula] = reason
        if isinstance(end := self._ends[formula], Unproved):
            raise end
        return end

    def _limit(self, formula: Formula) -> Extended:
        if self.variable not in free_names(formula):
            return self.exact.value(formula)
        if series := self.series(formula, leading=False):
            if self._expansion().is_bounded(series):
                return series.terms.get(0, NOUGHT)
            return Infinite(self._expansion().leading_sign(series))
        with suppress(Unproved):
            return self._by_algebra(formula)
        with suppress(Unproved):
            return Growth(self).limit(formula)
        return self._by_hopital(formula)

    def _by_algebra(self, formula: Formula) -> Extended:
        match formula:
            case Call("+", terms):
                return add(list(map(self.limit, terms)))
            case Call("neg", (operand,)):
                return -self.limit(operand)
            case Call("*", (left, right)):
                return self._product(left, right)
            case Call("/", (top, bottom)):
                return self._quotient(top, bottom)
            case Call("**", (base, exponent)):
                return self.limit(self.rewritten_power(base, exponent))
            case Call("exp", (argument,)):
                end = self.limit(argument)
                if isinstance(end, Ratio):
                    return self.exact.signs.tower.exp(end)
                return end if end.sign > 0 else NOUGHT
            case Call("log", (argument,)) if self.eventual_sign(argument) > 0:
                end = self.limit(argument)
                if isinstance(end, Infinite):
                    return end
                return self.exact.signs.log(end) if self.sign(end) else Infinite(-1)
            case Call(head, args) if head in FUNCTIONS and FUNCTIONS[head].equals:
                return self.limit(instantiate(FUNCTIONS[head].equals, head, args))
            case Call("Ei", (argument,)) if isinstance(end := self.limit(argument), Infinite):
                return end if end.sign > 0 else NOUGHT
            case Call(head, (argument,)) if head in FUNCTIONS:
                return self.of_function(head, self.limit(argument))
            case Call("hyp2f1" | "gammainc" as head, (*fixed, argument)):
                if self.variable not in free_names(*fixed):
                    return self._in_last_argument(head, fixed, argument)
        raise Unproved("a limit is beyond the rules")

    def _in_last_argument(self, head: str, fixed: list[Formula], argument: Formula) -> Ratio:
        end = self.limit(argument)
        if head == "gammainc" and self.sign(self.exact.value(fixed[0])) > 0:
            if end == Infinite(1):
                return UNIT
            if not self.sign(end) and self.eventual_sign(argument) > 0:
                return NOUGHT
        if isinstance(end, Infinite):
            raise Unproved("a limit is beyond the rules")
        there = self.exact.with_names({**self.exact.names, _END: end})
        args = (*fixed, Name(_END))
        if not there.is_true(instantiate(FUNCTIONS[head].analytic_where, head, args)):
            raise Unproved("a limit is taken at the edge of a function's domain")
        return there.value(Call(head, args))

    def of_function(self, head: str, end: Extended) -> Extended:
        """The limit of a basic function, from that of its argument."""
        known, x = FUNCTIONS[head], (Name("x"),)
        if isinstance(end, Ratio):
            there = self.exact.with_names({"x": end})
            # On the edge of its domain, the function may not be real on the way there.
            if not known.analytic_where or there.is_true(
                instantiate(known.analytic_where, head, x)
            ):
                return there.value(Call(head, x))
            raise Unproved("a limit is taken at the edge of a function's domain")
        if known.at_infinity:
            return self.exact.value(instantiate(known.at_infinity, head, x)) * Ratio.of(end.sign)
        if head == "LambertW" and end.sign > 0:
            return end
        raise Unproved("a limit is beyond the rules")

    def monomials(self, series: Series) -> dict[tuple[int, int], Ratio]:
        return self._expansion().monomials(series)

    def _expansion(self, length: int = _SERIES_LENGTHS[0]) -> Expansion:
        if length not in self._expansions:
            position = Series({k: c for k, c in self.position.items() if c}, length)
            self._expansions[length] = Expansion(self.exact, self.variable, position)
        return self._expansions[length]

    def series(self, formula: Formula, leading: bool) -> Series | None:
        """A series long enough to show its limit or, if `leading`, its first term."""
        for length in _SERIES_LENGTHS:
            try:
                series = self._expansion(length).of(formula)
            except NoSeries:
                continue
            if series.terms or (series.error > 0 and not leading):
                return series
        return None

    def sign(self, value: Extended) -> int:
        return value.sign if isinstance(value, Infinite) else self.exact.signs.require(value)

    def eventual_sign(self, formula: Formula) -> int:
        """The sign, never zero, that the formula keeps close to the point."""
        if series := self.series(formula, leading=True):
            return self._expansion().leading_sign(series)
        if sign := self.sign(self.limit(formula)):
            return sign
        match formula:
            case Call("exp"):
                return 1
            case Call("neg", (operand,)):
                return -self.eventual_sign(operand)
            case Call("*" | "/", (left, right)):
                return self.eventual_sign(left) * self.eventual_sign(right)
            case Call("**", (base, exponent)):
                return self.eventual_sign(self.rewritten_power(base, exponent))
            case Call("+", terms) if len(signs := set(map(self.eventual_sign, terms))) == 1:
                return signs.pop()
        return Growth(self).sign(formula)

    def is_fraction(self, exponent: Formula) -> bool:
        """Whether it is a constant, and certainly not whole."""
        is_constant = self.variable not in free_names(exponent)
        value = self.exact.value(exponent).constant if is_constant else None
        return value is not None and value.denominator != 1

    def rewritten_power(self, base: Formula, exponent: Formula) -> Formula:
        varies = self.variable in free_names(exponent)
        whole = None if varies else self.exact.value(exponent).constant
        if whole is None or whole.denominator != 1 or abs(whole) > _MOST_FACTORS:
            return call("exp", call("*", exponent, call("log", base)))
        return call("*" if whole > 0 else "/", ONE, multiplied([base] * abs(int(whole))))

    def _product(self, left: Formula, right: Formula) -> Extended:
        a, b = self.limit(left), self.limit(right)
        if isinstance(a, Ratio) and isinstance(b, Ratio):
            return a * b
        if sign := self.sign(a) * self.sign(b):
            return Infinite(sign)
        if self.variable not in free_names(right if isinstance(a, Infinite) else left):
            return NOUGHT
        raise Unproved("a limit has the form 0*oo")

    def _quotient(self, top: Formula, bottom: Formula) -> Extended:
        a, b = self.limit(top), self.limit(bottom)
        if isinstance(a, Ratio) and self.sign(b):
            return NOUGHT if isinstance(b, Infinite) else a * (UNIT / b)
        if isinstance(b, Ratio) and self.sign(a):
            return Infinite(self.sign(a) * self.eventual_sign(bottom))
        raise Unproved("a limit has the form 0/0 or oo/oo")

    def _by_hopital(self, formula: Formula) -> Extended:
        if self.derivatives == _MOST_DERIVATIVES or head_of(formula) not in ("*", "/"):
            raise Unproved("a limit is beyond the rules")
        assert isinstance(formula, Call)
        top, bottom = formula.args
        if formula.head == "*":
            large, small = (top, bottom) if isinstance(self.limit(top), Infinite) else (bottom, top)
            top, bottom = large, call("/", ONE, small)
        ends = self.limit(top), self.limit(bottom)
        if any(map(self.sign, ends)) and not all(isinstance(end, Infinite) for end in ends):
            raise Unproved("a limit is beyond the rules")
        try:
            slopes = [derivative(part, self.variable) for part in (top, bottom)]
        except NoDerivative as reason:
            raise Unproved(str(reason)) from None
        return replace(self, derivatives=self.derivatives + 1).limit(call("/", *slopes))
