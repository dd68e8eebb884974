"""Lecture notes on surplus production, after Fletcher.

The labels are ours: the notes have none. Their closed forms are exported with Fletcher's.
"""

import sympy

from fishproof import Paper

paper = Paper("surplus_notes", title="Surplus production (continued)", published="Lecture notes")

t = paper.symbol("t", "time since fishing mortality changed", unit="time", where="t >= 0")
u = paper.symbol("u", "variable of integration", where="u >= 0")
B = paper.symbol("B", "biomass", unit="mass", where="B > 0")
B0 = paper.symbol("B0", "biomass at time 0; the old equilibrium", unit="mass", where="B0 > 0")
B_e = paper.symbol("B_e", "the new equilibrium biomass", unit="mass")
K = paper.symbol("K", "carrying capacity", unit="mass", where="K > 0")
MSY = paper.symbol("MSY", "maximum sustainable yield", unit="mass/time", where="MSY > 0")
r = paper.symbol("r", "intrinsic growth rate", unit="1/time", where="r > 0")
F = paper.symbol("F", "fishing mortality", unit="1/time", where="F >= 0")
F0 = paper.symbol("F0", "fishing mortality before the change", unit="1/time", where="F0 >= 0")
F1 = paper.symbol("F1", "fishing mortality after the change", unit="1/time", where="F1 >= 0")
C = paper.symbol("C", "integration constant", unit="1")
z = paper.symbol("z", "the reciprocal of biomass", where="z > 0")
eps = paper.symbol(
    "eps", "relative radius of the band", unit="1", where="0 < eps < 1", latex=r"\varepsilon"
)
t_lag = paper.symbol("t_lag", "time to enter the band", unit="time", where="t_lag > 0")
Y = paper.symbol("Y", "yield during the transition", unit="mass")
B_dot = paper.symbol("B_dot", "rate of change of biomass", unit="mass/time")
n = paper.symbol("n", "shape of the production curve", unit="1", where="n > 0")
gamma = paper.symbol("gamma", "the factor that makes the peak equal MSY", unit="1")
B_msy = paper.symbol("B_msy", "biomass at maximum productivity", unit="mass")
a = paper.symbol("a", "a coefficient", where="a > 0")
b = paper.symbol("b", "a coefficient", where="b > 0")
X = paper.symbol("X", "a positive number", where="X > 0")
f = paper.symbol("f", "fishing effort", where="f >= 0")
q = paper.symbol("q", "catchability", where="q > 0")

schaefer = paper.section("Transition to a new equilibrium")
net = schaefer.given(
    "model",
    "The Graham-Schaefer model",
    "B_dot = r*B*(1 - B/K) - F*B",
    reading="reconstructed",
    note="The notes continue an earlier part, which we do not have.",
)

work = schaefer.derive("r", "The intrinsic rate in terms of MSY")
unfished = work.substitute(net, {F: 0})
height = work.substitute(unfished, {B: work.solve(work.diff(unfished, B), B)})
work.result("r", work.solve(height - MSY, r), printed="4*MSY/K")

fished = schaefer.section(where="F < r")
work = fished.derive("B_e", "The equilibrium")
level = work.result("B_e", work.solve(sympy.cancel(net / B), B), printed="K*(1 - F/r)")
fished.define(B_e, level)

work = fished.derive("B(t)", "Biomass over time")
solution = work.solve_ode(net, B, t, start=B0, via={z: 1 / B})
biomass = work.rewrite("In B_e", solution, solution.subs(sympy.factor(1 / level), 1 / B_e))
fished.define(C, "(B_e - B0)/B0")
work.result("B", biomass, printed="B_e/(1 + C*exp(-(r - F)*t))")

change = schaefer.section(where="F0 < r, F1 < r")
change.define(B0, level.subs(F, F0))
change.define(B_e, level.subs(F, F1))
change.define(C, "(B_e - B0)/B0")
approach = biomass.subs(F, F1)

declining = change.section(where="F0 < F1")
declining.derive("t_lag", "More fishing lowers the equilibrium").holds("B0 > B_e")
work = declining.derive("t_lag", "Transition time from above")
lag = work.simplify(work.solve(1 / approach - 1 / (B_e + eps * B_e), t))
work.result("t_lag", lag, printed="log((1 + eps)/(-eps)*((B_e - B0)/B0))/(r - F1)")
declining.define(t_lag, lag)
declining.define(B, approach.subs(t, t_lag))
for title, line in [
    ("The band's upper edge", "B = B_e + eps*B_e = B_e*(1 + eps)"),
    ("The edge as a ratio", "B/B_e = 1/(1 + C*exp(-(r - F1)*t_lag)) = 1 + eps"),
    ("Clear the fraction", "1 = (1 + eps)*(1 + C*exp(-(r - F1)*t_lag))"),
    ("Isolate the constant's term", "1/(1 + eps) - 1 = C*exp(-(r - F1)*t_lag)"),
    ("Isolate the exponential", "(1 - (1 + eps))/(1 + eps)*(1/C) = exp(-(r - F1)*t_lag)"),
    ("Take logarithms", "log(-eps/(1 + eps)*(1/C)) = -(r - F1)*t_lag"),
]:
    declining.derive("t_lag steps", title).holds(line)

recovering = change.section(where="F1 < F0")
recovering.derive("t_lag", "Less fishing raises the equilibrium").holds("B_e > B0")
work = recovering.derive("t_lag", "Transition time from below")
lag = work.simplify(work.solve(1 / approach - 1 / (B_e - eps * B_e), t))
work.result("t_lag", lag, printed="log((1 - eps)/eps*((B_e - B0)/B0))/(r - F1)")
recovering.define(t_lag, lag)
recovering.define(B, approach.subs(t, t_lag))
recovering.derive("t_lag steps", "The band's lower edge").holds(
    "all(B = B_e - eps*B_e = B_e*(1 - eps), B/B_e = 1 - eps)"
)

catch = fished.section("Yield during the transition")
tables = paper.section("Yield during the transition")
tables.derive("integral", "The integrand, rearranged").holds(
    "1/(1 + a*exp(-b*u)) = exp(b*u)/(exp(b*u) + a)"
)
tables.derive("integral", "Its antiderivative").holds(
    "diff(log(exp(b*u) + a)/b, u) = exp(b*u)/(exp(b*u) + a)"
)
tables.derive("integral", "The definite integral").holds(
    "integrate(1/(1 + a*exp(-b*u)), (u, 0, X)) = log(exp(b*X) + a)/b - log(1 + a)/b"
    " = 1/b*log((exp(b*X) + a)/(1 + a))"
)

work = catch.derive("Y", "The yield")
caught = work.integrate(F * biomass, (t, 0, t_lag))
work.result("Y", caught, printed="(K - B_e)*log(1 + B0/B_e*(exp((r - F)*t_lag) - 1))")
catch.define(Y, caught)
for title, line in [
    ("As an integral", "integrate(F*(B_e/(1 + C*exp(-(r - F)*t))), (t, 0, t_lag))"),
    ("With the constants outside", "F*B_e*integrate(1/(1 + C*exp(-(r - F)*t)), (t, 0, t_lag))"),
    ("Integrated", "F*B_e/(r - F)*log((exp((r - F)*t_lag) + C)/(1 + C))"),
    (
        "With C written out",
        "F*B_e/(r - F)*log((exp((r - F)*t_lag) + (B_e - B0)/B0)/(1 + (B_e - B0)/B0))",
    ),
    ("Over one denominator", "F*B_e/(r - F)*log((B0*exp((r - F)*t_lag) + (B_e - B0))/B_e)"),
    ("Divided through", "F*B_e/(r - F)*log(B0/B_e*exp((r - F)*t_lag) + 1 - B0/B_e)"),
]:
    catch.derive("Y steps", title).holds(f"Y = {line}")
catch.derive("Y steps", "The leading factor").holds(
    "F/(r - F)*B_e = F/(r - F)*K*(1 - F/r) = F/(r - F)*K*((r - F)/r) = K*(F/r)"
    " = K - K + K*(F/r) = K - K*(1 - F/r)"
)

general = paper.section("The Pella-Tomlinson model")
general.given("Pella-Tomlinson", "The form for n below 1", "B_dot = a*B**n - b*B")
general.given("Pella-Tomlinson", "The form for n above 1", "B_dot = b*B - a*B**n")
production = general.given(
    "Fletcher", "Fletcher's form", "B_dot = gamma*MSY*(B/K) - gamma*MSY*(B/K)**n"
)
general.define(B_dot, production)
power = general.section(where="n != 1")

work = power.derive("slope", "The slope of the production curve")
slope = work.diff(production, B)
work.result("diff(B_dot, B)", slope, printed="gamma*(MSY/K) - n*gamma*(MSY/K)*(B/K)**(n - 1)")

work = power.derive("B_msy", "Biomass at maximum productivity")
peak = work.result("B_msy", work.simplify(work.solve(slope, B)), printed="K*n**(-1/(n - 1))")
general.define(B_msy, peak)

LOST_POWER = (
    "The power of n is missing: with it this is Fletcher's Equation 13. One lost power explains "
    "this line and two others, and the notes' final Fox model needs it, so the transcription is "
    "the likelier cause."
)
work = power.derive("gamma", "The factor gamma")
factor = work.solve(work.simplify(work.substitute(production, {B: peak})) - MSY, gamma)
work.result(
    "gamma", factor, printed="n/(n - 1)", correction="n**(n/(n - 1))/(n - 1)", note=LOST_POWER
)
general.define(gamma, factor)
power.derive("gamma", "It changes sign at n = 1").holds("gamma*(n - 1) > 0")

for title, line in [
    ("The slope is zero", "gamma*(MSY/K) = n*gamma*(MSY/K)*(B_msy/K)**(n - 1)"),
    ("Cancel", "1/n = (B_msy/K)**(n - 1)"),
    ("Take the root", "(1/n)**(1/(n - 1)) = B_msy/K = n**(-1/(n - 1))"),
]:
    power.derive("B_msy steps", title).holds(line)

general.derive("n = 2", "The Graham-Schaefer model", where="n = 2").holds(
    "all(B_msy = K*2**(-1) = K/2, B_dot = 4*MSY/K*B*(1 - B/K))"
)
general.derive("n > 2", "The peak lies nearer K", where="n > 2").holds("B_msy > K/2")
general.derive("n = 5", "The peak's formula", where="n = 5").holds("B_msy = K*5**(-1/(5 - 1))")
general.derive("n = 5", "The peak", where="n = 5").number("B_msy/K", peak / K, printed="0.66874")
power.derive("n < 2", "The peak lies nearer zero", where="n < 2").holds("B_msy < K/2")
half = general.section(where="n = 0.5")
half.derive("n = 0.5", "The peak's formula").holds("B_msy = K*0.5**(-1/(0.5 - 1)) = K*0.25")
half.derive("n = 0.5", "The peak").number("B_msy/K", peak / K, printed="0.25")

fox = general.section("The Fox model")
work = fox.derive("Fox", "The limit at n = 1")
fox_production = work.limit(production, n, 1)
work.result("B_dot", fox_production, printed="-e*MSY*(B/K)*log(B/K)")

fox.derive("Fox steps", "Factor out B/K", where="n != 1").result(
    "B_dot",
    production,
    printed="n/(n - 1)*MSY*(B/K)*(1 - (B/K)**(n - 1))",
    correction="n**(n/(n - 1))/(n - 1)*MSY*(B/K)*(1 - (B/K)**(n - 1))",
    note="It carries the lost power of gamma; the transcription is the likelier cause.",
)
fox.derive("Fox steps", "Move n - 1 into the bracket", where="n != 1").result(
    "B_dot",
    production,
    printed="n/(n - 1)*MSY*(B/K)*((1 - (B/K)**(n - 1))/(n - 1))",
    correction="n**(n/(n - 1))*MSY*(B/K)*((1 - (B/K)**(n - 1))/(n - 1))",
    note="The first factor looks like the exponent of a lost base n; the transcription is the "
    "likelier cause.",
)
fox.derive("Fox steps", "The limit of the first factor").holds(
    "limit(n/(n - 1), n, 1) = e",
    correction="limit(n**(n/(n - 1)), n, 1) = e",
    note="The same lost base; the transcription is the likelier cause.",
)
fox.derive("Fox steps", "The limit of the bracket").holds(
    "limit((1 - X**(n - 1))/(n - 1), n, 1) = -log(X)",
    reading="restored",
    note="The closing bracket stands after the right side, and is moved back.",
)

work = fox.derive("Fox", "Its peak")
fox_peak = work.result("B_msy", work.solve(work.diff(fox_production, B), B), printed="K/e")
fox.derive("Fox", "Its peak, as a decimal").number(
    "B_msy/K", sympy.simplify(fox_peak / K), printed="0.367879"
)

work = fox.derive("Fox", "Equilibrium catch per effort falls exponentially with effort")
fox_level = work.solve(sympy.cancel(fox_production / B) - q * f, B)
work.diff(sympy.log(q * fox_level), f)
work.conclude()

closing = general.section("Extinction")
work = closing.derive("extinction", "The slope at the origin, for n above 1", where="n > 1")
work.check("The limit", 'limit(B_dot/B, B, 0, "+") = gamma*MSY/K')
work.conclude()
closing.derive(
    "extinction",
    "Fishing at that slope or above drives the stock down",
    where="n > 1, F >= gamma*MSY/K",
).holds("B_dot - F*B < 0")
work = closing.derive("extinction", "For n below 1 the slope is infinite", where="n < 1")
work.check("The limit", 'limit(B_dot/B, B, 0, "+") = oo')
work.conclude(note="So no finite F meets the notes' condition for extinction.")
