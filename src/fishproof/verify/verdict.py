"""The verdict on a claim, from its links, its whole-number cases and its alternatives."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from fishproof.claims import Claim
from fishproof.notation.text import to_text
from fishproof.notation.tree import Formula, links, rational
from fishproof.results import Result
from fishproof.verify.counting import Counts, counters
from fishproof.verify.induction import prove_later_counts
from fishproof.verify.instances import alternatives_of, as_sums, written_out
from fishproof.verify.outlook import misgivings
from fishproof.verify.patience import until
from fishproof.verify.proof.signals import Unproved, Vacuous
from fishproof.verify.refute import at
from fishproof.verify.single import object_at_a_glance, prove_single, verify_single
from fishproof.verify.unroll import NotFinite

_EFFORT_FOR_ONE_OF_MANY = 0.35
_LONGEST_NAMED_CASE = 60  # characters
_SECONDS_FOR_EARLIER_LINKS = 3  # of proof, which cannot change the verdict
_WORST_FIRST = ("refuted", "undecided", "supported", "proved")


def verify(claim: Claim, seconds_for_proof: float | None = None) -> Result:
    deadline = None if seconds_for_proof is None else time.monotonic() + seconds_for_proof
    try:
        result = _verify_alternatives(claim, deadline)
    except RecursionError:  # from Python 3.12 on, no setting lifts its limit on calls through C
        return Result("undecided", "worked out, it is nested too deeply")
    chain = links(claim.relation)
    if result.verdict != "refuted" or len(chain) == 1 or type(claim) is not Claim:
        return result
    # An earlier link may fail too, at some other point.
    soon = time.monotonic() + _SECONDS_FOR_EARLIER_LINKS
    for place, link in enumerate(chain[: result.link]):
        earlier = _verify_alternatives(Claim(link, claim.conditions), min(deadline or soon, soon))
        if earlier.verdict == "refuted":
            point = dict(result.counterexample or ()) | dict(earlier.counterexample or ())
            result = replace(earlier, counterexample=tuple(sorted(point.items())), link=place)
            break
    broken = f"link {result.link + 1} of {len(chain)}, {to_text(chain[result.link])}"
    return replace(result, reason=f"the first to fail is {broken}: {result.reason}")


def prove(claim: Claim) -> None:
    """The exact route alone, to test it without the numerical one. Raises Unproved."""
    for part in alternatives_of(claim):
        counts = Counts(part) if counters(part) else None
        if counts and not counts.first:
            raise Unproved("no count was found")
        for case in map(counts.case, counts.first) if counts else [part]:
            try:
                prove_single(written_out(case))
            except NotFinite as obstacle:
                raise Unproved(str(obstacle)) from None
        if counts:
            prove_later_counts(counts)


def _verify_alternatives(claim: Claim, deadline: float | None) -> Result:
    parts = alternatives_of(claim)
    effort = 1 if len(parts) == 1 else _EFFORT_FOR_ONE_OF_MANY
    results = [
        _verify_counts(Counts(part), deadline)
        if counters(part)
        else _verify_case(part, deadline, effort)
        for part in parts
    ]
    return _for_each(parts, results) if len(parts) > 1 else results[0]


def _verify_counts(counts: Counts, deadline: float | None) -> Result:
    names = " and ".join(counts.names)
    if not counts.first:
        return Result("undecided", f"no small whole {names} lies in the domain")
    result = _verify_first_counts(counts, deadline)
    if not result.holds:
        return result
    taken = ", ".join(map(to_text, counts.assumed))
    taken = taken and f"; with no lower bound given, it is taken that {taken}"
    with suppress(Unproved), until(deadline):
        if result.verdict == "proved":
            excluded = tuple(dict.fromkeys(result.excluded + prove_later_counts(counts)))
            reason = f"by induction on the whole number {names}, and {result.reason}{taken}"
            return Result("proved", reason, excluded=excluded)
    for count in counts.further:
        with suppress(NotFinite):
            if objection := object_at_a_glance(written_out(counts.case(count)), deadline):
                return objection
    for misgiving in misgivings(counts):
        return Result("undecided", f"there is no general proof, and {misgiving}")
    further = f"; no failure at {len(counts.further)} further counts" * bool(counts.further)
    reason = f"no general proof, but {result.reason}{further}{taken}"
    return replace(result, verdict="supported", reason=reason)


def _verify_first_counts(counts: Counts, deadline: float | None) -> Result:
    """A count is left out if no point has it, or if the claim has a pole there."""
    cases: list[Claim] = []
    results: list[Result] = []
    poles: list[Formula] = []
    for count in counts.first:
        case = counts.case(count)
        result = _verify_case(case, deadline, _EFFORT_FOR_ONE_OF_MANY)
        if result.verdict == "refuted":
            return result
        if result.verdict == "undecided":
            with suppress(Unproved, NotFinite), until(deadline):
                try:
                    prove_single(written_out(case))
                except Vacuous as vacuous:
                    poles += as_sums(case, vacuous.poles)
                    if count is not counts.first[-1] or (results and not vacuous.poles):
                        continue
                    place = at({name: rational(n) for name, n in count.items()})
                    result = Result("undecided", f"{vacuous}{place}") if vacuous.poles else result
        cases.append(case)
        results.append(result)
    result = _for_each(cases, results)
    excluded = tuple(dict.fromkeys((*poles, *result.excluded)))
    return replace(result, excluded=excluded) if result.holds else result


def _verify_case(claim: Claim, deadline: float | None, effort: float) -> Result:
    try:
        result = verify_single(written_out(claim), deadline, effort)
    except NotFinite as obstacle:
        return Result("undecided", str(obstacle))
    return replace(result, excluded=as_sums(claim, result.excluded))


def _for_each(cases: Sequence[Claim], results: Sequence[Result]) -> Result:
    worst = min(results, key=lambda result: _WORST_FIRST.index(result.verdict))
    if not worst.holds:
        return worst
    excluded = tuple(dict.fromkeys(pole for result in results for pole in result.excluded))
    common = set.intersection(*({*case.conditions} for case in cases)) if cases[1:] else set()
    covered = (
        " and ".join(to_text(c) for c in case.conditions if c not in common) for case in cases
    )
    listed = ", ".join(
        text if len(text) < _LONGEST_NAMED_CASE else "another case" for text in covered
    )
    return Result(worst.verdict, f"for each of {listed}, {worst.reason}", excluded=excluded)
