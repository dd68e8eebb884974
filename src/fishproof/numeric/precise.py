"""Evaluation with mpmath. Derivatives, integrals and roots are computed numerically."""

import math
import operator
from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeAlias

from mpmath import mp
from mpmath.libmp import NoConvergence

from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.parser import instantiate
from fishproof.notation.tree import (
    COMPARISONS,
    Call,
    Formula,
    Name,
    Number,
    free_names,
)
from fishproof.numeric import calculus
from fishproof.numeric.calculus import Value

Values: TypeAlias = dict[
    Any, Value
]  # by name, and under the two keys below the parts computed so far
Evaluator: TypeAlias = Callable[[Values], Value]

# What evaluation raises at a pole, or where mpmath cannot reach the value.
FAILURES = (ArithmeticError, NoConvergence, ValueError, TypeError)
_STEADY, _VARYING = object(), object()
_LARGEST_BITS = 4096


def _log(x: Value) -> Value:
    if not x:
        raise ZeroDivisionError
    return mp.log(x)


def _moderate(x: Value) -> Value:
    if mp.mag(x) > _LARGEST_BITS:
        raise OverflowError
    return x


def _exp(x: Value) -> Value:
    is_nothing = mp.mag(x) > _LARGEST_BITS and not x.imag and x < 0
    return mp.zero if is_nothing else mp.exp(_moderate(x))


def _add(*terms: Value) -> Value:
    """A sum that is nothing but rounding error is zero, so that poles are seen as poles."""
    total = terms[0] + terms[1] if len(terms) == 2 else mp.fsum(terms)
    size = mp.mag(total) + mp.prec - 12
    return mp.zero if any(size < mp.mag(term) for term in terms[:-1]) else total


def _exprel2(x: Value) -> Value:
    return mp.hyp1f1(1, 3, x) if mp.mag(x) < -3 else 2 * (mp.expm1(x) - x) / x**2


def _binomial(x: Value, y: Value) -> Value:
    is_small_and_whole = mp.isint(x) and mp.isint(y) and 0 <= y <= x < 1000
    return mp.mpf(math.comb(int(x), int(y))) if is_small_and_whole else mp.binomial(x, y)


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
    "cbrt": lambda x: mp.sign(x) * mp.cbrt(abs(x)),
    "max": max,
    "min": min,
    "exp": _exp,
    "log": _log,
    "exprel": lambda x: mp.expm1(x) / x if x else mp.one,
    "exprel2": _exprel2,
    "log1prel": lambda x: mp.log1p(x) / x if x else mp.one,
    "logaddexp": lambda x, y: mp.log(mp.exp(x) + mp.exp(y)),
    "binomial": _binomial,
    "lgamma": lambda x: mp.loggamma(x) if mp.im(x) else mp.re(mp.loggamma(x)),
    "Ei": mp.ei,
    "gammainc": lambda a, x: mp.gammainc(a, 0, x, regularized=True),
    "LambertW": mp.lambertw,
    "LambertWm1": lambda x: mp.lambertw(x, -1),
}


def _terms(term: Callable[[Value], Value], first: Value, last: Value) -> list[Value]:
    return [term(mp.mpf(index)) for index in range(int(first), int(last) + 1)]


# Each takes a function of the bound variable, then its point or its ends.
_OPERATORS: dict[str, Callable[..., Value]] = {
    "diff": mp.diff,
    "integrate": calculus.integral,
    "root": calculus.root,
    "sum": lambda *span: _add(mp.zero, *_terms(*span)),
    "product": lambda *span: mp.fprod(_terms(*span)),
}


def evaluate(formula: Formula, values: Values) -> Value:
    """The value at mpmath's current precision."""
    return _compile(formula, "")({**values, _STEADY: {}})


@lru_cache(maxsize=1 << 14)
def _compile(formula: Formula, varying: str) -> Evaluator:
    """Each part is computed once, and again only if it depends on the name that is varying."""
    if isinstance(formula, Name):
        return operator.itemgetter(formula.text)
    if varying and varying not in free_names(formula):
        return _compile(formula, "")
    compute, memory = _computation(formula, varying), _VARYING if varying else _STEADY

    def remembered(values: Values) -> Value:
        known = values[memory]
        if compute not in known:
            known[compute] = compute(values)
        return known[compute]

    return remembered


def _computation(formula: Number | Call, varying: str) -> Evaluator:
    if isinstance(formula, Number):
        number = formula.value
        return lambda _: mp.mpf(number.numerator) / number.denominator
    head, args = formula
    if head in _OPERATORS:
        body, variable = _compile(args[0], args[1][0]), args[1][0]
        ends = [_compile(end, varying) for end in (args[1:] if head == "diff" else args[2:])]
        return lambda v: _OPERATORS[head](_section(body, variable, v), *(end(v) for end in ends))
    if head in FUNCTIONS and head not in _OPERATIONS and not hasattr(mp, head):
        return _compile(instantiate(FUNCTIONS[head].equals, head, args), varying)
    parts = [_compile(argument, varying) for argument in args]
    if head == "if":
        return lambda values: parts[1 if parts[0](values) else 2](values)
    if head in ("all", "chain", "any"):
        holds = any if head == "any" else all
        return lambda values: holds(part(values) for part in parts)
    if head in COMPARISONS:
        return lambda v: mp.sign(_add(parts[0](v), -parts[1](v))) in COMPARISONS[head]
    operation = _OPERATIONS.get(head) or getattr(mp, head)
    return lambda values: operation(*[part(values) for part in parts])


def _section(body: Evaluator, variable: str, values: Values) -> Callable[[Value], Value]:
    """The body as a function of one variable."""
    local = {**values, _STEADY: {}}

    def function(x: Value) -> Value:
        local[variable], local[_VARYING] = x, {}
        return body(local)

    return function
