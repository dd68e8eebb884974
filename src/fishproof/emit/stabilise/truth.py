"""A formula's value at a point of doubles, by ball arithmetic. A search needs thousands."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from flint import acb, arb, ctx

from fishproof.emit.units import SMALLEST
from fishproof.notation.tree import Formula, Name, free_names, shared
from fishproof.numeric.balls import Ball, Evaluation

_PRECISIONS = (192, 1280, 4096)  # bits
_NEEDED_BITS = 80
_NOTHING = arb(2) ** -1100
_NUDGE = 2.0**-49
_BESIDE_A_HOLE = (2.0**-250, 2.0**-400)


class Truth(NamedTuple):
    value: float
    ball: Ball
    where: Mapping[str, Ball]  # the point, or one just beside it if it is a hole


class _AtBalls(Evaluation):
    def __init__(self, point: Mapping[str, Ball]) -> None:
        super().__init__({})
        self._balls = point

    def _compute(self, formula: Formula) -> Ball:
        return self._balls[formula.text] if type(formula) is Name else super()._compute(formula)


def value_at(formula: Formula, point: Mapping[str, Ball]) -> Ball:
    """At flint's current precision. Raises ArithmeticError if there is none."""
    return acb(_AtBalls(point).value(shared(formula)))


def true_value(formula: Formula, point: Mapping[str, float]) -> Truth | None:
    """At a removable singularity, the value that it tends to. None if there is no real one."""
    where = {name: acb(point[name]) for name in sorted(free_names(formula))}
    if (ball := _settled(formula, where)) is not None:
        return Truth(float(ball.real), ball, where) if ball.imag.contains(0) else None
    return _tended_to(formula, where, 1) or _tended_to(formula, where, -1)


def _tended_to(formula: Formula, point: Mapping[str, Ball], side: int) -> Truth | None:
    near, where = (_beside(point, side * step, turn) for turn, step in enumerate(_BESIDE_A_HOLE))
    first, ball = (_settled(formula, at, _PRECISIONS[-1:]) for at in (near, where))
    if first is None or ball is None or not ball.imag.contains(0):
        return None
    if abs(ball) * 2**60 < abs(first):
        return Truth(0.0, acb(0), where)
    is_settled = abs(ball - first) <= abs(ball) / 2**60 + _NOTHING
    return Truth(float(ball.real), ball, where) if is_settled else None


def condition_number(formula: Formula, point: Mapping[str, float], truth: Truth) -> float:
    """At least 1. It is the sum of |x/f * df/dx| over the arguments."""
    if math.isinf(truth.value):
        return 1.0
    total = 0.0
    for name, x in truth.where.items():
        for direction in (1, -1) if point[name] else ():
            with ctx.workprec(_PRECISIONS[-1]):
                moved = {**truth.where, name: x + x * (direction * _NUDGE)}
            if (beside := _settled(formula, moved)) is not None and beside.imag.contains(0):
                total += float(abs(beside - truth.ball)) / max(abs(truth.value), SMALLEST) / _NUDGE
                break
    return max(total, 1.0)


def _beside(point: Mapping[str, Ball], step: float, turn: int) -> dict[str, Ball]:
    """Each turn comes from another direction, since x/(x + y) has no limit at 0."""
    with ctx.workprec(_PRECISIONS[-1]):
        return {
            name: x + (x * step if x != 0 else acb(abs(step))) * (2 + place) ** (2 + turn)
            for place, (name, x) in enumerate(point.items())
        }


def _settled(
    formula: Formula, point: Mapping[str, Ball], precisions: tuple[int, ...] = _PRECISIONS
) -> Ball | None:
    for bits in precisions:
        with ctx.workprec(bits):
            try:
                ball = value_at(formula, point)
            except ArithmeticError:
                continue
            if ball.rel_accuracy_bits() > _NEEDED_BITS:
                return ball
            if abs(ball) < _NOTHING:
                return acb(0)
    return None


def differ(first: Formula, second: Formula, points: Sequence[Mapping[str, float]]) -> bool:
    """Whether both are real at one of the points, and certainly not equal there."""
    with ctx.workprec(_PRECISIONS[0]):
        for point in points:
            where = {name: acb(x) for name, x in point.items()}
            with suppress(ArithmeticError):
                values = value_at(first, where), value_at(second, where)
                if all(x.imag.is_zero() for x in values) and not values[0].overlaps(values[1]):
                    return True
    return False
