"""Antiderivatives and limits from SymPy. They are only guesses until they are proved."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from functools import cache

import sympy
from sympy.integrals.manualintegrate import manualintegrate

from fishproof.derive.antiderivatives import antiderivatives
from fishproof.notation.symbolic import Expr, from_sympy, make_symbol, to_sympy
from fishproof.notation.tree import (
    CALCULUS,
    Call,
    Formula,
    call,
    free_names,
    heads,
    rebuild,
    size,
    substitute,
)

_LONGEST_FOR_RULES = 25  # parts; on a longer integrand, the rules are the slower method


def guess_antiderivatives(
    body: Formula, variable: str, start: Formula, conditions: tuple[Formula, ...]
) -> Iterator[Formula]:
    """The quick methods first."""
    seen = set()
    general = (_by_rules, _by_all_means)
    is_short = size(body) <= _LONGEST_FOR_RULES
    for method in (antiderivatives, *(general if is_short else reversed(general))):
        for guess in _guesses(method, body, variable, conditions):
            for form in _forms(guess, variable, start):
                if form not in seen:
                    seen.add(form)
                    yield form


@cache
def _guesses(
    method: Callable[[Expr, Expr], Iterator[Expr]],
    body: Formula,
    variable: str,
    conditions: tuple[Formula, ...],
) -> list[Formula]:
    symbols = {name: make_symbol(name, conditions) for name in free_names(body) | {variable}}
    return _attempt(lambda: method(to_sympy(body, symbols), symbols[variable]), symbols)


def guess_limit(limit: Formula, conditions: tuple[Formula, ...]) -> list[Formula]:
    symbols = {name: make_symbol(name, conditions) for name in free_names(limit)}
    return _attempt(lambda: [to_sympy(limit, symbols).doit()], symbols)


def _attempt(find: Callable[[], Iterable[Expr]], symbols: Collection[str]) -> list[Formula]:
    guesses: list[Formula] = []
    with suppress(Exception):  # SymPy gives up in many ways, and a guess may be missed
        guesses += map(from_sympy, find())
    constants = {} if "pi" in symbols else {"pi": Call("pi")}
    return [substitute(guess, constants) for guess in guesses if not heads(guess) & CALCULUS]


def _by_rules(integrand: Expr, x: Expr) -> Iterator[Expr]:
    """Where the answer has cases, the first is the general one."""
    yield manualintegrate(integrand, x).replace(sympy.Piecewise, lambda *cases: cases[0][0])


def _by_all_means(integrand: Expr, x: Expr) -> Iterator[Expr]:
    yield sympy.integrate(integrand, x, conds="none")


def _forms(guess: Formula, variable: str, start: Formula) -> Iterator[Formula]:
    """Less its value at the start, it first meets a pole that does not move with the variable."""
    forms = [guess, _with_absolute_logarithms(guess), _with_parameters_swapped(guess)]
    yield from forms
    if heads(guess) & {"log", "Ei"} and "oo" not in heads(start):
        yield from (call("+", call("neg", substitute(f, {variable: start})), f) for f in forms)


def _with_absolute_logarithms(formula: Formula) -> Formula:
    match formula := rebuild(formula, _with_absolute_logarithms):
        case Call("log", args):
            return call("log", call("abs", *args))
    return formula


def _with_parameters_swapped(formula: Formula) -> Formula:
    """SymPy sorts the first two of hyp2f1, but the rule for its derivative raises the first."""
    match formula := rebuild(formula, _with_parameters_swapped):
        case Call("hyp2f1", (a, b, *rest)):
            return call("hyp2f1", b, a, *rest)
    return formula
