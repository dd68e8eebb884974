"""What `check` prints."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher

from fishproof.cli.summaries import Record, point_text
from fishproof.results import VERDICTS

_MARGIN = 12
_AROUND_A_FAULT = 60  # characters
_TOKEN = re.compile(r"[\w.']+|\*\*|[<>!]=|.")


def check_summary(found: Record) -> str:
    claims = found["claims"]
    if len(claims) == 1:
        return "" if claims[0]["error"] else "\n".join(_claim_lines(claims[0]))
    blocks = ["\n".join((f"line {claim['line']}", *_claim_lines(claim))) for claim in claims]
    verdicts = [claim["verdict"] for claim in claims if not claim["error"]]
    counts = [f"{verdicts.count(verdict)} {verdict}" for verdict in VERDICTS if verdict in verdicts]
    counts += [f"{len(claims) - len(verdicts)} not read"] * (len(verdicts) < len(claims))
    return "\n\n".join((*blocks, ", ".join(counts)))


def error_text(claim: Record) -> str:
    """The error, with a pointer under its place."""
    error = claim["error"]
    line = claim["text"].split("\n")[error["line"] - claim["line"]]
    start = max(0, error["column"] - 1 - _AROUND_A_FAULT)
    shown = "".join(c if c.isprintable() else " " for c in line[start:][: 2 * _AROUND_A_FAULT])
    return f"error: {claim['reason']}\n  {shown}\n  {'^':>{error['column'] - start}}"


def _claim_lines(claim: Record) -> Iterator[str]:
    try:
        rows = [("not read", claim["reason"])] if claim["error"] else list(_rows(claim))
    except Exception as fault:  # one line's fault must lose no other result
        rows = [(claim["verdict"], f"fishproof failed to show the details, with {fault!r}")]
    for heading, text in rows:
        yield f"  {heading}".ljust(_MARGIN + 1) + text


def _rows(claim: Record) -> Iterator[tuple[str, str]]:
    yield "read as", claim["statement"]
    yield claim["verdict"], claim["reason"]
    if claim["counterexample"]:
        yield "at", point_text(claim["counterexample"])
    if claim["excluded"]:
        yield "left out", "any zero of " + ", or of ".join(claim["excluded"])
    for repair, change in zip(claim["repairs"], claim["changes"], strict=True):
        yield "repair", repair
        yield "", _marks(claim["statement"], repair)
        yield "", change
    for note in claim["notes"]:
        yield "note", note


def _marks(old: str, new: str) -> str:
    """Carets under what is new, and one where something was taken out."""
    before, after = _TOKEN.findall(old), _TOKEN.findall(new)
    marks = [" "] * (len(new) + 1)
    for tag, _, _, first, last in SequenceMatcher(None, before, after, False).get_opcodes():
        if tag != "equal":
            start, width = len("".join(after[:first])), max(1, len("".join(after[first:last])))
            marks[start : start + width] = "^" * width
    return "".join(marks).rstrip()
