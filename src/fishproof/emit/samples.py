"""Floating-point arguments at which a function is measured: its domain, edges, scales and seams."""

import math
import random
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from fishproof.claims import Export, Simulation
from fishproof.emit.cloud import Cloud, Rows
from fishproof.emit.stabilise.rules import with_plain_cures
from fishproof.emit.units import MEASURED, MEASURED_IF_FEW
from fishproof.notation.definitions import unfold
from fishproof.notation.tree import SOLVED, Call, Formula, free_names, heads, links, rational
from fishproof.numeric import points
from fishproof.numeric.balls import Outcome, Point, approximate, compare
from fishproof.verify.instances import alternatives

Arguments = dict[str, float]

_COUNTS = ((points.plain, 30), (points.generic, 30), (points.extreme, 70))
_SCATTERED, _ZEROS, _BESIDE = 100, 36, 3
_CLEARANCE = 1e-13
_FEWER_FOR_SOLVERS = 3  # each reference value is then a quadrature or a search
_SIMULATIONS = 8
_SPREADS = (1e-3, 0.1, 0.5, 2)  # of the logarithm of a neighbour
_PERIODIC, _REACH_IF_PERIODIC = {"sin", "cos", "tan"}, 13


def is_slow(export: Export) -> bool:
    return any(heads(formula) & SOLVED for formula in export.references)


def samples(export: Export, seed: int = 0) -> list[Arguments]:
    """Seed 0 is for judging, so a search takes another."""
    if isinstance(export, Simulation):
        return well_inside(export, _starts(export, ((points.generic, _SIMULATIONS),), seed))
    if (around := cloud(export, reach(export), seed)) is None:
        return []
    fewer = _FEWER_FOR_SOLVERS if is_slow(export) else 1
    zeros, places = around.on_seams([*export.references, *_cases(export)], _ZEROS // fewer)
    scattered, beside = around.scattered(_SCATTERED // fewer), around.beside(zeros, places, _BESIDE)
    rows = np.concatenate([_starts(export, _COUNTS, seed), scattered, zeros, beside])
    return well_inside(export, around.inside(rows))


def cloud(export: Export, reach: int, seed: int) -> Cloud | None:
    """None if no point of the domain is found."""
    starts, conditions = _starts(export, _COUNTS, seed), map(with_plain_cures, export.conditions)
    return Cloud(_names(export), list(conditions), starts, reach, seed) if len(starts) else None


def reach(export: Export) -> int:
    """Arguments are measured at sizes from 1e-reach to 1e+reach. A typed form has the least."""
    if len(export.arguments) > 2 or not export.guard or is_slow(export):
        return MEASURED
    # Far out, a sine changes wholly within one rounding of its argument.
    return _REACH_IF_PERIODIC if heads(export.references[0]) & _PERIODIC else MEASURED_IF_FEW


def neighbours(
    export: Export, start: Arguments, count: int, generator: random.Random
) -> list[Arguments]:
    """Points near and not so near to one, with some of its arguments scaled."""
    rows, widest = [], 10.0 ** (reach(export) + 1)
    for _ in range(count):
        spread, point = generator.choice(_SPREADS), dict(start)
        for name in generator.sample(list(start), generator.randint(1, len(start))):
            moved = start[name] * math.exp(generator.gauss(0, spread))
            point[name] = moved if 1 / widest < abs(moved) < widest else start[name]
        rows.append(list(point.values()))
    around = cloud(export, MEASURED, 0)
    return well_inside(export, around.inside(np.array(rows))) if around else []


def well_inside(export: Export, rows: Rows) -> list[Arguments]:
    """The distinct rows that are in the domain for certain."""
    names = _names(export)
    cases = [(points.Domain(names, case), case) for case in alternatives(export.conditions)]
    found = (dict(zip(names, row, strict=True)) for row in dict.fromkeys(map(tuple, rows.tolist())))
    return [point for point in found if any(_is_well_inside(*case, point) for case in cases)]


def found_form(export: Export) -> Formula:
    """Unfolded. If none was found, the value as derived."""
    table = {d.name: d for d in export.definitions if d.name not in _names(export)}
    return unfold(export.forms[0], table) if export.untruncated else export.references[0]


def _names(export: Export) -> list[str]:
    return [symbol.name for symbol in export.arguments]


def _cases(export: Export) -> list[Formula]:
    """A form that was found is at its worst where it changes case."""
    return [found_form(export)] if export.untruncated else []


def _starts(export: Export, counts: tuple[tuple[points.Spread, int], ...], seed: int) -> Rows:
    fewer = _FEWER_FOR_SOLVERS if is_slow(export) else 1
    return _drawn(tuple(_names(export)), export.conditions, counts, fewer, seed)


@lru_cache(maxsize=256)  # many functions share a domain
def _drawn(
    names: tuple[str, ...],
    conditions: tuple[Formula, ...],
    counts: tuple[tuple[points.Spread, int], ...],
    fewer: int,
    seed: int,
) -> Rows:
    cases = list(alternatives(conditions))
    rows: list[list[float]] = []
    for place, case in enumerate(cases):
        domain = points.Domain(names, case)
        for spread, count in counts:
            wanted = math.ceil(count / fewer / len(cases))
            drawn = map(_as_floats, domain.sample(wanted, spread, 100 * seed + place))
            rows += ([point[name] for name in names] for point in drawn if point)
    return np.array(rows).reshape(-1, len(names))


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


def _as_floats(point: Point) -> Arguments | None:
    values = {name: approximate(value, {}) for name, value in point.items()}
    moderate = {name: found[0] for name, found in values.items() if found and abs(found[0]) < 1e300}
    return {k: float(x) for k, x in moderate.items()} if len(moderate) == len(point) else None
