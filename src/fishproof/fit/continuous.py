"""The continuous method: each year's F is solved from its catch, with Fletcher's Equation 16."""

from collections.abc import Mapping

import numpy as np

from fishformulas.fletcher1978 import biomass
from fishproof.fit.methods import LEAST_DEPLETION, Course, Method
from fishproof.fit.series import Array, Series

MOST_F = 5.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_TIMES = np.append((_NODES + 1) / 2, 1)  # for the year's mean, and then its end
_TOLERANCE, _EXACT = 1e-8, 1e-14  # as shares of the catch
_MOST_STEPS = 12


class Continuous(Method):
    parameters = ("MSY", "r", "n", "B1_over_K")

    def __init__(self, series: Series, fixed: Mapping[str, float]) -> None:
        super().__init__(series, fixed)
        self._observe_indices()

    def course(self, points: Array, observed: Array) -> Course:
        given = self._named(points)
        K, msy = self._capacity(given), given["MSY"] * self.series.catch.mean()
        stock = [x[:, None] for x in (msy, K, given["n"])]
        starts, years = [given["B1_over_K"] * K], []
        for catch in self.series.catch:
            *year, end = fished_year(starts[-1], catch, stock)
            starts.append(np.maximum(end, LEAST_DEPLETION * K))
            years.append(year)
        F, mean, shortfall = np.transpose(years, (1, 2, 0))
        edges = np.transpose(starts)
        seen = {"start": edges[:, :-1], "mean": mean, "end": edges[:, 1:]}
        by_index = np.stack([seen[index.timing] for index in self.series.indices], axis=1)
        q, fitted = self._levelled(by_index[:, self.groups, self.when], observed)
        return Course(
            K, given["r"], given["n"], starts[0], starts[-1], mean, F, q, fitted, shortfall
        )


def fished_year(
    start: Array, catch: float, stock: list[Array]
) -> tuple[Array, Array, Array, Array]:
    """F, the mean biomass, the shortfall of the catch, and the biomass at the end.

    The secant method, in the share 1 - exp(-F), to which the catch is nearly proportional.
    """
    most = -np.expm1(-MOST_F)
    former = was_caught = np.zeros_like(start)
    share = np.minimum(catch / start, 0.8)
    for _ in range(_MOST_STEPS):
        F = -np.log1p(-share)
        path = np.asarray(biomass(_TIMES, start[:, None], F[:, None], *stock))
        mean = path[:, :-1] @ _WEIGHTS / 2
        gap = catch - (caught := F * mean)
        is_short = (share == most) & (gap > 0)
        if not (abs(gap) > _TOLERANCE * catch)[~is_short].any():
            break
        # All take each step, even those that are done, so that neighbours differ smoothly.
        step = np.where(
            abs(gap) > _EXACT * catch, gap * (share - former) / (caught - was_caught), 0
        )
        former, was_caught = share, caught
        share = np.where(is_short, share, np.minimum(np.maximum(share + step, share / 4), most))
    return F, mean, np.where(is_short, np.log(catch / caught), 0), path[:, -1]
