"""Quotients of FLINT polynomials, in lowest terms."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import compress, count
from math import comb, prod
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx

from fishproof.verify.proof.signals import Unproved

Polynomial: TypeAlias = Any

RING = fmpq_mpoly_ctx.get(("x", 48), "lex")
GENERATORS = RING.gens()
_ONE = RING.constant(1)
_MOST_TERMS = 200_000
_MOST_PRODUCTS = 200_000_000
_MOST_REMEMBERED = 5000
_FACTORS: dict[str, tuple[Any, list[tuple[Polynomial, int]]]] = {}
_HIGHEST_POWER = 10_000
_HIGHEST_FACTORED = 500  # degree


class Ratio:
    def __init__(self, top: Polynomial, bottom: Polynomial = None) -> None:
        if bottom is None:
            bottom = _ONE
        elif not bottom.is_one():
            common = top.gcd(bottom) * bottom.leading_coefficient()
            top, bottom = top / common, bottom / common
        if len(top) + len(bottom) > _MOST_TERMS:
            raise Unproved("the normal form is too large")
        self.top, self.bottom = top, bottom

    @classmethod
    def of(cls, value: Fraction | int) -> Ratio:
        return cls(RING.constant(fmpq(value.numerator, value.denominator)))

    @property
    def constant(self) -> Fraction | None:
        if not (self.top.is_constant() and self.bottom.is_one()):
            return None
        return fraction(self.top.leading_coefficient()) if self else Fraction(0)

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __neg__(self) -> Ratio:
        return Ratio(-self.top, self.bottom)

    def __add__(self, other: Ratio) -> Ratio:
        if not (self and other):
            return self or other
        if self.bottom == other.bottom:
            return Ratio(self.top + other.top, self.bottom)
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        return Ratio(self.top * theirs + other.top * mine, self.bottom * theirs)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        if len(self.top) * len(other.top) + len(self.bottom) * len(other.bottom) > _MOST_PRODUCTS:
            raise Unproved("the normal form is too large")
        return Ratio(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: Ratio) -> Ratio:
        return self * other**-1

    def __pow__(self, exponent: int) -> Ratio:
        if abs(exponent) > _HIGHEST_POWER or _is_too_large(self.top, self.bottom, abs(exponent)):
            raise Unproved("a power is too high to expand")
        if exponent >= 0:
            return Ratio(self.top**exponent, self.bottom**exponent)
        if not self:
            raise Unproved("a division by zero")
        return Ratio(self.bottom**-exponent, self.top**-exponent)


def _is_too_large(top: Polynomial, bottom: Polynomial, exponent: int) -> bool:
    """Judged beforehand: FLINT cannot be stopped, and would fill the memory."""
    for polynomial in (top, bottom) if exponent > 1 else ():
        if len(polynomial) > 1:
            dense = prod(int(degree) * exponent + 1 for degree in polynomial.degrees())
            if (
                min(dense, comb(len(polynomial) + exponent - 1, exponent)) * exponent
                > _MOST_PRODUCTS
            ):
                return True
    return False


NOUGHT, UNIT = Ratio.of(0), Ratio.of(1)


def fraction(value: Any) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def generators_in(polynomial: Polynomial) -> list[int]:
    return [] if polynomial.is_constant() else list(compress(count(), polynomial.degrees()))


def factored(polynomial: Polynomial) -> tuple[Any, list[tuple[Polynomial, int]]]:
    """The content and the irreducible factors. Neighbouring cells ask for the same ones."""
    if len(polynomial) > 1 and polynomial.total_degree() > _HIGHEST_FACTORED:
        raise Unproved("a polynomial is too large to factor")
    if (key := str(polynomial)) not in _FACTORS:
        if len(_FACTORS) > _MOST_REMEMBERED:
            _FACTORS.clear()
        _FACTORS[key] = polynomial.factor()
    return _FACTORS[key]


def coefficients_in(polynomial: Polynomial, index: int) -> dict[int, Polynomial]:
    """The nonzero coefficients of the powers of one generator."""
    found = {}
    for power in range(polynomial.degrees()[index] + 1):
        polynomial, coefficient = divmod(polynomial, GENERATORS[index])
        if not coefficient.is_zero():
            found[power] = coefficient
    return found


def combination(target: Ratio, basis: Sequence[Ratio]) -> list[Fraction] | None:
    """Rational weights that make the target from an independent basis, if there are any."""
    if not target:
        return [Fraction(0)] * len(basis)
    common = target.bottom
    for member in basis:
        common *= member.bottom / common.gcd(member.bottom)
    columns = [(ratio.top * (common / ratio.bottom)).to_dict() for ratio in (*basis, target)]
    monomials = sorted(set().union(*columns))
    reduced, rank = fmpq_mat([[column.get(m, 0) for column in columns] for m in monomials]).rref()
    if rank > len(basis):
        return None
    if rank < len(basis) or any(reduced[row, row] != 1 for row in range(rank)):
        raise Unproved("terms that were taken as independent are not")
    return [fraction(reduced[row, len(basis)]) for row in range(len(basis))]
