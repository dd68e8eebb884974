"""Worked numbers, judged to the digits that were printed."""

from decimal import Decimal
from fractions import Fraction
from itertools import product

from flint import acb, ctx

from fishproof.claims import WorkedNumber
from fishproof.notation.tree import Call, Formula, Number, call, minus, rational, walk
from fishproof.numeric import balls
from fishproof.numeric.balls import Outcome, Point
from fishproof.numeric.points import Domain, plain
from fishproof.results import Result


def verify_number(claim: WorkedNumber) -> Result:
    assert isinstance(claim.relation, Call)
    value, printed = claim.relation.args
    points = Domain(claim.names, claim.conditions).sample(1, plain)
    if not points:
        return Result("undecided", "the given values lie outside the domain")
    digits = next(part for part in walk(printed) if isinstance(part, Number))
    within = call("<=", call("abs", minus(value, printed)), _half_unit(digits))
    outcome = balls.compare(within, points[0])
    if outcome is Outcome.UNKNOWN:
        return Result("undecided", "the formula could not be evaluated at the given values")
    with ctx.workprec(balls.PRECISIONS[-1]):
        ball = acb(balls.enclose(value, points[0]))
        shown = (ball.real if ball.imag.contains(0) else ball).str(
            len(Decimal(digits.text).as_tuple().digits) + 3, radius=False
        )
    if outcome in (Outcome.HOLDS, Outcome.CLOSE):
        return Result("supported", f"computed as {shown}, which rounds to the stated number")
    if _is_within_rounding(claim, points[0], _half_unit(digits)):
        inputs = ", ".join(claim.rounded)
        return Result("supported", f"computed as {shown}; the rounding of {inputs} covers the gap")
    reason = f"computed as {shown}, which does not round to the stated number (ball arithmetic)"
    return Result("refuted", reason, tuple(points[0].items()))


def _half_unit(number: Number) -> Formula:
    return rational(Fraction(10) ** int(Decimal(number.text).as_tuple().exponent) / 2)


def _is_within_rounding(claim: WorkedNumber, point: Point, tolerance: Formula) -> bool:
    """Whether the values at the corners of the rounded inputs lie on both sides of the number."""
    assert isinstance(claim.relation, Call)
    ends = {
        name: (minus(given, _half_unit(given)), call("+", given, _half_unit(given)))
        for name, given in claim.decimals.items()
        if name in claim.rounded
    }
    corners = [
        {**point, **dict(zip(ends, corner, strict=True))} for corner in product(*ends.values())
    ]
    gap = minus(*claim.relation.args)
    return all(
        any(balls.compare(side, corner) is Outcome.HOLDS for corner in corners)
        for side in (call("<=", gap, tolerance), call("<=", call("neg", gap), tolerance))
    )
