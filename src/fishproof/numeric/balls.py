"""Rigorous evaluation: exact fractions for as long as possible, then Arb's complex balls.

Complex, so that a side which is not real can be certified as such, and so that a real value
reached through complex steps is not held against a claim.
"""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from enum import Enum, auto
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

from flint import acb, arb, ctx, fmpq

from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.tree import COMPARISONS, Call, Formula, Name, Number, is_met, shared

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


def compare(link: Call, point: Point, precisions: Sequence[int] = PRECISIONS) -> Outcome:
    """Whether one comparison holds at a point. FAILS and NOT_REAL are certain."""
    link = shared(link)
    for bits in precisions:
        with ctx.workprec(bits):
            try:
                left, right = map(Evaluation(point).value, link.args)
            except ZeroDivisionError:
                break  # exactly zero, which no precision will change
            except ArithmeticError:
                continue
            outcome = judge(link.head, left, right)
        if outcome is not Outcome.UNKNOWN:
            return outcome
    return Outcome.UNKNOWN


def certain_sign(formula: Formula, point: Point, bits: int = PRECISIONS[0]) -> int | None:
    with ctx.workprec(bits):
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
    middle = value.real.mid()
    if abs(middle.man_exp()[1]) > 2000 or not value.real.rad() < max(abs(middle), 1) / 2**100:
        return None
    return fraction(middle), False


def fraction(exact: Ball) -> Fraction:
    """An arb of radius zero."""
    mantissa, exponent = exact.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def enclose(formula: Formula, point: Point) -> Ball:
    """The value at flint's current precision. Raises ArithmeticError if there is none."""
    return Evaluation(point).value(shared(formula))


class Evaluation:
    def __init__(self, point: Point) -> None:
        self._point = point
        self._known: dict[int, Ball] = {}  # by id: equal parts of a shared formula are one object

    def value(self, formula: Formula) -> Ball:
        if id(formula) not in self._known:
            self._known[id(formula)] = self._compute(formula)
        return self._known[id(formula)]

    def _compute(self, formula: Formula) -> Ball:
        if isinstance(formula, Number):
            return _exact(formula)
        if isinstance(formula, Name):
            return Evaluation({}).value(self._point[formula.text])
        head, args = formula
        if head == "oo":
            return math.inf
        if head == "neg":
            return -self.value(args[0])
        if head == "if":
            return self.value(args[1] if is_met(args[0], self._holds) else args[2])
        if head not in _EVALUATED:
            raise NoValue(head)
        values = list(map(self.value, args))
        if float in map(type, values):
            raise NoValue("arithmetic on infinity")
        result = apply(head, values)
        if isinstance(result, acb) and not result.is_finite():
            raise NoValue(head)
        return result

    def _holds(self, link: Call) -> bool:
        outcome = judge(link.head, *map(self.value, link.args))
        if outcome not in (Outcome.HOLDS, Outcome.FAILS):
            raise NoValue("a condition is undecided")
        return outcome is Outcome.HOLDS


@lru_cache(maxsize=4096)
def _exact(number: Number) -> Ball:
    return fmpq(*number.value.as_integer_ratio())


def apply(head: str, values: list[Ball]) -> Ball:
    if head in _EXACT_ON_FRACTIONS:
        return _EXACT_ON_FRACTIONS[head](*values)
    balls = list(map(acb, values))
    if head != "log" and any(abs(ball) > _LARGEST_ARGUMENT for ball in balls):
        raise OverflowError
    return (_ON_BALLS.get(head) or getattr(acb, head))(*balls)


def _factorial(x: Ball) -> Ball:
    if isinstance(x, fmpq) and x.q == 1 and 0 <= x <= 1000:
        return fmpq(math.factorial(int(x.p)))
    return acb(x + 1).gamma()


def _lgamma(x: Ball) -> Ball:
    if not x.imag.is_zero():
        raise NoValue("lgamma is for real numbers")
    return x.lgamma() if x.real > 0 else acb(abs(x.gamma())).log()


def _exp_divided(x: Ball, y: Ball, z: Ball) -> Ball:
    if (x - y).is_zero():
        return x.exp() * apply("exprel2", [z - x]) / 2
    return z.exp() * (apply("exprel", [x - z]) - apply("exprel", [y - z])) / (x - y)


def _larger(x: Ball, y: Ball) -> Ball:
    if isinstance(x, fmpq) and isinstance(y, fmpq):
        return max(x, y)
    if not (acb(x).imag.is_zero() and acb(y).imag.is_zero()):
        raise NoValue("complex numbers have no order")
    return acb(acb(x).real.max(acb(y).real))


def _binomial(x: Ball, y: Ball) -> Ball:
    if isinstance(y, fmpq) and y.q == 1 and y <= 1000:
        factors = ((x - k) / (k + 1) for k in range(int(y.p)))
        return math.prod(factors, start=fmpq(1 if y >= 0 else 0))
    return _factorial(x) / (_factorial(y) * _factorial(x - y))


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
        raise OverflowError
    return acb(base) ** acb(exponent)


def _real_cube_root(x: Ball) -> Ball:
    if (sign := _sign(x)) is None:
        raise NoValue("cbrt")
    return sign * _power(sign * x, fmpq(1, 3))


_EXACT_ON_FRACTIONS: dict[str, Callable[..., Ball]] = {
    "+": lambda *terms: sum(terms),
    "*": operator.mul,
    "/": operator.truediv,
    "**": _power,
    "sqrt": lambda x: _power(x, fmpq(1, 2)),
    "cbrt": _real_cube_root,
    "abs": lambda x: abs(x) if isinstance(x, fmpq) else acb(abs(x)),
    "max": _larger,
    "min": lambda x, y: -_larger(-x, -y),
    "factorial": _factorial,
    "binomial": _binomial,
}
_ON_BALLS: dict[str, Callable[..., Ball]] = {
    "e": lambda: acb(1).exp(),
    "pi": acb.pi,
    "ball": lambda middle, radius: middle + acb(arb(0, 1)) * radius,  # not in the notation
    "exprel": lambda x: acb(1) if x.is_zero() else x.expm1() / x,
    "exprel2": lambda x: acb(1) if x.is_zero() else 2 * (x.expm1() - x) / x**2,
    "log1prel": lambda x: acb(1) if x.is_zero() else x.log1p() / x,
    "logaddexp": lambda x, y: (x.exp() + y.exp()).log(),
    "erfcx": lambda x: (x * x).exp() * x.erfc(),
    "exp_divided": _exp_divided,
    "lgamma": _lgamma,
    "lgamma_rise": lambda x, y: _lgamma(x + y) - _lgamma(x),
    "stirling_error": lambda x: _lgamma(x) - (x - 0.5) * x.log() + x - (2 * acb.pi()).log() / 2,
    "wright_omega": lambda x: x.exp().lambertw(),
    "Ei": acb.ei,
    "gammainc": lambda a, x: x.gamma_lower(a, regularized=1),
    "LambertW": acb.lambertw,
    "LambertWm1": lambda x: x.lambertw(-1),
    "hyp2f1": lambda a, b, c, x: x.hypgeom_2f1(a, b, c),
    "hyp3f2": lambda a, b, c, u, v, x: x.hypgeom([a, b, c], [u, v]),
}
_EVALUATED = {*FUNCTIONS, *_EXACT_ON_FRACTIONS, *_ON_BALLS}


def _sign(value: Ball) -> int | None:
    if isinstance(value, acb):
        if not value.imag.is_zero():
            return None
        value = value.real
    return 1 if value > 0 else -1 if value < 0 else 0 if value == 0 else None


def judge(comparison: str, left: Ball, right: Ball, digits: int = AGREEING_DIGITS) -> Outcome:
    if any(isinstance(side, acb) and not side.imag.contains(0) for side in (left, right)):
        return Outcome.NOT_REAL
    if isinstance(left, float) or isinstance(right, float):
        left, right = (
            fmpq(_sign(side) if isinstance(side, float) else 0) for side in (left, right)
        )
    difference = left - right
    sign = _sign(difference.real if isinstance(difference, acb) else difference)
    if sign is not None:
        return Outcome.HOLDS if sign in COMPARISONS[comparison] else Outcome.FAILS
    scale = max(abs(acb(left)).mid(), arb(10) ** -digits)
    return Outcome.CLOSE if abs(difference) * 10**digits < scale else Outcome.UNKNOWN
