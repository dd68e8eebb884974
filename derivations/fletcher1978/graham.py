"""The Graham system: Equations 1a and 6 to 9."""

import sympy

from .premises import (
    B0,
    B1,
    F0,
    F1,
    B,
    B_dot,
    B_star,
    F,
    P_dot,
    Y_dot,
    eps,
    k,
    logistic,
    m,
    paper,
    t,
    t_lag,
    u,
    z,
)

graham = paper.section("The Graham system")
C0 = graham.symbol("C0", "integration constant of Equation 7")

work = graham.derive("peak", "Productivity peaks at half the maximum stock")
peak = work.result("p", work.solve(work.diff(logistic, B), B), printed="B_inf/2")

work = graham.derive("k", "The intrinsic rate in terms of the peak")
height = work.substitute(logistic, {B: peak})
rate = work.result("k", work.solve(height - m, k), printed="4*m/B_inf")

work = graham.derive("1a", "Productivity in management parameters")
production = work.substitute(logistic, {k: rate})
work.result("P_dot", production, printed="4*m*(B/B_inf) - 4*m*(B/B_inf)**2")
graham.define(P_dot, production)
graham.derive("1a", "No productivity exceeds m").holds("P_dot <= m")

work = graham.derive("6", "Net productivity")
net = work.step("Equation 1a in Equation 5", graham.unfold(B_dot))
work.result("B_dot", net, printed="4*m*(B/B_inf) - 4*m*(B/B_inf)**2 - F*B")

work = graham.derive("7", "The adjustment level")
level = work.solve(sympy.cancel(net / B), B)
work.result("B_star", level, printed="(1 - F*B_inf/(4*m))*B_inf")
graham.define(B_star, level)

work = graham.derive("critical F", "The mortality at which the adjustment level is zero")
critical = work.result("F", work.solve(B_star, F), printed="4*m/B_inf")

work = graham.derive("7", "Biomass over time", where=f"F != {critical}")
solution = work.solve_ode(net, B, t, start=B0, via={z: 1 / B})
biomass = work.rewrite("In B_star", solution, solution.subs(sympy.factor(1 / level), 1 / B_star))
work.result(
    "B",
    biomass,
    printed="B_star/(1 + (B_star - B0)/B0*exp(-(4*m/B_inf - F)*t))",
    note="C0 is written out. The formula holds above the critical F too, and is 0/0 at it.",
)

work = graham.derive("7", "The integration constant", where=f"F != {critical}")
constant = work.solve(B_star / (1 + C0) - work.substitute(biomass, {t: 0}), C0)
work.result("C0", sympy.factor(constant), printed="(B_star - B0)/B0")

work = graham.derive("7", "Biomass at the critical F")
at_critical = work.solve_ode(work.substitute(net, {F: critical}), B, t, B0, via={z: 1 / B})
work.conclude()

surviving = graham.section(where=f"F < {critical}")
surviving.derive("ranges of F", "The adjustment level is positive").holds("B_star > 0")
surviving.derive(
    "ranges of F",
    "Light fishing lets the stock grow",
    where="B = B0, 0 < F < 4*m/B_inf*(1 - B0/B_inf)",
).holds("all(Y_dot < P_dot, B0 < B_star)")
surviving.derive(
    "ranges of F",
    "Heavier fishing makes it decline",
    where="B = B0, F > 4*m/B_inf*(1 - B0/B_inf)",
).holds("all(Y_dot > P_dot, B0 > B_star)")
graham.derive(
    "ranges of F", "From the critical F on, it always declines", where=f"B > 0, F >= {critical}"
).holds("B_dot < 0")
graham.derive(
    "ranges of F", "The sign of the root from the critical F on", where=f"F >= {critical}"
).holds(
    "B_star < 0",
    correction="B_star <= 0",
    note="At the critical F itself the root is zero. The text is legible, so this is likelier "
    "loose wording than damage; the extinction that it concludes stands.",
)

# From here on, B is the solution.
course = graham.section()
course.define(B, biomass)
for title, where, statement in [
    (
        "Below the critical F",
        f"F < {critical}",
        "all(limit(B, t, oo) = B_star, limit(Y_dot, t, oo) = F*B_star)",
    ),
    ("With no fishing", "F = 0", "limit(B, t, oo) = B_inf"),
    (
        "At the optimum F",
        f"F = {sympy.solve(level - peak, F)[0]}",
        "all(limit(B, t, oo) = B_inf/2, limit(Y_dot, t, oo) = m)",
    ),
    (
        "Above the critical F",
        f"F > {critical}",
        "all(limit(B, t, oo) = 0, limit(Y_dot, t, oo) = 0)",
    ),
]:
    course.derive("trends", title, where=where).holds(statement)
work = graham.derive("trends", "At the critical F")
work.result("limit(B, t, oo)", work.limit(at_critical, t, sympy.oo), printed="0")

# Equation 8. The stock starts in equilibrium at F0 and approaches the level of F1.
change = graham.section(where=f"F0 < {critical}, F1 < {critical}")
change.define(B0, level.subs(F, F0))
change.define(B1, level.subs(F, F1))
change.define(C0, (B1 - B0) / B0)
approach = biomass.subs({B_star: B1, F: F1})
legs = {}
for direction, sign, where, outside, inside in [
    ("declining", "+", "F1 > F0", "B0 > (1 + eps)*B1", "B0 < (1 + eps)*B1"),
    ("recovering", "-", "F1 < F0", "B0 < (1 - eps)*B1", "B0 > (1 - eps)*B1"),
]:
    leg = legs[direction] = change.section(where=where)
    work = leg.derive("8", f"Transition time of a {direction} stock")
    edge = 1 + eps if sign == "+" else 1 - eps
    lag = work.simplify(work.solve(1 / approach - 1 / (edge * B1), t))
    work.result(
        "t_lag",
        lag,
        printed=f"1/(4*m/B_inf - F1)*log((1 {sign} eps)*(B1 - B0)/(-({sign}eps*B0)))",
    )
    leg.define(t_lag, lag)
    leg.derive("8", f"The band's edge for a {direction} stock").holds(
        f"1 {sign} eps = 1/(1 + C0*exp(-(4*m/B_inf - F1)*t_lag))"
    )
    leg.derive("8", f"A {direction} stock outside the band needs time", where=outside).holds(
        "t_lag > 0", reading="reconstructed"
    )
    leg.derive("8", f"For a {direction} stock inside the band it is negative", where=inside).holds(
        "t_lag < 0",
        reading="reconstructed",
        note="Equation 8 is a delay only if the stock starts outside the band.",
    )

recovery = sympy.cancel(net / B).subs({B: 0, F: F1})
NORTH_SEA = "B_inf = 220000, m = 40300, eps = 0.05"
rounded = "Printed in whole tons, but rounded; judged to three digits."
example = legs["recovering"].section(where=f"{NORTH_SEA}, F0 = 0.40, F1 = 0.20")
example.derive("North Sea", "Stock at F = 0.40").number("B0", B0, printed="1.00e5", note=rounded)
example.derive("North Sea", "Stock at F = 0.20").number("B1", B1, printed="1.60e5", note=rounded)
example.derive("North Sea", "Rate of recovery").number("4*m/B_inf - F1", recovery, printed="0.533")
example.derive("North Sea", "Years to recover").number("t_lag", t_lag, printed="4.6")
example.derive("North Sea", "Years to recover, from the rounded figures").number(
    "t_lag", "1/0.533*log((1 - 0.05)*(160000 - 100000)/(0.05*100000))", printed="4.6"
)
example = legs["declining"].section(where=f"{NORTH_SEA}, F0 = 0.20, F1 = 0.40")
example.derive("North Sea", "Rate of decline").number("4*m/B_inf - F1", recovery, printed="0.333")
example.derive("North Sea", "Years to decline").number("t_lag", t_lag, printed="6.2")
example.derive("North Sea", "Years to decline, from the rounded figures").number(
    "t_lag", "1/0.333*log((1 + 0.05)*(100000 - 160000)/(-0.05*160000))", printed="6.2"
)

catch_rate = graham.unfold(Y_dot)
work = graham.derive("9", "Accumulated yield", where=f"F != {critical}")
caught = work.integrate(catch_rate.subs(B, biomass).subs(t, u), (u, 0, t))
work.result("Y", caught, printed="(B_inf - B_star)*log(1 + B0/B_star*(exp((4*m/B_inf - F)*t) - 1))")

work = graham.derive("9", "The adjustment level, multiplied out")
work.result("B_star", level, printed="B_inf - F*B_inf**2/(4*m)")

work = graham.derive("9", "Accumulated yield at the critical F")
work.integrate(catch_rate.subs({F: critical, B: at_critical}).subs(t, u), (u, 0, t))
work.conclude(note="Equation 9 is 0/0 there.")
