"""Differentiation of formula trees, apart from SymPy so that it can check SymPy's results."""

from collections.abc import Callable
from functools import partial

from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.parser import instantiate
from fishproof.notation.tree import (
    ONE,
    ZERO,
    Call,
    Formula,
    Name,
    Number,
    arguments_of,
    call,
    comparisons,
    free_names,
    head_of,
    minus,
    multiplied,
    rebuild,
    substitute,
    walk,
)

_WINS = {"max": ">", "min": "<"}


class NoDerivative(Exception):
    """There is no rule for some part of the formula."""


def derivative(formula: Formula, variable: str, across_cases: bool = False) -> Formula:
    """It is right wherever it is defined, if every integrand in it is smooth."""
    if variable not in free_names(formula):
        return ZERO

    def slope(part: Formula) -> Formula:
        return derivative(part, variable, across_cases)

    match formula:
        case Call("if", (condition, value, otherwise)) if across_cases:
            found = call("if", condition, slope(value), slope(otherwise))
            gaps = [minus(*link.args) for link in comparisons(condition)]
            # Like that of abs, it is 0/0 where the case changes.
            return multiplied(
                [found, *(call("/", x, x) for x in gaps if variable in free_names(x))]
            )
        case Call("diff", (body, Name(inner))):
            return slope(derivative(body, inner, across_cases))
    return _by_rule(formula, variable, slope, _times)


def differentiated(formula: Formula) -> Formula:
    """With every derivative in it worked out, for code: at a kink it is that of one side."""
    match formula := rebuild(formula, differentiated):
        case Call("diff", (body, Name(variable))):
            return _one_sided(body, variable)
    return formula


def _one_sided(formula: Formula, variable: str) -> Formula:
    if variable not in free_names(formula):
        return ZERO
    slope = partial(_one_sided, variable=variable)
    match formula:
        case Call("abs", (x,)):
            return slope(call("if", call("<", x, ZERO), call("neg", x), x))
        case Call("max" | "min" as head, args):
            steady, moving = sorted(args, key=lambda x: variable in free_names(x))
            # A tie goes to the constant, whose side has a finite slope under any power.
            return slope(call("if", call(_WINS[head], moving, steady), moving, steady))
        case Call("if", (condition, value, otherwise)):
            return _choice(_beside(condition, variable), slope(value), slope(otherwise))
        case Call("integrate", (body, Name(inner), *_)) if _may_jump(body, {inner, variable}):
            raise NoDerivative("no rule differentiates an integral across a moving case")
    return _by_rule(formula, variable, slope, _unless_flat)


def _beside(condition: Formula, variable: str) -> Formula | bool:
    """The condition just beside the point: an equation fails there, if its sides move apart."""
    assert isinstance(condition, Call)
    if condition.head in ("all", "any", "chain"):
        decisive = condition.head == "any"
        parts = [_beside(part, variable) for part in condition.args]
        open_ = tuple(part for part in parts if not isinstance(part, bool))
        if decisive in parts or not open_:
            return decisive if decisive in parts else not decisive
        return condition if open_ == condition.args else call("any" if decisive else "all", *open_)
    if condition.head not in ("=", "!=") or variable not in free_names(condition):
        return condition
    first = _one_sided(minus(*condition.args), variable)
    if first in (ONE, call("neg", ONE)):
        return condition.head == "!="
    slopes = (call(condition.head, x, ZERO) for x in (first, _one_sided(first, variable)))
    return call("all" if condition.head == "=" else "any", condition, *slopes)


def _choice(condition: Formula | bool, value: Formula, otherwise: Formula) -> Formula:
    if isinstance(condition, bool) or value == otherwise:
        return value if condition else otherwise
    return call("if", condition, value, otherwise)


def _may_jump(body: Formula, names: set[str]) -> bool:
    tests = (arguments_of(part)[0] for part in walk(body) if head_of(part) == "if")
    return any(
        link.head not in ("=", "!=") and names <= free_names(link)
        for test in tests
        for link in comparisons(test)
    )


def _unless_flat(slope: Formula, factor: Formula) -> Formula:
    """Where the inner function is flat, the slope of the outer one may be infinite."""
    match slope:
        case Call("if", (condition, value, otherwise)) if ZERO in (value, otherwise):
            return call("if", condition, *(_unless_flat(x, factor) for x in (value, otherwise)))
    if any(head_of(part) == "if" and ZERO in arguments_of(part) for part in walk(slope)):
        return call("if", call("=", slope, ZERO), ZERO, _times(slope, factor))
    return _times(slope, factor)


def _by_rule(
    formula: Formula,
    variable: str,
    slope: Callable[[Formula], Formula],
    chained: Callable[[Formula, Formula], Formula],
) -> Formula:
    """`chained` joins the slope of an argument to that of the function."""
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
        case Call("integrate", (body, Name(inner) as bound, start, end)):
            moving = (_times(slope(x), substitute(body, {inner: x})) for x in (end, start))
            under = ZERO if inner == variable else slope(body)
            inside = ZERO if under == ZERO else call("integrate", under, bound, start, end)
            return _sum(inside, next(moving), call("neg", next(moving)))
        case Call("**", (base, exponent)):
            lowered = call("*", exponent, call("**", base, minus(exponent, ONE)))
            growth = call("*", formula, call("log", base))
            return _sum(chained(slope(base), lowered), chained(slope(exponent), growth))
        case Call(head, args) if head in FUNCTIONS:
            known = FUNCTIONS[head]
            if known.derivative and variable not in free_names(*args[:-1]):
                return chained(slope(args[-1]), instantiate(known.derivative, head, args))
            if known.equals:
                return slope(instantiate(known.equals, head, args))
    assert isinstance(formula, Call)
    raise NoDerivative(f"no rule differentiates {formula.head}")


def _sum(*terms: Formula) -> Formula:
    kept = [term for term in terms if term != ZERO] or [ZERO]
    return kept[0] if len(kept) == 1 else call("+", *kept)


def _times(slope: Formula, factor: Formula) -> Formula:
    # Dropping the factor matters: it may be undefined, as log(x) is in the slope of x**2.
    if slope == ZERO:
        return ZERO
    return factor if slope == ONE else call("*", slope, factor)
