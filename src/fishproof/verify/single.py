"""The verdict on a claim with no sums and no alternatives. Two routes must agree on it."""

from contextlib import suppress
from dataclasses import replace
from importlib import import_module

from fishproof.claims import Claim, UnitClaim, WorkedNumber
from fishproof.notation.text import to_text
from fishproof.notation.tree import CALCULUS, LIMITS, heads
from fishproof.numeric.balls import Outcome, Point
from fishproof.results import Result
from fishproof.verify.evidence import Evidence, gather, gather_more, is_moderate, outcome_at
from fishproof.verify.numbers import verify_number
from fishproof.verify.patience import until
from fishproof.verify.proof.calculus import without_calculus
from fishproof.verify.proof.casework import THOROUGH, USUAL, Doubt, Effort, prove_by_cases
from fishproof.verify.proof.signals import Unproved
from fishproof.verify.refute import refute, refute_slight

_ARGUMENTS = (
    ({"diff"}, "exact differentiation"),
    ({"integrate"}, "a continuous antiderivative"),
    (set(LIMITS), "exact limits"),
)
_EFFORT_WITHOUT_PROOF = 8  # times as many points as confirm a proof
_EFFORT_FOR_A_GLANCE = 0.2


class _EmptyDomain(Unproved):
    pass


def verify_single(claim: Claim, deadline: float | None, effort: float = 1) -> Result:
    if isinstance(claim, WorkedNumber):
        return verify_number(claim)
    if isinstance(claim, UnitClaim):  # wrong units fail at almost every point
        return refute_at_a_glance(claim) or Result("supported", "the units agree")
    evidence = gather(claim, effort)
    if refutation := refute(claim, evidence.failing):
        return refutation
    if deadline and "integrate" in heads(claim.relation):
        import_module("fishproof.verify.proof.guess")  # an import must not be cut short
    try:
        with until(deadline):
            result = prove(claim)
    except _EmptyDomain:
        return Result("undecided", "the domain is empty: its conditions contradict one another")
    except Unproved as gap:
        doubted = [gap.cell.generic_point()] if isinstance(gap, Doubt) else []
        if refutation := refute(claim, [*doubted, *_unexplained(claim, evidence)]):
            return refutation
        evidence = gather_more(claim, effort * _EFFORT_WITHOUT_PROOF)
        suspects = [*evidence.failing, *_unexplained(claim, evidence)]
        if refutation := refute(claim, suspects) or refute_slight(claim):
            return refutation
        result = Result("supported", f"no proof ({gap})")
        with suppress(Unproved), until(deadline):
            result = prove(claim, THOROUGH)
    if obstacle := _obstacle(claim, evidence, result):
        return Result("undecided", obstacle)
    points = "1 point" if evidence.agreeing == 1 else f"{evidence.agreeing} points"
    agreement = f"holds numerically at {points}, to {evidence.digits} digits"
    return replace(result, reason=f"{result.reason}; {agreement}")


def refute_at_a_glance(claim: Claim) -> Result | None:
    return refute(claim, gather(claim, _EFFORT_FOR_A_GLANCE).failing)


def prove(claim: Claim, effort: Effort = USUAL) -> Result:
    """The exact route alone. Raises Unproved."""
    algebraic, poles = without_calculus(claim)
    proof = prove_by_cases(algebraic, effort=effort)
    if not proof.cases:
        raise _EmptyDomain
    arguments = [argument for needing, argument in _ARGUMENTS if heads(claim.relation) & needing]
    arguments.append("signs and normal forms" + f" in {proof.cases} cases" * (proof.cases > 1))
    means = f", with {', '.join(sorted(proof.means))}" if proof.means else ""
    excluded = tuple(dict.fromkeys(poles + proof.poles))
    return Result("proved", f"by {', then '.join(arguments)}{means}", excluded=excluded)


def _unexplained(claim: Claim, evidence: Evidence) -> list[Point]:
    """Where numerical calculus gave up, exact calculus may find a divergence."""
    return list(evidence.undefined) if heads(claim.relation) & CALCULUS else []


def _obstacle(claim: Claim, evidence: Evidence, result: Result) -> str:
    """Why the numerical route does not confirm the result; empty if it does."""
    for point in evidence.failing:
        # A strict inequality may well be too close to call at an extreme point.
        is_close = outcome_at(claim.relation, point) is Outcome.CLOSE
        if not is_close or (result.verdict != "proved" and is_moderate(point)):
            place = ", ".join(f"{name} = {to_text(value)}" for name, value in point.items())
            return f"it seems to fail{place and ' at '}{place}, but that could not be certified"
    if not evidence.tried:
        return "no point of the domain was found; it may be empty"
    if evidence.agreeing < max(1, len(evidence.undefined) if result.verdict != "proved" else 0):
        return "it could not be evaluated at enough points of the domain"
    return ""
