"""Guarded Taylor series, for a part that cancels or divides by zero at one point."""

from collections.abc import Iterator
from functools import cache

from mpmath import mp

from fishproof.notation.parser import parse
from fishproof.notation.tree import Formula, Name, Number, call, heads, rational, substitute
from fishproof.numeric import precise
from fishproof.numeric.calculus import Value

W = "w"
_NODES, _DIGITS = 96, 70
_RADIUS = 1 / 8  # of the circle on which the coefficients are found
_MOST_TERMS = 34
_GUARDS = ("1", "1/2", "1/4")


@cache
def guarded_series(formula: Formula) -> list[tuple[int, Formula]]:
    """For a formula in w alone: its order k at zero, and forms of formula/w**k."""
    if heads(formula) & {"if", "abs", "max", "min", "cbrt"}:
        return []
    with mp.workdps(_DIGITS):
        try:
            factors = _coefficients(formula)
        except precise.FAILURES:
            return []
        order = next((k for k, factor in enumerate(factors) if factor), _NODES)
        if order > _MOST_TERMS or any(map(mp.im, factors)):
            return []
        return [(order, form) for form in _forms(formula, order, factors[order:])]


def _coefficients(formula: Formula) -> list[Value]:
    """By Cauchy's formula, which never evaluates at the singular point itself."""
    turns = mp.unitroots(_NODES)
    values = [precise.evaluate(formula, {W: _RADIUS * turn}) for turn in turns]
    noise = max(map(abs, values)) * mp.mpf(10) ** (15 - _DIGITS)
    sums = (
        mp.fdot(values, (turns[-k * n % _NODES] for n in range(_NODES))) / _NODES
        for k in range(_NODES // 2)
    )
    return [mp.chop(total / noise, 1) * noise / _RADIUS**k for k, total in enumerate(sums)]


def _forms(formula: Formula, order: int, factors: list[Value]) -> Iterator[Formula]:
    direct = call("/", formula, call("**", Name(W), rational(order))) if order else formula
    for guard in map(parse, _GUARDS):
        reach = precise.evaluate(guard, {})
        needed = [k for k, c in enumerate(factors) if abs(c) * reach**k > abs(factors[0]) * 1e-17]
        if 0 < needed[-1] < _MOST_TERMS:
            step = 1 if any(factors[1 : needed[-1] : 2]) or needed[-1] % 2 else 2
            series = _horner(factors[: needed[-1] + 1 : step], parse("w" if step == 1 else "w*w"))
            parts = {"guard": guard, "series": series, "direct": direct}
            yield substitute(parse("if(abs(w) < guard, series, direct)"), parts)


def _horner(factors: list[Value], variable: Formula) -> Formula:
    size = Number(repr(float(abs(factors[0]))))
    first = call("neg", size) if mp.re(factors[0]) < 0 else size
    if len(factors) == 1:
        return first
    return call("+", first, call("*", variable, _horner(factors[1:], variable)))
