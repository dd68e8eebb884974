"""Tries forms of a formula at sample points, and joins the best by cases."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import sympy

from fishproof.claims import Export
from fishproof.emit.reference import sensitivities, value_or_limit
from fishproof.emit.samples import Arguments
from fishproof.emit.stabilise.moves import Moves
from fishproof.emit.stabilise.rules import with_plain_cures
from fishproof.emit.units import ROUNDING, SMALLEST, TARGET
from fishproof.errors import InputError
from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.parser import parse
from fishproof.notation.symbolic import Expr, make_symbol
from fishproof.notation.tree import (
    CALCULUS,
    ZERO,
    Formula,
    Name,
    Number,
    arguments_of,
    call,
    free_names,
    head_of,
    heads,
    is_relation,
    size,
    substitute,
    walk,
)
from fishproof.numeric.doubles import operation

_GOOD = TARGET / 3  # units; the margin is for the points that were not tried
_MOST_EXPANDED = 14  # forms whose neighbours are tried
_MOST_FORMS = 1200
_LARGEST_FORMULA = 200  # parts
_MOST_CASES_DEEP = 3
_COST_OF_A_FUNCTION = 4  # in parts
_TESTS = (
    "x > 0",
    "x >= 0",
    "abs(x) < 1/2",
    "abs(x) < 2",
    "abs(x - 1) < 1/2",
    "abs(x) < 500",
    "x = 0",
)


def stabilised(export: Export, points: Sequence[Arguments]) -> Export:
    """With the best form that is found. Series are cut off, so it need not be exactly equal."""
    written = export.references[0]
    if heads(written) & CALCULUS or size(written) > _LARGEST_FORMULA:
        return export
    with np.errstate(all="ignore"):
        form = _Search(export, points).best()
    folded = export.conditions  # the form has no definitions left in it
    return replace(export, forms=(form,), definitions=(), folded_conditions=folded)


@cache
def _cost(form: Formula) -> int:
    return size(form) + _COST_OF_A_FUNCTION * sum(head_of(part) in FUNCTIONS for part in walk(form))


class _Search:
    def __init__(self, export: Export, points: Sequence[Arguments]) -> None:
        self._written = export.references[0]
        known = [(p, exact) for p in points if (exact := value_or_limit(export, p)) is not None]
        self._exact = np.array([float(exact) for _, exact in known])
        conditions = [max(1.0, sum(sensitivities(export, p, exact))) for p, exact in known]
        self._unit = np.maximum(abs(self._exact), SMALLEST) * ROUNDING * np.array(conditions)
        names = [symbol.name for symbol in export.arguments]
        self._values: dict[Formula, Any] = {
            Name(k): np.array([p[k] for p, _ in known]) for k in names
        }
        self._moves = Moves({name: make_symbol(name, export.conditions) for name in names})
        self._losses: dict[Formula, Any] = {}  # of each form, at each point

    def best(self) -> Formula:
        self._loss(with_plain_cures(self._written))
        waiting, seen = {self._moves.expression(self._written): self._written}, set()
        for turn in range(_MOST_EXPANDED):
            form, loss = self._by_cases(np.ones(self._exact.size, bool), _MOST_CASES_DEEP)
            if not loss.any() or not waiting or len(self._losses) > _MOST_FORMS:
                break
            # By turns, the best form overall and the best where the cases still fail.
            wanted = loss > 0 if turn % 2 else slice(None)
            start = min(waiting, key=lambda x: self._rank(waiting[x], wanted))
            seen.add(start)
            del waiting[start]
            waiting |= dict(self._neighbours(start, seen))
        return self._with_zero_factors(form)

    def _with_zero_factors(self, form: Formula) -> Formula:
        """A factor of zero must not meet an overflow."""
        for factor in sympy.Mul.make_args(self._moves.expression(self._written)):
            if factor.is_Symbol:
                guarded = call("if", call("=", Name(factor.name), ZERO), ZERO, form)
                form = min(form, guarded, key=lambda option: self._loss(option).sum())
        return form

    def _neighbours(self, start: Expr, seen: set[Expr]) -> Iterator[tuple[Expr, Formula]]:
        for expression in self._moves(start):
            with suppress(InputError):
                if expression not in seen:
                    self._loss(formula := with_plain_cures(self._moves.formula(expression)))
                    yield expression, formula

    def _rank(self, form: Formula, wanted: Any) -> tuple[int, int]:
        """Whole numbers, so that the last bit of a processor seldom changes the choice."""
        return int(self._loss(form)[wanted].sum()), _cost(form)

    def _value(self, formula: Formula) -> Any:
        if formula not in self._values:
            if isinstance(formula, Number):
                return np.float64(formula.text)
            self._values[formula] = operation(head_of(formula))(
                *map(self._value, arguments_of(formula))
            )
        return self._values[formula]

    def _loss(self, form: Formula) -> Any:
        """The bits lost beyond a good result."""
        if form not in self._losses:
            value = self._value(form)
            units = np.where(value == self._exact, 0, abs(value - self._exact) / self._unit)
            units = np.where(np.isinf(self._unit) & np.isfinite(value), 0, units)
            bits = np.ceil(np.log2(np.maximum(np.nan_to_num(units / _GOOD, nan=math.inf), 1)))
            self._losses[form] = np.minimum(bits, 12) ** 2
        return self._losses[form]

    def _by_cases(self, among: Any, depth: int) -> tuple[Formula, Any]:
        forms = sorted(self._losses, key=_cost)
        table = np.array([self._losses[form] for form in forms])
        tests = self._tests()
        masks = np.array([np.broadcast_to(self._value(test), among.shape) for test in tests], bool)

        def chosen(among: Any, depth: int) -> tuple[Formula, Any]:
            alone = int(np.argmin(table @ among))
            loss = table[alone] * among
            if not (depth and loss.any() and tests):
                return forms[alone], loss
            split: Any = sum((table @ (side & among).T).min(axis=0) for side in (masks, ~masks))
            if split[test := int(np.argmin(split))] >= loss.sum():
                return forms[alone], loss
            (first, above), (second, below) = (
                chosen(side & among, depth - 1) for side in (masks[test], ~masks[test])
            )
            return call("if", tests[test], first, second), above + below

        return chosen(among, depth)

    def _tests(self) -> list[Formula]:
        """On the parts of the formula, and on those that the best form has gained."""
        best = min(self._losses, key=lambda form: self._rank(form, slice(None)))
        parts = (part for form in (self._written, best) for part in walk(form))
        values = {part: None for part in parts if free_names(part) and not is_relation(part)}
        plain = sorted((part for part in values if "if" not in heads(part)), key=size)
        return [substitute(parse(test), {"x": part}) for part in plain for test in _TESTS]
