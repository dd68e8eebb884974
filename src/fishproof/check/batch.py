"""Checks the lines of a text side by side. Its keys are public: docs/check.md lists them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from fishproof.build.workers import Task, Workers, repairs_of, result_of, workers
from fishproof.check.lines import lines_of
from fishproof.check.reading import Reader, Reading
from fishproof.check.unknowns import unknown_functions, with_arbitrary_values
from fishproof.claims import Claim
from fishproof.errors import InputError
from fishproof.notation.pasted.context import Doubt
from fishproof.notation.text import to_text
from fishproof.repair.search import find_repairs
from fishproof.report.notebook import ClaimRecord, ClaimsRecord
from fishproof.report.records import counterexample_record
from fishproof.results import Repair, Result
from fishproof.schema import SCHEMA
from fishproof.verify.verdict import verify

_SHARE_FOR_PROOF = 0.5  # of the time limit; the numerical route has the rest
_ENDS_IN_A_DECIMAL = re.compile(r" = -?\d*\.\d+( where|$)")


@dataclass
class _Job:
    reading: Reading
    verdict: Task[Result] | None = None
    repairs: Task[tuple[Repair, ...]] | None = None
    others: dict[Claim, Task[Result]] = field(default_factory=dict)


def check_text(
    text: str, timeout: float, progress: bool, encoding_note: str = ""
) -> dict[str, Any]:
    reader = Reader()
    with workers(progress) as pool:
        jobs = []
        for reading in filter(None, map(reader.read, lines_of(text))):
            task = pool.start(timeout, _judge, reading.claim, timeout) if reading.claim else None
            jobs.append(_Job(reading, task))
        if not jobs:
            raise InputError("there is no claim to check")
        by_task = {job.verdict: job for job in jobs if job.verdict}
        for task in pool.as_done("Checking", by_task):
            _follow_up(by_task[task], result_of(task), pool, timeout)
        claims = [ClaimRecord(_record(job, encoding_note)) for job in jobs]
    ok = all(claim["verdict"] in ("proved", "supported") for claim in claims)
    return ClaimsRecord(schema=SCHEMA, ok=ok, claims=claims)


def _judge(claim: Claim, timeout: float) -> Result:
    if not (unknown := unknown_functions(claim.relation, *claim.conditions)):
        return verify(claim, timeout * _SHARE_FOR_PROOF)
    general = with_arbitrary_values(claim)
    if general and (result := _judge(general, timeout)).verdict == "proved":
        reason = f"whatever real values {' and '.join(unknown)} may take: {result.reason}"
        return Result("proved", reason)
    return Result("undecided", f"{unknown[0]} is an unsupported function; {Doubt.FUNCTION.value}")


def _follow_up(job: _Job, result: Result, pool: Workers, timeout: float) -> None:
    """These are tasks of their own, so that a slow one cannot lose the verdict."""
    if result.verdict == "refuted":
        job.repairs = pool.start(timeout, find_repairs, job.reading.claim, result, timeout)
    if not result.holds:
        job.others = {c: pool.start(timeout, _judge, c, timeout) for _, c in job.reading.others}


def _record(job: _Job, encoding_note: str) -> dict[str, Any]:
    reading, error = job.reading, job.reading.error
    result = result_of(job.verdict) if job.verdict else Result("undecided", str(error))
    repairs = repairs_of(job.repairs) if job.repairs else ()
    others = {claim: result_of(task) for claim, task in job.others.items()}
    is_doubtful = not reading.is_plain and any(other.holds for other in others.values())
    if result.verdict == "refuted" and is_doubtful:
        # The fault may be in the reading, so the claim is not accused.
        reason = "it fails as it was read, but holds under another plausible reading"
        result, repairs = Result("undecided", reason), ()
    notes = [*reading.notes, *_doubts(reading, others)]
    if result.verdict == "refuted" and _ENDS_IN_A_DECIMAL.search(str(reading.claim)):
        notes.append("decimals are exact; for a rounded one, write abs(x - 0.333) <= 0.0005")
    return {
        "line": reading.line.number,
        "text": reading.line.text,
        "statement": str(reading.claim or reading.line.text),
        "verdict": result.verdict,
        "reason": result.reason,
        "counterexample": counterexample_record(result),
        "repairs": [str(repair.claim) for repair in repairs],
        "changes": [f"{repair.change} ({repair.verdict})" for repair in repairs],
        "excluded": list(map(to_text, result.excluded)),
        "notes": notes + [encoding_note] * bool(encoding_note and not reading.line.text.isascii()),
        "error": error._asdict() if error else None,
    }


def _doubts(reading: Reading, results: dict[Claim, Result]) -> Iterator[str]:
    for doubt, other in reading.others:
        result = results.get(other)
        if doubt is Doubt.CONSTANT:
            yield f"the constant is meant, since no condition is on it alone; {doubt.value}"
        elif result or not reading.is_plain:
            verdict = f", which is {result.verdict}" if result else ""
            yield f"ambiguous: it could also be read as {other}{verdict}; to choose, {doubt.value}"
