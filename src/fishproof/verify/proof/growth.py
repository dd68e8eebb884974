"""Limits by leading terms, where there is no Laurent series: x**a/exp(x), or log(1 + exp(x)) - x.

Near the point, a formula is c*exp(L)*(1 + o(1)). L is a sum of scales, each of which tends to oo.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import reduce
from typing import Protocol, TypeAlias

from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.parser import instantiate
from fishproof.notation.tree import COMPARISONS, ONE, Call, Formula, call, free_names, is_met, minus
from fishproof.verify.proof.interfaces import Evaluator, Extended
from fishproof.verify.proof.ratio import NOUGHT, UNIT, Ratio
from fishproof.verify.proof.series import Series
from fishproof.verify.proof.signals import Infinite, Unproved

# (k, m, n) is h**-k * l**m * log(l)**n for the step h, with l = -log(h). They sort by growth.
# Any other scale is the size of a formula.
Scale: TypeAlias = "tuple[int, int, int] | Formula"
_LOG, _LOG_LOG = (0, 1, 0), (0, 0, 1)


@dataclass(frozen=True)
class Lead:
    factor: Ratio  # never zero
    growth: dict[Scale, Ratio] = field(default_factory=dict)
    is_bound: bool = False  # the formula is only known to be no larger

    def __mul__(self, other: Lead) -> Lead:
        growth = _added(self.growth, other.growth)
        return Lead(self.factor * other.factor, growth, self.is_bound or other.is_bound)


def _added(left: dict[Scale, Ratio], right: dict[Scale, Ratio]) -> dict[Scale, Ratio]:
    return {s: left.get(s, NOUGHT) + right.get(s, NOUGHT) for s in {**left, **right}}


def _scaled(growth: dict[Scale, Ratio], factor: Ratio) -> dict[Scale, Ratio]:
    return {scale: weight * factor for scale, weight in growth.items()}


class Approaching(Protocol):
    """A variable on its way to a point, with the other means of finding a limit."""

    @property
    def exact(self) -> Evaluator: ...
    @property
    def variable(self) -> str: ...
    def limit(self, formula: Formula) -> Extended: ...
    def of_function(self, head: str, end: Extended) -> Extended: ...
    def series(self, formula: Formula, leading: bool) -> Series | None: ...
    def monomials(self, series: Series) -> dict[tuple[int, int], Ratio]: ...
    def rewritten_power(self, base: Formula, exponent: Formula) -> Formula: ...


class Growth:
    def __init__(self, approach: Approaching) -> None:
        self._approach, self._signs = approach, approach.exact.signs

    def limit(self, formula: Formula) -> Extended:
        if isinstance(formula, Call) and formula.head == "+":
            growth, constant = self._parts(formula)
            return Infinite(sign) if (sign := self._direction(growth)) else constant
        return self._end(self._lead(formula))

    def sign(self, formula: Formula) -> int:
        return self._signs.require(self._exact_lead(formula).factor)

    def _end(self, lead: Lead) -> Extended:
        if (direction := self._direction(lead.growth)) < 0:
            return NOUGHT
        if lead.is_bound:
            raise Unproved("a limit may oscillate")
        return Infinite(self._signs.require(lead.factor)) if direction else lead.factor

    def _varies(self, formula: Formula) -> bool:
        return self._approach.variable in free_names(formula)

    def _exact_lead(self, formula: Formula) -> Lead:
        if (lead := self._lead(formula)).is_bound:
            raise Unproved("a limit may oscillate")
        return lead

    def _constant(self, value: Ratio) -> Lead:
        if not self._signs.require(value):
            raise Unproved("the leading terms of a limit cancel")
        return Lead(value)

    def _lead(self, formula: Formula) -> Lead:
        if series := self._approach.series(formula, leading=True):
            (k, m), factor = max(self._approach.monomials(series).items())
            return self._constant(factor) * self._of_scale((k, m, 0))
        match formula:
            case Call("+", terms):
                kept = (t for t in terms if self._varies(t) or self._sign_of_constant(t))
                return self._largest(list(map(self._lead, kept)))
            case Call("neg", (operand,)):
                return Lead(-UNIT) * self._lead(operand)
            case Call("*", (left, right)):
                return self._lead(left) * self._lead(right)
            case Call("/", (top, bottom)):
                below = self._exact_lead(bottom)
                return self._lead(top) * Lead(UNIT / below.factor, _scaled(below.growth, -UNIT))
            case Call("**", (base, exponent)):
                return self._lead(self._approach.rewritten_power(base, exponent))
            case Call("exp", (argument,)):
                growth, constant = self._parts(argument)
                return Lead(self._signs.tower.exp(constant), growth)
            case Call("log", (argument,)):
                growth, constant = self._parts(formula)
                if self._direction(growth):
                    return self._of_growth(growth)
                is_small = not self._signs.require(constant)
                return self._lead(minus(argument, ONE)) if is_small else Lead(constant)
            case Call("if", (condition, value, otherwise)):
                holds = is_met(
                    condition, lambda c: self.sign(minus(*c.args)) in COMPARISONS[c.head]
                )
                return self._lead(value if holds else otherwise)
            case Call(head, args) if head in FUNCTIONS and FUNCTIONS[head].equals:
                return self._lead(instantiate(FUNCTIONS[head].equals, head, args))
            case Call(head, (argument,)) if head in FUNCTIONS:
                return self._of_function(head, argument)
        raise Unproved("a limit is beyond the rules")

    def _sign_of_constant(self, formula: Formula) -> int:
        return self._signs.require(self._approach.exact.value(formula))

    def _of_function(self, head: str, argument: Formula) -> Lead:
        end = self._approach.limit(argument)
        if isinstance(end, Infinite) and head in ("sin", "cos"):
            return Lead(UNIT, is_bound=True)
        if end == Infinite(1) and head == "LambertW":
            return self._lead(call("log", argument))
        if isinstance(end, Ratio) and not end and head in ("sin", "asin", "atan", "LambertW"):
            return self._lead(argument)
        value = self._approach.of_function(head, end)
        if isinstance(value, Infinite):
            raise Unproved("a limit is beyond the rules")
        return self._constant(value)

    def _parts(self, formula: Formula) -> tuple[dict[Scale, Ratio], Ratio]:
        """A sum of scales and a constant that differ from the formula by o(1)."""
        if not self._varies(formula):
            return {}, self._approach.exact.value(formula)
        if (series := self._approach.series(formula, leading=False)) and series.error > 0:
            found = self._approach.monomials(series)
            growth: dict[Scale, Ratio] = {(*key, 0): c for key, c in found.items() if key > (0, 0)}
            return growth, found.get((0, 0), NOUGHT)
        match formula:
            case Call("+", terms):
                growths, constants = zip(*map(self._parts, terms), strict=True)
                return reduce(_added, growths), sum(constants, NOUGHT)
            case Call("neg", (operand,)):
                return self._times(operand, -UNIT)
            case Call("*", (factor, other)) | Call("*", (other, factor)) if not self._varies(
                factor
            ):
                return self._times(other, self._approach.exact.value(factor))
            case Call("*" | "/" as head, (other, factor)) if not self._varies(factor):
                return self._times(other, self._approach.exact.value(call(head, ONE, factor)))
            case Call("log", (argument,)):
                lead = self._exact_lead(argument)
                return lead.growth, self._signs.log(lead.factor)
            case Call(head, args) if head in FUNCTIONS and FUNCTIONS[head].equals:
                return self._parts(instantiate(FUNCTIONS[head].equals, head, args))
        end = self._end(self._lead(formula))
        return ({formula: Ratio.of(end.sign)}, NOUGHT) if isinstance(end, Infinite) else ({}, end)

    def _times(self, formula: Formula, factor: Ratio) -> tuple[dict[Scale, Ratio], Ratio]:
        growth, constant = self._parts(formula)
        return _scaled(growth, factor), constant * factor

    def _deciding(self, growth: dict[Scale, Ratio]) -> dict[Scale, Ratio]:
        """Without the scales of weight zero, and those that a basic one certainly outgrows."""
        kept = {s: w for s, w in growth.items() if type(s) is not tuple and self._signs.require(w)}
        for scale in sorted((s for s in growth if type(s) is tuple), reverse=True):
            if self._signs.require(growth[scale]):
                return {**kept, scale: growth[scale]}
        return kept

    def _direction(self, growth: dict[Scale, Ratio]) -> int:
        """Whether a sum of scales tends to oo or to -oo, or is zero."""
        weights = {self._signs.require(weight) for weight in self._deciding(growth).values()}
        if len(weights) < 2:
            return sum(weights)
        return self._signs.require(self._of_growth(growth).factor)

    def _of_growth(self, growth: dict[Scale, Ratio]) -> Lead:
        return self._largest(
            [Lead(w) * self._of_scale(s) for s, w in self._deciding(growth).items()]
        )

    def _of_scale(self, scale: Scale) -> Lead:
        if isinstance(scale, Call):
            lead = self._exact_lead(scale)
            return lead * Lead(Ratio.of(self._signs.require(lead.factor)))
        if scale == _LOG_LOG:
            raise Unproved("a limit has logarithms nested too deep")
        k, m = (Ratio.of(power) for power in scale[:2] if isinstance(power, int))
        return Lead(UNIT, {_LOG: k, _LOG_LOG: m})

    def _largest(self, leads: list[Lead]) -> Lead:
        top = leads[:1]
        for lead in leads[1:]:
            direction = self._direction(_added(lead.growth, _scaled(top[0].growth, -UNIT)))
            top = [lead] if direction > 0 else top if direction < 0 else [*top, lead]
        if any(lead.is_bound for lead in top):
            return Lead(UNIT, top[0].growth, is_bound=True)
        total = self._constant(sum((lead.factor for lead in top), NOUGHT))
        return Lead(total.factor, top[0].growth)
