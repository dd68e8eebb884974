"""The functions to generate."""

import sympy

from .._naming import named
from . import halibut
from .dynamics import b, decay, discriminant, effort, k3, settled, threshold
from .stock import (
    P0,
    F,
    F_t,
    L,
    P,
    P_bar,
    U,
    catch,
    change,
    from_cpue,
    k1,
    k2,
    level,
    logistic,
    mortality,
    net,
    paper,
    peak,
    population,
    t,
)

code = paper.section("The forms that the generated code computes")
F0 = code.symbol("F0", "effort at time 0", unit="effort/time", where="F0 >= 0")
rate = code.define(
    code.symbol("rate", "growth rate of a small stock"), sympy.expand(net / P).subs(P, 0)
)

critical = code.derive("6", "The population over time at the effort that just exhausts it")
exhausting = critical.solve(rate, F)
critical.solve_ode(net.subs(F, exhausting), P, t, P0)
critical.conclude()

code.export(
    "natural_increase",
    "The logistic rate of increase.",
    logistic,
    args=[P, k1, L],
    label="2",
    unit="mass/time",
)
code.export(
    "maximum_catch",
    "The maximum equilibrium catch.",
    logistic.subs(P, peak),
    args=[k1, L],
    label="2",
    unit="mass/time",
)
equilibrium = code.export(
    "equilibrium_population",
    "The population that a constant effort leads to; 0 if it is exhausted.",
    sympy.Max(level, 0),
    args=[F, k1, k2, L],
    label="6",
    unit="mass",
)
code.export(
    "equilibrium_catch",
    "The rate of catch that a constant effort leads to.",
    catch.subs(P, equilibrium(F, k1, k2, L)),
    args=[F, k1, k2, L],
    label="6",
    unit="mass/time",
)
named(
    code,
    "surviving",
    "a small stock grows, so the exponential is made to decay and cannot overflow",
    "1/(exp(-rate*t)/P0 + k1*t*exprel(-rate*t))",
)
named(
    code,
    "exhausted",
    "even a small stock declines, so the exponential decays as it stands",
    "exp(rate*t)/(1/P0 + k1*t*exprel(rate*t))",
)
code.export(
    "population",
    "The population at time t under a constant effort.",
    population,
    form="if(rate > 0, surviving, exhausted)",
    args=[t, P0, F, k1, k2, L],
    label="6",
    unit="mass",
)
code.export(
    "mean_population",
    "The mean population behind a catch per effort.",
    from_cpue,
    args=[U, k2],
    label="9",
    unit="mass",
)
U_before = code.symbol("U_before", "catch per effort in the year before", where="U_before >= 0")
U_after = code.symbol("U_after", "catch per effort in the year after", where="U_after >= 0")
before, now, after = (from_cpue.subs(U, cpue) for cpue in (U_before, U, U_after))
start, end = (
    halibut.between.subs({halibut.P_before: a, P_bar: z}, simultaneous=True)
    for a, z in ((before, now), (now, after))
)
code.export(
    "estimated_equilibrium_catch",
    "A year's catch plus the change of the population, as in Table 1.",
    halibut.increase.subs(change, sympy.factor(end - start)),
    args=[halibut.catch, U_before, U_after, k2],
    where="C >= 0",
    label="Table 1",
    unit="mass",
)
code.export(
    "annual_mortality",
    "The fraction of the stock that a year's effort takes.",
    mortality,
    args=[F_t, k2],
)
code.export(
    "equilibrium_effort",
    "The effort at which an unregulated fishery settles.",
    settled,
    args=[k1, k2, L, b],
    label="13",
    unit="effort/time",
)
code.export(
    "oscillation_threshold",
    "The k1 below which the approach to equilibrium oscillates.",
    threshold,
    args=[k3, L, b],
    label="22",
    unit="1/(mass*time)",
)
code.define(
    size := code.symbol("discriminant", "the discriminant of Equation 18"),
    sympy.factor(discriminant),
)
code.export(
    "oscillation_period",
    "The period of small oscillations about the equilibrium; inf if there are none.",
    sympy.Piecewise((4 * sympy.pi / sympy.sqrt(-size), size < 0), (sympy.oo, True)),
    args=[k1, k3, L, b],
    label="20",
    unit="time",
)
named(code, "oscillating", "the roots are complex, and share their real part", -decay)
named(
    code,
    "overdamped",
    "the slower root would cancel, so it is the product of the roots over the faster",
    "2*k1*k3*b*(L - b)/(k1*b + sqrt(discriminant))",
)
code.export(
    "damping_rate",
    "The rate at which a small disturbance dies away in the end.",
    sympy.Piecewise((-decay, size <= 0), (-decay - sympy.sqrt(size) / 2, True)),
    form="if(discriminant <= 0, oscillating, overdamped)",
    args=[k1, k3, L, b],
    label="19",
    unit="1/time",
)
code.export_simulation(
    "simulate",
    "Population and effort over time in an unregulated fishery.",
    {P: net, F: effort},
    start={P: P0, F: F0},
    time=t,
    args=[t, P0, F0, k1, k2, k3, L, b],
    label="13",
)
