"""Measures a generated function against mpmath's value of the derived expression."""

import importlib.util
import math
import sys
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mpmath import mp

from fishproof.claims import Export, Simulation
from fishproof.emit.samples import Arguments, samples
from fishproof.notation.tree import Formula
from fishproof.numeric import precise
from fishproof.numeric.calculus import Value

LIMIT = 256  # in the units of docs/generated-code.md
SIMULATION_TOLERANCE = 1e-9  # relative
_ROUNDING = 2.0**-53
_PRECISIONS = (50, 100, 200, 400, 800)  # digits
_DIGITS_FOR_ZERO = 400  # more than the range of a double
_SETTLED = 1e-20
_SMALLEST = 1e-290  # below it, intermediate results underflow and error counts as absolute
_NUDGE = 2.0**-49


@dataclass(frozen=True)
class Accuracy:
    function: str
    points: int
    worst: float = math.inf  # in units
    where: tuple[tuple[str, float], ...] = ()
    fault: str = ""  # why it could not be measured
    limit: float = LIMIT

    @property
    def problem(self) -> str:
        if self.fault or self.worst <= self.limit:
            return self.fault
        return f"its error passes the limit of {self.limit:.3g}; give the export a better form="


def crosscheck(package: Path, module: str, export: Export) -> Accuracy:
    name, points = f"{module}.{export.name}", samples(export)
    if not points:
        return Accuracy(name, 0, fault="no point of its domain was found")
    try:
        function = getattr(_load(package, module), export.name)
        with warnings.catch_warnings(action="error"):
            computed = function(*zip(*(point.values() for point in points), strict=True))
    except Exception as raised:  # a workspace's own template can break in any way
        return Accuracy(name, 0, fault=f"the generated code raised {raised!r}")
    if isinstance(export, Simulation):
        return _check_simulation(name, export, points, computed)
    errors = []
    for point, value in zip(points, map(float, computed), strict=True):
        if (exact := reference(export.references[0], point)) is None:
            fault = "its value is not a real number there; add a case, or exclude it with where="
            return Accuracy(name, len(points), where=tuple(point.items()), fault=fault)
        if math.isnan(value):
            return Accuracy(name, len(points), where=tuple(point.items()), fault="it gives NaN")
        errors.append((_relative_error(value, exact), point, exact))
    worst, where = 0.0, points[0]
    # Conditioning can only lower an error and is slow to find, so the largest errors go first.
    for error, point, exact in sorted(errors, key=lambda found: -found[0]):
        units, condition = error, 0.0
        for share in _sensitivities(export, point, exact) if error > worst else ():
            condition += share
            units = 0.0 if math.isinf(condition) else error / max(1.0, condition)
            if units <= worst:
                break
        if units > worst:
            worst, where = units, point
    return Accuracy(name, len(points), worst, tuple(where.items()))


def _check_simulation(
    name: str, export: Simulation, points: list[Arguments], computed: Any
) -> Accuracy:
    """Against mpmath's Taylor series method. Conditioning is not allowed for."""
    errors = []
    with mp.workdps(_PRECISIONS[0]):
        for point, states in zip(points, zip(*computed, strict=True), strict=True):
            given = {key: mp.mpf(x) for key, x in point.items()}

            def rates(_: Value, now: list[Value], given: dict[str, Value] = given) -> list[Value]:
                values = given | dict(zip(export.states, now, strict=True))
                return [precise.evaluate(rate, values) for rate in export.references]

            start = [precise.evaluate(value, given) for value in export.start]
            exact = mp.odefun(rates, 0, start, tol=1e-16, degree=16)(given[export.time])
            errors.append(max(map(_relative_error, map(float, states), exact)))
    worst = max(errors)
    where = tuple(points[errors.index(worst)].items())
    return Accuracy(name, len(points), worst, where, limit=SIMULATION_TOLERANCE / _ROUNDING)


def reference(formula: Formula, point: dict[str, Any]) -> Value | None:
    """The value, at a precision raised until it settles; None if there is no real one."""
    previous = None
    for digits in _PRECISIONS:
        with mp.workdps(digits):
            try:
                value = precise.evaluate(formula, {name: mp.mpf(x) for name, x in point.items()})
            except precise.FAILURES:
                value = None
            # A zero may be a small value lost to cancellation, so it must last longer.
            if _is_settled(value, previous) and (digits >= _DIGITS_FOR_ZERO or not _is_tiny(value)):
                return mp.re(value) if abs(mp.im(value)) <= _SETTLED * abs(value) else None
            previous = value
    return None


def _is_settled(value: Value | None, previous: Value | None) -> bool:
    if value is None or previous is None:
        return False
    is_close = abs(value - previous) <= _SETTLED * max(abs(value), _SMALLEST)
    return bool(value == previous or is_close)


def _is_tiny(value: Value) -> bool:
    return bool(abs(value) < _SMALLEST)


def _load(package: Path, module: str) -> Any:
    """Imports under a name of its own, so that no installed copy can stand in for it."""
    alias = f"_generated_{abs(hash(package))}"
    if alias not in sys.modules:
        spec = importlib.util.spec_from_file_location(alias, package / "__init__.py")
        assert spec is not None
        assert spec.loader is not None
        sys.modules[alias] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[alias])
    return importlib.import_module(f"{alias}.{module}")


def _relative_error(value: float, exact: Value) -> float:
    """In units of rounding, before conditioning is allowed for. Never NaN, which max() skips."""
    if not (math.isfinite(value) and math.isfinite(float(exact))):
        return 0.0 if value == float(exact) else math.inf
    return float(abs(value - exact) / max(abs(exact), _SMALLEST)) / _ROUNDING


def _sensitivities(export: Export, point: Arguments, exact: Value) -> Iterator[float]:
    """The terms |x/f * df/dx| of the condition number, by differences, which also see a kink."""
    for name, x in point.items():
        ends: dict[int, Any] = {}
        for direction in (1, -1):
            with mp.workdps(_PRECISIONS[0]):
                moved = {key: mp.mpf(value) for key, value in point.items()}
                moved[name] = x * (1 + direction * mp.mpf(_NUDGE))
                is_inside = all(precise.evaluate(c, moved) for c in export.conditions)
            if is_inside and (beside := reference(export.references[0], moved)) is not None:
                ends[direction] = beside
        low, high = (({-1: exact, 1: exact} | ends)[side] for side in (-1, 1))
        if mp.isinf(high) or mp.isinf(low):
            yield 0.0 if high == low else math.inf
        elif ends:
            yield float(abs(high - low) / max(abs(exact), _SMALLEST)) / (_NUDGE * len(ends))
