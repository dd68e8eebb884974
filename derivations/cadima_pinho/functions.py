"""The functions to generate, for every p >= 0, r = p*F included.

Each value is the derived result by cases, and its form must prove equal to it.
"""

import sympy
from sympy import Eq, Piecewise

from fishproof import Section

from .._trajectory import trajectory_form
from .approximations import approximate
from .forms import approximate_form, code, next_mean_form, start_form, stock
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
    critical_r,
    end,
    fox_inverse,
    fox_transform,
    inverse,
    p,
    r,
    transform,
)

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
gain = code.define(
    "gain(F)", Piecewise((critical_end, Eq(r, critical_r)), (end, True)).subs(H_i, 0)
)
step = carry(F) * H_i + gain(F)
mean_from_start = mean.subs(H_next, step)
(start_from_mean,) = sympy.solve(mean_from_start - H_mean, H_i)
end_from_mean = sympy.factor(step.subs(H_i, start_from_mean))
mean_from_mean = mean_from_start.subs(F, F_next).subs(H_i, end_from_mean)

h_given = code.symbol("h_given", "H of the given biomass")


def result(h: sympy.Expr) -> sympy.Expr:
    return biomass_of.subs(H, h.subs({H_i: h_given, H_mean: h_given}))


def starting_from(given: sympy.Symbol, where: str) -> Section:
    section = code.section(where=where)
    section.define(h_given, f"h_transform({given}, K, p)")
    return section


one_step = starting_from(B, "T >= 0")
one_step.export(
    "next_biomass",
    "Biomass at the end of an interval, from that at its start.",
    Piecewise((B, Eq(T, 0)), (result(step), True)),  # at T = 0 it cancels beyond any precision
    form=trajectory_form(one_step, stock),
    args=[B, F, r, K, p, T],
    label="5.3",
    unit="mass",
)

part = starting_from(B_mean, "T > 0")
largest = part.symbol("B_most", "the largest mean that any start can give", unit="mass")
part.define(largest, "K*exp((log(2) - log_z_gained)/p)")
part.export(
    "start_biomass",
    "Biomass at the start of an interval, from its H-mean.",
    result(start_from_mean),
    form=start_form(part),
    args=[B_mean, F, r, K, p, T],
    where="any(p = 0, all(p > 0, B_mean < B_most))",
    label="6.2, 7.2, 8.2, 9.2",
    unit="mass",
)

part = starting_from(B_mean, "T > 0")
MEAN_ARGS, CPUE_ARGS = [B_mean, F, F_next, r, K, p, T], [U, f, f_next, q, r, K, p, T]
exact = part.export(
    "next_mean_biomass",
    "The H-mean biomass of the next interval, from that of this one.",
    result(mean_from_mean),
    form=next_mean_form(part),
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

part = starting_from(B_mean, "T > 0")
rough = part.export(
    "next_mean_biomass_approx",
    "The paper's approximation to next_mean_biomass.",
    Piecewise((result(mean_from_mean), Eq(p, 0)), (result(approximate), True)),
    form=approximate_form(part),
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
