"""The normal form: quotients of polynomials in variables, logarithms and exponentials.

An exponential becomes a new generator only if its exponent is no rational combination of those
already known. Identities between powers, exponentials and logarithms so turn into polynomial
identities. A relation that is missed can lose a proof, but can never make a false one.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from fishproof.notation.tree import (
    ZERO,
    Formula,
    Name,
    Number,
    call,
    free_names,
    head_of,
    multiplied,
    rational,
    walk,
)
from fishproof.verify.proof.cells import Cell
from fishproof.verify.proof.ratio import (
    GENERATORS,
    UNIT,
    Polynomial,
    Ratio,
    coefficients_in,
    combination,
    fraction,
    generators_in,
)
from fishproof.verify.proof.signals import Unproved

_KINDS = {"exp": "laws of powers and logarithms", "sin": "laws of sines and cosines"}
_KINDS |= {"log": _KINDS["exp"], "LambertW": "the equation of W"}


@dataclass
class Atom:
    """What one generator stands for, in terms of the cell's variables."""

    formula: Formula
    is_positive: bool = False
    log: Ratio | None = None  # its logarithm, if it is an exponential
    exp: Ratio | None = None  # its exponential, if it is a logarithm
    argument: Ratio | None = None  # the last one, if it is some other function

    @property
    def is_variable(self) -> bool:
        return isinstance(self.formula, Name)

    @cached_property
    def variables(self) -> set[str]:
        return free_names(self.formula)


class Tower:
    def __init__(self, cell: Cell) -> None:
        self.cell = cell
        self.atoms: list[Atom] = []
        self.angles: list[Ratio] = []  # independent ones, whose sines and cosines are generators
        self._rough: set[Formula] = set()  # generators not known to be analytic on the cell
        self._known: dict[Formula, Ratio] = {}
        self._exponentials: list[tuple[Ratio, Ratio]] = []  # (a, exp(a)); the a are independent
        self._roots: list[tuple[Polynomial, Ratio]] = []  # (power of a generator, its value)
        self.variables = {
            name: self.adjoin(Atom(Name(name), is_positive))
            for name, is_positive in cell.is_positive.items()
        }

    def adjoin(self, atom: Atom) -> Ratio:
        if atom.formula not in self._known:
            if len(self.atoms) == len(GENERATORS):
                raise Unproved("there are too many independent terms")
            generator = self._known[atom.formula] = Ratio(GENERATORS[len(self.atoms)])
            self.atoms.append(atom)
            if atom.exp is not None:
                self._exponentials.append((generator, atom.exp))
        return self._known[atom.formula]

    @property
    def kinds(self) -> set[str]:
        """The kinds of generator, in words."""
        kinds = (_KINDS.get(head_of(atom.formula)) for atom in self.atoms)
        return set(filter(None, kinds))

    def mark_rough(self, ratio: Ratio) -> None:
        """The generators in it have a kink, or exist on only part of the cell."""
        self._rough |= {self.atoms[index].formula for index in generators_in(ratio.top)}

    def is_analytic(self, ratio: Ratio) -> bool:
        return not self._rough or self._rough.isdisjoint(walk(self.formula(ratio)))

    def add_root(self, power: Ratio, value: Ratio) -> None:
        """Record that a power of a generator equals a value with only lower powers of it."""
        self._roots.append((power.top, value))

    def degree_of_root(self, index: int) -> int:
        """k, if the generator is positive and its kth power is free of it; otherwise 0."""
        degrees = (int(power.degrees()[index]) for power, _ in self._roots)
        return max(degrees, default=0) if self.atoms[index].is_positive else 0

    def relate(self, exponent: Ratio, value: Ratio) -> None:
        """Record that exp(exponent) = value."""
        if combination(exponent, [known for known, _ in self._exponentials]) is None:
            self._exponentials.append((exponent, value))

    def exp(self, exponent: Ratio) -> Ratio:
        exponent = self.reduced(exponent)
        weights = combination(exponent, [known for known, _ in self._exponentials])
        if weights is None:
            if whole := self._whole_logarithm_in(exponent):
                return self.exp(whole) * self.exp(exponent - whole)
            value = self._exponential(exponent)
            self._exponentials.append((exponent, value))
            return value
        result = UNIT
        for index, weight in enumerate(weights):
            if weight.denominator > 1:
                self._refine(index, weight.denominator)
            result *= self._exponentials[index][1] ** weight.numerator
        return self.reduced(result)

    def log_of_irreducible(self, positive: Ratio) -> Ratio:
        """The logarithm of a prime number or an irreducible polynomial, known to be positive."""
        for index in generators_in(positive.top):
            known = self.atoms[index].log
            if known is not None and positive.top == GENERATORS[index]:
                return known
        return self.adjoin(Atom(call("log", self.formula(positive)), exp=positive))

    def reduced(self, ratio: Ratio) -> Ratio:
        """With each power of a root lowered below the root's degree."""
        former = None
        while former is not ratio:
            former = ratio
            for power, value in reversed(self._roots):
                if any(divmod(part, power)[0] for part in (ratio.top, ratio.bottom)):
                    top, bottom = (
                        _lowered(part, power, value) for part in (ratio.top, ratio.bottom)
                    )
                    ratio = top / bottom
        return ratio

    def formula(self, ratio: Ratio) -> Formula:
        top = self._polynomial(ratio.top)
        return top if ratio.bottom.is_one() else call("/", top, self._polynomial(ratio.bottom))

    def variables_in(self, polynomial: Polynomial) -> set[str]:
        return {name for index in generators_in(polynomial) for name in self.atoms[index].variables}

    def _whole_logarithm_in(self, exponent: Ratio) -> Ratio | None:
        """A term k*log(x). Kept out of a new generator, it leaves the sign of x in sight."""
        for index in generators_in(exponent.top):
            parts = coefficients_in(exponent.top, index)
            if self.atoms[index].exp is not None and max(parts) == 1:
                weight = Ratio(parts[1], exponent.bottom)
                if weight.constant is not None and weight.constant.denominator == 1:
                    return weight * Ratio(GENERATORS[index])
        return None

    def _exponential(self, exponent: Ratio) -> Ratio:
        return self.adjoin(Atom(call("exp", self.formula(exponent)), True, log=exponent))

    def _refine(self, index: int, degree: int) -> None:
        """Replace a known exponential by its root."""
        exponent, value = self._exponentials[index]
        exponent *= Ratio.of(Fraction(1, degree))
        root = self._exponential(exponent)
        self._exponentials[index] = (exponent, root)
        if self._is_free_exponential(value):
            # It can go altogether, and exp(2*x) - 1 then factors.
            self.add_root(value, root**degree)
            self._exponentials = [(self.reduced(a), self.reduced(b)) for a, b in self._exponentials]
        else:
            self.add_root(root**degree, value)

    def _is_free_exponential(self, value: Ratio) -> bool:
        return value.bottom.is_one() and any(
            value.top == GENERATORS[index]
            and self.atoms[index].log is not None
            and self.atoms[index].argument is None
            and not self.degree_of_root(index)
            for index in generators_in(value.top)
        )

    def _polynomial(self, polynomial: Polynomial) -> Formula:
        terms: list[Formula] = []
        for powers, coefficient in polynomial.terms():
            factors = [
                atom.formula if power == 1 else call("**", atom.formula, Number(str(power)))
                for atom, power in zip(self.atoms, powers, strict=False)
                if power
            ]
            if coefficient != 1:
                factors.insert(0, rational(fraction(coefficient)))
            terms.append(multiplied(factors))
        return call("+", *terms) if len(terms) > 1 else terms[0] if terms else ZERO


def _lowered(polynomial: Polynomial, power: Polynomial, value: Ratio) -> Ratio:
    quotient, remainder = divmod(polynomial, power)
    if quotient.is_zero():
        return Ratio(remainder)
    return Ratio(remainder) + value * _lowered(quotient, power, value)
