"""Runs the grammar, and gives plain access to the parts of its tree."""

from collections.abc import Iterator
from functools import cache
from typing import Any, TypeAlias

from lark import Lark, Token, Tree, UnexpectedToken
from lark.lexer import Lexer

from fishproof.notation.pasted.context import Context, Misread
from fishproof.notation.pasted.tidy import CLOSING, OPENING, tidied
from fishproof.notation.pasted.tokens import scan

Node: TypeAlias = Any  # a Tree or a Token


class _Given(Lexer):
    """The tokens are already made."""

    def __init__(self, _: Any) -> None:
        pass

    def lex(self, tokens: Any) -> Iterator[Token]:  # type: ignore[override]
        yield from tokens


@cache
def _parser() -> Lark:
    return Lark.open("grammar.lark", rel_to=__file__, parser="lalr", start="list", lexer=_Given)


def syntax_tree(text: str, start: int, context: Context) -> Node:
    tokens = tidied(list(scan(text, start, context)), context)
    try:
        return _parser().parse(tokens)
    except UnexpectedToken as error:
        if error.token.type != "$END":
            shown = context.line[error.token.start_pos : error.token.end_pos].strip()
            raise Misread(f"{shown} is unexpected here", place(error.token)) from None
    opened = []
    for token in tokens:
        if token.type in OPENING:
            opened.append(token)
        elif token.type in CLOSING:
            opened.pop()
    if opened:
        raise Misread("this bracket is never closed", place(opened[-1]))
    raise Misread("it ends too soon", start + len(text.rstrip()))


def kind(node: Node) -> str:
    return str(node.data if isinstance(node, Tree) else node.type)


def place(node: Node) -> int:
    """Where the node starts in the line."""
    return place(node.children[0]) if isinstance(node, Tree) else node.start_pos or 0


def atom_of(node: Node) -> Node:
    """An item without its scripts; any other node is itself."""
    return node.children[0] if kind(node) == "item" else node


def scripts_of(node: Node) -> list[Node]:
    return node.children[1:] if kind(node) == "item" else []


def row_in(atom: Node) -> list[Node]:
    """What a group in braces holds, if that is one row; otherwise a row of just the atom."""
    if kind(atom) == "group":
        relations = atom.children[1].children
        if len(relations) == 1 and len(relations[0].children) == 1:
            return list(relations[0].children[0].children)
    return [Tree("item", [atom])]


def is_bracketed_exponent(script: Node) -> bool:
    """As in x^{(n)}, where the braces would have been enough."""
    if kind(script) != "exponent" or len(script.children) != 2:
        return False
    inner, *more = row_in(atom := script.children[1])
    is_bracket = kind(atom_of(inner)) == "bracket" and not (more or scripts_of(inner))
    return kind(atom) == "group" and is_bracket
