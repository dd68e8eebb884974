"""Sample points with a formula's true values there, and the digits that a form of it loses."""

import math
import random
import sys
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from fishproof.emit.doubles import operation_in_code
from fishproof.emit.stabilise.truth import condition_number, true_value
from fishproof.emit.units import ROUNDING, SMALLEST, TARGET
from fishproof.notation.tree import (
    ONE,
    Call,
    Formula,
    Name,
    Number,
    arguments_of,
    call,
    free_names,
    head_of,
    minus,
    walk,
)

Point: TypeAlias = dict[str, float]
Array: TypeAlias = Any  # one element for each point

TOLERABLE = 1  # a loss: the error is within the target, but has no margin for other points
_MOST_BITS = 50
_USUAL_RANGE, _WIDEST_RANGE = 30, 150  # powers of two
_MAGNIFIES = 4
_NEAR_EACH_ZERO = 12


class Probe:
    """Evaluates many forms at the same points, and counts what goes wrong in each."""

    def __init__(self, points: Sequence[Point]) -> None:
        self._count = len(points)
        self._values: dict[Formula, Array] = {
            Name(name): np.array([point[name] for point in points], float)
            for name in (points[0] if points else ())
        }
        self._troubles: dict[Formula, Array] = {}

    def __call__(self, formula: Formula) -> Array:
        if (value := self._values.get(formula)) is None:
            if isinstance(formula, Number):
                value = np.float64(formula.text)
            elif isinstance(formula, Name):
                value = np.nan
            else:
                value = operation_in_code(formula.head)(*map(self, formula.args))
            value = self._values[formula] = value + np.zeros(self._count, np.result_type(value))
        return value

    def hold(self, conditions: Sequence[Formula]) -> Array:
        return self(call("all", *conditions)) if conditions else np.ones(self._count, bool)

    def troubles(self, formula: Formula) -> Array:
        """How many of its operations cancel, magnify an error, or leave the range of a double."""
        if (count := self._troubles.get(formula)) is None:
            inner = list(map(self.troubles, arguments_of(formula)))
            if head_of(formula) == "if":
                count = np.where(self(arguments_of(formula)[0]), *inner[1:])
            else:
                count = sum(inner, np.zeros(self._count, np.int16))
                count = count + self._is_in_trouble(formula) if inner else count
            self._troubles[formula] = count
        return count

    def _is_in_trouble(self, formula: Formula) -> Array:
        assert isinstance(formula, Call)
        size, sizes = abs(self(formula)), [abs(self(argument)) for argument in formula.args]
        is_ordinary = np.all([np.isfinite(x) for x in sizes], axis=0)
        is_lost = ~np.isfinite(size)
        if formula.head in ("exp", "erfc", "**", "*", "/"):
            is_lost |= (size < SMALLEST) & (sizes[0] > 0) & (sizes[-1] > 0)
        if formula.head == "+" and (len(sizes) > 2 or any(map(_is_rounded, formula.args))):
            is_lost |= sum(sizes) > _MAGNIFIES * size
        elif formula.head in ("log", "lgamma", "acos", "acosh") and _is_rounded(formula.args[0]):
            is_lost |= size * _MAGNIFIES < 1
        elif formula.head in ("log1p", "log1prel"):
            is_lost |= (self(formula.args[0]) + 1) * _MAGNIFIES < 1
        elif formula.head == "**" and any(map(_is_rounded, formula.args)):
            is_lost |= (sizes[1] > _MAGNIFIES) | (abs(np.log(size)) > _MAGNIFIES)
        return is_ordinary & is_lost


class Trial:
    def __init__(self, value: Formula, conditions: Sequence[Formula]) -> None:
        self._value, self._conditions = value, conditions
        self._generator = random.Random(0)
        self._names = sorted(free_names(value))
        self._seen: set[tuple[float, ...]] = set()
        self._known: list[tuple[float, float]] = []  # the true value, and one unit of error
        self.points: list[Point] = []
        self.add([])

    def add(self, points: Iterable[Point], form: Formula | None = None, most: int = 10**6) -> int:
        """Keeps those at which the formula has a value; with a form, only where that is poor."""
        fresh = [*self._fresh(points)]
        found = Probe(fresh)(form) if form else np.full(len(fresh), np.nan)
        before = len(self.points)
        for point, computed in zip(fresh, found, strict=True):
            if len(self.points) - before == most:
                break
            if (truth := true_value(self._value, point)) is None:
                continue
            unit = max(min(abs(truth.value), sys.float_info.max), SMALLEST) * ROUNDING
            if computed == truth.value or (
                form and abs(computed - truth.value) < unit * TARGET / 2
            ):
                continue
            unit *= condition_number(self._value, point, truth)
            if not (form and abs(computed - truth.value) < unit * TARGET / 2):
                self.points.append(point)
                self._known.append((truth.value, unit))
        if len(self.points) > before or not before:
            self.doubles = Probe(self.points)
            self._exact, self._unit = np.array(self._known).reshape(-1, 2).T
            self.loss = cache(self._loss)
            largest = max((abs(x) for point in self.points for x in point.values()), default=1)
            self._reach = min(max(math.frexp(largest)[1], _USUAL_RANGE), _WIDEST_RANGE)
        return len(self.points) - before

    def variants(self, starts: Sequence[Point], count: int) -> list[Point]:
        """Each start in turn, with some of its arguments moved."""
        found = []
        for turn in range(count if starts else 0):
            point = dict(starts[turn % len(starts)])
            for name in self._generator.choices(
                self._names, k=self._generator.randint(1, len(self._names) + 1)
            ):
                moved = self._moved(point, name)
                point[name] = moved if abs(math.frexp(moved)[1]) <= self._reach else point[name]
            found.append(point)
        return found

    def near_zeros(self, form: Formula, count: int) -> list[Point]:
        """Where a sum in the form would be 0 or a logarithm's argument 1, were it linear."""
        seams = [part for part in walk(form) if head_of(part) == "+"]
        seams += [minus(arguments_of(p)[0], ONE) for p in walk(form) if head_of(p) == "log"]
        pairs = [(x, name) for x in dict.fromkeys(seams) for name in sorted(free_names(x))]
        draw, found = self._generator, []
        for seam, name in draw.sample(pairs, min(len(pairs), count // _NEAR_EACH_ZERO)):
            starts = self.variants(draw.choices(self.points, k=_NEAR_EACH_ZERO), _NEAR_EACH_ZERO)
            halved = [start | {name: start[name] / 2} for start in starts]
            at_start, at_half = Probe(starts)(seam), Probe(halved)(seam)
            for start, step in zip(starts, at_start / (at_start - at_half) / 2, strict=True):
                # Rounded, so that the last bit of a processor's exp or log does not move it.
                root = float(f"{start[name] * (1 - step):.10e}")
                offset = math.ldexp(draw.uniform(-1, 1), -draw.randint(0, 24))
                if abs(math.frexp(root)[1]) <= self._reach:
                    found.append(start | {name: root * (1 + offset)})
        return found

    def _moved(self, point: Point, name: str) -> float:
        draw, reach = self._generator, self._reach
        kind, x, digits = draw.randrange(7), point[name], draw.uniform(0.5, 1)
        if kind < 2:
            return math.ldexp(x * digits, draw.randint(-8, 8) if kind else draw.randint(0, 1))
        if kind < 5:
            power = draw.randint(-reach, reach) if kind == 2 else draw.randint(-4, 10)
            return math.copysign(math.ldexp(digits, power), draw.choice((x, x, x, -1, 1)))
        other = draw.choice(self.points)[name] if kind == 5 else draw.choice([*point.values(), 1])
        return other * (1 + math.ldexp(draw.uniform(-1, 1), -draw.randint(0, 40)))

    def _fresh(self, points: Iterable[Point]) -> Iterable[Point]:
        points = list(points)
        for point, is_inside in zip(points, Probe(points).hold(self._conditions), strict=True):
            key = tuple(point[name] for name in self._names)
            if is_inside and key not in self._seen and all(map(math.isfinite, key)):
                self._seen.add(key)
                yield point

    def _loss(self, form: Formula) -> Array:
        """Whole numbers, so that the last bit of a processor seldom changes a choice."""
        value = self.doubles(form)
        units = np.where(value == self._exact, 0, abs(value - self._exact) / self._unit)
        units = np.where(np.isinf(self._unit) & np.isfinite(value), 0, units)
        bits = np.ceil(np.log2(np.maximum(np.nan_to_num(2 * units / TARGET, nan=math.inf), 1)))
        return np.where(bits > 1, 12 + 2 * np.minimum(bits, _MOST_BITS), bits).astype(np.float32)


def _is_rounded(formula: Formula) -> bool:
    inner = arguments_of(formula)
    return _is_rounded(inner[0]) if head_of(formula) == "neg" else bool(inner)
