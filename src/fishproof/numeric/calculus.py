"""Integrals and roots of mpmath functions, as a reference for generated code."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from mpmath import mp
from mpmath.libmp import NoConvergence

Value: TypeAlias = Any  # mpf or mpc

QUADRATURE_DIGITS = 22
_MOST_PANELS = 60
_LAST_LOGARITHM = 2000  # an integrand must have died away by exp of this
_ROOT_DIGITS = 30
_MOST_STEPS = 200
_FARTHEST_ROOT = 1100  # as a power of two, beyond every double


def integral(function: Callable[[Value], Value], start: Value, end: Value) -> Value:
    """Right to QUADRATURE_DIGITS. The integrand keeps the full precision: it may cancel."""
    precision = mp.prec

    def integrand(x: Value) -> Value:
        with mp.workprec(precision):
            return function(x)

    def stretched(x: Value) -> Value:
        """Of the logarithm of the variable."""
        return integrand(grown := mp.exp(x)) * grown if x <= _LAST_LOGARITHM else mp.zero

    def panel(low: Value, high: Value) -> _Panel:
        height, span = integrand, [low, high]
        if low > start and low > 1 and high == mp.inf:  # a slow tail is short on a log scale
            height, span = stretched, [mp.log(low), high]
            if abs(stretched(_LAST_LOGARITHM)) > mp.eps * abs(stretched(mp.log(low))):
                raise NoConvergence
        # mpmath's error estimate is absolute, so the integral is first brought near to one.
        scale = abs(mp.quad(lambda x: abs(height(x)), span, maxdegree=1)) or mp.one
        value, error = mp.quad(lambda x: height(x) / scale, span, error=True, maxdegree=5)
        return _Panel(error * scale, value * scale, low, high)

    if start == end:
        return mp.zero
    # The nodes gain digits with the precision, and so come closer to a singular end.
    with mp.workdps(QUADRATURE_DIGITS + max(3, mp.dps // 5 - 7)):
        panels = [panel(start, end)]
        while len(panels) < _MOST_PANELS:
            worst = max(panels, key=lambda found: found.error)
            if worst.error * 10**QUADRATURE_DIGITS <= sum(abs(found.value) for found in panels):
                return mp.fsum(found.value for found in panels)
            cut = _cut(worst, start)
            panels.remove(worst)
            panels += [panel(worst.low, cut), panel(cut, worst.high)]
    raise NoConvergence


class _Panel(NamedTuple):
    error: Value
    value: Value
    low: Value
    high: Value


def _cut(panel: _Panel, start: Value) -> Value:
    """Cuts on a logarithmic scale, because a solution over time changes fastest at its start."""
    if mp.isinf(panel.low):
        return 0 if mp.isinf(panel.high) else panel.high - 1 - 4 * abs(panel.high)
    if mp.isinf(panel.high):
        return panel.low + mp.sign(panel.high) * (1 + 4 * abs(panel.low))
    if mp.isinf(start):
        return (panel.low + panel.high) / 2
    near, far = panel.low - start, panel.high - start
    return start + far * (mp.sqrt(near / far) if near else mp.mpf(2) ** -10)


def root(function: Callable[[Value], Value], start: Value, end: Value) -> Value:
    """Where the function loses the sign that it has at the start; the end if it never does."""
    if not (at_start := function(start)):
        return start

    def height(offset: Value) -> Value:
        """Positive before the root. The end itself is not evaluated: it is often a pole."""
        return function(start + offset) * mp.sign(at_start) if start + offset < end else -mp.inf

    # First the scale of the root, by squaring and then bisecting the exponent.
    (low, above), (high, below) = (mp.zero, abs(at_start)), (mp.inf, -mp.inf)
    trial = min(mp.one, (end - start) / 2)
    while high > 2 * low:
        if abs(mp.mag(trial)) > _FARTHEST_ROOT:
            return end if low else start
        if (value := height(trial)) > 0:
            low, above = trial, value
        else:
            high, below = trial, value
        if not low:
            trial = high * min(high, mp.mpf(0.5))
        else:
            trial = low * max(low, 2) if mp.isinf(high) else mp.sqrt(low * high)
    return start + _false_position(height, (low, above), (high, below))


def _false_position(
    function: Callable[[Value], Value], kept: tuple[Value, Value], latest: tuple[Value, Value]
) -> Value:
    """The Anderson-Bjorck method, from two points with their values, which differ in sign."""
    (a, at_a), (b, at_b) = kept, latest
    tolerance = max(a, b) * mp.mpf(10) ** -_ROOT_DIGITS
    for _ in range(_MOST_STEPS):
        if not at_b or abs(b - a) < tolerance:
            return b
        step = (a - b) * (at_b / (at_b - at_a) if mp.isfinite(at_a - at_b) else 0.5)
        # A step past the root closes the bracket, which is the only proof of convergence.
        c = b + mp.sign(step) * max(abs(step), tolerance / 2)
        if (at_c := function(c)) * at_b < 0:
            a, at_a = b, at_b
        else:
            at_a *= 1 - at_c / at_b if abs(at_c) < abs(at_b) / 2 else 0.5
        b, at_b = c, at_c
    raise NoConvergence
