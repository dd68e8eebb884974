"""The generated functions against a yield that is integrated over age and maximised by search."""

import math

import pytest
from scipy import integrate, optimize

from fishformulas import thompson1993 as t


def per_recruit(F, weight, start=0, end=200, fished_from=0):
    def biomass(age):
        return weight(age) * math.exp(-age - F * max(0, age - fished_from))

    return integrate.quad(biomass, start, end, points=[min(end, start + 1), fished_from])[0]


def best(log_yield):
    found = optimize.minimize_scalar(
        lambda x: -log_yield(math.exp(x)), bounds=(-6, 3), options={"xatol": 1e-9}
    )
    return pytest.approx(math.exp(found.x), rel=1e-5)


def best_under_cushing(q, fishable, mature=None):
    mature = mature or fishable
    return best(lambda F: math.log(F * fishable(F)) + q / (1 - q) * math.log(mature(F)))


def linear(K):
    return lambda age: 1 + K * age


@pytest.mark.parametrize("K", [0.5, 1, 2.5])
@pytest.mark.parametrize("q", [0.2, 0.7])
class TestAgainstSearch:
    def test_base_model(self, K, q):
        assert t.fmsy_cushing(K, q) == best_under_cushing(q, lambda F: per_recruit(F, linear(K)))
        assert t.cushing_exponent(K, t.fmsy_cushing(K, q)) == pytest.approx(q)

    @pytest.mark.parametrize("n", [1, 3, 6])
    def test_general_growth(self, K, q, n):
        def power(F):
            return per_recruit(F, lambda age: (1 + K * age) ** n)

        def curved(F):
            return per_recruit(F, lambda age: (-math.expm1(-0.8 * (age + 1 / K))) ** n)

        assert t.fmsy_power_growth(K, q, n) == best_under_cushing(q, power)
        assert t.fmsy_bertalanffy(K, 0.8, q, n) == best_under_cushing(q, curved)
        assert t.fmsy_bertalanffy(K, 1e-12, q, n) == pytest.approx(t.fmsy_power_growth(K, q, n))
        assert 1 + t.equivalent_kpp(K, 0.8, n) == pytest.approx(
            curved(0) / (-math.expm1(-0.8 / K)) ** n
        )

    def test_late_recruitment(self, K, q):
        gap = 1 / K - 1 / (1.1 * K)
        expected = best_under_cushing(
            q,
            lambda F: per_recruit(F, linear(K)),
            lambda F: per_recruit(F, linear(1.1 * K), fished_from=gap),
        )
        assert t.fmsy_late_recruitment(K, 1.1 * K, q) == expected
        assert t.ratio_late_recruitment(K, 1.1 * K, q) < 1

    def test_late_maturity(self, K, q):
        expected = best_under_cushing(
            q, lambda F: per_recruit(F, linear(K)), lambda F: per_recruit(F, linear(K), start=1 / K)
        )
        assert t.fmsy_late_maturity(K, K / 2, q) == expected
        assert t.ratio_late_maturity(K, K / 2, q) > 1

    def test_finite_age(self, K, q):
        expected = best_under_cushing(q, lambda F: per_recruit(F, linear(K), end=2 / K))
        assert t.fmsy_finite_age(K, K / 3, q) == expected
        assert t.ratio_finite_age(K, K / 3, q) < 1


@pytest.mark.parametrize(("K", "Q"), [(0.5, 2), (0.2, 30), (1, 4), (2.5, 9)])
def test_beverton_holt(K, Q):
    def stock(F):
        return Q * per_recruit(F, linear(K)) - 1

    assert t.fmsy_beverton_holt(K, Q) == best(lambda F: F * stock(F))
    assert stock(t.extinction_mortality(K, Q)) == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize(("K", "Q"), [(0.5, 0.7), (1.5, 4), (2, 50)])
def test_the_curves_match_where_the_figures_say(K, Q):
    rho, theta = t.unbiased_biomass(K, Q), t.unbiased_recruitment(K, Q)
    q = t.matching_q_biomass(K, Q, rho)
    assert rho < 0.203188 < theta == pytest.approx(rho**q)
    assert t.matching_q_recruitment(K, Q, theta) == pytest.approx(q)
    assert t.fmsy_cushing(K, q) == pytest.approx(t.fmsy_beverton_holt(K, Q))
    expected = t.fmsy_cushing(K, t.matching_q_biomass(K, Q, 0.5)) / t.fmsy_beverton_holt(K, Q)
    assert t.ratio_matched_biomass(K, Q, 0.5) == pytest.approx(expected)
    assert t.ratio_matched_recruitment(K, Q, theta) == pytest.approx(1)


def test_the_edges():
    assert t.fmsy_cushing([0.5, 1, 3, 3], [0, 0, 0, 1]).tolist() == [math.inf, math.inf, 2, 0]
    assert t.fmsy_cushing(1.5, 2 / 7) == pytest.approx(1)
    assert t.fmsy_beverton_holt(1.5, [0.1, 0.4, 4]).tolist() == pytest.approx([0, 0, 1])
    assert t.fmsy_power_growth([0.25, 1e12], 0, 4).tolist() == pytest.approx([math.inf, 1 / 4])
    assert t.fmsy_late_recruitment(0.3, 2, [0.1, 1]).tolist() == [math.inf, 0]
    assert t.fmsy_finite_age(2, 0, 0.3) == t.fmsy_cushing(2, 0.3)
    assert t.ratio_bertalanffy(1.2, 0, 0.3, 1) == pytest.approx(1)
    assert math.isnan(t.fmsy_bertalanffy(1, 1, 0.5, math.nan))
    with pytest.raises(ValueError, match=r"n = 2\.5 is outside"):
        t.fmsy_power_growth(1, 0.5, 2.5)
