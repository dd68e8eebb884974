"""The generated functions against the differential equation and the definition of the H-mean."""

import math

import pytest
from scipy import integrate

from fishformulas import cadima_pinho as c

R, K = 0.5, 1000.0
SHAPES = [0, 1e-9, 0.3, 1, 2, 5]


def after(B, F, p, T):
    def rate(_, state):
        x = state[0] - math.log(K)
        return [-R * (math.expm1(p * x) / p if p else x) - F]

    solved = integrate.solve_ivp(rate, (0, T), [math.log(B)], "DOP853", rtol=1e-12, atol=1e-13)
    return math.exp(solved.y[0, -1])


def h_mean(first, second, p):
    if p < 1e-6:
        return math.sqrt(first * second)
    return ((first**-p + second**-p) / 2) ** (-1 / p)


@pytest.mark.parametrize("p", SHAPES)
@pytest.mark.parametrize("B", [20, 700, 1500])
def test_the_recursions_follow_the_differential_equation(p, B):
    critical = R / p if p > 0.1 else 0.4
    for F, F_next in [(0, 0.3), (0.3, 0), (critical, 0.1), (0.1, critical), (2, 1)]:
        middle = after(B, F, p, 1.5)
        mean, next_mean = h_mean(B, middle, p), h_mean(middle, after(middle, F_next, p, 1.5), p)
        assert c.next_biomass(B, F, R, K, p, 1.5) == pytest.approx(middle, rel=1e-8)
        assert c.next_mean_biomass(mean, F, F_next, R, K, p, 1.5) == pytest.approx(next_mean, 1e-8)
        cpue = c.next_cpue(0.01 * mean, F * 150, F_next * 150, 0.01, R, K, p, 1.5)
        assert cpue == pytest.approx(0.01 * next_mean, rel=1e-8)
        if p * F < 2:  # beyond that, the mean all but forgets the start
            assert c.start_biomass(mean, F, R, K, p, 1.5) == pytest.approx(B, rel=1e-7)


@pytest.mark.parametrize("p", SHAPES)
def test_the_transform_and_its_inverse(p):
    assert c.h_transform(250, K, p) == pytest.approx((4**p - 1) / p if p > 1e-6 else math.log(4))
    assert c.h_inverse(c.h_transform(250, K, p), K, p) == pytest.approx(250, rel=1e-14)


def test_the_approximation_has_the_derived_leading_errors():
    def error(F, F_next, T):
        given = (400, F, F_next, R, K, 2, T)
        rough, exact = c.next_mean_biomass_approx(*given), c.next_mean_biomass(*given)
        return c.h_transform(rough, K, 2) - c.h_transform(exact, K, 2)

    assert error(0.2, 0.5, 1e-4) / 1e-4 == pytest.approx(-0.3 * c.h_transform(400, K, 2), rel=1e-3)
    assert error(0.2, 0.2, 1e-2) / 1e-6 == pytest.approx(2 * R * 0.2**2 / 12, rel=1e-2)
    fox = (400, 0.2, 0.5, R, K, 0, 1)
    assert c.next_mean_biomass_approx(*fox) == pytest.approx(c.next_mean_biomass(*fox), rel=1e-14)
    rough = c.next_mean_biomass_approx(400, 0.2, 0.5, R, K, 2, 1)
    assert c.next_cpue_approx(4, 20, 50, 0.01, R, K, 2, 1) == pytest.approx(0.01 * rough)


def test_nothing_changes_in_no_time():
    assert c.next_biomass(300, 0.2, R, K, SHAPES, 0) == pytest.approx(300, rel=1e-14)


def test_a_result_that_does_not_exist_is_refused():
    with pytest.raises(ValueError, match="largest mean"):
        c.start_biomass(1e5, 0.2, R, K, 1, 1)
    with pytest.raises(ValueError, match="z_scaled > 0"):
        c.next_mean_biomass_approx(1e6, 3, 0, R, K, 1, 1)
    with pytest.raises(ValueError, match=r"1 \+ p\*H > 0"):
        c.h_inverse(-2, K, 1)
