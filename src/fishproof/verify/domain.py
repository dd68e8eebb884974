"""Conditions that no ball can settle: a point may lie exactly on x**2 + y**2 = 1."""

from contextlib import suppress
from typing import cast

from fishproof.claims import Claim
from fishproof.notation.tree import (
    BINDERS,
    COMPARISONS,
    AnyFormula,
    Call,
    Formula,
    call,
    head_of,
    heads,
    is_met,
    rebuild,
    substitute,
)
from fishproof.numeric.balls import NoValue, Outcome, Point, compare
from fishproof.numeric.points import Domain
from fishproof.verify.proof.casework import exact_on
from fishproof.verify.proof.cells import Cell
from fishproof.verify.proof.signals import Pole, Unproved


def domain_of(claim: Claim) -> Domain:
    return Domain(claim.names, claim.conditions, _are_equal)


def without_ties(formula: AnyFormula, point: Point) -> AnyFormula:
    """With the branch of each `if` that the point takes, where that can be told."""

    def holds(link: Call) -> bool:
        outcome = compare(link, point)
        if outcome is Outcome.CLOSE and _are_equal(*(substitute(x, point) for x in link.args)):
            return 0 in COMPARISONS[link.head]
        if outcome not in (Outcome.HOLDS, Outcome.FAILS):
            raise NoValue("a condition is undecided")
        return outcome is Outcome.HOLDS

    def settled(part: Formula) -> Formula:
        if "if" not in heads(part) or head_of(part) in (*BINDERS, "diff"):
            return part
        match part := rebuild(part, settled):
            case Call("if", (condition, value, otherwise)):
                with suppress(NoValue):
                    return value if is_met(condition, holds) else otherwise
        return part

    return cast(AnyFormula, settled(formula))


def _are_equal(left: Formula, right: Formula) -> bool:
    with suppress(Unproved, Pole):
        return left == right or not exact_on(Cell.everywhere(())).difference(call("=", left, right))
    return False
