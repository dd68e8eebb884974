"""The verdict on a claim with no sums and no alternatives. Two routes must agree on it."""

import time
from contextlib import suppress
from dataclasses import replace
from importlib import import_module

from fishproof.claims import Claim, HintClaim, UnitClaim, WorkedNumber
from fishproof.notation.tree import CALCULUS, LIMITS, heads
from fishproof.numeric.balls import Outcome, Point
from fishproof.results import Result
from fishproof.verify.evidence import Evidence, gather, gather_more, outcome_at
from fishproof.verify.numbers import verify_number
from fishproof.verify.obstacles import blind_spot, contradiction, lack_of_agreement, seeming_failure
from fishproof.verify.patience import until
from fishproof.verify.proof.calculus import prove_with_calculus
from fishproof.verify.proof.casework import THOROUGH, USUAL, Doubt, Effort
from fishproof.verify.proof.signals import Unproved, Vacuous
from fishproof.verify.refute import refute, refute_slight

_ARGUMENTS = (
    ({"diff"}, "exact differentiation"),
    ({"integrate"}, "a continuous antiderivative"),
    (set(LIMITS), "exact limits"),
)
_EFFORT_WITHOUT_PROOF = 8  # times as many points as confirm a proof
_EFFORT_FOR_A_GLANCE = 0.2
_SHARE_FOR_POINTS = 0.5  # of the time for a proof; exact work at single points may go on after it
_SECONDS_TO_PROBE = 10  # with no time limit; SymPy may search for ever


def verify_single(claim: Claim, deadline: float | None, effort: float = 1) -> Result:
    if isinstance(claim, WorkedNumber):
        return verify_number(claim)
    if isinstance(claim, UnitClaim):
        return _verify_units(claim)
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
        return _without_proof(claim, gap, evidence, (deadline, later), effort)
    return _confirmed(result, claim, evidence)


def _verify_units(claim: UnitClaim) -> Result:
    """Wrong units fail at almost every point. A value that is not real says nothing of them."""
    failing = gather(claim, _EFFORT_FOR_A_GLANCE).failing
    real = [point for point in failing if outcome_at(claim.relation, point) is Outcome.FAILS]
    return refute(claim, real) or Result("supported", "the units agree where the value is real")


def _without_proof(
    claim: Claim,
    gap: Unproved,
    first: Evidence,
    deadlines: tuple[float | None, float | None],
    effort: float,
) -> Result:
    """Searches harder for a counterexample, and then for a proof."""
    deadline, later = deadlines
    proof = _thorough_proof(claim, deadline) if isinstance(claim, HintClaim) else None
    if isinstance(claim, HintClaim) and not proof:
        return Result("undecided", f"no proof ({gap})")
    doubted = [gap.cell.generic_point()] if isinstance(gap, Doubt) else []
    if objection := refute(claim, [*doubted, *_unexplained(claim, first)], later):
        return objection
    evidence = gather_more(claim, effort * _EFFORT_WITHOUT_PROOF, doubted)
    if objection := refute(claim, [*evidence.failing, *_unexplained(claim, evidence)], later):
        return objection
    if objection := refute_slight(claim, later or time.monotonic() + _SECONDS_TO_PROBE):
        return objection
    if reason := contradiction(claim, gap):
        return Result("undecided", reason)
    if proof := proof or _thorough_proof(claim, deadline):
        return _confirmed(proof, claim, evidence)
    result = _confirmed(Result("supported", f"no proof ({gap})"), claim, evidence)
    reason = blind_spot(claim, evidence, later) if result.holds else ""
    return Result("undecided", reason) if reason else result


def _thorough_proof(claim: Claim, deadline: float | None) -> Result | None:
    with suppress(Unproved), until(deadline):
        return prove_single(claim, THOROUGH)
    return None


def _confirmed(result: Result, claim: Claim, evidence: Evidence) -> Result:
    if reason := lack_of_agreement(claim, evidence, result.verdict == "proved"):
        return Result("undecided", reason)
    points = "1 point" if evidence.agreeing == 1 else f"{evidence.agreeing} points"
    agreement = f"holds numerically at {points}, to {evidence.digits} digits"
    return replace(result, reason=f"{result.reason}; {agreement}")


def object_at_a_glance(claim: Claim, deadline: float | None) -> Result | None:
    """Refuted or undecided, if it seems to fail at one of a few points."""
    evidence = gather(claim, _EFFORT_FOR_A_GLANCE)
    if objection := refute(claim, evidence.failing, deadline):
        return objection
    reason = seeming_failure(claim, evidence, forgives_ties=True)
    return Result("undecided", reason) if reason else None


def prove_single(claim: Claim, effort: Effort = USUAL) -> Result:
    """The exact route alone. Raises Unproved."""
    proof = prove_with_calculus(claim, effort)
    if not proof.cases:
        raise Vacuous
    arguments = [argument for needing, argument in _ARGUMENTS if heads(claim.relation) & needing]
    arguments.append("signs and normal forms" + f" in {proof.cases} cases" * (proof.cases > 1))
    means = f", with {', '.join(sorted(proof.means))}" if proof.means else ""
    return Result("proved", f"by {', then '.join(arguments)}{means}", excluded=tuple(proof.poles))


def _unexplained(claim: Claim, evidence: Evidence) -> list[Point]:
    """Where numerical calculus gave up, exact calculus may find a divergence."""
    return list(evidence.undefined) if heads(claim.relation) & CALCULUS else []
