"""Hunts for the worst error of a generated function, against mpmath's value of the derived one."""

import importlib.util
import math
import random
import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mpmath import mp

from fishproof.claims import Export, Simulation
from fishproof.emit.reference import reference, relative_error, value_or_limit, worst_error
from fishproof.emit.samples import Arguments, is_slow, neighbours, samples
from fishproof.emit.units import DEFAULT_LIMIT, ROUNDING, SIMULATION_TOLERANCE
from fishproof.numeric import precise
from fishproof.numeric.calculus import Value

_ROUNDS, _NEIGHBOURS, _NEIGHBOURS_IF_SLOW = 4, 16, 3  # of the search round the worst point


@dataclass(frozen=True)
class Accuracy:
    function: str
    points: int
    worst: float = math.inf  # in units
    where: tuple[tuple[str, float], ...] = ()
    fault: str = ""  # why it could not be measured
    limit: float = DEFAULT_LIMIT

    @property
    def problem(self) -> str:
        if self.fault or self.worst <= self.limit:
            return self.fault
        return f"its error passes the limit of {self.limit:.3g}; give the export a better form="


class _Fault(Exception):
    def __init__(self, cause: str, point: Arguments | None = None) -> None:
        self.cause, self.where = cause, tuple((point or {}).items())


def crosscheck(
    package: Path, module: str, export: Export, limit: float = DEFAULT_LIMIT
) -> Accuracy:
    def function(*arguments: Any) -> Any:
        return getattr(load(package, module), export.name)(*arguments)

    return measure(
        f"{module}.{export.name}", function, export, samples(export), export.error_limit or limit
    )


def measure(
    name: str,
    function: Callable[..., Any],
    export: Export,
    points: Sequence[Arguments],
    limit: float,
    has_holes: bool = False,
) -> Accuracy:
    """With `has_holes`, a removable singularity must give its limit, and a pole is passed over."""
    try:
        if not points:
            raise _Fault("no point of its domain was found")
        if isinstance(export, Simulation):
            return _check_simulation(name, export, points, _computed(function, points))
        worst, where = worst_error(export, errors := _errors(function, export, points, has_holes))
        count, generator = len(errors), random.Random(0)
        if not count:
            raise _Fault("it has no real value at any point that was tried")
        for _ in range(_ROUNDS if where else 0):
            wanted = _NEIGHBOURS_IF_SLOW if is_slow(export) else _NEIGHBOURS
            near = neighbours(export, where or points[0], wanted, generator)
            worst, worse = worst_error(export, _errors(function, export, near, has_holes), worst)
            count, where = count + len(near), worse or where
    except _Fault as fault:
        return Accuracy(name, len(points), where=fault.where, fault=fault.cause)
    return Accuracy(name, count, worst, tuple((where or points[0]).items()), limit=limit)


def _computed(function: Callable[..., Any], points: Sequence[Arguments]) -> Any:
    return _called(function, *zip(*(point.values() for point in points), strict=True))


def _called(function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        with warnings.catch_warnings(action="error"):
            return function(*arguments)
    except Exception as raised:  # a workspace's own template can break in any way
        raise _Fault(f"the generated code raised {raised!r}") from None


def _errors(
    function: Callable[..., Any], export: Export, points: Sequence[Arguments], has_holes: bool
) -> list[tuple[float, Arguments, Value]]:
    """The worse of the code for arrays and the code for plain numbers."""
    errors = []
    for point, in_array in zip(points, _computed(function, points) if points else (), strict=True):
        exact = (
            value_or_limit(export, point) if has_holes else reference(export.references[0], point)
        )
        if exact is None and has_holes:
            continue
        if exact is None:
            cause = "its value is not a real number there; add a case, or exclude it with where="
            raise _Fault(cause, point)
        values = float(in_array), float(_called(function, *point.values()))
        if any(map(math.isnan, values)) and not has_holes:
            raise _Fault("it gives NaN", point)
        errors.append((max(relative_error(value, exact) for value in values), point, exact))
    return errors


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
