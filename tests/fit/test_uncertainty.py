"""Intervals and warnings."""

import numpy as np
import pytest

from fishproof import fit_file
from fishproof.fit import estimate, search


@pytest.fixture
def noisy(simulate, table):
    catch, mean, _ = simulate()

    def write(seed=0, sigma=0.1):
        return table(catch=catch, index=mean * np.random.default_rng(seed).lognormal(0, sigma, 30))

    return write


def test_the_seed_decides_the_intervals(noisy):
    first, again, other = (fit_file(noisy(), bootstrap=40, seed=seed) for seed in (3, 3, 4))
    assert first == again
    assert first["parameters"] == other["parameters"]
    assert first["intervals"]["parameters"]["K"] != other["intervals"]["parameters"]["K"]


def test_intervals_mostly_hold_the_truth_and_shrink_with_the_noise(noisy):
    def interval(seed, sigma):
        return fit_file(noisy(seed, sigma), bootstrap=100)["intervals"]["reference_points"]["MSY"]

    wide = [interval(seed, 0.1) for seed in range(12)]
    assert sum(low < 125 < high for low, high in wide) >= 10
    assert np.ptp(interval(0, 0.01)) == pytest.approx(np.ptp(wide[0]) / 10, rel=0.3)


@pytest.mark.parametrize("method", ["continuous", "cadima"])
def test_a_flat_index_identifies_nothing(table, method):
    fit = fit_file(table(catch=np.full(15, 10), index=np.ones(15)), method=method, bootstrap=20)
    assert any(warning.startswith("K is not identified") for warning in fit["warnings"])


def test_an_index_that_rises_with_the_catch_runs_to_a_bound(table):
    fit = fit_file(table(catch=np.arange(1, 16), index=np.arange(20, 35)), bootstrap=0)
    assert any("sits on its" in warning for warning in fit["warnings"])


def test_a_search_that_is_cut_short_says_so(noisy, monkeypatch):
    monkeypatch.setattr(search, "_MOST_STEPS", 1)
    monkeypatch.setattr(estimate, "_MOST_EVALUATIONS", 1)
    fit = fit_file(noisy(), bootstrap=20)
    assert not fit["converged"]
    assert "the search did not converge" in fit["warnings"][0]
    assert "bootstrap fits did not converge" in fit["warnings"][-1]


def test_a_fit_that_empties_the_stock_says_so(simulate, table):
    catch, mean, _ = simulate(F=np.r_[np.linspace(0.05, 0.4, 10), np.full(5, 0.1), 3.5])
    (warning,) = fit_file(table(catch=catch, index=mean), bootstrap=0)["warnings"]
    assert "F = 3.5 in 1995" in warning
