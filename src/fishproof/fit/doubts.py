"""What a user should be warned of in a fit."""

from collections.abc import Iterator

import numpy as np
from scipy.special import fdtri

from fishproof.fit.estimate import ENDS, LEVEL, Estimate
from fishproof.fit.methods import Course
from fishproof.fit.quantities import quantities
from fishproof.fit.search import tangents
from fishproof.fit.series import Array

_WIDEST_INTERVAL = 50  # the ratio of its ends, beyond which a parameter is not identified
_LEAST_NOISE = 0.01  # so that exact data cannot hide a flat direction
_ON_A_BOUND = 0.01  # in the logarithm
_RIVAL = 2  # the factor by which another solution's K or MSY must differ to be told of
_HIGH_F = 3
_JUDGED = ("r", "K", "n", "B1_over_K", "MSY")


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
        low, high = np.quantile(_logarithms(replicates), ENDS, axis=0)
        widths = np.maximum(widths, high - low)
    for name in np.array(_JUDGED)[widths > np.log(_WIDEST_INTERVAL)]:
        if name != "B1_over_K" or name in method.free:
            yield f"{name} is not identified: values {_WIDEST_INTERVAL} times apart fit as well"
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

    (every,) = tangents(both, fit.point[None], np.arange(1)).slopes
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
