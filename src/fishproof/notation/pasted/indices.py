"""The letters in a subscript that may be indices, and not a label."""

import re

from fishproof.notation.pasted.names import LETTER_COMMAND, SUFFIX

_LABEL = re.compile(
    f"{SUFFIX.pattern}|init|age|tot|mat|cat|sat|est|net|obs|ref|lim|sel|eq|out"
    "|per|sup|bar|hat|dot|vec|cal|[A-Z]{3,}"
)


def indices_of(name: str) -> set[str]:
    """N_a_plus_1_t has a and t, x_2k has k, and a_ij has i and j; B_max has none."""
    found = set()
    for part in re.findall("[A-Za-z]+", name.partition("_")[2]):
        if LETTER_COMMAND.fullmatch(part):
            found.add(part)
        elif not (_LABEL.fullmatch(part) or (len(part) > 3 and re.search("[aeou]", part))):
            found |= {*part}
    return found


def varies_with(name: str, variable: str) -> bool:
    return variable in indices_of(name) or has_subscript(name, variable)


def has_subscript(name: str, part: str) -> bool:
    return f"_{part}_" in name.rstrip("'") + "_"
