"""Shows that a normal form is zero after all, by a relation that the normal form does not hold.

Each rule turns "this polynomial is zero" into an equivalent question that may be simpler.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from math import lcm

from fishproof.notation.tree import ONE, call
from fishproof.numeric.balls import certain_sign
from fishproof.verify.proof.angles import is_inverse, turn
from fishproof.verify.proof.exact import Exact
from fishproof.verify.proof.inverses import lambert_gap
from fishproof.verify.proof.ratio import (
    UNIT,
    Polynomial,
    Ratio,
    coefficients_in,
    factored,
    generators_in,
)
from fishproof.verify.proof.signals import Pole, Unproved
from fishproof.verify.proof.signs import Signs

_LONGEST_ARGUMENT = 4
_MOST_TERMS = 400


def vanishes(signs: Signs, ratio: Ratio, steps: int = _LONGEST_ARGUMENT) -> bool:
    """Whether it is zero on the whole cell. Raises Split if the cell should be divided."""
    tower = signs.tower
    ratio = tower.reduced(ratio)
    if not ratio or not steps or len(ratio.top) > _MOST_TERMS:
        return not ratio
    for factor, _ in factored(ratio.top)[1]:
        if not certain_sign(tower.formula(Ratio(factor)), tower.cell.generic_variables()):
            for name, rule in _RULES.items():
                with suppress(Unproved, Pole):
                    if any(vanishes(signs, other, steps - 1) for other in rule(signs, factor)):
                        signs.means.add(name)
                        return True
    return False


def _by_raising(signs: Signs, polynomial: Polynomial) -> Iterator[Ratio]:
    """Two numbers of one sign are equal if their powers are. That removes the outermost root."""
    for index in reversed(generators_in(polynomial)):
        parts = coefficients_in(polynomial, index)
        if (degree := signs.tower.degree_of_root(index)) and len(parts) == 2 and 0 in parts:
            rest, slope = -Ratio(parts[0]), Ratio(parts[max(parts)])
            if degree % 2 or _have_one_sign(signs, slope, rest):
                yield (Ratio(polynomial) + rest) ** degree - rest**degree
                return


def _have_one_sign(signs: Signs, first: Ratio, second: Ratio) -> bool:
    return signs.require(first) == signs.require(second) != 0


def _by_exponentiating(signs: Signs, polynomial: Polynomial) -> Iterator[Ratio]:
    tower = signs.tower
    for index in generators_in(polynomial):
        parts = coefficients_in(polynomial, index)
        if tower.atoms[index].exp is not None and max(parts) == 1:
            weight = Ratio(parts[1] / parts[1].leading_coefficient())
            if signs.find(weight):
                yield tower.exp(Ratio(polynomial) / weight) - UNIT
                return


def _by_taking_logarithms(signs: Signs, polynomial: Polynomial) -> Iterator[Ratio]:
    for index in reversed(generators_in(polynomial)):
        parts = coefficients_in(polynomial, index)
        if signs.tower.atoms[index].log is not None and len(parts) == 2 and 0 in parts:
            yield signs.log(UNIT - Ratio(polynomial) / Ratio(parts[0]))
            return


def _by_inverting(signs: Signs, polynomial: Polynomial) -> Iterator[Ratio]:
    for index in reversed(generators_in(polynomial)):
        if (gap := lambert_gap(signs, polynomial, index)) is not None:
            yield gap


def _by_its_sine(signs: Signs, polynomial: Polynomial) -> Iterator[Ratio]:
    """An angle that is continuous on the cell, small at one point and of sine zero is zero."""
    tower = signs.tower
    inverses = [index for index in generators_in(polynomial) if is_inverse(tower.atoms[index])]
    weights = [Ratio(polynomial.derivative(index)) for index in inverses]
    if not weights or signs.has_assumptions or not tower.is_analytic(Ratio(polynomial)):
        return
    shares = [(weight / weights[0]).constant for weight in weights]
    if None in shares or not signs.require(weights[0]):
        return
    whole = lcm(*(share.denominator for share in shares if share))
    angle = Ratio(polynomial) / weights[0] * Ratio.of(whole)
    formula = tower.formula(angle)
    for variable in sorted(tower.variables_in(polynomial)):
        Exact(signs, tower.variables, continuous_in=variable).value(formula)
    excess = call("+", call("abs", formula), call("neg", ONE))
    if certain_sign(excess, tower.cell.generic_variables()) == -1:
        yield turn(Exact(signs, tower.variables), angle).sin


_RULES: dict[str, Callable[[Signs, Polynomial], Iterator[Ratio]]] = {
    "the inverse of W": _by_inverting,
    "the sine of the difference": _by_its_sine,
    "both sides raised to a power": _by_raising,
    "the exponential of the difference": _by_exponentiating,
    "the logarithm of both sides": _by_taking_logarithms,
}
