"""Integrals in a proof. Each gets a closed form, from an antiderivative that is proved right."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import chain

from fishproof.claims import Claim
from fishproof.notation.tree import (
    BINDERS,
    CALCULUS,
    COMPARISONS,
    LIMITS,
    ZERO,
    Call,
    Formula,
    Name,
    call,
    free_names,
    fresh_name,
    heads,
    links,
    minus,
    mirrored,
    rational,
    rebuild,
    substitute,
)
from fishproof.numeric.balls import approximate, certain_sign
from fishproof.verify.proof.casework import USUAL, Doubt, Effort, Proof, prove_by_cases
from fishproof.verify.proof.pieces import Piece, pieces, pinned
from fishproof.verify.proof.signals import Hole, Unproved
from fishproof.verify.proof.worked import by_the_table

Conditions = tuple[Formula, ...]
_INWARD = ("limit+", "limit-")
_NEARBY = Fraction(1, 1024)
_MOST_HOLES = 2


def prove_with_calculus(claim: Claim, effort: Effort = USUAL, holes: int = _MOST_HOLES) -> Proof:
    """Where a closed form has a pole and the claim has none, that case gets a proof of its own."""
    try:
        return prove_by_cases(with_closed_forms(claim), effort=effort)
    except Doubt as doubt:
        hole = doubt.cause.vanishing if isinstance(doubt.cause, Hole) else None
        if not holes or hole is None or not _is_always_defined(hole, claim):
            raise
    cases = ((*claim.conditions, call(sign, hole, ZERO)) for sign in ("=", "!="))
    on, off = (prove_with_calculus(Claim(claim.relation, c), effort, holes - 1) for c in cases)
    return Proof(
        on.cases + off.cases, list(dict.fromkeys(off.poles + on.poles)), on.means | off.means
    )


def _is_always_defined(formula: Formula, claim: Claim) -> bool:
    with suppress(Unproved):
        if free_names(formula) <= {*claim.names}:
            return not prove_by_cases(Claim(call("=", formula, formula), claim.conditions)).poles
    return False


def with_closed_forms(claim: Claim) -> Claim:
    """Each equals its integral wherever it is defined. It may have poles that the claim has not."""
    try:
        return Claim(_worked(claim.relation, claim, claim.conditions), claim.conditions)
    except Unproved as gap:  # of a lemma, so it says nothing of where the claim may fail
        raise Unproved(str(gap)) from None


def _worked(
    formula: Formula, claim: Claim, conditions: Conditions, varies: bool = False
) -> Formula:
    match formula:
        case Call("integrate", args):
            closed = _integral(formula, Claim(claim.relation, conditions))
            return call(
                "integrate", *args, _without_limits(closed, conditions) if varies else closed
            )
        case Call("diff", (body, Name(variable) as varying)) if heads(body) & BINDERS:
            return call("diff", _worked(body, claim, _around(conditions, variable), True), varying)
        case Call(head) if head in BINDERS:  # the domain says nothing about the bound variable
            with suppress(Unproved):
                if varies and head in LIMITS:
                    return _without_limits(formula, conditions)
            return formula
    return rebuild(formula, lambda part: _worked(part, claim, conditions, varies))


def _around(conditions: Conditions, variable: str) -> Conditions:
    """A wider domain, with room on both sides of each point for the variable to move in."""
    wider: list[Formula] = []
    for link in links(*conditions):
        if variable not in free_names(link):
            wider.append(link)
        elif link.head in COMPARISONS and not heads(link) & {"if", *CALCULUS}:
            wider += _opened(link, variable) if 0 in COMPARISONS[link.head] else [link]
    return tuple(wider)


def _opened(link: Call, variable: str) -> Iterator[Formula]:
    """a = 2 becomes 2 - 1/512 < a < 2 + 1/512."""
    moving, bound = link.args
    if variable not in free_names(moving):
        yield from _opened(call(mirrored(link.head), bound, moving), variable)
        return
    size = None if free_names(bound) else approximate(bound, {})
    room = rational(_NEARBY * (abs(size[0]) if size and size[0] else 1))
    if link.head != ">=":
        yield call("<", moving, call("+", bound, room))
    if link.head != "<=":
        yield call(">", moving, minus(bound, room))


def _without_limits(closed: Formula, conditions: Conditions) -> Formula:
    """So that the table can differentiate it. A power of zero is in the way too."""
    match closed:
        case Call("**", (base, _)) if not free_names(base) and certain_sign(base, {}) == 0:
            guesses: Iterable[Formula] = [ZERO]
        case Call(head, (body, Name(variable), point)) if head in LIMITS:
            plain = [] if "diff" in heads(body) else [ZERO, substitute(body, {variable: point})]
            guesses = chain(plain, _guessed_limit(closed, conditions))
        case _:
            return rebuild(closed, lambda part: _without_limits(part, conditions))
    for value in guesses:
        with suppress(Unproved):
            if not prove_by_cases(Claim(call("=", closed, value), conditions)).poles:
                return value
    raise Unproved("a limit has no closed form to differentiate")


def _guessed_limit(limit: Formula, conditions: Conditions) -> Iterator[Formula]:
    from fishproof.verify.proof.guess import guess_limit  # SymPy is slow to import

    yield from guess_limit(limit, conditions)


def _integral(integral: Call, claim: Claim) -> Formula:
    body, bound, start, end = integral.args
    assert isinstance(bound, Name)
    x = fresh_name(bound.text, set(claim.names))
    body = plain = substitute(body, {bound.text: x})
    if heads(body) & CALCULUS:
        inside = (*claim.conditions, *_between(x, (start, end), claim))
        body = _worked(body, Claim(call("=", body, body)), inside)
        if heads(plain := by_the_table(body)) & CALCULUS:
            raise Unproved("an integrand has a limit in it")
    found = []
    for piece in pieces(plain, x.text, (start, end), claim):
        guesses = chain(_from_the_claim(integral, x, claim), _guessed(piece, x, claim))
        for candidate in guesses:
            with suppress(Unproved):
                found.append(_between_ends(candidate, body, x, (piece.start, piece.end), claim))
                break
        else:
            raise Unproved("no antiderivative was proved")
    return call("+", *(term for pair in found for term in pair.args))


def _between(x: Name, ends: tuple[Formula, Formula], claim: Claim) -> Conditions:
    """No bounds, if the ends come in either order."""
    for low, high in (ends, ends[::-1]):
        with suppress(Unproved):
            prove_by_cases(Claim(call("<=", low, high), claim.conditions))
            return call("<", low, x), call("<", x, high)
    return ()


def _from_the_claim(integral: Call, x: Name, claim: Claim) -> Iterator[Formula]:
    """If an end is a symbol, the claim itself says what the antiderivative is."""
    body, bound, start, end = integral.args
    for limit, is_upper in ((end, True), (start, False)):
        if isinstance(limit, Name) and limit.text not in free_names(body) - free_names(bound):
            for link in links(claim.relation):
                for side, other in (link.args[:2], link.args[1::-1]):
                    if side == integral and not heads(other) & CALCULUS:
                        guess = substitute(other, {limit.text: x})
                        yield guess if is_upper else call("neg", guess)


def _guessed(piece: Piece, x: Name, claim: Claim) -> Iterator[Formula]:
    from fishproof.verify.proof.guess import guess_antiderivatives

    bounds = tuple(link for link in links(*claim.conditions) if link.head != "=")
    body = substitute(piece.plain, pinned(claim.conditions))
    yield from guess_antiderivatives(body, x.text, piece.start, bounds)


def _between_ends(
    antiderivative: Formula, body: Formula, x: Name, ends: tuple[Formula, Formula], claim: Claim
) -> Call:
    if "if" in heads(antiderivative):
        raise Unproved("an antiderivative by cases may jump")

    def throughout(relation: Formula, within: str, continuous: bool) -> None:
        for low, high in (ends, ends[::-1]):
            conditions = (*claim.conditions, call(within, low, x), call(within, x, high))
            prove_by_cases(Claim(relation, conditions), x.text if continuous else "")

    throughout(call("=", call("diff", antiderivative, x), body), "<", False)
    is_defined = call("=", antiderivative, antiderivative)
    if "oo" not in heads(call("+", *ends)):
        with suppress(Unproved):
            throughout(is_defined, "<=", True)
            start, end = (substitute(antiderivative, {x.text: end}) for end in ends)
            return minus(end, start)
    # An improper integral: continuous inside, with limits at the ends.
    throughout(is_defined, "<", True)
    for inward, order in ((_INWARD, "<"), (_INWARD[::-1], ">")):
        with suppress(Unproved):
            prove_by_cases(Claim(call(order, *ends), claim.conditions))
            start, end = (
                call(side, antiderivative, x, end) for side, end in zip(inward, ends, strict=True)
            )
            return minus(end, start)
    raise Unproved("the ends of an improper integral are in no one order")
