"""The generated derivatives against differences of the generated functions."""

import inspect

import pytest

from fishformulas import cadima_pinho, fletcher1978

POINT = {"t": 3.0, "B": 70.0, "B0": 90.0, "F": 0.2, "m": 40.3, "B_inf": 220.0}
POINT |= {"r": 0.5, "K": 220.0, "T": 1.5}
DERIVATIVES = [
    (module, name)
    for module in (fletcher1978, cadima_pinho)
    for name in module.__all__
    if "_d" in name
]


def call(function, point):
    return function(*(point[name] for name in inspect.signature(function).parameters))


@pytest.mark.parametrize(("module", "name"), DERIVATIVES)
@pytest.mark.parametrize("p", [0, 1e-12, 1e-6, 1, 2.5])
def test_a_derivative_matches_a_difference(module, name, p):
    function, _, argument = name.rpartition("_d")
    point, step = POINT | {"p": p, "n": 1 + p}, 1e-4 * POINT.get(argument, 1)
    values = [
        call(getattr(module, function), point | {argument: point[argument] + k * step})
        for k in range(4)
    ]
    slope = sum(w * value for w, value in zip((-11, 18, -9, 2), values, strict=True)) / (6 * step)
    assert call(getattr(module, name), point) == pytest.approx(slope, rel=1e-8)


def test_every_parameter_of_biomass_has_one():
    assert {f"biomass_d{x}" for x in ("B0", "F", "m", "B_inf", "n")} <= {*fletcher1978.__all__}


def test_they_are_finite_at_the_critical_mortality_and_at_the_start():
    assert fletcher1978.biomass_dB0(1, 0.5, 4, 1, 1, 2) == pytest.approx(1 / 9, rel=1e-15)
    assert fletcher1978.biomass_dn(0, 0.5, 4, 1, 1, [1, 2]).tolist() == [0, 0]
    assert fletcher1978.equilibrium_biomass_dF([1, 5], 1, 1, 2).tolist() == [-0.25, 0]
