"""Exact points inside a domain: plain ones, generic ones, and ones at its edges and extremes."""

import operator
import random
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from fishproof.notation.tree import (
    COMPARISONS,
    Call,
    Formula,
    Name,
    free_names,
    links,
    rational,
    substitute,
)
from fishproof.numeric.balls import Outcome, Point, approximate, compare

Spread = Callable[[random.Random], Fraction]  # draws a positive size
PLAIN = tuple(map(Fraction, ("1", "2", "1/2", "3", "1/3", "3/2", "4", "1/4", "5", "10", "1/10")))
_ATTEMPTS_PER_POINT = 40
_SHARE_ON_BOUNDARY = 0.12


def plain(generator: random.Random) -> Fraction:
    return generator.choice(PLAIN)


def generic(generator: random.Random) -> Fraction:
    return Fraction(generator.randint(100, 997), generator.randint(100, 997))


def wide(generator: random.Random) -> Fraction:
    return generic(generator) * Fraction(10) ** generator.randint(-2, 2)


def extreme(generator: random.Random) -> Fraction:
    """Mostly moderate, so that one or two names at a time are pushed to their limits."""
    if generator.random() < 0.6:
        return generic(generator)
    return generic(generator) * Fraction(10) ** generator.randint(-9, 9)


def vast(generator: random.Random) -> Fraction:
    return extreme(generator) * Fraction(10) ** generator.choice((0, 0, 0, -60, -20, 20, 60))


class _Bound(NamedTuple):
    signs: set[int]  # the allowed signs of name - limit
    limit: Formula


class Domain:
    def __init__(
        self,
        names: Sequence[str],
        conditions: Sequence[Formula],
        are_equal: Callable[[Formula, Formula], bool] = operator.eq,
    ) -> None:
        """`are_equal` tells whether two irrational constants are exactly equal."""
        self.links, self._are_equal = links(*conditions), are_equal
        order = _drawing_order(list(names), self.links)
        self.bounds = {
            name: [b for b in _bounds(name, self.links) if free_names(b.limit) <= {*order[:place]}]
            for place, name in enumerate(order)
        }

    def __contains__(self, point: Point) -> bool:
        return all(self._satisfies(link, point) for link in self.links)

    def broken_at(self, point: Point) -> list[Call]:
        return [link for link in self.links if not self._satisfies(link, point)]

    def span(self, name: str, point: Point) -> tuple[Fraction | None, Fraction | None]:
        """The plain bounds on one name, with the others as they are at the point."""
        found = ((signs, approximate(limit, point)) for signs, limit in _bounds(name, self.links))
        ends = [(signs, value[0]) for signs, value in found if value]
        lows, highs = ([end for signs, end in ends if side not in signs] for side in (-1, 1))
        return max(lows, default=None), min(highs, default=None)

    def on_its_equations(self, point: Point) -> Point:
        """With the exact value of each name that a condition gives one."""
        moved = dict(point)
        for name, bounds in self.bounds.items():
            for limit in (limit for signs, limit in bounds if signs == {0}):
                moved[name] = substitute(limit, moved)
        return moved

    def sample(self, count: int, spread: Spread, seed: int = 0) -> list[Point]:
        """Up to `count` distinct points, the same on every run."""
        found: dict[tuple[Formula, ...], Point] = {}
        for point in self.attempts(count * _ATTEMPTS_PER_POINT, spread, seed):
            key = tuple(point.values())
            if key not in found and point in self:
                found[key] = dict(sorted(point.items()))
            if len(found) == count or (found and not self._has_freedom):
                break
        return list(found.values())

    @property
    def _has_freedom(self) -> bool:
        return sum(link.head == "=" for link in self.links) < len(self.bounds)

    def attempts(self, count: int, spread: Spread, seed: int = 0) -> Iterator[Point]:
        """Points within the plain bounds. They may break the other conditions."""
        generator = random.Random(seed)
        for _ in range(count):
            point: dict[str, Formula] = {}
            for name, bounds in self.bounds.items():
                point[name] = _draw(bounds, point, spread, generator)
            yield point

    def _satisfies(self, link: Call, point: Point) -> bool:
        if link.head == "any":
            return any(all(self._satisfies(p, point) for p in links(case)) for case in link.args)
        outcome = compare(link, point)
        if (
            outcome is Outcome.CLOSE
        ):  # an irrational boundary: a point is on it only by construction
            left, right = (substitute(side, point) for side in link.args)
            return 0 in COMPARISONS[link.head] and self._are_equal(left, right)
        return outcome is Outcome.HOLDS


def _bounds(name: str, conditions: Sequence[Call]) -> Iterator[_Bound]:
    """The conditions that have the name alone on one side."""
    for link in conditions:
        if link.head in COMPARISONS:
            for direction, (own, other) in ((1, link.args), (-1, link.args[::-1])):
                if own == Name(name) and name not in free_names(other):
                    yield _Bound({direction * sign for sign in COMPARISONS[link.head]}, other)


def _drawing_order(names: list[str], conditions: list[Call]) -> list[str]:
    """An order in which each name's bounds rest only on the names before it, if there is one."""
    if not names:
        return []

    def awkwardness(name: str) -> tuple[bool, int]:
        bounds = list(_bounds(name, conditions))
        mentions = [link for link in conditions if name in free_names(link)]
        is_fixed = any(bound.signs == {0} and free_names(bound.limit) for bound in bounds)
        return len(mentions) > len(bounds), -is_fixed

    last = min(names, key=awkwardness)
    remaining = [link for link in conditions if last not in free_names(link)]
    return [*_drawing_order([name for name in names if name != last], remaining), last]


def _draw(bounds: list[_Bound], point: Point, spread: Spread, generator: random.Random) -> Formula:
    lows, highs = [], []
    for signs, limit in bounds:
        if (found := approximate(limit, point)) is None:
            continue
        value, is_exact = found
        if signs == {0} or (0 in signs and generator.random() < _SHARE_ON_BOUNDARY):
            return rational(value) if is_exact else substitute(limit, point)
        if -1 not in signs:
            lows.append(value)
        elif 1 not in signs:
            highs.append(value)
    size = spread(generator)
    if lows and highs:
        value = (max(lows) + min(highs) * size) / (1 + size)
    elif lows or highs:
        value = max(lows) + size if lows else min(highs) - size
    else:
        return rational(generator.choice((size, -size, size, -size, Fraction(0))))
    room = min(abs(value - end) for end in lows + highs)
    return rational(shortened(value, room / 10_000))


def shortened(value: Fraction, tolerance: Fraction) -> Fraction:
    """A fraction with few digits, within the tolerance of the value."""
    largest = 1000
    while abs((short := value.limit_denominator(largest)) - value) > tolerance:
        largest *= 1000
    return short
