"""Checks the lines of a text side by side. Its keys are public: docs/check.md lists them."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from fishproof.check.conclusion import conclude, rivals
from fishproof.check.judging import Judgement, judge
from fishproof.check.reading import Reader, Reading
from fishproof.claims import Claim
from fishproof.errors import InputError
from fishproof.notation.lines import lines_of
from fishproof.repair.search import find_repairs
from fishproof.report.notebook import ClaimRecord, ClaimsRecord
from fishproof.report.records import counterexample_record
from fishproof.results import Repair, Result
from fishproof.schema import SCHEMA
from fishproof.workers import Task, Workers, workers


@dataclass
class _Job:
    reading: Reading
    verdict: Task[Judgement] | None = None
    repairs: Task[tuple[Repair, ...]] | None = None
    others: dict[Claim, Task[Judgement]] = field(default_factory=dict)


def check_text(
    text: str, timeout: float, progress: bool, encoding_note: str = "", repair: bool = True
) -> dict[str, Any]:
    reader = Reader()
    with workers(progress) as pool:
        jobs = []
        for reading in filter(None, map(reader.read, lines_of(text))):
            jobs.append(job := _Job(reading))
            if reading.claim:
                job.verdict = pool.start(timeout, judge, reading.claim, reading.is_plain, timeout)
        if not jobs:
            raise InputError("there is no claim to check")
        by_task = {job.verdict: job for job in jobs if job.verdict}
        for task in pool.as_done("Checking", by_task):
            _follow_up(by_task[task], _judgement(task).result, pool, timeout, repair)
        claims = [ClaimRecord(_record(job, encoding_note)) for job in jobs]
    ok = all(claim["verdict"] in ("proved", "supported") for claim in claims)
    return ClaimsRecord(schema=SCHEMA, ok=ok, claims=claims)


def _judgement(task: Task[Judgement]) -> Judgement:
    return task.answer_or(lambda reason: Judgement(Result("undecided", reason)))


def _follow_up(job: _Job, result: Result, pool: Workers, timeout: float, repair: bool) -> None:
    """These are tasks of their own, so that a slow one cannot lose the verdict."""
    reading = job.reading
    if repair and result.verdict == "refuted" and not reading.caveats:
        job.repairs = pool.start(timeout, find_repairs, reading.claim, result, timeout)
    for claim in rivals(reading, result):
        job.others[claim] = pool.start(timeout, judge, claim, reading.is_plain, timeout)


def _record(job: _Job, encoding_note: str) -> dict[str, Any]:
    line, error = job.reading.line, job.reading.error
    record: dict[str, Any] = {
        "line": line.number,
        "text": line.text,
        "statement": line.text,
        "verdict": "undecided",
        "reason": str(error),
        "counterexample": None,
        "repairs": [],
        "changes": [],
        "excluded": [],
        "notes": [],
        "error": error._asdict() if error else None,
    }
    try:
        record |= _findings(job, _judgement(job.verdict)) if job.verdict else {}
    except Exception as fault:  # one line's fault must lose no other result
        record["reason"] = f"fishproof failed on it, with {fault!r}"
    record["notes"] += [encoding_note] * bool(encoding_note and not line.text.isascii())
    return record


def _findings(job: _Job, judgement: Judgement) -> dict[str, Any]:
    repairs: tuple[Repair, ...] = ()
    with suppress(InputError):  # from a search for repairs, which must not lose the verdict
        repairs = job.repairs.answer_or(lambda _: ()) if job.repairs else ()
    others = {claim: _judgement(task).result for claim, task in job.others.items()}
    result, notes = conclude(job.reading, judgement.result, others, repairs)
    repairs = repairs if result.verdict == "refuted" else ()
    return {
        "statement": str(job.reading.claim),
        "verdict": result.verdict,
        "reason": result.reason,
        "counterexample": counterexample_record(result),
        "repairs": [str(repair.claim) for repair in repairs],
        "changes": [f"{repair.change} ({repair.verdict})" for repair in repairs],
        "excluded": list(judgement.excluded) if result.holds else [],
        "notes": notes,
    }
