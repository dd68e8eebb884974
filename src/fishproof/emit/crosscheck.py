"""Hunts for the worst error of a generated function, against mpmath's value of the derived one."""

import importlib.util
import math
import random
import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from mpmath import mp

from fishproof.claims import Export, Simulation
from fishproof.emit.languages import NUMPY
from fishproof.emit.reference import relative_error, value_or_limit, worst_error
from fishproof.emit.samples import Arguments, is_slow, neighbours, samples
from fishproof.emit.screening import Screening, bounded_at
from fishproof.emit.stabilise.truth import true_value
from fishproof.emit.units import DEFAULT_LIMIT, ROUNDING, SIMULATION_TOLERANCE, TARGET
from fishproof.notation.tree import BINDERS, heads
from fishproof.numeric import precise
from fishproof.numeric.calculus import Value

_ROUNDS, _NEIGHBOURS, _NEIGHBOURS_IF_SLOW = 4, 16, 3  # of the search round the worst point
_GROSS = 1e9  # roundings


@dataclass(frozen=True)
class Accuracy:
    function: str
    points: int
    worst: float = math.inf  # in units
    where: tuple[tuple[str, float], ...] = ()
    fault: str = ""  # why it could not be measured
    limit: float = DEFAULT_LIMIT
    bare: "Accuracy | None" = None  # of its form with no guard, which is all that R and C have
    was_recomputed: bool = False  # at its worst point, so that no stricter guard can help

    @classmethod
    def of_fault(cls, function: str, fault: str) -> "Accuracy":
        return cls(function, 0, fault=fault)

    @property
    def problem(self) -> str:
        if self.fault or self.worst <= self.limit:
            return self.fault
        return f"its error passes the limit of {self.limit:.3g}"


class _Fault(Exception):
    """Says why a function cannot be measured."""


def crosscheck(package: Path, source: str, export: Export, limit: float | None = None) -> Accuracy:
    """`limit` is the workspace's. A removable singularity must give its limit."""
    name, points = f"{source}.{export.name}", samples(export)
    try:
        module = _called(load, package, source)
        function = getattr(module, NUMPY.function_name(export.name))
        if not points:
            raise _Fault("no point of its domain was found")
        if isinstance(export, Simulation):
            return _check_simulation(name, export, points, _computed(function, points))
        if export.guard:
            points += _called(Screening, export, module, 0).hardest()
        found = _measured(name, function, export, points)
        found = replace(found, limit=export.error_limit or limit or DEFAULT_LIMIT)
        if not export.guard:
            return found
        kernel = partial(_without_guard, getattr(module, f"_{export.name}"))
        bare = _measured(name, kernel, export, points)
        if export.guard.is_idle:
            return replace(found, bare=bare if bare.worst > TARGET else None)
        _, (excess,) = bounded_at(export, module, np.array([[x for _, x in found.where]]))
        return replace(found, bare=bare, was_recomputed=bool(excess > 1))
    except _Fault as fault:
        return Accuracy(name, len(points), fault=str(fault))


def _without_guard(kernel: Callable[..., Any], *arguments: Any) -> Any:
    with np.errstate(all="ignore"):
        return kernel(*(np.asarray(x)[()] for x in arguments)) + np.zeros(np.shape(arguments[0]))


def _measured(
    name: str, function: Callable[..., Any], export: Export, points: Sequence[Arguments]
) -> Accuracy:
    worst, where = worst_error(export, errors := _errors(function, export, points))
    count, generator = len(errors), random.Random(0)
    if not count:
        raise _Fault("it has no real value at any point that was tried")
    for _ in range(_ROUNDS if where and worst < math.inf else 0):
        wanted = _NEIGHBOURS_IF_SLOW if is_slow(export) else _NEIGHBOURS
        near = neighbours(export, where or points[0], wanted, generator)
        worst, worse = worst_error(export, _errors(function, export, near), worst)
        count, where = count + len(near), worse or where
    return Accuracy(name, count, worst, tuple((where or points[0]).items()))


def _computed(function: Callable[..., Any], points: Sequence[Arguments]) -> Any:
    return _called(function, *zip(*(point.values() for point in points), strict=True))


def _called(function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        with warnings.catch_warnings(action="error"):
            return function(*arguments)
    except Exception as raised:  # a workspace's own template can break in any way
        raise _Fault(f"the generated code raised {raised!r}") from None


def _errors(
    function: Callable[..., Any], export: Export, points: Sequence[Arguments]
) -> list[tuple[float, Arguments, Value]]:
    """The worse of the code for arrays and the code for plain numbers.

    A pole, or a point with no real value, is passed over.
    """
    exacts = ((point, value_or_limit(export, point)) for point in points)
    known = [(point, exact) for point, exact in exacts if exact is not None]
    in_array = _computed(function, [point for point, _ in known]) if known else ()
    is_one_code = export.guard and export.guard.may_overflow
    errors = []
    for (point, exact), element in zip(known, in_array, strict=True):
        values = [element] if is_one_code else [element, _called(function, *point.values())]
        if (error := _worst_of(values, exact)) > _GROSS:
            if (exact := _confirmed(export, point, exact)) is None:
                continue
            error = _worst_of(values, exact)
        errors.append((error, point, exact))
    return errors


def _worst_of(values: Sequence[float], exact: Value) -> float:
    return max(relative_error(float(value), exact) for value in values)


def _confirmed(export: Export, point: Arguments, exact: Value) -> Value | None:
    """mpmath can settle on a wrong value if a sum cancels wholly. Ball arithmetic cannot."""
    if heads(export.references[0]) & BINDERS:
        return exact
    if (truth := true_value(export.references[0], point)) is None:
        return exact if exact and mp.isfinite(exact) else None
    return exact if relative_error(truth.value, exact) < TARGET else mp.mpf(truth.value)


def _check_simulation(
    name: str, export: Simulation, points: Sequence[Arguments], computed: Any
) -> Accuracy:
    """Against mpmath's Taylor series method. Conditioning is not allowed for."""
    errors = []
    with mp.workdps(50):
        for point, states in zip(points, zip(*computed, strict=True), strict=True):
            given = {key: mp.mpf(x) for key, x in point.items()}

            def rates(_: Value, now: list[Value], given: dict[str, Value] = given) -> list[Value]:
                values = given | dict(zip(export.states, now, strict=True))
                return [precise.evaluate(rate, values) for rate in export.references]

            start = [precise.evaluate(value, given) for value in export.start]
            exact = mp.odefun(rates, 0, start, tol=1e-16, degree=16)(given[export.time])
            errors.append(max(map(relative_error, map(float, states), exact)))
    worst = max(errors)
    where = tuple(points[errors.index(worst)].items())
    return Accuracy(name, len(points), worst, where, limit=SIMULATION_TOLERANCE / ROUNDING)


def load(package: Path, module: str) -> Any:
    """Imports under a name of its own, so that no installed copy can stand in for it."""
    alias = f"_generated_{abs(hash(package))}"
    if alias not in sys.modules:
        spec = importlib.util.spec_from_file_location(alias, package / "__init__.py")
        assert spec is not None
        assert spec.loader is not None
        sys.modules[alias] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[alias])
    return importlib.import_module(f"{alias}.{module}")
