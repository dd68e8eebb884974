"""The numerical route. It evaluates a claim as written, apart from the prover."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from math import ceil

from fishproof.claims import Claim
from fishproof.notation.poles import plain_parts
from fishproof.notation.tree import (
    CALCULUS,
    COMPARISONS,
    Formula,
    call,
    heads,
    links,
    rational,
)
from fishproof.numeric import balls, estimates, points
from fishproof.numeric.balls import Outcome, Point
from fishproof.verify.domain import domain_of, without_ties
from fishproof.verify.hunt import descend, hunt, into_domain

# How many points of each kind. Numerical calculus is slow, and unreliable at extremes.
_POINTS = ((points.plain, 10), (points.generic, 8), (points.wide, 6), (points.extreme, 12))
_CALCULUS_POINTS = ((points.plain, 3), (points.generic, 5))
_SLOWNESS_OF_QUADRATURE = 4
_ENOUGH_TROUBLE = 3  # a quadrature is slowest where it fails
_VAST, _WIDE = 40, 6  # points
_MOST_HUNTED_FOR_CALCULUS = 30
_MODERATE, _MODERATE_FOR_CALCULUS = 1e3, 1e30  # the second is for points that the claim suggests
_NUDGE = Fraction(1, 9973)
_FAILURES = (Outcome.FAILS, Outcome.NOT_REAL, Outcome.CLOSE)


@dataclass(frozen=True)
class Evidence:
    tried: int
    agreeing: int
    failing: Sequence[Point]
    undefined: Sequence[Point]  # where it should have had a value
    digits: int


def gather(claim: Claim, effort: float = 1) -> Evidence:
    return _weighed(claim, _drawn(claim, effort))


def gather_more(claim: Claim, effort: float, doubted: Sequence[Point] = ()) -> Evidence:
    """For a claim with no proof: where the proof failed, vast scales, and between its seams."""
    if "integrate" in heads(claim.relation):
        effort /= _SLOWNESS_OF_QUADRATURE
    drawn, domain = _drawn(claim, effort), domain_of(claim)
    doubted = [point for point in doubted if point in domain]
    starts = [*domain.sample(2, points.generic), *domain.sample(1, points.plain)] or drawn[:3]
    if heads(claim.relation) & CALCULUS:
        near = (
            p for p in hunt(claim, domain, starts[:1]) if is_moderate(p, _MODERATE_FOR_CALCULUS)
        )
        hunted = [*doubted, *islice(near, _MOST_HUNTED_FOR_CALCULUS)]
        seen = [*hunted, *drawn]
        found = _weighed(claim, [*seen, *domain.sample(_WIDE, points.wide)], seen.__contains__)
        slight = [point for point in starts[:1] if _fails_slightly(claim.relation, point)]
        return replace(found, failing=[*found.failing, *slight])
    # Doubles differ between machines, so what they lead to is counted only if it fails.
    low = (p for p in descend(claim, domain) if outcome_at(claim.relation, p) in _FAILURES)
    hunted = [*doubted, *hunt(claim, domain, starts), *islice(low, _ENOUGH_TROUBLE)]
    return _weighed(claim, [*drawn, *domain.sample(_VAST, points.vast), *hunted])


def _fails_slightly(relation: Formula, point: Point) -> bool:
    outcomes = (estimates.compare(link, point, closely=True) for link in links(relation))
    return Outcome.FAILS in outcomes


def _drawn(claim: Claim, effort: float) -> list[Point]:
    domain = domain_of(claim)
    counts = _CALCULUS_POINTS if heads(claim.relation) & CALCULUS else _POINTS
    drawn = [p for spread, count in counts for p in domain.sample(ceil(count * effort), spread)]
    is_thin = len(drawn) < sum(count for _, count in counts) * effort / 4
    return drawn + into_domain(claim, domain) if is_thin else drawn


def _weighed(
    claim: Claim, drawn: Sequence[Point], is_due: Callable[[Point], bool] | None = None
) -> Evidence:
    """`is_due` says where a value is expected; by default, at moderate points."""
    has_calculus = bool(heads(claim.relation) & CALCULUS)
    agreeing, undefined, failing = 0, [], []
    for point in {tuple(sorted(point.items())): point for point in drawn}.values():
        outcome = outcome_at(claim.relation, point)
        if outcome is Outcome.HOLDS:
            agreeing += 1
        elif outcome is not Outcome.UNKNOWN:
            failing.append(point)
        elif (is_due or is_moderate)(point) and not _is_at_a_pole(claim, point):
            undefined.append(point)
        if has_calculus and len(undefined) + len(failing) >= _ENOUGH_TROUBLE + agreeing:
            break
    digits = (estimates if has_calculus else balls).AGREEING_DIGITS
    return Evidence(len(drawn), agreeing, failing, undefined, digits)


def valueless_parts(relation: Formula, point: Point) -> Iterator[Formula]:
    """Those with no calculus in them that are at a pole, or out of reach."""
    parts = plain_parts(without_ties(relation, point), lambda _: None)
    return (part for part in parts if not _has_value(part, point))


def _has_value(formula: Formula, point: Point) -> bool:
    return balls.compare(call("=", formula, formula), point) is not Outcome.UNKNOWN


def _is_at_a_pole(claim: Claim, point: Point) -> bool:
    """Whether a part has no value at the point, and has one beside it."""
    beside = [
        {
            name: call("+", value, rational(nudge / (2 + place) ** 2))
            for place, (name, value) in enumerate(point.items())
        }
        for nudge in (_NUDGE, -_NUDGE)
    ]
    moved = list(map(domain_of(claim).on_its_equations, beside))
    return any(
        _has_value(part, x) for part in valueless_parts(claim.relation, point) for x in moved
    )


def is_moderate(point: Point, most: float = _MODERATE) -> bool:
    """Beyond this, a value may be out of numerical reach through no fault of the claim."""
    values = (balls.approximate(value, {}) for value in point.values())
    return all(found and (not found[0] or 1 / most < abs(found[0]) < most) for found in values)


def outcome_at(relation: Formula, point: Point) -> Outcome:
    """The worst outcome of any link. CLOSE is left only where the sides should differ."""
    found = set()
    for link in links(relation):
        compare = (estimates if heads(link) & CALCULUS else balls).compare
        if (outcome := compare(link, point)) is Outcome.UNKNOWN and "if" in heads(link):
            outcome = compare(without_ties(link, point), point)
        is_enough = outcome is Outcome.CLOSE and 0 in COMPARISONS[link.head]
        found.add(Outcome.HOLDS if is_enough else outcome)
    worst_first = (*_FAILURES, Outcome.UNKNOWN, Outcome.HOLDS)
    return next(outcome for outcome in worst_first if outcome in found)
