"""Biomass in the Pella-Tomlinson system: Equations 15 to 18."""

import sympy

from .premises import (
    B0,
    B1,
    F0,
    F1,
    B,
    B_dot,
    B_inf,
    B_star,
    F,
    P_dot,
    Y_dot,
    balance,
    eps,
    n,
    paper,
    t,
    t_lag,
    z,
)
from .production import curve, fox_production, peak_fraction, production

system = curve.section("Biomass in the Pella-Tomlinson system")
power = system.section(where="n != 1")
C = system.symbol("C", "integration constant of Equation 16")
z_star = system.symbol("z_star", "the value of z at which it rests; negative above the critical F")

work = power.derive("15", "Net productivity")
net = work.substitute(paper.unfold(B_dot), {P_dot: production})
work.result(
    "B_dot",
    net,
    printed="gamma*m*(B/B_inf) - gamma*m*(B/B_inf) - F*B",
    correction="gamma*m*(B/B_inf) - gamma*m*(B/B_inf)**n - F*B",
    note="The exponent n is missing. Equations 12 and 16 have it, so the transcription is the "
    "likelier cause.",
)

# In z the equation is linear, and stays real where the stock has no equilibrium.
linearising = (B / B_inf) ** (1 - n)
in_z = {B: B_inf * z ** (1 / (1 - n))}
(threshold,) = sympy.solve(sympy.expand(net / B).as_independent(B)[0], F)  # no term linear in B
regular = power.section(where=f"F != {threshold}")
work = regular.derive("16", "Where z comes to rest")
resting = sympy.factor(work.solve(work.simplify((net / B).subs(in_z)).subs(z, z_star), z_star))
work.conclude()
system.define(z_star, resting)

work = regular.derive("16", "Biomass over time, for any F but the critical one")
solution = work.solve_ode(net, B, t, start=B0, via={z: linearising})
work.conclude()
biomass = solution.subs(resting, z_star)
(decay,) = biomass.atoms(sympy.exp)
rate = -decay.exp / t  # at which z approaches its resting value
level = in_z[B].subs(z, resting)

work = system.derive("critical F", "The mortality at which the equilibrium vanishes", where="n > 1")
critical = work.result("F", work.solve(1 / resting, F), printed="gamma*m/B_inf")

work = system.derive("16", "Biomass at the critical F", where="n > 1")
at_critical = work.solve_ode(work.substitute(net, {F: critical}), B, t, B0, via={z: linearising})
work.conclude(note="Equation 16 is 0/0 there.")

work = system.derive("16", "Biomass at n = 1")
fox_net = paper.unfold(B_dot).subs(P_dot, fox_production)
y = system.symbol("y", "the logarithm of B/B_inf")
fox_biomass = work.solve_ode(fox_net, B, t, B0, via={y: sympy.log(B / B_inf)})
work.conclude()
(fox_decay,) = (part for part in fox_biomass.atoms(sympy.exp) if part.exp.is_Mul and part.has(t))

work = system.derive("16", "Equation 16 tends to it")
work.check("The limit", sympy.Eq(sympy.Limit(biomass, n, 1, "+-"), fox_biomass, evaluate=False))
work.conclude()

work = system.derive("16", "The adjustment level at n = 1")
fox_level = work.solve(sympy.cancel(fox_net / B), B)
work.conclude()


def has_level(mortality: str) -> str:
    """An equilibrium exists for every F if n < 1, and below the critical F if n > 1."""
    return f"(n - 1)*{mortality} < (n - 1)*({threshold})"


surviving = power.section(where=has_level("F"))
work = surviving.derive("16", "The adjustment level")
work.check("It is a root of Equation 15", sympy.Eq(net.subs(B, level), 0, evaluate=False))
work.result("B_star", level, printed="(gamma*m/(gamma*m - F*B_inf))**(1/(1 - n))*B_inf")
system.define(B_star, level)

work = surviving.derive("16", "The integration constant")
start = work.substitute(biomass, {t: 0})
constant = work.solve(B_star ** (1 - n) + C - start ** (1 - n), C)
work.result("C", constant, printed="B0**(1 - n) - B_star**(1 - n)")
system.define(C, "B0**(1 - n) - B_star**(1 - n)")

EQUATION_16 = "(B_star**(1 - n) + C*exp((gamma*m/B_inf - F)*(1 - n)*t))**(1/(1 - n))"
surviving.derive("16", "Biomass over time").result("B", biomass, printed=EQUATION_16)

collapsing = system.section(where=f"n > 1, F > {critical}")
level_power = "gamma*m/(gamma*m - F*B_inf)*B_inf**(1 - n)"
collapsing.derive("16", "Equation 16 above the critical F").result(
    "B",
    biomass,
    printed=EQUATION_16,
    correction=f"({level_power} + (B0**(1 - n) - {level_power})"
    "*exp((gamma*m/B_inf - F)*(1 - n)*t))**(1/(1 - n))",
    note="The text applies Equation 16 to a collapsing stock. There B_star**(1 - n) must be "
    "negative, which taking the root and raising it again can lose. The formula is legible, so "
    "this is likelier an unstated convention than damage.",
)
collapsing.derive("ranges of F", "The sign of the root above the critical F").holds(
    "B_star <= 0",
    correction="gamma*m/(gamma*m - F*B_inf) < 0",
    note="It is the bracket in the formula for B_star that is negative; B_star may be positive "
    "or not real. The text says so more than once, so damage is unlikely. Extinction does follow.",
)

GROWTH_LIMIT = "gamma*m/B_inf*(1 - B0**(n - 1)/B_inf**(n - 1))"
low, high = system.section(where="n < 1"), system.section(where=f"n > 1, F < {critical}")
low.derive("ranges of F", "For n below 1 no F causes extinction", where="F > 0").holds(
    "0 < B_star < B_inf"
)
low.derive(
    "ranges of F",
    "For n below 1, light fishing lets the stock grow",
    where=f"B = B0, F < {GROWTH_LIMIT}",
).holds(
    "all(Y_dot < P_dot, B0 < B_star)",
    reading="restored",
    note="The minus sign in the bracket of the bound is lost. Its three repetitions have it.",
)
high.derive("ranges of F", "For n above 1, the level below the critical F").holds(
    "0 < B_star <= B_inf"
)
high.derive(
    "ranges of F",
    "For n above 1, light fishing lets the stock grow",
    where=f"B = B0, F < {GROWTH_LIMIT}",
).holds("all(Y_dot < P_dot, B0 < B_star)")
for side, part in [("below", low), ("above", high)]:
    part.derive(
        "ranges of F",
        f"For n {side} 1, heavier fishing makes it decline",
        where=f"B = B0, F > {GROWTH_LIMIT}",
    ).holds("all(Y_dot > P_dot, B0 > B_star)")
system.derive(
    "ranges of F",
    "From the critical F on, it always declines",
    where=f"n > 1, B > 0, F >= {critical}",
).holds("B_dot < 0")

work = power.derive("17", "The mortality that holds the stock at p")
optimum = work.simplify(work.solve(work.substitute(net, {B: peak_fraction * B_inf}), F))
sustainable = balance.subs({P_dot: production, Y_dot: 0})
at_peak = sustainable.diff(B).subs(B, peak_fraction * B_inf)
work.check("The sustainable yield peaks there", sympy.Eq(at_peak, 0, evaluate=False))
optimum = work.result("F", optimum, printed="(n - 1)/n*(gamma*m/B_inf)")

course = power.section()
course.define(B, biomass)
course.derive("17", "The stock tends to p and the yield to m", where=f"F = {optimum}").holds(
    "all(limit(B, t, oo) = p, limit(Y_dot, t, oo) = m)",
    reading="restored",
    note="The sentence after Equation 17 is scrambled. The summary after Equation 19 repeats it.",
)
SETTLES = "all(limit(B, t, oo) = B_star, limit(Y_dot, t, oo) = F*B_star)"
course.derive("trends", "For n below 1", where="n < 1").holds(SETTLES)
course.derive(
    "trends", "For n above 1, below the critical F", where=f"n > 1, F < {critical}"
).holds(SETTLES)
course.derive(
    "trends", "For n above 1, above the critical F", where=f"n > 1, F > {critical}"
).holds("all(limit(B, t, oo) = 0, limit(Y_dot, t, oo) = 0)")
dying = system.section(where="n > 1")
dying.define(B, at_critical)
dying.derive("trends", "For n above 1, at the critical F").holds("limit(B, t, oo) = 0")

# Equation 18. The stock starts at any B0 and approaches the level of F1.
change = power.section(where=has_level("F1"))
change.define(B1, level.subs(F, F1))
# (B/B1)**(1 - n) is z over its resting value, and z starts at (B0/B1)**(1 - n) times that.
z_course = (biomass / B_inf).base.subs(linearising.subs(B, B0), z_star * (B0 / B1) ** (1 - n))
relative = z_course.subs({z_star: 1, F: F1})
lags = {}
for direction, sign, side, cause, outside, inside in [
    ("declining", "+", "B0 > B1", "F1 > F0", "B0 > (1 + eps)*B1", "B0 < (1 + eps)*B1"),
    ("recovering", "-", "B0 < B1", "F1 < F0", "B0 < (1 - eps)*B1", "B0 > (1 - eps)*B1"),
]:
    settled = change.section(where=f"{has_level('F0')}, {cause}")
    settled.define(B0, level.subs(F, F0))
    settled.derive("18", f"The sign for a {direction} stock").holds(side)

    leg = change.section(where=side)
    work = leg.derive("18", f"Transition time of a {direction} stock")
    edge = 1 + eps if sign == "+" else 1 - eps
    work.rewrite("Equation 16, relative to B1", (solution.subs(F, F1) / B1) ** (1 - n), relative)
    lags[direction] = work.solve(relative - edge ** (1 - n), t)
    work.result(
        "t_lag",
        lags[direction],
        printed="B_inf/((1 - n)*(gamma*m - F1*B_inf))"
        f"*log((1 - (1 {sign} eps)**(1 - n))/(1 - (B0/B1)**(1 - n)))",
    )
    leg.define(t_lag, lags[direction])
    leg.derive("18", f"A {direction} stock outside the band needs time", where=outside).holds(
        "t_lag > 0", reading="reconstructed"
    )
    leg.derive("18", f"For a {direction} stock inside the band it is negative", where=inside).holds(
        "t_lag < 0",
        reading="reconstructed",
        note="Equation 18 is a delay only if the stock starts outside the band.",
    )

fox_lags = {}
fox_change = system.section()
fox_change.define(B1, fox_level.subs(F, F1))
for direction, edge, side in [
    ("declining", 1 + eps, "B0 > B1"),
    ("recovering", 1 - eps, "B0 < B1"),
]:
    work = fox_change.derive("18", f"Transition time of a {direction} stock at n = 1", where=side)
    gap = sympy.log(fox_biomass.subs(F, F1) / B1)
    gap = work.rewrite("The solution, relative to B1", gap, sympy.log(B0 / B1) * fox_decay)
    fox_lags[direction] = work.solve(gap - sympy.log(edge), t)
    work.conclude()
