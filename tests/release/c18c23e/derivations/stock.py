"""A script that calls every method of the first release. It must never be edited."""

import sympy

from fishproof import Paper

paper = Paper("stock", title="A fished stock", authors="", year=None, published="")
t = paper.symbol("t", "time", unit="time", where="t >= 0", latex="")
u = paper.symbol("u", "an earlier time", unit="time", where="u >= 0")
B = paper.symbol("B", "biomass", unit="mass", where="B > 0")
B0 = paper.symbol("B0", "first biomass", unit="mass", where="B0 > 0")
K = paper.symbol("K", "capacity", unit="mass", where="K > 0")
r = paper.symbol("r", "rate of increase", unit="1/time", where="r > 0")
F = paper.symbol("F", "fishing mortality", unit="1/time", where="F > 0")
z = paper.symbol("z", "inverse biomass")
m = paper.symbol("m", "largest yield", unit="mass/time")

growth = paper.given("1", "Growth", "diff(B, t) = r*B*(1 - B/K)", reading="clear", note="")
paper.define(m, r * K / 4)
share = paper.define("share(B)", B / K)

work = paper.derive("2", "The peak")
peak = work.solve(work.diff(growth, B), B, such_that="B > 0")
work.result("m", work.simplify(work.substitute(growth, {B: peak})), printed="m")

work = paper.derive("3", "An equilibrium that may be negative")
level = work.solve(sympy.cancel(growth / B) - F, B)
work.result("B", level, printed="K*(1 + F/r)", correction="K*(1 - F/r)", note="A wrong sign.")

work = paper.derive("4", "The path")
path = work.solve_ode(growth, B, t, B0, via={z: 1 / B})
work.result("B", work.limit(path, t, sympy.oo, side=""), printed="K")

fished = paper.section("Fishing alone", where="t > 0")
work = fished.derive("5", "The catch")
catch = work.integrate(F * B0 * sympy.exp(-F * u), (u, 0, t), antiderivative=None)
work.step("The survivors", B0 - catch, name="B")
work.rewrite("Factor", catch, B0 * (1 - sympy.exp(-F * t)))
work.check("It is less than the stock", "B0*(1 - exp(-F*t)) < B0")
work.conclude(note="")

paper.derive("6", "The share at the peak").holds("share(K/2) = 1/2", reading="reconstructed")
work = paper.derive("7", "A number", where="r = 0.3, K = 110")
work.number("m", paper.unfold(m), printed="8.3", rounded=[r])

paper.export("msy", "The largest yield.", m, args=[r, K], label="2", form="r*(K/4)", error_limit=16)
paper.export_simulation(
    "course", "Biomass over time.", {B: growth}, start={B: B0}, time=t, args=[t, B0, r, K]
)
plot = paper.plot("Figure 1", "The largest yield.", x="r", y="yield", log="")
plot.curve(r, "msy(r, 1)", where="0.1 <= r <= 1", label="K = 1")
