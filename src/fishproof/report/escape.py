"""Any text, as LaTeX that pdflatex prints literally."""

import unicodedata

from fishproof.notation.latex import GREEK

_SPECIAL = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # they can pass for arguments
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}",
    "-": "-{}",  # two would join into a dash
    "\N{EN DASH}": "--",
    "\N{EM DASH}": "---",
    "\N{MINUS SIGN}": "$-$",
    "\N{LEFT SINGLE QUOTATION MARK}": "`",
    "\N{RIGHT SINGLE QUOTATION MARK}": "'",
    "\N{LEFT DOUBLE QUOTATION MARK}": "``",
    "\N{RIGHT DOUBLE QUOTATION MARK}": "''",
    "\N{LESS-THAN OR EQUAL TO}": r"$\le$",
    "\N{GREATER-THAN OR EQUAL TO}": r"$\ge$",
    "\N{INFINITY}": r"$\infty$",
    "\N{RIGHTWARDS ARROW}": r"$\to$",
}
_LONGEST_WORD = 30
_NOT_IN_T1 = "ĦħĸĿŀŉŦŧſ"


def escape(text: str) -> str:
    return " ".join(map(_word, unicodedata.normalize("NFC", text).split()))


def _word(word: str) -> str:
    """A line may break anywhere in a long one, such as an address or a formula."""
    return (r"\allowbreak{}" if len(word) > _LONGEST_WORD else "").join(map(_character, word))


def _character(character: str) -> str:
    if character in _SPECIAL:
        return _SPECIAL[character]
    if character.isprintable() and character < "\u0180" and character not in _NOT_IN_T1:
        return character
    match unicodedata.name(character, "").lower().replace("lamda", "lambda").split():
        case ["greek", case, "letter", letter]:
            command = letter if case == "small" else letter.capitalize()
            if GREEK.fullmatch(command):
                return f"$\\{command}$"
    return f"{{[}}U+{ord(character):04X}{{]}}"  # pdflatex has no glyph for it
