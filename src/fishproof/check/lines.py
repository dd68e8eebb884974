"""Files of claims, however they were saved, cut into numbered lines."""

import codecs
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from fishproof.errors import InputError
from fishproof.notation.pasted.tokens import LAYOUT

LARGEST_FILE = 4 * 2**20  # bytes
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_COMMENT = re.compile(r"(?<!\\)#.*|^\s*%.*")
_LATEX_COMMENT = re.compile(r"([\\&$].*\s)%.*")
_GOES_ON = re.compile(r"[\s&]*(?:[=<>]|\\[lg]eq?\b|where\b|(?:[+-]|\\times|\\cdot)[^=<>]*$)")


class Line(NamedTuple):
    number: int
    text: str  # with a line break in it, where a LaTeX display goes on

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset in the text."""
        before = self.text[:offset]
        return self.number + before.count("\n"), offset - before.rfind("\n")


def read_file(path: Path, encoding: str | None) -> tuple[str, str]:
    """The text, and a note if its encoding had to be guessed. `-` is standard input."""
    try:
        with sys.stdin.buffer if str(path) == "-" else path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > LARGEST_FILE:
        raise InputError(f"{path} is larger than the limit of {LARGEST_FILE >> 20} MiB")
    try:
        if encoding := encoding or _marked_encoding(data):
            return data.decode(encoding, errors="replace"), ""
    except LookupError:
        raise InputError(f"{encoding} is not a known text encoding") from None
    try:
        return data.decode(), ""
    except UnicodeDecodeError:
        note = "the file is not UTF-8, so Windows-1252 was assumed; --encoding names another"
        return "\n".join(map(_decoded_line, data.splitlines())), note


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decoded_line(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")


def lines_of(text: str) -> Iterator[Line]:
    """Without comments, and without the lines that hold nothing but layout."""
    held: Line | None = None
    for number, raw in enumerate(re.split(r"\r\n?|\n", text.strip("\ufeff\x1a")), 1):
        line = _COMMENT.sub("", raw).rstrip()
        line = _LATEX_COMMENT.sub(r"\1", line, count=1).rstrip() if len(line) < 10**4 else line
        if held and held.text.endswith("\\\\") and _GOES_ON.match(line):
            held = Line(held.number, f"{held.text}\n{line}")
            continue
        if held:
            yield held
        held = Line(number, line) if LAYOUT.sub("", line).strip("\ufeff") else None
    if held:
        yield held
