"""The best fit of a method, and its bootstrap."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.optimize import least_squares

from fishproof.errors import InputError
from fishproof.fit.methods import Course, Method
from fishproof.fit.search import Found, Residuals, descend, tangents
from fishproof.fit.series import Array

LEVEL = 0.95  # of an interval
ENDS = ((1 - LEVEL) / 2, (1 + LEVEL) / 2)  # as quantiles
_LEAST_SPARE = 2  # observations, beyond the number of estimates
_MOST_EVALUATIONS = 100
_REPLICATES_AT_ONCE = 500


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

    found = descend(residuals, method.starts(), method.low, method.high, are_rivals=True)
    if not np.isfinite(found.costs).any():
        raise InputError("the model has no finite value for these data, from any start")
    point = _polished(residuals, found.points[found.costs.argmin()], method)
    # SciPy also stops where the model fails, so the slope is looked at once more.
    last = descend(residuals, point[None], method.low, method.high)
    return Estimate(method, last.points[0], bool(last.is_converged[0]), found)


def _polished(residuals: Residuals, start: Array, method: Method) -> Array:
    @lru_cache(maxsize=1)
    def both(*point: float) -> tuple[Array, Array]:
        _, (values,), (slopes,), (cost,) = tangents(residuals, np.array([point]), np.arange(1))
        return np.where(np.isfinite(cost), values, np.inf), slopes.T

    with suppress(ValueError):  # SciPy steps in from a bound, and the model may fail there
        start = least_squares(
            lambda point: both(*point)[0],
            start,
            lambda point: both(*point)[1],
            bounds=(method.low, method.high),
            ftol=1e-10,
            max_nfev=_MOST_EVALUATIONS,
        ).x
    return start


def bootstrap(fit: Estimate, count: int, seed: int) -> tuple[Course, int]:
    """Fits to resampled residuals, each index from its own, and how many did not converge."""
    method, generator = fit.method, np.random.default_rng(seed)
    # Residuals are smaller than the errors, by the share of the data that the fit used up.
    errors = fit.residuals * np.sqrt(method.observed.size / fit.spare)
    samples = np.tile(fit.course.fitted, (count, 1))
    for group in np.unique(method.groups):
        own = errors[method.groups == group]
        samples[:, method.groups == group] += generator.choice(own - own.mean(), (count, own.size))
    batches = np.split(samples, range(0, count, _REPLICATES_AT_ONCE)[1:])
    courses, failures = zip(*(_refitted(fit, batch) for batch in batches), strict=True)
    every = Course(*map(np.concatenate, zip(*courses, strict=True)))
    return Course(*(part[np.isfinite(every.K)] for part in every)), sum(failures)


def _refitted(fit: Estimate, samples: Array) -> tuple[Course, int]:
    method, starts = fit.method, np.tile(fit.point, (len(samples), 1))
    found = descend(
        lambda x, own: method.residuals(x, samples[own]), starts, method.low, method.high
    )
    return method.course(found.points, samples), int(np.sum(~found.is_converged))
