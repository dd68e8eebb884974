"""mpmath's value of a derived formula, and the error of a double against it."""

import math
import sys
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from typing import Any

from mpmath import mp

from fishproof.claims import Export
from fishproof.emit.samples import Arguments
from fishproof.emit.units import ROUNDING, SMALLEST
from fishproof.notation.tree import Formula
from fishproof.numeric import precise
from fishproof.numeric.calculus import Value

_PRECISIONS = (50, 100, 200, 400, 800)  # digits
_DIGITS_FOR_ZERO = 400  # more than the range of a double
_SETTLED = 1e-20
_UNDETERMINED = 1e13  # a condition number, so near to a pole or zero that units mean nothing
_NUDGE = 2.0**-49
_BESIDE_A_HOLE = 1e-45
_WAYS = ((1, 2), (1, -1), (-1, 3))  # to a hole: a side, and how unequally the arguments move


def reference(formula: Formula, point: dict[str, Any]) -> Value | None:
    """The value, at a precision raised until it settles; None if there is no real one."""
    return _settled(formula, tuple(point.items()))


@lru_cache(maxsize=1 << 14)  # a function may be measured again, with a stricter guard or with none
def _settled(formula: Formula, given: tuple[tuple[str, Any], ...]) -> Value | None:
    point = dict(given)
    previous = None
    # At two precisions that are both too low, 1 + x could settle on 1.
    spare = max((abs(mp.mag(x)) for x in point.values() if x), default=0) // 2
    for digits in _PRECISIONS:
        with mp.workdps(digits + spare * (spare > _PRECISIONS[0] / 2)):
            try:
                value = precise.evaluate(formula, {name: mp.mpf(x) for name, x in point.items()})
            except precise.FAILURES:
                value = None
            # A zero may be a small value lost to cancellation, so it must last longer.
            if _is_settled(value, previous) and (
                digits >= _DIGITS_FOR_ZERO or abs(value) >= SMALLEST
            ):
                # An imaginary part that is mere rounding changes with the precision.
                is_complex = abs(mp.im(value - previous)) < _SETTLED * abs(mp.im(value))
                return None if is_complex else mp.re(value)
            previous = value
    return None


def value_or_limit(export: Export, point: Arguments) -> Value | None:
    """At a removable singularity, the value that the formula tends to."""
    if (exact := reference(export.references[0], point)) is not None:
        return exact
    found = (_approached(export, point, way) for way in _WAYS)
    limits = [limit for limit in found if limit is not None]
    is_one = limits and all(mp.isfinite(x) and _is_settled(x, limits[0]) for x in limits)
    return limits[0] if is_one else None


def _approached(export: Export, point: Arguments, way: tuple[int, int]) -> Value | None:
    """None if that way is outside the domain, and infinite if the values do not settle."""
    least, beside = min((min(abs(x), 1 / abs(x)) for x in point.values() if x), default=1), []
    for step in (_BESIDE_A_HOLE, _BESIDE_A_HOLE**2):
        with mp.workdps(_PRECISIONS[-1]):
            shifts = (mp.mpf(step) * way[0] * (2 + place) ** way[1] for place in range(len(point)))
            moved = {k: x + (abs(x) or least) * next(shifts) for k, x in point.items()}
            if not _is_inside(export, moved):
                return None
        if (value := reference(export.references[0], moved)) is None:
            return mp.inf
        beside.append(value)
    near, nearer = beside
    if abs(nearer) < abs(near) * _SETTLED:
        return mp.zero
    return nearer if _is_settled(near, nearer) else mp.inf


def _is_inside(export: Export, point: dict[str, Value]) -> bool:
    try:
        return all(precise.evaluate(condition, point) for condition in export.conditions)
    except precise.FAILURES:
        return False


def _is_settled(value: Value | None, previous: Value | None) -> bool:
    if value is None or previous is None:
        return False
    is_close = abs(value - previous) <= _SETTLED * max(abs(value), SMALLEST)
    return bool(value == previous or is_close)


def relative_error(value: float, exact: Value) -> float:
    """In units of rounding, before conditioning is allowed for. Never NaN, which max() skips."""
    if not (math.isfinite(value) and math.isfinite(float(exact))):
        return 0.0 if value == float(exact) else math.inf
    error = float(abs(value - exact) / max(abs(exact), SMALLEST)) / ROUNDING
    return min(error, sys.float_info.max)


def worst_error(
    export: Export, errors: Sequence[tuple[float, Arguments, Value]], worst: float = 0.0
) -> tuple[float, Arguments | None]:
    """The largest in units, and its point if it passes `worst`. The errors given are relative."""
    where = None
    # Conditioning can only lower an error and is slow to find, so the largest errors go first.
    for error, point, exact in sorted(errors, key=lambda found: -found[0]):
        units, condition = error, 0.0
        for share in sensitivities(export, point, exact) if error > worst else ():
            condition += share
            units = _in_units(error, condition, exact)
            if units <= worst:
                break
        if units > worst:
            worst, where = units, point
    return worst, where


def _in_units(error: float, condition: float, exact: Value) -> float:
    """Very near to a pole any value will do, and near to a zero any of about the right size."""
    if condition > _UNDETERMINED and (abs(exact) > 1 or error * ROUNDING < 4):
        return 0.0
    return error / max(1.0, condition) if math.isfinite(error) else error


def sensitivities(export: Export, point: Arguments, exact: Value) -> Iterator[float]:
    """The terms |x/f * df/dx| of the condition number, by differences, which also see a kink.

    An export's scale, over its value, is one more term.
    """
    if export.scale is not None:
        yield float(abs(reference(export.scale, point) or 0) / max(abs(exact), SMALLEST))
    plain = partial(reference, export.references[0])
    value_at = partial(value_or_limit, export) if plain(point) is None else plain
    for name, x in point.items():
        ends: dict[int, Any] = {}
        for direction in (1, -1) if x else ():
            with mp.workdps(_PRECISIONS[0]):
                moved = {key: mp.mpf(value) for key, value in point.items()}
                moved[name] = x * (1 + direction * mp.mpf(_NUDGE))
                is_inside = _is_inside(export, moved)
            if is_inside and (beside := value_at(moved)) is not None:
                ends[direction] = beside
        low, high = (({-1: exact, 1: exact} | ends)[side] for side in (-1, 1))
        if mp.isinf(high) or mp.isinf(low):
            yield 0.0 if high == low else math.inf
        elif ends:
            change = float(abs(high - low) / max(abs(exact), SMALLEST)) / len(ends)
            yield change / _NUDGE
