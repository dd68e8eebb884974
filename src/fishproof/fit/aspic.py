"""The data series of an ASPIC input file. Its settings are not used."""

import re
from collections.abc import Iterator

from fishproof.errors import InputError
from fishproof.fit.numbers import number, year
from fishproof.fit.series import Column, Timing, Value, per_effort

_OPENING = re.compile(r"\W*(FIT|BOT|IRF|ASPIC-V7)\b['\"]?\s*(#|$)", re.IGNORECASE | re.MULTILINE)
_KIND = re.compile(r"CC|CE|[IB][012]", re.IGNORECASE)
_TIMINGS: dict[str, Timing] = {"0": "start", "1": "mean", "2": "end"}
_Line = tuple[str, list[str]]  # its place, and its words


def is_aspic(text: str) -> bool:
    return bool(_OPENING.match(text))


def aspic_columns(name: str, text: str, notes: list[str]) -> tuple[list[Column], list[Column]]:
    """The catches, and the indices."""
    lines = [
        (f"{name}, row {row}", words)
        for row, line in enumerate(text.splitlines(), 1)
        if (words := re.findall(r"[^\s,\"'\x1a]+", line.partition("#")[0]))
    ]
    catches, indices = [], []
    for title, kind, rows in _blocks(lines):
        first = _column(title, rows, 1)
        if kind[0] == "C":
            catches.append(_column(title, rows, 2))
        if kind == "CE":
            first = per_effort(catches[-1], first)._replace(name=title)
        notes.append(f"{name}: read the {kind} series {title}")
        if any(value.number >= 0 for value in first.values):
            indices.append(first._replace(timing=_TIMINGS.get(kind[1], "mean")))
    notes.append(f"{name}: ASPIC's model, weights and other settings are not used")
    if not catches:
        raise InputError(
            f"{name}: found no ASPIC series of the type CC or CE, so there is no catch"
        )
    return catches, indices


def _blocks(lines: list[_Line]) -> Iterator[tuple[str, str, list[_Line]]]:
    """A series is a title, a type, and a row for each year."""
    starts = [
        n
        for n, (_, words) in enumerate(lines)
        if n > 2 and len(words) == 1 and _KIND.fullmatch(words[0])
    ]
    for start, following in zip(starts, [*starts[1:], len(lines) + 1], strict=False):
        rows, (place, before) = lines[start + 1 : following - 1], lines[starts[0] - 2]
        # Version 5 gives the number of years just before the first title.
        if not rows or (before[0].isdigit() and str(len(rows)) not in before):
            raise InputError(
                f"{lines[start][0]}: it has {len(rows)} years, but {place} says otherwise"
            )
        yield " ".join(lines[start - 1][1]), lines[start][1][0].upper(), rows


def _column(title: str, rows: list[_Line], position: int) -> Column:
    values = []
    for place, words in rows:
        if len(words) <= position:
            raise InputError(f"{place}: a value is missing")
        fortran = words[position].lower().replace("d", "e")
        values.append(Value(year(words[0], place), number(fortran, ".", place), place))
    return Column(title, values)
