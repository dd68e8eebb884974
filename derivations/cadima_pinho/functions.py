"""The functions to generate, for every p >= 0, r = p*F included.

Each value is the derived result by cases. Each form works in H while biomass is near K. Further
off, an exponential would magnify the rounding of a large H, so it works relative to the given
biomass while that matters, and else in the logarithm of z = (K/B)**p. The forms must prove equal.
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
    critical_r,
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
gain = code.define(
    "gain(F)", Piecewise((critical_end, Eq(r, critical_r)), (end, True)).subs(H_i, 0)
)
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
depth = code.symbol("depth", "the logarithm of K over the given biomass")
drop = code.symbol("drop", "the logarithm of K over the result")
rest_h = code.symbol("h_rest", "H of the result, if the given biomass were K")
new_ratio = code.symbol("log_ratio", "log_new - log_given")
excess_h = code.symbol("excess", "the factor on H, less 1")
log_factor = code.symbol("log_factor", "the logarithm of that factor")
step_h = code.symbol("h_step", "(exp(log_ratio) - 1)/p")


def starting_from(
    given: sympy.Symbol, factor: str, excess: str, rest: str, where: str = "T > 0"
) -> Section:
    """H goes to factor*H + rest. The excess is factor - 1, written so that it does not cancel."""
    section = code.section(where=where)
    section.define(depth, f"log(K/{given})")
    section.define(given_log, "p*depth")
    section.define(given_h, f"h_transform({given}, K, p)")
    section.define(rest_h, rest)
    section.define(new_h, f"({factor})*depth*exprel(log_given) + h_rest")
    section.define(drop, "h_new*log1prel(p*h_new)")
    section.define(excess_h, excess)
    section.define(step_h, "excess*depth*exprel(-log_given) + h_rest*exp(-log_given)")
    return section


def form(given: sympy.Symbol, given_matters: str, is_mild: str = "y < 1") -> str:
    """Unless the step is mild, the terms of H are large and may cancel."""
    return (
        f"if(all(-2 < depth < 2, {is_mild}, p*h_new > -1/2, -3 < drop < 3), K*exp(-drop),"
        f" if(T = 0, {given}, if({given_matters},"
        f" {given}*exp(-if(all(-1/2 < p*h_step < 1/2, log_given > -1),"
        " h_step*log1prel(p*h_step), log_ratio/p)),"
        f" K*exp(-if(all(-1/2 < p*h_new < 1/2, {is_mild}), drop, log_new/p)))))"
    )


def result(h: sympy.Expr) -> sympy.Expr:
    return biomass_of.subs(H, h.subs({H_i: given_h, H_mean: given_h}))


part = starting_from(B, "exp(y)", "expm1(y)", "F*T*exprel(y)", where="T >= 0")
part.define(new_ratio, "logaddexp(y, log_gain - log_given)")
part.define(new_log, "logaddexp(log_given + y, log_gain)")
for name, meaning, value in [
    ("lead", "the weight of the resting value of H, over that of its start", "expm1((r - p*F)*T)"),
    ("h_start", "H at the start", "if(p = 0, depth, expm1(log_given)/p)"),
    ("h_end", "H at the end, as a mean of the two", "(h_start + F/(r - p*F)*lead)/(1 + lead)"),
    ("fall", "drop, with the fewest operations", "if(p = 0, h_end, log1p(p*h_end)/p)"),
]:
    part.define(part.symbol(name, meaning), value)
one_step = part
part.export(
    "next_biomass",
    "Biomass at the end of an interval, from that at its start.",
    Piecewise((B, Eq(T, 0)), (result(step), True)),  # at T = 0 it cancels beyond any precision
    form="if(all(r != p*F, -2 < fall < 5/2, p*h_end > -1/2, lead > -3/4), K/exp(fall),"
    f" {form(B, 'log_given + y > log_gain')})",
    args=[B, F, r, K, p, T],
    label="5.3",
    unit="mass",
)

part = starting_from(B_mean, "2/(1 + exp(y))", "-expm1(y)/(1 + exp(y))", "-F*span")
largest = part.symbol("B_most", "the largest mean that any start can give", unit="mass")
part.define(largest, "K*exp((log(2) - log_gain)/p)")
part.define(log_factor, "if(y < 1, log1p(excess), log(2) - logaddexp(0, y))")
part.define(new_ratio, "log_factor + log1p(-exp(log_gain - log_given)/2)")
part.define(new_log, "log_given + log_ratio")
part.export(
    "start_biomass",
    "Biomass at the start of an interval, from its H-mean.",
    result(start_from_mean),
    form=form(B_mean, "log_ratio > -600*p - 1e-9"),
    args=[B_mean, F, r, K, p, T],
    where="any(p = 0, all(p > 0, B_mean < B_most))",
    label="6.2, 7.2, 8.2, 9.2",
    unit="mass",
)

part = starting_from(
    B_mean,
    "(1 + exp(y_next))/(1 + exp(-y))",
    "if(y + y_next < 1, expm1(y + y_next)/(1 + exp(y)), (1 + exp(y_next))/(1 + exp(-y)) - 1)",
    "((1 + exp(y_next))*F*span + F_next*T*exprel(y_next))/2",
)
log_rest = part.symbol("log_rest", "the logarithm of what z gains")
part.define(
    log_factor, "if(-1/2 < excess < 1/2, log1p(excess), logaddexp(0, y_next) - logaddexp(0, -y))"
)
part.define(log_rest, "logaddexp(log(r*span) + logaddexp(0, y_next), log_gain_next) - log(2)")
part.define(new_ratio, "logaddexp(log_factor, log_rest - log_given)")
part.define(new_log, "logaddexp(log_given + log_factor, log_rest)")
MEAN_ARGS, CPUE_ARGS = [B_mean, F, F_next, r, K, p, T], [U, f, f_next, q, r, K, p, T]
exact = part.export(
    "next_mean_biomass",
    "The H-mean biomass of the next interval, from that of this one.",
    result(mean_from_mean),
    form=form(B_mean, "log_given + log_factor > log_rest", "y_next < 1"),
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
part = starting_from(
    B_mean,
    "exp(y)",
    "expm1(y)",
    "exprel(-r*T)*T*(F*exprel(p*F*T) + F_next*exprel(p*F_next*T))/2",
)
scale = part.symbol("scale", "the logarithm of a bound on the terms of z")
scaled = part.symbol("z_scaled", "the approximate (K/B)**p, scaled")
part.define(scale, "logaddexp(log_given + y, logaddexp(p*F*T, p*F_next*T))")
part.define("rise(X)", "if(X < 1, expm1(X)*exp(-scale), exp(X - scale) - exp(-scale))")
kept = part.symbol("z_kept", "what is carried over of z, scaled")
added = part.symbol("z_added", "the other terms of z, scaled")
part.define(kept, "exp(log_given + y - scale)")
part.define(added, "exprel(-r*T)*(rise(p*F*T) + rise(p*F_next*T))/2 - rise(y)")
part.define(scaled, "z_kept + z_added")
part.define(new_ratio, "y + log1p(z_added/z_kept)")
part.define(new_log, "scale + log(z_scaled)")
rough = part.export(
    "next_mean_biomass_approx",
    "The paper's approximation to next_mean_biomass.",
    Piecewise((result(mean_from_mean), Eq(p, 0)), (result(approximate), True)),
    form=form(B_mean, "z_kept > z_added"),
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
