"""Many small least-squares problems at once, by Levenberg and Marquardt's method.

A model costs little more for a hundred sets of parameters than for one. So the starts and the
bootstrap go side by side here; SciPy would take them in turn.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fishproof.fit.series import Array

# From points, and the problem that each belongs to, to a row of residuals for each.
Residuals = Callable[[Array, NDArray[np.intp]], Array]
_STEP = 1e-6  # of a finite difference
_LONGEST_STEP = 1.0  # the parameters are logarithms
_TOLERANCE = 1e-4  # the share of the sum of squares that a full step would still gain
_EDGE = 1e-4  # within this of a bound, a parameter is on it
_NEAR = 0.15  # a rival that heads this close to a better one is given up
_PATIENCE, _HOPELESS = 12, 1.5  # steps, after which one so many times worse is too
_EXACT = 1e-14  # a sum of squares that is all rounding
_MOST_STEPS = 50


class Found(NamedTuple):
    points: Array
    costs: Array  # sums of squares; inf where the model failed
    is_converged: NDArray[np.bool_]


class Tangents(NamedTuple):
    points: Array
    values: Array
    slopes: Array  # by point, parameter and value
    costs: Array  # as in Found

    def of(self, chosen: NDArray[np.intp] | NDArray[np.bool_]) -> "Tangents":
        return Tangents(*(part[chosen] for part in self))


def tangents(function: Residuals, points: Array, problems: NDArray[np.intp]) -> Tangents:
    count, size = points.shape
    nudged = (points[:, None] + _STEP * np.eye(size + 1, size, -1)).reshape(-1, size)
    values = function(nudged, problems.repeat(size + 1)).reshape(count, size + 1, -1)
    values, slopes = values[:, 0], (values[:, 1:] - values[:, :1]) / _STEP
    costs = np.where(np.isfinite(slopes).all(axis=(1, 2)), np.sum(values**2, axis=1), np.inf)
    return Tangents(points, values, slopes, costs)


def descend(
    function: Residuals, starts: Array, low: Array, high: Array, *, are_rivals: bool = False
) -> Found:
    """Rivals are starts for one problem, of which only the best matters."""
    best = tangents(function, starts.clip(low, high), np.arange(len(starts)))
    damping, is_converged = np.full(len(starts), 1e-2), np.zeros(len(starts), bool)
    going = np.flatnonzero(np.isfinite(best.costs))
    for taken in range(_MOST_STEPS):
        here = best.of(going)
        step, gain = _proposal(here, low, high, damping[going])
        is_stuck = abs(step).max(axis=1) < _STEP
        is_level = gain < _TOLERANCE * np.where(is_stuck, 10, 1) * here.costs + _EXACT
        is_converged[going[is_level]], is_done = True, is_level | is_stuck
        if are_rivals:
            is_near = abs((here.points + step)[:, None] - best.points).max(axis=2) < _NEAR
            is_done |= (is_near & (best.costs < here.costs[:, None])).any(axis=1)
            is_done |= (taken > _PATIENCE) & (here.costs - gain > _HOPELESS * best.costs.min())
        if is_done.all():
            break
        step /= np.maximum(abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP, 1)
        going, step, here = going[~is_done], step[~is_done], here.of(~is_done)
        trial = tangents(function, (here.points + step).clip(low, high), going)
        damping[going] *= _nielsen_factor(here, trial)
        is_better = trial.costs < here.costs
        for kept, new in zip(best, trial, strict=True):
            kept[going[is_better]] = new[is_better]
    return Found(best.points, best.costs, is_converged)


def _proposal(here: Tangents, low: Array, high: Array, damping: Array) -> tuple[Array, Array]:
    """The step, and what an undamped one would gain. A parameter at its bound stays there."""
    downhill = -np.einsum("pkn,pn->pk", here.slopes, here.values)
    is_free = np.where(downhill < 0, here.points - low, high - here.points) > _EDGE
    slopes, downhill = here.slopes * is_free[..., None], downhill * is_free
    curvature = slopes @ slopes.mT
    full, damped = (_step(curvature, downhill, share * here.costs) for share in (1e-6, damping))
    return damped, np.sum(downhill * full, axis=1)


def _nielsen_factor(here: Tangents, trial: Tangents) -> Array:
    """For the damping, by how much of the gain that the slopes promised was had."""
    linear = here.values + np.einsum("pkn,pk->pn", here.slopes, trial.points - here.points)
    merit = (here.costs - trial.costs) / abs(here.costs - np.sum(linear**2, axis=1))
    return np.where(merit > 0, np.maximum(1 - (2 * merit - 1) ** 3, 1 / 5), 7)


def _step(curvature: Array, downhill: Array, damping: Array) -> Array:
    least = 1e-13 * np.trace(curvature, axis1=1, axis2=2) + _EXACT**2  # lest it be singular
    damped = curvature + (damping + least)[:, None, None] * np.eye(downhill.shape[1])
    return np.linalg.solve(damped, downhill[..., None])[..., 0]
