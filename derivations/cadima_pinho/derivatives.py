"""Derivatives of Equation 5.3, for optimisers and for the delta method."""

from .._derivatives import define_responses, export_derivatives, start_of
from .._naming import named
from .forms import felt, stock
from .functions import one_step
from .transform import B, F, K, T, p, r

slopes = one_step.section("Derivatives with respect to the parameters")
END = "next_biomass(B, F, r, K, p, T)"
B_end = slopes.define(slopes.symbol("B_end", "biomass at the end", unit="mass"), END)
named(slopes, "z_start", "z = (K/B)**p at the start", "exp(log_z_start)")
define_responses(slopes, stock)
export_derivatives(
    slopes,
    "next_biomass",
    [B, F, r, K, p, T],
    "K*exp(-z_near_one)",
    {
        "B": "B_end/B*share_kept",
        "F": f"{-felt.diff(F) * B_end}*fishing_response",
        "r": "B_end*growth_response/r",
        "K": "B_end/K*share_gained",
        "p": "-B_end*shape_response",
    },
    label="5.3",
    edge=start_of(slopes, stock),
    scales={"p": f"{END}*(1 + log(B/K)**2 + log({END}/K)**2)"},
)
