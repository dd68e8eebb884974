"""Reads text files, however they were saved."""

import codecs
import sys
from pathlib import Path

from fishproof.errors import InputError

LARGEST_FILE = 4 * 2**20  # bytes
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def read_bytes(path: Path) -> bytes:
    """`-` is standard input."""
    try:
        with sys.stdin.buffer if str(path) == "-" else path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > LARGEST_FILE:
        raise InputError(f"{path} is larger than the limit of {LARGEST_FILE >> 20} MiB")
    return data


def decoded(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, and a note if its encoding had to be guessed."""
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
