"""One pasted line: which notation it is in, its formula, its conditions and its doubts."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from lark import Tree

from fishproof.errors import InputError
from fishproof.notation.parser import (
    CONSTANTS,
    SIGNATURES,
    SYNONYMS,
    parse_conditions,
    parse_statement,
)
from fishproof.notation.pasted.applications import customary_in, functions_in, operator_caveats
from fishproof.notation.pasted.context import Context, Findings, Misread
from fishproof.notation.pasted.doubts import Caveat, Choice, Doubt
from fishproof.notation.pasted.labels import with_labels
from fishproof.notation.pasted.lookalikes import merged_names
from fishproof.notation.pasted.names import FONTS, key, slashed_derivatives
from fishproof.notation.pasted.quotients import quotient_caveats
from fishproof.notation.pasted.syntax import Node, place, syntax_tree
from fishproof.notation.pasted.values import Values
from fishproof.notation.tree import (
    Formula,
    Name,
    comparisons,
    free_names,
    is_relation,
    rebuild,
)

_WHERE = re.compile(
    rf"(?<![A-Za-z_\\])where(?!\w)|\\forall(?![A-Za-z])|\N{{FOR ALL}}|(?<=[\s,])for(?: all)?(?=\s)"
    rf"|\\(?:{FONTS})\s*\{{[\s,]*(?:where|for(?: all| any| every)?|if|when|with)\s*\}}"
)
_LATEX = re.compile(r"[\\${&]")
_CALLED = re.compile(r"(?<![\w'])([A-Za-z][\w']*)\s*\(")
AS_PASTED = Choice(Doubt.LETTERS, subject="the line")  # text notation, read as print would be


class Statement(NamedTuple):
    formula: Formula
    conditions: tuple[Formula, ...]
    choices: tuple[Choice, ...]
    is_plain: bool  # in text notation, where there is only one right reading
    caveats: tuple[Caveat, ...] = ()


def read_statement(
    line: str,
    symbols: Collection[str],
    functions: Collection[str],
    flipped: Collection[Choice] = (),
) -> Statement:
    """`symbols` and `functions` are the names that earlier lines have defined."""
    if AS_PASTED not in flipped and (plain := _as_text_notation(line, symbols, functions, flipped)):
        return plain
    where = _WHERE.search(line)
    end, start = where.span() if where else (len(line), len(line))
    context = Context(line, bool(_LATEX.search(line[:end])), {*symbols, *functions}, flipped)
    context.words = {*symbols, *_conditioned(line[start:], start, context)}
    context.functions = {*functions}
    formula, conditions = _read(context, end, start if where else None)
    if unknown := functions_in(context):
        context.functions, context.customary = {*functions, *unknown}, customary_in(context)
        context.found = Findings(context.found.choices)
        formula, conditions = _read(context, end, start if where else None)
    respelled = _respellings(formula, conditions, symbols)
    formula, *others = (_renamed(part, respelled) for part in (formula, *conditions))
    formula = with_labels(formula, tuple(others), context)
    caveats = [
        *operator_caveats(context),
        *quotient_caveats(formula, context),
        *context.found.caveats,
    ]
    caveats += merged_names(context, free_names(formula), respelled)
    return Statement(formula, tuple(others), tuple(context.found.choices), False, tuple(caveats))


def _as_text_notation(
    line: str, symbols: Collection[str], functions: Collection[str], flipped: Collection[Choice]
) -> Statement | None:
    with suppress(InputError):
        if _calls_only(line, functions) and not slashed_derivatives(line, symbols):
            formula, conditions = parse_statement(line)
            context = Context(line, False, symbols, flipped, functions=functions)
            if "*" not in line:  # so nothing shows that it was typed, and not pasted
                formula = with_labels(formula, conditions, context)
            return Statement(formula, conditions, (AS_PASTED, *context.found.choices), True)
    return None


def _calls_only(text: str, functions: Collection[str]) -> bool:
    """Whether every name before a bracket is a function. Otherwise it may be a factor."""
    return {*_CALLED.findall(text)} <= {*SIGNATURES, *SYNONYMS, *functions, "where"}


def _conditioned(text: str, start: int, context: Context) -> set[str]:
    """The names that stand alone in a condition, and so are certainly single symbols."""
    words = re.findall("[A-Za-z]+", text) if not _LATEX.search(text) else []
    whole = [word for word in words if re.search(rf"(^|[,<>=\u2264\u2265])\s*{word}\b", text)]
    trial = replace(context, words=whole, flipped=(), found=Findings())
    with suppress(InputError):
        conditions = _conditions(text, start, trial)
        sides = [side for part in conditions for link in comparisons(part) for side in link.args]
        return {side.text for side in sides if isinstance(side, Name)}
    return set()


def _read(context: Context, end: int, start: int | None) -> tuple[Formula, tuple[Formula, ...]]:
    first, *rest = syntax_tree(context.line[:end], 0, context).children[::2]
    formula = Values(context).of(first)
    conditions = _listed_conditions(rest, context)
    if any(link.head == "=" for condition in conditions for link in comparisons(condition)):
        cause = "give a second equation a line of its own, or put `where` before a condition"
        raise Misread(cause, place(rest[0]))
    if start is not None:
        conditions += _conditions(context.line[start:], start, context)
    return formula, conditions


def _conditions(text: str, start: int, context: Context) -> tuple[Formula, ...]:
    context = replace(context, is_latex=bool(_LATEX.search(text)))
    if text.strip() and _calls_only(text, context.functions):
        with suppress(InputError):
            conditions = parse_conditions(text)
            known = map(
                key, (*context.words, *(use.name for use in context.found.uses), *CONSTANTS)
            )
            long = (name for name in free_names(*conditions) if name.isalpha() and len(name) > 1)
            if {*map(key, long)} <= {*known}:
                return conditions
    return _listed_conditions(syntax_tree(text, start, context).children[::2], context)


def _listed_conditions(relations: list[Node], context: Context) -> tuple[Formula, ...]:
    """In `a, b > 0`, the bare name shares the condition after it."""
    conditions: list[Formula] = []
    comparison: list[Node] = []
    for relation in reversed(relations):
        condition = Values(context).of(relation)
        if isinstance(condition, Name) and len(comparison) == 2:
            condition = Values(context).of(Tree("relation", [*relation.children, *comparison]))
        else:
            comparison = relation.children[1:]
        if not is_relation(condition):
            raise Misread("each condition must be a comparison, such as x > 0", place(relation))
        conditions.insert(0, condition)
    return tuple(conditions)


def _respellings(
    formula: Formula, conditions: tuple[Formula, ...], symbols: Collection[str]
) -> dict[str, str]:
    """One symbol may be B0 in a condition or a definition, and B_0 in the formula."""
    spellings = {key(name): name for name in (*sorted(free_names(formula)), *symbols)}
    kept = {*symbols, *(n for n in free_names(formula) if spellings[key(n)] not in symbols)}
    loose = sorted(free_names(formula, *conditions) - kept)
    return {name: spellings[key(name)] for name in loose if key(name) in spellings}


def _renamed(formula: Formula, names: dict[str, str]) -> Formula:
    if isinstance(formula, Name):
        return Name(names.get(formula.text, formula.text))
    return rebuild(formula, lambda part: _renamed(part, names))
