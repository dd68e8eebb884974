"""A quick look at a claim, at a few points. It guides a step, and never gives a verdict."""

from collections.abc import Iterator, Mapping

from fishproof.claims import Claim
from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.parser import instantiate
from fishproof.notation.tree import (
    CALCULUS,
    INFINITY,
    Call,
    Formula,
    arguments_of,
    call,
    head_of,
    heads,
    links,
    walk,
)
from fishproof.numeric.balls import Outcome, Point, approximate, compare
from fishproof.numeric.points import Domain, Spread, extreme, generic, plain, wide

GLANCE: Mapping[Spread, int] = {generic: 3}
_DRAWS: Mapping[Spread, int] = {plain: 8, wide: 8}
_MANY_DRAWS: Mapping[Spread, int] = {plain: 24, wide: 24}
_MAY_BE_COMPLEX = {"**", "sqrt", "log", "asin", "acos", "LambertW", "LambertWm1", "gammainc"}
_FAILING = frozenset((Outcome.FAILS, Outcome.NOT_REAL))
_POINTS_FOR_A_SEARCH = 48  # of each kind
_PRECISIONS = (256,)  # bits


def seems_to_fail(claim: Claim, draws: Mapping[Spread, int] = _DRAWS) -> bool:
    return not _FAILING.isdisjoint(outcomes(claim, draws))


def seems_to_hold(claim: Claim) -> bool:
    """It could be evaluated, and did not fail."""
    found = {*outcomes(claim)}
    return Outcome.HOLDS in found and _FAILING.isdisjoint(found)


def seems_real(value: Formula, conditions: tuple[Formula, ...]) -> bool:
    """All its parts are, and each hypergeometric series is of the kind that a proof can use."""
    needs: list[Formula] = []
    for part in dict.fromkeys(walk(value)):
        if (head := head_of(part)) == "hyp2f1":
            needs.append(instantiate(FUNCTIONS[head].analytic_where, head, arguments_of(part)))
        elif head in _MAY_BE_COMPLEX:
            needs.append(call("<", part, INFINITY))
    return not (needs and seems_to_fail(Claim(call("all", *needs), conditions), _MANY_DRAWS))


def seems_undefined(value: Formula, conditions: tuple[Formula, ...]) -> bool:
    """The domain has points, and each is a pole."""
    return {*outcomes(Claim(call("<", value, INFINITY), conditions), GLANCE)} == {Outcome.UNKNOWN}


def outcomes(claim: Claim, draws: Mapping[Spread, int] = _DRAWS) -> Iterator[Outcome]:
    domain = Domain(claim.names, claim.conditions)
    for spread, count in draws.items():
        for point in domain.sample(count, spread):
            yield from (compare(link, point, _PRECISIONS) for link in links(claim.relation))


def seems_never_to_hold(claim: Claim) -> bool:
    """The domain has points, and the relation was true at none that a search could find."""
    if heads(claim.relation) & {*CALCULUS, "sum", "product"}:
        return False
    whole = Domain(claim.names, claim.conditions)
    # This one aims at the relation's bounds, so it finds a narrow range too.
    aimed = Domain(claim.names, (*claim.conditions, claim.relation))
    has_points = False
    for spread in (generic, plain, wide, extreme):
        for domain in (whole, aimed):
            for point in domain.attempts(_POINTS_FOR_A_SEARCH, spread):
                if point in whole:
                    has_points = True
                    if all(_may_hold(link, point) for link in links(claim.relation)):
                        return False
    return has_points


def _may_hold(link: Call, point: Point) -> bool:
    if link.head == "any":
        return any(all(_may_hold(part, point) for part in links(case)) for case in link.args)
    outcome = compare(link, point, _PRECISIONS)
    if outcome is Outcome.UNKNOWN and all(approximate(side, point) for side in link.args):
        outcome = Outcome.CLOSE  # no pole: terms have cancelled, which leaves no digits to compare
    return outcome is Outcome.HOLDS or (outcome is Outcome.CLOSE and link.head in ("=", "<=", ">="))
