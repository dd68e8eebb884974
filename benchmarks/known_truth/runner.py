"""Puts the claims to the checker, and keeps the score."""

import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

import fishproof
from fishproof.check.lines import lines_of
from fishproof.check.reading import Reader
from fishproof.notation.latex import LatexPrinter
from fishproof.notation.parser import parse_statement
from fishproof.verify.patience import until
from fishproof.verify.proof.signals import Unproved
from fishproof.verify.single import prove

from .expressions import Twins
from .printing import as_latex, as_text, has_latex, joined

VERDICTS = ("proved", "supported", "undecided", "refuted", "unread", "error")
_OWN_LATEX, _REPORT_LATEX = 0.27, 0.12  # shares of the claims that LaTeX can state


class Case(NamedTuple):
    family: str
    is_true: bool
    text: str
    line: str  # what the whole verdict is given: the text, or LaTeX


class Outcome(NamedTuple):
    verdict: str
    reason: str


def cases_of(pairs: Iterable[tuple[str, Twins]]) -> Iterator[Case]:
    for family, twins in pairs:
        for is_true, claim in ((True, twins.true), (False, twins.false)):
            line = text = as_text(claim)
            random = Random(text)
            lot = random.random() if has_latex(claim) else 1
            if lot < _OWN_LATEX:
                line = as_latex(claim, random)
            elif lot < _OWN_LATEX + _REPORT_LATEX:
                relation, conditions = parse_statement(text)
                line = joined([*map(LatexPrinter({}), (relation, *conditions))])
            yield Case(family, is_true, text, line)


def by_prover(text: str, timeout: float) -> Outcome:
    (line,) = lines_of(text)
    reading = Reader().read(line)
    if reading.claim is None:
        return _outcome("unread", str(reading.error))
    try:
        with until(time.monotonic() + timeout):
            result = prove(reading.claim)
    except Unproved as unproved:
        return Outcome("undecided", str(unproved))
    except Exception as error:
        return Outcome("error", repr(error))
    return _outcome(result.verdict, result.reason)


def whole_verdicts(lines: Sequence[str], timeout: float) -> list[Outcome]:
    try:
        records = fishproof.check_claims("\n".join(lines), timeout=timeout)["claims"]
    except Exception as error:
        if len(lines) == 1:
            return [Outcome("error", repr(error))]
        return [outcome for line in lines for outcome in whole_verdicts([line], timeout)]
    return [_outcome("unread" if r["error"] else r["verdict"], r["reason"]) for r in records]


def _outcome(verdict: str, reason: str) -> Outcome:
    return Outcome("error" if "fishproof failed" in reason else verdict, reason)


@dataclass
class Score:
    counts: Counter[tuple[str, bool, str]] = field(default_factory=Counter)
    seconds: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    wrong: list[str] = field(default_factory=list)
    supported: list[str] = field(default_factory=list)  # though false
    unread: list[str] = field(default_factory=list)

    def judge(self, cases: Sequence[Case], timeout: float) -> None:
        """Prints each finding as it comes. A batch holds one family, so that it can be timed."""
        for family in dict.fromkeys(case.family for case in cases):
            batch, start = [case for case in cases if case.family == family], time.monotonic()
            outcomes = whole_verdicts([case.line for case in batch], timeout)
            for case, outcome in zip(batch, outcomes, strict=True):
                self.counts[family, case.is_true, outcome.verdict] += 1
                self._note(case, "whole verdict", case.line, outcome)
                if not case.is_true:  # the prover has half the time in a whole verdict too
                    self._note(case, "prover alone", case.text, by_prover(case.text, timeout / 2))
            self.seconds[family] += time.monotonic() - start
            done, seconds = self.counts.total(), sum(self.seconds.values())
            print(f"{done} claims, {len(self.wrong)} wrong, {seconds:.0f} s", file=sys.stderr)

    def _note(self, case: Case, route: str, line: str, outcome: Outcome) -> None:
        label = "true" if case.is_true else "false"
        entry = f"{label}, {outcome.verdict} ({case.family}, {route}): {line}\n    {outcome.reason}"
        entry += f"\n    meant as {case.text}" if line != case.text else ""
        if outcome.verdict in ("error", "refuted" if case.is_true else "proved"):
            self.wrong.append(entry)
            print("WRONG:", entry, flush=True)
        elif outcome.verdict == "supported" and not case.is_true:
            self.supported.append(entry)
            print(entry, flush=True)
        elif outcome.verdict == "unread":
            self.unread.append(entry)

    def total(self, is_true: bool, verdict: str) -> int:
        return sum(self.counts[family, is_true, verdict] for family in self.seconds)

    def table(self) -> Iterator[str]:
        def row(name: str, cells: Sequence[object], seconds: str) -> str:
            return f"{name:24}" + "".join(f"{cell:>7}" for cell in cells) + f"{seconds:>9}"

        columns = [(is_true, verdict) for is_true in (True, False) for verdict in VERDICTS]
        yield f"{'':24}{'true claims':^42}{'false claims':^42}".rstrip()
        yield row("family", [verdict[:6] for _, verdict in columns], "seconds")
        for family, seconds in sorted(self.seconds.items()):
            yield row(family, [self.counts[family, *key] for key in columns], f"{seconds:.0f}")
        yield row("all", [self.total(*key) for key in columns], f"{sum(self.seconds.values()):.0f}")
