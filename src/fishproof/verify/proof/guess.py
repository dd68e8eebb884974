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
            for form in (
                guess,
                _with_logarithms_of(guess, lambda inside: call("abs", inside)),
                _with_logarithms_of(guess, lambda inside: _relative(inside, variable, start)),
                _with_parameters_swapped(guess),
            ):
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


def _with_logarithms_of(formula: Formula, change: Callable[[Formula], Formula]) -> Formula:
    match formula := rebuild(formula, lambda part: _with_logarithms_of(part, change)):
        case Call("log", (inside,)):
            return call("log", change(inside))
    return formula


def _relative(value: Formula, variable: str, start: Formula) -> Formula:
    """Where the value is 0 all along, this has a pole that does not move with the variable."""
    if variable not in free_names(value) or "oo" in heads(start):
        return value
    return call("/", value, substitute(value, {variable: start}))


def _with_parameters_swapped(formula: Formula) -> Formula:
    """SymPy sorts the first two of hyp2f1, but the rule for its derivative raises the first."""
    match formula := rebuild(formula, _with_parameters_swapped):
        case Call("hyp2f1", (a, b, *rest)):
            return call("hyp2f1", b, a, *rest)
    return formula
