"""Edits that hold for no good reason, such as max(x, x) = x."""

from fishproof.notation.tree import (
    BINDERS,
    ONE,
    ZERO,
    Call,
    Formula,
    Name,
    arguments_of,
    call,
    free_names,
    head_of,
    walk,
)


def is_idle(old: Call, new: Call) -> bool:
    """Whether the edit leaves no symbol, makes a part cancel, or only dresses up a 0 or a 1."""
    if free_names(old) and not free_names(new):
        return True
    if has_new_cancelling(old, new):
        return True
    sides = zip(old.args, new.args, new.args[::-1], strict=True)
    return new.head == "=" and any(_dresses_up(*side) for side in sides)


def has_new_cancelling(old: Formula, new: Formula) -> bool:
    return any(map(_cancels, {*walk(new)} - {*walk(old)}))


def _dresses_up(before: Formula, after: Formula, other: Formula) -> bool:
    """f = 1 becomes f**a = 1, 1/f = 1 or f = 1/f, and f = 0 becomes f*a = 0."""
    if before in (ZERO, ONE):
        return before != after and other in walk(after)
    if other == ONE and after == call("/", ONE, before):
        return True
    operation = "**" if other == ONE else "*" if other == ZERO else None
    return head_of(after) == operation and arguments_of(after)[0] == before


def _cancels(part: Formula) -> bool:
    match part:
        case Call("+" | "neg", terms):
            return ZERO in terms or any(call("neg", term) in terms for term in terms)
        case Call("*", (Call("/", (_, divisor)), factor)) if divisor == factor:
            return True
        case Call("/", (Call("*", factors), divisor)) if divisor in factors:
            return True
        case Call("*", factors):
            return ZERO in factors or ONE in factors
        case Call("/" | "max" | "min" | "binomial", (first, second)):
            return first == second
        case Call("sin" | "tan", (Call("pi"),)):
            return True
        case Call("**" | "log", args):
            return ONE in args
        case Call(head, (body, Name(variable), *_)) if head in (*BINDERS, "diff"):
            return variable not in free_names(body)
    return False
