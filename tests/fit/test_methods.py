"""Each method against series whose parameters are known."""

import numpy as np
import pytest

from fishformulas import cadima_pinho, fletcher1978
from fishproof import fit_file


def point_fit(path=None, **options):
    return fit_file(path, bootstrap=0, **options)


def chosen(fit, *names):
    return [fit["parameters"][name] for name in names]


@pytest.mark.parametrize(
    ("n", "start", "options"),
    [
        (2, 1, {}),
        (1, 1, {"model": "fox"}),
        (2, 1.3, {"start_depletion": "free"}),
        (2, 0.4, {"start_depletion": 0.4}),
        (3, 1, {"model": "pella", "shape": 3}),
        (1, 1, {"model": "pella"}),
        (0.6, 0.7, {"model": "pella", "start_depletion": "free"}),
        (3.5, 1, {"model": "pella"}),
    ],
)
def test_exact_data_give_their_parameters(simulate, table, n, start, options):
    catch, mean, edges = simulate(n=n, start=start)
    fit = point_fit(table(catch=catch, index=0.003 * mean), **options)
    found = chosen(fit, "r", "K", "n", "B1_over_K", "q")
    assert found == pytest.approx([0.5, 1000, n, start, 0.003], rel=1e-5)
    assert fit["reference_points"]["Fmsy"] == pytest.approx(0.5 / n, rel=1e-5)
    assert fit["status"]["B"] == pytest.approx(edges[-1], rel=1e-5)
    assert fit["series"]["F"] == pytest.approx(catch / mean, rel=1e-5)
    assert fit["converged"]
    assert not fit["warnings"]


def test_a_stock_that_stays_depleted_is_fitted(simulate, table):
    """Here a change of 1e-6 in K collapses the stock, if it is run forward on these catches."""
    catch, mean, _ = simulate(r=1, F=np.r_[0.1, 0.3, 0.5, np.full(26, 0.8), 0.4, 0.3, 0.3])
    assert chosen(point_fit(table(catch=catch, index=mean)), "r", "K") == pytest.approx(
        [1, 1000], 1e-5
    )


def test_years_without_catch_or_index_and_several_indices(simulate, table):
    catch, mean, _ = simulate(F=np.r_[0, 0, np.full(9, 0.4), 0, 0, np.full(9, 0.1)])
    early, late = np.where(np.arange(22) < 12, [2 * mean, -9 * mean**0], [np.nan * mean, 5 * mean])
    fit = point_fit(table(catch=catch), index=table("i.csv", trawl=early, line=late))
    assert chosen(fit, "r", "K") == pytest.approx([0.5, 1000], 1e-5)
    assert fit["parameters"]["q"] == pytest.approx({"trawl": 2, "line": 5}, 1e-5)


@pytest.mark.parametrize(("kind", "lag"), [("I0", 0), ("I2", 1)])
def test_an_aspic_index_is_fitted_at_its_time_of_year(simulate, tmp_path, kind, lag):
    catch, _, edges = simulate()
    lines = ["FIT", "title", "30", "fleet", "CC", *(f"{n} -1 {x}" for n, x in enumerate(catch))]
    lines += ["survey", kind, *(f"{n} {edges[n + lag]}" for n in range(30))]
    (path := tmp_path / "stock.inp").write_text("\n".join(lines))
    assert chosen(point_fit(path), "r", "K", "q") == pytest.approx([0.5, 1000, 1], 1e-5)


def test_the_fitted_path_gives_the_catches():
    fit = point_fit(model="pella", start_depletion="free")
    curve, series = fit["conventions"]["fletcher"], fit["series"]
    B = fit["parameters"]["B1_over_K"] * curve["B_inf"]
    for catch, F in zip(series["catch"], series["F"], strict=True):
        assert fletcher1978.cumulative_yield(1, B, F, **curve) == pytest.approx(catch, 1e-8)
        B = fletcher1978.biomass(1, B, F, **curve)
    assert B == pytest.approx(fit["status"]["B"], 1e-8)


def test_a_freer_model_fits_no_worse():
    costs = np.array(
        [
            [
                point_fit(model=model, start_depletion=start)["sum_of_squares"]
                for start in (1, "free")
            ]
            for model in ("schaefer", "fox", "pella")
        ]
    )
    assert (costs[:, 1] < costs[:, 0]).all()
    assert (costs[2] < costs[:2]).all()


@pytest.mark.parametrize("method", ["continuous", "cadima"])
def test_the_fit_is_smooth_through_fox(method):
    below, fox, above = (
        point_fit(model="pella", shape=n, method=method)["parameters"]["K"]
        for n in (1 - 1e-9, 1, 1 + 1e-9)
    )
    assert [below, above] == pytest.approx([fox, fox], 1e-4)


@pytest.mark.parametrize("method", ["continuous", "cadima"])
@pytest.mark.parametrize(("mass", "level"), [(1e9, 1e-7), (1e-30, 1e40)])
def test_units_do_not_matter(simulate, table, method, mass, level):
    catch, mean, _ = simulate()
    index = mean * np.random.default_rng(1).lognormal(0, 0.1, mean.size)
    plain = point_fit(table(catch=catch, index=index), method=method)
    scaled = point_fit(table(catch=catch * mass, index=index * level), method=method)
    expected = np.array(chosen(plain, "r", "K", "q", "sigma")) * [1, mass, level / mass, 1]
    assert chosen(scaled, "r", "K", "q", "sigma") == pytest.approx(expected, rel=1e-5, abs=0)


@pytest.mark.parametrize(("model", "p"), [("schaefer", 1), ("fox", 0), ("pella", 1.8)])
def test_cadima_recovers_the_parameters_of_its_recursion(table, model, p):
    effort, cpue = 20 + 150 * np.sin(np.arange(25) / 9) ** 2, [1.6]
    for year in range(24):
        cpue.append(
            cadima_pinho.next_cpue(cpue[-1], *effort[year : year + 2], 0.002, 0.5, 1e3, p, 1)
        )
    fit = point_fit(table(catch=effort * cpue, effort=effort), method="cadima", model=model)
    assert chosen(fit, "r", "K", "n", "q") == pytest.approx([0.5, 1000, p + 1, 0.002], 1e-5)


@pytest.mark.parametrize("n", [0.5, 2])
def test_cadima_goes_on_below_fox_and_through_a_closed_year(simulate, table, n):
    F = np.r_[np.linspace(0.05, 0.4, 12), 0, np.full(9, 0.1)]
    powers = simulate(n=n, F=F)[2] ** (1 - n)
    mean = ((powers[:-1] + powers[1:]) / 2) ** (1 / (1 - n))  # the paper's, and not the true one
    fit = point_fit(table(catch=F * mean, cpue=mean), method="cadima", model="pella")
    assert chosen(fit, "r", "K", "n") == pytest.approx([0.5, 1000, n], 1e-5)


def test_schaefers_method_is_a_parabola_through_his_equilibrium_catches():
    fit = point_fit(method="schaefer1954", inverse_q=778)
    catch, P = np.array(fit["series"]["catch"]), np.array(fit["series"]["B_mean"])
    x, y = P[1:-1], catch[1:-1] + (P[2:] - P[:-2]) / 2
    assert y[4] == pytest.approx(30258, abs=1)  # Table 1, for 1920
    (r, k1), *_ = np.linalg.lstsq(np.c_[x, -x * x], y)
    assert fit["conventions"]["schaefer"] == pytest.approx({"k1": k1, "L": r / k1}, 1e-5)


def test_each_convention_describes_the_same_curve(simulate, table):
    catch, mean, _ = simulate(n=3)
    found = point_fit(table(catch=catch, index=mean), model="pella", shape=3)["conventions"]
    msy = 500 / 3**1.5
    assert found["fletcher"] == pytest.approx({"m": msy, "B_inf": 1000, "n": 3}, 1e-5)
    assert found["aspic"] == pytest.approx({"MSY": msy, "Fmsy": 0.5 / 3, "phi": 3**-0.5}, 1e-5)
    assert found["cadima"] == found["mqmf"] == pytest.approx({"r": 0.5, "K": 1000, "p": 2}, 1e-5)
    assert found["jabba"] == pytest.approx({"r": 0.5, "K": 1000, "m": 3}, 1e-5)
    assert [found["spict"][key] for key in ("rc", "rold")] == pytest.approx([1 / 3, 0.25], 1e-5)


def test_the_time_to_recover_brings_the_stock_to_the_edge_of_the_band():
    fit = point_fit(recovery_f=0.1)
    lag, level = fit["recovery"]["t_lag"], fit["recovery"]["B"]
    reached = fletcher1978.biomass(lag, fit["status"]["B"], 0.1, **fit["conventions"]["fletcher"])
    assert reached == pytest.approx(0.95 * level)
