"""Cuts LaTeX into the grammar's tokens. Only layout is dropped; anything unknown is refused."""

import re
from collections.abc import Iterator

from lark import Token

from fishproof.notation.pasted.calls import CALL_WORDS, FUNCTION_WORDS
from fishproof.notation.pasted.context import Context, Misread
from fishproof.notation.pasted.doubts import Doubt
from fishproof.notation.pasted.names import FONTS, LETTER_COMMAND, SUFFIX, key, split_letters
from fishproof.notation.pasted.spelling import spelled

_END = "(?![A-Za-z])"
_SIZE = rf"\\(?:left|right|middle|[bB]igg?[lrm]?){_END}\s*"
_NUMBERED = "|".join(sorted(word for word in CALL_WORDS if not word.isalpha()))  # such as log1p
_BRACED = r"\{[^{}]*\}"
LAYOUT = re.compile(
    rf"""[\s$&~] | \\[,;:!>\s()\[\]] | \\(?:left|right)\s*\. | \\(?:{FONTS})\{{\s*\}} | \{{\}}
    | \\(?:label|tag\*?|[hv]?phantom|color)\s*{_BRACED} | \\text\s*\{{\s*\([^{{}}]*\d[a-z]?\)\s*\}}
    | \(\\\#eq:[\w:.-]+\)
    | \\(?:begin|end)\{{(?:equation|align|aligned|eqnarray|gather|multline|split|displaymath)\*?\}}
    | \\(?:(?:display|text|script)style|(?:no)?limits|nonumber|notag|math(?:open|close)|boxed
          |thinspace|enspace){_END}""",
    re.VERBOSE,
)
_PATTERNS = [
    (kind, re.compile(pattern))
    for kind, pattern in (
        ("NEWLINE", r"\\\\(?:\[[\d.]+[a-z]{2}\])?"),
        ("GAP", rf"\\(?:q?quad|hfill|eqno){_END}|\\hspace\*?{_BRACED}"),
        ("LAYOUT", "(?x)" + LAYOUT.pattern),
        ("BAR_OPEN", rf"(?:\\left\s*)?\\lvert{_END}|\\left\s*(?:\||\\vert{_END})"),
        ("BAR_CLOSE", rf"(?:\\right\s*)?\\rvert{_END}|\\right\s*(?:\||\\vert{_END})"),
        ("LAYOUT", _SIZE),
        ("BAR", rf"\||\\vert{_END}"),
        ("NUMBER", r"\d{1,3}(?:\\,\d{3})+(?!\d)|\d+(?:\.\d+)?(?:[eE][+-]?\d+(?![\d.]*[A-Za-z]))?"),
        ("LAST_SIDE", r""",\s*["']?([+-])["']?(?=\s*\))"""),
        ("COMMA", rf"[,;]|and{_END}|\\(?:{FONTS})\s*\{{\s*(?:,|,?\s*and)\s*\}}"),
        ("REALS", r"\\mathbb\s*\{R\}"),
        ("WORD", rf"(?:\\(?:{FONTS})\*?\s*\{{|\{{\s*\\(?:rm|it)\b)\s*([A-Za-z][A-Za-z0-9]*)\s*\}}"),
        ("LAYOUT", rf"\\(?:math(?:rm|it|sf)|rm){_END}"),
        ("PRIME", r"'|\^\s*(?:\{\s*(?:(?:\\prime|')\s*)+\}|\\prime)"),
        ("STAR", r"\^\s*(?:\{\s*(?:\*|\\ast|\\star)\s*\}|\*|\\ast|\\star)"),
        ("SIDE", r"\^\s*\{\s*([+-])\s*\}|\^([+-])(?=\s*[})]|$)"),
        ("CARET", r"\^|\*\*"),
        ("SUBSCRIPT", r"_\s*"),
        ("RELATION", r"->|[<>=!:]=|[=<>]"),
        ("ROOT", r"\\sqrt\s*\["),
        ("OPEN", rf"[(\[]|\\\{{|\\lbra(?:ck|ce){_END}"),
        ("CLOSE", rf"[)\]]|\\\}}|\\rbra(?:ck|ce){_END}"),
        ("FUNCTION", rf"(?:{_NUMBERED})(?=\s*(?:{_SIZE})?\()"),
        ("LETTERS", "[A-Za-z]+"),
        ("COMMAND", r"\\([A-Za-z]+)"),
        ("CHARACTER", r"\\?."),
    )
]
_CHARACTERS = {"+": "SIGN", "-": "SIGN", "*": "TIMES", "/": "DIVIDE", ".": "DOT", "!": "BANG"}
_CHARACTERS |= {"{": "BEGIN", "}": "END"}
_RELATIONS = {
    "<=": "le leq leqslant",
    ">=": "ge geq geqslant",
    "!=": "ne neq",
    "<": "lt",
    ">": "gt",
    "=": "equiv coloneqq",
    "->": "to rightarrow longrightarrow",
    "->+": "downarrow searrow",
    "->-": "uparrow nearrow",
    "in": "in",
}
_ACCENTS = {"overline": "bar", "widehat": "hat", "widetilde": "tilde", "mathcal": "cal"}
_ACCENTS |= dict.fromkeys(("mathbf", "boldsymbol", "bm"), "bold")
_ACCENTS |= {name: name for name in ("bar", "hat", "tilde", "dot", "ddot", "check", "vec")}
_COMMANDS = {
    **{name: ("RELATION", sign) for sign, names in _RELATIONS.items() for name in names.split()},
    **{name: ("ACCENT", accent) for name, accent in _ACCENTS.items()},
    **{name: ("OPERATOR", name) for name in ("int", "sum", "prod", "lim")},
    **dict.fromkeys(("cdot", "times", "ast"), ("TIMES", "*")),
    **dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac", "nicefrac"), ("STACK", "/")),
    **dict.fromkeys(("binom", "dbinom", "tbinom"), ("STACK", "binomial")),
    "over": ("OVER", "/"),
    "choose": ("OVER", "binomial"),
    "div": ("DIVIDE", "/"),
    "sqrt": ("SQRT", "sqrt"),
    "infty": ("INFINITY", "oo"),
    "partial": ("SYMBOL", "partial"),
}
_EXPECTATION = re.compile(r"\\mathbb[\s{]*[EPV]")
_ADVICE = {
    **dict.fromkeys(("approx", "simeq", "cong", "sim"), Doubt.ORDER.value),
    **dict.fromkeys(("pm", "mp"), "write one claim for each sign"),
    **dict.fromkeys(("dots", "ldots", "cdots"), r"write the terms out, or as in \sum_{k=1}^n k^2"),
    "mathbb": r"symbols are real, so list whole values, as in n \in \{1, 2, 3\}",
    "expectation": "write an expectation or a probability as its sum or integral",
    "begin": "for cases, write if(condition, value, otherwise)",
}


def scan(text: str, start: int, context: Context) -> Iterator[Token]:
    """The tokens of text that stands at `start` in the line."""
    latex, offsets = spelled(text, start)
    place = 0

    def token(kind: str, value: str, begin: int, end: int) -> Token:
        return Token(kind, value, offsets[begin], end_pos=max(offsets[end], offsets[begin] + 1))

    while place < len(latex):
        kind, found = next((k, m) for k, p in _PATTERNS if (m := p.match(latex, place)))
        value, end = found[found.lastindex or 0], found.end()
        if cut := _shorter(kind, found, context):
            kind, value, end = *cut, place + len(cut[1])
        if kind == "SUBSCRIPT":
            if not (end := _subscript_end(latex, place, end, context)):
                raise Misread("a subscript is missing, or its brace is not closed", offsets[place])
            yield token(kind, latex[found.end() : end], found.end(), end)
        elif kind == "LETTERS":
            for word in split_letters(value, latex[end:], context):
                yield token(*_word(word, latex, end), place, place := place + len(word))
        elif kind == "WORD" and re.fullmatch("d[A-Za-z]", value):
            yield from (token("SYMBOL", letter, place, end) for letter in value)
        elif kind != "LAYOUT":
            try:
                yield token(*_meaning(kind, value, latex, end), place, end)
            except KeyError:
                topic = "expectation" if _EXPECTATION.match(latex, place) else value
                advice = f"; {_ADVICE[topic]}" if topic in _ADVICE else ""
                shown = found[0] if found[0].isprintable() else ascii(found[0])
                raise Misread(f"{shown} is not in the notation{advice}", offsets[place]) from None
        place = end


def _shorter(kind: str, found: re.Match[str], context: Context) -> tuple[str, str] | None:
    """The first of two tokens that would otherwise pass for one, as in 2e-1 and n!=1."""
    before, after = found.string[: found.start()], found.string[found.end() :]
    if kind == "NUMBER" and (number := re.fullmatch(r"([\d.]+)([eE])([+-]?)\d+", found[0])):
        digits, letter, sign = number.groups()
        others = re.sub(r"\\[A-Za-z]+|[\d.][eE][+-]?\d|[A-Za-z]{3,}", " ", f"{before} {after}")
        is_plain_factor = context.is_latex and digits.isdigit() and digits != "1"
        is_factor = bool(sign) and (letter in others or is_plain_factor)
        return (kind, digits) if context.choose(Doubt.SCIENTIFIC, is_factor) else None
    if found[0] == "!=" and before[-1:].strip() and (context.is_latex or "!" in before + after):
        has_relation = re.search(r"[=<>]|\\[lgn]eq?\b", before + after)
        return ("BANG", "!") if context.choose(Doubt.FACTORIAL, not has_relation) else None
    return None


def _opens(latex: str, place: int) -> bool:
    return bool(re.match(rf"\s*(?:{_SIZE})?[(\[]", latex[place:]))


def _word(word: str, latex: str, end: int) -> tuple[str, str]:
    if word == "oo":
        return _COMMANDS["infty"]
    is_function = word in FUNCTION_WORDS or (word in CALL_WORDS and _opens(latex, end))
    return _COMMANDS[word] if word == "lim" else ("FUNCTION" if is_function else "SYMBOL", word)


def _meaning(kind: str, value: str, latex: str, end: int) -> tuple[str, str]:
    match kind:
        case "COMMAND" if value in CALL_WORDS and value not in _COMMANDS:
            return "FUNCTION", value
        case "COMMAND":
            return ("SYMBOL", value) if LETTER_COMMAND.fullmatch(value) else _COMMANDS[value]
        case "WORD":
            return ("FUNCTION", value) if value in CALL_WORDS else _word(value, latex, end)
        case "CHARACTER":
            return _CHARACTERS[value], value
        case "NUMBER" if not value.isascii():
            raise KeyError(value)
        case "NUMBER":
            return kind, value.replace("\\,", "")
        case "PRIME":
            return kind, "'" * len(re.findall("'|prime", value))
        case "RELATION":
            return kind, "=" if value in ("==", ":=") else value
        case "OPEN" | "CLOSE":
            return kind, "(" if value in "()" else "[" if re.search(r"[][]|ck", value) else "{"
    return kind, value


def _subscript_end(latex: str, underscore: int, start: int, context: Context) -> int:
    """TeX takes one character, but B_inf and t_10 mean more. Zero if there is none."""
    rest = latex[start:]
    if opening := re.match(rf"(?:\\(?:{FONTS})\s*)?\{{", rest):
        depth = 0
        for place in range(opening.end() - 1, len(rest)):
            if not (depth := depth + (rest[place] == "{") - (rest[place] == "}")):
                return start + place + 1
        return 0
    if not (short := re.match(rf"{SUFFIX.pattern}|\d+|\\[A-Za-z]+|[A-Za-z*+-]", rest)):
        return 0
    if latex.endswith("\\log", 0, underscore) and re.match("[2-9][0-9]", rest):
        return start + (1 if context.choose(Doubt.DIGITS, True) else short.end())
    if (run := re.match("[A-Za-z0-9]+", rest)) and run.end() > short.end():
        whole = key(re.split(r"\W", latex[: underscore + 1 + run.end()])[-1])
        if any(len(key(word)) > run.end() and whole.endswith(key(word)) for word in context.words):
            return start + run.end()
        is_word = run[0].isalpha() and (run[0].islower() or run[0].isupper())
        is_word &= not re.search(rf"_{short[0]}\b", context.line)
        if context.is_one_word(is_word and not context.is_latex):
            return start + run.end()
    return start + short.end()
