"""Unicode mathematics, spelled as LaTeX."""

import re
import unicodedata
from itertools import groupby

from fishproof.notation.latex import GREEK

_BY_NAME = {
    "-": "MINUS SIGN, HYPHEN, NON-BREAKING HYPHEN, FIGURE DASH, EN DASH, EM DASH",
    r"\cdot ": "MIDDLE DOT, DOT OPERATOR, BULLET OPERATOR, BULLET, MULTIPLICATION SIGN",
    "*": "ASTERISK OPERATOR, LOW ASTERISK, STAR OPERATOR",
    "/": "DIVISION SIGN, DIVISION SLASH, FRACTION SLASH",
    "'": "PRIME, RIGHT SINGLE QUOTATION MARK, MODIFIER LETTER PRIME, ACUTE ACCENT",
    "''": "DOUBLE PRIME, RIGHT DOUBLE QUOTATION MARK",
    "<=": "LESS-THAN OR EQUAL TO, LESS-THAN OR SLANTED EQUAL TO, LESS-THAN OVER EQUAL TO",
    ">=": "GREATER-THAN OR EQUAL TO, GREATER-THAN OR SLANTED EQUAL TO, GREATER-THAN OVER EQUAL TO",
    r"\ne ": "NOT EQUAL TO",
    "=": "IDENTICAL TO",
    "|": "DIVIDES",
    "^": "MODIFIER LETTER CIRCUMFLEX ACCENT",
    " ": "ZERO WIDTH SPACE, INVISIBLE TIMES, FUNCTION APPLICATION, ZERO WIDTH NO-BREAK SPACE",
    r"\infty ": "INFINITY",
    r"\sqrt ": "SQUARE ROOT",
    r"\sqrt[3]": "CUBE ROOT",
    r"\int ": "INTEGRAL",
    r"\sum ": "N-ARY SUMMATION",
    r"\prod ": "N-ARY PRODUCT",
    r"\partial ": "PARTIAL DIFFERENTIAL",
    r"\to ": "RIGHTWARDS ARROW",
    r"\in ": "ELEMENT OF",
    r"\mathbb{R}": "DOUBLE-STRUCK CAPITAL R",
    r"\Delta ": "INCREMENT",
    r"\approx ": "ALMOST EQUAL TO, ASYMPTOTICALLY EQUAL TO, APPROXIMATELY EQUAL TO",
    r"\pm ": "PLUS-MINUS SIGN",
}
_SIGNS = {
    unicodedata.lookup(name): latex
    for latex, names in _BY_NAME.items()
    for name in names.split(", ")
}
_ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0305": "bar", "\u0307": "dot"}
_CLUSTER = re.compile(f".[{''.join(_ACCENTS)}]*", re.DOTALL)
_SCRIPTS = {"<super>": "^{", "<sub>": "_{"}
_RAISED_SLASH = "\N{CANADIAN SYLLABICS FINAL ACUTE}"


def spelled(text: str, start: int) -> tuple[str, list[int]]:
    """The text in LaTeX, and for each of its characters and its end, the offset in the line."""
    pieces: list[tuple[str, int]] = []
    for opening, run in groupby(_CLUSTER.finditer(text), lambda found: _script(found[0][0])):
        gap = " " if opening == "^{" else ""  # raised letters are factors; lowered ones, a name
        inside = [(_latex(found[0], gap), start + found.start()) for found in run]
        pieces += [(opening, inside[0][1]), *inside, ("}" if opening else "", inside[-1][1])]
    offsets = [offset for piece, offset in pieces for _ in piece]
    return "".join(piece for piece, _ in pieces), [*offsets, start + len(text)]


def _script(character: str) -> str:
    if character == _RAISED_SLASH:
        return "^{"
    return _SCRIPTS.get(unicodedata.decomposition(character).partition(" ")[0], "")


def _latex(cluster: str, after_letter: str = "") -> str:
    if cluster.isascii() or cluster in _SIGNS:
        return _SIGNS.get(cluster, cluster)
    if cluster == _RAISED_SLASH:
        return "/"
    plain = unicodedata.normalize("NFKD", cluster)
    if len(plain) > 1 and plain[-1] in _ACCENTS:
        return rf"\{_ACCENTS[plain[-1]]}{{{_latex(plain[:-1])}}}"
    if fraction := re.fullmatch("(\\d+)\N{FRACTION SLASH}(\\d+)", plain):
        return rf"\frac{{{fraction[1]}}}{{{fraction[2]}}}"
    if plain.isascii() or plain in _SIGNS:
        return _SIGNS.get(plain, plain) + (after_letter if plain.isalpha() else "")
    return _greek(plain) or cluster


def _greek(letter: str) -> str:
    name = unicodedata.name(letter, "") if len(letter) == 1 else ""
    word = name.rpartition(" ")[2].replace("LAMDA", "LAMBDA")
    word = word.title() if letter.isupper() else word.lower()
    return f"\\{word} " if name.startswith("GREEK") and GREEK.fullmatch(word) else ""
