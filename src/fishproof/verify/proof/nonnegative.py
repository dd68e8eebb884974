"""Shows that a form is never negative, without finding where it is zero."""

from itertools import accumulate, permutations

from fishproof.verify.proof.inverses import at_bounds
from fishproof.verify.proof.ratio import (
    GENERATORS,
    NOUGHT,
    Polynomial,
    Ratio,
    coefficients_in,
    factored,
    generators_in,
)
from fishproof.verify.proof.signs import Signs

_LONGEST_ARGUMENT = 3
_MOST_TERMS = 120
_MOST_TO_ORDER = 4  # generators
_HIGHEST_DEGREE = 12


def weak_sign(signs: Signs, ratio: Ratio, steps: int = _LONGEST_ARGUMENT) -> int | None:
    """1 if it is never negative on the cell, -1 if never positive, and 0 for zero."""
    ratio = signs.tower.reduced(ratio)
    if not ratio:
        return 0
    if len(ratio.top) > _MOST_TERMS or not (sign := signs.at_a_glance(Ratio(ratio.bottom))):
        return None
    content, factors = factored(ratio.top)
    for factor, power in factors:
        if power % 2:
            if not (found := signs.at_a_glance(Ratio(factor)) or _of_factor(signs, factor, steps)):
                return None
            sign *= found
    return sign if content > 0 else -sign


def _of_factor(signs: Signs, polynomial: Polynomial, steps: int) -> int | None:
    if not steps:
        return None

    def agreed(*ratios: Ratio) -> int | None:
        found = {weak_sign(signs, ratio, steps - 1) for ratio in ratios} - {0}
        return found.pop() if len(found) == 1 else None

    for _, *ends in at_bounds(signs, polynomial):
        if sign := agreed(*ends):
            return sign
    for index in generators_in(polynomial):
        parts = {k: Ratio(part) for k, part in coefficients_in(polynomial, index).items()}
        # A quadratic that has no two roots keeps one sign.
        if max(parts) == 2 and 0 in parts:
            discriminant = parts.get(1, NOUGHT) ** 2 - Ratio.of(4) * parts[0] * parts[2]
            if (sign := signs.at_a_glance(parts[2])) and agreed(discriminant) == -1:
                return sign
        # A*g + C, with g a positive root, has the sign of A if (A*g)**k outweighs (-C)**k.
        k = signs.tower.degree_of_root(index) if parts.keys() == {0, 1} else 0
        if k and (sign := signs.at_a_glance(parts[1])) and signs.at_a_glance(parts[0]) == -sign:
            term, rest = (Ratio.of(sign) * x for x in (Ratio(polynomial) - parts[0], -parts[0]))
            if larger := agreed(term**k - rest**k):
                return larger * sign
    return _by_ordering(signs, polynomial)


def _by_ordering(signs: Signs, polynomial: Polynomial) -> int | None:
    """In each order of its positive generators, as u, u + v, ..., the coefficients agree."""
    indices = generators_in(polynomial)
    if len(indices) > _MOST_TO_ORDER or polynomial.total_degree() > _HIGHEST_DEGREE:
        return None
    if not all(signs.tower.atoms[index].is_positive for index in indices):
        return None
    found = set()
    for order in permutations(indices):
        sums = dict(zip(order, accumulate(GENERATORS[index] for index in order), strict=True))
        ordered = polynomial.compose(*(sums.get(k, old) for k, old in enumerate(GENERATORS)))
        found |= {1 if coefficient > 0 else -1 for coefficient in ordered.coeffs()}
        if len(found) > 1:
            return None
    return found.pop()
