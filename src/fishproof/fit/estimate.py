"""The best fit of a method, what is doubtful about it, and its bootstrap."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.optimize import least_squares
from scipy.special import fdtri

from fishproof.errors import InputError
from fishproof.fit.methods import Course, Method
from fishproof.fit.quantities import quantities
from fishproof.fit.search import Found, descend, with_slopes
from fishproof.fit.series import Array

LEVEL = 0.95  # of an interval
WIDEST_INTERVAL = 50  # the ratio of its ends, beyond which a parameter is not identified
_LEAST_SPARE = 2  # observations, beyond the number of estimates
_LEAST_NOISE = 0.01  # so that exact data cannot hide a flat direction
_ON_A_BOUND = 0.01  # in the logarithm
_RIVAL = 2  # the factor by which another solution's K or MSY must differ to be told of
_HIGH_F = 3
_MOST_EVALUATIONS = 100
_REPLICATES_AT_ONCE = 500
_JUDGED = ("r", "K", "n", "B1_over_K", "MSY")


@dataclass(frozen=True)
class Estimate:
    method: Method
    point: Array
    is_converged: bool
    others: Found  # where each start led

    @cached_property
    def course(self) -> Course:
        return self.method.course(self.point[None], self.method.observed)

    @property
    def residuals(self) -> Array:
        return np.asarray(self.method.observed - self.course.fitted[0])

    @property
    def spare(self) -> int:
        return self.method.observed.size - self.method.estimated

    @property
    def sigma(self) -> float:
        return float(np.sqrt(self.residuals @ self.residuals / self.spare))


def estimate(method: Method) -> Estimate:
    """SciPy finishes the best of the starts."""
    if (count := method.observed.size) < (needed := method.estimated + _LEAST_SPARE):
        raise InputError(
            f"{method.series.places[-1]}: the series ends with too few points; it gives {count}, "
            f"and {method.estimated} estimates need at least {needed}"
        )

    def residuals(points: Array, _: object) -> Array:
        return method.residuals(points, method.observed)

    @lru_cache(maxsize=1)
    def both(*point: float) -> tuple[Array, Array]:
        (values,), (slopes,) = with_slopes(residuals, np.array([point]), np.arange(1))
        return np.where(np.isfinite(slopes).all(), values, np.inf), slopes.T

    found = descend(residuals, method.starts(), method.low, method.high, are_rivals=True)
    if not np.isfinite(found.costs).any():
        raise InputError("the model has no finite value for these data, from any start")
    solved = least_squares(
        lambda point: both(*point)[0],
        found.points[found.costs.argmin()],
        lambda point: both(*point)[1],
        bounds=(method.low, method.high),
        ftol=1e-9,
        max_nfev=_MOST_EVALUATIONS,
    )
    # SciPy also stops where the model fails, so the slope is looked at once more.
    last = descend(residuals, solved.x[None], method.low, method.high)
    return Estimate(method, last.points[0], bool(last.is_converged[0]), found)


def bootstrap(fit: Estimate, count: int, seed: int) -> tuple[Course, int]:
    """Fits to resampled residuals, each index from its own, and how many did not converge."""
    method, generator = fit.method, np.random.default_rng(seed)
    # Residuals are smaller than the errors, by the share of the data that the fit used up.
    errors = fit.residuals * np.sqrt(method.observed.size / fit.spare)
    samples = np.tile(fit.course.fitted, (count, 1))
    for group in np.unique(method.groups):
        own = errors[method.groups == group]
        samples[:, method.groups == group] += generator.choice(own - own.mean(), (count, own.size))
    parts = [
        _refitted(fit, part) for part in np.split(samples, range(0, count, _REPLICATES_AT_ONCE)[1:])
    ]
    courses, failures = zip(*parts, strict=True)
    return Course(*map(np.concatenate, zip(*courses, strict=True))), sum(failures)


def _refitted(fit: Estimate, samples: Array) -> tuple[Course, int]:
    method, starts = fit.method, np.tile(fit.point, (len(samples), 1))
    found = descend(
        lambda x, own: method.residuals(x, samples[own]), starts, method.low, method.high
    )
    return method.course(found.points, samples), int(np.sum(~found.is_converged))


def doubts(fit: Estimate, replicates: Course | None) -> Iterator[str]:
    method = fit.method
    if not fit.is_converged:
        yield "the search did not converge, so these may not be the best estimates"
    for name, value, low, high in zip(method.free, fit.point, method.low, method.high, strict=True):
        if min(value - low, high - value) < _ON_A_BOUND:
            side = "lower" if value - low < high - value else "upper"
            yield f"{name} sits on its {side} bound, so the data do not determine it"
    if (F := np.nanmax(fit.course.F)) > _HIGH_F:
        year = method.series.years[np.nanargmax(fit.course.F)]
        yield f"the fit has F = {F:.3g} in {year}, which all but empties the stock"
    widths = _linear_widths(fit)
    if replicates is not None:
        low, high = np.quantile(_logarithms(replicates), [(1 - LEVEL) / 2, (1 + LEVEL) / 2], axis=0)
        widths = np.maximum(widths, high - low)
    for name in np.array(_JUDGED)[widths > np.log(WIDEST_INTERVAL)]:
        if name != "B1_over_K" or name in method.free:
            yield f"{name} is not identified: values {WIDEST_INTERVAL} times apart fit as well"
    yield from _rival(fit)


def _logarithms(course: Course) -> Array:
    found = quantities(course)
    named = found["parameters"] | found["reference_points"]
    return np.log([named[name] for name in _JUDGED]).T


def _linear_widths(fit: Estimate) -> Array:
    """Of the intervals of the logarithms, from the curvature at the best point."""
    method = fit.method

    def both(points: Array, _: object) -> Array:
        course = method.course(points, method.observed)
        return np.hstack([_logarithms(course), course.fitted])

    (every,) = with_slopes(both, fit.point[None], np.arange(1))[1]
    changes, slopes = np.hsplit(every, [len(_JUDGED)])
    directions, sizes, _ = np.linalg.svd(slopes, full_matrices=False)
    spread = np.linalg.norm(changes.T @ directions / np.maximum(sizes, 1e-5), axis=1)
    return np.asarray(4 * max(fit.sigma, _LEAST_NOISE) * spread)


def _rival(fit: Estimate) -> Iterator[str]:
    """Another start's solution, if an F test cannot tell it from the best."""
    limit = fit.others.costs.min() * (1 + fdtri(1, fit.spare, LEVEL) / fit.spare)
    points = fit.others.points[(fit.others.costs <= limit) & fit.others.is_converged]
    if not points.size:
        return
    others = _logarithms(fit.method.course(points, fit.method.observed))
    places = [_JUDGED.index("K"), _JUDGED.index("MSY")]
    distances = abs(others - _logarithms(fit.course))[:, places].max(axis=1)
    if distances.max() > np.log(_RIVAL):
        K, msy = np.exp(others[distances.argmax(), places])
        yield f"another solution fits about as well, with K = {K:.4g} and MSY = {msy:.4g}"
