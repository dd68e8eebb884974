"""Symbols, the H transform and its differential equation: Sections 1 to 5."""

import sympy

from fishproof import Paper

paper = Paper(
    "cadima_pinho",
    title="Some theoretical consideration on nonequilibrium production models",
    authors="E. L. Cadima and M. R. Pinho",
)


def biomass(name: str, meaning: str, latex: str) -> sympy.Symbol:
    return paper.symbol(name, meaning, unit="mass", where=f"{name} > 0", latex=latex)


B = biomass("B", "biomass at the start of interval i", "B_i")
B_t = biomass("B_t", "biomass at time t", "B_t")
B_next = biomass("B_next", "biomass at the end of interval i", "B_{i+1}")
B_mean = biomass("B_mean", "H-mean biomass in interval i", r"\bar{B}_i")
biomass("B_mean_next", "H-mean biomass in interval i + 1", r"\bar{B}_{i+1}")
K = biomass("K", "carrying capacity", "K")
p = paper.symbol("p", "shape: 0 for Fox and 1 for Schaefer", unit="1", where="p >= 0")
r = paper.symbol("r", "intrinsic rate of natural growth", unit="1/time", where="r > 0")
F = paper.symbol("F", "fishing mortality in interval i", unit="1/time", where="F >= 0", latex="F_i")
F_next = paper.symbol(
    "F_next",
    "fishing mortality in interval i + 1",
    unit="1/time",
    where="F_next >= 0",
    latex="F_{i+1}",
)
t = paper.symbol("t", "time since the start of interval i", unit="time", where="t >= 0")
T = paper.symbol("T", "length of an interval", unit="time", where="T >= 0")
H = paper.symbol("H", "the transform of biomass", unit="1", latex="H(B_t)")
H_i = paper.symbol("H_i", "H at the start of interval i", unit="1", latex="H(B_i)")
H_next = paper.symbol("H_next", "H at the end of interval i", unit="1", latex="H(B_{i+1})")
H_mean = paper.symbol("H_mean", "the mean of H in interval i", unit="1", latex=r"H(\bar{B}_i)")
paper.symbol("H_mean_next", "the same in interval i + 1", unit="1", latex=r"H(\bar{B}_{i+1})")
tir_B = paper.symbol(
    "tir_B", "relative rate of change of B_t", unit="1/time", latex=r"\mathrm{tir}(B_t)"
)
tir_H = paper.symbol(
    "tir_H", "relative rate of change of H", unit="1/time", latex=r"\mathrm{tir}(H)"
)
tia_H = paper.symbol("tia_H", "rate of change of H", unit="1/time", latex=r"\mathrm{tia}(H)")
natural = paper.symbol(
    "tir_natural", "the natural part of tir_B", unit="1/time", latex=r"\mathrm{tir}_N"
)
fishing = paper.symbol(
    "tir_fishing", "the part of tir_B due to fishing", unit="1/time", latex=r"\mathrm{tir}_F"
)

intervals = paper.section(where="T > 0")  # a mean needs an interval of some length

basics = paper.section("Basic assumptions")
parts = basics.given(
    "1.1", "Natural change and fishing add up", "tir_B = tir_natural + tir_fishing"
)
removal = basics.given("1.2", "Fishing mortality is constant in an interval", "tir_fishing = -F")
work = basics.derive("1.2", "The total rate")
total = work.result("tir_B", work.substitute(parts, {fishing: removal}), printed="tir_natural - F")

genprod = paper.section("The transform", where="p > 0")
transform = genprod.given("2.1", "The transform H", "H = (1 - (B_t/K)**(-p))/(-p)")
of_biomass = genprod.section()
of_biomass.define(H, transform)
of_biomass.derive("2.2", "The power of biomass").holds("(B_t/K)**(-p) = 1 + p*H")

work = genprod.derive("2.3", "The inverse transform", where="1 + p*H > 0")
inverse = work.simplify(sympy.factor(work.solve(transform - H, B_t), deep=True))
work.result("B_t", inverse, printed="K*(1 + p*H)**(-1/p)")

work = of_biomass.derive("2.4", "The relative rate of H", where="B_t != K")
h_rate = work.diff(H, B_t) * tir_B * B_t
work.result("tir_H", h_rate / H, printed="-((1 + p*H)/H)*tir_B")

work = of_biomass.derive("2.5", "The relative rate of biomass", where="B_t != K")
b_rate = work.solve(h_rate / H - tir_H, tir_B)
work.result("tir_B", b_rate, printed="-(H/(1 + p*H))*tir_H")

decay = genprod.given("3.1", "Without fishing, H decays exponentially", "tir_H = -r")
growth = b_rate.subs({tir_H: decay, H: transform})

work = genprod.derive("3.1 table", "GENPROD: the transform")
work.result("H", transform, printed="((K/B_t)**p - 1)/p")
work = genprod.derive("3.1 table", "GENPROD: natural growth")
work.result("tir_B", work.simplify(growth), printed="r*((1 - (B_t/K)**p)/p)")
cases = paper.section("The transform")
work = cases.derive("3.1 table", "Schaefer: the transform")
work.result("H", work.substitute(transform, {p: 1}), printed="K/B_t - 1")
work = cases.derive("3.1 table", "Schaefer: natural growth")
work.result("tir_B", work.substitute(growth, {p: 1}), printed="r*(1 - B_t/K)")
work = cases.derive("3.1 table", "Fox: the transform")
fox_transform = work.result("H", work.limit(transform, p, 0), printed="ln(K/B_t)")
work = cases.derive("3.1 table", "Fox: the inverse transform")
fox_inverse = work.solve(fox_transform - H, B_t)
work.conclude()
work = cases.derive("3.1 table", "Fox: natural growth")
work.result("tir_B", work.limit(growth, p, 0), printed="r*ln(K/B_t)")

ode = paper.section("The differential equation for H")
work = ode.derive("4.1", "The rate of change of H", where="p > 0, 1 + p*H > 0")
in_biomass = work.step(
    "Equation 1.2 in Equation 2.4", h_rate.subs(tir_B, total.subs(natural, growth)), "tia_H"
)
rate = work.simplify(work.substitute(in_biomass, {B_t: inverse}))
work.result("tia_H", rate, printed="F - (r - p*F)*H")

lines = ode.section(where="H != 0, 1 + p*H > 0")
lines.define(tia_H, rate)
lines.define(tir_H, tia_H / H)
lines.derive("4 steps", "Equation 1.2 in terms of H").holds(
    "-(H/(1 + p*H))*tir_H = r*(H/(1 + p*H)) - F"
)
lines.derive("4 steps", "Clear the fraction").holds(
    "H*tir_H = -H + F + p*F*H",
    correction="H*tir_H = -r*H + F + p*F*H",
    note="The factor r is missing. The lines around it have it; either cause is possible.",
)
GAP = "F - (r - p*F)*H"
lines.derive("4 steps", "The relative rate of the bracket").holds(
    f"diff({GAP}, H)*tia_H/({GAP}) = -(r - p*F)*(tia_H/({GAP}))"
)
work = ode.derive("4.2", "The bracket changes exponentially")
work.result("tir(F - (r - p*F)*H)", work.diff(rate, H), printed="-(r - p*F)")

(critical_r,) = sympy.solve(rate.diff(H), r)  # there H grows linearly
regular = ode.section(where=f"r != {critical_r}, T > 0")
work = regular.derive("5.1", "H within an interval")
course = work.solve_ode(rate, H, t, start=H_i)
work.conclude()

during = regular.section()
during.define(H, course)
during.derive("5.1", "The general expression").holds(
    "F - (r - p*F)*H_i = (F - (r - p*F)*H_i)*exp(-(r - p*F)*t)",
    correction="F - (r - p*F)*H = (F - (r - p*F)*H_i)*exp(-(r - p*F)*t)",
    note="The subscript t on the left shows as i; the transcription is the likelier cause.",
)

work = regular.derive("5.3", "H at the end of the interval")
end = work.substitute(course, {t: T})
work.result(
    "H_next",
    end,
    printed="exp(-(r - p*F)*T)*H_i + (1 - exp(-(r - p*F)*T))*(F*T/((r - p*F)*T))",
)
during.define(H_next, end)
during.derive("5.2", "The bracket at the end of the interval").holds(
    "F - (r - p*F)*H_next = (F - (r - p*F)*H_i)*exp(-(r - p*F)*T)"
)

work = ode.derive("5.3", "H at the end of the interval where r = p*F")
critical_end = work.limit(end, r, critical_r)
work.conclude(note="Equation 5.3 is 0/0 there.")
