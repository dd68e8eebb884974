"""A refuted claim, with points where it is known to fail and to hold."""

from collections.abc import Iterable

from fishproof.claims import Claim
from fishproof.notation.tree import CALCULUS, Formula, heads
from fishproof.numeric import points
from fishproof.numeric.balls import Outcome, Point
from fishproof.verify.domain import domain_of
from fishproof.verify.evidence import outcome_at

_POINTS = ((points.generic, 16), (points.wide, 16), (points.plain, 8))
_CALCULUS_POINTS = ((points.generic, 5),)


class Trial:
    def __init__(self, claim: Claim, counterexample: Point) -> None:
        self.claim, self.counterexample = claim, counterexample
        self.failing: list[Point] = []  # the generic ones first
        self.holding: list[Point] = []
        domain = domain_of(claim)
        for spread, count in _CALCULUS_POINTS if heads(claim.relation) & CALCULUS else _POINTS:
            self.sort(domain.sample(count, spread))
        self.failing.append(counterexample)

    def sort(self, drawn: Iterable[Point]) -> None:
        for point in drawn:
            outcome = outcome_at(self.claim.relation, point)
            if outcome is not Outcome.UNKNOWN:
                (self.holding if outcome is Outcome.HOLDS else self.failing).append(point)

    def allows(self, relation: Formula) -> bool:
        """A quick test of another relation, at a few of the points."""
        chosen = (self.counterexample, *self.failing[:3], *self.holding[:2])
        return all(outcome_at(relation, p) in (Outcome.HOLDS, Outcome.UNKNOWN) for p in chosen)
