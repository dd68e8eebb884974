"""The path of a stock that gives a series of catches, by Newton's method on all years at once.

Run forward from K, a depleted stock is unstable: one part in a million of K can decide between
collapse and recovery, and a search is lost in so narrow a valley. So the path's average level is
given and K is solved for. Arrays have a row for each year and a column for each stock.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fishformulas import bridges, fletcher1978
from fishproof.fit.series import Array

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_TIMES = np.append((_NODES + 1) / 2, 1)  # for the year's mean, and then its end
_NUDGE = 1e-7  # of a finite difference
_TOLERANCE = 1e-4  # of the last step; the error after it is about its square
_MOST_STEPS = 25


class Paths(NamedTuple):
    """Logarithms, or NaN where no path was found."""

    K: Array
    mean: Array  # biomass
    edges: Array  # B/K at the start of each year, and at the end of the last

    def of(self, stocks: NDArray[np.intp]) -> "Paths":
        return Paths(*(part[..., stocks] for part in self))


def paths_giving(catch: Array, guess: Array, start: Array, r: Array, n: Array) -> Paths:
    """`guess` is the logarithm of mean biomass, whose average is kept. `start` is B1/K."""
    # Stocks that hardly differ, as in a finite difference, start from the path of one of them.
    kinds = np.round([guess[0], *np.log([start, r, n])], 3)
    _, few, own = np.unique(kinds, axis=1, return_index=True, return_inverse=True)
    K = guess[0] - np.log(start)
    first = Paths(K, guess, np.vstack([guess, guess[-1]]) - K).of(few)
    own = own.ravel()  # NumPy 2.0 gives it two dimensions
    near = _solved(first, catch, r[few], n[few]).of(own)
    near.mean[:] += guess[0] - guess[0, few[own]]
    near.edges[0] = np.log(start)
    return _solved(near, catch, r, n)


def _solved(paths: Paths, catch: Array, r: Array, n: Array) -> Paths:
    """Improves the paths in place."""
    going, msy = np.flatnonzero(np.isfinite(paths.K)), np.asarray(bridges.msy_from_r(r, 1, n))
    for _ in range(_MOST_STEPS):
        steps = _newton_steps(paths.of(going), catch, msy[going], n[going])
        length = abs(np.vstack(steps)).max(axis=0)
        for part, step in zip(paths, steps, strict=True):
            part[..., going] += step / np.maximum(length, 1)
        if not (going := going[length > _TOLERANCE]).size:
            break
    for part in paths:
        part[..., going] = np.nan
    return paths


def _newton_steps(here: Paths, catch: Array, msy: Array, n: Array) -> Paths:
    """Each step is first found as a constant plus a multiple of the step in K."""
    starts = np.exp(here.edges[:-1] + _NUDGE * np.array([0, 1, 0])[:, None, None])
    F = catch[:, None] / np.exp(here.mean + _NUDGE * np.array([0, 0, 1])[:, None, None])
    within = np.asarray(fletcher1978.biomass(_TIMES[:, None, None, None], starts, F, msy, 1, n))
    mean, end = np.log([np.tensordot(_WEIGHTS / 2, within[:-1], 1), within[-1]])
    mean_by_start, mean_by_guess = (mean[1:] - mean[0]) / _NUDGE
    end_by_start, end_by_guess = (end[1:] - end[0]) / _NUDGE

    gap = here.K + mean[0] - here.mean
    direct = np.array([gap, np.ones_like(gap)]) / (1 - mean_by_guess)
    inherited = mean_by_start / (1 - mean_by_guess)
    growth, push = end_by_start + end_by_guess * inherited, end_by_guess * direct
    push[0] += end[0] - here.edges[1:]
    edges = np.zeros((2, *here.edges.shape))
    for year in range(catch.size):
        edges[:, year + 1] = growth[year] * edges[:, year] + push[:, year]
    means = direct + inherited * edges[:, :-1]
    K = -means[0].sum(axis=0) / means[1].sum(axis=0)
    return Paths(K, means[0] + K * means[1], edges[0] + K * edges[1])
