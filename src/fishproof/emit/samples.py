"""Floating-point arguments for the cross-check: the domain, its edges, and its seams."""

import math
from collections.abc import Iterator
from fractions import Fraction

from fishproof.claims import Export
from fishproof.notation.tree import (
    COMPARISONS,
    ONE,
    Call,
    Formula,
    free_names,
    heads,
    minus,
    rational,
    walk,
)
from fishproof.numeric import points
from fishproof.numeric.balls import Point, approximate
from fishproof.verify.instances import alternatives

Arguments = dict[str, float]

_COUNTS = ((points.plain, 30), (points.generic, 30), (points.wide, 50), (points.extreme, 130))
_OFFSETS = (0, 2**-52, -(2**-52), 1e-12, -1e-12, 1e-9, -1e-9, 1e-5, -1e-5, 1e-2, -1e-2)
_STARTS_PER_SEAM = 3
_FEWER_FOR_INTEGRALS = 3  # each reference value is then a quadrature


def samples(export: Export) -> list[Arguments]:
    names = [symbol.name for symbol in export.arguments]
    thinning = _FEWER_FOR_INTEGRALS if "integrate" in heads(export.reference) else 1
    found: dict[tuple[float, ...], Arguments] = {}
    for conditions in alternatives(export.conditions):
        domain = points.Domain(names, conditions)
        drawn = [p for spread, count in _COUNTS for p in domain.sample(count // thinning, spread)]
        starts = domain.sample(_STARTS_PER_SEAM * 4, points.generic, seed=1)
        for point in (*drawn, *_near_seams(export.reference, starts, _STARTS_PER_SEAM // thinning)):
            floats = _as_floats(point)
            if floats and {k: rational(Fraction(x)) for k, x in floats.items()} in domain:
                found[tuple(floats[name] for name in names)] = {
                    name: floats[name] for name in names
                }
    return list(found.values())


def _seams(formula: Formula) -> Iterator[Formula]:
    """Expressions at whose zeros the formula divides by zero, cancels or changes case."""
    for part in walk(formula):
        match part:
            case Call("/", (_, bottom)):
                yield bottom
            case Call("log" | "**", (base, *_)):
                yield minus(base, ONE)
            case Call(head, (left, right)) if head in COMPARISONS:
                yield minus(left, right)


def _near_seams(formula: Formula, starts: list[Point], wanted: int) -> Iterator[Point]:
    """Moves one argument on to, and just beside, each seam that is linear in it."""
    seen: set[tuple[str, int, float]] = set()
    for seam in dict.fromkeys(_seams(formula)):
        if not starts or not free_names(seam) <= starts[0].keys():
            continue
        for name in sorted(free_names(seam)):
            roots = [(index, _root(seam, name, start)) for index, start in enumerate(starts)]
            positive_first = sorted(
                ((index, root) for index, root in roots if root is not None),
                key=lambda r: r[1] <= 0,
            )
            for index, root in positive_first[:wanted]:
                if (name, index, float(root)) not in seen:
                    seen.add((name, index, float(root)))
                    for offset in map(Fraction, _OFFSETS):
                        value = root * (1 + offset) if root else offset
                        yield {**starts[index], name: rational(value)}


def _root(seam: Formula, name: str, start: Point) -> Fraction | None:
    found = [approximate(seam, {**start, name: rational(x)}) for x in (2, 3, 4)]
    if None in found:
        return None
    low, middle, high = (value for value, _ in filter(None, found))
    slope = middle - low
    is_linear = slope and abs(high - middle - slope) < abs(slope) / 10**20
    return 2 - low / slope if is_linear else None


def _as_floats(point: Point) -> Arguments | None:
    values = {name: approximate(value, {}) for name, value in point.items()}
    floats = {name: float(value[0]) for name, value in values.items() if value}
    return (
        floats if len(floats) == len(point) and all(map(math.isfinite, floats.values())) else None
    )
