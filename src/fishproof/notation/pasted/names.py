"""Names: where one ends in a run of letters, and how its decorations are spelled."""

import re
from collections.abc import Collection, Iterator
from functools import lru_cache

from fishproof.notation.latex import GREEK
from fishproof.notation.pasted.calls import CALL_WORDS, FUNCTION_WORDS, UNREAD_WORDS
from fishproof.notation.pasted.context import Context, Misread
from fishproof.notation.pasted.spelling import spelled

LETTER_COMMAND = re.compile(rf"{GREEK.pattern}|var(theta|rho|sigma|kappa|pi)|ell|hbar")
FONTS = "mathrm|mathit|mathsf|mathtt|operatorname|text|textrm|textit|textnormal|mbox|rm|it"
SUFFIX = re.compile("inf|max|min|msy|MSY|opt|crit")
_SIGNS = {"+": "plus", "-": "minus", "*": "star", ".": "point", "/": "per", "'": "prime"}
_COMMANDS = {"infty": "inf", "ast": "star", "star": "star", "prime": "prime", "%": "percent"}
_IN_SUBSCRIPT = re.compile(rf"\\(?:(?:{FONTS})\b|[,;:! ])|[{{}}()_,\s]|\\([A-Za-z]+|.)|(\w+?\b|.)")
_NOT_A_NAME = re.compile(r"\\[A-Za-z]+|_\{[^}]*\}|\bwhere\b")
_KNOWN = "|".join(sorted(FUNCTION_WORDS, key=lambda word: (-len(word), word)))
_AN_ARGUMENT = (  # after any scripts and spacing
    r"(?:\s|\\[,;:! ]|'|[_^](?:\{[^{}]*\}|\w))*+"
    rf"(?!where|\\(?:cdot|times|div|[lgn]eq?|right|q?quad|text)\b|\\?(?:{_KNOWN}))"
    r"(?:[\w(\[{]|\\[A-Za-z{])"
)


def split_letters(run: str, following: str, context: Context) -> Iterator[str]:
    """The symbols and functions in a run of letters: rB is usually r and B, and MSY may be one."""
    if _is_one_word(run, following, context):
        yield run
        return
    inside = [word for word in (*context.words, *FUNCTION_WORDS) if word in run]
    inside = [word for word in inside if word in FUNCTION_WORDS or not _is_product(word, context)]
    while run:
        yield (word := max((run[0], *filter(run.startswith, inside)), key=len))
        run = run.removeprefix(word)


def _is_one_word(run: str, following: str, context: Context) -> bool:
    if len(run) == 1 or run in ("oo", *FUNCTION_WORDS, *context.functions):
        return True
    if run in CALL_WORDS and following.lstrip().startswith("("):
        return True
    if GREEK.fullmatch(run) and len(run) > 3:
        return True
    if run not in context.words and _is_in_a_derivative(run, context):
        return False
    if run not in context.words and _is_unknown_function(run, context.line):
        return context.is_one_word(True)
    if run in context.words or key(run + following[:1]) in map(key, context.words):
        return not _is_product(run, context) or context.is_one_word(False)
    if any(word in run for word in FUNCTION_WORDS):
        return not context.is_latex and is_text(context) and not following.startswith("(")
    if _is_product(run, context):
        return False
    unseen = {*run} - {letter for other in _runs(context.line) - {run} for letter in other}
    is_wordlike = len(run) > 2 and len(unseen) > (0 if following.startswith("(") else 1)
    is_wordlike |= bool(SUFFIX.fullmatch(run[1:]) or (GREEK.fullmatch(run) and unseen))
    if context.is_latex:
        return is_wordlike and context.is_one_word(False)
    return context.is_one_word(is_wordlike or is_text(context))


def _is_in_a_derivative(run: str, context: Context) -> bool:
    return any(run in pair for pair in slashed_derivatives(context.line, context.defined))


def slashed_derivatives(line: str, defined: Collection[str]) -> list[tuple[str, str]]:
    """The dy and dx of dy/dx, where y is defined and dy is not."""
    pairs = re.findall(r"\b(d[A-Za-z]\w*)\s*/\s*(d[A-Za-z])\b", line)
    return [(top, bottom) for top, bottom in pairs if top[1:] in defined and top not in defined]


@lru_cache(maxsize=256)
def _is_unknown_function(run: str, line: str) -> bool:
    """A word that always has an argument after it, and whose letters are no symbols elsewhere."""
    latex = _as_latex(line)
    if re.search(rf"(?<![A-Za-z\\]){run}(?![A-Za-z])(?!{_AN_ARGUMENT})", latex):
        return False
    if len(run) > 2 and (run in CALL_WORDS | UNREAD_WORDS or re.match("arc[a-z]{2}", run)):
        return True
    seen = "".join(other for other in _runs(line) - {run} if len(other) < 3 or not other.islower())
    if known := re.search(_KNOWN, run):
        before, after = run[: known.start()], run[known.end() :]
        unseen = [{*filter(str.islower, part)} - {*seen} for part in (before, after)]
        return len(unseen[0]) > 1 or bool(unseen[1])
    is_wordlike = run in UNREAD_WORDS or re.fullmatch("[A-Za-z][a-z]{2,}", run)
    return bool(is_wordlike) and len({*run} - {*seen}) > 1 and not SUFFIX.fullmatch(run[1:])


def holds_a_function(word: str) -> bool:
    return word in CALL_WORDS | UNREAD_WORDS or bool(re.search(f"^arc|{_KNOWN}", word))


def is_text(context: Context) -> bool:
    """Whoever writes * for some products is unlikely to leave it out of others."""
    return bool(re.search(r"[\w)]\s*\*\s*[\w(]", context.line))


def _is_product(run: str, context: Context) -> bool:
    return {*run} <= {*_runs(context.line), "d"}


@lru_cache(maxsize=1)
def _as_latex(line: str) -> str:
    return spelled(line, 0)[0]


@lru_cache(maxsize=1)
def _runs(line: str) -> frozenset[str]:
    return frozenset(re.findall("(?<![_A-Za-z])[A-Za-z]+", _NOT_A_NAME.sub(" ", _as_latex(line))))


def key(name: str) -> str:
    """The same for all spellings of one symbol: B_0 and B0, or varepsilon and eps."""
    return re.sub(r"^var(?=[a-z]{3})|(?<=eps)ilon|(?<!\d)_|_(?!\d)", "", name)


def stem_of(name: str) -> str:
    return name.partition("_")[0].rstrip("'")


def subscript_form(latex: str) -> str:
    """The same for subscripts that look the same."""
    return re.sub(rf"\\(?:{FONTS})\b|\\[,;:! ]|(?<=\\inf)ty|[{{}}\s\\]", "", latex)


def subscript_name(latex: str, offset: int) -> str:
    """The part of a name that a subscript becomes: {i+1} gives i_plus_1."""
    parts = []
    for command, text in _IN_SUBSCRIPT.findall(latex.replace("_", " ")):
        if command in _COMMANDS or text in _SIGNS:
            parts.append(_COMMANDS.get(command) or _SIGNS[text])
        elif LETTER_COMMAND.fullmatch(command) or SUFFIX.fullmatch(command):
            parts.append(command)
        elif text.isascii() and text.isalnum():
            parts.append(text)
        elif command or text:
            raise Misread(f"a subscript cannot hold {text or command!r}", offset)
    if not parts:
        raise Misread("the subscript is empty", offset)
    return "_".join(parts)


def with_subscript(name: str, subscript: str) -> str:
    stem = name.rstrip("'")
    return f"{stem}_{subscript}{name[len(stem) :]}"


def with_accent(name: str, accent: str) -> str:
    """An accent comes before any subscript, whichever was written first."""
    return re.sub("^[A-Za-z0-9]+", rf"\g<0>_{accent}", name)
