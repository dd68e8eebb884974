"""The forms that are one step from an expression."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from functools import cache, reduce
from itertools import combinations, permutations, repeat

import sympy

from fishproof.emit.stabilise import rules
from fishproof.emit.stabilise.algebra import Algebra, Inapplicable, Step
from fishproof.emit.stabilise.chords import without_zeros
from fishproof.emit.stabilise.expressions import (
    bases_of,
    cancelled,
    exp,
    expanded,
    exponential_part,
    factored,
    factors_of,
    function,
    merged,
    name_of,
    parts_of,
    simplest,
    terms_of,
    upwards,
    weight,
)
from fishproof.emit.stabilise.holes import Place, singular_parts, zeros
from fishproof.emit.stabilise.logarithms import by_stirling, in_logarithms, joined_logarithms
from fishproof.emit.stabilise.rules import Reason, Rule, matches
from fishproof.emit.stabilise.series import as_series
from fishproof.notation.symbolic import Expr
from fishproof.notation.tree import Formula, Name, arguments_of, call, head_of

_MOST_TERMS = 6  # of a sum whose pairs are tried
_W = sympy.Symbol("(small)", real=True)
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
            self._algebra.learn_positive(base)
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
        with suppress(Inapplicable):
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
            self._algebra.learn_positive(base.xreplace(changes))
        tidy = cancelled(merged(changed))
        # Logarithms and chords may be better as they come, though they be longer.
        options = [changed] * (
            reason in (rules.IN_LOGS, _FACTORED) or weight(changed) <= weight(tidy)
        )
        for value in dict.fromkeys((*options, tidy, _relative(tidy))):
            yield Step(value, provisos)

    def _steps(self, part: Expr) -> Iterator[tuple[Reason, Hashable, Step]]:
        moves: list[tuple[Reason, Move]] = [
            (rules.IN_LOGS, in_logarithms),
            (_WITH_SERIES, _by_series),
        ]
        if part.is_Add:
            yield from self._of_pairs(part)
            moves += [(_REGROUPED, _regrouped), (rules.SCALED, _scaled), (_DIVIDED, _divided)]
            moves += [(_STIRLING, by_stirling), (rules.ONE_LOG, joined_logarithms)]
        elif not part.is_Mul:
            yield from self._rewritten(rules.OF_ONE_PART, self._shape(part))
        for reason, move in moves:
            with suppress(Inapplicable):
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
                with suppress(Inapplicable):
                    given = {name: self._algebra.expression(part) for name, part in found.items()}
                    yield reason, rule, self._algebra.applied(rule, given)


def _regrouped(total: Expr, algebra: Algebra) -> Iterator[Step]:
    """All the terms, or two of them, over one denominator; and the terms by their functions."""
    yield from map(Step, (factored(total), simplest(total), merged(expanded(total))))
    for first, second in combinations(total.args, 2) if 2 < len(total.args) < _MOST_TERMS else ():
        if not (joined := factored(first + second)).is_Add:
            yield Step(total - first - second + joined)
    weights: dict[Expr, Expr] = defaultdict(lambda: sympy.S.Zero)
    for term in terms_of(expanded(total)):
        own = sympy.Mul(*(f for f in factors_of(term) if not f.is_rational_function()))
        weights[own] += term / own
    yield Step(sympy.Add(*(own * factored(factor) for own, factor in weights.items())))


def _scaled(total: Expr, algebra: Algebra) -> Iterator[Step]:
    """With the exponential or the power in one term taken out of all."""
    for term in total.args:
        for value in dict.fromkeys((term, _with_growth_in_front(term, algebra))):
            if (exponent := exponential_part(value)[0]) != 0:
                terms = (value if other == term else other for other in total.args)
                yield Step(exp(exponent) * sympy.Add(*(merged(t * exp(-exponent)) for t in terms)))
        for power in (f for f in factors_of(term) if f.is_Pow and not f.exp.is_Rational):
            terms = (_over(other, power) for other in total.args)
            yield Step(power * sympy.Add(*terms), algebra.provided(power.base))
    exponents = [exponential_part(term)[0] for term in total.args]
    if len(set(exponents)) > 2:
        largest = reduce(function("max"), dict.fromkeys(exponents))
        yield Step(exp(largest) * sympy.Add(*(merged(t * exp(-largest)) for t in total.args)))


def _with_growth_in_front(term: Expr, algebra: Algebra) -> Expr:
    for factor in factors_of(term):
        if name_of(factor) in ("expm1", "exprel"):
            shape = call(name_of(factor), Name("a"))
            rule, _ = next(matches(rules.OF_ONE_PART[rules.SCALED], shape))
            term *= algebra.applied(rule, {"a": factor.args[0]}).value / factor
    return term


def _over(product: Expr, power: Expr) -> Expr:
    """Divided by b**c, for a positive b. Any a**c in it becomes (a/b)**c."""
    for factor in factors_of(product):
        if factor.is_Pow and factor.exp == power.exp:
            return product / factor * (factor.base / power.base) ** power.exp
    return product / power


def _divided(total: Expr, algebra: Algebra) -> Iterator[Step]:
    """A sum of three exponentials, which may be a multiple of a divided difference."""
    weights: dict[Expr, Expr] = defaultdict(lambda: sympy.S.Zero)
    for term in total.args:
        sums = [f for f in factors_of(term) if f.is_Add and f.has(exp)]
        for inner in terms_of(sums[0]) if len(sums) == 1 else (term,):
            exponent, rest = exponential_part(inner * (term / sums[0] if len(sums) == 1 else 1))
            weights[exponent] += rest
    if len(weights) == 3:
        first, *others = (
            factored(factor) * sympy.Mul(*(factored(x - y) for y in weights if y != x))
            for x, factor in weights.items()
        )
        if all(algebra.is_zero(first - other) for other in others):
            yield Step(factored(first) * function("exp_divided")(*weights))


def _by_series(part: Expr, algebra: Algebra) -> Iterator[Step]:
    """Where all its functions depend on one quantity, and whatever else it has is a factor."""
    curved = [p for p in parts_of(part) if p.is_Function or (p.is_Pow and not p.exp.is_Integer)]
    curved = [p for p in curved if p.free_symbols]
    if not (curved and (part.is_Add or _denominators(part) or name_of(part) == "log")):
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


def _relative(whole: Expr) -> Expr:
    """With the zero of each expm1 and log1p in front of it, if a denominator then cancels."""

    def change(part: Expr) -> Expr:
        if not (part.is_Mul and (below := _denominators(part))):
            return part
        for factor in part.args:
            head = name_of(base := factor.as_base_exp()[0])
            if head in ("expm1", "log1p"):
                ratio = function("exprel" if head == "expm1" else "log1prel")(base.args[0])
                changed = cancelled(part.xreplace({base: base.args[0] * ratio}))
                part = changed if below - _denominators(changed) else part
        return part

    return upwards(whole, change)


def _denominators(product: Expr) -> set[Expr]:
    return {f.base for f in factors_of(product) if f.is_Pow and f.exp.is_negative}
