"""What the derivatives of Fletcher's and of Cadima & Pinho's biomass share."""

from collections.abc import Mapping, Sequence

import sympy

from fishproof import Section


def export_derivatives(
    section: Section,
    name: str,
    args: Sequence[sympy.Symbol],
    smooth: str,
    forms: Mapping[str, str],
    *,
    label: str,
    cases: str = "{smooth}",
    edge: str = "0",
    scales: Mapping[str, str] | None = None,
) -> None:
    """One function for each argument that has a form.

    `smooth` is the function written with no case at a removable singularity, so that it can be
    differentiated there. `cases` says where it holds; elsewhere the function is `edge`.
    """
    subject = f"{name}({', '.join(map(str, args))})"
    section.derive(name, "It is smooth through its removable singularities").holds(
        f"{subject} = {cases.format(smooth=smooth, edge=edge)}", reading="reconstructed"
    )
    for argument, form in forms.items():
        at_edge = sympy.diff(section.unfold(edge), section.unfold(argument))
        section.export(
            f"{name}_d{argument}",
            f"The derivative of {name} with respect to {argument}.",
            cases.format(smooth=f"diff({smooth}, {argument})", edge=at_edge),
            form=cases.format(smooth=form, edge=at_edge),
            args=args,
            label=label,
            scale=(scales or {}).get(argument, ""),
        )


def define_responses(section: Section, *, p: str, t: str, start: str, end: str, odds: str) -> None:
    """How the logarithm of biomass responds to F, r and the shape p, over a time t.

    `start` and `end` are the logarithms of the maximum stock over biomass, and z is exp(p*end).
    `odds` is what z has gained, over what is left of its start.
    """
    for name, meaning, value in [
        ("odds", "what z has gained, over what is left of its start", odds),
        ("kept", "the share of z that is left of its start", "1/(1 + odds)"),
        ("gained", "the share that it has gained", "if(odds < 1, odds*kept, 1 - kept)"),
        ("decay", "the logarithm of the factor by which the start has faded", f"(r - {p}*F)*{t}"),
        (
            "age",
            "the mean age of what z has gained, as a share of the time",
            "if(decay < 2, exprel2(decay)/exprel(decay)/2, 1/decay - 1/expm1(decay))",
        ),
        ("exposure", "minus the response to F", f"{t}*(kept + gained*age)"),
        (
            "regrowth",
            "the response to the logarithm of r",
            f"if(decay < -2, (r*exposure - gained)/{p},"
            f" if({p}*{start} > -1, r*{t}*kept*{start}*exprel(-{p}*{start}),"
            f" gained*{start}*exprel({p}*{start})/exprel(decay)) + gained*F*{t}*age)",
        ),
        (
            "spread",
            "minus the response to the shape, with r fixed",
            f"if({p}**2*({start}**2 + {end}**2) < 1,"
            f" kept*{start}*({start}*exprel2(-{p}*{start})/2 + F*{t}*exprel(-{p}*{start}))"
            f" + gained*F*F*{t}*age/r - {end}*{end}*exprel2(-{p}*{end})/2,"
            f" (kept*{start} + F*exposure - {end})/{p})",
        ),
    ]:
        section.define(section.symbol(name, meaning), value)
