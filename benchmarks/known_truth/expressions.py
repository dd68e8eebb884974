"""Expressions and claims. Only arithmetic on plain numbers, 0 and 1 is tidied."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias


@dataclass(frozen=True)
class Expr:
    head: str  # an operation, a function, a constant, "number" or "symbol"
    args: tuple[Expr, ...] = ()
    number: Fraction | None = None
    name: str = ""

    def __add__(self, other: Term) -> Expr:
        other = expr(other)
        if self.number is not None and other.number is not None:
            return expr(self.number + other.number)
        if self.number == 0 or other.number == 0:
            return other if self.number == 0 else self
        return call("-", self, -other) if other.is_signed else call("+", self, other)

    def __neg__(self) -> Expr:
        if self.head == "neg":
            return self.args[0]
        return call("neg", self) if self.number is None else expr(-self.number)

    def __mul__(self, other: Term) -> Expr:
        other = expr(other)
        if other.number is not None:
            return other * self if self.number is None else expr(self.number * other.number)
        if self.number in (0, 1):
            return other if self.number else self
        if self.is_signed or other.is_signed:
            return -(-self * other) if self.is_signed else -(self * -other)
        return call("*", self, other)

    def __truediv__(self, other: Term) -> Expr:
        other = expr(other)
        if self.number is not None and other.number:
            return expr(self.number / other.number)
        return self if other.number == 1 else call("/", self, other)

    def __pow__(self, other: Term) -> Expr:
        return self if expr(other).number == 1 else call("**", self, other)

    def __sub__(self, other: Term) -> Expr:
        return self + -expr(other)

    def __radd__(self, other: Term) -> Expr:
        return expr(other) + self

    def __rsub__(self, other: Term) -> Expr:
        return expr(other) - self

    def __rtruediv__(self, other: Term) -> Expr:
        return expr(other) / self

    def __rpow__(self, other: int) -> Expr:
        return expr(other) ** self

    def __abs__(self) -> Expr:
        return call("abs", self)

    __rmul__ = __mul__

    @property
    def is_signed(self) -> bool:
        return self.head == "neg" or (self.number or 0) < 0

    def parts(self) -> Iterator[Expr]:
        yield self
        for argument in self.args:
            yield from argument.parts()


Term: TypeAlias = Expr | Fraction | int
Point: TypeAlias = dict[str, Expr]


class Claim(NamedTuple):
    relation: Expr
    conditions: tuple[Expr, ...]


class Twins(NamedTuple):
    true: Claim
    false: Claim
    witness: Point  # where the false claim fails
    samples: dict[str, list[Expr]]  # values at which the audit tries the true one
    value: Expr | None = None  # of the left side of both, if they differ by too little to measure
    noise: float = 1e-15  # what the audit may take for zero; none where a tiny value is the point


def expr(term: Term) -> Expr:
    return term if isinstance(term, Expr) else Expr("number", number=Fraction(term))


def call(head: str, *args: Term) -> Expr:
    return Expr(head, tuple(map(expr, args)))


def compare(left: Term, sign: str, right: Term) -> Expr:
    return call(sign, left, right)


def integral(body: Term, x: Expr, start: Term, end: Term, *cuts: Term) -> Expr:
    """`cuts` are not printed: they show the audit where the kinks, poles and peaks are."""
    return call("integrate", body, x, start, end, *cuts)


def limit(body: Expr, x: Expr, point: Term, side: str = "", depth: int = 40) -> Expr:
    """`depth` is not printed: the audit goes to within 10**-depth of the point."""
    return call(f"limit{side}", body, x, point, depth)


def _functions(heads: str) -> list[Callable[..., Expr]]:
    return [lambda *args, head=head: call(head, *args) for head in heads.split()]


exp, log, sqrt, cbrt, erf, factorial = _functions("exp log sqrt cbrt erf factorial")
sin, cos, tan, atan, sinh, cosh, tanh = _functions("sin cos tan atan sinh cosh tanh")
larger, smaller, choice, diff, total, product = _functions("max min if diff sum product")
PI, E, OO, HALF = Expr("pi"), Expr("e"), Expr("oo"), expr(Fraction(1, 2))
SIGNS = {"=": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}
