"""Why a claim that nothing refutes may still be undecided. Each reason is empty if it is not."""

from contextlib import suppress

from fishproof.claims import Claim
from fishproof.notation.tree import CALCULUS, Formula, Name, free_names, heads, links
from fishproof.numeric.balls import Outcome, Point
from fishproof.verify.closed import in_closed_form
from fishproof.verify.domain import domain_of
from fishproof.verify.evidence import Evidence, is_moderate, outcome_at
from fishproof.verify.patience import until
from fishproof.verify.proof.casework import Doubt
from fishproof.verify.proof.signals import Contradicted, Pole, Undefined, Unproved
from fishproof.verify.refute import at

_FEWEST_ON_A_CURVE = 5  # points


def contradiction(claim: Claim, gap: Unproved) -> str:
    """What the exact route holds against the claim."""
    if isinstance(gap, Undefined):
        return str(gap)
    if not (isinstance(gap, Doubt) and isinstance(gap.cause, Contradicted)):
        return ""
    if (point := gap.cell.generic_point()) not in domain_of(claim):
        return ""
    return f"{gap}{at(point)}, by the exact route, but that could not be confirmed"


def lack_of_agreement(claim: Claim, evidence: Evidence, is_proved: bool) -> str:
    """Why the numerical route does not confirm the claim."""
    if failure := seeming_failure(claim, evidence, is_proved):
        return failure
    if not evidence.tried:
        return "no point of the domain was found; it may be empty"
    return "" if evidence.agreeing else "it could not be evaluated at any point that was tried"


def seeming_failure(claim: Claim, evidence: Evidence, forgives_ties: bool) -> str:
    for point in evidence.failing:
        # A strict inequality may well be too close to call at an extreme point.
        is_close = outcome_at(claim.relation, point) is Outcome.CLOSE
        is_extreme = not (is_moderate(point) or heads(claim.relation) & CALCULUS)
        if not (is_close and (forgives_ties or is_extreme)):
            return f"it seems to fail{at(point)}, but that could not be certified"
    return ""


def blind_spot(claim: Claim, evidence: Evidence, deadline: float | None) -> str:
    """Without a proof, no part of the domain may have gone unseen."""
    for point in evidence.undefined:
        if not _is_settled_exactly(claim, point, deadline):
            return f"there is no proof, and it could not be evaluated{at(point)}"
    for link in links(*claim.conditions):
        solved = [side for side, other in (link.args, link.args[::-1]) if _gives(side, other)]
        is_sparse = len(free_names(link)) == 1 or evidence.agreeing < _FEWEST_ON_A_CURVE
        if link.head == "=" and free_names(link) and not solved and is_sparse:
            return "there is no proof, and too few points were found that meet the conditions"
    return ""


def _gives(side: Formula, other: Formula) -> bool:
    return isinstance(side, Name) and side.text not in free_names(other)


def _is_settled_exactly(claim: Claim, point: Point, deadline: float | None) -> bool:
    with suppress(Unproved), until(deadline):
        try:
            closed = [in_closed_form(link, claim, point) for link in links(claim.relation)]
        except Pole:
            return True
        return all(outcome_at(link, {}) is Outcome.HOLDS for link in closed)
    return False
