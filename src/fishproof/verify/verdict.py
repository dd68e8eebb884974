"""The verdict on one claim, and on an entry from the verdicts on its parts."""

import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from fishproof.claims import Claim, Entry, UnitClaim, WorkedNumber
from fishproof.notation.text import to_text
from fishproof.notation.tree import CALCULUS, LIMITS, call, free_names, heads, links
from fishproof.numeric.balls import Outcome
from fishproof.results import Finding, Result
from fishproof.verify.counting import counters, far_cases, first_cases, induction_step
from fishproof.verify.patience import until
from fishproof.verify.evidence import Evidence, gather, gather_more, is_moderate, outcome_at
from fishproof.verify.instances import instances
from fishproof.verify.numbers import verify_number
from fishproof.verify.proof.calculus import without_calculus
from fishproof.verify.proof.casework import Doubt, prove_by_cases
from fishproof.verify.proof.signals import Unproved
from fishproof.verify.refute import refute, refute_slight
from fishproof.verify.unroll import NotFinite

_ARGUMENTS = (
    ({"diff"}, "exact differentiation"),
    ({"integrate"}, "a continuous antiderivative"),
    (set(LIMITS), "exact limits"),
)
_EFFORT_WITHOUT_PROOF = 8  # times as many points as confirm a proof
_EFFORT_FOR_ONE_OF_MANY = 0.35
_EFFORT_FOR_UNITS = 0.2  # wrong units fail at almost every point
_LONGEST_NAMED_CASE = 60  # characters
_WORST_FIRST = ("refuted", "undecided", "supported", "proved")


class _EmptyDomain(Unproved):
    pass


def verify(claim: Claim, seconds_for_proof: float | None = None) -> Result:
    deadline = None if seconds_for_proof is None else time.monotonic() + seconds_for_proof
    result = _verify_counted(claim, deadline)
    chain = links(claim.relation)
    if result.verdict != "refuted" or len(chain) == 1 or type(claim) is not Claim:
        return result
    # An earlier link may fail too, at some other point.
    for place, link in enumerate(chain[: result.link]):
        earlier = _verify_counted(Claim(link, claim.conditions), deadline)
        if earlier.verdict == "refuted":
            point = dict(result.counterexample or ()) | dict(earlier.counterexample or ())
            result = replace(earlier, counterexample=tuple(sorted(point.items())), link=place)
            break
    broken = f"link {result.link + 1} of {len(chain)}, {to_text(chain[result.link])}"
    return replace(result, reason=f"the first to fail is {broken}: {result.reason}")


def _verify_counted(claim: Claim, deadline: float | None) -> Result:
    if not (names := counters(claim)):
        return _verify_cases(claim, deadline)
    if not (first := first_cases(claim, names)):
        return Result("undecided", f"no small whole {' and '.join(names)} lies in the domain")
    tried = replace(claim, conditions=(*claim.conditions, call("any", *first)))
    result = _verify_cases(tried, deadline)
    if result.verdict != "proved":
        return result
    with suppress(Unproved), until(deadline):
        if len(names) == 1 and (step := induction_step(claim, names[0], first[0])):
            poles = _proof(step).excluded
            if names[0] not in free_names(*poles):
                reason = f"for every whole {names[0]}, by induction; {result.reason}"
                return Result("proved", reason, excluded=(*dict.fromkeys(result.excluded + poles),))
    for far in far_cases(claim, names):
        with suppress(NotFinite):
            for case in instances(replace(claim, conditions=(*claim.conditions, far))):
                if refutation := refute(case, gather(case, _EFFORT_FOR_UNITS).failing):
                    return refutation
    return replace(result, verdict="supported", reason=f"no general proof, but {result.reason}")


def _verify_cases(claim: Claim, deadline: float | None) -> Result:
    try:
        cases = list(instances(claim))
    except NotFinite as obstacle:
        return Result("undecided", str(obstacle))
    if len(cases) == 1:
        return _verify_instance(cases[0], deadline)
    results = [_verify_instance(case, deadline, _EFFORT_FOR_ONE_OF_MANY) for case in cases]
    worst = min(results, key=lambda result: _WORST_FIRST.index(result.verdict))
    if worst.verdict in ("refuted", "undecided"):
        return worst
    excluded = tuple(dict.fromkeys(pole for result in results for pole in result.excluded))
    common = set.intersection(*({*case.conditions} for case in cases))
    covered = (
        " and ".join(to_text(c) for c in case.conditions if c not in common) for case in cases
    )
    listed = ", ".join(
        text if len(text) < _LONGEST_NAMED_CASE else "another case" for text in covered
    )
    return Result(worst.verdict, f"for each of {listed}, {worst.reason}", excluded=excluded)


def _verify_instance(claim: Claim, deadline: float | None, effort: float = 1) -> Result:
    if isinstance(claim, WorkedNumber):
        return verify_number(claim)
    if isinstance(claim, UnitClaim):
        mismatch = refute(claim, gather(claim, _EFFORT_FOR_UNITS).failing)
        return mismatch or Result("supported", "the units agree")
    evidence = gather(claim, effort)
    if refutation := refute(claim, evidence.failing):
        return refutation
    try:
        with until(deadline):
            result = _proof(claim)
    except _EmptyDomain:
        return Result("undecided", "the domain is empty: its conditions contradict one another")
    except Unproved as gap:
        suspects = [gap.cell.generic_point()] if isinstance(gap, Doubt) else []
        if heads(claim.relation) & CALCULUS:  # exact calculus may see why quadrature gave up
            if refutation := refute(claim, [*evidence.undefined, *suspects]):
                return refutation
        evidence = gather_more(claim, effort * _EFFORT_WITHOUT_PROOF)
        suspects += evidence.undefined if heads(claim.relation) & CALCULUS else ()
        if refutation := refute(claim, [*evidence.failing, *suspects]) or refute_slight(claim):
            return refutation
        result = Result("supported", f"no proof ({gap})")
    if obstacle := _obstacle(claim, evidence, result):
        return Result("undecided", obstacle)
    points = "1 point" if evidence.agreeing == 1 else f"{evidence.agreeing} points"
    agreement = f"holds numerically at {points}, to {evidence.digits} digits"
    return replace(result, reason=f"{result.reason}; {agreement}")


def _proof(claim: Claim) -> Result:
    algebraic, poles = without_calculus(claim)
    cases, more_poles = prove_by_cases(algebraic)
    if not cases:
        raise _EmptyDomain
    used = heads(claim.relation)
    arguments = [argument for needing, argument in _ARGUMENTS if used & needing]
    arguments.append("signs and normal forms" + (f" in {cases} cases" if cases > 1 else ""))
    excluded = tuple(dict.fromkeys(poles + more_poles))
    return Result("proved", "by " + ", then ".join(arguments), excluded=excluded)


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


def claims_of(entry: Entry) -> list[Claim]:
    """Every claim that `conclude` needs a result for."""
    units = [entry.units] if entry.units else []
    if entry.is_premise:
        return [*units]
    checks = [check for step in entry.steps for check in step.checks]
    return [entry.claim, *checks, *units, *([entry.erratum.correction] if entry.erratum else [])]


def conclude(entry: Entry, results: Mapping[Claim, Result]) -> Finding:
    """A verdict is no stronger than the steps that it rests on."""
    premise = Result("definition", "a premise, with nothing to check")
    result = premise if entry.is_premise else results[entry.claim]
    if entry.units and (units := results[entry.units]).verdict == "refuted":
        if result.verdict == "refuted":
            result = replace(result, reason=f"{result.reason}; it is dimensionally wrong too")
        else:
            result = replace(
                units, reason=f"it is dimensionally wrong: in new units {units.reason}"
            )
    for step in entry.steps:
        for check in step.checks:
            found = results[check]
            if check == entry.claim or found.verdict == "proved":
                continue
            reason = f"the step {step.text!r} is {found.verdict}: {found.reason}"
            if found.verdict != "supported" or result.verdict == "refuted":
                # The fault may be in the derivation, so the source is not accused.
                result = Result("undecided", reason)
            elif result.verdict == "proved":
                result = Result("supported", reason)
    return Finding(entry, result, results[entry.erratum.correction] if entry.erratum else None)
