"""Floating-point arguments for the cross-check: the domain, its edges, and its seams."""

import math
import random
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice, takewhile

from fishproof.claims import Export, Simulation
from fishproof.notation.tree import (
    COMPARISONS,
    ONE,
    Call,
    Formula,
    Name,
    call,
    free_names,
    heads,
    links,
    minus,
    rational,
    walk,
)
from fishproof.numeric import points
from fishproof.numeric.balls import Outcome, Point, approximate, certain_sign, compare
from fishproof.verify.instances import alternatives

Arguments = dict[str, float]

_COUNTS = ((points.plain, 30), (points.generic, 30), (points.wide, 50), (points.extreme, 130))
_OFFSETS = (0, 2**-52, -(2**-52), 1e-12, -1e-12, 1e-9, -1e-9, 1e-5, -1e-5, 1e-2, -1e-2)
_CLEARANCE = 1e-13
_STARTS_PER_SEAM = 2
_FEWER_FOR_SOLVERS = 3  # each reference value is then a quadrature or a search
_SIMULATIONS = 8
_SPREADS, _WIDEST = (1e-3, 0.1, 0.5, 2), 1e10  # of the logarithm of a neighbour, and its range
_FAR_POINTS, _FAR_POWERS = 90, (0, 0, 1, 2, 3, *(s * k for k in (12, 17, 40, 170) for s in (1, -1)))


def is_slow(export: Export) -> bool:
    return any(heads(formula) & {"integrate", "root"} for formula in export.references)


def samples(export: Export, far: bool = False) -> list[Arguments]:
    """`far` adds sizes at which a square overflows, if there are few arguments."""
    names = [symbol.name for symbol in export.arguments]
    cases = list(alternatives(export.conditions))
    share = 1 / len(cases) / (_FEWER_FOR_SOLVERS if is_slow(export) else 1)
    found: dict[tuple[float, ...], Arguments] = {}
    for seed, conditions in enumerate(cases):
        domain = points.Domain(names, conditions)
        near: Iterable[Point] = ()
        if isinstance(export, Simulation):
            drawn = domain.sample(_SIMULATIONS, points.generic, seed)
        else:
            drawn = [
                p for kind, n in _COUNTS for p in domain.sample(math.ceil(n * share), kind, seed)
            ]
            drawn += domain.sample(_FAR_POINTS, _far, seed) if far and len(names) <= 2 else ()
            starts = domain.sample(_STARTS_PER_SEAM * 4, points.generic, seed + 1)
            near = _near_seams(export.references[0], starts, math.ceil(_STARTS_PER_SEAM * share))
            near = islice(near, seed, None, len(cases))  # the cases share the offsets out
        for point in (*drawn, *near):
            floats = _as_floats(point)
            if floats and _is_well_inside(domain, conditions, floats):
                found[tuple(floats[name] for name in names)] = {k: floats[k] for k in names}
    return list(found.values())


def neighbours(
    export: Export, start: Arguments, count: int, generator: random.Random
) -> list[Arguments]:
    """Points near and not so near to one, with some of its arguments scaled."""
    cases = [(points.Domain(list(start), case), case) for case in alternatives(export.conditions)]
    found = []
    for _ in range(count):
        spread, point = generator.choice(_SPREADS), dict(start)
        for name in generator.sample(list(start), generator.randint(1, len(start))):
            moved = start[name] * math.exp(generator.gauss(0, spread))
            point[name] = moved if 1 / _WIDEST < abs(moved) < _WIDEST else start[name]
        found += [point] if any(_is_well_inside(*case, point) for case in cases) else []
    return found


def _far(generator: random.Random) -> Fraction:
    return points.generic(generator) * Fraction(10) ** generator.choice(_FAR_POWERS)


def _is_well_inside(
    domain: points.Domain, conditions: Sequence[Formula], floats: Arguments
) -> bool:
    computed = [link for link in links(*conditions) if any(map(_is_computed, link.args))]
    return _exact(floats) in domain and (not computed or _is_clear_of(computed, floats))


def _is_computed(side: Formula) -> bool:
    return isinstance(side, Call) and bool(free_names(side))


def _exact(floats: Arguments) -> Point:
    return {name: rational(Fraction(x)) for name, x in floats.items()}


def _is_clear_of(conditions: list[Call], floats: Arguments) -> bool:
    """Within rounding of a computed boundary, the generated test may rightly go either way."""
    nudged = (
        _exact(
            {name: x * (1 + nudge * weight) for weight, (name, x) in enumerate(floats.items(), 1)}
        )
        for nudge in (_CLEARANCE, -_CLEARANCE)
    )
    return all(compare(link, point) is Outcome.HOLDS for point in nudged for link in conditions)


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
            roots = ((index, _root(seam, name, start)) for index, start in enumerate(starts))
            linear = takewhile(lambda found: found[1] is not None, roots)
            # A root of the other sign from the start is likely to be outside the domain.
            useful = (
                (index, root or Fraction(0))
                for index, root in linear
                if not root
                or certain_sign(call("*", rational(root), Name(name)), starts[index]) != -1
            )
            for index, root in islice(useful, wanted):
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
    moderate = {name: found[0] for name, found in values.items() if found and abs(found[0]) < 1e300}
    return {k: float(x) for k, x in moderate.items()} if len(moderate) == len(point) else None
