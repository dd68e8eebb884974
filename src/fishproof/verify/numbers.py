"""Worked numbers, judged to the digits that were printed."""

from decimal import Decimal
from fractions import Fraction

from flint import acb, ctx

from fishproof.claims import WorkedNumber
from fishproof.notation.tree import Call, Number, call, minus, rational, walk
from fishproof.numeric import balls
from fishproof.numeric.balls import Outcome
from fishproof.numeric.points import Domain, plain
from fishproof.results import Result


def verify_number(claim: WorkedNumber) -> Result:
    assert isinstance(claim.relation, Call)
    value, printed = claim.relation.args
    points = Domain(claim.names, claim.conditions).sample(1, plain)
    if not points:
        return Result("undecided", "the given values lie outside the domain")
    digits = Decimal(next(part.text for part in walk(printed) if isinstance(part, Number)))
    half_unit = Fraction(10) ** int(digits.as_tuple().exponent) / 2
    within = call("<=", call("abs", minus(value, printed)), rational(half_unit))
    outcome = balls.compare(within, points[0])
    if outcome is Outcome.UNKNOWN:
        return Result("undecided", "the formula could not be evaluated at the given values")
    with ctx.workprec(balls.PRECISIONS[-1]):
        ball = acb(balls.enclose(value, points[0]))
        shown = (ball.real if ball.imag.contains(0) else ball).str(
            len(digits.as_tuple().digits) + 3, radius=False
        )
    if outcome in (Outcome.HOLDS, Outcome.CLOSE):
        return Result("supported", f"computed as {shown}, which rounds to the printed number")
    reason = f"computed as {shown}, which does not round to the printed number (ball arithmetic)"
    return Result("refuted", reason, tuple(points[0].items()))
