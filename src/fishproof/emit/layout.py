"""Lines of generated code and comments, wrapped to fit."""

import json
import re
import textwrap
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

LINE_LENGTH = 100
_SHORT = 36  # characters; items shorter than this share a line


class Code(NamedTuple):
    """Parts that are joined on one line if they fit, and otherwise fill several."""

    opening: str
    parts: Sequence["Code | str"]
    closing: str = ""
    separator: str = ""


Text: TypeAlias = Code | str


def applied(function: str, arguments: Sequence[Text]) -> Code:
    return Code(function + "(", arguments, ")", ", ")


def statement(opening: str, code: Text, indent: int, last_comma: bool = True) -> str:
    """`opening` and the code, over as many lines as it takes. The first line is not indented."""
    if (
        isinstance(code, Code)
        and not code.closing
        and indent + len(opening + _flat(code)) > LINE_LENGTH - (not last_comma)
    ):
        code = Code("(", [code], ")")
    text = "\n".join(_lines(prefixed(opening, code), indent, "")).lstrip()
    return text if last_comma else re.sub(r",(?=\n *[)}])", "", text)


def signature(name: str, arguments: Sequence[str], given: str, returned: str) -> str:
    typed = [f"{argument}: {given}" for argument in arguments]
    return statement("def ", Code(name + "(", typed, f") -> {returned}:", ", "), 0)


def listed(opening: str, parts: Sequence[Text], closing: str) -> Code:
    return Code(opening, parts, closing, ", ")


def quoted(text: str, may_wrap: bool = True) -> Text:
    """A string literal of Python or R."""
    pieces = textwrap.wrap(text, 70, drop_whitespace=False) if may_wrap else [text]
    literals = [json.dumps(piece.replace("\0", "")) for piece in pieces]
    return literals[0] if len(literals) == 1 else Code("(", literals, ")", " ")


def prose(text: str, indent: int, hanging: int = 0, comment: str = "") -> str:
    """Any text, wrapped and safe in a docstring or a comment. The first line is not indented."""
    plain = " ".join(text.split()).replace("\\", "\\\\").replace('"', '\\"')
    # Escapes keep look-alike and invisible characters out of the source; accents stay readable.
    safe = "".join(
        c
        if c.isprintable()
        and (c.isascii() or ("\xc0" <= c <= "\xff" and c.isalpha() and not comment))
        else ascii(c)[1:-1]
        for c in plain
    )
    if comment:  # in C, these would end the comment, nest it, or make a trigraph
        safe = re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", safe)
    margin = " " * indent + comment + " " * hanging
    lines = textwrap.wrap(safe, LINE_LENGTH - 6 - len(margin), break_long_words=False)
    return f"\n{margin}".join(lines)


def breakable(formula: str) -> str:
    """A formula's text, with spaces in any product that is too long for a line."""
    spaced = partial(re.sub, r"(?<!\*)[*/](?!\*)", r" \g<0> ")
    return " ".join(spaced(word) if len(word) > _SHORT * 2 else word for word in formula.split())


def prefixed(prefix: str, code: Text) -> Text:
    if isinstance(code, str):
        return prefix + code
    if code.closing:
        return code._replace(opening=prefix + code.opening)
    return code._replace(parts=[prefixed(prefix, code.parts[0]), *code.parts[1:]])


def _flat(code: Text) -> str:
    if isinstance(code, str):
        return code
    return code.opening + code.separator.join(map(_flat, code.parts)) + code.closing


def _lines(code: Text, indent: int, ending: str) -> list[str]:
    margin = " " * indent
    if isinstance(code, str) or len(margin + _flat(code) + ending) <= LINE_LENGTH:
        return [margin + _flat(code) + ending]
    if not code.closing:
        endings = [""] * (len(code.parts) - 1) + [ending]
        pairs = zip(code.parts, endings, strict=True)
        return [line for part, end in pairs for line in _lines(part, indent, end)]
    inner: list[str] = []
    has_room = False
    for part in code.parts:
        lines = _lines(part, indent + 4, code.separator.strip())
        is_short = len(lines) == 1 and len(lines[0].strip()) < _SHORT
        if (
            has_room
            and is_short
            and len(joined := f"{inner[-1]} {lines[0].strip()}") <= LINE_LENGTH
        ):
            inner[-1] = joined
        else:
            inner += lines
        has_room = is_short
    return [margin + code.opening, *inner, margin + code.closing + ending]
