"""Replaces derivatives and integrals by closed forms that are proved to equal them."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from fishproof.claims import Claim
from fishproof.notation.derivative import NoDerivative, derivative
from fishproof.notation.tree import (
    BINDERS,
    CALCULUS,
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
    rebuild,
    substitute,
)
from fishproof.verify.instances import fixed_values
from fishproof.verify.proof.casework import prove_by_cases
from fishproof.verify.proof.pieces import pieces
from fishproof.verify.proof.signals import Unproved


def without_calculus(claim: Claim) -> tuple[Claim, list[Formula]]:
    """The claim with only limits left in it, and the poles that getting there left out."""
    poles: list[Formula] = []

    def integrated(formula: Formula) -> Formula:
        if isinstance(formula, Call) and formula.head == "integrate":
            value, excluded = _integral(formula, claim)
            poles.extend(excluded)
            return value
        if isinstance(formula, Call) and formula.head in BINDERS:
            return formula  # the domain says nothing about the bound variable
        return rebuild(formula, integrated)

    return Claim(differentiated(integrated(claim.relation)), claim.conditions), poles


def differentiated(formula: Formula) -> Formula:
    match formula:
        case Call("diff", (body, Name(variable))):
            body = differentiated(body)
            try:
                # The term 0*body makes the proof show that the body is real.
                return call("+", derivative(body, variable), call("*", ZERO, body))
            except NoDerivative as reason:
                raise Unproved(str(reason)) from None
    return rebuild(formula, differentiated)


def _integral(integral: Call, claim: Claim) -> tuple[Formula, list[Formula]]:
    body, bound, start, end = integral.args
    assert isinstance(bound, Name)
    x = fresh_name(bound.text, set(claim.names))
    body = substitute(body, {bound.text: x})
    poles: list[Formula] = []
    if heads(body) & CALCULUS:
        prove_by_cases(Claim(call("<=", start, end), claim.conditions))
        inside = (*claim.conditions, call("<", start, x), call("<", x, end))
        inner, found = without_calculus(Claim(call("=", body, ZERO), inside))
        body, poles = (
            links(inner.relation)[0].args[0],
            [p for p in found if x.text not in free_names(p)],
        )
        if heads(body) & CALCULUS:
            raise Unproved("an integrand has a limit in it")
    terms = []
    for piece in pieces(body, x.text, (start, end), claim):
        guesses = chain(_from_the_claim(integral, body, x, claim), _guessed(piece.plain, x, claim))
        for candidate in guesses:
            with suppress(Unproved):
                value, found = _between_ends(candidate, body, x, (piece.start, piece.end), claim)
                terms.append(value)
                poles += found
                break
        else:
            raise Unproved("no antiderivative was proved")
    return terms[0] if len(terms) == 1 else call("+", *terms), poles


def _from_the_claim(integral: Call, body: Formula, x: Name, claim: Claim) -> Iterator[Formula]:
    """If an end is a symbol, the claim itself says what the antiderivative is."""
    for end, is_upper in ((integral.args[3], True), (integral.args[2], False)):
        if isinstance(end, Name) and end.text not in free_names(body):
            for link in links(claim.relation):
                for side, other in (link.args[:2], link.args[1::-1]):
                    if side == integral and not heads(other) & CALCULUS:
                        guess = substitute(other, {end.text: x})
                        yield guess if is_upper else call("neg", guess)


def _guessed(body: Formula, x: Name, claim: Claim) -> Iterator[Formula]:
    from fishproof.verify.proof.guess import guess_antiderivatives  # SymPy is slow to import

    bounds = tuple(link for link in links(*claim.conditions) if link.head != "=")
    yield from guess_antiderivatives(
        substitute(body, fixed_values(claim.conditions)), x.text, bounds
    )


def _between_ends(
    antiderivative: Formula, body: Formula, x: Name, ends: tuple[Formula, Formula], claim: Claim
) -> tuple[Formula, list[Formula]]:
    if "if" in heads(antiderivative):
        raise Unproved("an antiderivative by cases may jump")

    def throughout(relation: Formula, within: str, continuous: bool) -> list[Formula]:
        poles = []
        for low, high in (ends, ends[::-1]):
            conditions = (*claim.conditions, call(within, low, x), call(within, x, high))
            poles += prove_by_cases(Claim(relation, conditions), x.text if continuous else "").poles
        return [pole for pole in poles if x.text not in free_names(pole)]

    poles = throughout(differentiated(call("=", call("diff", antiderivative, x), body)), "<", False)
    is_defined = call("=", antiderivative, antiderivative)
    if "oo" not in heads(call("+", *ends)):
        with suppress(Unproved):
            poles += throughout(is_defined, "<=", True)
            start, end = (substitute(antiderivative, {x.text: end}) for end in ends)
            return minus(end, start), poles
    # An improper integral: continuous inside, with limits at the ends.
    poles += throughout(is_defined, "<", True)
    prove_by_cases(Claim(call("<", *ends), claim.conditions))
    start, end = (
        call(side, antiderivative, x, end) for side, end in zip(_INWARD, ends, strict=True)
    )
    return minus(end, start), poles


_INWARD = ("limit+", "limit-")
