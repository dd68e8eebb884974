"""Makes certain that a comparison fails at a point, and says how."""

from contextlib import suppress
from typing import NamedTuple

from flint import acb, ctx

from fishproof.claims import Claim
from fishproof.errors import InputError
from fishproof.notation.parser import parse
from fishproof.notation.tree import (
    CALCULUS,
    COMPARISONS,
    Call,
    Formula,
    call,
    heads,
    links,
    substitute,
)
from fishproof.numeric import balls
from fishproof.numeric.balls import Outcome, Point
from fishproof.verify.closed import in_closed_form, is_no_accident, with_enclosures
from fishproof.verify.domain import without_ties
from fishproof.verify.evidence import outcome_at, valueless_parts
from fishproof.verify.patience import until
from fishproof.verify.proof.casework import exact_on
from fishproof.verify.proof.cells import Cell
from fishproof.verify.proof.limits import NoLimit
from fishproof.verify.proof.signals import Pole, Unproved

SLOW_WHEN_DEEP = {"hyp2f1", "hyp3f2", "gammainc", "factorial", "binomial", "Ei", "erf", "erfc"}
SLOW_WHEN_DEEP |= {"erfcx", "lgamma", "lgamma_rise", "stirling_error"}
_DEEP = 1 << 16  # bits


class Objection(NamedTuple):
    reason: str
    is_disputed: bool = False  # the numerical route finds that the comparison holds


def certify(link: Call, claim: Claim, point: Point, deadline: float | None) -> Objection | None:
    """What goes wrong at the point, by ball arithmetic or exact algebra."""
    if not heads(link := without_ties(link, point)) & CALCULUS:
        return Objection(reason) if (reason := _failure(substitute(link, point))) else None
    if any(valueless_parts(link, point)):
        return None
    if reason := _unreal_side(link, point):
        return Objection(reason)
    with suppress(ArithmeticError, InputError, Unproved):
        if reason := _failure(with_enclosures(link, point)):
            return Objection(reason)
    seems_to_hold = outcome_at(link, point) is Outcome.HOLDS
    try:
        with until(deadline):
            closed = in_closed_form(link, claim, point)
    except NoLimit as missing:
        reason = f"{missing} (exact algebra)"
        return Objection(reason, seems_to_hold) if is_no_accident(missing, claim, point) else None
    except (Unproved, Pole):
        return None
    if not (reason := _failure(closed)):
        return None
    pairs = zip(link.args, closed.args, strict=True)
    diverges = any("integrate" in heads(side) and "oo" in heads(value) for side, value in pairs)
    opening = "an integral diverges: " if diverges else ""
    return Objection(opening + reason, seems_to_hold and not _is_slight(closed))


def _unreal_side(link: Call, point: Point) -> str:
    for name, side in zip(("left", "right"), link.args, strict=True):
        if not heads(side) & CALCULUS:
            same = call("=", *[substitute(side, point)] * 2)
            if balls.compare(same, {}) is Outcome.NOT_REAL:
                return (
                    f"a side is not real: the {name} side is {_decimals(same)[0]} (ball arithmetic)"
                )
    return ""


def _is_slight(link: Call) -> bool:
    """Whether the sides differ by too little for numerical calculus to have seen it."""
    sides = dict(zip("xy", link.args, strict=True))
    (slight,) = links(substitute(parse("abs(x - y) < (1 + abs(x))/10**15"), sides))
    return balls.compare(slight, {}) is Outcome.HOLDS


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
