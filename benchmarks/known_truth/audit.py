"""Checks the labels by numbers, with no use of the reasoning that gave them."""

from collections.abc import Iterator
from random import Random

from .evaluation import Values, evaluate, order, values_of
from .expressions import SIGNS, Claim, Twins
from .printing import as_text

_CALCULUS = ("integrate", "diff", "limit", "limit+", "limit-")


def doubts(twins: Twins) -> Iterator[str]:
    """Nothing, if the false claim fails at its witness and the true one holds where it is tried."""
    witness = values_of(twins.witness)
    if not _in_domain(twins.false, witness) or _holds(twins.false, twins, witness):
        yield f"not false at its witness: {as_text(twins.false)}"
    random = Random(as_text(twins.true))
    drawn = [{name: random.choice(of) for name, of in twins.samples.items()} for _ in range(60)]
    points = {tuple(p.values()): p for p in map(values_of, [twins.witness, *drawn])}
    inside = [point for point in points.values() if _in_domain(twins.true, point)][:3]
    if not inside or not all(_holds(twins.true, twins, point) for point in inside):
        yield f"not true at every sample: {as_text(twins.true)}"


def _in_domain(claim: Claim, values: Values) -> bool:
    return all(evaluate(condition, values) for condition in claim.conditions)


def _holds(claim: Claim, twins: Twins, values: Values) -> bool:
    sides = claim.relation.args
    numbers = [evaluate(side, values) for side in sides]
    rough, fine = (1e-14, twins.noise), (1e-65, twins.noise * 1e-50)
    is_rough = any(part.head in _CALCULUS for part in claim.relation.parts())
    if twins.value is not None:
        # Once the closed form is confirmed it stands in, so that a slip of 1e-40 shows.
        known, exact = sides.index(twins.true.relation.args[0]), evaluate(twins.value, values)
        if order(numbers[known], exact, *rough) == 0:
            numbers[known], is_rough = exact, False
    return order(*numbers, *(rough if is_rough else fine)) in SIGNS[claim.relation.head]
