"""A proof leaves out poles. So along a range, each denominator must keep its first sign."""

from collections.abc import Iterator

from fishproof.claims import Check
from fishproof.derive.scope import Scope
from fishproof.derive.signs import has_sign
from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.seams import seams
from fishproof.notation.text import to_text
from fishproof.notation.tree import (
    INFINITY,
    ONE,
    ZERO,
    Call,
    Formula,
    Name,
    Number,
    call,
    free_names,
    fresh_name,
    substitute,
    walk,
)

_FINITE_AT_THEIR_SEAMS = {"sqrt", "cbrt", "abs", "max", "min", "acosh"}
_FINITE_AT_THEIR_SEAMS |= {name for name, function in FUNCTIONS.items() if function.at_zero}


def against_blow_up(
    scope: Scope, value: Formula, x: str, start: Formula
) -> Iterator[tuple[str, Formula]]:
    """The relations that must hold as x moves on from the start, each with its name."""
    for part, exponent in dict.fromkeys(pair for own in walk(value) for pair in _poles(own)):
        if x not in free_names(part) or has_sign(scope.claim(call(">", part, ZERO))):
            continue
        share: Formula = call("/", part, substitute(part, {x: start}))
        if exponent is not None:
            if has_sign(scope.claim(call(">=", exponent, ZERO))):
                continue
            share = call("if", call("<", exponent, ZERO), share, ONE)
        text = f"the condition against a blow-up, that {to_text(part)} keeps its sign,"
        yield text, call(">", share, ZERO)


def finiteness(scope: Scope, integral: Call) -> Iterator[Check]:
    """That the integrand is real and finite from one end to the other."""
    body, bound, *ends = integral.args
    assert isinstance(bound, Name)
    x = fresh_name(bound.text, {*scope.symbols})
    body = scope.unfold(scope.put(body, {bound.text: x}))
    low, high = ends
    if low != ZERO or not has_sign(scope.claim(call(">=", high, ZERO))):
        low, high = call("min", *ends), call("max", *ends)
    inside = (call("<=", low, x), call("<=", x, high))
    is_real = "that the integrand is real,", call("<", body, INFINITY)
    for text, relation in (*against_blow_up(scope, body, x.text, ends[0]), is_real):
        yield Check(f"for {x.text} in the range, {text}", scope.claim(relation, inside))


def _poles(formula: Formula) -> Iterator[tuple[Formula, Formula | None]]:
    """The parts at whose zeros its outermost operation may be infinite, with any exponent."""
    match formula:
        case Call("/", (_, denominator)):
            yield from ((factor, None) for factor in _factors(denominator))
        case Call("**", (base, exponent)):
            yield base, exponent
        case Call(head, args) if head in FUNCTIONS.keys() - _FINITE_AT_THEIR_SEAMS:
            arguments = dict(zip(FUNCTIONS[head].parameters, args, strict=True))
            for seam in seams(call(head, *map(Name, arguments))):
                yield substitute(seam, arguments), None


def _factors(denominator: Formula) -> Iterator[Formula]:
    """A square only touches zero, at a point that is hard to find. Its base changes sign."""
    match denominator:
        case Call("*" | "neg" | "abs", parts) | Call("**", (*parts, Number())):
            for part in parts:
                yield from _factors(part)
        case _:
            yield denominator
