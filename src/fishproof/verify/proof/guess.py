"""Antiderivatives and limits from SymPy. They are only guesses until they are proved."""

from collections.abc import Callable, Collection, Iterator
from functools import cache

import sympy
from sympy.integrals.manualintegrate import manualintegrate

from fishproof.notation.symbolic import Expr, from_sympy, make_symbol, to_sympy
from fishproof.notation.tree import (
    CALCULUS,
    Call,
    Formula,
    call,
    free_names,
    heads,
    size,
    substitute,
)

_LONGEST_FOR_RULES = 25  # parts; on a longer integrand, the rules are the slower method


def guess_antiderivatives(
    body: Formula, variable: str, conditions: tuple[Formula, ...]
) -> Iterator[Formula]:
    """The quick methods first."""
    seen = set()
    general = (_by_rules, _by_all_means)
    is_short = size(body) <= _LONGEST_FOR_RULES
    for method in (_by_parts, *(general if is_short else reversed(general))):
        guess = _guess(method, body, variable, conditions)
        for form in (guess, _with_absolute_logarithms(guess)) if guess else ():
            if form not in seen:
                seen.add(form)
                yield form


@cache
def _guess(
    method: Callable[[Expr, Expr], Expr | None],
    body: Formula,
    variable: str,
    conditions: tuple[Formula, ...],
) -> Formula | None:
    symbols = {name: make_symbol(name, conditions) for name in free_names(body) | {variable}}
    return _attempt(lambda: method(to_sympy(body, symbols), symbols[variable]), symbols)


def guess_limit(limit: Formula, conditions: tuple[Formula, ...]) -> Formula | None:
    symbols = {name: make_symbol(name, conditions) for name in free_names(limit)}
    return _attempt(lambda: to_sympy(limit, symbols).doit(), symbols)


def _attempt(find: Callable[[], Expr | None], symbols: Collection[str]) -> Formula | None:
    try:
        guess = from_sympy(find())
    except Exception:  # SymPy gives up in many ways, and a guess may be missed
        return None
    if "pi" not in symbols:
        guess = substitute(guess, {"pi": Call("pi")})
    return None if heads(guess) & CALCULUS else guess


def _by_parts(integrand: Expr, x: Expr) -> Expr | None:
    """For sums of x**k * exp(a*x), on which SymPy's general method is slow."""
    total = sympy.S.Zero
    for term in sympy.Add.make_args(sympy.expand(integrand)):
        constant, varying = term.as_independent(x, as_Add=False)
        growth = sympy.Mul(*(f for f in sympy.Mul.make_args(varying) if isinstance(f, sympy.exp)))
        rate, power = sympy.expand(growth.diff(x) / growth), varying / growth
        if not rate or rate.has(x) or not power.is_polynomial(x):
            return None
        slopes = (power.diff(x, j) * (-1 / rate) ** j for j in range(sympy.degree(power, x) + 1))
        total += constant * sympy.powsimp(growth) * sum(slopes) / rate
    return total


def _by_rules(integrand: Expr, x: Expr) -> Expr:
    """Where the answer has cases, the first is the general one."""
    return manualintegrate(integrand, x).replace(sympy.Piecewise, lambda *cases: cases[0][0])


def _by_all_means(integrand: Expr, x: Expr) -> Expr:
    return sympy.integrate(integrand, x, conds="none")


def _with_absolute_logarithms(formula: Formula) -> Formula:
    if not isinstance(formula, Call):
        return formula
    args = tuple(map(_with_absolute_logarithms, formula.args))
    return call("log", call("abs", *args)) if formula.head == "log" else Call(formula.head, args)
