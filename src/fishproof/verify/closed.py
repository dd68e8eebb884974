"""A comparison at one point, with its derivatives, integrals and limits worked out."""

from fractions import Fraction

from flint import ctx

from fishproof.claims import Claim
from fishproof.notation.tree import (
    CALCULUS,
    INFINITY,
    ZERO,
    Call,
    Formula,
    Name,
    arguments_of,
    call,
    free_names,
    head_of,
    heads,
    links,
    rational,
    rebuild,
    substitute,
    walk,
)
from fishproof.numeric import integrals
from fishproof.numeric.balls import Ball, Evaluation, NoValue, Point, enclose
from fishproof.numeric.sections import section
from fishproof.verify.domain import domain_of
from fishproof.verify.proof.calculus import with_closed_forms
from fishproof.verify.proof.casework import exact_on
from fishproof.verify.proof.cells import Cell
from fishproof.verify.proof.limits import NoLimit
from fishproof.verify.proof.signals import Infinite
from fishproof.verify.proof.slopes import Kink
from fishproof.verify.proof.worked import by_the_table

_BITS, _WANTED_BITS, _LEAST_BITS = 256, 100, 24
_EVALUATIONS = 20_000
_BESIDE = Fraction(1, 10**40)


def in_closed_form(link: Call, claim: Claim, point: Point) -> Call:
    """By the prover's rules. Raises NoLimit if a side does not exist, and Pole or Unproved."""
    fixed = tuple(call("=", Name(name), value) for name, value in point.items())
    worked = with_closed_forms(Claim(link, (*claim.conditions, *fixed))).relation
    constants = exact_on(Cell.everywhere(()))
    exact = constants.with_names({name: constants.value(point[name]) for name in free_names(link)})

    def closed(side: Formula) -> Formula:
        if not heads(side) & CALCULUS:
            return substitute(side, point)
        if isinstance(value := exact.extended(side), Infinite):
            return INFINITY if value.sign > 0 else call("neg", INFINITY)
        return exact.signs.tower.formula(value)

    return call(link.head, *map(closed, arguments_of(worked)))


def is_no_accident(missing: NoLimit, claim: Claim, point: Point) -> bool:
    """False if the conditions keep to one side, so that the other may not have been meant."""
    if isinstance(missing, Kink):
        name, domain = missing.variable, domain_of(claim)
        beside = (call("+", point[name], rational(step)) for step in (_BESIDE, -_BESIDE))
        return len({{**point, name: x} in domain for x in beside}) == 1
    both_ways = (arguments_of(part) for part in walk(claim.relation) if head_of(part) == "limit")
    approaching = free_names(*(x for _, x, end in both_ways if "oo" not in heads(end)))
    return not approaching & free_names(*claim.conditions)


def with_enclosures(link: Call, point: Point) -> Call:
    """With a certain ball for each integral. Raises ArithmeticError or Unproved."""
    # Leibniz's rule needs an integrand that is analytic on the whole closed range.
    is_strict = "diff" in heads(link)

    def enclosed(formula: Formula) -> Formula:
        match formula:
            case Call("integrate", (body, Name(variable), *ends)):
                with ctx.workprec(_BITS):
                    return _ball(_integral(body, variable, ends, is_strict))
            case Call(head) if head in CALCULUS:
                raise NoValue(head)
        return rebuild(formula, enclosed)

    return links(enclosed(substitute(by_the_table(link), point)))[0]


def _integral(body: Formula, variable: str, ends: list[Formula], is_strict: bool) -> Ball:
    start, end = (enclose(end, {}) for end in ends)
    if heads(body) & CALCULUS or isinstance(start, float) or isinstance(end, float):
        raise NoValue("Arb's quadrature needs a plain integrand and finite ends")
    function = section(body, variable, Evaluation({}), lambda part, _: enclose(part, {}))
    value = integrals.enclosed(
        lambda x, analytic: function(x, analytic or is_strict),
        start,
        end,
        _WANTED_BITS,
        _EVALUATIONS,
    )
    scale = 1 if value.contains(0) else abs(value.real.mid())
    if not (value.imag.contains(0) and value.real.rad() * 2**_LEAST_BITS < scale):
        raise NoValue("the integral could not be enclosed")
    return value.real


def _ball(value: Ball) -> Formula:
    def exact(part: Ball) -> Formula:
        mantissa, exponent = (rational(int(whole)) for whole in part.man_exp())
        return call("*", mantissa, call("**", rational(2), exponent)) if part != 0 else ZERO

    return call("ball", exact(value.mid()), exact(value.rad()))
