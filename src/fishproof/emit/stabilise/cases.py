"""Joins forms that are each good somewhere, by a few plain tests."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fishproof.emit.stabilise.rules import Reason, parsed
from fishproof.emit.stabilise.trial import Array, Trial
from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.tree import (
    Formula,
    arguments_of,
    call,
    free_names,
    head_of,
    size,
    substitute,
    walk,
)

_COST_OF_A_FUNCTION, _COST_OF_A_CASE = 4, 15
_DEEPEST = 3
_TEAM = 4  # forms that make up for another
_TESTS_TRIED = 3  # at the top, each with the best cases below it
_LARGEST_QUANTITY = 160  # parts
_OF_ANY_SIZE = ("x > 0", "x < 0", "x = 0", "1e-150 < abs(x) < 1e150")
_OF_A_PURE_NUMBER = (
    *("abs(x) < 1", "abs(x) < 1/2", "abs(x) < 2", "abs(x - 1) < 1/2", "abs(x) < 8", "abs(x) < 1/8"),
    *("x < 1", "x < -1", "x < 1/2", "x < -1/2", "x < 30", "x < -30", "x < 300", "x < -300"),
    *("abs(x) < 300", "1e-3 < x < 1e3"),
)
_TAKE_ANY_UNIT = {"sqrt", "cbrt", "abs", "max", "min"}


class Form(NamedTuple):
    """It is equal to the value wherever its provisos hold."""

    formula: Formula
    provisos: tuple[Formula, ...]
    reason: Reason


class Split(NamedTuple):
    test: Formula
    first: "Form | Split"
    second: "Form | Split"


class Choice(NamedTuple):
    score: float
    tree: Form | Split
    loss: Array


@lru_cache(maxsize=1 << 14)
def cost(formula: Formula) -> int:
    """A part that stands twice is computed once."""
    parts = {part for part in walk(formula) if arguments_of(part)}
    weights = (
        _COST_OF_A_FUNCTION * (head_of(part) in FUNCTIONS or head_of(part) == "**")
        for part in parts
    )
    cases = sum(head_of(part) == "if" for part in parts)
    return sum(len(arguments_of(p)) for p in parts) + sum(weights) + cases * _COST_OF_A_CASE


def by_cases(trial: Trial, forms: Sequence[Form], table: Array, worth: float) -> Choice:
    """The table has each form's loss at each point. The first form is the one written."""
    costs = np.array([cost(form.formula) + 3 * len(form.provisos) for form in forms], np.float32)
    table = table * worth
    kept = _shortlist(table, costs)
    forms, table, costs = [forms[k] for k in kept], table[kept], costs[kept]
    tests = list({trial.doubles(t).tobytes(): t for t in reversed(_tests(forms))}.values())
    tests.sort(key=cost)
    masks = np.array([trial.doubles(test) for test in tests], bool)
    # The forms compute most of what a test needs.
    prices = np.array([cost(test) // 3 + _COST_OF_A_CASE for test in tests], np.float32)

    def chosen(among: Array, depth: int) -> Choice:
        here = table * among
        best = int(np.argmin(scores := here.sum(axis=1) + costs))
        choice = Choice(scores[best], forms[best], here[best] / worth)
        if not (depth and tests) or here[best].sum() <= _COST_OF_A_CASE:
            return choice
        inside = here @ masks.T
        sides = (inside + costs[:, None], scores[:, None] - inside)
        order = np.argsort(sum(side.min(axis=0) for side in sides) + prices, kind="stable")
        for test in order[: _TESTS_TRIED if depth > 1 else 1]:
            first, second = (
                chosen(side & among, depth - 1) for side in (masks[test], ~masks[test])
            )
            if (score := first.score + second.score + prices[test]) < choice.score:
                tree = Split(tests[test], first.tree, second.tree)
                choice = Choice(score, tree, first.loss + second.loss)
        return choice

    return chosen(np.ones(table.shape[1], bool), _DEEPEST)


def leaves(tree: Form | Split) -> list[Form]:
    return [tree] if isinstance(tree, Form) else leaves(tree.first) + leaves(tree.second)


def _shortlist(table: Array, costs: Array) -> list[int]:
    """The best forms, and then those that do the most to make up for them."""

    def partner(loss: Array) -> int:
        return int(np.argmin(np.minimum(table, loss).sum(axis=1) + costs))

    kept = []
    for first in 0, *np.argsort(table.sum(axis=1) + costs, kind="stable")[:2].tolist():
        team = [first]
        for _ in range(_TEAM):
            team.append(partner(table[team].min(axis=0)))
        # With the rest in place, a cheaper form may do for each.
        team = list(dict.fromkeys(team))
        others = ([k for k in team if k != member] for member in team)
        kept += team + [partner(table[rest].min(axis=0)) for rest in others if rest]
    return list(dict.fromkeys(kept))


def _tests(forms: Sequence[Form]) -> list[Formula]:
    """On the parts of the formula, and on those that the forms have gained; the cheapest first."""
    parts = dict.fromkeys(pair for form in forms for pair in _quantities(form.formula))
    tests = [proviso for form in forms for proviso in form.provisos]
    return sorted([*tests, *(test for pair in parts for test in _tests_of(*pair))], key=cost)


@lru_cache(maxsize=1 << 14)
def _quantities(formula: Formula) -> list[tuple[Formula, bool]]:
    """Each with whether it is a pure number. A bound on another would fit only these points."""
    found: list[tuple[Formula, bool]] = []
    for part in dict.fromkeys(walk(formula)):
        head, args = head_of(part), arguments_of(part)
        if (
            (head in FUNCTIONS and head not in _TAKE_ANY_UNIT)
            or (head == "**" and free_names(args[1]))
            or (head == "+" and not all(map(free_names, args)))
        ):
            found += [(x, True) for x in (part, *args)]
        elif head in ("", "+", *_TAKE_ANY_UNIT):
            found.append((part, False))
    return [pair for pair in found if size(pair[0]) <= _LARGEST_QUANTITY and free_names(pair[0])]


@lru_cache(maxsize=1 << 14)
def _tests_of(part: Formula, is_pure: bool) -> list[Formula]:
    if head_of(part) == "neg":
        return _tests_of(arguments_of(part)[0], is_pure)
    if any(head_of(inner) == "if" for inner in walk(part)):
        return []
    texts = _OF_ANY_SIZE + _OF_A_PURE_NUMBER * is_pure
    tests = [substitute(parsed(test), {"x": part}) for test in texts]
    if head_of(part) == "+":  # which term is the larger, and whether they cancel
        terms = [arguments_of(t)[0] if head_of(t) == "neg" else t for t in arguments_of(part)]
        first, second = (call("abs", term) for term in terms[:2])
        tests += [
            call("<", first, second),
            call("<", call("abs", part), call("/", first, parsed("2"))),
        ]
    return tests
