"""Makes certain that a comparison fails at a point, and says how."""

from contextlib import suppress

from flint import acb, ctx

from fishproof.claims import Claim
from fishproof.errors import InputError
from fishproof.notation.parser import parse
from fishproof.notation.tree import (
    CALCULUS,
    COMPARISONS,
    INFINITY,
    LIMITS,
    Call,
    Formula,
    Name,
    call,
    head_of,
    heads,
    links,
    substitute,
    walk,
)
from fishproof.numeric import balls
from fishproof.numeric.balls import Outcome, Point
from fishproof.numeric.integrals import with_enclosed_integrals
from fishproof.verify.evidence import outcome_at
from fishproof.verify.proof.calculus import differentiated, without_calculus
from fishproof.verify.proof.casework import exact_on
from fishproof.verify.proof.cells import Cell
from fishproof.verify.proof.exact import Exact
from fishproof.verify.proof.limits import NoLimit
from fishproof.verify.proof.signals import Infinite, Pole, Unproved

SLOW_WHEN_DEEP = {*CALCULUS, "hyp2f1", "hyp3f2", "gammainc", "factorial", "binomial", "Ei", "erf"}
_DEEP = 1 << 16  # bits


def certify(link: Call, claim: Claim, point: Point) -> str:
    """What goes wrong at the point, for certain; empty if nothing certainly does."""
    if not heads(link) & CALCULUS:
        return _failure(substitute(link, point))
    if any(_is_at_a_pole(side, point) for side in link.args):
        return ""
    # Exact calculus is not believed against the numerical route.
    seems_to_hold = outcome_at(link, point) is Outcome.HOLDS
    with suppress(ArithmeticError, InputError, Unproved):
        if not seems_to_hold and not heads(link) & LIMITS.keys():
            return _failure(with_enclosed_integrals(substitute(differentiated(link), point)))
    try:
        closed = in_closed_form(link, claim, point)
    except NoLimit as missing:
        return "" if seems_to_hold else f"{missing} (exact algebra)"
    except (Unproved, Pole):
        return ""
    return _failure(closed) if not seems_to_hold or _is_slight(closed) else ""


def in_closed_form(link: Call, claim: Claim, point: Point) -> Call:
    """The comparison at the point, with its derivatives, integrals and limits worked out."""
    fixed = tuple(call("=", Name(name), value) for name, value in point.items())
    algebraic, _ = without_calculus(Claim(link, (*claim.conditions, *fixed)))
    (closed,), exact = links(substitute(algebraic.relation, point)), exact_on(Cell.everywhere(()))
    claims_infinity = {INFINITY, call("neg", INFINITY)} & {*link.args}
    if link.head == "=" and not claims_infinity and not heads(link) & LIMITS.keys():
        ends = (part for part in walk(closed) if head_of(part) in LIMITS)
        if any(isinstance(exact.extended(end), Infinite) for end in ends):
            raise NoLimit("an integral diverges")
    return call(link.head, *(_without_limits(side, exact) for side in closed.args))


def _is_at_a_pole(side: Formula, point: Point) -> bool:
    is_plain = not heads(side) & CALCULUS
    return is_plain and balls.compare(call("=", side, side), point) is Outcome.UNKNOWN


def _is_slight(link: Call) -> bool:
    """Whether the sides differ by too little for numerical calculus to have seen it."""
    sides = dict(zip("xy", link.args, strict=True))
    (slight,) = links(substitute(parse("abs(x - y) < (1 + abs(x))/10**15"), sides))
    return balls.compare(slight, {}) is Outcome.HOLDS


def _without_limits(formula: Formula, exact: Exact) -> Formula:
    if not heads(formula) & LIMITS.keys():
        return formula
    value = exact.extended(formula)
    if isinstance(value, Infinite):
        return INFINITY if value.sign > 0 else call("neg", INFINITY)
    return exact.signs.tower.formula(value)


def _failure(relation: Formula) -> str:
    (link,) = links(relation)
    outcome = balls.compare(link, {})
    if outcome is Outcome.CLOSE:
        return _failure_by_a_hair(link)
    if outcome not in (Outcome.FAILS, Outcome.NOT_REAL):
        return ""
    left, right = _decimals(link)
    if left == right and outcome is Outcome.FAILS:
        return f"both sides are {left}{_gap(link, balls.PRECISIONS[-1])} (ball arithmetic)"
    opening = "a side is not real: " if outcome is Outcome.NOT_REAL else ""
    return f"{opening}the left side is {left} and the right side is {right} (ball arithmetic)"


def _failure_by_a_hair(link: Call) -> str:
    """The sides agree to many digits, so they are equal or need more precision or algebra."""
    exact, allowed = exact_on(Cell.everywhere(())), COMPARISONS[link.head]
    with suppress(Unproved, Pole):
        if not exact.difference(link):
            return "" if 0 in allowed else f"both sides equal {_decimals(link)[0]} (exact algebra)"
    if not heads(link) & SLOW_WHEN_DEEP and balls.compare(link, {}, (_DEEP,)) is Outcome.FAILS:
        return f"both sides are {_decimals(link)[0]}{_gap(link, _DEEP)} (ball arithmetic)"
    with suppress(Unproved, Pole):
        if (sign := exact.signs.require(exact.difference(link))) not in allowed:
            larger = (
                f"the {'left' if sign > 0 else 'right'} is larger" if sign else "they are equal"
            )
            return f"both sides are near {_decimals(link)[0]}, but {larger} (exact algebra)"
    return ""


def _gap(link: Call, bits: int) -> str:
    with ctx.workprec(bits):
        left, right = (balls.enclose(side, {}) for side in link.args)
        gap = "0" if left == right else _decimal(left - right, 3)
    return "" if gap == "0" else f" to many digits, but they differ by {gap}"


def _decimals(link: Call) -> list[str]:
    """Both sides, with enough digits to tell them apart if twenty-four will do."""
    with ctx.workprec(balls.PRECISIONS[-1]):
        sides = [balls.enclose(side, {}) for side in link.args]
        options = [[_decimal(side, digits) for side in sides] for digits in (6, 12, 24)]
    return next((shown for shown in options if shown[0] != shown[1]), options[0])


def _decimal(value: balls.Ball, digits: int) -> str:
    if isinstance(value, float):
        return "oo" if value > 0 else "-oo"
    real, imaginary = (
        "0" if part.contains(0) else part.mid().str(digits, radius=False, more=True)
        for part in (acb(value).real, acb(value).imag)
    )
    return real if imaginary == "0" else f"{real} + {imaginary}i".replace("+ -", "- ")
