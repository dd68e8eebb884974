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
_NEAR = 0.15
_PATIENCE, _HOPELESS = 12, 1.5  # steps, after which a rival so many times worse is given up
_EXACT = 1e-14  # a sum of squares that is all rounding
_MOST_STEPS = 50


class Found(NamedTuple):
    points: Array
    costs: Array  # sums of squares; inf where the model failed
    is_converged: NDArray[np.bool_]


def with_slopes(
    function: Residuals, points: Array, problems: NDArray[np.intp]
) -> tuple[Array, Array]:
    """The values by point, and their slopes by point and parameter."""
    count, size = points.shape
    nudged = points[:, None] + _STEP * np.eye(size + 1, size, -1)
    values = function(nudged.reshape(-1, size), problems.repeat(size + 1)).reshape(
        count, size + 1, -1
    )
    return values[:, 0], (values[:, 1:] - values[:, :1]) / _STEP


def descend(
    function: Residuals, starts: Array, low: Array, high: Array, *, are_rivals: bool = False
) -> Found:
    """Rivals are starts for one problem. One that trails or follows another is given up."""
    points, going = starts.clip(low, high), np.arange(len(starts))
    values, slopes = with_slopes(function, points, going)
    costs, damping = _cost(values, slopes), np.full(len(points), 1e-2)
    is_converged, going = np.zeros(len(points), bool), going[np.isfinite(costs)]
    for taken in range(_MOST_STEPS):
        here = points[going]
        downhill = -np.einsum("pkn,pn->pk", slopes[going], values[going])
        is_free = np.where(downhill < 0, here - low, high - here) > _EDGE
        free, downhill = slopes[going] * is_free[..., None], downhill * is_free
        curvature = free @ free.mT
        gain = np.sum(downhill * _step(curvature, downhill, 1e-6 * costs[going]), axis=1)
        step = _step(curvature, downhill, damping[going] * costs[going])
        is_stuck = abs(step).max(axis=1) < _STEP
        is_level = gain < _TOLERANCE * np.where(is_stuck, 10, 1) * costs[going] + _EXACT
        is_converged[going[is_level]], is_done = True, is_level | is_stuck
        if are_rivals:
            is_near = abs((here + step)[:, None] - points).max(axis=2) < _NEAR
            is_done |= (is_near & (costs < costs[going, None])).any(axis=1)
            is_done |= (taken > _PATIENCE) & (costs[going] - gain > _HOPELESS * costs.min())
        step /= np.maximum(abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP, 1)
        trials, going = (here + step).clip(low, high)[~is_done], going[~is_done]
        if not going.size:
            break
        new_values, new_slopes = with_slopes(function, trials, going)
        is_better = (new_costs := _cost(new_values, new_slopes)) < costs[going]
        hoped = costs[going] - _cost(
            values[going] + np.einsum("pkn,pk->pn", slopes[going], trials - points[going]),
            new_slopes,
        )
        merit = np.where(is_better, (costs[going] - new_costs) / abs(hoped), -0.4)
        damping[going] *= np.maximum(1 - (2 * merit - 1) ** 3, 1 / 5)  # Nielsen's rule
        for kept, new in (
            (points, trials),
            (values, new_values),
            (slopes, new_slopes),
            (costs, new_costs),
        ):
            kept[going[is_better]] = new[is_better]
    return Found(points, costs, is_converged)


def _cost(values: Array, slopes: Array) -> Array:
    return np.where(np.isfinite(slopes).all(axis=(1, 2)), np.sum(values**2, axis=1), np.inf)


def _step(curvature: Array, downhill: Array, damping: Array) -> Array:
    least = 1e-13 * np.trace(curvature, axis1=1, axis2=2) + _EXACT**2  # lest it be singular
    damped = curvature + (damping + least)[:, None, None] * np.eye(downhill.shape[1])
    return np.linalg.solve(damped, downhill[..., None])[..., 0]
