"""A sign from calculus: a function that starts at zero or above, and rises, is positive."""

from contextlib import suppress
from itertools import pairwise, product

from fishproof.notation.derivative import NoDerivative, derivative
from fishproof.notation.parser import parse
from fishproof.notation.tree import Formula, head_of
from fishproof.numeric.balls import certain_sign
from fishproof.verify.proof.exact import Exact
from fishproof.verify.proof.limits import Approach
from fishproof.verify.proof.nonnegative import weak_sign
from fishproof.verify.proof.ratio import (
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
_SIZES, _FAR = ("1/997", "1/7", "11/13", "7", "997"), ("10**(-30)", "10**30", "10**900")
_GLANCE = 256  # bits


def by_monotonicity(signs: Signs, polynomial: Polynomial, variable_count: int) -> int | None:
    tower = signs.tower
    variables = sorted(tower.variables_in(polynomial))
    if len(polynomial) > _MOST_TERMS or len(variables) != variable_count:
        return None
    if signs.has_assumptions or not tower.is_analytic(Ratio(polynomial)):
        return None
    formula, cell = tower.formula(Ratio(polynomial)), tower.cell
    if not all(cell.is_positive[name] for name in variables):
        return None
    if formula not in cell.lemmas:
        if _visibly_changes_sign(formula, variables):
            return None
        if not (sign := _by_slope_and_end(signs, polynomial, variables)):
            return None
        cell.lemmas[formula] = sign, frozenset(signs.means)
    sign, means = cell.lemmas[formula]
    signs.means |= means
    return sign


def _by_slope_and_end(signs: Signs, polynomial: Polynomial, variables: list[str]) -> int | None:
    tower = signs.tower
    divisor = _coefficient_of_logarithm(signs, polynomial)
    if not (divisor_sign := signs.find(divisor)):
        return None
    formula = tower.formula(Ratio(polynomial) / divisor)
    for variable in variables:
        exact = Exact(signs, tower.variables, continuous_in=variable)
        with suppress(Unproved, Pole, NoDerivative):
            exact.value(formula)
            slope = _slope(signs, exact.value(derivative(formula, variable)), len(variables))
            for power_of_step in (1, -1):  # towards zero, then towards infinity
                sign = slope * power_of_step
                value = Approach(exact, variable, {power_of_step: UNIT}).limit(formula)
                if slope and isinstance(value, Ratio) and signs.find(value) in (0, sign):
                    signs.means.add("monotonicity")
                    return sign * divisor_sign
    signs.lose_patience(_COST_OF_FAILURE)
    return None


def _slope(signs: Signs, slope: Ratio, variable_count: int) -> int:
    """It may touch zero: an analytic function of one variable does so only at isolated points."""
    if (sign := signs.find(slope)) is None and variable_count == 1:
        tower = signs.tower
        if certain_sign(tower.formula(slope), tower.cell.generic_variables()):
            sign = weak_sign(signs, slope)
    if sign is None:
        raise Unproved("the sign of a slope could not be established")
    return sign


def _visibly_changes_sign(formula: Formula, variables: list[str]) -> bool:
    """Spares a long search for what is false."""
    sizes = (*_SIZES, *(_FAR if len(variables) == 1 else ()))
    corners = product(map(parse, sizes), repeat=len(variables))
    points = (dict(zip(variables, corner, strict=True)) for corner in corners)
    signs = filter(None, (certain_sign(formula, point, _GLANCE) for point in points))
    return any(a != b for a, b in pairwise(signs))


def _coefficient_of_logarithm(signs: Signs, polynomial: Polynomial) -> Ratio:
    """Dividing by it leaves a logarithm or the like bare, so that the derivative is rid of it."""
    for index in generators_in(polynomial):
        atom, parts = signs.tower.atoms[index], coefficients_in(polynomial, index)
        is_simpler_as_a_slope = atom.exp is not None or head_of(atom.formula) in (
            "asin",
            "atan",
            "sin",
        )
        if is_simpler_as_a_slope and atom.variables and max(parts) == 1:
            return Ratio(parts[1])
    return UNIT
