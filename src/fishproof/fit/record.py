"""A fit, from its options to its JSON. The keys are public: docs/fit.md lists them."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from fishproof.errors import InputError
from fishproof.fit.cadima import Cadima
from fishproof.fit.continuous import Continuous
from fishproof.fit.equilibrium import Equilibrium
from fishproof.fit.estimate import LEVEL, Estimate, bootstrap, doubts, estimate
from fishproof.fit.methods import RANGES, Course, Method
from fishproof.fit.quantities import conventions, quantities
from fishproof.fit.series import Array, Series

Record = dict[str, Any]
_SHAPES = {"schaefer": 2.0, "fox": 1.0, "pella": None}
_METHODS = ("continuous", "cadima", "schaefer1954")
_MOST_REPLICATES = 20_000
_FEW_FAILURES = 0.05  # as a share of the replicates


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
        is_1954 = self.method == "schaefer1954"
        for holds, complaint in [
            (
                self.model in _SHAPES,
                f"the model is one of {', '.join(_SHAPES)}, not {self.model!r}",
            ),
            (
                self.method in _METHODS,
                f"the method is one of {', '.join(_METHODS)}, not {self.method!r}",
            ),
            (self.shape is None or self.model == "pella", "--shape is for --model pella"),
            (
                is_1954 == (self.inverse_q is not None),
                "the schaefer1954 method, and only it, needs 1/k2 as --inverse-q",
            ),
            (
                not is_1954 or self.start_depletion is None,
                "the schaefer1954 method has no start depletion",
            ),
            (
                self.inverse_q is None or 0 < self.inverse_q < math.inf,
                "--inverse-q must be positive",
            ),
            (
                self.recovery_f is None or 0 <= self.recovery_f < math.inf,
                "--recovery-f must be 0 or more",
            ),
            (
                0 <= self.bootstrap <= _MOST_REPLICATES,
                f"--bootstrap is from 0 to {_MOST_REPLICATES}",
            ),
            (self.seed >= 0, "--seed must be 0 or more"),
        ]:
            if not holds:
                raise InputError(complaint)

    def method_for(self, series: Series) -> Method:
        fixed = {}
        if (shape := _SHAPES[self.model] or self.shape) is not None:
            fixed["n"] = _within_range("n", shape, "--shape")
        usual = 1 if self.method == "continuous" else "free"
        if (start := usual if self.start_depletion is None else self.start_depletion) != "free":
            fixed["B1_over_K"] = _within_range(
                "B1_over_K", start, "--start-depletion, if not free,"
            )
        if self.inverse_q:
            return Equilibrium(series, fixed, 1 / self.inverse_q)
        return (Cadima if self.method == "cadima" else Continuous)(series, fixed)


def _within_range(name: str, given: float | str, option: str) -> float:
    low, high, _ = RANGES[name]
    with suppress(ValueError):
        if low <= float(given) <= high:
            return float(given)
    raise InputError(f"{option} is a number from {low:g} to {high:g}, not {given!r}")


@np.errstate(all="ignore")  # a trial far from the fit may overflow, and is then passed over
def fit_record(series: Series, options: Options, notes: list[str]) -> Record:
    fit = estimate(method := options.method_for(series))
    years, intervals, replicates, warnings = method.series.years, None, None, []
    if years.size < series.years.size:
        notes.append(f"this method uses only the years of the index, {years[0]} to {years[-1]}")
    if options.bootstrap:
        replicates, failures = bootstrap(fit, options.bootstrap, options.seed)
        intervals = _summarised(replicates, method, options, _interval)
        intervals |= {"level": LEVEL, "replicates": options.bootstrap, "seed": options.seed}
        if failures > _FEW_FAILURES * options.bootstrap:
            warnings.append(
                f"{failures} bootstrap fits did not converge, so the intervals are rough"
            )
    found = _summarised(fit.course, method, options, lambda values: _plain(values[0]))
    found["parameters"]["sigma"], found["status"]["year"] = fit.sigma, int(years[-1])
    return {
        "schema": 1,
        "ok": fit.is_converged,
        "model": options.model,
        "method": options.method,
        **found,
        "conventions": conventions(*(found["parameters"][name] for name in "rKn")),
        "intervals": intervals,
        "sum_of_squares": float(fit.residuals @ fit.residuals),
        "series": _by_year(fit),
        "notes": notes,
        "warnings": [*doubts(fit, replicates), *warnings],
    }


def _summarised(
    course: Course, method: Method, options: Options, summary: Callable[[Array], Any]
) -> Record:
    groups = quantities(course, options.recovery_f)
    found = {name: {key: summary(x) for key, x in group.items()} for name, group in groups.items()}
    by_index = {
        index.name: summary(q) for index, q in zip(method.series.indices, course.q.T, strict=True)
    }
    found["parameters"]["q"] = by_index if len(by_index) > 1 else by_index.popitem()[1]
    return found


def _interval(values: Array) -> list[float | None]:
    ends = np.quantile(values, [(1 - LEVEL) / 2, (1 + LEVEL) / 2], method="inverted_cdf")
    return list(map(_plain, ends))


def _plain(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _by_year(fit: Estimate) -> Record:
    method, course, indices = fit.method, fit.course, {}
    for place, index in enumerate(method.series.indices):
        residuals, own = np.full(index.values.size, np.nan), method.groups == place
        residuals[method.when[own]] = fit.residuals[own]
        columns = {"observed": index.values, "residual": residuals}
        indices[index.name] = {name: list(map(_plain, x)) for name, x in columns.items()}
    columns = {"catch": method.series.catch, "B_mean": course.mean[0], "F": course.F[0]}
    plain = {name: list(map(_plain, values)) for name, values in columns.items()}
    return {"year": method.series.years.tolist(), **plain, "indices": indices}
