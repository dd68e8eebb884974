"""Finite sums and products as code can compute them: term by term."""

from fishproof.errors import InputError
from fishproof.notation.tree import (
    TERMWISE,
    Formula,
    Name,
    call,
    free_names,
    head_of,
    heads,
    rebuild,
)
from fishproof.verify.instances import alternatives, fixed_values
from fishproof.verify.unroll import NotFinite, unroll


def term_by_term(formula: Formula, conditions: tuple[Formula, ...]) -> Formula:
    """Where the conditions allow several counts, as any(n = 1, n = 2) does, each has a case."""
    if heads(formula).isdisjoint(TERMWISE):
        return formula
    if head_of(formula) not in TERMWISE:
        return rebuild(formula, lambda part: term_by_term(part, conditions))
    cases: dict[Formula, Formula] = {}
    for fixed in map(fixed_values, alternatives(conditions)):
        tests = [call("=", Name(k), x) for k, x in fixed.items() if k in free_names(formula)]
        try:
            cases[call("all", *tests) if len(tests) != 1 else tests[0]] = unroll(formula, fixed)
        except NotFinite as obstacle:
            raise InputError(str(obstacle)) from None
    *others, (_, value) = cases.items()
    for test, own in reversed(others):
        value = call("if", test, own, value)
    return value
