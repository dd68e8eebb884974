"""Thousands of points of a domain, at every scale and wherever a part of a formula is zero.

They are the rows of an array, and cost little, since all is done in doubles.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import zip_longest
from typing import Any, TypeAlias

import numpy as np

from fishproof.emit.doubles import Doubles
from fishproof.notation.tree import (
    BINDERS,
    COMPARISONS,
    ONE,
    Call,
    Formula,
    call,
    free_names,
    heads,
    minus,
    walk,
)

Rows: TypeAlias = Any  # an array with one column for each argument
_OFFSETS = (2.0**-52, 1e-14, 1e-12, 1e-9, 1e-7, 1e-5, 1e-3, 1e-2)  # from a seam, on either side
_PAIRS = 400  # of points, between which a seam may be zero
_SECTIONS, _NARROWINGS = 32, 13  # together they pass the 64 bits of a double


class Cloud:
    def __init__(
        self,
        names: Sequence[str],
        conditions: Sequence[Formula],
        starts: Rows,
        reach: int,
        seed: int,
    ) -> None:
        """`starts` are in the domain. A new argument is of a size from 1e-reach to 1e+reach."""
        self._names, self._conditions, self._starts, self._reach = names, conditions, starts, reach
        self.random = np.random.default_rng(seed)

    def inside(self, rows: Rows) -> Rows:
        return rows[self._is_inside(rows)]

    def scattered(self, count: int) -> Rows:
        """Up to so many. Most are moderate in all but an argument or two."""
        rows = self._starts[self.random.integers(len(self._starts), size=3 * count)]
        share = self.random.choice((0.3, 0.5, 1), (len(rows), 1))
        rows = self.inside(
            np.where(self.random.random(rows.shape) < share, self._others(rows), rows)
        )
        return rows[:count]

    def on_seams(self, formulas: Sequence[Formula], count: int) -> tuple[Rows, Any]:
        """Points at which a seam is zero, and the argument that was moved to make it so.

        A third of them start from the others, so that seams meet.
        """
        seams = [
            s for s in _seams([*formulas, *self._conditions]) if free_names(s) <= {*self._names}
        ]
        rows, places = self._zeros(seams, self.scattered(_PAIRS), count - count // 3)
        more, others = self._zeros(seams, self.inside(rows), count // 3)
        return np.concatenate([rows, more]), np.concatenate([places, others])

    def beside(self, rows: Rows, places: Any, count: int) -> Rows:
        """So many points for each, with one of its arguments a little off."""
        moved, places = np.repeat(rows, count, axis=0), np.repeat(places, count)
        own, sides = (np.arange(len(moved)), places), self.random.choice((1, -1), len(moved))
        offsets = sides * self.random.choice(_OFFSETS, len(moved))
        moved[own] += offsets * np.where(moved[own] == 0, 1, moved[own])
        return self.inside(moved)

    def shaken(self, rows: Rows, size: float) -> Rows:
        """Each point moved off any seam, by those arguments that can move within the domain."""
        for place in self.random.permutation(np.repeat(np.arange(len(self._names)), 3)):
            moved = rows.copy()
            moved[:, place] *= 1 + size * self.random.uniform(-1, 1, len(rows))
            rows = np.where(self._is_inside(moved)[:, None], moved, rows)
        return rows

    def _is_inside(self, rows: Rows) -> Any:
        """As the generated code judges it: 0.1 is not above 0.1, though the double is."""
        tests = map(self._doubles(rows), self._conditions)
        return reduce(np.logical_and, tests, np.isfinite(rows).all(axis=1))

    def _doubles(self, rows: Rows) -> Doubles:
        return Doubles(dict(zip(self._names, np.moveaxis(rows, -1, 0), strict=True)))

    def _others(self, rows: Rows) -> Rows:
        """A new value for each entry: near it, of any size, zero, or that of another argument."""
        random, shape = self.random, rows.shape
        signs = np.where(rows < 0, -1, 1) * random.choice((1, 1, 1, -1), shape)
        spans = random.choice((1, 3, min(9, self._reach), self._reach), shape)
        kinds = [
            rows * np.exp(random.normal(0, 0.5, shape)),
            signs * 10 ** (spans * random.uniform(-1, 1, shape)),
            random.permuted(rows, axis=1),
            0 * abs(rows),
        ]
        found = np.choose(random.choice(len(kinds), shape, p=(0.15, 0.77, 0.04, 0.04)), kinds)
        return np.where(self._is_within_reach(found), found, rows)

    def _is_within_reach(self, values: Any) -> Any:
        return (values == 0) | (10.0**-self._reach < abs(values)) & (
            abs(values) < 10.0**self._reach
        )

    def _zeros(self, seams: list[Formula], starts: Rows, count: int) -> tuple[Rows, Any]:
        if not (len(starts) and seams):
            return starts[:0], np.zeros(0, int)
        first = starts[self.random.integers(len(starts), size=_PAIRS)]
        places, second = self.random.integers(len(self._names), size=_PAIRS), first.copy()
        own = np.arange(_PAIRS), places
        second[own] = self._others(first)[own]
        signs = self._signs(seams, np.stack([first, second]))
        # Each seam has its turn, and within it each argument.
        turns = [_by_turns(np.flatnonzero(a * b < 0), places) for a, b in signs]
        ranked = ((k, row) for rank in zip_longest(*turns) for k, row in enumerate(rank))
        chosen = [(k, row) for k, row in ranked if row is not None][:count]
        if not chosen:
            return starts[:0], np.zeros(0, int)
        which, rows = map(list, zip(*chosen, strict=True))
        found = self._narrowed([seams[k] for k in which], first[rows], second[rows], places[rows])
        return np.where(self._is_within_reach(found), found, 0), places[rows]

    def _signs(self, seams: list[Formula], rows: Rows) -> Any:
        return [np.sign(value) for value in map(self._doubles(rows), seams)]

    def _narrowed(self, seams: list[Formula], first: Rows, second: Rows, places: Any) -> Rows:
        """For each row, the first double at which its own seam has lost its sign."""
        count = np.arange(len(first))
        low, high = (_ordinal(rows[count, places]).astype(object) for rows in (first, second))
        trials = np.repeat(first[:, None], _SECTIONS + 1, axis=1)
        for _ in range(_NARROWINGS):
            cuts = low[:, None] + (high - low)[:, None] * np.arange(_SECTIONS + 1) // _SECTIONS
            trials[count, :, places] = _from_ordinal(cuts.astype(np.int64))
            signs = np.array([sign[k] for k, sign in enumerate(self._signs(seams, trials))])
            past = np.argmax(signs != signs[:, :1], axis=1)
            low, high = cuts[count, past - 1], cuts[count, past]
        return trials[count, past]


def _seams(formulas: Sequence[Formula]) -> list[Formula]:
    """At their zeros a formula divides by zero, changes case or cancels, in that order."""
    parts = dict.fromkeys(part for formula in formulas for part in walk(formula))
    found = sorted((seam for part in parts for seam in _own_seams(part)), key=lambda seam: seam[0])
    usable = (s for _, s in found if free_names(s) and heads(s).isdisjoint(BINDERS))
    return list(dict.fromkeys(usable))


def _own_seams(part: Formula) -> Iterator[tuple[int, Formula]]:
    match part:
        case Call("/", (_, bottom)):
            yield 0, bottom
        case Call(head, (left, right)) if head in COMPARISONS:
            yield 1, minus(left, right)
        case Call("log" | "**" | "lgamma", (base, *_)):
            yield 2, minus(base, ONE)
        case Call("sin" | "cos" | "tan", (angle,)):
            yield 2, call("sin", call("+", angle, angle))
        case Call("+"):
            yield 2, part


def _by_turns(rows: Any, places: Any) -> list[int]:
    groups = (rows[places[rows] == place][:4] for place in dict.fromkeys(places[rows]))
    return [row for rank in zip_longest(*groups) for row in rank if row is not None]


def _ordinal(values: Any) -> Any:
    """Neighbouring doubles get neighbouring integers."""
    return np.where(values < 0, -1, 1) * abs(values).view(np.int64)


def _from_ordinal(ordinals: Any) -> Any:
    return np.where(ordinals < 0, -1, 1) * abs(ordinals).view(np.float64)
