"""The sign of a normal form throughout a cell, and the logarithms that signs make possible."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import lcm

from fishproof.notation.tree import ZERO, Name, free_names
from fishproof.numeric.balls import certain_sign
from fishproof.verify.proof.ratio import (
    GENERATORS,
    NOUGHT,
    UNIT,
    Polynomial,
    Ratio,
    coefficients_in,
    fraction,
    generators_in,
)
from fishproof.verify.proof.signals import Split, Unproved
from fishproof.verify.proof.tower import Tower

Rule = Callable[["Signs", Polynomial], int | None]
_DEEPEST_ARGUMENT = 8


class Signs:
    """Signs are strict: 1 means positive at every point of the cell, 0 means zero at every one."""

    def __init__(self, tower: Tower, rules: Iterable[Rule]) -> None:
        self.tower = tower
        self._rules = tuple(rules)
        self._known: dict[str, int | None] = {}
        self._open: set[str] = set()

    def find(self, ratio: Ratio) -> int | None:
        """The sign, or None if no rule finds it. Raises Split if the cell should be divided."""
        ratio = self.tower.reduced(ratio)
        if not ratio:
            return 0
        sign = 1
        for polynomial in (ratio.top, ratio.bottom):
            content, factors = polynomial.factor()
            sign *= 1 if content > 0 else -1
            for factor, power in factors:
                if (found := self._of_irreducible(factor)) is None:
                    return None
                sign *= found**power
        return sign

    def require(self, ratio: Ratio) -> int:
        if (sign := self.find(ratio)) is None:
            raise Unproved("a sign could not be established")
        return sign

    def without_splitting(self, ratio: Ratio) -> int | None:
        try:
            return self.find(ratio)
        except Split:
            return None

    def log(self, positive: Ratio) -> Ratio:
        """The logarithm, as a sum over irreducible factors."""
        positive = self.tower.reduced(positive)
        if self.require(positive) != 1:
            raise Unproved("a logarithm or fractional power is not real on part of the domain")
        total = NOUGHT
        for polynomial, direction in ((positive.top, 1), (positive.bottom, -1)):
            content, factors = polynomial.factor()
            parts = [(Ratio(f) * Ratio.of(self.require(Ratio(f))), k) for f, k in factors]
            parts += [(Ratio.of(int(prime)), k) for prime, k in abs(content.p).factor()]
            parts += [(Ratio.of(int(prime)), -k) for prime, k in content.q.factor()]
            for part, power in parts:
                total += self.tower.log_of_irreducible(part) * Ratio.of(direction * int(power))
        return total

    def _of_irreducible(self, polynomial: Polynomial) -> int | None:
        key = str(polynomial)
        if key in self._open or len(self._open) >= _DEEPEST_ARGUMENT:
            return None
        if key not in self._known:
            self._open.add(key)
            try:
                signs = (rule(self, polynomial) for rule in self._rules)
                self._known[key] = next(filter(None, signs), None)
            finally:
                self._open.remove(key)
        return self._known[key]


def _common(signs: Iterable[int | None]) -> int | None:
    distinct = set(signs)
    return distinct.pop() if len(distinct) == 1 else None


def by_coefficients(signs: Signs, polynomial: Polynomial) -> int | None:
    """Every generator is positive, and the coefficients agree."""
    if all(signs.tower.atoms[index].is_positive for index in generators_in(polynomial)):
        return _common(1 if coefficient > 0 else -1 for coefficient in polynomial.coeffs())
    return None


def by_value(signs: Signs, polynomial: Polynomial) -> int | None:
    """A constant, enclosed in a ball that excludes zero."""
    if signs.tower.variables_in(polynomial):
        return None
    return certain_sign(signs.tower.formula(Ratio(polynomial)), {})


def by_signing_variables(signs: Signs, polynomial: Polynomial) -> int | None:
    """Later rules rely on positive variables, so a real one is first split at zero."""
    for name in sorted(signs.tower.variables_in(polynomial)):
        if not signs.tower.cell.is_positive[name]:
            raise Split(name, ZERO)
    return None


def by_powers_of_a_variable(signs: Signs, polynomial: Polynomial) -> int | None:
    """The coefficients of a variable's powers agree, or it is linear and changes sign once."""
    tower = signs.tower
    # Splitting on a variable that stands inside other generators would complicate them.
    entangled = free_names(*(atom.formula for atom in tower.atoms if not atom.is_variable))
    candidates = []
    for index in generators_in(polynomial):
        if isinstance(name := tower.atoms[index].formula, Name):
            parts = coefficients_in(polynomial, index)
            if not any(name.text in tower.variables_in(part) for part in parts.values()):
                candidates.append((max(parts), name.text in entangled, name.text, parts))
    candidates.sort(key=lambda candidate: candidate[:3])
    for find in (signs.without_splitting, signs.find):
        for degree, _, variable, parts in candidates[:3]:
            found = [find(Ratio(part)) for part in parts.values()]
            if sign := _common(found):
                return sign
            if degree == 1 and set(found) == {1, -1}:
                raise Split(variable, tower.formula(-Ratio(parts[0], parts[1])))
    return None


def by_exponentials(signs: Signs, polynomial: Polynomial) -> int | None:
    """An exponential lies above or below 1, as its exponent is positive or negative."""
    for index in generators_in(polynomial):
        if (exponent := signs.tower.atoms[index].log) is None:
            continue
        parts = coefficients_in(polynomial, index)
        if max(parts) > 1:
            continue
        at_zero, slope = Ratio(parts.get(0, NOUGHT.top)), Ratio(parts[1])
        if not at_zero:
            continue
        if sign := _common([signs.find(at_zero), signs.find(slope)]):
            return sign
        if side := signs.find(exponent):
            ends = [signs.find(at_zero + slope), signs.find(slope if side > 0 else at_zero)]
            if sign := _common(end for end in ends if end != 0):
                return sign
    return None


def by_taking_logarithms(signs: Signs, polynomial: Polynomial) -> int | None:
    """A*exp(a) - C, with A and C positive, has the sign of a + log(A) - log(C)."""
    for index in generators_in(polynomial):
        parts = coefficients_in(polynomial, index)
        if signs.tower.atoms[index].log is None or len(parts) != 2 or 0 not in parts:
            continue
        rest = Ratio(parts[0])
        quotient = (rest - Ratio(polynomial)) / rest
        if signs.find(quotient) == 1 and (sign := signs.find(signs.log(quotient))):
            return -sign * signs.require(rest)
    return None


def by_logarithms(signs: Signs, polynomial: Polynomial) -> int | None:
    """A sum of logarithms has the sign of a product less 1; one logarithm may share its sign."""
    atoms = signs.tower.atoms
    logarithms = [index for index in generators_in(polynomial) if atoms[index].exp is not None]
    if logarithms == generators_in(polynomial) and polynomial.total_degree() == 1:
        scale = lcm(*(fraction(coefficient).denominator for coefficient in polynomial.coeffs()))
        return signs.find(signs.tower.exp(Ratio(polynomial * scale)) - UNIT)
    for index in logarithms:
        parts = coefficients_in(polynomial, index)
        terms = (Ratio(part * GENERATORS[index] ** power) for power, part in parts.items())
        if len(parts) > 1 and (sign := _common(map(signs.find, terms))):
            return sign
    return None


ALGEBRAIC_RULES: tuple[Rule, ...] = (
    by_coefficients,
    by_value,
    by_signing_variables,
    by_powers_of_a_variable,
    by_exponentials,
    by_taking_logarithms,
    by_logarithms,
)
