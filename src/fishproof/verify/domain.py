"""A claim's domain, where a point may lie on a curve such as x**2 + y**2 = 1."""

from contextlib import suppress

from fishproof.claims import Claim
from fishproof.notation.tree import Formula, call
from fishproof.numeric.points import Domain
from fishproof.verify.proof.casework import exact_on
from fishproof.verify.proof.cells import Cell
from fishproof.verify.proof.signals import Pole, Unproved


def domain_of(claim: Claim) -> Domain:
    return Domain(claim.names, claim.conditions, _are_equal)


def _are_equal(left: Formula, right: Formula) -> bool:
    """No ball can show this."""
    with suppress(Unproved, Pole):
        return left == right or not exact_on(Cell.everywhere(())).difference(call("=", left, right))
    return False
