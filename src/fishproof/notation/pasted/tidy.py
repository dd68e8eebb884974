"""Settles the tokens whose meaning depends on their neighbours: dots, bars, gaps and tags."""

import re
from collections.abc import Iterator
from itertools import pairwise

from lark import Token

from fishproof.notation.latex import FUNCTION_LETTER
from fishproof.notation.pasted.context import Context, Misread
from fishproof.notation.pasted.doubts import Doubt
from fishproof.notation.pasted.names import (
    holds_a_function,
    subscript_form,
    subscript_name,
    with_subscript,
)

_ENDS_VALUE = {"NUMBER", "SYMBOL", "INFINITY", "CLOSE", "END", "BAR_CLOSE", "SUBSCRIPT"}
_ENDS_VALUE |= {"PRIME", "STAR", "BANG"}
_STARTS_VALUE = {"NUMBER", "SYMBOL", "INFINITY", "OPEN", "BEGIN", "BAR", "BAR_OPEN", "FUNCTION"}
_STARTS_VALUE |= {"OPERATOR", "STACK", "SQRT", "ROOT", "ACCENT"}
_PUNCTUATION = {"DOT", "COMMA", "GAP", "NEWLINE"}
_TAG = re.compile(r"[(\[]\s*(?:Eq\.?\s*|[A-Z]\.?)?\d+(?:\.\d+)*[a-z]?\s*[)\]]")
OPENING, CLOSING = {"OPEN", "BEGIN", "BAR_OPEN", "ROOT"}, {"CLOSE", "END", "BAR_CLOSE"}
_NOTHING = Token("NOTHING", "", -1, end_pos=-1)


def tidied(tokens: list[Token], context: Context) -> list[Token]:
    tokens = _without_ending(_without_tags(_without_ending(tokens), context))
    tokens = _with_bars(_with_names(list(_punctuated(tokens)), context))
    tokens = _with_digits(tokens, context)
    return tokens if context.is_latex else _with_exponents(tokens, context)


def _without_ending(tokens: list[Token]) -> list[Token]:
    while tokens and tokens[-1].type in _PUNCTUATION:
        tokens = tokens[:-1]
    return tokens


def _without_tags(tokens: list[Token], context: Context) -> list[Token]:
    """Drops an equation number at either end."""

    def is_tag(tag: list[Token], beside: Token, gap: str) -> bool:
        if not _TAG.fullmatch(text := context.line[tag[0].start_pos : tag[-1].end_pos]):
            return False
        if beside.type in _PUNCTUATION - {"DOT"} or (gap and beside.type == "DOT"):
            return True
        is_function = FUNCTION_LETTER.fullmatch(beside) or holds_a_function(beside)
        is_argument = beside.type == "SYMBOL" and is_function and _at(beside) < _at(tag[0])
        if not gap.isspace() or len(gap) > 1:
            return gap.isspace() and not (is_argument and beside == "Gamma")
        is_like_a_product = beside.type == "NUMBER" and beside != "1" and text[1:-1].isdigit()
        is_like_a_product &= not context.line.endswith(("^", "**", "_"), 0, _at(beside))
        is_usual = not (is_argument or text[-2].isalpha() or text[1:-1] == "0")
        return context.choose(Doubt.TAG, is_usual, is_guess=is_like_a_product)

    kinds = [token.type for token in tokens]
    if "OPEN" in kinds[1:] and kinds[-1] == "CLOSE":
        start = len(kinds) - 1 - kinds[::-1].index("OPEN")
        before = tokens[start - 1]
        gap = context.line[before.end_pos : tokens[start].start_pos]
        gap = "  " if "$" in gap or "\\]" in gap or gap.count("\\") > 1 else gap
        if before.type in _ENDS_VALUE | _PUNCTUATION and is_tag(tokens[start:], before, gap):
            tokens, kinds = tokens[:start], kinds[:start]
    if kinds[:1] == ["OPEN"] and "CLOSE" in kinds[:-1]:
        after = tokens[end := kinds.index("CLOSE") + 1]
        gap = context.line[tokens[end - 1].end_pos : after.start_pos]
        if after.type in _STARTS_VALUE | {"GAP"} and is_tag(tokens[:end], after, gap):
            return tokens[end:]
    return tokens


def _punctuated(tokens: list[Token]) -> Iterator[Token]:
    before = _NOTHING
    for token, after in zip(tokens, [*tokens[1:], _NOTHING], strict=False):
        is_between_values = before.type in _ENDS_VALUE and after.type in _STARTS_VALUE
        match token.type:
            case "NEWLINE" if is_between_values:
                raise Misread("a second formula starts here; give it a line of its own", _at(after))
            case "GAP" if is_between_values:
                token = token.update("COMMA")
            case "NEWLINE" | "GAP":
                continue
            case "DOT" if before.type == after.type == "NUMBER" and _touch(before, token, after):
                raise Misread("this number has a second decimal point", _at(token))
            case "DOT" if before.type in _ENDS_VALUE:
                token = token.update("TIMES")
            case "DOT" if after.type == "NUMBER" and _touch(token, after):
                before = token
                continue
            case "NUMBER" if before.type == "DOT" and "." in token:
                raise Misread("this number has a second decimal point", _at(token))
            case "NUMBER" if before.type == "DOT":
                token = token.update(value="0." + token)
            case "TIMES" if before.type in ("SYMBOL", "SUBSCRIPT") and _touch(before, token):
                is_signed_factor = after.type == "SIGN" and _touch(token, after)
                if after.type not in _STARTS_VALUE and not is_signed_factor:
                    token = token.update("STAR")
            case "COMMA" if before.type == "COMMA":
                continue
        yield (before := token)


def _with_names(tokens: list[Token], context: Context) -> list[Token]:
    """Joins what is one name, and parts the digits of \\frac12."""
    done = [_NOTHING, _NOTHING]
    for token in tokens:
        earlier, before = done[-2:]
        is_name = before.type == "SYMBOL" and earlier.type not in ("STACK", "SQRT", "ACCENT")
        is_name &= not (context.is_latex and earlier.type == "CARET")
        if before.type == "STACK" and token.type == "NUMBER" and len(token) > 1 and token.isdigit():
            done += [token.update(value=digits) for digits in (*token[:2], token[2:]) if digits]
        elif is_name and (name := _joined(before, token, context)):
            done[-1] = Token("SYMBOL", name, before.start_pos, end_pos=token.end_pos)
        else:
            done.append(token)
    return done[2:]


def _joined(symbol: Token, token: Token, context: Context) -> str:
    match token.type:
        case "NUMBER" if token.isdigit() and _touch(symbol, token) and "_" not in symbol:
            is_spaced = context.line[_at(token) - 1].isspace()
            return "" if is_spaced else f"{symbol}{token}"
        case "INFINITY" if _touch(symbol, token):
            return with_subscript(symbol, "inf")
        case "SUBSCRIPT" if not context.is_latex:
            name = with_subscript(symbol, subscript_name(token, _at(token)))
            return context.written(name, subscript_form(token))
        case "SYMBOL" if symbol == "Delta" and "Delta" not in context.words:
            return f"Delta_{token}" if context.choose(Doubt.INCREMENT, True) else ""
    return ""


def _with_bars(tokens: list[Token]) -> list[Token]:
    """A bar after a value closes the innermost bracket, if that is a bar."""
    done, opened = [_NOTHING], ["NOTHING"]
    for token in tokens:
        if token.type == "BAR":
            closes = opened[-1] == "BAR_OPEN" and done[-1].type in _ENDS_VALUE
            token = token.update("BAR_CLOSE" if closes else "BAR_OPEN")
        if token.type in OPENING:
            opened.append(token.type)
        elif token.type in CLOSING and len(opened) > 1:
            opened.pop()
        done.append(token)
    return done[1:]


def _with_digits(tokens: list[Token], context: Context) -> list[Token]:
    r"""TeX takes one digit, as in \sin^22x, but whoever types x^10 means both."""
    done = [_NOTHING] * 3
    for token, after in zip(tokens, [*tokens[1:], _NOTHING], strict=False):
        takes_one = done[-1].type in ("CARET", "SQRT") and done[-1] != "**"
        if takes_one and token.type == "NUMBER" and re.match(r"\d[1-9]", token):
            owner = done[-3] if done[-2].type == "SUBSCRIPT" else done[-2]
            is_usual = owner.type in ("FUNCTION", "OPERATOR") and _touch(token, after)
            if context.choose(Doubt.DIGITS, is_usual):
                done += [token.update(value=token[0]), token.update(value=token[1:])]
                continue
        done.append(token)
    return done[3:]


def _with_exponents(tokens: list[Token], context: Context) -> list[Token]:
    """Typed without braces, e^-kt is meant as e^(-kt), and x^2y as (x^2)y."""
    tokens = [*tokens, _NOTHING]
    for caret in reversed([place for place, token in enumerate(tokens) if token.type == "CARET"]):
        first = end = caret + 1 + (tokens[caret + 1].type == "SIGN")
        while tokens[end].type in ("SYMBOL", "NUMBER") and _touch(*tokens[first : end + 1]):
            end += 1
        if end - first > 1 and context.choose(Doubt.EXPONENT, tokens[caret - 1] == "e"):
            tokens.insert(end, tokens[caret].update("END", "}"))
            tokens.insert(caret + 1, tokens[caret].update("BEGIN", "{"))
    return tokens[:-1]


def _touch(*tokens: Token) -> bool:
    return all(a.end_pos == b.start_pos for a, b in pairwise(tokens))


def _at(token: Token) -> int:
    return token.start_pos or 0
