"""The slips that people make in a formula, undone. Each edit has a cost: how unlikely it is."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from fishproof.notation.tree import BINDERS, ONE, Call, Formula, Name, Number, call, minus

Edit: TypeAlias = tuple[float, Formula]
TWO = Number("2")
OPAQUE = {*BINDERS, "diff", "if"}  # nothing inside these is edited
_ALIKE = (("sinh", "cosh", "tanh"), ("sin", "cos", "tan"), ("asin", "acos", "atan"), ("exp", "log"))
_ALIKE += (("asinh", "acosh", "atanh"), ("max", "min"))
_BINARY = ("*", "/", "**")


def negated(formula: Formula) -> Formula:
    is_negative = isinstance(formula, Call) and formula.head == "neg"
    return formula[1][0] if is_negative else call("neg", formula)  # type: ignore[return-value]


def added(*terms: Formula) -> Formula:
    flat = [t for term in terms for t in (term[1] if _is(term, "+") else (term,))]
    return flat[0] if len(flat) == 1 else call("+", *flat)  # type: ignore[arg-type,return-value]


def size(formula: Formula) -> int:
    return 1 + sum(map(size, formula.args)) if isinstance(formula, Call) else 1


@dataclass(frozen=True)
class Editor:
    symbols: Sequence[Formula]
    phrases: Sequence[Formula] = ()  # longer parts that may have been lost; none for a quick search

    def __call__(self, part: Formula, within: str) -> Iterator[Edit]:
        """The edits at the top of one part. `within` is the operation that holds it."""
        yield from self._of_leaf(part)
        yield from _of_operation(part)
        yield from ((1.2, moved) for moved in _with_moved_bracket(part))
        if _is(part, "neg"):
            return
        if within not in ("*", "/", "neg", "+"):
            yield from ((1.3, edit(part, ONE)) for edit in (added, _less))
            yield 1.0, negated(part)
        if within not in ("*", "/"):
            for factor in (TWO, *self.symbols):
                yield 1.2, call("*", factor, part) if factor == TWO else call("*", part, factor)
                yield 1.25, call("/", part, factor)
        if not isinstance(part, Number) and not _is(part, "**"):
            yield 1.2, call("**", part, TWO)
            yield 1.4, call("/", ONE, part)
        if self.phrases:
            yield from self._restorations(part, within)

    def _of_leaf(self, part: Formula) -> Iterator[Edit]:
        if isinstance(part, Call) and part.args:
            return
        for symbol in self.symbols:
            if symbol != part:
                yield 1.0 if symbol[0].casefold() == part[0].casefold() else 1.15, symbol
        if isinstance(part, Number) and part.text.isdigit():
            whole = int(part.text)
            yield from ((1.1, Number(str(n))) for n in (whole - 1, whole + 1) if n > 0)
        elif isinstance(part, Name):
            yield 1.3, ONE

    def _restorations(self, part: Formula, within: str) -> Iterator[Edit]:
        for head in ("abs", "sqrt", "log", "exp"):
            yield 1.35, call(head, part)
        for lost in (*self.symbols, *self.phrases):
            cost = 1.35 + size(lost) / 50
            yield cost, call("**", part, lost)
            if within not in ("neg", "+"):
                yield from ((cost, edit(part, lost)) for edit in (added, _less))
            if within not in ("*", "/") and lost in self.phrases:
                yield from ((cost, call(head, part, lost)) for head in ("*", "/"))


def _is(formula: Formula, *heads: str) -> bool:
    return isinstance(formula, Call) and formula.head in heads


def _less(left: Formula, right: Formula) -> Formula:
    return added(left, minus(left, right).args[1])


def _loss(dropped: Formula) -> float:
    return 1.05 + size(dropped) / 25


def _of_operation(part: Formula) -> Iterator[Edit]:
    match part:
        case Call("+", terms):
            for place, term in enumerate(terms):
                before, after = terms[:place], terms[place + 1 :]
                yield 1.0, call("+", *before, negated(term), *after)
                yield _loss(term), added(*before, *after)
            match terms:
                case left, Call("neg", (right,)):
                    yield 0.99, added(right, negated(left))
                    if isinstance(left, Number):
                        yield _loss(left), right  # "1 - x" for x
        case Call("neg", (operand,)):
            yield 0.98, operand
        case Call("*" | "/" | "**" as head, (left, right)):
            yield _loss(right), left
            if head == "*":
                yield _loss(left), right
            else:
                yield 1.1, call(head, right, left)
            yield from ((1.15, call(other, left, right)) for other in _BINARY if other != head)
        case Call(head, args) if args and head not in OPAQUE:
            alike = (other for group in _ALIKE if head in group for other in group)
            yield from ((1.2, Call(other, args)) for other in alike if other != head)
            if len(args) == 1:
                yield 1.3, args[0]


def _with_moved_bracket(part: Formula) -> Iterator[Formula]:
    """A bracket moves out over its neighbour, or in past its own first or last operand."""
    match part:
        case Call("*" | "/" | "**" as head, (left, right)):
            yield from _at_edge(left, -1, lambda inner: call(head, inner, right))
            yield from _at_edge(right, 0, lambda inner: call(head, left, inner))
        case Call("+", terms):
            for place, term in enumerate(terms):
                before, after = terms[:place], terms[place + 1 :]
                for count in range(1, min(len(after), 3) + 1):
                    for moved in _at_edge(term, -1, lambda x, n=count: added(x, *after[:n])):  # noqa: B023
                        yield added(*before, moved, *after[count:])
                for count in range(1, min(len(before), 3) + 1):
                    for moved in _at_edge(term, 0, lambda x, n=count: added(*before[-n:], x)):  # noqa: B023
                        yield added(*before[:-count], moved, *after)
    for rest, operation, operand in _taken_out(part, -1):
        yield added(rest, operand) if operation == "+" else call(operation, rest, operand)
    for rest, operation, operand in _taken_out(part, 0):
        yield added(operand, rest) if operation == "+" else call(operation, operand, rest)


def replaced(parent: Call, place: int, child: Formula) -> Call:
    args = list(parent.args)
    args[place] = child
    return Call(parent.head, tuple(args))


def _at_edge(formula: Formula, edge: int, change: Callable[..., Formula]) -> Iterator[Formula]:
    """With the change made to each part that touches the left (0) or right (-1) edge."""
    if isinstance(formula, Call) and formula.args and formula.head not in OPAQUE:
        inner = formula.args[edge]
        for changed in (change(inner), *_at_edge(inner, edge, change)):
            yield replaced(formula, edge, changed)


def _taken_out(formula: Formula, edge: int) -> Iterator[tuple[Formula, str, Formula]]:
    """The formula less an inner operand at one edge, with that operand and its operation."""
    if isinstance(formula, Call) and formula.args and formula.head not in OPAQUE:
        inner = formula.args[edge]
        if isinstance(inner, Call) and inner.head in ("+", *_BINARY):
            rest = added(*(inner.args[:-1] if edge else inner.args[1:]))
            yield replaced(formula, edge, rest), inner.head, inner.args[edge]
        for rest, operation, operand in _taken_out(inner, edge):
            yield replaced(formula, edge, rest), operation, operand
