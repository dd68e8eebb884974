"""Values of formulas with calculus in them, as balls whose radii estimate the error.

This is the route that checks the prover, so it uses no table of derivatives and no series.
"""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from flint import acb, arb, ctx, fmpq
from mpmath import mp

from fishproof.notation.seams import features
from fishproof.notation.tree import (
    CALCULUS,
    COMPARISONS,
    LIMITS,
    ZERO,
    Call,
    Formula,
    Name,
    Number,
    arguments_of,
    call,
    free_names,
    head_of,
    heads,
    rational,
    rebuild,
    shared,
)
from fishproof.numeric import convergence, integrals, precise
from fishproof.numeric.balls import Ball, Evaluation, NoValue, Outcome, Point, fraction, judge
from fishproof.numeric.convergence import is_accurate
from fishproof.numeric.sections import BLURRED, Section, section
from fishproof.numeric.zeros import landmarks

AGREEING_DIGITS = 20
_EFFORTS = ((80, 384), (240, 1024), (80, 3072))  # bits: wanted of calculus, and of arithmetic
_FAR = 1 << 120  # a step of 2**-_FAR shows where even a logarithm goes, unless terms cancel
_EVALUATIONS = 1200  # for Arb's quadrature
_MOST_HALVINGS = 3
_CASES = {"if", "abs", "max", "min"}
_MOST_TERMS = 1000
_ROOT_BITS, _BITS_OF_A_CUT = 90, 70
_SPARE_BITS = 16
_LARGEST_BITS = 1000


def compare(link: Call, point: Point, closely: bool = False) -> Outcome:
    """Like `balls.compare`, but no outcome is certain. `closely` looks at thrice the digits."""
    for effort in _EFFORTS[closely:]:
        sides = [_estimate(side, _needed(side, point), *effort) for side in link.args]
        if any(isinstance(side, integrals.Rough) for side in sides):
            break
        if any(isinstance(side, ArithmeticError) for side in sides):
            continue
        with ctx.workprec(effort[1]):
            outcome = judge(link.head, sides[0], sides[1], AGREEING_DIGITS)
            if outcome is Outcome.UNKNOWN and all(map(_is_nothing, sides)):
                outcome = Outcome.CLOSE
        if outcome is Outcome.CLOSE and effort == _EFFORTS[0] and 0 not in COMPARISONS[link.head]:
            closer = compare(link, point, closely=True)
            return outcome if closer is Outcome.UNKNOWN else closer
        if outcome is not Outcome.UNKNOWN:
            return outcome
    return Outcome.UNKNOWN


def rough_value(formula: Formula, point: Point) -> float:
    """NaN if there is no real one."""
    value = _estimate(formula, _needed(formula, point), *_EFFORTS[0])
    if isinstance(value, ArithmeticError | float):
        return value if isinstance(value, float) else math.nan
    ball = acb(value)
    return (0.0 if ball.contains(0) else float(ball.real)) if ball.imag.contains(0) else math.nan


def _is_nothing(value: Ball) -> bool:
    return bool(acb(value).contains(0) and acb(value).rad() * 10**AGREEING_DIGITS < 1)


def _needed(formula: Formula, point: Point) -> tuple[tuple[str, Formula], ...]:
    return tuple((name, point[name]) for name in sorted(free_names(formula)))


@lru_cache(maxsize=1024)  # a search for a repair asks for the same integral again and again
def _estimate(
    formula: Formula, point: tuple[tuple[str, Formula], ...], goal: int, bits: int
) -> Ball | ArithmeticError:
    try:
        with ctx.workprec(bits):
            return Estimation(dict(point), goal).value(shared(formula))
    except ArithmeticError as failure:
        return failure.with_traceback(None)


class Estimation(Evaluation):
    """At one precision. A name may stand for a ball. Calculus aims at `goal` correct bits."""

    def __init__(self, point: Mapping[str, Formula | Ball], goal: int) -> None:
        super().__init__(point)
        self._goal = goal
        self._kept: list[Formula] = []  # values are filed by id

    def value(self, formula: Formula) -> Ball:
        self._kept.append(formula)
        return super().value(formula)

    def section(self, body: Formula, variable: str) -> Section:
        def nested(part: Formula, x: Ball) -> Ball:
            return Estimation({**self._point, variable: x}, self._goal).value(part)

        return section(body, variable, self, nested)

    def _compute(self, formula: Formula) -> Ball:
        match formula:
            case Name(text) if not isinstance(self._point[text], Number | Call):
                return self._point[text]
            case Call("diff", (_, Name() as variable)):
                return self._derivative(formula, variable)
            case Call(head, (body, Name(variable), point)) if head in LIMITS:
                sides = LIMITS[head][:1] if "oo" in heads(point) else LIMITS[head]
                ends = [self._limit(_blurred(body, variable), variable, point, s) for s in sides]
                if not any(is_real for _, is_real in ends):
                    raise NoValue("it is not real on the way to the limit")
                return convergence.agreed([end for end, _ in ends])
            case Call("integrate", (body, Name(variable), start, end)):
                return self._integral(body, variable, self.value(start), self.value(end))
            case Call("sum" | "product" as head, (body, Name(index), first, last)):
                places = _counted(self.value(first), self.value(last))
                points = ({**self._point, index: fmpq(place)} for place in places)
                terms = [Estimation(point, self._goal).value(body) for point in points]
                return sum(terms, fmpq(0)) if head == "sum" else math.prod(terms, start=fmpq(1))
            case Call("root"):
                return self._root(formula)
        return super()._compute(formula)

    def _derivative(self, formula: Formula, variable: Name) -> Ball:
        order = 0
        while head_of(formula) == "diff" and arguments_of(formula)[1] == variable:
            formula, order = arguments_of(formula)[0], order + 1
        size = abs(acb(self.value(variable))).mid()
        depth = self._goal + _SPARE_BITS
        if size > 2**_LARGEST_BITS:
            raise NoValue("a derivative is taken too far out")
        goal = (depth + int(size.ceil().unique_fmpz()).bit_length()) * (order + 1)
        with ctx.workprec(max(ctx.prec, 2 * goal)):
            inner = Estimation(self._point, goal)
            function, x = inner.section(formula, variable.text), acb(inner.value(variable))
            step = (size if 0 < size < 1 else arb(1)) / 2**depth
            return convergence.derivative(lambda h: function(x + h, False), step, order)

    def _limit(self, body: Formula, variable: str, point: Formula, side: int) -> tuple[Ball, bool]:
        """From one side, and whether the values on the way there may be real."""
        near = self._goal + _SPARE_BITS
        # A derivative inside needs steps that are far smaller than these.
        goal = self._goal if "integrate" in heads(body) else 5 * near
        for depth, bits in ((_FAR, ctx.prec), (near, max(ctx.prec, 32 * near))):
            with ctx.workprec(bits):
                inner = Estimation(self._point, goal if depth == near else self._goal)
                function, end = inner.section(body, variable), inner.value(point)
                places = (
                    math.copysign(1, end) / h if isinstance(end, float) else end + side * h
                    for h in convergence.steps(depth)
                )
                try:
                    values = [function(x, False) for x in places]
                except ArithmeticError:
                    continue
                if all(is_accurate(value, self._goal - _SPARE_BITS // 2) for value in values):
                    return convergence.tendency(values), values[-1].imag.contains(0)
        raise NoValue("the limit is out of reach")

    def _integral(
        self, body: Formula, variable: str, start: Ball, end: Ball, depth: int = 0
    ) -> Ball:
        """Enclosed if that is quick, and otherwise estimated piece by piece."""
        is_finite = not (isinstance(start, float) or isinstance(end, float))
        if is_finite and start - end == 0:
            return fmpq(0)
        function, goal = self.section(body, variable), self._goal
        # Arb closes in on a kink one bit at a time, which is too slow for a derivative's digits.
        is_slow = heads(body) & _CASES and goal > _EFFORTS[0][0]
        if is_finite and not (heads(body) & CALCULUS or is_slow):
            with suppress(ArithmeticError):
                value = integrals.enclosed(function, start, end, goal, _EVALUATIONS)
                if value.rel_accuracy_bits() > goal - _SPARE_BITS // 2:
                    return value
        low, high = sorted((start, end), key=_place)
        marks, pieces = [low, *self._cuts(body, variable, _place(low), _place(high)), high], []
        for a, b in pairwise(marks):
            try:
                pieces.append(integrals.estimated(function, a, b, goal))
            except integrals.Rough:  # on a shorter range, more of its kinks are found
                if depth == _MOST_HALVINGS or isinstance(a, float) or isinstance(b, float):
                    raise
                halves = pairwise((a, (a + b) / 2, b))
                pieces += [self._integral(body, variable, *half, depth + 1) for half in halves]
        infinite = [piece for piece in pieces if isinstance(piece, float)]
        value = convergence.agreed(infinite) if infinite else sum(pieces)
        return value if low is start else -value

    def _cuts(
        self, body: Formula, variable: str, low: Fraction | float, high: Fraction | float
    ) -> Iterator[Ball]:
        """Wherever the integrand may have a kink, a pole or a peak."""
        if low == high:
            raise NoValue("the ends cannot be told apart")
        others = free_names(body) - {variable}
        point = {name: rational(Fraction(_place(self.value(Name(name))))) for name in others}
        span = (None if isinstance(low, float) else low, None if isinstance(high, float) else high)
        found = [fmpq(0)] * (span == (None, None))
        for part in features(body):
            marks = landmarks(part, variable, point, span, self._goal)
            found += [self.value(mark.exact) for mark in marks]
        last: Fraction | float = -math.inf
        for cut in sorted(found, key=_place):
            place = Fraction(_place(cut))
            # One place may be found twice. An end may be very near to a cut.
            is_inside = min(place - low, high - place) > abs(place) / 4**self._goal
            if is_inside and place - last > abs(place) / 2**_BITS_OF_A_CUT:
                last = place
                yield cut

    def _root(self, formula: Call) -> Ball:
        with mp.workprec(ctx.prec):
            places = {name: _place(self.value(Name(name))) for name in free_names(formula)}
            try:
                root = precise.evaluate(formula, {k: mp.convert(x) for k, x in places.items()})
            except precise.FAILURES:
                raise NoValue("no root was found") from None
            if mp.isinf(root):
                return float(root)
            return convergence.widened(acb(root), acb(root) / 2**_ROOT_BITS)


def _place(value: Ball) -> Fraction | float:
    """Near a real value. A float is infinite."""
    if isinstance(value, float):
        return value
    if isinstance(value, fmpq):
        return Fraction(int(value.p), int(value.q))
    if not value.imag.contains(0) or abs(value.real.mid().man_exp()[1]) > 20_000:
        raise NoValue("an end or a parameter is out of reach")
    return fraction(value.real.mid())


def _counted(first: Ball, last: Ball) -> range:
    is_whole = all(isinstance(end, fmpq) and end.q == 1 for end in (first, last))
    if not is_whole or last - first >= _MOST_TERMS:
        raise NoValue("the terms cannot be listed")
    return range(int(first.p), int(last.p) + 1)


def _blurred(formula: Formula, variable: str) -> Formula:
    """Near the point of a limit, an angle that runs away takes every value."""
    match formula := rebuild(formula, lambda part: _blurred(part, variable)):
        case Call("sin" | "cos" | "tan" as head, (angle,)) if variable in free_names(angle):
            return call(head, call(BLURRED, angle))
        case Call("factorial", (x,)) if variable in free_names(x):  # it has a pole in each period
            return call("factorial", call("if", call("<", x, ZERO), call(BLURRED, x), x))
    return formula
