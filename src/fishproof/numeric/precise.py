"""Evaluation with mpmath. Derivatives, limits and integrals are computed numerically."""

import operator
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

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

Value: TypeAlias = Any  # mpf or mpc
Values: TypeAlias = dict[Any, Value]  # by name; an integrand also keeps its constant parts here
Evaluator: TypeAlias = Callable[[Values], Value]

# What evaluation raises at a pole, or where mpmath cannot reach the value.
FAILURES = (ArithmeticError, NoConvergence, ValueError, TypeError)
QUADRATURE_DIGITS = 22
_LARGEST_BITS = 4096
_MOST_PANELS = 60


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
            return lambda values: _limit(
                _section(body, variable, values), evaluate(point, values), LIMITS[head]
            )
        case Call("integrate", (body, Name(variable), start, end)):
            return lambda values: _integral(
                _section(body, variable, values), evaluate(start, values), evaluate(end, values)
            )
    assert isinstance(formula, Call)
    parts = [_compile(argument, varying) for argument in formula.args]
    match formula.head:
        case "if":
            return lambda values: parts[1 if parts[0](values) else 2](values)
        case "all" | "chain" | "any":
            combine = any if formula.head == "any" else all
            return lambda values: combine(part(values) for part in parts)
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


def _limit(function: Callable[[Value], Value], point: Value, sides: tuple[int, ...]) -> Value:
    """The value very near the point. It improves with the precision, as any other value does."""
    step = mp.mpf(10) ** -mp.dps
    with mp.workdps(10 * mp.dps):
        ends = []
        for side in sides:
            near, nearer = (
                function(mp.sign(point) / h if mp.isinf(point) else point + side * h)
                for h in (step, step**2)
            )
            diverges = abs(nearer) > max(1.5 * abs(near), 100)
            ends.append(mp.sign(nearer.real) * mp.inf if diverges else nearer)
    if ends[0] != ends[-1] and not mp.almosteq(ends[0], ends[-1], 1e-10, 1e-10):
        return mp.nan
    return ends[0]


def _integral(function: Callable[[Value], Value], start: Value, end: Value) -> Value:
    """Right to QUADRATURE_DIGITS. The integrand keeps the full precision: it may cancel."""
    precision = mp.prec

    def integrand(x: Value) -> Value:
        with mp.workprec(precision):
            return function(x)

    def panel(low: Value, high: Value) -> _Panel:
        # mpmath's error estimate is absolute, so the integral is first brought near to one.
        scale = abs(mp.quad(lambda x: abs(integrand(x)), [low, high], maxdegree=1)) or mp.one
        value, error = mp.quad(lambda x: integrand(x) / scale, [low, high], error=True, maxdegree=5)
        return _Panel(error * scale, value * scale, low, high)

    if start == end:
        return mp.zero
    # The nodes gain digits with the precision, and so come closer to a singular end.
    with mp.workdps(max(QUADRATURE_DIGITS, mp.dps // 2) + 3):
        panels = [panel(start, end)]
        while len(panels) < _MOST_PANELS:
            worst = max(panels, key=lambda found: found.error)
            if worst.error * 10**QUADRATURE_DIGITS <= sum(abs(found.value) for found in panels):
                return mp.fsum(found.value for found in panels)
            cut = _cut(worst, start)
            panels.remove(worst)
            panels += [panel(worst.low, cut), panel(cut, worst.high)]
    raise NoConvergence


class _Panel(NamedTuple):
    error: Value
    value: Value
    low: Value
    high: Value


def _cut(panel: _Panel, start: Value) -> Value:
    """Cuts on a logarithmic scale, because a solution over time changes fastest at its start."""
    if mp.isinf(panel.low):
        return 0 if mp.isinf(panel.high) else panel.high - 1 - 4 * abs(panel.high)
    if mp.isinf(panel.high):
        return panel.low + mp.sign(panel.high) * (1 + 4 * abs(panel.low))
    if mp.isinf(start):
        return (panel.low + panel.high) / 2
    near, far = panel.low - start, panel.high - start
    return start + far * (mp.sqrt(near / far) if near else mp.mpf(2) ** -10)
