"""Derivatives of Equation 5.3, for optimisers and for the delta method."""

from .._derivatives import define_responses, export_derivatives
from .functions import one_step
from .transform import B, F, K, T, p, r

slopes = one_step.section("Derivatives with respect to the parameters")
END = "next_biomass(B, F, r, K, p, T)"
slopes.define(slopes.symbol("B_end", "biomass at the end", unit="mass"), END)
slopes.define(
    slopes.symbol("log_end", "the logarithm of K/B_end"),
    "if(all(-1/2 < p*h_new < 1/2, y < 1), drop, log_new/p)",
)
define_responses(
    slopes,
    p="p",
    t="T",
    start="depth",
    end="log_end",
    odds="if(all(-500 < log_given < 500, y > -500), r*T*exprel(-y)*exp(-log_given),"
    " exp(log_gain - log_given - y))",
)
export_derivatives(
    slopes,
    "next_biomass",
    [B, F, r, K, p, T],
    "K*exp(-drop)",
    {
        "B": "B_end/B*kept",
        "F": "-B_end*exposure",
        "r": "B_end*regrowth/r",
        "K": "B_end/K*gained",
        "p": "-B_end*spread",
    },
    label="5.3",
    cases="if(T = 0, {edge}, {smooth})",
    edge="B",
    scales={"p": f"{END}*(1 + log(B/K)**2 + log({END}/K)**2)"},
)
