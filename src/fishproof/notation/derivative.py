"""Differentiation of formula trees, apart from SymPy so that it can check SymPy's results."""

from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.parser import instantiate
from fishproof.notation.tree import (
    ONE,
    ZERO,
    Call,
    Formula,
    Name,
    Number,
    call,
    comparisons,
    free_names,
    minus,
    multiplied,
    rebuild,
    substitute,
)


class NoDerivative(Exception):
    """There is no rule for some part of the formula."""


def derivative(formula: Formula, variable: str, across_cases: bool = False) -> Formula:
    """It is right wherever it is defined, if every integrand in it is smooth."""
    if variable not in free_names(formula):
        return ZERO

    def slope(part: Formula) -> Formula:
        return derivative(part, variable, across_cases)

    match formula:
        case Name():
            return ONE
        case Call("+", terms):
            return _sum(*map(slope, terms))
        case Call("neg", (operand,)):
            return call("neg", slope(operand))
        case Call("*", (left, right)):
            return _sum(_times(slope(left), right), _times(slope(right), left))
        case Call("/", (top, bottom)):
            return call("/", _sum(slope(top), _times(slope(bottom), call("neg", formula))), bottom)
        case Call("**", (base, Number(digits))) if digits.isdigit():
            lowered = call("**", base, Number(str(int(digits) - 1))) if int(digits) else ZERO
            return _times(slope(base), call("*", Number(digits), lowered))
        case Call("if", (condition, value, otherwise)) if across_cases:
            found = call("if", condition, slope(value), slope(otherwise))
            gaps = [minus(*link.args) for link in comparisons(condition)]
            # Like that of abs, it is 0/0 where the case changes.
            return multiplied(
                [found, *(call("/", x, x) for x in gaps if variable in free_names(x))]
            )
        case Call("integrate", (body, Name(inner) as bound, start, end)):
            moving = (_times(slope(x), substitute(body, {inner: x})) for x in (end, start))
            under = ZERO if inner == variable else slope(body)
            inside = ZERO if under == ZERO else call("integrate", under, bound, start, end)
            return _sum(inside, next(moving), call("neg", next(moving)))
        case Call("**", (base, exponent)):
            lowered = call("*", exponent, call("**", base, minus(exponent, ONE)))
            growth = call("*", formula, call("log", base))
            return _sum(_times(slope(base), lowered), _times(slope(exponent), growth))
        case Call("diff", (body, Name(inner))):
            return slope(derivative(body, inner, across_cases))
        case Call(head, args) if head in FUNCTIONS:
            known = FUNCTIONS[head]
            if known.derivative and variable not in free_names(*args[:-1]):
                return _times(slope(args[-1]), instantiate(known.derivative, head, args))
            if known.equals:
                return slope(instantiate(known.equals, head, args))
    assert isinstance(formula, Call)
    raise NoDerivative(f"no rule differentiates {formula.head}")


def differentiated(formula: Formula) -> Formula:
    """With every derivative in it worked out."""
    match formula := rebuild(formula, differentiated):
        case Call("diff", (body, Name(variable))):
            return derivative(body, variable)
    return formula


def _sum(*terms: Formula) -> Formula:
    kept = [term for term in terms if term != ZERO] or [ZERO]
    return kept[0] if len(kept) == 1 else call("+", *kept)


def _times(slope: Formula, factor: Formula) -> Formula:
    # Dropping the factor matters: it may be undefined, as log(x) is in the slope of x**2.
    if slope == ZERO:
        return ZERO
    return factor if slope == ONE else call("*", slope, factor)
