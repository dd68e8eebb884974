"""The sign of a normal form throughout a cell, and the logarithms that signs make possible."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from fishproof.verify.proof.ratio import (
    NOUGHT,
    Polynomial,
    Ratio,
    factored,
    generators_in,
)
from fishproof.verify.proof.signals import Split, Unproved
from fishproof.verify.proof.tower import Tower

# A rule gives the sign, or the place where it changes, or nothing.
Rule = Callable[["Signs", Polynomial], int | Split | None]
_LONGEST_ARGUMENT, _SHORT_ARGUMENT = 8, 2


class Signs:
    """Signs are strict: 1 means positive at every point of the cell, 0 means zero at every one."""

    def __init__(self, tower: Tower, rules: Iterable[Rule], dead_ends: int) -> None:
        self.tower = tower
        self._rules = tuple(rules)
        self._known: dict[str, tuple[int | Split | None, int]] = {}
        self._open: set[str] = set()
        self._powers: dict[str, tuple[Ratio, int, Ratio]] = {}  # a factor is base**k/rest
        self._room = _LONGEST_ARGUMENT  # how many more questions may be nested
        self._patience = self._dead_ends = dead_ends
        self.has_assumptions = False
        self.means: set[str] = set()  # rules name themselves here, for the verdict's reason

    def find(self, ratio: Ratio) -> int | None:
        """The sign, or None if no rule finds it. Raises Split if the cell should be divided."""
        ratio = self.tower.reduced(ratio)
        if not ratio:
            return 0
        sign = 1
        for polynomial in (ratio.top, ratio.bottom):
            if plain := by_coefficients(self, polynomial):
                sign *= plain
                continue
            content, factors = factored(polynomial)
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

    def assume(self, ratio: Ratio, sign: int) -> None:
        """Take a sign from a condition that could not be solved. It holds on part of the cell."""
        unknown = []
        for polynomial in (ratio.top, ratio.bottom):
            content, factors = factored(polynomial)
            sign *= 1 if content > 0 else -1
            for factor, power in factors:
                found = self.at_a_glance(Ratio(factor))
                sign *= (found or 1) ** power
                unknown += [] if found else [(factor, power)]
        if len(unknown) == 1 and unknown[0][1] % 2:
            self._known = {key: known for key, known in self._known.items() if known[0]}
            self._known[str(unknown[0][0])] = (sign, 0)
            self._patience, self.has_assumptions = self._dead_ends, True

    def note_power(self, base: Ratio, k: int) -> None:
        """A power of a sum of roots no longer factors once it is reduced, so its base is kept."""
        if not any(map(self.tower.degree_of_root, generators_in(base.top))):
            return
        power = self.tower.reduced(base**k)
        for factor, times in factored(power.top)[1]:
            if times == 1 and len(factor) > max(len(base.top), len(power.top / factor)):
                self._powers[str(factor)] = (base, k, power / Ratio(factor))

    def lose_patience(self, dead_ends: int) -> None:
        self._patience -= dead_ends

    def without_splitting(self, ratio: Ratio) -> int | None:
        try:
            return self.find(ratio)
        except Split:
            return None

    def at_a_glance(self, ratio: Ratio) -> int | None:
        """The sign if a short argument finds it. For where it is welcome but not needed."""
        room = self._room
        self._room = min(room, _SHORT_ARGUMENT)
        try:
            return self.without_splitting(ratio)
        finally:
            self._room = room

    def is_evident(self, ratio: Ratio) -> bool:
        return not ratio or all(by_coefficients(self, part) for part in (ratio.top, ratio.bottom))

    def is_algebraic(self, ratio: Ratio) -> bool:
        """Whether each factor is of one sign at sight, or is algebraic in the variables."""
        atoms = self.tower.atoms
        return all(
            by_coefficients(self, factor)
            or all(atoms[i].is_variable or not atoms[i].variables for i in generators_in(factor))
            for polynomial in (ratio.top, ratio.bottom)
            for factor, _ in factored(polynomial)[1]
        )

    def log(self, positive: Ratio) -> Ratio:
        """The logarithm, as a sum over irreducible factors."""
        positive = self.tower.reduced(positive)
        if self.require(positive) != 1:
            raise Unproved("a logarithm or fractional power is not real on part of the domain")
        total = NOUGHT
        for polynomial, direction in ((positive.top, 1), (positive.bottom, -1)):
            content, factors = factored(polynomial)
            parts = [(Ratio(f) * Ratio.of(self.require(Ratio(f))), k) for f, k in factors]
            for whole, side in ((abs(content.p), 1), (content.q, -1)):
                # Small primes only: factoring a long number in full can take for ever.
                parts += [(Ratio.of(int(f)), side * k) for f, k in whole.factor_smooth(20)]
            for part, power in parts:
                logarithm = self._log_of_irreducible(part)
                if self.has_assumptions and not self.is_evident(part):
                    self.tower.mark_rough(logarithm)
                total += logarithm * Ratio.of(direction * int(power))
        return total

    def _log_of_irreducible(self, positive: Ratio) -> Ratio:
        if known := self._as_power(positive.top) or self._as_power(-positive.top):
            base, k, rest, _ = known
            return Ratio.of(k) * self.log(base) - self.log(rest)
        return self.tower.log_of_irreducible(positive)

    def _as_power(self, factor: Polynomial) -> tuple[Ratio, int, Ratio, int] | None:
        """Its size as base**k/rest with both positive, and its sign."""
        if known := self._powers.get(str(factor)) if self._powers else None:
            base, k, rest = known
            if (first := self.without_splitting(base)) and (second := self.without_splitting(rest)):
                return base * Ratio.of(first), k, rest * Ratio.of(second), first**k * second
        return None

    def _of_irreducible(self, polynomial: Polynomial) -> int | None:
        key = str(polynomial)
        if key in self._open:
            return None
        found, room = self._known.get(key, (None, 0))
        # A search with more room may get further.
        if found is None and self._room > room and self._patience > 0:
            self._open.add(key)
            self._room -= 1
            try:
                found = self._by_rules(polynomial)
            finally:
                self._open.remove(key)
                self._room += 1
            self._known[key] = (found, self._room)
            self._patience -= found is None
        if isinstance(found, Split):
            raise found.with_traceback(None)
        return found

    def _by_rules(self, polynomial: Polynomial) -> int | Split | None:
        """A split that only a side question asked for is the last resort: it may be needless."""
        wished = None
        if known := self._as_power(polynomial):
            return known[-1]
        for rule in self._rules:
            try:
                if found := rule(self, polynomial):
                    return found
            except Split as split:
                wished = wished or split
        return wished


def by_coefficients(signs: Signs, polynomial: Polynomial) -> int | None:
    """Every generator is positive, and the coefficients agree."""
    if not all(signs.tower.atoms[index].is_positive for index in generators_in(polynomial)):
        return None
    found = {1 if coefficient > 0 else -1 for coefficient in polynomial.coeffs()}
    return found.pop() if len(found) == 1 else None
