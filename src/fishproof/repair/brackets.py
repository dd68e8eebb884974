"""The ways in which one bracket of a formula can be moved."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from fishproof.notation.tree import Call, Formula, head_of
from fishproof.repair.surgery import joined, negated, parts_of, replaced

BINARY = ("*", "/", "**")
_LEFT, _RIGHT = 0, -1
_MOST_TERMS = 3  # that a bracket moves over


def with_moved_bracket(part: Formula) -> Iterator[Formula]:
    """A bracket moves out over its neighbour, or in past its own first or last operand."""
    match part:
        case Call(head, (left, right)) if head in BINARY:
            yield from _at_edge(left, _RIGHT, partial(_between, head, (), (right,)))
            yield from _at_edge(right, _LEFT, partial(_between, head, (left,), ()))
        case Call("+", terms):
            for place, term in enumerate(terms):
                yield from _taking_in(terms[:place], term, terms[place + 1 :])
    for rest, operation, operand in _taken_out(part, _RIGHT):
        yield joined(operation, rest, operand)
    for rest, operation, operand in _taken_out(part, _LEFT):
        yield joined(operation, operand, rest)


def _between(
    head: str, before: Sequence[Formula], after: Sequence[Formula], inner: Formula
) -> Formula:
    return joined(head, *before, inner, *after)


def _taking_in(
    before: Sequence[Formula], term: Formula, after: Sequence[Formula]
) -> Iterator[Formula]:
    for count in range(1, min(len(after), _MOST_TERMS) + 1):
        for grown in _at_edge(term, _RIGHT, partial(_between, "+", (), after[:count])):
            yield joined("+", *before, grown, *after[count:])
    for count in range(1, min(len(before), _MOST_TERMS) + 1):
        take_in = partial(_between, "+", before[-count:], ())
        for grown in _at_edge(_with_sign_inside(term), _LEFT, take_in):
            yield joined("+", *before[:-count], grown, *after)


def _with_sign_inside(term: Formula) -> Formula:
    """-(a*b) as (-a)*b: a bracket that opens further left takes the sign in."""
    match term:
        case Call("neg", (Call("*" | "/", (first, _)) as product,)):
            return replaced(product, 0, _with_sign_inside(negated(first)))
    return term


def _at_edge(
    formula: Formula, edge: int, change: Callable[[Formula], Formula]
) -> Iterator[Formula]:
    """With the change made to each inner part that touches one edge."""
    if parts := parts_of(formula):
        for changed in (change(parts[edge]), *_at_edge(parts[edge], edge, change)):
            yield replaced(formula, edge, changed)


def _taken_out(formula: Formula, edge: int) -> Iterator[tuple[Formula, str, Formula]]:
    """The formula less an inner operand at one edge, with that operand and its operation."""
    if not (parts := parts_of(formula)):
        return
    inner = parts[edge]
    if head_of(inner) in ("+", *BINARY):
        operands = list(parts_of(inner))
        operand = operands.pop(edge)
        yield replaced(formula, edge, joined("+", *operands)), head_of(inner), operand
    for rest, operation, operand in _taken_out(inner, edge):
        yield replaced(formula, edge, rest), operation, operand
