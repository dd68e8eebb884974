"""Cadima & Pinho's method: catch per effort follows from the last year's, given the effort."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from fishformulas import bridges, cadima_pinho, fletcher1978
from fishproof.errors import InputError
from fishproof.fit.methods import Course, Method, span_of_index
from fishproof.fit.search import descend
from fishproof.fit.series import Array, Series

_LEAST_DEPLETION = 1e-12  # B/K is held above it, so that a collapse still has a logarithm


class Cadima(Method):
    """It works in units of K, and of the mean effort."""

    parameters = ("q", "r", "n", "B1_over_K")

    def __init__(self, series: Series, fixed: Mapping[str, float]) -> None:
        super().__init__(span_of_index(series, "cadima"), fixed)
        (index,) = self.series.indices
        self._observe_indices()
        effort = np.where(self.series.catch > 0, self.series.catch / index.values, 0)
        for gap in np.flatnonzero(np.isnan(effort)).tolist():
            raise InputError(
                f"{self.series.places[gap]}: the index of {self.series.years[gap]} is missing, "
                "so its effort is unknown; the continuous method allows gaps"
            )
        self._unit, self._effort = effort.mean(), effort / effort.mean()

    def course(self, points: Array, observed: Array) -> Course:
        given = self._named(points)
        q, r, n, start = (given[name] for name in self.parameters)
        F, p = q[:, None] * self._effort, np.asarray(bridges.p_from_n(n))
        msy, edges = bridges.msy_from_r(r, 1, n), [start]
        for mortality in F.T:
            after = fletcher1978.biomass(1, edges[-1], mortality, msy, 1, n)
            edges.append(np.maximum(after, _LEAST_DEPLETION))
        # The paper has p >= 0. Below it, the recursion goes on as the H-mean of each year's ends.
        mean = np.transpose(bridges.h_mean(edges[:-1], edges[1:], p))
        if (own := p >= 0).any():
            mean[own] = self._recursion(mean[own, 0], q[own], r[own], p[own])
        level, fitted = self._levelled(mean[:, self.when], observed)
        K = level[:, 0] * self._unit / q
        catchability = (q / self._unit)[:, None]
        return Course(K, r, n, start, edges[-1] * K, mean * K[:, None], F, catchability, fitted)

    def starts(self) -> Array:
        """Those of the grid, and where the approximate recursion leads from them."""
        grid = super().starts()
        if "B1_over_K" not in self.free or self._named(grid)["n"].max() < 1:
            return grid
        low = np.where(np.array(self.free) == "n", 0, self.low)
        return np.vstack(
            [descend(self._rough_residuals, grid, low, self.high, are_rivals=True).points, grid]
        )

    def _recursion(self, first: Array, q: Array, r: Array, p: Array) -> Array:
        cpue = [q * first]
        for effort, following in pairwise(self._effort):
            after = cadima_pinho.next_cpue(cpue[-1], effort, following, q, r, 1, p, 1)
            cpue.append(np.maximum(after, q * _LEAST_DEPLETION))
        return np.transpose(cpue / q)

    def _rough_residuals(self, points: Array, _: NDArray[np.intp]) -> Array:
        """Of each observed index from the one before it, by Equations 7.5, 8.5 and 9.5."""
        given, cpue = self._named(points), self.series.indices[0].values
        pairs = np.flatnonzero(cpue[:-1] * cpue[1:] > 0)
        efforts = self._effort[pairs], self._effort[pairs + 1]
        residuals = np.full((len(points), pairs.size), np.nan)
        for row, (q, r, n, depletion) in enumerate(
            zip(*(given[name] for name in self.parameters), strict=True)
        ):
            K = cpue[0] / depletion / q
            with suppress(ValueError):  # the approximation has no value there
                rough = cadima_pinho.next_cpue_approx(
                    cpue[pairs], *efforts, q, r, K, bridges.p_from_n(n), 1
                )
                residuals[row] = np.log(cpue[pairs + 1] / rough)
        return residuals
