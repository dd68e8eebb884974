"""Schaefer's method of 1954: a curve through the equilibrium catches, given 1/k2."""

from collections.abc import Mapping

import numpy as np

from fishformulas import bridges, fletcher1978, schaefer1954
from fishproof.fit.methods import Course, Method, span_of_index
from fishproof.fit.series import Array, Series


class Equilibrium(Method):
    """Its observations are equilibrium catches, in units of the mean catch, and not logarithms."""

    parameters = ("MSY", "r", "n")

    def __init__(self, series: Series, fixed: Mapping[str, float], k2: float) -> None:
        super().__init__(series := span_of_index(series, "schaefer1954"), fixed)
        cpue, self._k2 = series.indices[0].values, k2
        self._mean = np.asarray(schaefer1954.mean_population(cpue, k2))
        around = np.pad(cpue, 1, constant_values=np.nan)
        catches = schaefer1954.estimated_equilibrium_catch(
            series.catch, around[:-2], around[2:], k2
        )
        self.when = np.flatnonzero(np.isfinite(catches + self._mean))
        self.groups = np.zeros_like(self.when)
        self.observed = np.asarray(catches)[self.when] / series.catch.mean()

    @property
    def estimated(self) -> int:
        return len(self.free)

    def course(self, points: Array, observed: Array) -> Course:
        given = self._named(points)
        K = given["MSY"] * self.series.catch.mean() / bridges.msy_from_r(given["r"], 1, given["n"])
        mean = np.tile(self._mean, (len(points), 1))
        curve = (x[:, None] for x in (given["MSY"], K, given["n"]))
        fitted = np.asarray(fletcher1978.production(self._mean[self.when], *curve))
        first, last = mean[:, 0] / K, mean[:, -1]
        q, F = np.full((len(points), 1), self._k2), self.series.catch / mean
        return Course(K, given["r"], given["n"], first, last, mean, F, q, fitted)
