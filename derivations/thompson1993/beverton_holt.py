"""Beverton-Holt recruitment, and its match to Cushing's: Equations 9 to 21."""

import sympy

from .base import (
    PARTIAL,
    B,
    F,
    K,
    M,
    S,
    b,
    cushing,
    fmax,
    locus,
    p,
    paper,
    per_recruit,
    polynomial,
    q,
)

bh = paper.section("Beverton-Holt recruitment")
Q0 = bh.symbol("Q", "slope of the recruitment curve at the origin", unit="1/time", where="Q > 0")
Q = bh.symbol("Qp", "Q': that slope over M", unit="1", where="Qp > 0", latex="Q'")
P = bh.symbol("P", "that slope over the curve's asymptote", unit="1/mass", where="P > 0")
rho = bh.symbol("rho", "a fraction of unfished biomass", unit="1", where="0 < rho < 1")
theta = bh.symbol("theta", "a fraction of unfished recruitment", unit="1", where="0 < theta < 1")

curve = bh.given("9", "The recruitment curve", "b = Q*B/(P*B + 1)")
bh.define(Q0, Q * M)
curve = bh.unfold(curve)

work = bh.derive("10", "Equilibrium biomass")
biomass = work.solve(sympy.cancel((curve / M * S - B) / B), B).subs(S, per_recruit)
work.result(
    "B",
    biomass,
    printed="1/P*(Q*(1 + Kpp + F)/(M*(1 + F)**2) - 1)",
    reading="restored",
    note=PARTIAL,
)

work = bh.derive("11", "The cubic for F at MSY")
slope = sympy.Derivative(M * F * biomass, F)
# Yield peaks where `falling` is zero. For some curves, such as Ricker's, it is no polynomial.
falling, degree = -P * biomass - F * sympy.factor(P * biomass.diff(F)), sympy.oo
if falling.is_rational_function(F):
    falling = polynomial(falling).as_expr()
    degree = sympy.degree(falling, F)
is_cubic = degree == 3
work.rewrite("The slope of yield", slope, falling * sympy.factor(slope.doit() / falling))
work.conclude()
surplus = curve.diff(B).subs(B, 0) / M * per_recruit.subs(F, 0) - 1  # a stock needs it positive

work = bh.derive("15", "The slope that makes a given F the best", where="F + 1 - (F - 1)*Kpp > 0")
needed = work.solve(falling, Q)
work.result(
    "Qp", needed, printed="(F + 1)**3/(F + 1 - (F - 1)*Kpp)", reading="restored", note=PARTIAL
)

on_locus = bh.section(where="F + 1 - (F - 1)*Kpp > 0")
on_locus.define(Q, needed)
on_locus.derive("11", "F at MSY rises with Q', so the root is unique").holds(
    "diff(Qp, F) > 0",
    note="Q' runs from 1/(K'' + 1) to infinity, so there is a root exactly if Q' is above that.",
)
on_locus.derive("11", "F at MSY is zero at the least slope", where="F = 0").holds(
    "Qp = 1/(Kpp + 1)"
)
on_locus.derive("15", "Above F = 1, Q' must rise with K''", where="F > 1").holds(
    "diff(Qp, Kpp) > 0"
)
bh.derive("15", "F at MSY is 1 where Q' is 4").result("Qp", needed.subs(F, 1), printed="4")

if is_cubic:  # its limits and its roots in closed form
    work = bh.derive("15", "And as K'' grows without bound")
    work.result("F_MSY", work.solve(work.limit(falling / K, K, sympy.oo), F), printed="1")
    work = bh.derive("15", "As Q' grows it tends to Equation 7", where="Kpp > 1")
    endless = work.solve(work.limit(falling / Q, Q, sympy.oo), F)
    work.result("F_MSY", endless, printed="(Kpp + 1)/(Kpp - 1)")

    # In x = F + 1 the cubic has no square term: x**3 + linear*x + constant.
    _, _, linear, constant = (
        sympy.factor(c) for c in sympy.Poly(falling, F).shift(-1).all_coeffs()
    )

    work = bh.derive("12", "Its root where K'' is above 1", where="Kpp > 1")
    cube_root = sympy.cbrt(-constant / 2 + sympy.sqrt(constant**2 / 4 + linear**3 / 27))
    cardano = work.step("Cardano's formula", cube_root - linear / (3 * cube_root) - 1, name="F_MSY")
    work.check("Put it back", sympy.Eq(falling.subs(F, cardano), 0))
    work.conclude()

    work = bh.derive("13", "Its root where K'' is 1")
    work.result("F_MSY", work.solve(falling.subs(K, 1), F), printed="(2*Qp)**(1/3) - 1")

    work = bh.derive(
        "14", "Its root where K'' is below 1", where="0 < Kpp < 1, Qp >= 27*Kpp**2/(1 - Kpp)**3"
    )
    radius = sympy.sqrt(-linear / 3)
    viete = 2 * radius * sympy.cos(sympy.acos(-constant / (2 * radius**3)) / 3) - 1
    work.check("Viete's formula, put back", sympy.Eq(falling.subs(F, viete), 0))
    work.result(
        "F_MSY",
        viete,
        printed="2*sqrt((1 - Kpp)*Qp/3)*cos(acos(3*Kpp/(1 - Kpp)*sqrt(3/((1 - Kpp)*Qp)))/3) - 1",
        reading="restored",
        note="Most of the argument of acos is lost. The paper omits the condition on Q', without "
        "which that argument exceeds 1.",
    )

work = bh.derive("16", "The mortality that causes extinction")
extinction = work.solve(biomass, F, such_that="F > -1")
work.result(
    "F_ext",
    extinction,
    printed="(Qp + sqrt((4*Kpp + Qp)*Qp))/2 - 1",
    reading="restored",
    note=PARTIAL,
)

work = bh.derive(
    "17", "When extinction comes before the maximum yield per recruit", where="Kpp > 1"
)
threshold = work.solve(biomass.subs(F, fmax), Q)
work.check("Extinction comes later as Q' rises", sympy.Gt(sympy.Derivative(extinction, Q), 0))
work.result(
    "Qp",
    threshold,
    printed="4*Kpp/(Kpp**2 - 1)",
    reading="restored",
    note=f"Q' must be below it. {PARTIAL}",
)

work = bh.derive("biomass ratio", "Its upper limit under Beverton-Holt recruitment")
ratio = sympy.factor((biomass / biomass.subs(F, 0)).subs(Q, needed))
work.result("ratio", work.limit(ratio, F, 0, "+"), printed="0.5")

match = bh.section("Matching the two recruitment curves", where="Qp > 1/(Kpp + 1)")
unfished = biomass.subs(F, 0)
share = sympy.factor(curve.subs(B, rho * unfished) / curve.subs(B, unfished))  # theta at rho
cushing_share = sympy.powsimp(sympy.expand_power_base(cushing.subs(B, rho * B) / cushing))

work = match.derive("19", "The exponent that crosses at a fraction of biomass")
by_biomass = work.solve(sympy.expand_log(sympy.log(cushing_share)) - sympy.log(S), q).subs(S, share)
work.result(
    "q", by_biomass, printed="1 - (ln(rho*((Kpp + 1)*Qp - 1) + 1) - ln(Qp) - ln(Kpp + 1))/ln(rho)"
)

work = match.derive("20", "The coefficient that keeps the unfished point")
coefficient = work.solve(cushing - b, p).subs(b, curve).subs(B, unfished)
work.result(
    "p",
    coefficient,
    printed="M/(Kpp + 1)*(((Kpp + 1)*Qp - 1)/P)**(1 - q)",
    reading="restored",
    note=PARTIAL,
)

work = match.derive("21", "The exponent that crosses at a fraction of recruitment")
by_recruitment = sympy.log(theta) / sympy.log(rho)
crossed = sympy.Pow(cushing_share.base, cushing_share.exp.subs(q, by_recruitment), evaluate=False)
work.rewrite("Cushing's curve passes through the point", crossed, theta)
rho_at_theta = sympy.factor(work.solve(share - theta, rho))
by_recruitment = by_recruitment.subs(rho, rho_at_theta)
FRACTION = "ln(theta)/(ln(theta) - ln((1 - theta)*(Kpp + 1)*Qp + theta))"
work.result(
    "q",
    by_recruitment,
    printed=f"1 - {FRACTION}",
    correction=FRACTION,
    reading="restored",
    note="A theta is garbled. As it reads, it gives 1 - q. The rest of the text is so scrambled "
    "that either cause is possible.",
)

thumb = bh.section("The rule of thumb", where="Kpp = 1.5")
at_m = thumb.section(where="F = 1")
yield_slope = sympy.diff(F * per_recruit, F)
at_m.derive("rule of thumb", "F0.1 is M").result(
    "ratio", yield_slope / yield_slope.subs(F, 0), printed="1/10"
)
at_m.derive("rule of thumb", "F35% is M").result(
    "ratio", per_recruit / per_recruit.subs(F, 0), printed="0.35"
)
at_m.derive("rule of thumb", "F at MSY is M under Cushing").result(
    "q", locus, printed="2/7", reading="restored", note="The stroke shows as a 1."
)
four = thumb.section(where="Qp = 4")
for fraction, printed in [("1/2", "1 - 1/11"), ("1/11", "0.50")]:
    four.derive("rule of thumb", "Beverton-Holt recruitment", where=f"rho = {fraction}").result(
        "theta", share, printed=printed
    )
for fraction, printed in [("1/2", "18"), ("1/11", "50")]:
    thumb.derive(
        "rule of thumb", "Percent of Cushing recruitment lost", where=f"q = 2/7, rho = {fraction}"
    ).number("loss", 100 * (1 - cushing_share), printed=printed)
halved = four.section(where="theta = 1/2")
halved.derive("21", "In that example, the derived exponent").number("q", by_recruitment)
halved.derive("21", "And as transcribed").number("q", f"1 - {FRACTION}")

# Figure 1: the curves give one F at MSY if Equation 19 meets Equation 18.
# With Ricker's curve they never meet.
if is_cubic:
    figure = bh.section("Figure 1")
    work = figure.derive("Figure 1", "The crossing of no bias, as F at MSY falls to zero")
    odds = ((1 - by_biomass) / (1 - locus)).subs(Q, needed)
    limiting = sympy.factor(
        ((1 - by_biomass).subs(Q, needed).diff(F) / (1 - locus).diff(F)).subs(F, 0)
    )
    work.rewrite("The ratio of the two values of 1 - q", sympy.Limit(odds, F, 0, "+"), limiting)
    work.conclude()
    work = figure.derive("Figure 1", "Where that ratio is 1")
    crossing = work.solve(limiting - 1, rho, such_that="rho < 1/2")
    work.conclude()
    figure.derive("Figure 1", "It is about 20%").number("rho", crossing, printed="0.2")
    figure.derive("Figure 1", "To more digits").number("rho", crossing)

    # A matching q depends on Q' and K'' only through (K'' + 1)*Q', and falls as that or the
    # crossing rises. So it suffices to try each crossing at the ends of that product's range.
    best = figure.section(where="F > 0, F + 1 - (F - 1)*Kpp > 0")
    best.define(Q, needed)
    best.define(q, locus)
    least, most = 4 / (q * (1 + q) ** 2), 1 / q**2
    work = best.derive("Figure 1", "The range of (K'' + 1)*Q' when both curves give one F at MSY")
    work.check("The range", sympy.And(least <= (K + 1) * Q, (K + 1) * Q <= most))
    work.conclude()
    for title, matching, product, comparison in [
        (
            "A crossing at half the biomass always makes Cushing's F too high",
            by_biomass.subs(rho, sympy.S.Half),
            least,
            sympy.Lt,
        ),
        (
            "The crossing of no bias is always below that 20% of biomass",
            by_biomass.subs(rho, crossing),
            least,
            sympy.Lt,
        ),
        (
            "It is always above that 20% of recruitment",
            by_recruitment.subs(theta, crossing),
            most,
            sympy.Gt,
        ),
    ]:
        work = figure.derive("Figure 1", title, where="0 < q < 1")
        at_end = matching.subs({K: 0, Q: product})
        work.check("The matching q, beside the q of no bias", comparison(at_end, q))
        work.conclude()
