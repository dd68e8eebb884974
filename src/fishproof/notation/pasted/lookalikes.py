"""Symbols that differ in print, yet were given one name."""

import re
import unicodedata
from collections.abc import Iterator, Mapping

from fishproof.notation.pasted.context import Context
from fishproof.notation.pasted.doubts import Caveat, Doubt
from fishproof.notation.pasted.names import FONTS

_IN_A_FONT = re.compile(rf"(?<!_)(?<!_\{{)\\(?:{FONTS})\s*\{{\s*([A-Za-z])\s*\}}")
_NO_PLAIN_LETTER = re.compile(
    rf"_\s*(?:\{{[^}}]*\}}|\w+)|\\(?:{FONTS}|label|tag|begin|end)\s*\{{[^}}]*\}}|\\[A-Za-z]+|where"
)
_STYLE = re.compile("BOLD|SCRIPT|FRAKTUR|DOUBLE-STRUCK|SANS-SERIF|SYMBOL")


def merged_names(context: Context, names: set[str], respelled: Mapping[str, str]) -> list[Caveat]:
    """`respelled` has the names that were changed to match a formula's or a definition's."""
    merged = [name for name, forms in context.found.forms.items() if len(forms) > 1]
    merged += _in_two_fonts(context, names)
    merged += _in_two_styles(context.line)
    for pair in respelled.items():
        plain, *_ = sorted(pair, key=lambda name: name.startswith("var"))
        is_typed = re.search(rf"(?<![\\A-Za-z]){re.escape(plain)}", context.line)
        if sum(name.startswith("var") for name in pair) == 1 and not is_typed:
            merged.append(plain)
    cause = "two symbols that are printed differently were both read as"
    return [Caveat(Doubt.SPELLING, f"{cause} {name}", True) for name in merged]


def _in_two_fonts(context: Context, names: set[str]) -> Iterator[str]:
    """An upright e is the constant, and an upright d the differential, unless they are symbols."""
    formula = context.line.partition("where")[0]
    plain = _NO_PLAIN_LETTER.sub(" ", formula)
    for letter in sorted({*_IN_A_FONT.findall(formula)} & names):
        if letter in context.words if letter == "e" else letter != "d" and letter in plain:
            yield letter


def _in_two_styles(line: str) -> Iterator[str]:
    """Unicode's bold letters and variant Greek ones. Mathematical italics are the plain style."""
    styles: dict[str, set[tuple[str, ...]]] = {}
    for letter in sorted(filter(str.isalpha, {*_NO_PLAIN_LETTER.sub(" ", line)})):
        title = re.sub("SU(B|PER)SCRIPT", "", unicodedata.name(letter, ""))
        plain = unicodedata.normalize("NFKD", letter)
        styles.setdefault(plain, set()).add(tuple(_STYLE.findall(title)))
    yield from (letter for letter, found in styles.items() if len(found) > 1)
