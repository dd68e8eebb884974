"""The forms that are one step from an expression."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from functools import cache
from itertools import permutations, repeat

import sympy

from fishproof.emit.stabilise import rules
from fishproof.emit.stabilise.algebra import DEAD_ENDS, Algebra, Inapplicable, Step
from fishproof.emit.stabilise.chords import without_zeros
from fishproof.emit.stabilise.expressions import (
    bases_of,
    cancelled,
    factors_of,
    merged,
    name_of,
    parts_of,
    terms_of,
    weight,
    with_relative_functions,
)
from fishproof.emit.stabilise.holes import Place, singular_parts, zeros
from fishproof.emit.stabilise.logarithms import by_stirling, in_logarithms, joined_logarithms
from fishproof.emit.stabilise.rules import Reason, Rule, matches
from fishproof.emit.stabilise.series import by_series
from fishproof.emit.stabilise.sums import as_divided_difference, regrouped, scaled
from fishproof.notation.symbolic import Expr
from fishproof.notation.tree import Formula, arguments_of, call, head_of

_MOST_TERMS = 6  # of a sum whose pairs are tried
_REGROUPED = Reason("regrouped", "the terms that cancel are taken out by algebra")
_FACTORED = Reason(
    "zero_taken_out", "terms cancel near a zero, so that zero is taken out as a factor"
)
_WITH_SERIES = Reason("with_series", "terms cancel for a small argument, where a series is used")
_STIRLING = Reason(
    "stirling", "the large terms of lgamma cancel, so Stirling's formula takes them out"
)
_DIVIDED = Reason("divided_difference", "three exponentials cancel where their rates meet")

Move = Callable[[Expr, Algebra], Iterator[Step]]


class Moves:
    def __init__(self, algebra: Algebra) -> None:
        self._algebra = algebra
        self._of = cache(lambda part: list(self._steps(part)))
        self._positive_bases = cache(self._bases)
        self._is_first = True
        self._zeros = cache(lambda part: list(zeros(part, algebra)))
        self._without = cache(lambda part, place: list(without_zeros(part, place, algebra)))

    def __call__(
        self, start: Step, is_suspect: Callable[[Expr], bool]
    ) -> Iterator[tuple[Reason, Step]]:
        """Each step is made on one part, and on all the parts that it fits."""
        whole, is_first, self._is_first = start.value, self._is_first, False
        for base in self._positive_bases(whole):
            self._algebra.signs.learn_positive(base)
        alike: dict[tuple[Reason, Hashable], dict[Expr, Step]] = defaultdict(dict)
        suspects = [p for p in parts_of(whole) if p.args and p.free_symbols and is_suspect(p)]
        for part in suspects:
            for reason, kind, step in self._of(part):
                alike[reason, kind].setdefault(part, step)
                yield from zip(repeat(reason), self._made(start, reason, {part: step}))
        for (reason, _), steps in alike.items():
            yield from zip(
                repeat(reason), self._made(start, reason, steps) if len(steps) > 1 else ()
            )
        cancelling = [part for part in suspects if part.is_Add or name_of(part) == "log"]
        for part in cancelling:
            for place in self._zeros(part):
                for step in self._without(part, place):
                    yield from zip(repeat(_FACTORED), self._made(start, _FACTORED, {part: step}))
        for first in dict.fromkeys(self._opened(start)):
            yield _FACTORED, first
            if is_first:  # where two holes meet, one step alone may gain nothing
                yield from ((_FACTORED, second) for second in self._opened(first))

    def _opened(self, start: Step) -> Iterator[Step]:
        """With the zero of one denominator cancelled."""
        for place in self._holes(start.value):
            for step in self._without(start.value, place):
                yield from self._made(start, _FACTORED, {start.value: step})

    def _holes(self, whole: Expr) -> list[Place]:
        places = {p.gap: p for part in singular_parts(whole) for p in self._zeros(part)[::-1]}
        return list(places.values())

    def _bases(self, whole: Expr) -> list[Expr]:
        """Those that are positive. A step may hide that, so the algebra is told."""
        with suppress(*DEAD_ENDS):
            return [base for base in bases_of(whole) if not self._provided(base, ">")]
        return []

    def _provided(self, value: Expr, comparison: str) -> tuple[Formula, ...]:
        """A sign may be plain once the denominators have cancelled."""
        provisos = self._algebra.provided(value, comparison)
        for place in self._holes(value) if provisos else ():
            for step in self._without(value, place):
                if not (step.provisos or self._algebra.provided(step.value, comparison)):
                    return ()
        return provisos

    def _made(self, start: Step, reason: Reason, steps: dict[Expr, Step]) -> Iterator[Step]:
        changes = {part: step.value for part, step in steps.items()}
        changed = start.value.xreplace(changes)
        provisos: tuple[Formula, ...] = ()
        own = [proviso for step in steps.values() for proviso in step.provisos]
        for proviso in dict.fromkeys((*own, *start.provisos)):
            value = self._algebra.expression(arguments_of(proviso)[0])
            try:
                provisos += self._provided(
                    value if proviso in own else value.xreplace(changes), head_of(proviso)
                )
            except Inapplicable:
                return
        for base in self._positive_bases(start.value) if not provisos else ():
            self._algebra.signs.learn_positive(base.xreplace(changes))
        tidy = cancelled(merged(changed))
        # Logarithms and chords may be better as they come, though they be longer.
        options = [changed] * (
            reason in (rules.IN_LOGS, _FACTORED) or weight(changed) <= weight(tidy)
        )
        for value in dict.fromkeys((*options, tidy, with_relative_functions(tidy))):
            yield Step(value, provisos)

    def _steps(self, part: Expr) -> Iterator[tuple[Reason, Hashable, Step]]:
        moves: list[tuple[Reason, Move]] = [
            (rules.IN_LOGS, in_logarithms),
            (_WITH_SERIES, by_series),
        ]
        if part.is_Add:
            yield from self._of_pairs(part)
            moves += [
                (_REGROUPED, regrouped),
                (rules.SCALED, scaled),
                (_DIVIDED, as_divided_difference),
            ]
            moves += [(_STIRLING, by_stirling), (rules.ONE_LOG, joined_logarithms)]
        elif not part.is_Mul:
            yield from self._rewritten(rules.OF_ONE_PART, self._shape(part))
        for reason, move in moves:
            with suppress(*DEAD_ENDS):
                for place, step in enumerate(move(part, self._algebra)):
                    yield reason, (move, place), step

    def _of_pairs(self, total: Expr) -> Iterator[tuple[Reason, Hashable, Step]]:
        pairs = [*permutations(total.args, 2)] if len(total.args) <= _MOST_TERMS else []
        pairs += [(term, total - term) for term in total.args if len(total.args) > 2]
        for first, second in pairs:
            for core in factors_of(first):
                if not (core.is_Function or core.is_Pow) or not core.free_symbols:
                    continue
                other = second / (common := first / core)
                if second.is_Add:
                    other = sympy.Add(*(term / common for term in second.args))
                is_minus = all(term.as_coeff_Mul()[0] < 0 for term in terms_of(other))
                signed = call("neg", self._shape(-other)) if is_minus else self._shape(other)
                shape = call("+", self._shape(core), signed)
                for reason, rule, step in self._rewritten(rules.OF_TWO_TERMS, shape):
                    value = total - first - second + common * step.value
                    yield reason, rule, step._replace(value=value)

    def _shape(self, part: Expr) -> Formula:
        """As the rules write it, with no plain cure and no power as a quotient."""
        if (part.is_Pow and part.exp not in (sympy.S.Half, -1)) or name_of(part) in ("log", "exp"):
            return call(name_of(part) or "**", *map(self._algebra.formula, part.args))
        return self._algebra.formula(part)

    def _rewritten(
        self, table: dict[Reason, tuple[Rule, ...]], shape: Formula
    ) -> Iterator[tuple[Reason, Hashable, Step]]:
        for reason, rows in table.items():
            for rule, found in matches(rows, shape):
                with suppress(*DEAD_ENDS):
                    given = {name: self._algebra.expression(part) for name, part in found.items()}
                    yield reason, rule, self._algebra.applied(rule, given)
