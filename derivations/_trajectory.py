"""The Pella-Tomlinson trajectory in a form that keeps its digits, for Fletcher and Cadima & Pinho.

With a capacity K and a shape p, which is n - 1, both z = (K/B)**p and H = (z - 1)/p are linear in
their starts. A step takes H to z_factor*H + H_fished, and biomass follows from the logarithm of z.

An exponential magnifies the rounding of a large exponent. So far from K, biomass is taken relative
to its start while that matters, and to K once it is forgotten. Either way the exponent comes from
log1prel while z is near its reference, which covers Fox's p = 0, and else from logarithms, which
cannot overflow.
"""

from typing import NamedTuple

from fishproof import Section

from ._naming import named


class Stock(NamedTuple):
    """What a source calls each quantity: a symbol, or a formula in brackets."""

    B: str  # the biomass that is given
    K: str
    p: str
    r: str
    F: str  # the mortality that the stock feels
    t: str


class Step(NamedTuple):
    """What one recursion does to H and z, as formulas that do not cancel."""

    z_factor: str
    z_factor_less_1: str
    H_fished: str
    log_z_ratio: str
    log_z_end: str
    start_matters: str
    plain: str  # H at the end with the fewest operations, from its {start}; {p} goes before each F
    is_plain: str  # where that has a value, and keeps its digits
    is_mild: str = "decay > -1"  # elsewhere the terms of H are large, and may cancel


# Each name has a meaning and a formula. The fields of a Stock and a Step go in the braces.
_INTERVAL = {
    "z_rate": ("the rate at which z approaches its resting value", "{r} - {p}*{F}"),
    "decay": ("the logarithm of the factor by which the start of z has faded", "z_rate*{t}"),
    "rest_odds": ("the weight of the resting value of z, over that of its start", "expm1(decay)"),
    "log_z_gained": (
        "the logarithm of what z gains in that time",
        "log({r}*{t}*exprel(-abs(decay))) + max(-decay, 0)",
    ),
}
_PARTS = {
    "log_gap_start": ("the logarithm of the capacity over the given biomass", "log({K}/{B})"),
    "log_z_start": ("the logarithm of z = (capacity/biomass)**p at the start", "{p}*log_gap_start"),
    "z_factor": ("the factor by which the step multiplies z, and H = (z - 1)/p", "{z_factor}"),
    "z_factor_less_1": ("the factor on z, less 1", "{z_factor_less_1}"),
    "H_fished": ("what fishing adds to H", "{H_fished}"),
    "H_end": ("H at the end", "z_factor*log_gap_start*exprel(log_z_start) + H_fished"),
    "log_z_end": ("the logarithm of z at the end", "{log_z_end}"),
    "log_z_ratio": ("the logarithm of z at the end over z at the start", "{log_z_ratio}"),
}
_ORDINARY = {
    "z_excess_start": ("z - 1 at the start", "expm1(log_z_start)"),
    "z_excess_end": ("z - 1 at the end", "{plain_z}"),
    "fox_shape": (
        "the shape is Fox's, so H is itself the logarithm of the capacity over biomass",
        "{plain_H}",
    ),
    "other_shape": (
        "the shape is not Fox's, so the logarithm of z can be divided by it",
        "log1p(z_excess_end)/{p}",
    ),
    "log_gap_plain": (
        "the logarithm of the capacity over the result, with the fewest operations",
        "if({p} = 0, fox_shape, other_shape)",
    ),
    "ordinary": (
        "biomass is not far from the capacity and z is not small, so the plain formula serves",
        "{K}/exp(log_gap_plain)",
    ),
}
_FROM_START = {
    "H_relative": (
        "H at the end, with the given biomass in place of the capacity",
        "z_factor_less_1*log_gap_start*exprel(-log_z_start) + H_fished*exp(-log_z_start)",
    ),
    "small_change": (
        "z changes by less than a half, so the shape is cancelled against that change",
        "H_relative*log1prel({p}*H_relative)",
    ),
    "large_change": (
        "z changes much or starts small, so it is taken in logarithms",
        "log_z_ratio/{p}",
    ),
    "log_decline": (
        "the logarithm of the given biomass over the result",
        "if(all(-1/2 < {p}*H_relative < 1/2, log_z_start > -1), small_change, large_change)",
    ),
    "from_start": (
        "the start still matters, so biomass is taken relative to it",
        "{B}*exp(-log_decline)",
    ),
}
_FROM_CAPACITY = {
    "z_near_one": (
        "z is within a half of 1, so the shape is cancelled against z - 1",
        "H_end*log1prel({p}*H_end)",
    ),
    "z_far_from_one": (
        "z - 1 may cancel or overflow, so z is taken in logarithms",
        "log_z_end/{p}",
    ),
    "log_gap_end": (
        "the logarithm of the capacity over the result",
        "if(all(-1/2 < {p}*H_end < 1/2, {is_mild}), z_near_one, z_far_from_one)",
    ),
    "from_capacity": (
        "the start is forgotten, so biomass is taken relative to the capacity",
        "{K}*exp(-log_gap_end)",
    ),
    "by_logarithms": (
        "the plain formula may lose digits, so the larger term of z sets the reference",
        "if({start_matters}, from_start, from_capacity)",
    ),
}
_STEP = _PARTS | _ORDINARY | _FROM_START | _FROM_CAPACITY


def declare(section: Section, stock: Stock) -> None:
    """Once in a paper. It also defines the parts that all steps over the time t share."""
    for name, (meaning, formula) in _INTERVAL.items():
        named(section, name, meaning, formula.format(**stock._asdict()))
    for name, (meaning, _) in _STEP.items():
        section.symbol(name, meaning)


def step_form(section: Section, stock: Stock, step: Step, otherwise: str = "by_logarithms") -> str:
    """Define the parts of one recursion in the section, and return the form of its result."""
    fields = stock._asdict() | step._asdict()
    # z - 1 is p*H, so it takes the same step with p*F for F.
    fields["plain_H"] = step.plain.format(start="log_gap_start", p="")
    fields["plain_z"] = step.plain.format(start="z_excess_start", p=f"{stock.p}*")
    for name, (_, formula) in _STEP.items():
        section.define(name, formula.format(**fields))
    is_near = f"-2 < log_gap_plain < 5/2, {stock.p}*log_gap_plain > -7/10"
    return f"if(all({step.is_plain}, {is_near}), ordinary, {otherwise})"


def trajectory_form(section: Section, stock: Stock, later: str = "by_logarithms") -> str:
    """Biomass after the time t. `later` serves where t > 0 and the plain formula does not."""
    B, F, t = stock.B, stock.F, stock.t
    step = Step(
        z_factor="exp(-decay)",
        z_factor_less_1="expm1(-decay)",
        H_fished=f"{F}*{t}*exprel(-decay)",
        log_z_ratio="logaddexp(-decay, log_z_gained - log_z_start)",
        log_z_end="logaddexp(log_z_start - decay, log_z_gained)",
        start_matters="log_z_start - decay > log_z_gained",
        plain=f"({{start}} + {{p}}{F}/z_rate*rest_odds)/(1 + rest_odds)",
        is_plain="z_rate != 0, rest_odds > -3/4",
    )
    named(section, "unchanged", "no time has passed, and z has no gain to take the logarithm of", B)
    named(
        section,
        "exceptional",
        "F is critical, or biomass is far from the capacity",
        f"if({t} = 0, unchanged, {later})",
    )
    return step_form(section, stock, step, "exceptional")
