"""A sign from calculus: a function that starts at zero or above, and rises, is positive."""

from contextlib import suppress
from itertools import product

from fishproof.notation.derivative import NoDerivative, derivative
from fishproof.notation.parser import parse
from fishproof.notation.tree import Formula
from fishproof.numeric.balls import certain_sign
from fishproof.verify.proof.exact import Exact
from fishproof.verify.proof.limits import Infinite, limit
from fishproof.verify.proof.ratio import (
    NOUGHT,
    UNIT,
    Polynomial,
    Ratio,
    coefficients_in,
    generators_in,
)
from fishproof.verify.proof.signals import Pole, Unproved
from fishproof.verify.proof.signs import Signs

_COST_OF_FAILURE = 2  # in dead ends: limits and derivatives are slow
_MOST_TERMS = 20


def by_monotonicity(signs: Signs, polynomial: Polynomial, variable_count: int) -> int | None:
    tower = signs.tower
    variables = sorted(tower.variables_in(polynomial))
    if len(polynomial) > _MOST_TERMS or len(variables) != variable_count:
        return None
    if signs.has_assumptions or not tower.is_analytic(Ratio(polynomial)):
        return None
    if _visibly_changes_sign(tower.formula(Ratio(polynomial)), variables):
        return None
    divisor = _coefficient_of_logarithm(signs, polynomial)
    if not (divisor_sign := signs.find(divisor)):
        return None
    formula = tower.formula(Ratio(polynomial) / divisor)
    for variable in variables:
        exact = Exact(signs, tower.variables, continuous_in=variable)
        with suppress(Unproved, Pole, NoDerivative):
            exact.value(formula)
            slope = signs.require(exact.value(derivative(formula, variable)))
            for end, sign in ((NOUGHT, slope), (Infinite(1), -slope)):
                value = limit(exact, formula, variable, end, (1,))
                if slope and isinstance(value, Ratio) and signs.find(value) in (0, sign):
                    return sign * divisor_sign
    signs.lose_patience(_COST_OF_FAILURE)
    return None


def _visibly_changes_sign(formula: Formula, variables: list[str]) -> bool:
    """Spares a long search for what is false."""
    corners = product(map(parse, ("1/997", "1/7", "11/13", "7", "997")), repeat=len(variables))
    points = (dict(zip(variables, corner, strict=True)) for corner in corners)
    return {certain_sign(formula, point) for point in points} >= {1, -1}


def _coefficient_of_logarithm(signs: Signs, polynomial: Polynomial) -> Ratio:
    """Dividing by it leaves the logarithm bare, so that the derivative is rid of it."""
    for index in generators_in(polynomial):
        atom, parts = signs.tower.atoms[index], coefficients_in(polynomial, index)
        if atom.exp is not None and atom.variables and max(parts) == 1:
            return Ratio(parts[1])
    return UNIT
