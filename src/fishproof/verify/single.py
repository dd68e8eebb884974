"""The verdict on a claim with no sums and no alternatives. Two routes must agree on it."""

import time
from contextlib import suppress
from dataclasses import replace
from importlib import import_module

from fishproof.claims import Claim, UnitClaim, WorkedNumber
from fishproof.notation.tree import CALCULUS, LIMITS, Formula, Name, free_names, heads, links
from fishproof.numeric.balls import Outcome, Point
from fishproof.results import Result
from fishproof.verify.closed import in_closed_form
from fishproof.verify.domain import domain_of
from fishproof.verify.evidence import Evidence, gather, gather_more, is_moderate, outcome_at
from fishproof.verify.numbers import verify_number
from fishproof.verify.patience import until
from fishproof.verify.proof.calculus import prove_with_calculus
from fishproof.verify.proof.casework import THOROUGH, USUAL, Doubt, Effort
from fishproof.verify.proof.signals import Contradicted, Pole, Unproved, Vacuous
from fishproof.verify.refute import at, refute, refute_slight

_ARGUMENTS = (
    ({"diff"}, "exact differentiation"),
    ({"integrate"}, "a continuous antiderivative"),
    (set(LIMITS), "exact limits"),
)
_EFFORT_WITHOUT_PROOF = 8  # times as many points as confirm a proof
_EFFORT_FOR_A_GLANCE = 0.2
_SHARE_FOR_POINTS = 0.5  # of the time for a proof; exact work at single points may go on after it
_SECONDS_TO_PROBE = 10  # with no time limit; SymPy may search for ever
_FEWEST_ON_A_CURVE = 5  # points


def verify_single(claim: Claim, deadline: float | None, effort: float = 1) -> Result:
    if isinstance(claim, WorkedNumber):
        return verify_number(claim)
    if isinstance(claim, UnitClaim):  # wrong units fail at almost every point
        found = refute(claim, gather(claim, _EFFORT_FOR_A_GLANCE).failing)
        return found or Result("supported", "the units agree")
    if deadline and "integrate" in heads(claim.relation):
        import_module("fishproof.verify.proof.guess")  # an import must not be cut short
    later = deadline and deadline + max(deadline - time.monotonic(), 0) * _SHARE_FOR_POINTS
    evidence = gather(claim, effort)
    if objection := refute(claim, evidence.failing, later):
        return objection
    try:
        with until(deadline):
            result = prove_single(claim)
    except Unproved as gap:
        if isinstance(gap, Vacuous) and not gap.poles:
            return Result("undecided", "the domain is empty: its conditions contradict one another")
        doubted = [gap.cell.generic_point()] if isinstance(gap, Doubt) else []
        if objection := refute(claim, [*doubted, *_unexplained(claim, evidence)], later):
            return objection
        evidence = gather_more(claim, effort * _EFFORT_WITHOUT_PROOF, doubted)
        suspects = [*evidence.failing, *_unexplained(claim, evidence)]
        if objection := refute(claim, suspects, later) or refute_slight(
            claim, later or time.monotonic() + _SECONDS_TO_PROBE
        ):
            return objection
        if isinstance(gap, Doubt) and _is_contradiction(gap, claim):
            reason = f"{gap}{at(doubted[0])}, by the exact route, but that could not be confirmed"
            return Result("undecided", reason)
        result = Result("supported", f"no proof ({gap})")
        with suppress(Unproved), until(deadline):
            result = prove_single(claim, THOROUGH)
    obstacle = _obstacle(claim, evidence, result.verdict == "proved")
    if obstacle or (
        result.verdict != "proved" and (obstacle := _blind_spot(claim, evidence, later))
    ):
        return Result("undecided", obstacle)
    points = "1 point" if evidence.agreeing == 1 else f"{evidence.agreeing} points"
    agreement = f"holds numerically at {points}, to {evidence.digits} digits"
    return replace(result, reason=f"{result.reason}; {agreement}")


def object_at_a_glance(claim: Claim, deadline: float | None) -> Result | None:
    """Refuted or undecided, if it seems to fail at one of a few points."""
    evidence = gather(claim, _EFFORT_FOR_A_GLANCE)
    objection, failure = refute(claim, evidence.failing, deadline), _failure(claim, evidence, True)
    return objection or (Result("undecided", failure) if failure else None)


def prove_single(claim: Claim, effort: Effort = USUAL) -> Result:
    """The exact route alone. Raises Unproved."""
    proof = prove_with_calculus(claim, effort)
    if not proof.cases:
        raise Vacuous
    arguments = [argument for needing, argument in _ARGUMENTS if heads(claim.relation) & needing]
    arguments.append("signs and normal forms" + f" in {proof.cases} cases" * (proof.cases > 1))
    means = f", with {', '.join(sorted(proof.means))}" if proof.means else ""
    return Result("proved", f"by {', then '.join(arguments)}{means}", excluded=tuple(proof.poles))


def _is_contradiction(doubt: Doubt, claim: Claim) -> bool:
    return isinstance(doubt.cause, Contradicted) and doubt.cell.generic_point() in domain_of(claim)


def _unexplained(claim: Claim, evidence: Evidence) -> list[Point]:
    """Where numerical calculus gave up, exact calculus may find a divergence."""
    return list(evidence.undefined) if heads(claim.relation) & CALCULUS else []


def _obstacle(claim: Claim, evidence: Evidence, is_proved: bool) -> str:
    """Why the numerical route does not confirm the claim; empty if it does."""
    if failure := _failure(claim, evidence, is_proved):
        return failure
    if not evidence.tried:
        return "no point of the domain was found; it may be empty"
    return "" if evidence.agreeing else "it could not be evaluated at any point that was tried"


def _failure(claim: Claim, evidence: Evidence, is_proved: bool) -> str:
    for point in evidence.failing:
        # A strict inequality may well be too close to call at an extreme point.
        is_close = outcome_at(claim.relation, point) is Outcome.CLOSE
        if not is_close or (not is_proved and is_moderate(point)):
            return f"it seems to fail{at(point)}, but that could not be certified"
    return ""


def _blind_spot(claim: Claim, evidence: Evidence, deadline: float | None) -> str:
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
