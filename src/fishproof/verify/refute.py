"""Turns a suspicious point into a certified, simple counterexample."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from math import ceil, floor

from flint import acb, ctx

from fishproof.claims import Claim
from fishproof.errors import InputError
from fishproof.notation.parser import parse
from fishproof.notation.text import to_text
from fishproof.notation.tree import (
    CALCULUS,
    COMPARISONS,
    INFINITY,
    LIMITS,
    Call,
    Formula,
    Name,
    call,
    heads,
    links,
    rational,
    substitute,
    walk,
)
from fishproof.numeric import balls
from fishproof.numeric.balls import Outcome, Point
from fishproof.numeric.integrals import with_enclosed_integrals
from fishproof.numeric.points import PLAIN, Domain, generic, plain
from fishproof.results import Result
from fishproof.verify.domain import domain_of
from fishproof.verify.evidence import outcome_at
from fishproof.verify.proof.calculus import differentiated, without_calculus
from fishproof.verify.proof.casework import exact_on
from fishproof.verify.proof.cells import Cell
from fishproof.verify.proof.exact import Exact
from fishproof.verify.proof.limits import NoLimit
from fishproof.verify.proof.signals import Infinite, Pole, Unproved

_MOST_CANDIDATES = 8
_TRIES_WITH_CALCULUS = 2
_DEEP = 1 << 16  # bits
_SLOW_WHEN_DEEP = {*CALCULUS, "hyp2f1", "hyp3f2", "gammainc", "factorial", "binomial", "Ei", "erf"}


def refute(claim: Claim, suspects: Sequence[Point]) -> Result | None:
    domain = domain_of(claim)

    def persuasiveness(point: Point) -> tuple[int, int]:
        """Two real numbers that differ say more than a side that is not real."""
        length = sum(len(to_text(value)) for value in point.values())
        if heads(claim.relation) & CALCULUS or outcome_at(claim.relation, point) is Outcome.FAILS:
            return 0, length
        sides = (side for link in links(claim.relation) for side in link.args)
        return 1 + sum(balls.approximate(side, point) is None for side in sides), length

    inside = [point for point in suspects if point in domain]
    for suspect in sorted(inside, key=persuasiveness)[:_MOST_CANDIDATES]:
        simple = _simplified(claim, domain, suspect)
        for point in (simple, suspect)[: 1 + (simple != suspect)]:
            for place, link in enumerate(links(claim.relation)):
                if reason := _certify(link, claim, point):
                    return Result("refuted", reason, tuple(sorted(point.items())), link=place)
    return None


def refute_slight(claim: Claim) -> Result | None:
    """Looks for a difference too small for the usual precision, at a few points."""
    domain = domain_of(claim)
    if heads(claim.relation) & _SLOW_WHEN_DEEP:
        return None
    return refute(claim, [*domain.sample(2, plain), *domain.sample(1, generic)])


def _simplified(claim: Claim, domain: Domain, point: Point) -> Point:
    """With the plainest value for each name that leaves the outcome as it is."""
    outcome = outcome_at(claim.relation, point)
    if outcome is Outcome.HOLDS:
        return point
    tries = _TRIES_WITH_CALCULUS if heads(claim.relation) & CALCULUS else None
    for name in point:
        for simpler in islice(_plain_values(point[name]), tries):
            trial = {**point, name: simpler}
            if simpler == point[name]:
                break
            if trial in domain and outcome_at(claim.relation, trial) is outcome:
                point = trial
                break
    return point


def _plain_values(near: Formula) -> Iterator[Formula]:
    yield from map(rational, (*PLAIN[:6], Fraction(-1), Fraction(0), Fraction(-2)))
    value, _ = balls.approximate(near, {}) or (Fraction(0), False)
    value = value if value.numerator.bit_length() + value.denominator.bit_length() < 1000 else Fraction(0)
    for digits in range(12) if value else ():
        unit = Fraction(10) ** (len(str(abs(value.numerator))) - len(str(value.denominator)) - digits)
        yield from (rational(rounded(value / unit) * unit) for rounded in (floor, ceil))
        yield rational(value.limit_denominator(10**digits))


def _certify(link: Call, claim: Claim, point: Point) -> str:
    """What goes wrong at the point, for certain; empty if nothing certainly does."""
    if not heads(link) & CALCULUS:
        return _failure(substitute(link, point))
    # Exact calculus is not believed against the numerical route.
    seen = outcome_at(link, point)
    with suppress(ArithmeticError, InputError, Unproved):
        if seen is not Outcome.HOLDS and not heads(link) & LIMITS.keys():
            return _failure(with_enclosed_integrals(substitute(differentiated(link), point)))
    try:
        closed = _in_closed_form(link, claim, point)
        if (reason := _failure(closed)) and (seen is not Outcome.HOLDS or _is_slight(closed)):
            return reason
    except NoLimit as missing:
        if seen is not Outcome.HOLDS:
            return f"{missing} (exact algebra)"
    except (Unproved, Pole):
        pass
    return ""


def _is_slight(link: Call) -> bool:
    """Whether the sides differ by too little for numerical calculus to have seen it."""
    sides = dict(zip("xy", link.args, strict=True))
    (slight,) = links(substitute(parse("abs(x - y) < (1 + abs(x))/10**15"), sides))
    return balls.compare(slight, {}) is Outcome.HOLDS


def _in_closed_form(link: Call, claim: Claim, point: Point) -> Call:
    """The comparison at the point, with its derivatives, integrals and limits worked out."""
    fixed = tuple(call("=", Name(name), value) for name, value in point.items())
    algebraic, _ = without_calculus(Claim(link, (*claim.conditions, *fixed)))
    (plain,), exact = links(substitute(algebraic.relation, point)), exact_on(Cell.everywhere(()))
    if link.head == "=" and not heads(link) & LIMITS.keys() and INFINITY not in map(_size, link.args):
        ends = (part for part in walk(plain) if isinstance(part, Call) and part.head in LIMITS)
        if any(isinstance(exact.extended(end), Infinite) for end in ends):
            raise NoLimit("an integral diverges")
    return Call(link.head, tuple(_without_limits(side, exact) for side in plain.args))


def _size(side: Formula) -> Formula:
    return side.args[0] if isinstance(side, Call) and side.head == "neg" else side


def _without_limits(formula: Formula, exact: Exact) -> Formula:
    if not heads(formula) & LIMITS.keys():
        return formula
    value = exact.extended(formula)
    if isinstance(value, Infinite):
        return INFINITY if value.sign > 0 else call("neg", INFINITY)
    return exact.signs.tower.formula(value)


def _failure(link: Formula) -> str:
    assert isinstance(link, Call)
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
    exact = exact_on(Cell.everywhere(()))
    with suppress(Unproved, Pole):
        if not exact.difference(link):
            is_wrong = 0 not in COMPARISONS[link.head]
            return f"both sides equal {_decimals(link)[0]} (exact algebra)" if is_wrong else ""
    if not heads(link) & _SLOW_WHEN_DEEP and balls.compare(link, {}, (_DEEP,)) is Outcome.FAILS:
        return f"both sides are {_decimals(link)[0]}{_gap(link, _DEEP)} (ball arithmetic)"
    with suppress(Unproved, Pole):
        if (sign := exact.signs.require(exact.difference(link))) not in COMPARISONS[link.head]:
            larger = "left" if sign > 0 else "right"
            return f"both sides are near {_decimals(link)[0]}; the {larger} is larger (exact algebra)"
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
