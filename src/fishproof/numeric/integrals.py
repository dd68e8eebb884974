"""Certified enclosures of integrals over finite ranges, by Arb's quadrature."""

import operator
from functools import reduce
from typing import Any

from flint import acb, ctx

from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.parser import instantiate
from fishproof.notation.tree import Call, Formula, Name, call, free_names, rational, rebuild
from fishproof.numeric import balls

_BITS, _WANTED_BITS = 160, 80
_MOST_EVALUATIONS = 6000
_LEAST_ACCURATE_BITS = 24
_MEROMORPHIC = ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "erf", "expm1")


def with_enclosed_integrals(formula: Formula) -> Formula:
    """With a ball for each integral. There are no free names. Raises ArithmeticError."""
    match formula:
        case Call("integrate", (body, Name(), start, end)):
            with ctx.workprec(_BITS):
                value = acb.integral(
                    lambda x, analytic: _value(body, x, analytic),
                    *(_constant(limit) for limit in (start, end)),
                    abs_tol=2.0**-_WANTED_BITS,
                    rel_tol=2.0**-_WANTED_BITS,
                    eval_limit=_MOST_EVALUATIONS,
                    use_heap=True,  # the worst part first, so that a kink leaves a useful bound
                )
                radius = value.real.rad()
                if not (value.imag.contains(0) and radius < 2.0**-_LEAST_ACCURATE_BITS):
                    raise balls.NoValue("the integral could not be enclosed")
                return call(
                    "ball", *(rational(balls.fraction(x)) for x in (value.real.mid(), radius))
                )
    return rebuild(formula, with_enclosed_integrals)


def _constant(formula: Formula) -> Any:
    if isinstance(value := balls.enclose(formula, {}), float):
        raise balls.NoValue("an end is infinite")
    return acb(value)


def _value(formula: Formula, x: Any, analytic: bool) -> Any:
    """If `analytic` is set, Arb needs a ball that is not finite wherever there is a branch cut."""
    if not free_names(formula):
        return _constant(formula)
    if not isinstance(formula, Call):
        return x
    head = formula.head
    if head in FUNCTIONS and FUNCTIONS[head].equals and head not in (*_MEROMORPHIC, "abs", "sqrt"):
        return _value(instantiate(FUNCTIONS[head].equals, head, formula.args), x, analytic)
    if head not in ("+", "neg", "*", "/", "**", "log", "sqrt", "abs", "atan", *_MEROMORPHIC):
        raise balls.NoValue(head)
    first, *rest = values = [_value(part, x, analytic) for part in formula.args]
    match head:
        case "+" | "*" | "/":
            return reduce(
                {"+": operator.add, "*": operator.mul, "/": operator.truediv}[head], values
            )
        case "neg":
            return -first
        case "**":
            return first.pow(rest[0], analytic=analytic)
        case "log" | "sqrt":
            return getattr(first, head)(analytic=analytic)
        case "abs":
            return (
                first.real_abs(analytic=analytic)
                if analytic or first.imag.is_zero()
                else acb("nan")
            )
        case "atan" if analytic and first.real.contains(0) and not abs(first.imag) < 1:
            return acb("nan")
    return getattr(first, head)()
