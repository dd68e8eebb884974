"""The verdict on a line, from those on its readings. It never rests on a guess."""

from collections.abc import Iterator, Mapping, Sequence

from fishproof.check.definitions import definition_note
from fishproof.check.reading import Reading
from fishproof.check.rounding import exactness_note
from fishproof.claims import Claim
from fishproof.notation.pasted.doubts import Doubt
from fishproof.notation.pasted.statement import AS_PASTED
from fishproof.notation.sheet import Flips
from fishproof.notation.tree import links
from fishproof.repair.premises import (
    is_like_a_premise,
    is_one_sided,
    orders_strangers,
    unmatched_symbols,
)
from fishproof.results import Repair, Result

# These readings are far-fetched until the usual one fails.
_SELDOM = {Doubt.BASE, Doubt.BOUNDS, Doubt.CUSTOMARY, Doubt.SPELLING, Doubt.DIGITS, Doubt.LABEL}


def rivals(reading: Reading, result: Result) -> list[Claim]:
    """The other readings that have to be checked, given the verdict on the usual one."""
    if result.verdict == "undecided":
        return [claim for flips, claim in reading.others if len(flips) == 1 and _is_common(flips)]
    return [claim for flips, claim in reading.others if not result.holds or _is_guess(flips)]


def conclude(
    reading: Reading, result: Result, others: Mapping[Claim, Result], repairs: Sequence[Repair]
) -> tuple[Result, list[str]]:
    """The verdict and its notes."""
    notes = [*reading.notes, *_other_readings(reading, others)]
    if result.holds:
        guesses = [str(caveat) for caveat in reading.caveats if caveat.is_guess]
        if guesses or not all(other.holds for other in others.values()):
            reason = "it holds as it was read, but that reading is a guess"
            return Result("undecided", reason), notes + guesses
        return next((r for r in others.values() if r.verdict == "supported"), result), notes
    holds_otherwise = any(other.holds for other in others.values())
    premise = (
        "" if holds_otherwise and not reading.is_plain else _premise_note(reading, result, repairs)
    )
    notes += [*filter(None, [premise]), *map(str, reading.caveats)]
    if result.verdict != "refuted":
        return result, notes
    if excuse := _excuse(reading, others, premise):
        return Result("undecided", f"it fails as it was read, but {excuse}"), notes
    assert reading.claim
    exactness = exactness_note(links(reading.claim.relation)[result.link], reading.claim)
    return result, notes + [exactness] * bool(exactness)


def _excuse(reading: Reading, others: Mapping[Claim, Result], premise: str) -> str:
    """Why the fault may be in the reading. Text notation has one meaning, however it looks."""
    binding = [others[claim] for flips, claim in reading.others if not _is_a_hint(flips, reading)]
    if any(other.holds for other in binding):
        return "holds under another plausible reading"
    if premise and not reading.is_plain:
        return "looks like a definition or a premise"
    if any(other.verdict != "refuted" for other in binding):
        return "is not refuted under another plausible reading"
    return reading.caveats[0].cause if reading.caveats else ""


def _premise_note(reading: Reading, result: Result, repairs: Sequence[Repair]) -> str:
    if not (claim := reading.claim):
        return ""
    readings = [
        claim,
        *(other for flips, other in reading.others if not _is_a_hint(flips, reading)),
    ]
    for each in readings:
        for link in links(each.relation)[result.link :][:1]:
            if note := definition_note(link, each):
                return note
    link = links(claim.relation)[result.link]
    if result.verdict != "refuted" or reading.caveats:
        return ""
    # A symbol that cannot cancel is a slip if a small edit mends it.
    if not repairs and is_like_a_premise(link, claim):
        symbol = unmatched_symbols(link, claim)[0]
        advice = f"solve it for a symbol, and write: let {symbol} = ..."
    elif not reading.is_plain and (
        orders_strangers(link, claim) or (not repairs and is_one_sided(link, claim))
    ):
        advice = "put it after `where` in the claims that rest on it"
    else:
        return ""
    return f"it looks like a premise that relates its symbols; to use it as one, {advice}"


def _other_readings(reading: Reading, results: Mapping[Claim, Result]) -> Iterator[str]:
    for flips, other in reading.others:
        doubts = [doubt for doubt in Doubt if doubt in {choice.doubt for choice in flips}]
        result = results.get(other)
        is_telling = result is not None and result.verdict != "refuted"
        is_single = len(flips) == 1 and (_is_common(flips) or _is_guess(flips))
        if doubts == [Doubt.CONSTANT]:
            yield f"the constant is meant, since no condition is on it alone; {doubts[0].value}"
        elif is_telling or (is_single and (result or not reading.is_plain)):
            verdict = f", which is {result.verdict}" if result else ""
            advice = ", and ".join(doubt.value for doubt in doubts)
            yield f"ambiguous: it could also be read as {other}{verdict}; to choose, {advice}"


def _is_guess(flips: Flips) -> bool:
    return all(choice.is_guess for choice in flips)


def _is_common(flips: Flips) -> bool:
    return not any(choice.doubt in _SELDOM for choice in flips)


def _is_a_hint(flips: Flips, reading: Reading) -> bool:
    is_constant = any(choice.doubt is Doubt.CONSTANT for choice in flips)
    return AS_PASTED in flips or (reading.is_plain and is_constant)
