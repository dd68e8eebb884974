"""The numerical route. It evaluates a claim as written, apart from the prover."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from math import ceil

from mpmath import mp

from fishproof.claims import Claim
from fishproof.notation.tree import CALCULUS, COMPARISONS, Call, Formula, heads, links
from fishproof.numeric import balls, points, precise
from fishproof.numeric.balls import Outcome, Point
from fishproof.verify.domain import domain_of
from fishproof.verify.hunt import hunt, into_domain

# How many points of each kind. Numerical calculus is slow, and unreliable at extremes.
_POINTS = ((points.plain, 10), (points.generic, 8), (points.wide, 6), (points.extreme, 12))
_CALCULUS_POINTS = ((points.plain, 3), (points.generic, 5))
_CALCULUS_PRECISIONS = (50, 100, 200)  # digits
_CALCULUS_DIGITS = 20
_SLOWNESS_OF_QUADRATURE = 4
_ENOUGH_TROUBLE = 3  # a quadrature is slowest where it fails
_WIDE = 1e-6  # a relative gap
_VAST = 40  # points
_MOST_HUNTED_FOR_CALCULUS = 12


@dataclass(frozen=True)
class Evidence:
    tried: int
    agreeing: int
    failing: Sequence[Point]
    undefined: Sequence[Point]
    digits: int


def gather(claim: Claim, effort: float = 1) -> Evidence:
    return _weighed(claim, _drawn(claim, effort))


def gather_more(claim: Claim, effort: float) -> Evidence:
    """For a claim with no proof: vast scales too, and each cell between its seams."""
    if "integrate" in heads(claim.relation):
        effort /= _SLOWNESS_OF_QUADRATURE
    drawn, domain = _drawn(claim, effort), domain_of(claim)
    starts = [*domain.sample(2, points.generic), *domain.sample(1, points.plain)] or drawn[:3]
    if heads(claim.relation) & CALCULUS:
        hunted = filter(is_moderate, hunt(claim, domain, starts[:1]))
        return _weighed(claim, [*drawn, *islice(hunted, _MOST_HUNTED_FOR_CALCULUS)])
    return _weighed(
        claim, [*drawn, *domain.sample(_VAST, points.vast), *hunt(claim, domain, starts)]
    )


def _drawn(claim: Claim, effort: float) -> list[Point]:
    domain = domain_of(claim)
    counts = _CALCULUS_POINTS if heads(claim.relation) & CALCULUS else _POINTS
    drawn = [p for spread, count in counts for p in domain.sample(ceil(count * effort), spread)]
    is_thin = len(drawn) < sum(count for _, count in counts) * effort / 4
    return drawn + into_domain(claim, domain) if is_thin else drawn


def _weighed(claim: Claim, drawn: Sequence[Point]) -> Evidence:
    has_calculus = bool(heads(claim.relation) & CALCULUS)
    agreeing, undefined, failing = 0, [], []
    for point in {tuple(sorted(point.items())): point for point in drawn}.values():
        outcome = outcome_at(claim.relation, point)
        if outcome is Outcome.HOLDS:
            agreeing += 1
        elif outcome is not Outcome.UNKNOWN:
            failing.append(point)
        elif is_moderate(point):
            undefined.append(point)
        if has_calculus and len(undefined) + len(failing) >= _ENOUGH_TROUBLE + agreeing:
            break
    digits = _CALCULUS_DIGITS if has_calculus else balls.AGREEING_DIGITS
    return Evidence(len(drawn), agreeing, failing, undefined, digits)


def is_moderate(point: Point) -> bool:
    """Beyond this, a value may be out of numerical reach through no fault of the claim."""
    values = (balls.approximate(value, {}) for value in point.values())
    return all(found and (not found[0] or 1e-3 < abs(found[0]) < 1e3) for found in values)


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
            left, right = (precise.value_at(side, point, digits) for side in link.args)
            if left is None or right is None:
                return Outcome.UNKNOWN
            if mp.isnan(left) or mp.isnan(right):
                return Outcome.FAILS
            difference = mp.zero if left == right else left - right
            scale = max(abs(left), abs(right)) if left and right else 1
            tolerance = mp.mpf(10) ** -_CALCULUS_DIGITS
            if mp.isfinite(difference) and abs(difference) <= tolerance * scale:
                return Outcome.CLOSE
            # A quadrature has checked its own convergence, so a wide gap needs no second look.
            is_wide = heads(link) & CALCULUS == {"integrate"} and abs(difference) > _WIDE * scale
            is_settled = previous is not None and (
                difference == previous or abs(difference - previous) < tolerance * abs(difference)
            )
            if is_wide or is_settled:
                if max(abs(mp.im(left)), abs(mp.im(right))) > tolerance * scale:
                    return Outcome.NOT_REAL
                holds = mp.sign(mp.re(difference)) in COMPARISONS[link.head]
                return Outcome.HOLDS if holds else Outcome.FAILS
            previous = difference
    return Outcome.UNKNOWN
