"""Checks the labels by numbers, with no use of the reasoning that gave them."""

from collections.abc import Iterator
from random import Random

from .evaluation import evaluate, mp, order, values_of
from .expressions import SIGNS, Claim, Point, Twins
from .printing import as_text

_CALCULUS = ("integrate", "diff", "limit", "limit+", "limit-")


def doubts(twins: Twins) -> Iterator[str]:
    """Nothing, if the false claim fails at its witness and the true one holds where it is tried."""
    if not _in_domain(twins.false, twins.witness) or _holds(twins.false, twins, twins.witness):
        yield f"not false at its witness: {as_text(twins.false)}"
    random = Random(as_text(twins.true))
    drawn = [{name: random.choice(of) for name, of in twins.samples.items()} for _ in range(60)]
    points = {tuple(point.values()): point for point in (twins.witness, *drawn)}
    inside = [point for point in points.values() if _in_domain(twins.true, point)][:3]
    if not inside or not all(_holds(twins.true, twins, point) for point in inside):
        yield f"not true at every sample: {as_text(twins.true)}"


def _in_domain(claim: Claim, point: Point) -> bool:
    return all(evaluate(condition, values_of(point)) for condition in claim.conditions)


def _holds(claim: Claim, twins: Twins, point: Point) -> bool:
    sides, signs, values = claim.relation.args, SIGNS[claim.relation.head], values_of(point)
    is_rough = any(part.head in _CALCULUS for part in claim.relation.parts())
    tolerances = (1e-14, twins.noise) if is_rough else (1e-65, twins.noise * 1e-50)
    left = twins.true.relation.args[0]
    if twins.value is not None and (
        order(evaluate(left, values), evaluate(twins.value, values), *tolerances) == 0
    ):
        # The closed form is confirmed. It now stands in, so that the least slip shows.
        with mp.workdps(3000):
            closed = [evaluate(twins.value if s == left else s, values_of(point)) for s in sides]
            return order(*closed, 0, 1e-300) in signs
    return order(*(evaluate(side, values) for side in sides), *tolerances) in signs
