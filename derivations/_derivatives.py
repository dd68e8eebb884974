"""What the derivatives of Fletcher's and of Cadima & Pinho's biomass share."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import sympy

from fishproof import Section

from ._naming import named
from ._trajectory import Stock


class Edge(NamedTuple):
    """A place where a function has a formula of its own, and the names of the two branches."""

    is_off: str
    value: str
    on: sympy.Expr
    off: sympy.Expr


def export_derivatives(
    section: Section,
    name: str,
    args: Sequence[sympy.Symbol],
    smooth: str,
    forms: Mapping[str, str],
    *,
    label: str,
    edge: Edge | None = None,
    scales: Mapping[str, str] | None = None,
) -> None:
    """One function for each argument that has a form.

    `smooth` is the function written with no case at a removable singularity, so that it can be
    differentiated there. It holds everywhere but on the edge.
    """

    def by_cases(on: object, off: object) -> str:
        return f"if({edge.is_off}, {off}, {on})" if edge else str(off)

    at_edge = edge.value if edge else "0"
    section.derive(name, "It is smooth through its removable singularities").holds(
        f"{name}({', '.join(map(str, args))}) = {by_cases(at_edge, smooth)}",
        reading="reconstructed",
    )
    for argument, form in forms.items():
        part, slope = section.section(), sympy.diff(*map(section.unfold, (at_edge, argument)))
        part.export(
            f"{name}_d{argument}",
            f"The derivative of {name} with respect to {argument}.",
            by_cases(slope, f"diff({smooth}, {argument})"),
            form=by_cases(part.define(edge.on, slope), part.define(edge.off, form))
            if edge
            else form,
            args=args,
            label=label,
            scale=(scales or {}).get(argument, ""),
        )


def start_of(section: Section, stock: Stock) -> Edge:
    return Edge(
        f"{stock.t} > 0",
        stock.B,
        section.symbol("at_start", "no time has passed, so biomass is the given one"),
        section.symbol("after_start", "time has passed, so biomass responds to every parameter"),
    )


_RESPONSES = {
    "odds_direct": (
        "neither term of z can overflow, so they are divided",
        "{r}*{t}*exprel(decay)/z_start",
    ),
    "odds_by_logarithms": (
        "a term of z may overflow, so their logarithms are subtracted",
        "exp(log_z_gained - (log_z_start - decay))",
    ),
    "gain_odds": (
        "what z has gained, over what is left of its start",
        "if(all(-500 < log_z_start < 500, decay < 500), odds_direct, odds_by_logarithms)",
    ),
    "share_kept": ("the share of z that is left of its start", "1/(1 + gain_odds)"),
    "minor_gain": ("the gain is small, so 1 - share_kept would cancel", "gain_odds*share_kept"),
    "major_gain": ("the gain is large, and its odds may be infinite", "1 - share_kept"),
    "share_gained": (
        "the share of z that it has gained",
        "if(gain_odds < 1, minor_gain, major_gain)",
    ),
    "slow_decay": (
        "the start has decayed little, so two reciprocals would cancel",
        "exprel2(decay)/exprel(decay)/2",
    ),
    "fast_decay": (
        "the start has decayed much, so exprel may overflow",
        "1/decay - 1/expm1(decay)",
    ),
    "age_of_gain": (
        "the mean age of what z has gained, as a share of the time",
        "if(decay < 2, slow_decay, fast_decay)",
    ),
    "fishing_response": (
        "how fast the logarithm of biomass falls with the mortality",
        "{t}*(share_kept + share_gained*age_of_gain)",
    ),
    "moderate_z_start": (
        "z does not start small, so its reciprocal cannot overflow",
        "{r}*{t}*share_kept*log_gap_start*exprel(-log_z_start)",
    ),
    "small_z_start": (
        "z starts small, so its reciprocal may overflow",
        "share_gained*log_gap_start*exprel(log_z_start)/exprel(decay)",
    ),
    "collapsing": (
        "the stock collapses, so the shape is not small and can divide",
        "({r}*fishing_response - share_gained)/{p}",
    ),
    "not_collapsing": (
        "the shape may be Fox's, so the response is split between the start and the fishing",
        "if(log_z_start > -1, moderate_z_start, small_z_start) + share_gained*{F}*{t}*age_of_gain",
    ),
    "growth_response": (
        "how fast the logarithm of biomass rises with that of r",
        "if(decay < -2, collapsing, not_collapsing)",
    ),
    "shape_cancelled": (
        "z is near 1 at both ends, so the shape is cancelled through exprel2",
        "share_kept*log_gap_start"
        "*(log_gap_start*exprel2(-log_z_start)/2 + {F}*{t}*exprel(-log_z_start))"
        " + share_gained*{F}*{F}*{t}*age_of_gain/{r}"
        " - log_gap_end*log_gap_end*exprel2(-{p}*log_gap_end)/2",
    ),
    "shape_dividing": (
        "z is far from 1 at one end, so the shape can divide",
        "(share_kept*log_gap_start + {F}*fishing_response - log_gap_end)/{p}",
    ),
    "shape_response": (
        "how fast the logarithm of biomass falls with the shape, if r is fixed",
        "if({p}**2*(log_gap_start**2 + log_gap_end**2) < 1, shape_cancelled, shape_dividing)",
    ),
}


def define_responses(section: Section, stock: Stock) -> None:
    """How biomass responds to F, r and the shape. It needs a trajectory's form, and z_start."""
    for name, (meaning, formula) in _RESPONSES.items():
        named(section, name, meaning, formula.format(**stock._asdict()))
