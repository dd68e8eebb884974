"""The generated functions against first principles and the paper's numbers."""

import json
import math
import subprocess
import sys

import numpy as np
import pytest
from mpmath import mp
from scipy import integrate, optimize

from fishformulas import fletcher1978 as f
from fishproof.numeric import precise

M, K = 40.3, 220.0
SHAPES = [0.2, 0.5, 1 - 1e-9, 1, 1 + 1e-9, 1.5, 2, 3, 8]


def growth(B, n):
    """Equation 12 with its height found by search, so that no derived formula is used."""

    def curve(x):
        return -x * math.log(x) if abs(n - 1) < 1e-6 else (x - x**n) / (n - 1)

    top = optimize.minimize_scalar(lambda x: -curve(x), bounds=(1e-9, 1), options={"xatol": 1e-10})
    return M * curve(B / K) / -top.fun


def simulate(n, F, B0, t, **options):
    scale = growth(K / 2, n) / (math.log(2) if abs(n - 1) < 1e-6 else (1 - 2 ** (1 - n)) / (n - 1))

    def rates(_, state):
        x = state[0] - math.log(K)
        shape = -x if abs(n - 1) < 1e-6 else -math.expm1((n - 1) * x) / (n - 1)
        return [2 * scale / K * shape - F, F * math.exp(state[0])]

    start = [math.log(B0), 0]
    return integrate.solve_ivp(rates, (0, t), start, "DOP853", rtol=1e-12, atol=1e-13, **options)


def mortalities(n):
    critical = f.critical_mortality(M, K, n)
    return [0, 0.2, 1.5, *([critical, critical * (1 + 1e-12), 2 * critical] if n > 1.1 else [])]


@pytest.mark.parametrize("n", SHAPES)
@pytest.mark.parametrize("B0", [5, 150, 400])
def test_biomass_and_yield_solve_the_differential_equation(n, B0):
    for F in mortalities(n):
        log_biomass, caught = simulate(n, F, B0, 7).y[:, -1]
        assert f.biomass(7, B0, F, M, K, n) == pytest.approx(math.exp(log_biomass), rel=1e-7)
        assert f.cumulative_yield(7, B0, F, M, K, n) == pytest.approx(caught, rel=1e-7)


@pytest.mark.parametrize("n", SHAPES)
def test_the_peak_is_where_maximisation_finds_it(n):
    top = optimize.minimize_scalar(lambda B: -f.production(B, M, K, n), bounds=(0, K))
    assert -top.fun == pytest.approx(M, rel=1e-10)
    assert f.peak_fraction(n) * K == f.bmsy(K, n) == pytest.approx(top.x, rel=1e-5)
    assert f.production(70, M, K, n) == pytest.approx(growth(70, n), rel=1e-8)
    assert f.equilibrium_yield(f.fmsy(M, K, n), M, K, n) == pytest.approx(M, rel=1e-13)
    assert f.shape_from_peak(f.peak_fraction(n)) == pytest.approx(n, rel=1e-13)


@pytest.mark.parametrize("n", SHAPES)
@pytest.mark.parametrize(("F0", "F1"), [(0.02, 0.2), (0.2, 0.02), (0, 0.2)])
def test_t_lag_is_when_the_simulated_stock_enters_the_band(n, F0, F1):
    B0, B1 = f.equilibrium_biomass([F0, F1], M, K, n)
    assert growth(B1, n) == pytest.approx(F1 * B1, rel=1e-8)
    edge = math.log(B1 * (1.05 if F1 > F0 else 0.95))
    (arrival,) = simulate(n, F1, B0, 200, events=lambda _, state: state[0] - edge).t_events[0]
    assert f.t_lag(F0, F1, 0.05, M, K, n) == pytest.approx(arrival, rel=1e-6)


def test_the_closed_forms_of_the_yield_match_the_generated_function(source):
    compared = 0
    for entry in source("fletcher1978").entries:
        if entry.label != "19" or entry.printed:
            continue
        for n, F in [(0.6, 0.3), (1, 0.3), (1.7, 0.3), (1.7, 3.0)]:
            point = {"t": 4, "B0": 90, "F": F, "m": M, "B_inf": K, "n": n}
            if "F" not in entry.claim.names:
                point["F"] = f.critical_mortality(M, K, n)
            if ("n" in entry.claim.names) == (n == 1):
                continue
            with mp.workdps(40):
                values = {name: mp.mpf(x) for name, x in point.items()}
                if all(precise.evaluate(c, values) for c in entry.claim.conditions):
                    closed = precise.evaluate(entry.claim.relation.args[1], values)
                    assert f.cumulative_yield(**point) == pytest.approx(float(closed), rel=1e-13)
                    compared += 1
    assert compared == 6


def test_the_printed_numbers():
    assert round(f.t_lag(0.4, 0.2, 0.05, 40_300, 220_000, 2), 1) == 4.6
    assert round(f.t_lag(0.2, 0.4, 0.05, 40_300, 220_000, 2), 1) == 6.2
    assert round(f.peak_fraction(5), 5) == 0.66874
    assert f.peak_fraction(0.5) == 0.25


def test_the_edges():
    assert f.equilibrium_biomass([4, 5], 1, 1, 2).tolist() == [0, 0]
    assert f.biomass(1, 0.5, 4, 1, 1, 2) == pytest.approx(1 / 6, rel=1e-15)
    assert f.biomass(1e300, 0.5, [1, 5], 1, 1, 2).tolist() == pytest.approx([0.75, 0])
    assert f.cumulative_yield(1e12, 0.5, 8, 1, 1, 2) == pytest.approx(2 * math.log(1.5), rel=1e-14)
    assert f.production(0, 1, 1, [0.5, 1, 2]).tolist() == [0, 0, 0]
    assert f.shape_from_peak(math.exp(-1)) == pytest.approx(1, rel=1e-15)
    lags = f.t_lag([1, 1, 1, 5, 5], [1, 1.01, 5, 1, 6], 0.05, 1, 1, 2)
    assert lags.tolist() == [0, 0, np.inf, np.inf, 0]
    with pytest.raises(ValueError, match="n != 1"):
        f.gamma(1)


def test_the_notes_gamma_is_refuted_and_repaired(root):
    claims = json.loads((root / "reports/surplus_notes.json").read_text())["claims"]
    gamma = next(claim for claim in claims if claim["printed"] == "gamma = n/(n - 1)")
    assert (gamma["verdict"], gamma["counterexample"]) == ("refuted", {"n": "2"})
    assert "= n**(n/(n - 1))/(n - 1) where" in gamma["repairs"][0]


def test_the_generated_package_needs_only_numpy():
    code = (
        "import sys; from fishformulas import fletcher1978 as f;"
        "f.cumulative_yield(1, 1, 1, 1, 1, 1);"
        "print({'sympy', 'mpmath', 'scipy', 'fishproof'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
