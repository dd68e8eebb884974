"""Symbols and the base model: Equations 1 to 8."""

from collections.abc import Iterator

import sympy

from fishproof import Paper, Section

paper = Paper(
    "thompson1993",
    title="Polynomial solutions for the fishing mortality rate at MSY (title lost in our copy)",
    authors="Thompson",
    year=1993,
    published="Fishery Bulletin 91:718-731",
)

F = paper.symbol(
    "F", "fishing mortality over natural mortality", unit="1", where="F >= 0", latex="F'"
)
K = paper.symbol(
    "Kpp", "K'': unfished growth over recruitment", unit="1", where="Kpp >= 0", latex="K''"
)
q = paper.symbol("q", "exponent of Cushing's recruitment curve", unit="1", where="0 <= q <= 1")
p = paper.symbol("p", "its coefficient", unit="mass**(1 - q)/time", where="p > 0")
M = paper.symbol("M", "natural mortality", unit="1/time", where="M > 0")
a = paper.symbol("a", "age", unit="time")
a0 = paper.symbol("a0", "age at which weight would be zero", unit="time")
a_r = paper.symbol("a_r", "age at recruitment", unit="time")
v = paper.symbol("v", "age since recruitment, times M", unit="1", where="v >= 0")
w_r = paper.symbol("w_r", "weight at recruitment", unit="mass", where="w_r > 0")
paper.symbol("w", "weight at age a", unit="mass")
b = paper.symbol("b", "biomass recruited in a unit of time", unit="mass/time", where="b > 0")
B = paper.symbol("B", "equilibrium biomass", unit="mass", where="B > 0")
Y = paper.symbol("Y", "sustainable yield", unit="mass/time")
S = paper.symbol("S", "M times biomass, over recruitment", unit="1", where="S > 0")
R = paper.symbol("R", "the reciprocal of S", unit="1")

PARTIAL = "Only part of it is legible; the rest follows from the equations around it."
SURVIVAL = sympy.exp(-(1 + F) * v)

base = paper.section("The base model")
linear = base.given(
    "1",
    "Weight is linear in age",
    "w = w_r*((a - a0)/(a_r - a0))",
    reading="restored",
    note="The subscript in the numerator shows as r.",
)
composite = base.given(
    "3", "The growth parameter", "Kpp = 1/(M*(a_r - a0))", reading="reconstructed"
)
(intercept,) = sympy.solve(composite - K, a0)
in_scaled_age = {a: a_r + v / M, a0: intercept}

work = base.derive("2", "Biomass for a given recruitment")
relative_weight = work.step("Weight over w_r", sympy.expand(linear.subs(in_scaled_age) / w_r))
per_recruit = sympy.factor(work.integrate(relative_weight * SURVIVAL, (v, 0, sympy.oo)))
work.result("B", b / M * per_recruit, printed="b/M*((1 + Kpp + F)/(1 + F)**2)")

cushing = base.given("4", "Cushing's recruitment curve", "b = p*B**q", reading="reconstructed")
sustained = base.section(where="q < 1")
work = sustained.derive("5", "Equilibrium biomass")
solved = work.solve(sympy.expand((cushing / M * S - B) / B), B)
exponent = sympy.simplify(S * solved.diff(S) / solved)
is_power_law = not exponent.has(S)  # as the rest of the paper assumes; Ricker's curve gives none
in_s = solved
if is_power_law:
    in_s = work.rewrite("Gather the powers", solved, (cushing.subs(B, 1) / M * S) ** exponent)
biomass = work.substitute(in_s, {S: per_recruit})
recruited = cushing.subs(B, biomass) / M * per_recruit
work.check("It sustains itself", sympy.Eq(recruited, biomass, evaluate=False))
work.conclude()
compensation = sympy.simplify(in_s / (S * in_s.diff(S)))  # biomass is a power of S, to 1 over this


def powers(
    value: sympy.Expr, outer: sympy.Expr = sympy.S.One
) -> Iterator[tuple[sympy.Expr, sympy.Expr]]:
    """The factors of a product of powers that change with F, each with its whole exponent."""
    for factor in sympy.Mul.make_args(value):
        if factor.is_Pow:
            yield from powers(factor.base, outer * factor.exp)
        elif factor.has(F):
            yield factor, outer


def yield_slope(section: Section, label: str, stock: sympy.Expr) -> sympy.Expr:
    """The slope of yield, as a multiple of M*B/(1 - q). Yield peaks where it is zero."""
    work = section.derive(label, "The slope of the yield")
    log_slope = sum(power * sympy.factor(part.diff(F) / part) for part, power in powers(stock))
    slope = 1 - q + sum(sympy.factor((1 - q) * F * term) for term in sympy.Add.make_args(log_slope))
    work.rewrite("Differentiate", sympy.Derivative(M * F * stock, F), M * stock * slope / (1 - q))
    work.conclude()
    return slope


def polynomial(slope: sympy.Expr) -> sympy.Poly:
    """The numerator of a slope, in F, with the slope's own sign."""
    top, bottom = sympy.fraction(sympy.factor(slope))
    return sympy.Poly(top if sympy.expand(bottom).is_positive else -top, F)


def peak_is_unique(section: Section, label: str, s_value: sympy.Expr) -> None:
    """The slope has the sign of (1 - q)*R - F*R', which falls from a positive start."""
    part = section.section()
    part.define(R, 1 / s_value)
    part.derive(label, "There is at most one root, and it is a maximum").holds(
        "all(R > 0, diff(R, F) > 0, diff(diff(R, F), F) > 0)",
        reading="reconstructed",
        note="The slope of yield has the sign of (1 - q)*R - F*R'. That is positive at F = 0, and "
        "its own slope, -q*R' - F*R'', is negative.",
    )


def ratio_limit(section: Section, stock: sympy.Expr, locus: sympy.Expr, title: str) -> None:
    """B(Fmsy)/B(0) as q rises to 1. On the locus of the peak that is as F falls to 0."""
    part = section.section()
    part.define(q, locus)
    part.define(B, sympy.Mul(*((x / x.subs(F, 0)) ** power for x, power in powers(stock))))
    part.derive("biomass ratio", title).holds('limit(B, F, 0, "+") = 1/e')


EQUATION_6 = "(-(q + 1)*Kpp + 1 + sqrt((q + 1)**2*Kpp**2 + (6*q - 2)*Kpp + 1))/(2*q) - 1"
if is_power_law:
    slope = yield_slope(sustained, "6", biomass)
    quadratic = polynomial(slope)
    work = sustained.derive("6", "The mortality at MSY", where="q > 0")
    fmsy = work.solve(quadratic.as_expr(), F, such_that="F > 0")
    work.result(
        "F_MSY",
        fmsy,
        printed=EQUATION_6,
        reading="restored",
        note=PARTIAL,
    )
    peak_is_unique(base.section(where="Kpp > 0"), "6", per_recruit)

    work = base.derive("7", "The mortality of maximum yield per recruit", where="Kpp > 1")
    fmax = work.solve(quadratic.as_expr().subs(q, 0), F, such_that="F > 0")
    work.result(
        "F_max",
        fmax,
        printed="(Kpp + 1)/(Kpp - 1)",
        reading="restored",
        note="It is mixed up with Equation 8. The paper omits the condition.",
    )
    work = base.derive(
        "7", "Without that condition yield per recruit has no maximum", where="Kpp <= 1"
    )
    work.check("It always rises", sympy.Gt(sympy.Derivative(F * per_recruit, F), 0))
    work.conclude()

    work = base.derive("18", "The exponent that makes a given F the best")
    locus = sympy.factor(work.solve(quadratic.as_expr(), q))
    work.conclude()

    work = base.derive("8", "Where F at MSY equals M")
    work.result(
        "q",
        work.substitute(locus, {F: 1}),
        printed="1/(Kpp + 2)",
        reading="restored",
        note="The numerator is detached.",
    )

    work = base.derive("6", "F at MSY falls as q rises", where="(Kpp - 1)*F <= Kpp + 1")
    work.check("The locus falls", sympy.Lt(sympy.Derivative(locus, F), 0))
    work.conclude()

    work = base.derive("biomass ratio", "B(Fmsy)/B(0) at q = 0", where="Kpp > 1")
    ratio = work.substitute(per_recruit / per_recruit.subs(F, 0), {F: fmax})
    work.result(
        "ratio",
        ratio,
        printed="(Kpp - 1)/(4*Kpp)",
        reading="restored",
        note="The brackets are garbled.",
    )
    ratio_limit(base, per_recruit ** (1 / (1 - q)), locus, "Its upper limit, as q nears 1")
