"""The functions to generate, for every p >= 0, r = p*F included.

Each value is the derived result by cases. Each form works in H while (K/B)**p stays near 1, and
elsewhere in the logarithm of that power, which cannot overflow. The forms must prove equal.
"""

import sympy
from sympy import Eq, Piecewise

from fishproof import Section

from .approximations import approximate
from .models import U, f, f_next, in_cpue, index, q
from .recursions import mean
from .transform import (
    B,
    B_mean,
    B_t,
    F,
    F_next,
    H,
    H_i,
    H_mean,
    H_next,
    K,
    T,
    critical_end,
    end,
    fox_inverse,
    fox_transform,
    inverse,
    p,
    paper,
    r,
    transform,
)

code = paper.section("The forms that the generated code computes")
h_of = Piecewise((fox_transform, Eq(p, 0)), (transform, True))
biomass_of = Piecewise((fox_inverse, Eq(p, 0)), (inverse, True))
code.export(
    "h_transform",
    "The transform H of biomass.",
    h_of.subs(B_t, B),
    form="log(K/B)*exprel(p*log(K/B))",
    args=[B, K, p],
    label="2.1",
)
code.export(
    "h_inverse",
    "The biomass whose transform is H.",
    biomass_of,
    form="K*exp(-H*log1prel(p*H))",
    args=[H, K, p],
    where="1 + p*H > 0",
    label="2.3",
    unit="mass",
)

# Over an interval H goes to carry*H + gain, and each recursion is made of those two.
carry = code.define("carry(F)", end.diff(H_i))
gain = code.define("gain(F)", Piecewise((critical_end, Eq(r, p * F)), (end, True)).subs(H_i, 0))
step = carry(F) * H_i + gain(F)
mean_from_start = mean.subs(H_next, step)
(start_from_mean,) = sympy.solve(mean_from_start - H_mean, H_i)
end_from_mean = sympy.factor(step.subs(H_i, start_from_mean))
mean_from_mean = mean_from_start.subs(F, F_next).subs(H_i, end_from_mean)

for name, meaning, value in [
    ("y", "the exponent of the decay in this interval", "(p*F - r)*T"),
    ("y_next", "the same in the next interval", "(p*F_next - r)*T"),
    (
        "log_gain",
        "the logarithm of what z = (K/B)**p gains in this interval",
        "log(r*T*exprel(-abs(y))) + max(y, 0)",
    ),
    (
        "log_gain_next",
        "the same in the next interval",
        "log(r*T*exprel(-abs(y_next))) + max(y_next, 0)",
    ),
    ("span", "the gain of z over r, divided by 1 + exp(y)", "T*exprel(-abs(y))/(1 + exp(-abs(y)))"),
]:
    code.define(code.symbol(name, meaning), value)
given_h = code.symbol("h_given", "H of the given biomass")
given_log = code.symbol("log_given", "the logarithm of z for the given biomass")
new_h = code.symbol("h_new", "H of the result")
new_log = code.symbol("log_new", "the logarithm of z for the result")
FORM = (
    "if(all(-1/2 < log_new < 1/2, log_given < 600, {}),"
    " K*exp(-h_new*log1prel(p*h_new)), K*exp(-log_new/p))"
)


def starting_from(given: sympy.Symbol, where: str = "T > 0") -> Section:
    section = code.section(where=where)
    section.define(given_h, f"h_transform({given}, K, p)")
    section.define(given_log, f"p*log(K/{given})")
    return section


def result(h: sympy.Expr) -> sympy.Expr:
    return biomass_of.subs(H, h.subs({H_i: given_h, H_mean: given_h}))


part = starting_from(B, where="T >= 0")
part.define(new_h, "exp(y)*h_given + F*T*exprel(y)")
part.define(new_log, "logaddexp(log_given + y, log_gain)")
part.export(
    "next_biomass",
    "Biomass at the end of an interval, from that at its start.",
    result(step),
    form=FORM.format("y < 2"),
    args=[B, F, r, K, p, T],
    label="5.3",
    unit="mass",
)

part = starting_from(B_mean)
largest = part.symbol("B_most", "the largest mean that any start can give", unit="mass")
part.define(largest, "K*exp((log(2) - log_gain)/p)")
part.define(new_h, "2*h_given/(1 + exp(y)) - F*span")
part.define(
    new_log, "log(2) + log_given - logaddexp(0, y) + log(-expm1(log_gain - log_given - log(2)))"
)
part.export(
    "start_biomass",
    "Biomass at the start of an interval, from its H-mean.",
    result(start_from_mean),
    form=FORM.format("y < 2"),
    args=[B_mean, F, r, K, p, T],
    where="any(p = 0, all(p > 0, B_mean < B_most))",
    label="6.2, 7.2, 8.2, 9.2",
    unit="mass",
)

part = starting_from(B_mean)
end_log = part.symbol("log_end", "the logarithm of z where the intervals meet")
part.define(end_log, "logaddexp(log(2) + log_given - logaddexp(0, -y), log(r*span))")
part.define(
    new_h, "(1 + exp(y_next))*(h_given/(1 + exp(-y)) + F*span/2) + F_next*T*exprel(y_next)/2"
)
part.define(new_log, "logaddexp(log_end + logaddexp(0, y_next), log_gain_next) - log(2)")
MEAN_ARGS, CPUE_ARGS = [B_mean, F, F_next, r, K, p, T], [U, f, f_next, q, r, K, p, T]
exact = part.export(
    "next_mean_biomass",
    "The H-mean biomass of the next interval, from that of this one.",
    result(mean_from_mean),
    form=FORM.format("y < 2, y_next < 2"),
    args=MEAN_ARGS,
    label="6.1, 7.1, 8.1, 9.1",
    unit="mass",
)
code.export(
    "next_cpue",
    "Catch per effort in the next interval, from that in this one.",
    index.subs(B_mean, exact(*MEAN_ARGS).subs(in_cpue)),
    args=CPUE_ARGS,
    where="T > 0",
    label="7.3, 8.3, 9.3",
    unit="mass/effort",
)

# The approximate z can be negative, and then there is no biomass. It is scaled against overflow.
part = starting_from(B_mean)
scale = part.symbol("scale", "the logarithm of a bound on the terms of z")
scaled = part.symbol("z_scaled", "the approximate (K/B)**p, scaled")
part.define(scale, "logaddexp(log_given + y, logaddexp(p*F*T, p*F_next*T))")
part.define("rise(X)", "if(X < 1, expm1(X)*exp(-scale), exp(X - scale) - exp(-scale))")
part.define(
    scaled, "exp(log_given + y - scale) - rise(y) + exprel(-r*T)*(rise(p*F*T) + rise(p*F_next*T))/2"
)
part.define(
    new_h, "exp(y)*h_given + exprel(-r*T)*T*(F*exprel(p*F*T) + F_next*exprel(p*F_next*T))/2"
)
part.define(new_log, "scale + log(z_scaled)")
rough = part.export(
    "next_mean_biomass_approx",
    "The paper's approximation to next_mean_biomass.",
    Piecewise((result(mean_from_mean), Eq(p, 0)), (result(approximate), True)),
    form=FORM.format("y < 2"),
    args=MEAN_ARGS,
    where="z_scaled > 0",
    label="6.3, 7.4, 8.4, 9.4",
    unit="mass",
)
for symbol, value in in_cpue.items():
    part.define(symbol, value)
part.export(
    "next_cpue_approx",
    "The paper's approximation to next_cpue.",
    index.subs(B_mean, rough(*MEAN_ARGS)),
    args=CPUE_ARGS,
    where="z_scaled > 0",
    label="7.5, 8.5, 9.5",
    unit="mass/effort",
)
