"""The parts of a formula whose poles are its own: they are written in it, and need no calculus."""

from collections.abc import Callable, Iterator

from fishproof.notation.tree import (
    BINDERS,
    ONE,
    Call,
    Formula,
    Name,
    arguments_of,
    call,
    free_names,
    heads,
    is_relation,
)


def plain_parts(
    formula: Formula, holds: Callable[[Formula], bool | None], bound: frozenset[str] = frozenset()
) -> Iterator[Formula]:
    """Where one of these has no value, the formula has none.

    `holds` settles the condition of an `if`, or gives None, and then neither branch is entered.
    """

    def is_plain(part: Formula) -> bool:
        return not (heads(part) & {*BINDERS, "diff"} or free_names(part) & bound)

    if is_plain(formula) and not is_relation(formula):
        yield from [formula] if "oo" not in heads(formula) else ()
        return
    parts = arguments_of(formula)
    match formula:
        case Call("if", (condition, value, otherwise)):
            chosen = holds(condition) if is_plain(condition) else None
            parts = () if chosen is None else (value if chosen else otherwise,)
        case Call("sum" | "product"):  # it may have no term
            return
        case Call(head, (body, Name(variable), *ends)) if head in BINDERS:
            yield from plain_parts(body, holds, bound | {variable})
            parts = tuple(ends[:2])
        case Call("/", (_, bottom)):
            yield from (call("/", ONE, factor) for factor in _factors(bottom) if is_plain(factor))
    for part in parts:
        yield from plain_parts(part, holds, bound)


def _factors(formula: Formula) -> list[Formula]:
    match formula:
        case Call("*", (left, right)):
            return _factors(left) + _factors(right)
    return [formula]
