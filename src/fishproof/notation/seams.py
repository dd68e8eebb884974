"""Expressions at whose zeros a formula changes its nature: its branch, its case or its reality."""

from collections.abc import Iterator

from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.parser import instantiate
from fishproof.notation.tree import (
    BINDERS,
    COMPARISONS,
    ZERO,
    Call,
    Formula,
    Number,
    arguments_of,
    call,
    comparisons,
    free_names,
    head_of,
    heads,
    minus,
    walk,
)


def seams(*formulas: Formula) -> list[Formula]:
    found = (seam for formula in formulas for part in walk(formula) for seam in _own(part))
    free = free_names(*formulas)
    return [seam for seam in dict.fromkeys(found) if free >= free_names(seam) > set()]


def margin(link: Call) -> Formula:
    """Left less right."""
    left, right = link.args
    return left if right == ZERO else right if left == ZERO else minus(left, right)


def spare(link: Call) -> Formula:
    """What an inequality has to spare."""
    gap, signs = minus(*link.args), COMPARISONS[link.head]
    return call("abs", gap) if signs == {1, -1} else gap if 1 in signs else call("neg", gap)


def _own(part: Formula) -> Iterator[Formula]:
    match part:
        case Call("/", (_, bottom)):
            yield bottom
        case Call("**", (_, Number(digits))) if digits.isdigit():
            pass
        case Call("**", (base, _)):
            yield base
        case Call("if", (condition, *_)):
            yield from map(margin, comparisons(condition))
        case Call(head, args) if head in FUNCTIONS:
            known = FUNCTIONS[head]
            if known.analytic_where:
                yield from map(margin, comparisons(instantiate(known.analytic_where, head, args)))
            if known.equals:
                given = {id(inner) for argument in args for inner in walk(argument)}
                for inner in walk(instantiate(known.equals, head, args)):
                    yield from _own(inner) if id(inner) not in given else ()


def features(formula: Formula) -> list[Formula]:
    """The seams and the arguments. A peak lies where one of them is zero or turns."""
    inside = (
        argument
        for part in walk(formula)
        if head_of(part) in ("**", *FUNCTIONS)
        for argument in arguments_of(part)
    )
    free = free_names(formula)
    return [
        part
        for part in dict.fromkeys((*seams(formula), *inside))
        if set() < free_names(part) <= free and not heads(part) & {*BINDERS, "diff"}
    ]
