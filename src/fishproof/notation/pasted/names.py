"""Names: where one ends in a run of letters, and how its decorations are spelled."""

import re
from collections.abc import Iterator
from functools import lru_cache

from fishproof.notation.latex import GREEK
from fishproof.notation.pasted.calls import FUNCTION_WORDS
from fishproof.notation.pasted.context import Context, Doubt, Misread

LETTER_COMMAND = re.compile(rf"{GREEK.pattern}|var(theta|rho|sigma|kappa|pi)|ell|hbar")
FONTS = "mathrm|mathit|mathsf|mathtt|operatorname|text|textrm|textit|textnormal|mbox|rm|it"
SUFFIX = re.compile("inf|max|min|msy|MSY|opt|crit")
_SIGNS = {"+": "plus", "-": "minus", "*": "star", ".": "point", "/": "per", "'": "prime"}
_COMMANDS = {"infty": "inf", "ast": "star", "star": "star", "prime": "prime", "%": "percent"}
_IN_SUBSCRIPT = re.compile(rf"\\(?:(?:{FONTS})\b|[,;:! ])|[{{}}()_,\s]|\\([A-Za-z]+|.)|(\w+?\b|.)")
_NOT_A_NAME = re.compile(r"\\[A-Za-z]+|_\{[^}]*\}")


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
    if len(run) == 1 or run in FUNCTION_WORDS or run in context.functions:
        return True
    if GREEK.fullmatch(run) and not (context.is_latex and len(run) < 4):
        return True
    if run in context.words:
        return context.choose(Doubt.LETTERS, not _is_product(run, context))
    if run == "oo" or any(key(word) == key(run + following[:1]) for word in context.words):
        return True
    if any(word in run for word in FUNCTION_WORDS if not SUFFIX.fullmatch(word)):
        is_call = following.startswith("(")
        if context.is_latex or not is_call or run.endswith(tuple(FUNCTION_WORDS)):
            return not context.is_latex and len(run) > 3 and not is_call and _is_text(context)
        return True
    if _is_product(run, context):
        return False
    elsewhere = set("".join(other for other in _runs(context.line) if other != run))
    if SUFFIX.fullmatch(run[1:]) and not context.is_latex:
        return True
    is_wordlike = len(run) > 2 and (len(set(run) - elsewhere) > 1 or following.startswith("("))
    if context.is_latex:
        return is_wordlike and context.choose(Doubt.LETTERS, False)
    return context.choose(Doubt.LETTERS, is_wordlike or _is_text(context))


def _is_text(context: Context) -> bool:
    """Whoever writes * for some products is unlikely to leave it out of others."""
    return bool(re.search(r"[\w)]\s*\*\s*[\w(]", context.line))


def _is_product(run: str, context: Context) -> bool:
    return {*run} <= {*_runs(context.line), "d"}


@lru_cache(maxsize=1)
def _runs(line: str) -> frozenset[str]:
    return frozenset(re.findall("(?<![_A-Za-z])[A-Za-z]+", _NOT_A_NAME.sub(" ", line)))


def key(name: str) -> str:
    """The same for all spellings of one symbol: B_0 and B0, or varepsilon and eps."""
    return re.sub("^var(?=[a-z]{3})|(?<=eps)ilon|_", "", name)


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
