"""The verdict on an entry of a source, from the verdicts on its parts."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fishproof.claims import Claim, Entry, Step
from fishproof.notation.text import to_text
from fishproof.notation.tree import head_of
from fishproof.results import Finding, Result

Results = Mapping[Claim, Result]
_OPEN = ("supported", "undecided")


def claims_of(entry: Entry, is_refuted: bool = True) -> list[Claim]:
    """Every claim that `conclude` needs a result for. Some matter only to a refuted entry."""
    units = [entry.units] if entry.units else []
    if entry.is_premise:
        return [*units]
    checks = [c for step in entry.all_steps for c in (*step.checks, *step.provisos, *step.owed)]
    checks += [*entry.signs, *(entry.defences if is_refuted else ())]
    others = [sign.unless for sign in entry.signs]
    others.append(entry.erratum.correction if entry.erratum else None)
    return [entry.claim, *(check.claim for check in checks), *units, *filter(None, others)]


def conclude(entry: Entry, results: Results) -> Finding:
    """A verdict is no stronger than the steps that it rests on."""
    premise = Result("definition", "a premise, with nothing to check")
    result = premise if entry.is_premise else _defended(entry, results)
    if entry.units and (units := results[entry.units]).verdict == "refuted":
        if result.verdict == "refuted":
            result = replace(result, reason=f"{result.reason}; it is dimensionally wrong too")
        else:
            result = replace(
                units, reason=f"it is dimensionally wrong: in new units {units.reason}"
            )
    # The first fault is met last, so that it gives the reason.
    gaps = [*_sign_gaps(entry, results)]
    for step in entry.all_steps:
        gaps += _gaps_in(step, entry.claim, results)
    for gap in reversed(gaps):
        if gap.verdict != "supported" or result.verdict == "refuted":
            # The fault may be in the derivation, so the source is not accused.
            result = Result("undecided", gap.reason)
        elif result.verdict == "proved":
            result = Result("supported", gap.reason)
    remarks = [_unchecked(step, results) for step in entry.all_steps]
    if result.verdict != "undecided":
        remarks += [_provided(step, results) for step in entry.all_steps]
    reason = "; ".join((result.reason, *filter(None, dict.fromkeys(remarks))))
    result = replace(result, reason=reason)
    return Finding(entry, result, results[entry.erratum.correction] if entry.erratum else None)


def has_failed(step: Step, results: Results) -> bool:
    return any(gap.verdict != "supported" for gap in _gaps_in(step, None, results))


def _defended(entry: Entry, results: Results) -> Result:
    """A printed form that differs from the derived solution may be a solution all the same."""
    if (result := results[entry.claim]).verdict != "refuted":
        return result
    for defence in entry.defences:
        found = results[defence.claim]
        if found.holds:
            return Result("undecided", defence.text)
        if defence.claim.relation == entry.claim.relation:
            if found.verdict == "refuted":
                result = found  # its point is one at which the solution is valid
            elif head_of(entry.claim.relation) == "=":  # an inequality may be about the formula
                reason = "no fault was found where the derived solution is in its domain"
                return Result("undecided", f"{reason}: {found.reason}")
    return result


def _gaps_in(step: Step, claim: Claim | None, results: Results) -> Iterator[Result]:
    for check in step.owed:
        if (found := results[check.claim]).verdict == "refuted":
            yield replace(found, reason=_account(check.text, found))
    for check in step.checks:
        found = results[check.claim]
        is_excused = step.is_routine and found.verdict in _OPEN
        is_misled = step.is_solution and found.verdict == "refuted"
        is_the_claim = check.claim == claim and not (is_misled or step.label)
        if found.verdict == "proved" or is_excused or is_the_claim:
            continue
        reason = f"the step {step.name} is {found.verdict}: {_account(check.text, found)}"
        yield replace(found, reason=reason)


def _sign_gaps(entry: Entry, results: Results) -> Iterator[Result]:
    for sign in entry.signs:
        if sign.unless and results[sign.unless].verdict == "proved":
            continue
        if (found := results[sign.claim]).verdict != "proved":
            advice = f"declare {sign.symbol} without that sign, and state it in a section's where"
            yield replace(
                found, reason=f"{sign.text}, and {_account('that sign', found)}; {advice}"
            )


def _unchecked(step: Step, results: Results) -> str:
    is_open = step.is_routine and any(results[c.claim].verdict in _OPEN for c in step.checks)
    return f"it rests on the unchecked step {step.name}" if step.is_unchecked or is_open else ""


def _provided(step: Step, results: Results) -> str:
    needed = " and ".join(c.text for c in step.provisos if results[c.claim].verdict != "proved")
    return needed and f"the step {step.name} gives a solution only where {needed}"


def _account(condition: str, found: Result) -> str:
    if found.verdict != "refuted":
        return f"{condition} is not proved: {found.reason}"
    point = ", ".join(f"{name} = {to_text(value)}" for name, value in found.counterexample or ())
    return f"{condition} fails{point and ' at '}{point}: {found.reason}"
