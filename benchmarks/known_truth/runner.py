"""Puts the claims to the checker, and keeps the score."""

import sys
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from random import Random
from typing import NamedTuple

from fishproof.check.batch import check_text
from fishproof.check.reading import Reader
from fishproof.notation.latex import LatexPrinter
from fishproof.notation.lines import lines_of
from fishproof.notation.parser import parse_statement
from fishproof.verify.patience import until
from fishproof.verify.proof.signals import Unproved
from fishproof.verify.verdict import prove
from fishproof.workers import Failure, workers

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


def by_prover(text: str, seconds: float) -> Outcome:
    (line,) = lines_of(text)
    reading = Reader().read(line)
    if reading is None or reading.claim is None:
        return Outcome("unread", "")
    import_module("fishproof.verify.proof.guess")  # an import must not be cut short
    try:
        with until(time.monotonic() + seconds):
            prove(reading.claim)
    except Unproved as unproved:
        return Outcome("undecided", str(unproved))
    return Outcome("proved", "")


def by_prover_alone(texts: Sequence[str], timeout: float) -> list[Outcome]:
    """It gets half of the time, as it does in a whole verdict."""
    with workers(progress=False) as pool:
        tasks = [pool.start(2 * timeout, by_prover, text, timeout / 2) for text in texts]
        answers = [task.answer() for task in tasks]
    return [_outcome("undecided", a.reason) if isinstance(a, Failure) else a for a in answers]


def whole_verdicts(lines: Sequence[str], timeout: float) -> list[Outcome]:
    """As `fishproof check` gives them, without the slow search for repairs."""
    records = check_text("\n".join(lines), timeout, progress=False, repair=False)["claims"]
    return [_outcome("unread" if r["error"] else r["verdict"], r["reason"]) for r in records]


def _outcome(verdict: str, reason: str) -> Outcome:
    return Outcome("error" if "fishproof failed" in reason or "died" in reason else verdict, reason)


@dataclass
class Score:
    counts: Counter[tuple[str, bool, str]] = field(default_factory=Counter)
    wrong: list[str] = field(default_factory=list)
    supported: list[str] = field(default_factory=list)  # though false
    unread: list[str] = field(default_factory=list)

    def judge(self, cases: Sequence[Case], timeout: float) -> None:
        """Prints each finding as it comes."""
        outcomes = whole_verdicts([case.line for case in cases], timeout)
        for case, outcome in zip(cases, outcomes, strict=True):
            self.counts[case.family, case.is_true, outcome.verdict] += 1
            self._note(case, "whole verdict", case.line, outcome)
        false = [case for case in cases if not case.is_true]
        outcomes = by_prover_alone([case.text for case in false], timeout)
        for case, outcome in zip(false, outcomes, strict=True):
            self._note(case, "prover alone", case.text, outcome)
        print(f"{self.counts.total()} claims, {len(self.wrong)} wrong", file=sys.stderr)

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

    @property
    def families(self) -> list[str]:
        return sorted({family for family, _, _ in self.counts})

    def total(self, is_true: bool, verdict: str) -> int:
        return sum(self.counts[family, is_true, verdict] for family in self.families)

    def table(self) -> Iterator[str]:
        def row(name: str, cells: Sequence[object]) -> str:
            return f"{name:24}" + "".join(f"{cell:>7}" for cell in cells)

        columns = [(is_true, verdict) for is_true in (True, False) for verdict in VERDICTS]
        yield f"{'':24}{'true claims':^42}{'false claims':^42}".rstrip()
        yield row("family", [verdict[:6] for _, verdict in columns])
        for family in self.families:
            yield row(family, [self.counts[family, *key] for key in columns])
        yield row("all", [self.total(*key) for key in columns])
