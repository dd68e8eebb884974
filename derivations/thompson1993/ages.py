"""Different ages of recruitment and maturity, and a finite maximum age: Equations 25 to 38."""

import sympy

from fishproof import Section

from .base import (
    PARTIAL,
    SURVIVAL,
    F,
    K,
    M,
    S,
    compensation,
    in_s,
    intercept,
    locus,
    paper,
    per_recruit,
    polynomial,
    q,
    quadratic,
    ratio_limit,
    relative_weight,
    v,
    yield_slope,
)

ages = paper.section("Different ages of recruitment and maturity")


def growth_parameter(name: str, age: str, latex: str) -> sympy.Symbol:
    return ages.symbol(
        name, f"K'' for the age of {age}", unit="1", where=f"{name} > 0", latex=latex
    )


Kf = growth_parameter("Kpp_f", "recruitment to the fishery", "K''_f")
Km = growth_parameter("Kpp_m", "maturity", "K''_m")
b_f = ages.symbol(
    "b_f", "biomass entering the fishery in a unit of time", unit="mass/time", where="b_f > 0"
)
b_m = ages.symbol("b_m", "biomass maturing in a unit of time", unit="mass/time", where="b_m > 0")
B_f = ages.symbol("B_f", "fishable biomass", unit="mass")
B_m = ages.symbol("B_m", "mature biomass", unit="mass", where="B_m > 0")
alpha = ages.symbol(
    "alpha", "S for the mature fish too young to be caught", unit="1", where="alpha >= 0"
)
d = ages.symbol("d", "M times the gap between the two ages", unit="1", where="d >= 0")


def gap(earlier: sympy.Expr, later: sympy.Expr) -> sympy.Expr:
    """M times the time between two ages, from Equation 3."""
    return sympy.expand(M * (intercept.subs(K, earlier) - intercept.subs(K, later)))


def carried(earlier: sympy.Expr, later: sympy.Expr, fishing: sympy.Expr) -> sympy.Expr:
    """What growth and death make of a unit of biomass between two ages."""
    span = gap(earlier, later)
    weight = sympy.factor(relative_weight.subs(K, earlier).subs(v, span))
    return weight * SURVIVAL.subs({F: fishing, v: span}, simultaneous=True)


def root_is_unique(section: Section, label: str, falling: sympy.Expr) -> None:
    part = section.section(where="F > 0")
    part.define(q, sympy.factor(sympy.solve(falling, q)[0]))
    work = part.derive(label, "There is at most one root, and it is a maximum", where="0 <= q < 1")
    work.check("At any root the slope of yield is falling", sympy.Lt(falling.diff(F), 0))
    work.conclude()


spawned = ages.given("25", "Only mature fish recruit", "b_f = p*B_m**q", reading="reconstructed")
fishable = ages.derive("26", "Fishable biomass").result(
    "B_f",
    b_f / M * per_recruit.subs(K, Kf),
    printed="b_f/M*((1 + Kpp_f + F)/(1 + F)**2)",
    reading="restored",
    note="The equals sign shows as a plus.",
)
# Mature biomass is b_f*S/M, so it obeys Equation 5 with an S of its own.
sustained = spawned.subs(B_m, in_s)


def equilibrium(section: Section, label: str, mature: sympy.Expr) -> sympy.Expr:
    """Fishable biomass, given mature biomass as a multiple of b_f/M."""
    work = section.derive(label, "Equilibrium fishable biomass")
    entering = sustained.subs(S, mature)
    stock = work.step("Solve the equations together", fishable.subs(b_f, entering), name="B_f")
    work.check(
        "Recruitment sustains itself", sympy.Eq(spawned.subs(B_m, entering * mature / M), entering)
    )
    work.conclude()
    return stock


late = ages.section(where="Kpp_f <= Kpp_m")
late.derive("27", "From maturity to the fishery").result(
    "b_f",
    link := b_m * carried(Km, Kf, 0),
    printed="b_m*(Kpp_m/Kpp_f)*exp(-(1/Kpp_f - 1/Kpp_m))",
    reading="reconstructed",
)
work = late.derive(
    "28", "Mature biomass", where="b_f = b_m*(Kpp_m/Kpp_f)*exp(-(1/Kpp_f - 1/Kpp_m))"
)
young = work.integrate((relative_weight * SURVIVAL).subs({K: Km, F: 0}), (v, 0, gap(Km, Kf)))
work.result(
    "B_m",
    b_m / M * young + B_f,
    printed="(b_m*(1 + Kpp_m) - b_f*(1 + Kpp_f))/M + B_f",
    note="Only its last line is legible.",
)
unfished_part = late.derive("30", "The unfished part of the mature stock").result(
    "alpha",
    sympy.expand(young * b_m / link),
    printed="Kpp_f/Kpp_m*(1 + Kpp_m)*exp(1/Kpp_f - 1/Kpp_m) - Kpp_f - 1",
    reading="reconstructed",
)
spaced = late.section()
spaced.define(Km, sympy.solve(gap(Km, Kf) - d, Km)[0])
work = spaced.derive("30", "It grows from zero with the gap between the ages", where="d*Kpp_f < 1")
work.check("At no gap", sympy.Eq(sympy.Limit(unfished_part, d, 0, "+"), 0))
work.check("Its slope", sympy.Gt(sympy.Derivative(unfished_part, d), 0))
work.conclude()

viable = ages.section(where="q < 1")
stock = equilibrium(viable, "29", per_recruit.subs(K, Kf) + alpha)
late_slope = yield_slope(viable, "31", stock)
cubic = polynomial(late_slope)
viable.derive("31", "The cubic for F at MSY").result(
    "cubic",
    cubic.as_expr(),
    printed="((1 - q)*(alpha*(1 - Kpp_f) + 1) - 1)*F**3"
    " + ((1 - q)*(alpha*(3 - Kpp_f) + 2*Kpp_f + 3) - 3*Kpp_f - 2)*F**2"
    " + ((1 - q)*(alpha*(3 + Kpp_f) + Kpp_f**2 + 4*Kpp_f + 3) - 2*Kpp_f**2 - 3*Kpp_f - 1)*F"
    " + (1 - q)*(alpha*(1 + Kpp_f) + Kpp_f**2 + 2*Kpp_f + 1)",
    reading="restored",
    note="The powers of F are lost. It is set to zero.",
)
root_is_unique(ages, "31", cubic.as_expr())
work = viable.derive("31", "There is a root if this holds", where="(1 - q)*(1 - Kpp_f)*alpha < q")
work.check(
    "The cubic starts positive and ends negative",
    sympy.And(sympy.Gt(cubic.TC(), 0), sympy.Lt(cubic.LC(), 0)),
)
work.conclude()
work = viable.derive(
    "31", "Otherwise yield rises for ever", where="Kpp_f <= 1, (1 - q)*(1 - Kpp_f)*alpha >= q"
)
work.check("The cubic stays positive", sympy.Gt(cubic.as_expr(), 0))
work.conclude(note="The paper omits this case, in which there is no F at MSY.")
work = viable.derive("31", "With equal ages it is the base model")
work.rewrite(
    "Put alpha = 0", cubic.as_expr().subs(alpha, 0), (1 + Kf + F) * quadratic.as_expr().subs(K, Kf)
)
work.conclude()

work = ages.derive("32", "Where F at MSY equals M")
late_locus = sympy.factor(sympy.solve(cubic.as_expr(), q)[0])
at_one = work.solve(cubic.as_expr().subs(F, 1), q)
work.result("q", at_one, printed="1 - (Kpp_f + 2)*(Kpp_f + 1)/(4*alpha + (Kpp_f + 2)**2)")
falling = late.section()
falling.define(alpha, unfished_part)
falling.define(q, at_one)
falling.derive("32", "There q falls as K'' rises").holds("diff(q, Kpp_f) < 0")
ratio_limit(ages, stock, late_locus, "Its upper limit with late recruitment")

early = ages.section(where="Kpp_m <= Kpp_f")
early.derive("33", "From the fishery to maturity").result(
    "b_m",
    link := b_f * carried(Kf, Km, F),
    printed="b_f*(Kpp_f/Kpp_m)*exp(-(1 + F)*(1/Kpp_m - 1/Kpp_f))",
    reading="reconstructed",
)
mature = early.derive("34", "Mature biomass").result(
    "B_m",
    b_m / M * per_recruit.subs(K, Km),
    printed="b_m/M*((1 + Kpp_m + F)/(1 + F)**2)",
    reading="restored",
    note=PARTIAL,
)
stock = equilibrium(viable, "35", (mature.subs(b_m, link) * M / b_f).subs(gap(Kf, Km), d))
early_slope = yield_slope(viable, "36", stock)
quartic = -polynomial(early_slope)
root_is_unique(ages, "36", -quartic.as_expr())
work = viable.derive("36", "There is a root for q > 0", where="q > 0, d > 0")
work.check(
    "The quartic starts negative and ends positive",
    sympy.And(sympy.Lt(quartic.TC(), 0), sympy.Gt(quartic.LC(), 0)),
)
work.conclude()
early_locus = sympy.factor(sympy.solve(quartic.as_expr(), q)[0])
ratio_limit(ages, stock, early_locus, "Its upper limit with late maturity")

early.define(d, gap(Kf, Km))
early.derive("35", "Equilibrium fishable biomass, as printed", where="q < 1").result(
    "B_f",
    stock,
    printed="p/M*((1 + Kpp_f + F)/(1 + F)**2)*(p/M*((1 + Kpp_m + F)/(1 + F)**2)*(Kpp_f/Kpp_m)"
    "*exp(-(1 + F)*(1/Kpp_m - 1/Kpp_f)))**(q/(1 - q))",
    reading="restored",
    note="The exponents are damaged.",
)
early.derive("36", "The quartic for F at MSY").result(
    "quartic",
    quartic.as_expr(),
    printed="d*q*F**4 + ((Kpp_f + Kpp_m + 3)*d + 1)*q*F**3"
    " + ((Kpp_f*Kpp_m + 2*Kpp_f + 2*Kpp_m + 3)*d*q + (2*Kpp_m + 3)*q + Kpp_f - 1)*F**2"
    " + ((Kpp_f + 1)*(Kpp_m + 1)*d*q + (Kpp_f + 3)*(Kpp_m + 1)*q + Kpp_f*Kpp_m - Kpp_m - 2)*F"
    " - (Kpp_f + 1)*(Kpp_m + 1)*(1 - q)",
    reading="restored",
    note="Several subscripts are lost. d stands for a difference that is written out. "
    "It is set to zero.",
)
work = early.derive("37", "Where F at MSY equals M")
at_one = work.solve(quartic.as_expr().subs(F, 1), q)
work.result(
    "q",
    at_one,
    printed="(Kpp_m + 2)/((Kpp_f + 2)*(Kpp_m + 2)*d + Kpp_f*(Kpp_m + 1) + 3*Kpp_m + 4)",
    reading="restored",
    note=PARTIAL,
)
falling = early.section()
falling.define(q, at_one)
falling.derive("37", "There q falls as K'' rises").holds("diff(q, Kpp_f) < 0")

for label, slope in [("31", late_slope), ("36", early_slope)]:
    work = ages.derive(label, "F max is that of the base model", where="Kpp_f > 1")
    work.result(
        "F_max", work.solve(sympy.factor(slope.subs(q, 0)), F), printed="(Kpp_f + 1)/(Kpp_f - 1)"
    )

# At the base model's root, the sign of the true slope says on which side the true root lies.
finite = paper.section("A finite maximum age")
K_max = finite.symbol(
    "Kpp_max", "K'' for the maximum age", unit="1", where="Kpp_max >= 0", latex=r"K''_{\max}"
)
bias = ages.section(where="F > 0, (Kpp_f - 1)*F < Kpp_f + 1")
bias.define(q, locus.subs(K, Kf))
bias.define(
    true_slope := bias.symbol("slope", "a positive multiple of the slope of yield"), late_slope
)
bias.derive("Figure 4", "Equation 6 is too low with late recruitment", where="alpha > 0").holds(
    "slope > 0"
)
bias = bias.section(where="Kpp_m < Kpp_f")
bias.define(d, gap(Kf, Km))
bias.define(true_slope, early_slope)
bias.derive("Figure 4", "Equation 6 is too high with late maturity").holds("slope < 0")

mortal = finite.section(where="0 < Kpp_max < Kpp, q < 1")
work = mortal.derive("38", "Equilibrium biomass")
x = sympy.Dummy("x", positive=True)
primitive = sympy.integrate(relative_weight * sympy.exp(-x * v), v).subs(x, 1 + F)
truncated = work.integrate(
    relative_weight * SURVIVAL, (v, 0, gap(K, K_max)), antiderivative=primitive
)
work.result(
    "B",
    in_s.subs(S, truncated),
    printed="(p/M*((Kpp + 1 + F)/(1 + F)**2 - (Kpp_max + 1 + F)/(1 + F)**2*(Kpp/Kpp_max)"
    "*exp(-(1 + F)*(1/Kpp_max - 1/Kpp))))**(1/(1 - q))",
    reading="restored",
    note=PARTIAL,
)
work = finite.derive("38", "It becomes Equation 5 as the maximum age grows", where="Kpp > 0")
work.rewrite("The limit", sympy.Limit(truncated, K_max, 0, "+"), per_recruit)
work.conclude()
# The argument of peak_is_unique, split by the powers of K'' so that each part has one variable.
work = finite.derive("38", "There is at most one root, and it is a maximum", where="d > 0")
span = finite.symbol(
    "life", "total mortality over the whole life", unit="1", where="life > 0", latex=r"\ell"
)
cut_off = primitive.subs(v, d) - primitive.subs(v, 0)
convexity = 2 * cut_off.diff(F) ** 2 - cut_off * cut_off.diff(F, 2)
work.rewrite(
    "S falls, so R = 1/S rises",
    cut_off.diff(F),
    -sympy.Integral(v * relative_weight * SURVIVAL, (v, 0, d)),
)
work.rewrite("S cubed times R''", cut_off**3 * sympy.Derivative(1 / cut_off, F, 2), convexity)
parts = sympy.Poly(convexity.subs({F: 0, d: span}) * sympy.exp(2 * span), K).all_coeffs()
scaled = convexity.subs({F: 0, d: d * (1 + F), K: K / (1 + F)}, simultaneous=True) / (1 + F) ** 4
work.rewrite("It depends on F only through a change of scale", convexity, scaled)
work.check(
    "At F = 0, the coefficient of each power of K'' is positive",
    sympy.And(*(sympy.Gt(sympy.expand(part), 0) for part in parts)),
)
work.conclude(note="So R' and R'' are positive, and the argument of the base model applies.")
mortal.define(S, truncated)
mortal.derive("38", "Equation 5 is too high").holds("S < (1 + Kpp + F)/(1 + F)**2")
finite_slope = compensation * truncated + F * truncated.diff(F)
bias = finite.section(where="0 < Kpp_max < Kpp, F > 0, (Kpp - 1)*F < Kpp + 1")
bias.define(q, locus)
bias.define(true_slope, finite_slope)
bias.derive("Figure 5", "Equation 6 is too low").holds("slope > 0")
