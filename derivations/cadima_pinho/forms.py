"""What each recursion does to H and to z = (K/B)**p. _trajectory.py makes a form from that."""

import sympy

from fishproof import Section

from .._naming import named
from .._trajectory import Step, Stock, declare, step_form
from .transform import F, F_next, H, p, paper, rate

code = paper.section("The forms that the generated code computes")

# The forms take the mortality that the stock feels, and its rate of regrowth, from Equation 4.1.
felt = rate.subs(H, 0)
regrowth = sympy.expand(p * felt - rate.diff(H))
felt_now, felt_next, growth = (f"({x})" for x in (felt, felt.subs(F, F_next), regrowth))
stock = Stock(B="B", K="K", p="p", r=growth, F=felt_now, t="T")
mean_stock = stock._replace(B="B_mean")
declare(code, stock)
named(code, "z_rate_next", "z_rate in the next interval", f"{growth} - p*{felt_next}")
named(code, "decay_next", "decay in the next interval", "z_rate_next*T")
named(
    code,
    "log_z_gained_next",
    "the logarithm of what z gains in the next interval",
    f"log({growth}*T*exprel(-abs(decay_next))) + max(-decay_next, 0)",
)
named(
    code,
    "half_time",
    "half the interval, shortened by the decay within it",
    "T*exprel(-abs(decay))/(1 + exp(-abs(decay)))",
)
log_z_factor = code.symbol("log_z_factor", "the logarithm of the factor on z")
factor_near_one = code.symbol("factor_near_one", "the factor is near 1, so its excess is used")
factor_far_from_one = code.symbol(
    "factor_far_from_one", "the factor may overflow or vanish, so it is taken in logarithms"
)


def start_form(part: Section) -> str:
    """Biomass at the start of an interval, from its mean."""
    part.define(factor_near_one, "log1p(z_factor_less_1)")
    part.define(factor_far_from_one, "log(2) - logaddexp(0, -decay)")
    part.define(log_z_factor, "if(decay > -1, factor_near_one, factor_far_from_one)")
    named(
        part,
        "H_mirrored",
        "H at the start, with B_mean**2/K in place of K",
        "(H_fished - log_gap_start*exprel(log_z_start)*(2/(1 + exp(decay)) + z_excess_start))"
        "*exp(-2*log_z_start)",
    )
    named(
        part,
        "from_mirror",
        "the interval ends near its equilibrium, so the start is taken relative to B_mean**2/K",
        "B_mean*(B_mean/K)*exp(-H_mirrored*log1prel(p*H_mirrored))",
    )
    named(
        part,
        "far_from_ordinary",
        "F is critical, or biomass is far from the capacity",
        "if(all(decay > 1, -1/2 < log_z_start < 1/2, -1/2 < p*H_mirrored < 1/2),"
        " from_mirror, by_logarithms)",
    )
    mean_to_start = Step(
        z_factor="2/(1 + exp(-decay))",
        z_factor_less_1="-expm1(-decay)/(1 + exp(-decay))",
        H_fished=f"-{felt_now}*half_time",
        log_z_ratio="log_z_factor + log1p(-exp(log_z_gained - log_z_start)/2)",
        log_z_end="log_z_start + log_z_ratio",
        start_matters="log_z_ratio > -600*p - 1e-9",  # unless its exponential would overflow
        plain=f"{{start}} + ({{start}} - {{p}}{felt_now}/z_rate)*(rest_odds/(2 + rest_odds))",
        is_plain="z_rate != 0, rest_odds > -3/4",
    )
    return step_form(part, mean_stock, mean_to_start, "far_from_ordinary")


def next_mean_form(part: Section) -> str:
    """The mean of the next interval, from that of this one."""
    named(
        part,
        "small_excess",
        "the two decays together may be near 1, so 1 is taken off inside expm1",
        "expm1(-decay - decay_next)/(1 + exp(-decay))",
    )
    named(part, "large_excess", "the two decays together may overflow", "z_factor - 1")
    part.define(factor_near_one, "log1p(z_factor_less_1)")
    part.define(factor_far_from_one, "logaddexp(0, -decay_next) - logaddexp(0, decay)")
    part.define(
        log_z_factor, "if(-1/2 < z_factor_less_1 < 1/2, factor_near_one, factor_far_from_one)"
    )
    named(
        part,
        "log_z_between",
        "the logarithm of what z gains from one mean to the next",
        f"logaddexp(log({growth}*half_time) + logaddexp(0, -decay_next), log_z_gained_next)"
        " - log(2)",
    )
    named(
        part,
        "next_fading",
        "the factor on the start of z in the next interval, less 1",
        "expm1(-decay_next)",
    )
    at_end = f"(2*{{start}} + {{p}}{felt_now}/z_rate*rest_odds)/(2 + rest_odds)"
    mean_to_mean = Step(
        z_factor="(1 + exp(-decay_next))/(1 + exp(decay))",
        z_factor_less_1="if(decay + decay_next > -1, small_excess, large_excess)",
        H_fished=f"((1 + exp(-decay_next))*{felt_now}*half_time"
        f" + {felt_next}*T*exprel(-decay_next))/2",
        log_z_ratio="logaddexp(log_z_factor, log_z_between - log_z_start)",
        log_z_end="logaddexp(log_z_start + log_z_factor, log_z_between)",
        start_matters="log_z_start + log_z_factor > log_z_between",
        plain=f"{at_end} + ({at_end} - {{p}}{felt_next}/z_rate_next)*next_fading/2",
        is_plain="z_rate != 0, z_rate_next != 0, rest_odds > -3/4, next_fading < 2",
        is_mild="decay_next > -1",
    )
    return step_form(part, mean_stock, mean_to_mean)


def approximate_form(part: Section) -> str:
    """Its z can be negative, and then there is no biomass. z is scaled against overflow."""

    def scaled_expm1(name: str, exponent: str) -> str:
        small = f"expm1({exponent})*exp(-log_z_bound)"
        large = f"exp({exponent} - log_z_bound) - exp(-log_z_bound)"
        named(part, f"small_{name}", "the exponential may be near 1, so expm1 is used", small)
        named(part, f"large_{name}", "the exponential may overflow, so it is scaled first", large)
        return f"if({exponent} < 1, small_{name}, large_{name})"

    named(
        part,
        "log_z_bound",
        "the logarithm of a bound on the terms of z",
        f"logaddexp(log_z_start - decay, logaddexp(p*{felt_now}*T, p*{felt_next}*T))",
    )
    now = scaled_expm1("fishing", f"p*{felt_now}*T")
    later = scaled_expm1("next_fishing", f"p*{felt_next}*T")
    named(
        part,
        "z_kept",
        "what is carried over of z, scaled",
        "exp(log_z_start - decay - log_z_bound)",
    )
    named(
        part,
        "z_added",
        "the other terms of z, scaled",
        f"exprel(-{growth}*T)*({now} + {later})/2 - {scaled_expm1('decay', '-decay')}",
    )
    named(part, "z_scaled", "the approximate (K/B)**p, scaled", "z_kept + z_added")
    approximate_step = Step(
        z_factor="exp(-decay)",
        z_factor_less_1="expm1(-decay)",
        H_fished=f"exprel(-{growth}*T)*T"
        f"*({felt_now}*exprel(p*{felt_now}*T) + {felt_next}*exprel(p*{felt_next}*T))/2",
        log_z_ratio="-decay + log1p(z_added/z_kept)",
        log_z_end="log_z_bound + log(z_scaled)",
        start_matters="z_kept > z_added",
        plain="z_factor*{start} + {p}H_fished",
        is_plain="decay > -1",
    )
    return step_form(part, mean_stock, approximate_step)
