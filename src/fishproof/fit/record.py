"""A fit, from its options to its JSON. The keys are public: docs/fit.md lists them."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from fishproof.fit.doubts import doubts
from fishproof.fit.estimate import ENDS, LEVEL, Estimate, bootstrap, estimate
from fishproof.fit.methods import Course, Method
from fishproof.fit.options import Options
from fishproof.fit.quantities import conventions, quantities
from fishproof.fit.series import Array, Series
from fishproof.schema import SCHEMA

Record = dict[str, Any]
_FEW_FAILURES = 0.05  # as a share of the replicates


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
        "schema": SCHEMA,
        "converged": fit.is_converged,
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
    ends = np.quantile(values, ENDS, method="inverted_cdf")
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
