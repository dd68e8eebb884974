import math

import numpy as np
import pytest

from fishformulas import bridges, cadima_pinho, fletcher1978
from fishformulas import schaefer1954 as s


def example(k1, times):
    """The paper's examples, with L = k2 = k3 = 1."""
    return s.simulate(times, 1, 0.1 * k1, k1, 1, 1, 1, 0.3)


def test_the_first_example_spirals_in_at_the_derived_period_and_rate():
    times = np.linspace(0, 120, 24_001)
    P, F = example(1, times)
    peaks = np.flatnonzero((P[1:-1] > P[:-2]) & (P[1:-1] > P[2:])) + 1
    period = times[peaks[-1]] - times[peaks[-2]]
    assert period == pytest.approx(s.oscillation_period(1, 1, 1, 0.3), rel=1e-3)
    decay = math.log((P[peaks[-2]] - 0.3) / (P[peaks[-1]] - 0.3)) / period
    assert decay == pytest.approx(s.damping_rate(1, 1, 1, 0.3), rel=1e-2)
    assert (P[-1], F[-1]) == pytest.approx((0.3, s.equilibrium_effort(1, 1, 1, 0.3)))
    assert max(P * F) > s.maximum_catch(1, 1)


def test_the_second_example_approaches_from_one_side():
    P, F = example(15, np.linspace(0, 15, 1001))
    assert 15 > s.oscillation_threshold(1, 1, 0.3)
    assert s.oscillation_period(15, 1, 1, 0.3) == math.inf
    assert (P > 0.3).all()
    assert (np.diff(P) < 0).all()
    assert max(P * F) > s.maximum_catch(15, 1)


def test_a_simulation_broadcasts_and_keeps_nan():
    P, F = s.simulate([[0], [2], [math.nan]], [0.5, 2], 0, 1, 1, 1, 1, 0.3)
    assert P[:2] == pytest.approx(s.population([[0], [2]], [0.5, 2], 0, 1, 1, 1), rel=1e-10)
    assert np.isnan(P[2]).all()
    assert (F[:2] == 0).all()
    assert s.simulate(0, 0.5, 0.1, 1, 1, 1, 1, 0.3) == (0.5, 0.1)


@pytest.mark.parametrize("effort", [0, 100, 500, 900])
def test_one_stock_in_three_conventions(effort):
    r = bridges.r_from_schaefer(5e-4, 1000)
    expected = s.population(3, 200, effort, 5e-4, 1e-3, 1000)
    assert cadima_pinho.next_biomass(200, effort / 1000, r, 1000, 1, 3) == pytest.approx(expected)
    m = bridges.msy_from_r(r, 1000, 2)
    assert fletcher1978.biomass(3, 200, effort / 1000, m, 1000, 2) == pytest.approx(expected)


@pytest.mark.parametrize("n", [0.5, 1, 1.7, 4])
def test_conversions_go_there_and_back(n):
    r, phi = bridges.r_from_msy(20, 200, n), bridges.phi_from_n(n)
    fmsy = bridges.fmsy_from_r(r, n)
    assert fmsy == pytest.approx(fletcher1978.fmsy(20, 200, n))
    assert bridges.k_from_aspic(20, fmsy, phi) == pytest.approx(200)
    assert bridges.r_from_fmsy(fmsy, bridges.n_from_phi(phi)) == pytest.approx(r)
    assert bridges.n_from_p(bridges.p_from_n(n)) == pytest.approx(n)


def test_the_values_that_spict_and_mqmf_print():
    spict = (22.5827815, 201.4753823, 0.6875264)
    rates = [f(*spict) for f in (bridges.r_from_msy, bridges.spict_rc, bridges.spict_rold)]
    assert rates == pytest.approx([0.2556012, 0.7435384, 0.8179928], abs=1e-7)
    msy = bridges.msy_from_r(1.1, 1000, bridges.n_from_p([1, 1e-8]))  # MQMF's getMSY example
    assert msy == pytest.approx([275, 404.6674], abs=5e-5)
