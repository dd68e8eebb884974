"""What the methods share. Each turns parameters into the course of a stock, many sets at once."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from itertools import product
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fishproof.errors import InputError
from fishproof.fit.series import Array, Series

Parameters = Mapping[str, Array]


class Range(NamedTuple):
    low: float
    high: float
    starts: tuple[float, ...]


# MSY is in units of the mean catch, and q in those that make it the mean fishing mortality.
RANGES = {
    "MSY": Range(1e-2, 1e3, (0.3, 0.6, 1, 1.5, 3)),
    "q": Range(1e-5, 10, (0.01, 0.04, 0.1, 0.2, 0.4, 0.8)),
    "r": Range(2e-3, 5, (0.04, 0.15, 0.4, 1.2)),
    "n": Range(0.05, 20, (0.4, 1.4, 4)),
    "B1_over_K": Range(0.01, 5, (0.2, 0.5, 1, 1.5)),
}


class Course(NamedTuple):
    """Each array has a row for each set of parameters."""

    K: Array
    r: Array
    n: Array
    start: Array  # B1/K
    end: Array  # biomass at the end of the last year
    mean: Array  # by year
    F: Array  # by year
    q: Array  # by index
    fitted: Array  # by observation


class Method(ABC):
    parameters: ClassVar[tuple[str, ...]]
    observed: Array
    groups: NDArray[np.intp]  # the index that each observation belongs to
    when: NDArray[np.intp]  # and the place of its year

    def __init__(self, series: Series, fixed: Mapping[str, float]) -> None:
        self.series, self._fixed = series, fixed
        self.free = [name for name in self.parameters if name not in fixed]
        self.low, self.high = np.log([RANGES[name][:2] for name in self.free]).T

    @abstractmethod
    def course(self, points: Array, observed: Array) -> Course:
        """`points` has the logarithms of the free parameters."""

    @property
    def estimated(self) -> int:
        """How many numbers the data must give; a level for each index counts too."""
        return len(self.free) + len(self.series.indices)

    def residuals(self, points: Array, observed: Array) -> Array:
        return observed - self.course(points, observed).fitted

    def starts(self) -> Array:
        """From a grid, the best point for each growth rate and shape, and for each scale."""
        grid = np.log(list(product(*(RANGES[name].starts for name in self.free))))
        costs = np.nan_to_num(np.sum(self.residuals(grid, self.observed) ** 2, axis=1), nan=np.inf)
        grid = grid[np.argsort(costs.round(9), kind="stable")]
        rates = grid[:, [place for place, name in enumerate(self.free) if name in ("r", "n")]]
        firsts = (np.unique(kind, axis=0, return_index=True)[1] for kind in (rates, grid[:, 0]))
        return grid[np.union1d(*firsts)]

    def _named(self, points: Array) -> Parameters:
        fixed = {name: np.full(len(points), value) for name, value in self._fixed.items()}
        return fixed | dict(zip(self.free, np.exp(points).T, strict=True))

    def _observe_indices(self) -> None:
        table = np.array([index.values for index in self.series.indices])
        self.groups, self.when = np.nonzero(table > 0)
        self.observed = np.log(table[table > 0])

    def _levelled(self, predicted: Array, observed: Array) -> tuple[Array, Array]:
        """The factor for each index that fits best, and the logarithms that it then gives."""
        members = self.groups[:, None] == np.arange(len(self.series.indices))
        levels = (observed - np.log(predicted)) @ (members / members.sum(axis=0))
        return np.exp(levels), np.log(predicted) + levels[:, self.groups]


def span_of_index(series: Series, method: str) -> Series:
    """For a method that has no use for the years before and after its one index."""
    if len(series.indices) > 1 or series.indices[0].timing != "mean":
        raise InputError(
            f"the {method} method takes one index, of the year's mean biomass; "
            "choose it with --column index=NAME, or use the continuous method"
        )
    (index,) = series.indices
    known = np.flatnonzero(index.values > 0)
    span = slice(known[0], known[-1] + 1)
    index = index._replace(values=index.values[span])
    return Series(series.years[span], series.catch[span], [index], series.places[span])
