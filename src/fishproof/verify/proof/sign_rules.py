"""Arguments for the sign of an irreducible polynomial, in the order they are tried."""

from collections.abc import Iterable
from functools import partial
from itertools import combinations, product

from flint import fmpq_poly

from fishproof.notation.tree import ZERO, Name
from fishproof.numeric.balls import certain_sign
from fishproof.verify.proof.inverses import by_a_lone_function, by_bounds, by_inverting
from fishproof.verify.proof.monotone import by_monotonicity
from fishproof.verify.proof.ratio import (
    GENERATORS,
    NOUGHT,
    UNIT,
    Polynomial,
    Ratio,
    coefficients_in,
    generators_in,
)
from fishproof.verify.proof.signals import Split
from fishproof.verify.proof.signs import Rule, Signs, by_coefficients


def _common(signs: Iterable[int | None]) -> int | None:
    distinct = set(signs)
    return distinct.pop() if len(distinct) == 1 else None


def by_value(signs: Signs, polynomial: Polynomial) -> int | None:
    """A constant, enclosed in a ball that excludes zero."""
    if signs.tower.variables_in(polynomial):
        return None
    return certain_sign(signs.tower.formula(Ratio(polynomial)), {})


def by_signing_variables(signs: Signs, polynomial: Polynomial) -> Split | None:
    """Later rules rely on positive variables, so a real one is first split at zero."""
    for name in sorted(signs.tower.variables_in(polynomial)):
        if not signs.tower.cell.is_positive[name]:
            return Split(name, ZERO)
    return None


def by_powers_of_a_variable(signs: Signs, polynomial: Polynomial) -> int | Split | None:
    """The coefficients of a variable's powers agree, or it is linear and changes sign once."""
    tower = signs.tower
    # Splitting on a variable that stands inside other generators would complicate them.
    entangled = {name for atom in tower.atoms if not atom.is_variable for name in atom.variables}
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
                return Split(variable, tower.formula(-Ratio(parts[0], parts[1])))
    return None


def by_ordering_variables(signs: Signs, polynomial: Polynomial) -> Split | None:
    """It seems to vanish where two of many variables are equal. A cut there often removes one."""
    tower = signs.tower
    names, point = sorted(tower.variables_in(polynomial)), tower.cell.generic_variables()
    for first, second in combinations(names, 2) if len(names) > 2 else ():
        if not certain_sign(tower.formula(Ratio(polynomial)), {**point, first: point[second]}):
            return Split(first, Name(second))
    return None


def by_isolating_roots(signs: Signs, polynomial: Polynomial) -> int | None:
    """A polynomial in one positive generator that has no positive root."""
    index, *others = generators_in(polynomial)
    if others or not signs.tower.atoms[index].is_positive or polynomial.total_degree() > 200:
        return None
    terms = {powers[index]: factor for powers, factor in polynomial.terms()}
    roots = fmpq_poly([terms.get(k, 0) for k in range(max(terms) + 1)]).complex_roots()
    if all(root.real < 0 or not root.imag.contains(0) for root, _ in roots):
        return 1 if polynomial.leading_coefficient() > 0 else -1
    return None


def by_solving_a_quadratic(signs: Signs, polynomial: Polynomial) -> int | Split | None:
    """It has no real root, or the cell is cut at a positive one."""
    tower = signs.tower
    for index in generators_in(polynomial):
        name, parts = tower.atoms[index].formula, coefficients_in(polynomial, index)
        if not isinstance(name, Name) or max(parts) != 2:
            continue
        if any(name.text in tower.variables_in(part) for part in parts.values()):
            continue
        c, b, a = (Ratio(parts[k]) if k in parts else NOUGHT for k in range(3))
        discriminant = b * b - Ratio.of(4) * a * c
        if not (lead := signs.find(a)) or not (real := signs.find(discriminant)):
            continue
        if real < 0:
            return lead
        radical = tower.exp(signs.log(discriminant) / Ratio.of(2))
        roots = [(side - b) / (a + a) for side in (radical, -radical)]
        for root in (root for root in roots if signs.find(root) == 1):
            return Split(name.text, tower.formula(root))
    return None


def by_exponentials(signs: Signs, polynomial: Polynomial) -> int | None:
    """An exponential lies above or below 1, as its exponent is positive or negative."""
    for find, index in product((signs.without_splitting, signs.find), generators_in(polynomial)):
        parts = coefficients_in(polynomial, index)
        if (exponent := signs.tower.atoms[index].log) is None or parts.keys() != {0, 1}:
            continue
        at_zero, slope = Ratio(parts[0]), Ratio(parts[1])
        if side := find(exponent):
            ends = [find(at_zero + slope), find(slope if side > 0 else at_zero)]
            if sign := _common(end for end in ends if end != 0):
                return sign
        if sign := _common([find(at_zero), find(slope)]):
            return sign
    return None


def by_squaring(signs: Signs, polynomial: Polynomial) -> int | None:
    """A*sqrt(x) + C, with A and C of unlike signs, has the sign of A*(A**2*x - C**2)."""
    for index in generators_in(polynomial):
        parts = coefficients_in(polynomial, index)
        if parts.keys() == {0, 1} and signs.tower.degree_of_root(index) == 2:
            rest, slope = Ratio(parts[0]), Ratio(parts[1])
            first, second = signs.find(slope), signs.find(rest)
            if first and second and first != second:
                gap = signs.find((slope * Ratio(GENERATORS[index])) ** 2 - rest**2)
                return gap and gap * first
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


def by_a_lone_logarithm(signs: Signs, polynomial: Polynomial) -> int | Split | None:
    index, *_ = generators_in(polynomial)
    argument = signs.tower.atoms[index].exp
    if argument is None or polynomial != GENERATORS[index]:
        return None
    try:
        return signs.find(argument - UNIT)
    except Split as split:
        return split


def by_terms_of_a_logarithm(signs: Signs, polynomial: Polynomial) -> int | None:
    """The terms with and without a logarithm agree."""
    if _is_sum_of_logarithms(signs, polynomial):
        return None
    for index in generators_in(polynomial):
        if signs.tower.atoms[index].exp is not None:
            parts = coefficients_in(polynomial, index).items()
            terms = (Ratio(part * GENERATORS[index] ** power) for power, part in parts)
            if sign := _common(map(signs.find, terms)):
                return sign
    return None


def by_exponentiating(signs: Signs, polynomial: Polynomial) -> int | None:
    """a*log(A) + b*log(C) is a times the logarithm of A*C**(b/a)."""
    if not _is_sum_of_logarithms(signs, polynomial):
        return None
    weights = {
        str(weight / weight.leading_coefficient()): Ratio(weight / weight.leading_coefficient())
        for index in generators_in(polynomial)
        if signs.tower.atoms[index].exp is not None
        for weight in [coefficients_in(polynomial, index)[1]]
    }
    for weight in sorted(weights.values(), key=lambda weight: len(weight.top)):
        if direction := signs.without_splitting(weight):
            sign = signs.find(signs.tower.exp(Ratio(polynomial) / weight) - UNIT)
            if sign is not None:
                return sign * direction
    return None


def by_exponentiating_all(signs: Signs, polynomial: Polynomial) -> int | None:
    """The same, where some terms hold no logarithm."""
    for index in generators_in(polynomial):
        weight = Ratio(polynomial.derivative(index))
        is_linear = signs.tower.atoms[index].exp is not None and not weight.top.degrees()[index]
        if is_linear and (direction := signs.without_splitting(weight)):
            sign = signs.find(signs.tower.exp(Ratio(polynomial) / weight) - UNIT)
            return sign and sign * direction
    return None


def _is_sum_of_logarithms(signs: Signs, polynomial: Polynomial) -> bool:
    logarithms = [i for i in generators_in(polynomial) if signs.tower.atoms[i].exp is not None]
    return all(sum(powers[i] for i in logarithms) == 1 for powers in polynomial.monoms())


_AT_SIGHT: tuple[Rule, ...] = (by_coefficients, by_value, by_signing_variables)
_BY_SEARCH: tuple[Rule, ...] = (
    by_a_lone_logarithm,
    by_a_lone_function,
    by_powers_of_a_variable,
    by_isolating_roots,
    by_bounds,
    by_squaring,
    partial(by_monotonicity, variable_count=1),
    by_exponentials,
    by_taking_logarithms,
    by_terms_of_a_logarithm,
    by_exponentiating,
    partial(by_monotonicity, variable_count=2),
    by_inverting,
)
RULES = (*_AT_SIGHT, *_BY_SEARCH)
# The further rules can lead a search astray, so they are kept for a second attempt.
THOROUGH_RULES: tuple[Rule, ...] = (
    *_AT_SIGHT,
    by_ordering_variables,
    *_BY_SEARCH,
    by_solving_a_quadratic,
    by_exponentiating_all,
    partial(by_monotonicity, variable_count=3),
)
