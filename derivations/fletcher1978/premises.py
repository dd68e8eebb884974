"""Symbols, and Equations 1 to 5."""

from fishproof import Paper

paper = Paper(
    "fletcher1978",
    title="Time-dependent solutions and efficient parameters for stock-production models",
    authors="R. Ian Fletcher",
    year=1978,
    published="Fishery Bulletin 76(2)",
)

t = paper.symbol("t", "time since fishing mortality last changed", unit="time", where="t >= 0")
B = paper.symbol("B", "stock biomass", unit="mass", where="B >= 0")
B0 = paper.symbol("B0", "biomass at time 0", unit="mass", where="B0 > 0")
B1 = paper.symbol("B1", "adjustment level after a change to F1", unit="mass")
B_star = paper.symbol("B_star", "adjustment level: the nonzero equilibrium", unit="mass")
B_inf = paper.symbol("B_inf", "maximum stock size", unit="mass", where="B_inf > 0")
m = paper.symbol("m", "maximum productivity (MSY)", unit="mass/time", where="m > 0")
p = paper.symbol("p", "biomass at maximum productivity", unit="mass", where="p > 0")
n = paper.symbol("n", "shape of the production curve", unit="1", where="n > 0")
gamma = paper.symbol("gamma", "the factor that makes the peak equal m", unit="1")
k = paper.symbol("k", "intrinsic growth rate of the Graham stock", unit="1/time", where="k > 0")
F = paper.symbol("F", "fishing mortality", unit="1/time", where="F >= 0")
F0 = paper.symbol("F0", "fishing mortality before a change", unit="1/time", where="F0 >= 0")
F1 = paper.symbol("F1", "fishing mortality after a change", unit="1/time", where="F1 >= 0")
eps = paper.symbol("eps", "relative radius of the band around B1", unit="1", where="0 < eps < 1")
t_lag = paper.symbol("t_lag", "time to enter the band around B1", unit="time")
P_dot = paper.symbol("P_dot", "latent productivity", unit="mass/time")
B_dot = paper.symbol("B_dot", "net productivity", unit="mass/time")
Y_dot = paper.symbol("Y_dot", "yield rate", unit="mass/time")
Y = paper.symbol("Y", "yield accumulated since time 0", unit="mass")
c1 = paper.symbol("c1", "linear coefficient of the general production curve", unit="1/time")
c2 = paper.symbol("c2", "power coefficient of the general curve", unit="mass**(1 - n)/time")
z = paper.symbol("z", "the power of biomass whose equation is linear", where="z > 0")
u = paper.symbol("u", "time, as a variable of integration", unit="time", where="u >= 0")
paper.symbol("q", "chance of capture per unit of effort", unit="1/effort", where="q > 0")
paper.symbol("f", "average effort", unit="effort", where="f >= 0")
paper.symbol("tau", "averaging interval", unit="time", where="tau > 0")

model = paper.section("The model")
logistic = model.given("1", "Graham's latent productivity", "P_dot = k*B - k/B_inf*B**2")
general = model.given(
    "2",
    "Pella and Tomlinson's latent productivity",
    "P_dot = c1*B + c2*B**n",
    reading="restored",
    note="The first subscript shows as i. The text around it has 1.",
)

work = model.derive("2", "Equation 2 contains Equation 1")
special = work.substitute(general, {n: 2, c1: k, c2: -k / B_inf})
work.result("P_dot", special, printed="k*B - k/B_inf*B**2")

balance = model.given("3", "Net productivity", "B_dot = P_dot - Y_dot")
removal = model.given("4", "Yield rate", "Y_dot = F*B")

work = model.derive("5", "Net productivity under fishing")
net = work.result("B_dot", work.substitute(balance, {Y_dot: removal}), printed="P_dot - F*B")
paper.define(Y_dot, removal)
paper.define(B_dot, net)

model.derive("3", "The stock grows on a surplus", where="P_dot > Y_dot").holds("B_dot > 0")
model.derive("3", "The stock shrinks on a deficit", where="P_dot < Y_dot").holds("B_dot < 0")
model.derive("3", "The stock rests in balance", where="P_dot = Y_dot").holds("B_dot = 0")
model.given("effort", "Mortality from effort", "F = q*f/tau")
