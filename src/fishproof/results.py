"""What verification produces: plain, immutable data."""

from dataclasses import dataclass
from typing import Literal, get_args

from fishproof.claims import Claim, Entry, Omission, Source
from fishproof.notation.text import to_text
from fishproof.notation.tree import Formula

Verdict = Literal["proved", "refuted", "supported", "undecided", "definition"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)


@dataclass(frozen=True)
class Result:
    verdict: Verdict
    reason: str
    counterexample: tuple[tuple[str, Formula], ...] | None = None  # names with exact values
    excluded: tuple[Formula, ...] = ()  # expressions whose zeros a proof leaves out
    link: int = 0  # in a refuted chain, the first comparison that fails

    @property
    def holds(self) -> bool:
        return self.verdict in ("proved", "supported")


@dataclass(frozen=True)
class Repair:
    """A claim near to a refuted one, which holds."""

    claim: Claim
    change: str  # in words
    verdict: Verdict


@dataclass(frozen=True)
class Finding:
    """The verdict on an entry, its steps included, and on its correction if it has one."""

    entry: Entry
    result: Result
    correction: Result | None = None
    repairs: tuple[Repair, ...] = ()  # found by search, where the script gives no correction

    @property
    def problem(self) -> str:
        """Why this finding fails the build; empty if it is as expected."""
        verdict = self.result.verdict
        if self.is_set_aside:
            return ""
        if self.entry.is_form and verdict != "proved":
            return f"{verdict}, and its function has no code without this form"
        if self.correction is None:
            return verdict if verdict in ("refuted", "undecided") else ""
        if verdict != "refuted":
            return f"marked as an erratum, but {verdict}"
        if not self.is_repaired:
            return f"its correction is {self.correction.verdict}"
        return ""

    @property
    def is_set_aside(self) -> bool:
        """It is about a form that the function does without, and says nothing of the source."""
        return self.entry.is_hint and self.result.verdict != "proved"

    @property
    def is_repaired(self) -> bool:
        if self.correction is None or self.result.verdict != "refuted":
            return False
        # A number can at best be reproduced to its digits.
        best = "supported" if self.entry.is_number else "proved"
        return self.correction.verdict == best


@dataclass(frozen=True)
class Audit:
    source: Source
    findings: tuple[Finding, ...]

    @property
    def ok(self) -> bool:
        is_whole = not (self.source.errors or self.not_written)
        return is_whole and not any(finding.problem for finding in self.findings)

    @property
    def claims(self) -> list[Finding]:
        """The findings that are listed and counted."""
        return [finding for finding in self.findings if not finding.is_set_aside]

    @property
    def set_aside(self) -> list[Omission]:
        unproved = [
            Omission("form", found.entry.label, _against_form(found))
            for found in self.findings
            if found.is_set_aside
        ]
        return unproved + [left for left in self.source.omissions if left.kind == "form"]

    @property
    def not_written(self) -> list[Omission]:
        return [left for left in self.source.omissions if left.kind != "form"]

    @property
    def counts(self) -> dict[Verdict, int]:
        verdicts = [finding.result.verdict for finding in self.claims]
        return {verdict: verdicts.count(verdict) for verdict in VERDICTS}


def _against_form(finding: Finding) -> str:
    if fault := finding.entry.fault:
        return f"it cannot be used: {fault}"
    result = finding.result
    if result.verdict != "refuted":
        return f"it is not proved equal to the derived value: {result.reason}"
    point = ", ".join(f"{name} = {to_text(x)}" for name, x in result.counterexample or ())
    return f"it differs from the derived value{point and ' at '}{point}"
