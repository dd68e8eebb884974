"""Derivatives with respect to the parameters, for optimisers and for the delta method."""

import sympy

from .._derivatives import define_responses, export_derivatives
from .forms import code, fished, through_log1prel
from .premises import B0, B, B_inf, F, m, n, t
from .production import peak_fraction
from .trajectories import optimum

slopes = code.section("Derivatives with respect to the parameters")
base, power = peak_fraction.as_base_exp()
peak = through_log1prel(base - 1, power)
smooth_optimum = sympy.simplify(code.unfold(optimum) * peak_fraction) / peak
for name, meaning, value in [
    ("r_smooth", "r, with no case at n = 1", n * smooth_optimum),
    (
        "peak_slope",
        "the derivative of the logarithm of p/B_inf",
        "if(1/4 < n < 4, exprel2(-log(n))*log1prel(bend)**2/2, (log(n) - bend/n)/bend**2)",
    ),
    (
        "r_slope",
        "the derivative of the logarithm of r",
        "if(1/4 < n < 4, exprel2(log(n))*log1prel(bend)**2/2, (bend - log(n))/bend**2)",
    ),
    ("level", "the logarithm of B/B_inf", "log(B/B_inf)"),
    ("beyond", "the logarithm of B/p", "level + log1prel(bend)"),
    ("F_net", "the mortality that the stock feels", fished),
    ("rest", "the logarithm of B_star/B_inf", "-F_net/r*log1prel(-bend*F_net/r)"),
]:
    slopes.define(slopes.symbol(name, meaning), value)

FMSY = "fmsy(m, B_inf, n)"
export_derivatives(
    slopes,
    "fmsy",
    [m, B_inf, n],
    "r_smooth/n",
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
export_derivatives(
    slopes,
    "production",
    [B, m, B_inf, n],
    "-r_smooth*B*level*exprel(bend*level)",
    {
        "m": f"{P}/m",
        "B_inf": "r*if(all(n > 1/4, -1 < bend*beyond < 1), B/B_inf*beyond*exprel(bend*beyond),"
        " (n*(B/B_inf)**n - B/B_inf)/bend)",
        "n": "if(-1 < bend*level < 1,"
        f" {P}*r_slope - r*B*level**2*exp(bend*level)*exprel2(-bend*level)/2,"
        " -r/bend*(B*log(n)/bend**2 + B_inf*(B/B_inf)**n*(level - log(n)/bend**2)))",
    },
    label="12",
    cases="if(B = 0, {edge}, {smooth})",
    scales={"n": f"{P}*(1 + abs(log(B/B_inf)))"},
)

B_STAR = "equilibrium_biomass(F, m, B_inf, n)"
export_derivatives(
    slopes.section(where="any(lam > 0, lam < 0)"),  # at the critical F it has a corner or a cusp
    "equilibrium_biomass",
    [F, m, B_inf, n],
    "B_inf*exp(-F_net/r_smooth*log1prel(-bend*F_net/r_smooth))",
    {
        "F": f"-{fished.diff(F)}*{B_STAR}/lam",
        "m": f"{B_STAR}*F_net/(m*lam)",
        "B_inf": f"{B_STAR}/B_inf*(r - n*F_net)/lam",
        "n": f"{B_STAR}*if(1/3 < n < 5/2, F_net*r_slope/lam - rest**2*exprel2(-bend*rest)/2,"
        " -(F_net*log(n)/lam + bend*rest)/bend**2)",
    },
    label="16",
    cases="if(lam > 0, {smooth}, {edge})",
)

BIOMASS = "biomass(t, B0, F, m, B_inf, n)"
slopes.define(slopes.symbol("B_t", "biomass at time t", unit="mass"), BIOMASS)
slopes.define(
    slopes.symbol("fall", "the logarithm of B_inf/B_t"),
    "if(all(-1/2 < bend*H < 1/2, lam*t > -1), drop,"
    " if(1e-280 < z < 1e280, log(z), logaddexp(log_kept, log_gained))/bend)",
)
define_responses(
    slopes,
    p="bend",
    t="t",
    start="(-depth)",
    end="fall",
    odds="if(all(-500 < bend*depth < 500, lam*t < 500), r*t*exprel(lam*t)/z_start,"
    " exp(log_gained - log_kept))",
)
slopes.define(slopes.symbol("fading", "-lam*t, with no case at n = 1"), "(bend*F_net - r_smooth)*t")
slopes.define(
    slopes.symbol("H_smooth", "H, with no case at n = 1"),
    "F_net*t*exprel(fading) - exp(fading)*depth*exprel(-bend*depth)",
)
export_derivatives(
    slopes,
    "biomass",
    [t, B0, F, m, B_inf, n],
    "B_inf*exp(-H_smooth*log1prel(bend*H_smooth))",
    {
        "B0": "B_t/B0*kept",
        "F": "-B_t*exposure",
        "m": "B_t*regrowth/m",
        "B_inf": "B_t/B_inf*if(n < 1/2,"
        " gained*((r - n*F)*t*age + (n - z_start)/bend/exprel(decay)), gained - regrowth)",
        "n": "B_t*(regrowth*r_slope - spread)",
    },
    label="16",
    cases="if(t = 0, {edge}, {smooth})",
    edge="B0",
    scales={"n": f"{BIOMASS}*(1 + log(B0/B_inf)**2 + log({BIOMASS}/B_inf)**2)"},
)
