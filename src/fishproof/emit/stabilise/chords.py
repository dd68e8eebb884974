"""Takes the zero out of each part that vanishes at a place, so that it can cancel in a quotient.

With h for the gap, f(h) - f(0) is h times the slope of a chord. That slope is built up by the
rules of differentiation, in forms that do not cancel. So exp(a*h) - 1 becomes h*a*exprel(a*h).
"""

from collections.abc import Iterator
from contextlib import suppress

import sympy

from fishproof.emit.stabilise.algebra import DEAD_ENDS, Algebra, Inapplicable, Step
from fishproof.emit.stabilise.expressions import (
    bases_of,
    exp,
    factored,
    function,
    log,
    name_of,
    parts_of,
    simplest,
)
from fishproof.emit.stabilise.holes import Place
from fishproof.emit.stabilise.rules import CHORDS
from fishproof.emit.stabilise.series import as_series
from fishproof.notation.symbolic import Expr
from fishproof.notation.tree import Formula

H = sympy.Symbol("(gap)", real=True)
_HIGHEST_ORDER = 3


def without_zeros(whole: Expr, place: Place, algebra: Algebra) -> Iterator[Step]:
    """The gap is taken to vary first only where it stands whole, and then everywhere."""
    is_sure = all(algebra.signs(base) == {1} for base in bases_of(whole))
    sums = (part for part in parts_of(whole) if part.is_Add and part.has(place.variable))
    ratios = {part: factored(part / place.gap) for part in sums if _is_plain(part, place.variable)}
    whole_gaps = {k: ratio * H for k, ratio in ratios.items() if not ratio.has(place.variable)}
    everywhere = whole_gaps | {place.variable: place.solved(H)}
    for changes in (whole_gaps, everywhere) if whole_gaps else (everywhere,):
        for is_reversed in (False, True):
            with suppress(*DEAD_ENDS):
                chords = _Chords(algebra, place, is_reversed, is_sure)
                order, rest = chords.split(whole.xreplace(changes))
                if chords.has_cancelled:
                    value = chords.restored(H**order * rest)
                    for base in bases_of(value) if is_sure and not chords.provisos else ():
                        algebra.signs.learn_positive(base)  # it is one of the former, written anew
                    yield Step(value, tuple(chords.provisos))


def _is_plain(total: Expr, variable: Expr) -> bool:
    return not any(p.has(variable) for p in parts_of(total) if p.is_Function or p.is_Pow)


class _Chords:
    def __init__(self, algebra: Algebra, place: Place, is_reversed: bool, is_sure: bool) -> None:
        """`is_reversed` turns the product rule round. If `is_sure`, every base is positive."""
        self._algebra, self._place = algebra, place
        self._is_reversed, self._is_sure = is_reversed, is_sure
        self._frozen: dict[Expr, Expr] = {}  # by the symbols that stand for them
        self._splits: dict[Expr, tuple[int, Expr]] = {}
        self.provisos: list[Formula] = []
        self.has_cancelled = False

    def restored(self, value: Expr) -> Expr:
        moved = {self._place.solved(H): self._place.variable, H: self._place.gap}
        return value.xreplace(self._frozen).xreplace(moved)

    def split(self, part: Expr) -> tuple[int, Expr]:
        """k and g, where the part is h**k*g and g is finite at h = 0."""
        if part == H or not part.has(H):
            return (1, sympy.S.One) if part == H else (0, part)
        if part not in self._splits:
            self._splits[part] = self._split(part)
        return self._splits[part]

    def _split(self, part: Expr) -> tuple[int, Expr]:
        inner = list(map(self.split, part.args))
        orders = [order for order, _ in inner]
        if part.is_Mul:
            return sum(orders), sympy.Mul(*(rest for _, rest in inner))
        if part.is_Pow and part.exp.is_Integer:
            return orders[0] * int(part.exp), inner[0][1] ** part.exp
        if part.is_Pow and orders[1] < 0:
            if not self._is_sure:
                self._provide(part.base)
            return self.split(exp(part.exp * log(part.base)))
        order = min(orders) if part.is_Add else 0
        if min(orders) < order or (orders[0] and (part.is_Pow or name_of(part) == "log")):
            raise Inapplicable
        rest = part.func(*(H ** (k - order) * g for k, g in inner))
        for _ in range(_HIGHEST_ORDER):
            if not self._vanishes(rest):
                break
            self.has_cancelled |= rest.is_Add or name_of(rest) in ("log", "log1p", "expm1")
            order, rest = order + 1, self._slope(self._freezing(rest)).xreplace(self._frozen)
        return order, rest

    def _vanishes(self, part: Expr) -> bool:
        return self._algebra.is_zero(self.restored(_at_zero(part)))

    def _freezing(self, part: Expr) -> Expr:
        """A function that need not vary for the part to vanish is left as it is."""
        for inner in parts_of(part)[1:]:
            is_function = inner.is_Function or (inner.is_Pow and not inner.exp.is_Integer)
            if is_function and inner.has(H) and part.has(inner):
                facts = {"positive" if inner.is_positive else "real": True}
                symbol = sympy.Symbol(f"(frozen {len(self._frozen)})", **facts)
                if self._vanishes(frozen := part.xreplace({inner: symbol})):
                    self._frozen[symbol], part = inner, frozen
        return part

    def _slope(self, part: Expr) -> Expr:
        """(part(h) - part(0))/h."""
        if part == H or not part.has(H):
            return sympy.Integer(part == H)
        if part.is_Add:
            return simplest(sympy.Add(*map(self._slope, part.args)))
        if part.is_Mul:
            factors = sorted(part.args, key=lambda f: f.is_Function, reverse=self._is_reversed)
            factors.sort(key=lambda factor: _at_zero(factor) != 0)  # then one term is left
            starts = list(map(_at_zero, factors))
            for factor in factors:
                if factor.is_Pow and factor.exp.is_negative and factor.has(H):
                    self._provide(_at_zero(factor.base), "!=")
            before = (sympy.Mul(*starts[:k]) for k in range(len(factors)))
            return sympy.Add(
                *(
                    start * self._slope(factors[k]) * sympy.Mul(*factors[k + 1 :])
                    for k, start in enumerate(before)
                    if start != 0
                )
            )
        if part.is_Pow:
            return self._slope_of_power(*part.args)
        if len(part.args) > 1:
            raise Inapplicable
        return self._chord(name_of(part), part.args[0])

    def _slope_of_power(self, base: Expr, power: Expr) -> Expr:
        start = _at_zero(base)
        if power.is_Integer and abs(power) <= 4:
            count = abs(int(power))
            total = sympy.Add(*(base**k * start ** (count - 1 - k) for k in range(count)))
            if power < 0:
                self._provide(start, "!=")
            return self._slope(base) * (total if power > 0 else -total * (base * start) ** power)
        if abs(power) == sympy.S.Half:
            return self._chord("sqrt", base) * (1 if power > 0 else -(base**power) * start**power)
        self._provide(base)
        self._provide(start)
        step = self._slope(power * log(base))
        return start ** _at_zero(power) * step * function("exprel")(H * step)

    def _chord(self, head: str, argument: Expr) -> Expr:
        start, slope = _at_zero(argument), self._slope(argument)
        if start == 0 and head in ("exp", "expm1", "exprel"):
            relative = function("exprel2")(argument) / 2
            return slope * (relative if head == "exprel" else function("exprel")(argument))
        if head not in CHORDS:
            if not start.is_Rational:
                raise Inapplicable
            change = function(head)(start + H) - function(head)(start)
            for order, series in as_series(change, H, self._algebra):
                return slope * (H * slope) ** (order - 1) * series(H * slope)
            raise Inapplicable
        given = {"a": argument, "b": start, "d": H * slope}
        step = self._algebra.applied(CHORDS[head], {k: self.restored(x) for k, x in given.items()})
        self.provisos += step.provisos
        return slope * self._algebra.applied(CHORDS[head]._replace(where=""), given).value

    def _provide(self, value: Expr, comparison: str = ">") -> None:
        self.provisos += self._algebra.provided(self.restored(value), comparison)


def _at_zero(part: Expr) -> Expr:
    return part.xreplace({H: sympy.S.Zero})
