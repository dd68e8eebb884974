"""Small changes to formula trees that leave the rest as it was written."""

from collections.abc import Iterator
from typing import TypeAlias

from fishproof.notation.tree import BINDERS, Call, Formula, arguments_of, call, head_of

Path: TypeAlias = tuple[int, ...]
OPAQUE = {*BINDERS, "diff", "if"}  # their parts have no value of their own at a point


def parts_of(formula: Formula) -> tuple[Formula, ...]:
    """The arguments that can be edited."""
    return () if head_of(formula) in OPAQUE else arguments_of(formula)


def places(formula: Formula, path: Path = ()) -> Iterator[tuple[Path, Formula]]:
    yield path, formula
    for place, part in enumerate(parts_of(formula)):
        yield from places(part, (*path, place))


def replaced(parent: Formula, place: int, child: Formula) -> Call:
    args = list(arguments_of(parent))
    args[place] = child
    return Call(head_of(parent), tuple(args))


def put(formula: Formula, path: Path, new: Formula) -> Formula:
    if not path:
        return new
    return replaced(formula, path[0], put(arguments_of(formula)[path[0]], path[1:], new))


def negated(formula: Formula) -> Formula:
    return arguments_of(formula)[0] if head_of(formula) == "neg" else call("neg", formula)


def joined(head: str, *operands: Formula) -> Formula:
    """The operation on them. A sum takes in the terms of any sum among them."""
    if head != "+":
        return Call(head, operands)
    terms = [t for x in operands for t in (arguments_of(x) if head_of(x) == "+" else (x,))]
    return terms[0] if len(terms) == 1 else call("+", *terms)
