"""Rigorous evaluation: exact fractions for as long as possible, then Arb's complex balls.

Complex, so that a side which is not real can be certified as such, and so that a real value
reached through complex steps is not held against a claim.
"""

import math
import operator
from collections.abc import Callable, Mapping
from enum import Enum, auto
from fractions import Fraction
from typing import Any, TypeAlias

from flint import acb, arb, ctx, fmpq

from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.parser import instantiate
from fishproof.notation.tree import COMPARISONS, Call, Formula, Name, Number

Point: TypeAlias = Mapping[str, Formula]  # each name's exact value
Ball: TypeAlias = Any  # fmpq, acb, or a float for an infinity

PRECISIONS = (1024, 8192)  # bits
AGREEING_DIGITS = 60
_LARGEST_EXACT_BITS = 100_000
_LARGEST_ARGUMENT = arb(2) ** 4096


class Outcome(Enum):
    HOLDS = auto()
    CLOSE = auto()  # the sides agree to AGREEING_DIGITS; whether they are equal is open
    FAILS = auto()
    NOT_REAL = auto()
    UNKNOWN = auto()  # a pole, or out of numerical reach


class NoValue(ArithmeticError):
    """The formula has no value here that this module can enclose."""


_SPECIAL: dict[str, Callable[..., Ball]] = {
    "abs": lambda x: acb(abs(x)),
    "Ei": acb.ei,
    "LambertW": acb.lambertw,
    "LambertWm1": lambda x: x.lambertw(-1),
    "hyp2f1": lambda a, b, c, x: x.hypgeom_2f1(a, b, c),
    "hyp3f2": lambda a, b, c, u, v, x: x.hypgeom([a, b, c], [u, v]),
    "factorial": lambda x: (x + 1).gamma(),
}
_EXACT_ON_FRACTIONS = {"abs", "max", "min", "sqrt", "binomial"}


def compare(link: Call, point: Point) -> Outcome:
    """Whether one comparison holds at a point. FAILS and NOT_REAL are certain."""
    for bits in PRECISIONS:
        with ctx.workprec(bits):
            try:
                left, right = (enclose(side, point) for side in link.args)
            except ArithmeticError:
                continue
            outcome = _judge(link.head, left, right)
        if outcome is not Outcome.UNKNOWN:
            return outcome
    return Outcome.UNKNOWN


def certain_sign(formula: Formula, point: Point) -> int | None:
    with ctx.workprec(PRECISIONS[0]):
        try:
            return _sign(enclose(formula, point))
        except ArithmeticError:
            return None


def approximate(formula: Formula, point: Point) -> tuple[Fraction, bool] | None:
    """A real value of moderate size as a fraction, and whether that is exact."""
    with ctx.workprec(256):
        try:
            value = enclose(formula, point)
        except ArithmeticError:
            return None
    if isinstance(value, fmpq):
        return Fraction(int(value.p), int(value.q)), True
    if isinstance(value, float) or not value.imag.is_zero():
        return None
    mantissa, exponent = value.real.mid().man_exp()
    if abs(exponent) > 2000 or not value.real.rad() < max(abs(value.real.mid()), 1) / 2**100:
        return None
    return int(mantissa) * Fraction(2) ** int(exponent), False


def enclose(formula: Formula, point: Point) -> Ball:
    match formula:
        case Number():
            return fmpq(formula.value.numerator, formula.value.denominator)
        case Name(text):
            return enclose(point[text], {})
        case Call("oo"):
            return math.inf
        case Call("neg", (operand,)):
            return -enclose(operand, point)
        case Call("if", (Call() as condition, value, otherwise)):
            return enclose(value if _is_true(condition, point) else otherwise, point)
        case Call(head, args) if head in _EXACT_ON_FRACTIONS and _is_expandable(formula, point):
            return enclose(instantiate(FUNCTIONS[head].equals, head, args), point)
    assert isinstance(formula, Call)
    if formula.head not in (*FUNCTIONS, "+", "*", "/", "**", "e", "pi"):
        raise NoValue(formula.head)
    values = [enclose(argument, point) for argument in formula.args]
    if any(isinstance(value, float) for value in values):
        raise NoValue("arithmetic on infinity")
    result = _apply(formula.head, values)
    if isinstance(result, acb) and not result.is_finite():
        raise NoValue(formula.head)
    return result


def _is_expandable(formula: Call, point: Point) -> bool:
    """The modulus of a ball needs no decision on its sign, and may be of a complex number."""
    return formula.head != "abs" or isinstance(enclose(formula.args[0], point), fmpq)


def _apply(head: str, values: list[Ball]) -> Ball:
    match head, values:
        case "e", []:
            return acb(1).exp()
        case "pi", []:
            return acb.pi()
        case "+", _:
            return sum(values)
        case "*" | "/", [left, right]:
            return (operator.mul if head == "*" else operator.truediv)(left, right)
        case "**", [base, exponent]:
            return _power(base, exponent)
        case "factorial", [fmpq() as x] if x.q == 1 and 0 <= x <= 1000:
            return fmpq(math.factorial(int(x.p)))
    balls = [acb(value) for value in values]
    if any(abs(ball) > _LARGEST_ARGUMENT for ball in balls) and head != "log":
        raise NoValue("too large")
    known = FUNCTIONS[head]
    if known.at_zero and balls[0].is_zero():
        return enclose(instantiate(known.at_zero, head, (Number("0"),)), {})
    match head, balls:
        case "exprel", [x]:
            return x.expm1() / x
        case "log1prel", [x]:
            return x.log1p() / x
        case "logaddexp", [x, y]:
            return (x.exp() + y.exp()).log()
    return (_SPECIAL.get(head) or getattr(acb, head))(*balls)


def _power(base: Ball, exponent: Ball) -> Ball:
    if isinstance(base, fmpq) and isinstance(exponent, fmpq):
        size = max(base.height_bits(), 1) * abs(exponent.p)
        if size <= _LARGEST_EXACT_BITS and exponent.q == 1:
            return base**exponent.p
        if size <= _LARGEST_EXACT_BITS and base >= 0 and exponent.q <= 100:
            root = fmpq(base.p.root(int(exponent.q)), base.q.root(int(exponent.q)))
            if root**exponent.q == base:
                return root**exponent.p
    if abs(acb(exponent)) > _LARGEST_ARGUMENT:
        raise NoValue("too large")
    return acb(base) ** acb(exponent)


def _sign(value: Ball) -> int | None:
    if isinstance(value, acb):
        if not value.imag.is_zero():
            return None
        value = value.real
    return 1 if value > 0 else -1 if value < 0 else 0 if value == 0 else None


def _is_true(condition: Call, point: Point) -> bool:
    if condition.head not in COMPARISONS:
        parts = (_is_true(part, point) for part in condition.args if isinstance(part, Call))
        return any(parts) if condition.head == "any" else all(parts)
    outcome = _judge(condition.head, *(enclose(side, point) for side in condition.args))
    if outcome not in (Outcome.HOLDS, Outcome.FAILS):
        raise NoValue("a condition is undecided")
    return outcome is Outcome.HOLDS


def _judge(comparison: str, left: Ball, right: Ball) -> Outcome:
    if any(isinstance(side, acb) and not side.imag.contains(0) for side in (left, right)):
        return Outcome.NOT_REAL
    if isinstance(left, float) or isinstance(right, float):
        left, right = (fmpq(_sign(side) if isinstance(side, float) else 0) for side in (left, right))
    difference = left - right
    sign = _sign(difference.real if isinstance(difference, acb) else difference)
    if sign is not None:
        return Outcome.HOLDS if sign in COMPARISONS[comparison] else Outcome.FAILS
    scale = max(abs(acb(left)).mid(), arb(10) ** -AGREEING_DIGITS)
    return Outcome.CLOSE if abs(difference) * 10**AGREEING_DIGITS < scale else Outcome.UNKNOWN
