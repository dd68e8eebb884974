"""Evaluation with mpmath. Derivatives, limits and integrals are computed numerically."""

import operator
from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeAlias

from mpmath import mp
from mpmath.libmp import NoConvergence

from fishproof.notation.tree import (
    COMPARISONS,
    LIMITS,
    Call,
    Formula,
    Name,
    Number,
    free_names,
)
from fishproof.numeric import calculus
from fishproof.numeric.calculus import Value

Values: TypeAlias = dict[Any, Value]  # by name; an integrand also keeps its constant parts here
Evaluator: TypeAlias = Callable[[Values], Value]

# What evaluation raises at a pole, or where mpmath cannot reach the value.
FAILURES = (ArithmeticError, NoConvergence, ValueError, TypeError)
_LARGEST_BITS = 4096


def _log(x: Value) -> Value:
    if not x:
        raise ZeroDivisionError
    return mp.log(x)


def _moderate(x: Value) -> Value:
    if mp.mag(x) > _LARGEST_BITS:
        raise OverflowError
    return x


def _add(*terms: Value) -> Value:
    """A sum that is nothing but rounding error is zero, so that poles are seen as poles."""
    total = mp.fsum(terms)
    is_noise = mp.isfinite(total) and mp.mag(total) < max(map(mp.mag, terms)) - mp.prec + 12
    return mp.zero if is_noise else total


_OPERATIONS: dict[str, Callable[..., Value]] = {
    "+": _add,
    "neg": operator.neg,
    "*": operator.mul,
    "/": operator.truediv,
    "**": lambda base, exponent: base ** _moderate(exponent),
    "e": lambda: +mp.e,
    "pi": lambda: +mp.pi,
    "oo": lambda: mp.inf,
    "abs": abs,
    "max": max,
    "min": min,
    "exp": lambda x: mp.exp(_moderate(x)),
    "log": _log,
    "exprel": lambda x: mp.expm1(x) / x if x else mp.one,
    "log1prel": lambda x: mp.log1p(x) / x if x else mp.one,
    "logaddexp": lambda x, y: mp.log(mp.exp(x) + mp.exp(y)),
    "Ei": mp.ei,
    "gammainc": lambda a, x: mp.gammainc(a, 0, x, regularized=True),
    "LambertW": mp.lambertw,
    "LambertWm1": lambda x: mp.lambertw(x, -1),
}


def evaluate(formula: Formula, values: Values) -> Value:
    """The value at mpmath's current precision."""
    return _compile(formula)(values)


@lru_cache(maxsize=4096)
def _compile(formula: Formula, varying: str = "") -> Evaluator:
    """With `varying`, parts that do not depend on that name are computed only once."""
    if varying and not isinstance(formula, Name) and varying not in free_names(formula):
        constant = _compile(formula)
        return lambda values: (
            values[constant]
            if constant in values
            else values.setdefault(constant, constant(values))
        )
    match formula:
        case Number():
            number = formula.value
            return lambda _: mp.mpf(number.numerator) / number.denominator
        case Name(text):
            return lambda values: values[text]
        case Call("diff", (body, Name(variable))):
            return lambda values: _slope(body, variable, values)
        case Call(head, (body, Name(variable), point)) if head in LIMITS:
            return lambda values: calculus.limit(
                _section(body, variable, values), evaluate(point, values), LIMITS[head]
            )
        case Call("integrate" | "root" as head, (body, Name(variable), start, end)):
            return lambda values: (calculus.root if head == "root" else calculus.integral)(
                _section(body, variable, values), evaluate(start, values), evaluate(end, values)
            )
        case Call("sum" | "product" as head, (body, Name(index), first, last)):
            terms = _compile(body)
            combine = (lambda found: _add(mp.zero, *found)) if head == "sum" else mp.fprod
            return lambda values: combine(
                terms({**values, index: mp.mpf(k)})
                for k in range(int(evaluate(first, values)), int(evaluate(last, values)) + 1)
            )
    assert isinstance(formula, Call)
    parts = [_compile(argument, varying) for argument in formula.args]
    match formula.head:
        case "if":
            return lambda values: parts[1 if parts[0](values) else 2](values)
        case "all" | "chain" | "any":
            holds = any if formula.head == "any" else all
            return lambda values: holds(part(values) for part in parts)
        case head if head in COMPARISONS:
            signs = COMPARISONS[head]
            return lambda values: mp.sign(_add(parts[0](values), -parts[1](values))) in signs
    operation = _OPERATIONS.get(formula.head) or getattr(mp, formula.head)
    return lambda values: operation(*[part(values) for part in parts])


def _section(body: Formula, variable: str, values: Values) -> Callable[[Value], Value]:
    """The body as a function of one variable."""
    evaluator = _compile(body, variable)
    local = {name: value for name, value in values.items() if isinstance(name, str)}

    def function(x: Value) -> Value:
        local[variable] = x
        return evaluator(local)

    return function


def _slope(body: Formula, variable: str, values: Values) -> Value:
    return mp.diff(_section(body, variable, values), values[variable])
