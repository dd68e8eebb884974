"""What verification produces: plain, immutable data."""

from dataclasses import dataclass
from typing import Literal, get_args

from fishproof.claims import Claim, Entry, Source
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
        if self.entry.is_form and verdict != "proved":
            return f"{verdict}, and a form to generate must be proved"
        if self.correction is None:
            return verdict if verdict in ("refuted", "undecided") else ""
        if verdict != "refuted":
            return f"marked as an erratum, but {verdict}"
        if not self.is_repaired:
            return f"its correction is {self.correction.verdict}"
        return ""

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
        return not any(finding.problem for finding in self.findings)

    @property
    def counts(self) -> dict[Verdict, int]:
        verdicts = [finding.result.verdict for finding in self.findings]
        return {verdict: verdicts.count(verdict) for verdict in VERDICTS}
