"""Splits a claim at `any(n = 1, n = 2, ...)` into claims with no sums or products."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from fishproof.claims import Claim
from fishproof.notation.tree import (
    Call,
    Formula,
    Name,
    free_names,
    heads,
    links,
)
from fishproof.numeric.balls import Outcome, compare
from fishproof.verify.unroll import unroll


def instances(claim: Claim) -> Iterator[Claim]:
    """Claims that together say the same, with no alternatives, sums or products in them."""
    cases = list(alternatives(claim.conditions))
    for conditions in [case for case in cases if _is_possible(case)] or cases[:1]:
        relation = claim.relation
        if heads(relation) & {"sum", "product"}:
            relation = unroll(relation, fixed_values(conditions))
        yield replace(claim, relation=relation, conditions=conditions)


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
