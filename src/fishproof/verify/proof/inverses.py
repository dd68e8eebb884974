"""Signs that come from the range or the inverse of a function: circular ones, erf and W."""

from collections.abc import Iterator
from fractions import Fraction
from math import floor

from fishproof.notation.tree import Call, arguments_of, head_of
from fishproof.numeric.balls import approximate
from fishproof.verify.proof.ratio import (
    GENERATORS,
    NOUGHT,
    UNIT,
    Polynomial,
    Ratio,
    coefficients_in,
    generators_in,
)
from fishproof.verify.proof.signs import Signs
from fishproof.verify.proof.tower import Atom

_HALF = Ratio.of(Fraction(1, 2))
_MOST_HALF_TURNS = 8
_OTHER = {"sin": "cos", "cos": "sin"}


def _pi(signs: Signs) -> Ratio:
    return signs.tower.adjoin(Atom(Call("pi"), is_positive=True))


def _head(atom: Atom) -> str:
    return head_of(atom.formula)


def by_a_lone_function(signs: Signs, polynomial: Polynomial) -> int | None:
    index, *_ = generators_in(polynomial)
    atom = signs.tower.atoms[index]
    if atom.argument is None or polynomial != GENERATORS[index]:
        return None
    if _head(atom) in _OTHER:
        return _by_quadrant(signs, _head(atom), atom.argument)
    return signs.find(atom.argument) if _head(atom) in ("asin", "atan", "erf") else None


def _by_quadrant(signs: Signs, head: str, angle: Ratio) -> int | None:
    """A sine has one sign between two multiples of pi."""
    half_turns = angle / _pi(signs) + (_HALF if head == "cos" else NOUGHT)
    most = Ratio.of(_MOST_HALF_TURNS)
    if any(signs.without_splitting(most + side) != 1 for side in (half_turns, -half_turns)):
        return None  # cutting the cell at each zero would never end
    tower = signs.tower
    if (found := approximate(tower.formula(half_turns), tower.cell.generic_variables())) is None:
        return None
    rest = half_turns - Ratio.of(whole := floor(found[0]))
    return 1 - 2 * (whole % 2) if signs.find(rest) == signs.find(UNIT - rest) == 1 else None


def at_bounds(signs: Signs, polynomial: Polynomial) -> Iterator[tuple[int, Ratio, Ratio]]:
    """Each bounded generator that it is linear in, with its values at the two bounds."""
    for index in generators_in(polynomial):
        head, parts = _head(signs.tower.atoms[index]), coefficients_in(polynomial, index)
        if head in (*_OTHER, "asin", "atan", "erf") and max(parts) == 1:
            bound = _pi(signs) * _HALF if head in ("asin", "atan") else UNIT
            side = signs.without_splitting(Ratio(GENERATORS[index]))
            rest = Ratio(parts[0]) if 0 in parts else NOUGHT
            low, high = (NOUGHT if side == -s else Ratio.of(s) * bound for s in (-1, 1))
            yield index, rest + Ratio(parts[1]) * low, rest + Ratio(parts[1]) * high


def by_bounds(signs: Signs, polynomial: Polynomial) -> int | None:
    """It has one sign at both bounds, or is zero at one that the generator never reaches."""
    for index, *ends in at_bounds(signs, polynomial):
        atom = signs.tower.atoms[index]
        found = {signs.without_splitting(end) for end in ends}
        if found not in ({1}, {-1}, {0, 1}, {0, -1}):
            continue
        may_reach = 0 in found and _head(atom) in _OTHER
        if may_reach and not _by_quadrant(signs, _OTHER[_head(atom)], atom.argument or NOUGHT):
            continue
        return 1 if 1 in found else -1
    return None


def lambert_gap(signs: Signs, polynomial: Polynomial, index: int) -> Ratio | None:
    """With A*W(x) + C as A*(W(x) - y): what has the same sign, since y*exp(y) is monotone."""
    atom, parts = signs.tower.atoms[index], coefficients_in(polynomial, index)
    is_negated = _head(atom) == "neg"  # the generator is the size of W
    head = head_of(arguments_of(atom.formula)[0]) if is_negated else _head(atom)
    if not head.startswith("LambertW") or atom.argument is None or parts.keys() != {0, 1}:
        return None
    slope = -Ratio(parts[1]) if is_negated else Ratio(parts[1])
    branch = 1 if head == "LambertW" else -1
    if not signs.find(slope):
        return None
    y = -Ratio(parts[0]) / slope
    if signs.find(y + UNIT) != branch:
        return None
    return slope * Ratio.of(branch) * (atom.argument - y * signs.tower.exp(y))


def by_inverting(signs: Signs, polynomial: Polynomial) -> int | None:
    for index in generators_in(polynomial):
        if (gap := lambert_gap(signs, polynomial, index)) is not None and (sign := signs.find(gap)):
            return sign
    return None
