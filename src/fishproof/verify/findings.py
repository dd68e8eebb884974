"""The verdict on an entry of a source, from the verdicts on its parts."""

from collections.abc import Mapping
from dataclasses import replace

from fishproof.claims import Claim, Entry
from fishproof.results import Finding, Result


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
