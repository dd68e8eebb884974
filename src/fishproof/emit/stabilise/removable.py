"""The removable singularities of a formula on its domain, each with its limit."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np
import sympy

from fishproof.emit.stabilise.algebra import DEAD_ENDS, Algebra, Inapplicable
from fishproof.emit.stabilise.expressions import factors_of, merged, parts_of, terms_of, upwards
from fishproof.emit.stabilise.holes import Place, singular_parts, zeros
from fishproof.emit.stabilise.limits import limit
from fishproof.emit.stabilise.proving import is_proved
from fishproof.emit.stabilise.trial import Point, Probe, Trial
from fishproof.emit.stabilise.truth import condition_number, true_value
from fishproof.notation.symbolic import Expr
from fishproof.notation.tree import (
    ZERO,
    Formula,
    Name,
    call,
    free_names,
    links,
    minus,
    size,
    substitute,
)

_POINTS_ON_A_HOLE = 8
_OFFSETS = (1e-14, -1e-11, 1e-8, -1e-6, 1e-4, -1e-3, 1e-2, -0.05, 0.2, -1e-15, 1e-2, -0.3)
_MOST_PLACES = 10
_LONGEST_PLAIN_EDGE = 11  # parts


class Hole(NamedTuple):
    test: Formula
    roots: dict[str, Formula]  # the values that the test gives to some of the arguments
    limit: Formula
    is_singular: bool  # or else the formula has a value there, and is only simpler


def holes_of(
    written: Formula, conditions: tuple[Formula, ...], algebra: Algebra, trial: Trial
) -> list[Hole]:
    """The trial gains points on and beside each place where a part is singular."""
    whole, starts = algebra.expression(written), [*trial.points]
    found: list[Hole] = []
    singular = list(dict.fromkeys(_places(whole, algebra)))[:_MOST_PLACES]
    for places in dict.fromkeys((*singular, *_edges(whole, conditions, algebra))):
        with suppress(*DEAD_ENDS):
            roots = {p.variable.name: algebra.formula(p.solved()) for p in places}
            tests = [_equation(place.gap, algebra) for place in places]
            test = call("all", *tests) if tests[1:] else tests[0]
            on_it = projected(starts, roots, conditions)
            on_it = on_it[:: max(len(on_it) // _POINTS_ON_A_HOLE, 1)][:_POINTS_ON_A_HOLE]
            trial.add([*on_it, *_beside(projected(starts[:12], roots, ()), roots)])
            if any(Probe(on_it)(hole.test).all() for hole in found) or not on_it:
                continue
            has_value = not np.isnan(Probe(on_it)(written)).all()
            if has_value and (value := _substituted(written, places, algebra, on_it)) is not None:
                is_simpler = size(value) + size(test) <= max(size(written) / 3, _LONGEST_PLAIN_EDGE)
                found += [Hole(test, roots, value, is_singular=False)] * is_simpler
            elif (value := _limit(written, places, conditions, algebra, on_it)) is not None:
                found.append(Hole(test, roots, value, is_singular=True))
    return sorted(found, key=lambda hole: (-len(hole.roots), size(hole.limit)))


def is_proved_at(hole: Hole, written: Formula, conditions: tuple[Formula, ...]) -> bool:
    if not hole.is_singular:
        return is_proved(call("=", written, hole.limit), (*conditions, hole.test))
    (name, root), *others = hole.roots.items()
    there = tuple(substitute(link, hole.roots) for link in links(*conditions))
    there = tuple(link for link in there if free_names(link))
    claims = (
        call("=", call(side, written, Name(name), root), hole.limit)
        for side in ("limit+", "limit-")
    )
    return not others and any(is_proved(claim, there) for claim in claims)


def projected(
    points: Sequence[Point], roots: dict[str, Formula], conditions: Sequence[Formula]
) -> list[Point]:
    """The points moved on to a hole, if that is in the domain."""
    doubles = Probe(points)
    moved = [
        point | {name: float(doubles(root)[k]) + 0.0 for name, root in roots.items()}
        for k, point in enumerate(points)
    ]
    inside = Probe(moved).hold(conditions)
    return [
        p
        for p, holds in zip(moved, inside, strict=True)
        if holds and np.isfinite([*p.values()]).all()
    ]


def _beside(points: Sequence[Point], roots: dict[str, Formula]) -> Iterator[Point]:
    for sign in (1, -1):
        for point, offset in zip(points, _OFFSETS, strict=False):
            yield point | {k: point[k] + sign * offset * (point[k] or 1) for k in roots}


def _places(whole: Expr, algebra: Algebra) -> Iterator[tuple[Place, ...]]:
    """Each zero of a singular part, and each corner at which two arguments are 0 together."""
    for part in singular_parts(whole):
        gaps = set()
        for place in zeros(part, algebra):
            if place.gap not in gaps:
                gaps.add(place.gap)
                yield (place,)
        may_vanish = [
            p for p in parts_of(part) if p in algebra.symbols.values() and not p.is_positive
        ]
        for pair in combinations([v for v in may_vanish if v not in gaps], 2):
            if algebra.is_zero(part.xreplace(dict.fromkeys(pair, sympy.S.Zero))):
                yield tuple(Place(variable, variable) for variable in pair)


def _edges(whole: Expr, conditions: Sequence[Formula], algebra: Algebra) -> Iterator[tuple[Place]]:
    """The closed edges of the domain, and the zero of a factor, which may meet an overflow."""
    closed = (link for link in links(*conditions) if link.head in ("<=", ">="))
    gaps = [algebra.expression(minus(*link.args)) for link in closed]
    for gap in (*gaps, *(factor for factor in factors_of(whole) if factor.is_Symbol)):
        if gap.free_symbols <= whole.free_symbols and all(
            t.as_coeff_Mul()[1].is_Atom for t in terms_of(gap)
        ):
            yield from ((place,) for place in islice(zeros(gap, algebra), 1))


def _equation(gap: Expr, algebra: Algebra) -> Formula:
    """n = 1 and r = F, where that is the same test as n - 1 = 0 and r - F = 0."""
    left, *right = sorted(terms_of(gap), key=lambda t: (t.is_Number, t.could_extract_minus_sign()))
    if len(right) != 1 or not (right[0].is_Number or right[0].could_extract_minus_sign()):
        return call("=", algebra.formula(gap), ZERO)
    sign = -1 if left.could_extract_minus_sign() else 1
    return call("=", algebra.formula(sign * left), algebra.formula(-sign * right[0]))


def _substituted(
    written: Formula, places: tuple[Place, ...], algebra: Algebra, points: Sequence[Point]
) -> Formula | None:
    with suppress(*DEAD_ENDS):
        value = algebra.expression(written).xreplace({p.variable: p.solved() for p in places})
        if _agree(written, found := algebra.formula(merged(value)), points):
            return found
    return None


def _limit(
    written: Formula,
    places: tuple[Place, ...],
    conditions: tuple[Formula, ...],
    algebra: Algebra,
    points: Sequence[Point],
) -> Formula | None:
    value = algebra.expression(written)
    try:
        for place in places:
            value = limit(value, place.variable, place.solved(), algebra)
        return found if _agree(written, found := algebra.formula(value), points) else None
    except Inapplicable:
        if len(places) > 1:
            return None
    # There is no series where a power of 0 outweighs a logarithm, so the checker must vouch.
    roots = {places[0].variable.name: algebra.formula(places[0].solved())}
    doubles = Probe(points)

    def flattened(part: Expr) -> Expr:
        return (
            sympy.S.Zero if part.is_Mul and np.isnan(doubles(algebra.formula(part))).any() else part
        )

    flat = upwards(algebra.expression(written), flattened)
    if flat == algebra.expression(written):
        return None
    found = algebra.formula(flat.xreplace({places[0].variable: places[0].solved()}))
    hole = Hole(_equation(places[0].gap, algebra), roots, found, is_singular=True)
    return (
        found
        if _agree(written, found, points) and is_proved_at(hole, written, conditions)
        else None
    )


def _agree(written: Formula, value: Formula, points: Sequence[Point]) -> bool:
    """At every point where both have a value, and at one at least."""
    compared = 0
    for point in points:
        truth, proposed = true_value(written, point), true_value(value, point)
        if truth and proposed and truth.value != proposed.value:
            allowed = 1e-13 * abs(truth.value) * condition_number(written, point, truth)
            if not abs(truth.value - proposed.value) <= allowed:
                return False
        compared += bool(truth and proposed)
    return compared > 0
