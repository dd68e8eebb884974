"""The functions to generate, for every n > 0 and every F >= 0."""

import sympy
from sympy import Eq, Piecewise

from .._naming import named
from . import forms, trajectories
from .forms import code, through_bounded_power, with_fox_case
from .premises import B0, B1, F0, F1, B, B_inf, F, P_dot, Y_dot, balance, eps, m, n, t, u
from .production import factor, fox_fraction, fox_production, fraction, peak_fraction, production
from .trajectories import fox_biomass, fox_level, level, rate

code.export(
    "gamma",
    "The factor that makes the peak of production equal m.",
    factor,
    form=through_bounded_power(code.unfold(factor)),
    args=[n],
    label="13",
    where="n != 1",
)
peak_share = code.export(
    "peak_fraction",
    "Biomass at maximum productivity, as a fraction of the maximum stock.",
    Piecewise((fox_fraction, Eq(n, 1)), (peak_fraction, True)),
    form=through_bounded_power(peak_fraction),
    args=[n],
    label="14",
)
code.export(
    "bmsy",
    "Biomass at maximum productivity.",
    B_inf * peak_share(n),
    args=[B_inf, n],
    label="14",
    unit="mass",
)

code.export(
    "shape_from_peak",
    "The shape n that puts the peak at this fraction of the maximum stock.",
    forms.shape,
    form=forms.shape_form(code, lambda value: value),
    args=[fraction],
    label="14",
)

optimum = with_fox_case("17", "The optimum F, through n = 1", trajectories.optimum)
code.export(
    "fmsy",
    "The fishing mortality that gives the maximum sustainable yield.",
    optimum,
    form=through_bounded_power(optimum.args[-1].expr),
    args=[m, B_inf, n],
    label="17",
    unit="1/time",
)
can_collapse = named(
    code,
    "can_collapse",
    "for n above 1, growth has a finite relative rate that fishing can pass",
    through_bounded_power(code.unfold(trajectories.critical)),
)
cannot_collapse = named(
    code, "cannot_collapse", "for n up to 1, a small stock outgrows any fishing", sympy.oo
)
code.export(
    "critical_mortality",
    "The least fishing mortality that drives the stock to extinction; inf if n <= 1.",
    Piecewise((trajectories.critical, n > 1), (sympy.oo, True)),
    form=Piecewise((can_collapse, n > 1), (cannot_collapse, True)),
    args=[m, B_inf, n],
    label="16",
    unit="1/time",
)

empty = (production.subs(B, 0), Eq(B, 0))
latent = code.export(
    "production",
    "Latent productivity: the rate at which an unfished stock grows.",
    Piecewise(empty, (fox_production, Eq(n, 1)), (production, True)),
    form=forms.production_form,
    args=[B, m, B_inf, n],
    label="12",
    unit="mass/time",
)
catch_rate = code.unfold(Y_dot)
net = balance.subs({P_dot: latent(B, m, B_inf, n), Y_dot: catch_rate})
code.export(
    "net_production",
    "Net productivity: the rate at which a fished stock grows.",
    net,
    args=[B, F, m, B_inf, n],
    label="15",
    unit="mass/time",
)

equilibrium = code.export(
    "equilibrium_biomass",
    "The biomass that the stock settles at; 0 where it collapses.",
    Piecewise((fox_level, Eq(n, 1)), (level, rate > 0), (0, True)),
    form=forms.equilibrium_form,
    args=[F, m, B_inf, n],
    label="16",
    unit="mass",
)
code.export(
    "equilibrium_yield",
    "The yield rate that the stock settles at.",
    catch_rate.subs(B, equilibrium(F, m, B_inf, n)),
    args=[F, m, B_inf, n],
    label="19",
    unit="mass/time",
)

trajectory = code.export(
    "biomass",
    "Biomass at time t under constant fishing mortality.",
    Piecewise(
        (fox_biomass, Eq(n, 1)),
        (trajectories.biomass.subs(t, 0), Eq(t, 0)),  # here it cancels beyond any precision
        (trajectories.at_critical, Eq(rate, 0)),
        (trajectories.biomass, True),
    ),
    form=forms.BIOMASS_FORM,
    args=[t, B0, F, m, B_inf, n],
    label="16",
    unit="mass",
)
code.export(
    "yield_rate",
    "The rate of catch at time t under constant fishing mortality.",
    catch_rate.subs(B, trajectory(t, B0, F, m, B_inf, n)),
    args=[t, B0, F, m, B_inf, n],
    label="19",
    unit="mass/time",
)
code.export(
    "cumulative_yield",
    "The catch from time 0 to t under constant fishing mortality.",
    sympy.Integral(catch_rate.subs(B, trajectory(u, B0, F, m, B_inf, n)), (u, 0, t)),
    args=[t, B0, F, m, B_inf, n],
    label="19",
    unit="mass",
)


def lag_by_cases(before: sympy.Expr, after: sympy.Expr, lags: dict[str, sympy.Expr]) -> sympy.Expr:
    """A collapsed stock never recovers, and a collapsing one never reaches a band of no width."""
    return Piecewise(
        (0, Eq(F0, F1) | ((before <= 0) & (after <= 0))),
        (sympy.oo, (before <= 0) | (after <= 0)),
        (sympy.Max(0, lags["declining"]), F1 > F0),
        (sympy.Max(0, lags["recovering"]), True),
    )


def between(equilibrium: sympy.Expr, lags: dict[str, sympy.Expr]) -> dict[str, sympy.Expr]:
    levels = {B0: equilibrium.subs(F, F0), B1: equilibrium.subs(F, F1)}
    return {direction: lag.subs(levels) for direction, lag in lags.items()}


code.export(
    "t_lag",
    "Time from equilibrium at F0 to within eps of equilibrium at F1; 0 if it starts there.",
    Piecewise(
        (
            lag_by_cases(sympy.S.One, sympy.S.One, between(fox_level, trajectories.fox_lags)),
            Eq(n, 1),
        ),
        (lag_by_cases(rate.subs(F, F0), rate.subs(F, F1), between(level, trajectories.lags)), True),
    ),
    form=forms.LAG_FORM,
    args=[F0, F1, eps, m, B_inf, n],
    label="18",
    unit="time",
)
