"""Guarded Taylor series, for a part that cancels or divides by zero at one point."""

import math
from collections.abc import Iterator
from functools import lru_cache

import sympy
from flint import acb, arb, ctx

from fishproof.emit.stabilise.algebra import Algebra, Step
from fishproof.emit.stabilise.expressions import (
    denominators,
    factors_of,
    name_of,
    parts_of,
    simplest,
)
from fishproof.emit.stabilise.rules import Fork, Reason, parsed
from fishproof.emit.stabilise.truth import true_value, value_at
from fishproof.notation.symbolic import Expr
from fishproof.notation.text import PRODUCT, to_text
from fishproof.notation.tree import Formula, Name, heads, substitute

_W = sympy.Symbol("(small)", real=True)
_NODES, _BITS = 96, 256
_RADIUS = 1 / 8  # of the circle on which the coefficients are found
_MOST_TERMS = 34
_GUARDS = (1, 2, 4)  # the series is used within the inverse of one of these
_REASONS = (
    Reason("series", "the terms cancel for a small argument, so this is the Taylor series"),
    Reason("beyond_series", "the argument is not small, so the terms do not cancel"),
)


def by_series(part: Expr, algebra: Algebra) -> Iterator[Step]:
    """Where all its functions depend on one quantity, and whatever else it has is a factor."""
    curved = [p for p in parts_of(part) if p.is_Function or (p.is_Pow and not p.exp.is_Integer)]
    curved = [p for p in curved if p.free_symbols]
    if not (curved and (part.is_Add or denominators(part) or name_of(part) == "log")):
        return
    has_pole_at_zero = any(name_of(p) == "log" or p.is_Pow for p in curved)
    cores = [*(p.args[0] for p in reversed(curved)), *sorted(part.free_symbols, key=str)]
    for core in dict.fromkeys(cores):
        changes = {core: _W, -core: -_W}
        if plain := [f for f in factors_of(core) if f.is_Symbol and not (core / f).has(f)]:
            changes[plain[0]] = _W * plain[0] / core
        if name_of(core) or any(p.xreplace(changes).free_symbols != {_W} for p in curved):
            continue
        alone = part.xreplace(changes)
        alone = alone if alone.free_symbols == {_W} else sympy.factor_terms(alone)
        outside, inside = alone.as_independent(_W, as_Add=False)
        centres = [(_W, core), (1 / _W, 1 / core), *[(1 + _W, core - 1)] * has_pole_at_zero]
        for value, distance in centres if inside.free_symbols == {_W} else ():
            for order, series in as_series(inside.xreplace({_W: value}), _W, algebra):
                provisos = algebra.provided(core, "!=") if value == 1 / _W else ()
                small = simplest(distance)
                yield Step(outside * small**order * series(small), provisos)


def as_series(part: Expr, variable: Expr, algebra: Algebra) -> Iterator[tuple[int, Expr]]:
    """For a part in one variable: its order k at zero, and functions for part/variable**k."""
    for order, fork in guarded_series(
        substitute(algebra.formula(part), {variable.name: Name("a")})
    ):
        yield order, algebra.function_of(fork)


@lru_cache(maxsize=1 << 14)
def guarded_series(formula: Formula) -> list[tuple[int, Fork]]:
    """The same for a formula in a."""
    if heads(formula) & {"if", "abs", "max", "min", "cbrt"}:
        return []
    try:
        factors = _coefficients(formula)
    except ArithmeticError:
        return []
    order = next((k for k, factor in enumerate(factors) if factor), _NODES)
    if order > _MOST_TERMS or any(factor.imag for factor in factors):
        return []
    if not order and _has_value_at_zero(formula):
        return []
    direct = to_text(formula, PRODUCT) + (f"/a**{order}" if order > 1 else "/a" * order)
    return [(order, fork) for fork in _forks(direct, [factor.real for factor in factors[order:]])]


def _has_value_at_zero(formula: Formula) -> bool:
    try:
        return bool(value_at(formula, {"a": acb(0)}).is_finite())
    except ArithmeticError:
        return False


def _coefficients(formula: Formula) -> list[complex]:
    """By Cauchy's formula, which never evaluates at the singular point itself."""
    with ctx.workprec(_BITS):
        turns = ((acb(2 * k) / _NODES).exp_pi_i() for k in range(_NODES))
        values = [value_at(formula, {"a": _RADIUS * turn}) for turn in turns]
        noise = max(abs(value).upper() for value in values) / arb(2) ** (_BITS - 60)
        sums = [total / _NODES for total in acb.dft(values)]
    if any(abs(total) > noise * 2**60 for total in sums[-4:]):  # negative powers, or a branch cut
        return []

    def chopped(x: arb) -> float:
        return float(x) if abs(x) > noise else 0.0

    return [
        complex(chopped(total.real), chopped(total.imag)) / _RADIUS**k
        for k, total in enumerate(sums[: _NODES // 2])
    ]


def _forks(direct: str, factors: list[float]) -> Iterator[Fork]:
    for guard in _GUARDS:
        needed = [k for k, c in enumerate(factors) if abs(c) / guard**k > abs(factors[0]) * 1e-17]
        if 0 < needed[-1] < _MOST_TERMS:
            step = 1 if any(factors[1 : needed[-1] : 2]) or needed[-1] % 2 else 2
            *others, series = map(repr, factors[: needed[-1] + 1 : step])
            for factor in reversed(others):
                series = f"{factor} + {'a' if step == 1 else 'a*a'}*({series})"
            if all(_agree(series, direct, side / guard) for side in (1, -1)):
                yield Fork(f"if(abs(a) < {1 / guard:g}, {series}, {direct})", _REASONS, direct)


def _agree(series: str, direct: str, end: float) -> bool:
    """A formula may leave its series between the circle and the guard, as asin(sin(2*a)) does."""
    found, exact = (true_value(parsed(text), {"a": end}) for text in (series, direct))
    return bool(found and exact and math.isclose(found.value, exact.value, rel_tol=1e-14))
