"""Where a formula is least, as all its names move at once. These are leads, and certify nothing."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from fishproof.notation.tree import Call, Formula, Name, Number, heads, rational
from fishproof.numeric.balls import Point
from fishproof.numeric.doubles import ON_ARRAYS
from fishproof.numeric.points import Domain

_REACHES = np.array([3.0, 6.0, 10.0, 20.0])[:, None]  # logarithms of the largest size; a flock each
_SCOUTS, _FLOCK, _GENERATIONS = 3000, 40, 150
_CONSTANTS = {"e": np.e, "pi": np.pi, "oo": np.inf}
_DIGITS = (2, 4, 7, 15)


def lowest_points(formula: Formula, domain: Domain) -> Iterator[Point]:
    """By differential evolution in doubles. Each point comes in several roundings."""
    if not all(heads(part) <= {*ON_ARRAYS, *_CONSTANTS} for part in (formula, *domain.links)):
        return
    generator = np.random.default_rng(0)

    def heights(places: Any) -> Any:
        values = _placed(places, domain)
        found = np.where(
            np.all(np.abs(places) <= _REACHES, axis=0), _value(formula, values), np.inf
        )
        for link in domain.links:
            if link.head != "=":
                found = np.where(_value(link, values), found, np.inf)
        return np.where(np.isfinite(found), found, np.inf)

    def best(places: Any, count: int) -> Any:
        return np.take_along_axis(places, np.argsort(heights(places))[None, :, :count], axis=2)

    with np.errstate(all="ignore"):
        shape = len(domain.bounds), len(_REACHES), _SCOUTS
        flock = best(generator.uniform(-1, 1, shape) * _REACHES, _FLOCK)
        height = heights(flock)
        for _ in range(_GENERATIONS):
            base, ahead, behind = (flock[..., generator.permutation(_FLOCK)] for _ in range(3))
            trial = base + generator.uniform(0.3, 0.9, _FLOCK) * (ahead - behind)
            is_lower = (found := heights(trial)) < height
            flock, height = np.where(is_lower, trial, flock), np.minimum(found, height)
        lowest = _placed(best(flock, 1), domain)
    for row in zip(
        *(np.broadcast_to(x, _REACHES.shape).flat for x in lowest.values()), strict=True
    ):
        for digits in _DIGITS if np.isfinite(row).all() else ():
            rounded = (rational(Fraction(f"{x:.{digits}g}")) for x in row)
            yield domain.on_its_equations(dict(zip(lowest, rounded, strict=True)))


def _placed(places: Any, domain: Domain) -> dict[str, Any]:
    """Maps all real numbers onto the plain bounds of each name."""
    values: dict[str, Any] = {}
    for place, (name, bounds) in zip(places, domain.bounds.items(), strict=True):
        low, high = np.full_like(place, -np.inf), np.full_like(place, np.inf)
        for signs, limit in bounds:
            low = low if -1 in signs else np.maximum(low, _value(limit, values))
            high = high if 1 in signs else np.minimum(high, _value(limit, values))
        size = np.exp(place)
        values[name] = np.select(
            [np.isfinite(low - high), np.isfinite(low), np.isfinite(high)],
            [(low + high * size) / (1 + size), low + size, high - size],
            np.sinh(place),
        )
    return values


def _value(formula: Formula, values: Mapping[str, Any]) -> Any:
    match formula:
        case Number(text):
            return np.float64(text)
        case Name(text):
            return values[text]
        case Call(head, ()):
            return _CONSTANTS[head]
    return ON_ARRAYS[formula.head](*(_value(part, values) for part in formula.args))
