"""The verdict on a claim, from its links, its whole-number cases and its alternatives."""

import time
from contextlib import suppress
from dataclasses import replace

from fishproof.claims import Claim
from fishproof.notation.text import to_text
from fishproof.notation.tree import Formula, call, free_names, links
from fishproof.results import Result
from fishproof.verify.counting import counters, far_cases, first_cases, induction_step
from fishproof.verify.instances import instances
from fishproof.verify.patience import until
from fishproof.verify.proof.signals import Unproved
from fishproof.verify.single import prove, refute_at_a_glance, verify_single
from fishproof.verify.unroll import NotFinite

_EFFORT_FOR_ONE_OF_MANY = 0.35
_LONGEST_NAMED_CASE = 60  # characters
_WORST_FIRST = ("refuted", "undecided", "supported", "proved")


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
    result = _verify_cases(_within(claim, call("any", *first)), deadline)
    if result.verdict != "proved":
        return result
    with suppress(Unproved), until(deadline):
        if len(names) == 1 and (step := induction_step(claim, names[0], first[0])):
            poles = prove(step).excluded
            if names[0] not in free_names(*poles):
                reason = f"by induction on the whole number {names[0]}, and {result.reason}"
                return Result("proved", reason, excluded=(*dict.fromkeys(result.excluded + poles),))
    with suppress(NotFinite):
        far = (
            case for count in far_cases(claim, names) for case in instances(_within(claim, count))
        )
        for refutation in filter(None, map(refute_at_a_glance, far)):
            return refutation
    return replace(result, verdict="supported", reason=f"no general proof, but {result.reason}")


def _within(claim: Claim, condition: Formula) -> Claim:
    return replace(claim, conditions=(*claim.conditions, condition))


def _verify_cases(claim: Claim, deadline: float | None) -> Result:
    try:
        cases = list(instances(claim))
    except NotFinite as obstacle:
        return Result("undecided", str(obstacle))
    if len(cases) == 1:
        return verify_single(cases[0], deadline)
    results = [verify_single(case, deadline, _EFFORT_FOR_ONE_OF_MANY) for case in cases]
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
