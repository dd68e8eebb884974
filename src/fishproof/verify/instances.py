"""Splits a claim at `any(n = 1, n = 2, ...)` into claims with no sums or products."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

from fishproof.claims import Claim
from fishproof.notation.tree import (
    TERMWISE,
    Call,
    Formula,
    Name,
    arguments_of,
    free_names,
    head_of,
    heads,
    links,
    walk,
)
from fishproof.numeric.balls import Outcome, compare
from fishproof.verify.unroll import NotFinite, unroll

_POLE_AT = {"/": 1, "**": 0, "log": 0}  # the argument whose zero may be a pole


def alternatives_of(claim: Claim) -> list[Claim]:
    """Claims that together say the same, with no alternatives in their conditions."""
    cases = list(alternatives(claim.conditions))
    possible = [case for case in cases if _is_possible(case)] or cases[:1]
    return [replace(claim, conditions=conditions) for conditions in possible]


def written_out(claim: Claim) -> Claim:
    """With no sums or products. Raises NotFinite."""
    if not heads(claim.relation) & TERMWISE:
        return claim
    return replace(claim, relation=unroll(claim.relation, fixed_values(claim.conditions)))


def as_sums(claim: Claim, parts: Sequence[Formula]) -> tuple[Formula, ...]:
    """Poles of the claim as it was written out, back in the form that the claim gives them."""
    if not (parts and heads(claim.relation) & TERMWISE):
        return tuple(parts)
    fixed, forms = fixed_values(claim.conditions), {}
    holders = (part for part in walk(claim.relation) if head_of(part) in _POLE_AT)
    for part in {arguments_of(holder)[_POLE_AT[head_of(holder)]]: None for holder in holders}:
        if heads(part) & TERMWISE and free_names(part) <= {*claim.names}:
            with suppress(NotFinite):
                forms[unroll(part, fixed)] = part
    return tuple(dict.fromkeys(forms.get(part, part) for part in parts))


def _is_possible(conditions: tuple[Formula, ...]) -> bool:
    fixed = fixed_values(conditions)
    settled = (link for link in links(*conditions) if free_names(link) <= fixed.keys())
    return all(compare(link, fixed) is not Outcome.FAILS for link in settled)


def alternatives(conditions: tuple[Formula, ...]) -> Iterator[tuple[Formula, ...]]:
    choices = [
        [choice for part in link.args for choice in alternatives((part,))]
        if link.head == "any"
        else [(link,)]
        for link in links(*conditions)
    ]
    for chosen in product(*choices):
        yield sum(chosen, ())


def fixed_values(conditions: tuple[Formula, ...]) -> dict[str, Formula]:
    fixed = {}
    for link in links(*conditions):
        match link:
            case Call("=", (Name(name), value)) if not free_names(value):
                fixed[name] = value
    return fixed
