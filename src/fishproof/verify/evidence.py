"""The numerical route. It evaluates a claim as written and shares nothing with the prover."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

from mpmath import mp

from fishproof.claims import Claim
from fishproof.notation.tree import CALCULUS, COMPARISONS, Call, Formula, heads, links
from fishproof.numeric import balls, points, precise
from fishproof.numeric.balls import Outcome, Point

# How many points of each kind. Numerical calculus is slow, and unreliable at extremes.
_POINTS = ((points.plain, 10), (points.generic, 8), (points.wide, 6), (points.extreme, 12))
_CALCULUS_POINTS = ((points.plain, 3), (points.generic, 5))
_CALCULUS_PRECISIONS = (50, 100, 200)  # digits
_CALCULUS_DIGITS = 20


@dataclass(frozen=True)
class Evidence:
    agreeing: int
    failing: Sequence[Point]
    undefined: int
    digits: int


def gather(claim: Claim, effort: float = 1) -> Evidence:
    has_calculus = bool(heads(claim.relation) & CALCULUS)
    domain = points.Domain(claim.names, claim.conditions)
    drawn = {
        tuple(point.items()): point
        for spread, count in (_CALCULUS_POINTS if has_calculus else _POINTS)
        for point in domain.sample(ceil(count * effort), spread)
    }
    agreeing, undefined, failing = 0, 0, []
    for point in drawn.values():
        outcome = outcome_at(claim.relation, point)
        if outcome is Outcome.HOLDS:
            agreeing += 1
        elif outcome is Outcome.UNKNOWN:
            undefined += 1
        else:
            failing.append(point)
    digits = _CALCULUS_DIGITS if has_calculus else balls.AGREEING_DIGITS
    return Evidence(agreeing, failing, undefined, digits)


def outcome_at(relation: Formula, point: Point) -> Outcome:
    """The worst outcome of any link. CLOSE is left only where the sides should differ."""
    found = set()
    for link in links(relation):
        compare = _compare_numerically if heads(link) & CALCULUS else balls.compare
        outcome = compare(link, point)
        is_enough = outcome is Outcome.CLOSE and 0 in COMPARISONS[link.head]
        found.add(Outcome.HOLDS if is_enough else outcome)
    worst_first = (Outcome.FAILS, Outcome.NOT_REAL, Outcome.CLOSE, Outcome.UNKNOWN, Outcome.HOLDS)
    return next(outcome for outcome in worst_first if outcome in found)


def _compare_numerically(link: Call, point: Point) -> Outcome:
    """Raises the precision until the difference settles or vanishes. Nothing is certified."""
    previous = None
    for digits in _CALCULUS_PRECISIONS:
        with mp.workdps(digits):
            try:
                # Exact values get spare digits, for a limit that magnifies their rounding.
                with mp.workdps(12 * digits):
                    values = {name: precise.evaluate(value, {}) for name, value in point.items()}
                left, right = (precise.evaluate(side, values) for side in link.args)
            except precise.FAILURES:
                return Outcome.UNKNOWN
            if mp.isnan(left) or mp.isnan(right):
                return Outcome.FAILS
            difference = mp.zero if left == right else left - right
            scale = max(abs(left), abs(right)) if left and right else 1
            tolerance = mp.mpf(10) ** -_CALCULUS_DIGITS
            if mp.isfinite(difference) and abs(difference) <= tolerance * scale:
                return Outcome.CLOSE
            if previous is not None and (
                difference == previous or abs(difference - previous) < tolerance * abs(difference)
            ):
                if max(abs(mp.im(left)), abs(mp.im(right))) > tolerance * scale:
                    return Outcome.NOT_REAL
                holds = mp.sign(mp.re(difference)) in COMPARISONS[link.head]
                return Outcome.HOLDS if holds else Outcome.FAILS
            previous = difference
    return Outcome.UNKNOWN
