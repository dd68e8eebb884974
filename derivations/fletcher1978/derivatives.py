"""Derivatives with respect to the parameters, for optimisers and for the delta method."""

import sympy

from .._derivatives import Edge, define_responses, export_derivatives, start_of
from .._naming import named
from .forms import code, felt, regrowth, stock, through_log1prel
from .premises import B0, B, B_inf, F, m, n, t
from .production import peak_fraction
from .trajectories import optimum

slopes = code.section("Derivatives with respect to the parameters")
base, power = peak_fraction.as_base_exp()
peak = through_log1prel(base - 1, power)


def through_peak(value: sympy.Expr) -> sympy.Expr:
    """With no case at n = 1."""
    return sympy.simplify(code.unfold(value) * peak_fraction) / peak


def by_cases(name: str, meaning: str, condition: str, near: str, far: str) -> None:
    """A value whose terms cancel near n = 1."""
    named(slopes, f"{name}_near_fox", "its terms would cancel, so n - 1 is divided out", near)
    named(slopes, f"{name}_off_fox", "its terms do not cancel, so n - 1 can divide", far)
    named(slopes, name, meaning, f"if({condition}, {name}_near_fox, {name}_off_fox)")


named(slopes, "r_smooth", "r, with no case at n = 1", through_peak(regrowth))
by_cases(
    "peak_slope",
    "the derivative of the logarithm of p/B_inf",
    "1/4 < n < 4",
    "exprel2(-log(n))*log1prel(n_less_1)**2/2",
    "(log(n) - n_less_1/n)/n_less_1**2",
)
by_cases(
    "r_slope",
    "the derivative of the logarithm of r",
    "1/4 < n < 4",
    "exprel2(log(n))*log1prel(n_less_1)**2/2",
    "(n_less_1 - log(n))/n_less_1**2",
)

FMSY = "fmsy(m, B_inf, n)"
export_derivatives(
    slopes,
    "fmsy",
    [m, B_inf, n],
    str(through_peak(optimum)),
    {"m": f"{FMSY}/m", "B_inf": f"-{FMSY}/B_inf", "n": f"-{FMSY}*peak_slope"},
    label="17",
)
export_derivatives(
    slopes,
    "bmsy",
    [B_inf, n],
    str(B_inf * peak),
    {"B_inf": "peak_fraction(n)", "n": "bmsy(B_inf, n)*peak_slope"},
    label="14",
)

P = "production(B, m, B_inf, n)"
named(slopes, "log_depletion", "the logarithm of B/B_inf", "log(B/B_inf)")
named(slopes, "log_over_peak", "the logarithm of B/p", "log_depletion + log1prel(n_less_1)")
by_cases(
    "capacity_slope",
    "the derivative of production with respect to B_inf, over r",
    "all(n > 1/4, -1 < n_less_1*log_over_peak < 1)",
    "B/B_inf*log_over_peak*exprel(n_less_1*log_over_peak)",
    "(n*(B/B_inf)**n - B/B_inf)/n_less_1",
)
by_cases(
    "shape_slope",
    "the derivative of production with respect to n",
    "-1 < n_less_1*log_depletion < 1",
    f"{P}*r_slope"
    " - r*B*log_depletion**2*exp(n_less_1*log_depletion)*exprel2(-n_less_1*log_depletion)/2",
    "-r/n_less_1*(B*log(n)/n_less_1**2 + B_inf*(B/B_inf)**n*(log_depletion - log(n)/n_less_1**2))",
)
export_derivatives(
    slopes,
    "production",
    [B, m, B_inf, n],
    "-r_smooth*B*log_depletion*exprel(n_less_1*log_depletion)",
    {"m": f"{P}/m", "B_inf": "r*capacity_slope", "n": "shape_slope"},
    label="12",
    edge=Edge(
        "B > 0",
        "0",
        slopes.symbol("empty", "there is no stock, and so no production whatever the parameters"),
        slopes.symbol("stocked", "there is a stock, whose logarithm can be taken"),
    ),
    scales={"n": f"{P}*(1 + abs(log(B/B_inf)))"},
)

B_STAR = "equilibrium_biomass(F, m, B_inf, n)"
named(slopes, "F_net", "the mortality that the stock feels", felt)
named(slopes, "log_level", "the logarithm of B_star/B_inf", "-F_net/r*log1prel(-n_less_1*F_net/r)")
by_cases(
    "level_slope",
    "the derivative of the logarithm of B_star with respect to n",
    "1/3 < n < 5/2",
    "F_net*r_slope/lam - log_level**2*exprel2(-n_less_1*log_level)/2",
    "-(F_net*log(n)/lam + n_less_1*log_level)/n_less_1**2",
)
export_derivatives(
    slopes.section(where="any(lam > 0, lam < 0)"),  # at the critical F it has a corner or a cusp
    "equilibrium_biomass",
    [F, m, B_inf, n],
    "B_inf*exp(-F_net/r_smooth*log1prel(-n_less_1*F_net/r_smooth))",
    {
        "F": f"-{felt.diff(F)}*{B_STAR}/lam",
        "m": f"{B_STAR}*F_net/(m*lam)",
        "B_inf": f"{B_STAR}/B_inf*(r - n*F_net)/lam",
        "n": f"{B_STAR}*level_slope",
    },
    label="16",
    edge=Edge(
        "lam > 0",
        "0",
        slopes.symbol("extinct", "F is above the critical one, so the equilibrium stays at 0"),
        slopes.symbol("sustained", "F is below the critical one, so there is a stock to respond"),
    ),
)

BIOMASS = "biomass(t, B0, F, m, B_inf, n)"
B_t = slopes.define(slopes.symbol("B_t", "biomass at time t", unit="mass"), BIOMASS)
named(slopes, "z_start_plain", "n is not small, so n - 1 is exact", "(B0/B_inf)**(-n_less_1)")
named(slopes, "z_start", "z at time 0", "if(n < 1/2, z_start_by_powers, z_start_plain)")
define_responses(slopes, stock)
named(
    slopes,
    "terms_merged",
    "for a small n the two responses to B_inf would cancel, so they are merged",
    "share_gained*((r - n*F_net)*t*age_of_gain + (n - z_start)/n_less_1/exprel(decay))",
)
named(
    slopes,
    "terms_apart",
    "B_inf acts as the capacity, and also through r",
    "share_gained - growth_response",
)
named(slopes, "fading_smooth", "-lam*t, with no case at n = 1", "(n_less_1*F_net - r_smooth)*t")
named(
    slopes,
    "H_smooth",
    "(z - 1)/(n - 1) at time t, with no case at n = 1",
    "F_net*t*exprel(fading_smooth) + exp(fading_smooth)*log_gap_start*exprel(log_z_start)",
)
export_derivatives(
    slopes,
    "biomass",
    [t, B0, F, m, B_inf, n],
    "B_inf*exp(-H_smooth*log1prel(n_less_1*H_smooth))",
    {
        "B0": "B_t/B0*share_kept",
        "F": f"{-felt.diff(F) * B_t}*fishing_response",
        "m": "B_t*growth_response/m",
        "B_inf": "B_t/B_inf*if(n < 1/2, terms_merged, terms_apart)",
        "n": "B_t*(growth_response*r_slope - shape_response)",
    },
    label="16",
    edge=start_of(slopes, stock),
    scales={"n": f"{BIOMASS}*(1 + log(B0/B_inf)**2 + log({BIOMASS}/B_inf)**2)"},
)
