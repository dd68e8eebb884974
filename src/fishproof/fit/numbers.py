"""Numbers as people type them: decimal commas, thousands separators and codes for a gap."""

import math
import re
from collections.abc import Iterable

from fishproof.errors import InputError
from fishproof.fit.tables import Cell

_GAPS = {"", "na", "n/a", "#n/a", "nan", "null", "none", ".", "-", "--", "\u2013", "\u2014"}
_OTHER = {".": ",", ",": "."}
_SPACERS = re.compile(r"(?<=\d)[ '\u2019\xa0\u2009\u202f](?=\d{3}(?!\d))")
_TO_ASCII = {0x2212: "-"} | {0xFEE0 + code: chr(code) for code in b"+,-.0123456789"}  # full width
_SEASON = re.compile(r"(\d{4})(?:[-/\N{EN DASH}]\d\d(?:\d\d)?|-\d\d-\d\d)")


def _pattern(mark: str) -> re.Pattern[str]:
    point, group = re.escape(mark), re.escape(_OTHER[mark])
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{group}\d{{3}})+)"
    return re.compile(rf"[-+]?(?:{whole}(?:{point}\d*)?|{point}\d+)(?:[eE][-+]?\d+)?", re.ASCII)


_PATTERNS = {mark: _pattern(mark) for mark in _OTHER}


def decimal_mark(cells: Iterable[tuple[str, Cell]], separator: str) -> str:
    """From the cells that can be read in only one way. Each comes with its place."""
    sure: dict[str, str] = {}
    doubtful = []
    for place, cell in cells:
        text = _plain(cell) if isinstance(cell, str) else ""
        marks = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(text)]
        if len(marks) == 1:
            sure.setdefault(marks[0], f"{place} has {cell}")
        elif marks and {*text} & {*marks}:
            doubtful.append((place, text))
    if len(sure) > 1:
        raise InputError(f"decimal points and commas are mixed: {' and '.join(sure.values())}")
    usual = "," if separator == ";" else "."
    for place, text in () if sure else doubtful:
        if _OTHER[usual] in text:
            raise InputError(
                f"{place}: {text} could have thousands or decimals; "
                "say which mark is the decimal one with --decimal point or --decimal comma"
            )
    return next(iter(sure), usual if doubtful else ".")


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or any(p.fullmatch(_plain(cell)) for p in _PATTERNS.values())


def number(cell: Cell, mark: str, place: str) -> float:
    """NaN for a gap."""
    if isinstance(cell, float):
        return cell
    if (text := _plain(cell)).casefold() in _GAPS:
        return math.nan
    if _PATTERNS[mark].fullmatch(text):
        value = float(text.replace(_OTHER[mark], "").replace(mark, "."))
        if math.isfinite(value):
            return value
    raise InputError(f"{place}: {cell!r} is not a number")


def year(cell: Cell, place: str) -> int:
    """A season such as 1967/68, or a date, counts as the year that it starts with."""
    text = f"{cell:g}" if isinstance(cell, float) else _plain(cell)
    if not (found := _SEASON.fullmatch(text) or re.fullmatch(r"(\d{1,4})(?:[.,]0*)?", text)):
        cause = f"{text!r} is not a whole year" if text else "the year is missing"
        raise InputError(f"{place}: {cause}")
    return int(found[1])


def _plain(text: str) -> str:
    return _SPACERS.sub("", text.strip()).translate(_TO_ASCII)
