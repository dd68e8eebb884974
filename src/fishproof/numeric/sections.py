"""A formula as a function of one variable, on Arb's balls. It is quick to call many times."""

import operator
from collections.abc import Callable, Sequence
from functools import cache, partial, reduce
from typing import TypeAlias

from flint import acb, fmpq

from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.parser import instantiate
from fishproof.notation.tree import (
    BINDERS,
    COMPARISONS,
    Call,
    Formula,
    Name,
    comparisons,
    free_names,
    is_met,
    minus,
)
from fishproof.numeric.balls import Ball, Evaluation, NoValue, apply
from fishproof.numeric.convergence import widened

# If the flag is set, it raises NoValue unless it is analytic all over the complex ball.
Section: TypeAlias = Callable[[Ball, bool], Ball]

BLURRED = "(blurred)"  # not in the notation: an angle that stands for all angles, if it is vast
_MEROMORPHIC = ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "erf", "erfc", "expm1")


def _power(base: Ball, power: Ball) -> Ball:
    """Arb gives no bound on a fractional power of a ball that holds zero."""
    if (value := base**power).is_finite() or not (power.imag.is_zero() and power.real > 0):
        return value
    return widened(acb(0, "0 +/- 1") * (size := abs(base).upper() ** power.real), size)


_OPERATIONS: dict[str, Callable[..., Ball]] = {
    "+": lambda *terms: reduce(operator.add, terms),
    "neg": operator.neg,
    "*": operator.mul,
    "/": operator.truediv,
    "**": _power,
    "LambertW": operator.methodcaller("lambertw"),
    BLURRED: lambda angle: acb("0 +/- 4") if abs(angle) > 2**60 else angle,
    **{head: operator.methodcaller(head) for head in (*_MEROMORPHIC, "log", "sqrt", "atan")},
}
# Elsewhere `analytic_where`, read as a condition on real parts, keeps clear of every branch cut.
_IS_OFF_THE_CUT: dict[str, Callable[..., bool]] = {
    "**": lambda base, power: base.real > 0 or (power.is_exact() and power.contains_integer()),
    "sqrt": lambda x: x.real > 0,
    "atan": lambda x: abs(x.imag) < 1 or not x.real.contains(0),
    "Ei": lambda x: x.real > 0,
    "LambertWm1": lambda _: False,
}


class _Tie(NoValue):
    """A condition may go either way on the ball."""


def section(
    formula: Formula, variable: str, outside: Evaluation, nested: Callable[[Formula, Ball], Ball]
) -> Section:
    """`outside` gives the constants, and `nested` any calculus that varies."""
    return _Compiler(variable, outside, nested).section(formula)


class _Compiler:
    def __init__(
        self, variable: str, outside: Evaluation, nested: Callable[[Formula, Ball], Ball]
    ) -> None:
        self._variable, self._outside, self._nested = variable, outside, nested
        self._known: dict[Formula, Section] = {}

    def section(self, formula: Formula) -> Section:
        if formula not in self._known:
            self._known[formula] = self._compiled(formula)
        return self._known[formula]

    def _compiled(self, formula: Formula) -> Section:
        if self._variable not in free_names(formula):
            constant = cache(lambda: _finite(self._outside.value(formula)))
            return lambda _x, _analytic: constant()
        if isinstance(formula, Name):
            return lambda x, _: x
        assert isinstance(formula, Call)
        return _remembering(self._call(formula))

    def _call(self, formula: Call) -> Section:
        head, args = formula
        if head in (*BINDERS, "diff"):
            return lambda x, _: _finite(self._nested(formula, x))
        if head == "if":
            return self._choice(*args)
        if head not in _OPERATIONS and head not in FUNCTIONS:
            raise NoValue(head)
        if head not in _OPERATIONS and FUNCTIONS[head].equals:
            known = FUNCTIONS[head]
            rule = f"if(x = 0, {known.at_zero}, {known.equals})" if known.at_zero else known.equals
            return self.section(instantiate(rule, head, args))
        operation = _OPERATIONS.get(head) or (lambda *values: acb(apply(head, list(values))))
        parts = list(map(self.section, args))
        if is_off_the_cut := _IS_OFF_THE_CUT.get(head):
            return _guarded(operation, parts, lambda _, values: is_off_the_cut(*values))
        if head in FUNCTIONS and (where := FUNCTIONS[head].analytic_where):
            holds = self._condition(instantiate(where, head, args))
            return _guarded(operation, parts, lambda x, _: holds(x, True))
        return lambda x, analytic: operation(*[part(x, analytic) for part in parts])

    def _choice(self, condition: Formula, *branches: Formula) -> Section:
        holds, (value, otherwise) = self._condition(condition), map(self.section, branches)

        def chosen(x: Ball, analytic: bool) -> Ball:
            try:
                branch = value if holds(x, analytic) else otherwise
            except _Tie:
                if analytic:
                    raise
                return value(x, analytic).union(otherwise(x, analytic))
            return branch(x, analytic)

        return chosen

    def _condition(self, condition: Formula) -> Callable[[Ball, bool], bool]:
        gaps = {id(link): self.section(minus(*link.args)) for link in comparisons(condition)}

        def holds(x: Ball, analytic: bool, link: Call) -> bool:
            gap = gaps[id(link)](x, analytic)
            if not (gap.is_finite() and (analytic or gap.imag.contains(0))):
                raise NoValue("a condition is not real")
            if gap.real.contains(0) and (analytic or not gap.is_zero()):
                raise _Tie
            return (gap.real > 0) - (gap.real < 0) in COMPARISONS[link.head]

        return lambda x, analytic: is_met(condition, partial(holds, x, analytic))


def _guarded(
    operation: Callable[..., Ball],
    parts: Sequence[Section],
    is_analytic: Callable[[Ball, list[Ball]], bool],
) -> Section:
    def guarded(x: Ball, analytic: bool) -> Ball:
        values = [part(x, analytic) for part in parts]
        if analytic and not is_analytic(x, values):
            raise NoValue("a branch cut")
        return operation(*values)

    return guarded


def _remembering(compute: Section) -> Section:
    """A part that stands in several places is computed once."""
    last: tuple[Ball, bool, Ball] = (None, False, None)

    def remembered(x: Ball, analytic: bool) -> Ball:
        nonlocal last
        if x is not last[0] or analytic != last[1]:
            if not (value := compute(x, analytic)).is_finite():
                raise NoValue("a pole")
            last = x, analytic, value
        return last[2]

    return remembered


def _finite(value: Ball) -> Ball:
    if not isinstance(value, acb | fmpq):
        raise NoValue("arithmetic on infinity")
    return acb(value)
