"""Symbols, and the stock under a given effort: Equations 1 to 9."""

import sympy

from fishproof import Paper

paper = Paper(
    "schaefer1954",
    title="Some aspects of the dynamics of populations important to the management of the "
    "commercial marine fisheries",
    authors="M. B. Schaefer",
    year=1954,
    published="Inter-American Tropical Tuna Commission Bulletin 1(2)",
)

t = paper.symbol("t", "time", unit="time", where="t >= 0")
u = paper.symbol("u", "time, as a variable of integration", unit="time", where="u >= 0")
P = paper.symbol("P", "population", unit="mass", where="P > 0")
P0 = paper.symbol("P0", "population at time 0", unit="mass", where="P0 > 0")
L = paper.symbol("L", "maximum population", unit="mass", where="L > 0")
F = paper.symbol("F", "fishing effort at an instant", unit="effort/time", where="F >= 0")
k1 = paper.symbol("k1", "growth constant", unit="1/(mass*time)", where="k1 > 0")
k2 = paper.symbol(
    "k2", "share of the stock caught by a unit of effort", unit="1/effort", where="k2 > 0"
)
P_dot = paper.symbol("P_dot", "rate of change of the population", unit="mass/time")
f = paper.symbol("f", "natural rate of increase", unit="mass/time", latex="f(P)")
phi = paper.symbol(
    "phi", "rate of catching for each unit of stock", unit="1/time", latex=r"\phi(F)"
)
z = paper.symbol("z", "the reciprocal of the population", where="z > 0")
F_t = paper.symbol("F_t", "effort in the year", unit="effort", where="F_t > 0")
P_bar = paper.symbol("P_bar", "mean population, weighted by effort", unit="mass", where="P_bar > 0")
f_bar = paper.symbol("f_bar", "natural increase in the year", unit="mass", latex=r"\overline{f(P)}")
change = paper.symbol(
    "Delta_P", "change of the population in the year", unit="mass", latex=r"\Delta P"
)
U = paper.symbol("U", "catch per unit of effort", unit="mass/effort", where="U > 0")
L_u = paper.symbol(
    "L_u", "catch per unit of effort from an unfished stock", unit="mass/effort", where="L_u > 0"
)

SCRAMBLED = "The subscripts of k are scrambled."

growth = paper.section("Population growth")
unfished = growth.given("1", "The general law of growth", "P_dot = f", reading="reconstructed")
logistic = growth.given("2", "The logistic", "f = k1*P*(L - P)", reading="restored", note=SCRAMBLED)
paper.define(f, logistic)

work = growth.derive("2", "Growth peaks at half the maximum population")
peak = work.result("P", work.solve(work.diff(logistic, P), P), printed="L/2")
work = growth.derive("2", "The logistic over time")
sigmoid = work.solve_ode(logistic, P, t, P0, via={z: 1 / P})
work.conclude()
work = growth.derive("2", "Its upper asymptote")
work.result("limit(P, t, oo)", work.limit(sigmoid, t, sympy.oo), printed="L")

fishing = paper.section("The effects of fishing")
balance = fishing.given("3", "Catch is taken from the natural increase", "P_dot = f - P*phi")
share = fishing.given(
    "4",
    "Each unit of effort takes the same share",
    "phi = k2*F",
    reading="restored",
    note=SCRAMBLED,
)
work = fishing.derive("4", "The rate of catching")
catch = work.result(
    "P*phi",
    work.substitute(P * phi, {phi: share}),
    printed="k2*P*F",
    reading="restored",
    note=SCRAMBLED,
)
fishing.derive("5", "The rate of catching per unit of effort", where="F > 0").result(
    "U", catch / F, printed="k2*P", reading="restored", note=SCRAMBLED
)
work = fishing.derive("6", "The fished stock")
net = work.result("P_dot", work.substitute(balance, {phi: share}), printed="f - k2*P*F")
net = paper.unfold(net)

work = fishing.derive(
    "6", "The population that an effort holds in equilibrium", where="k2*F < k1*L"
)
level = work.solve(sympy.cancel(net / P), P)
work.conclude()
work = fishing.derive("3", "More effort means a smaller stock")
work.check("The slope of the equilibrium", sympy.Lt(sympy.Derivative(level, F), 0))
work.conclude()

steady = fishing.section(where="k2*F != k1*L")
work = steady.derive("6", "The population over time at a constant effort")
population = work.solve_ode(net, P, t, P0, via={z: 1 / P})
work.conclude()
steady.define(P, population.subs(t, u))
work = steady.derive("7", "Equation 6 over a year")
work.integrate(catch, (u, 0, t))
work.integrate(f, (u, 0, t))
work.result(
    "P1 - P0",
    population - P0,
    printed="integrate(f, (u, 0, t)) - integrate(k2*P*F, (u, 0, t))",
    reading="restored",
    note=f"{SCRAMBLED} It is checked for the logistic at a constant effort, over any span t.",
)

yearly = paper.section("A year's fishing")
exposure = yearly.symbol(
    "X", "the integral of P*F over the year", unit="mass*effort", latex=r"\int PF\,dt"
)
mean = yearly.given("8", "The mean population (footnote)", "P_bar = X/F_t")
work = yearly.derive("8", "The change in a year")
year_catch = catch.subs(P * F, work.solve(mean - P_bar, exposure))
year_change = work.result(
    "Delta_P",
    f_bar - year_catch,
    printed="f_bar - k2*F_t*P_bar",
    reading="restored",
    note=f"{SCRAMBLED} F_t shows as P_t.",
)
cpue = yearly.derive("9", "Catch per unit of effort").result(
    "U", year_catch / F_t, printed="k2*P_bar", reading="restored", note=SCRAMBLED
)
(from_cpue,) = sympy.solve(cpue - U, P_bar)

tagged = yearly.symbol(
    "f_annual", "the fraction of the stock that fishing takes in a year", unit="1"
)
work = yearly.derive("tagging", "The annual mortality")
survivors = work.solve_ode(-catch, P, t, P0).subs(F * t, F_t)
mortality = work.result("f_annual", 1 - survivors / P0, printed="1 - exp(-k2*F_t)")

work = yearly.derive("logistic in U", "The equilibrium catch in terms of U")
in_cpue = {P: from_cpue, L: from_cpue.subs(U, L_u)}
curve = work.result(
    "f",
    work.substitute(logistic, in_cpue),
    printed="k1/k2**2*U*(L_u - U)",
    reading="restored",
    note=SCRAMBLED,
)
work = yearly.derive("logistic in U", "The line of equilibrium conditions")
line = work.result(
    "F",
    work.solve(net.subs(in_cpue), F),
    printed="k1/k2**2*(L_u - U)",
    reading="restored",
    note=SCRAMBLED,
)

# Both fisheries are summed up by two fitted constants.
c = paper.symbol("c", "the fitted value of k1/k2**2", where="c > 0")
fitted, fitted_line = (sympy.factor(value.subs(k1, c * k2**2)) for value in (curve, line))
best_cpue = cpue.subs(P_bar, peak.subs(in_cpue))
