"""Turns suspicious points into one simple counterexample."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice

from fishproof.claims import Claim
from fishproof.notation.text import to_text
from fishproof.notation.tree import CALCULUS, Formula, heads, links, rational
from fishproof.numeric.balls import Outcome, Point, approximate
from fishproof.numeric.points import PLAIN, Domain, generic, plain
from fishproof.numeric.simple import roundings
from fishproof.results import Result
from fishproof.verify.certify import SLOW_WHEN_DEEP, certify
from fishproof.verify.domain import domain_of
from fishproof.verify.evidence import outcome_at

_MOST_CANDIDATES = 8
_TRIES_WITH_CALCULUS = 2  # for each name
_MOST_DIGITS = 12


def refute(claim: Claim, suspects: Sequence[Point], deadline: float | None = None) -> Result | None:
    """Refuted; or undecided, if the exact route finds a failure that the numerical one denies."""
    domain, disputed = domain_of(claim), None

    def persuasiveness(point: Point) -> tuple[int, int]:
        """Two real numbers that differ say more than a side that is not real."""
        length = sum(len(to_text(value)) for value in point.values())
        if heads(claim.relation) & CALCULUS or outcome_at(claim.relation, point) is Outcome.FAILS:
            return 0, length
        sides = (side for link in links(claim.relation) for side in link.args)
        return 1 + sum(approximate(side, point) is None for side in sides), length

    inside = [point for point in suspects if point in domain]
    for suspect in sorted(inside, key=persuasiveness)[:_MOST_CANDIDATES]:
        simple = _simplified(claim, domain, suspect)
        for point in [simple] if simple == suspect else [simple, suspect]:
            for place, link in enumerate(links(claim.relation)):
                if (found := certify(link, claim, point, deadline)) is None:
                    continue
                if not found.is_disputed:
                    return Result("refuted", found.reason, tuple(sorted(point.items())), link=place)
                reason = f"it holds numerically{at(point)}, but {found.reason}"
                disputed = disputed or Result("undecided", f"the two routes disagree: {reason}")
    return disputed


def at(point: Point) -> str:
    place = ", ".join(f"{name} = {to_text(value)}" for name, value in sorted(point.items()))
    return place and f" at {place}"


def refute_slight(claim: Claim, deadline: float | None) -> Result | None:
    """Looks, at a few points, for a failure that the numerical route cannot see."""
    if heads(claim.relation) & SLOW_WHEN_DEEP and not heads(claim.relation) & CALCULUS:
        return None
    domain = domain_of(claim)
    return refute(claim, [*domain.sample(2, plain), *domain.sample(1, generic)], deadline)


def _simplified(claim: Claim, domain: Domain, point: Point) -> Point:
    """With the plainest value for each name that leaves the outcome as it is."""
    outcome = outcome_at(claim.relation, point)
    if outcome is Outcome.HOLDS:
        return point
    tries = _TRIES_WITH_CALCULUS if heads(claim.relation) & CALCULUS else None
    for name in point:
        for simpler in islice(_plain_values(point[name]), tries):
            trial = {**point, name: simpler}
            if simpler == point[name]:
                break
            if trial in domain and outcome_at(claim.relation, trial) is outcome:
                point = trial
                break
    return point


def _plain_values(near: Formula) -> Iterator[Formula]:
    yield from map(rational, (*PLAIN[:6], *map(Fraction, (-1, 0, -2))))
    value, _ = approximate(near, {}) or (Fraction(0), False)
    for digits in range(_MOST_DIGITS) if 1e-90 < abs(value) < 1e90 else ():
        yield from map(rational, roundings(value, digits + 1))
        yield rational(value.limit_denominator(10**digits))
