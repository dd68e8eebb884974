"""The continuous method: each year's F gives its catch, by Fletcher's Equation 16."""

from collections.abc import Mapping

import numpy as np

from fishproof.fit.methods import Course, Method
from fishproof.fit.paths import paths_giving
from fishproof.fit.series import Array, Series


class Continuous(Method):
    parameters = ("q", "r", "n", "B1_over_K")

    def __init__(self, series: Series, fixed: Mapping[str, float]) -> None:
        super().__init__(series, fixed)
        self._observe_indices()
        self._guess = np.log(series.catch.mean()) + _trend(series)[:, None]

    def course(self, points: Array, observed: Array) -> Course:
        given, catch = self._named(points), self.series.catch
        q, r, n, start = (given[name] for name in self.parameters)
        paths = paths_giving(catch, self._guess - np.log(q), start, r, n)
        K, mean, edges = np.exp(paths.K), np.exp(paths.mean).T, np.exp(paths.edges + paths.K).T
        seen = {"start": edges[:, :-1], "mean": mean, "end": edges[:, 1:]}
        by_index = np.stack([seen[index.timing] for index in self.series.indices], axis=1)
        levels, fitted = self._levelled(by_index[:, self.groups, self.when], observed)
        return Course(K, r, n, start, edges[:, -1], mean, catch / mean, levels, fitted)


def _trend(series: Series) -> Array:
    """The average of the logarithms of the indices, with its gaps bridged and a mean of 0."""
    logarithms = np.ma.log(np.ma.masked_invalid([index.values for index in series.indices]))
    average = (logarithms - logarithms.mean(axis=1, keepdims=True)).mean(axis=0)
    trend = np.interp(
        series.years, series.years[~np.ma.getmaskarray(average)], average.compressed()
    )
    return np.asarray(trend - trend.mean())
