"""What a user chooses about a fit."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from fishproof.errors import InputError
from fishproof.fit.cadima import Cadima
from fishproof.fit.continuous import Continuous
from fishproof.fit.equilibrium import Equilibrium
from fishproof.fit.methods import RANGES, Method
from fishproof.fit.series import Series

_SHAPES = {"schaefer": 2.0, "fox": 1.0, "pella": None}
_METHODS = ("continuous", "cadima", "schaefer1954")
_MOST_REPLICATES = 20_000


@dataclass(frozen=True)
class Options:
    model: str
    method: str
    shape: float | None
    start_depletion: float | str | None
    inverse_q: float | None
    recovery_f: float | None
    bootstrap: int
    seed: int

    def __post_init__(self) -> None:
        for complaint in self._complaints():
            raise InputError(complaint)

    def method_for(self, series: Series) -> Method:
        fixed = {}
        if (shape := _SHAPES[self.model] or self.shape) is not None:
            fixed["n"] = _within_range("n", shape, "--shape")
        usual = 1 if self.method == "continuous" else "free"
        if (start := usual if self.start_depletion is None else self.start_depletion) != "free":
            fixed["B1_over_K"] = _within_range("B1_over_K", start, "a fixed --start-depletion")
        if self.inverse_q:
            return Equilibrium(series, fixed, 1 / self.inverse_q)
        return (Cadima if self.method == "cadima" else Continuous)(series, fixed)

    def _complaints(self) -> Iterator[str]:
        if self.model not in _SHAPES:
            yield f"the model is one of {', '.join(_SHAPES)}, not {self.model!r}"
        if self.method not in _METHODS:
            yield f"the method is one of {', '.join(_METHODS)}, not {self.method!r}"
        if self.shape is not None and self.model != "pella":
            yield "--shape is for --model pella"
        if (self.method == "schaefer1954") != (self.inverse_q is not None):
            yield "the schaefer1954 method, and only it, needs 1/k2 as --inverse-q"
        if self.method == "schaefer1954" and self.start_depletion is not None:
            yield "the schaefer1954 method has no start depletion"
        if self.inverse_q is not None and not 0 < self.inverse_q < math.inf:
            yield "--inverse-q must be positive"
        if self.recovery_f is not None and not 0 <= self.recovery_f < math.inf:
            yield "--recovery-f must be 0 or more"
        if not 0 <= self.bootstrap <= _MOST_REPLICATES:
            yield f"--bootstrap is from 0 to {_MOST_REPLICATES}"
        if self.seed < 0:
            yield "--seed must be 0 or more"


def _within_range(name: str, given: float | str, option: str) -> float:
    low, high, _ = RANGES[name]
    with suppress(ValueError):
        if low <= float(given) <= high:
            return float(given)
    raise InputError(f"{option} is a number from {low:g} to {high:g}, not {given!r}")
