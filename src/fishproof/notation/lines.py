"""A text of claims, cut into numbered lines."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fishproof.notation.pasted.tokens import LAYOUT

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
