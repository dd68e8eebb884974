"""The floor, on formulas as they stand: no better form is looked for."""

import math
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from types import ModuleType

import mpmath
import numpy as np
import pytest
from mpmath import mp

from fishproof.claims import Guard, Source
from fishproof.emit.functions import functions_of
from fishproof.emit.guards import with_guard
from fishproof.emit.package import render_file
from fishproof.emit.reference import reference
from fishproof.emit.samples import cloud
from fishproof.emit.single import read_formula

PELLA_TOMLINSON = (
    "f(t, B, F, r, p) = (r/(r - p*F) + (B^(-p) - r/(r - p*F))*exp((p*F - r)*t))^(-1/p)"
    " where t >= 0, B > 0, F >= 0, r > 0, p > -1"
)


@pytest.fixture(scope="module")
def guarded(root):
    def module(text, guard=None):
        export = with_guard(read_formula(text))
        source = Source("formula", "", "", (), (), (replace(export, guard=guard or export.guard),))
        made = ModuleType("formula")
        code = render_file("numpy", [(source, functions_of(source))], [root / "codegen"], 256)
        exec(code, vars(made))
        return made

    return module


@pytest.mark.parametrize(
    "text",
    [
        PELLA_TOMLINSON,
        "f(x, y) = (sin(x + y) - sin(x))/(tan(y) - y) + atan(1/(1 - cos(x)))",
        "f(x, y) = sqrt(max(0, x*y - 0.1)) + abs(log(x/y))^(1/3) where x > 0, y > 0",
        "f(x, y) = exp(-x)*exp(y)*y - erf(x - y)*LambertW(x*y) where x > 0, y > 0",
        "f(x, y) = if(cosh(x) - 1 > y*y, x/y, exprel(x*y) - log1prel(y*y))",
    ],
)
def test_the_bound_is_never_passed(guarded, text):
    export, module, compared = read_formula(text), guarded(text), 0
    rows = cloud(export, 9, seed=5).scattered(150)
    with np.errstate(all="ignore"):
        found = module._f(*map(module.rt.Bounded, rows.T))
    for row, value, bound in zip(rows, found.value, found.error, strict=True):
        point = {s.name: float(x) for s, x in zip(export.arguments, row, strict=True)}
        if np.isfinite(bound) and (exact := reference(export.references[0], point)) is not None:
            with mp.workdps(40):
                assert abs(value - exact) <= bound * mp.mpf(2) ** -53 * 1.1, point
            compared += 1
    assert compared > 60


@pytest.mark.parametrize(
    ("text", "point", "exact"),
    [
        ("f(x) = x - sin(x)", [1e-100], 1e-300 / 6),
        ("f(x) = (1 + exp(-x) - 1)*exp(x) + 1", [1000], 2),  # a low precision settles on 1
        ("f(x, y) = exp(-x)*y*y", [745, 1e160], float(mp.exp(-745) * mp.mpf(1e160) ** 2)),
        ("f(x, y) = sqrt(x*x + y*y)", [3e200, 4e200], 5e200),
        ("f(x) = if(1 - cos(x) > 0, 1, 2)", [1e-9], 1),
        ("f(x) = x*(1 - 0.999999999)", [1], 1e-9),
        ("f(x) = 1/(1 + exp(exp(x)))", [1e9], 0),
        ("f(x) = cbrt(x + 1) - cbrt(x)", [-1e30], 1e-20 / 3),
        ("f(a) = root((1 + x)^2 - 1 - a, (x, 0, oo)) where a > 0", [1e-20], 5e-21),
        ("f(t) = integrate(u - sin(u), (u, 0, t)) where t > 0", [1e-9], 1e-36 / 24),
        ("f(t) = integrate(1/(1 + u^4), (u, 0, t)) - t where t > 0", [1e-6], -1e-30 / 5),
        ("f(x) = log(erfc(x))/x/x", [1e200], -1),
        # Removable singularities: one, two that meet, and one that is approached slowly.
        (PELLA_TOMLINSON, [1, 0.5, 0, 1, 0], 0.5 ** math.exp(-1)),
        ("f(x, y) = (exp(x) - 1)*(exp(y) - 1)/(x*y)", [0, 0], 1),
        ("f(x) = sqrt(x)*log(x) where x >= 0", [0], 0),
    ],
)
def test_lost_digits_are_restored(guarded, text, point, exact):
    function = guarded(text).f
    assert function(*point) == pytest.approx(exact, rel=1e-15, abs=0)
    assert function(*([x, x] for x in point)).tolist() == [function(*point)] * 2


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("f(x) = x/abs(x)", [0]),
        ("f(x, y) = x/(x + y) where x >= 0, y >= 0", [0, 0]),
        ("f(x) = sqrt(x)", [-1]),
        ("f(x) = (1 - tanh(x))*exp(x)*exp(x)", [1e6]),  # it would take a million digits
        ("f(x, y) = x - sin(x) + y", [1e-9, math.nan]),
    ],
)
def test_no_value_is_made_up(guarded, text, point):
    assert math.isnan(guarded(text).f(*point))


def test_a_pole_is_infinite(guarded):
    assert guarded("f(x) = 1/(x - 1)^2 - log(x) where x >= 0").f([0, 1]).tolist() == [math.inf] * 2


def test_an_idle_guard_starts_outside_the_range_of_a_double(guarded):
    function = guarded("f(x, y) = x*y/(x + y) where x > 0, y > 0", Guard(16, is_idle=True)).f
    sizes = [1e-200, 1, 1e200]
    assert (
        function(sizes, sizes).tolist() == [function(x, x) for x in sizes] == [5e-201, 0.5, 5e199]
    )


def test_ordinary_and_sensitive_points_need_no_mpmath(guarded, monkeypatch):
    module = guarded("f(k, t, B) = exp(-k*t)*exp(log(B/100)*t) + t*(k*k - 1) where B > 0")
    monkeypatch.setitem(sys.modules, "mpmath", None)
    t = np.linspace(0, 500, 1001)[:, None]
    assert module.f([1 + 1e-9, 2], t, 100).shape == (1001, 2)


@pytest.mark.skipif(np.finfo(np.longdouble).eps > 1e-17, reason="long doubles are doubles here")
def test_a_mild_cancellation_needs_no_mpmath_in_any_branch(guarded, monkeypatch):
    function = guarded("f(x) = if(x < 0, x - sin(x), if(x > 9, exp(x)/cosh(x), cosh(x) - 1))").f
    with mp.workdps(40):
        exact = [float(y) for y in (mp.sin(0.125) - 0.125, mp.cosh(0.125) - 1, 2)]
    monkeypatch.setitem(sys.modules, "mpmath", None)
    np.testing.assert_allclose(function([-0.125, 0.125, 1000]), exact, rtol=6e-16)


def test_a_stock_at_its_capacity_needs_no_mpmath(guarded, monkeypatch):
    function = guarded("f(B, K, p) = expm1(p*log(K/B))/p where B > 0, K > 0").f
    monkeypatch.setitem(sys.modules, "mpmath", None)
    assert function(0.3, 0.3, [0.1, 7]).tolist() == [0, 0]


def test_threads_and_the_precision_of_the_caller_are_safe(guarded):
    function, sizes = guarded("f(x) = x - sin(x)").f, 10.0 ** -np.arange(9, 90)
    with ThreadPoolExecutor(4) as pool, mpmath.workdps(7):
        np.testing.assert_allclose(list(pool.map(function, sizes)), sizes**3 / 6, rtol=1e-15)
        assert mp.dps == 7


def test_an_integrand_with_cases_is_computed_again(guarded):
    f = guarded("f(a, t) = integrate(if(a > 1, u - sin(u), u), (u, 0, t)) where t > 0").f
    assert f(2, 1e-6) == pytest.approx(1e-24 / 24, rel=1e-12, abs=0)


def test_log1prel_of_a_vast_value(guarded):
    f = guarded("f(x) = exp(x)*log1prel(exp(x)) where x > 0").f
    assert f(1e5) == pytest.approx(1e5, rel=1e-14)
