"""Antiderivatives from SymPy. They are only guesses until they are proved."""

from functools import cache

import sympy

from fishproof.errors import InputError
from fishproof.notation.symbolic import Expr, from_sympy, make_symbol, to_sympy
from fishproof.notation.tree import Call, Formula, call, free_names, heads


@cache
def guess_antiderivative(
    body: Formula, variable: str, conditions: tuple[Formula, ...]
) -> list[Formula]:
    symbols = {name: make_symbol(name, conditions) for name in free_names(body) | {variable}}
    try:
        integrand, x = to_sympy(body, symbols), symbols[variable]
        guess = from_sympy(_by_parts(integrand, x) or sympy.integrate(integrand, x, conds="none"))
    except (InputError, NotImplementedError, sympy.PolynomialError):
        return []
    if "integrate" in heads(guess):
        return []
    return list(dict.fromkeys((guess, _with_absolute_logarithms(guess))))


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


def _with_absolute_logarithms(formula: Formula) -> Formula:
    if not isinstance(formula, Call):
        return formula
    args = tuple(map(_with_absolute_logarithms, formula.args))
    return call("log", call("abs", *args)) if formula.head == "log" else Call(formula.head, args)
