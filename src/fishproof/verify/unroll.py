"""Writes out finite sums and products. Their rational parts are computed exactly on the way."""

import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from fishproof.notation.tree import (
    BINDERS,
    ZERO,
    Call,
    Formula,
    Name,
    Number,
    call,
    free_names,
    multiplied,
    rational,
    rebuild,
    shared,
)
from fishproof.numeric.balls import approximate

Values = dict[str, Any]  # whole numbers as int, for speed, and otherwise Fraction
Evaluator = Callable[[Values], Any]
_MOST_TERMS = 1000


class NotFinite(Exception):
    """A sum or product whose terms cannot be listed."""


def _plain(value: Fraction) -> Fraction | int:
    return value.numerator if value.denominator == 1 else value


def _whole(value: Any) -> int:
    if value.denominator != 1 or abs(value) > _MOST_TERMS:
        raise ArithmeticError
    return int(value)


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": lambda *terms: sum(terms),
    "neg": operator.neg,
    "*": operator.mul,
    "/": lambda top, bottom: _plain(Fraction(top, bottom)),
    "**": lambda base, exponent: _plain(Fraction(base) ** _whole(exponent)),
    "abs": abs,
    "max": max,
    "min": min,
    "factorial": lambda x: math.factorial(_whole(x)),
    "binomial": lambda x, y: math.comb(_whole(x), _whole(y)),
    "all": lambda *parts: all(parts),
    "chain": lambda *parts: all(parts),
    "any": lambda *parts: any(parts),
    **{"=": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le},
    **{">": operator.gt, ">=": operator.ge},
}


def unroll(formula: Formula, fixed: Mapping[str, Formula]) -> Formula:
    found = {name: approximate(value, {}) for name, value in fixed.items()}
    values = {name: _plain(value[0]) for name, value in found.items() if value and value[1]}
    return _Unroller().written(shared(formula), values, frozenset())


class _Unroller:
    def __init__(self) -> None:
        self._compiled: dict[int, tuple[set[str], Evaluator]] = {}

    def written(self, formula: Formula, values: Values, indices: frozenset[str]) -> Formula:
        """Outside every sum, the formula stays as it is."""
        if indices and type(value := self._if_rational(formula, values)) in (int, Fraction):
            return rational(value)
        match formula:
            case Call("sum" | "product" as head, (body, Name(index), *ends)):
                terms = [
                    self.written(body, {**values, index: value}, indices | {index})
                    for value in _span(*(self._if_rational(end, values) for end in ends))
                ]
                return call("+", ZERO, *terms) if head == "sum" else multiplied(terms)
            case Call("if", (condition, value, otherwise)):
                if (holds := self._if_rational(condition, values)) is not None:
                    return self.written(value if holds else otherwise, values, indices)
            case Call(head, (_, Name(variable), *_)) if head in (*BINDERS, "diff"):
                if variable in indices:
                    raise NotFinite(f"{variable} is both an index and a variable")
                values = {name: value for name, value in values.items() if name != variable}
        return rebuild(formula, lambda part: self.written(part, values, indices))

    def _if_rational(self, formula: Formula, values: Values) -> Any:
        names, evaluator = self._compile(formula)
        try:
            return evaluator(values) if names <= values.keys() else None
        except (ArithmeticError, ValueError):
            return None

    def _compile(self, formula: Formula) -> tuple[set[str], Evaluator]:
        if id(formula) not in self._compiled:
            names, evaluator = free_names(formula), self._evaluator(formula)
            if names and isinstance(formula, Call) and formula.head in ("sum", "product", "if"):
                evaluator = _remembering(evaluator, operator.itemgetter(*names))
            self._compiled[id(formula)] = names, evaluator
        return self._compiled[id(formula)]

    def _evaluator(self, formula: Formula) -> Evaluator:
        if isinstance(formula, Number):
            number = _plain(formula.value)
            return lambda _: number
        if isinstance(formula, Name):
            return operator.itemgetter(formula.text)
        parts = [self._compile(argument)[1] for argument in formula.args]
        match formula, parts:
            case Call("sum" | "product" as head, (_, Name(index), _, _)), [term, _, first, last]:
                combine: Callable[..., Any] = sum if head == "sum" else math.prod
                return lambda v: combine(term({**v, index: k}) for k in _span(first(v), last(v)))
            case Call("if"), [condition, value, otherwise]:
                return lambda v: value(v) if condition(v) else otherwise(v)
        if (operation := _OPERATIONS.get(formula.head)) is None:
            return _not_rational
        if len(parts) == 2:  # the common case, without a list
            left, right = parts
            return lambda v: operation(left(v), right(v))
        return lambda v: operation(*[part(v) for part in parts])


def _not_rational(*_: Any) -> None:
    raise ArithmeticError


def _remembering(evaluator: Evaluator, key_of: Callable[[Values], object]) -> Evaluator:
    """Nested sums repeat themselves, so each is computed once for the indices that it uses."""
    known: dict[object, Any] = {}

    def remembered(values: Values) -> Any:
        if (key := key_of(values)) not in known:
            known[key] = _plain(evaluator(values))
        return known[key]

    return remembered


def _span(first: Any, last: Any) -> range:
    if first is None or last is None or first.denominator != 1 or last.denominator != 1:
        raise NotFinite("the ends of a sum or product must be fixed whole numbers")
    if last - first >= _MOST_TERMS:
        raise NotFinite(f"a sum or product has more than {_MOST_TERMS} terms")
    return range(int(first), int(last) + 1)
