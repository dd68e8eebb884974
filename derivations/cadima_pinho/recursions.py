"""The H-mean and its recursion: Section 6 and Annex 1."""

import sympy

from .transform import (
    B,
    B_mean,
    B_next,
    B_t,
    F,
    F_next,
    H_i,
    H_mean,
    H_next,
    critical_r,
    end,
    fox_transform,
    intervals,
    p,
    transform,
)

means = intervals.section("Mean biomass")
mean = means.given("6.0", "The H-mean", "H_mean = (H_i + H_next)/2")


def mean_gap(function: sympy.Expr) -> sympy.Expr:
    """Equation 6.0 for a given transform, as an expression that is zero."""
    ends = {H_i: function.subs(B_t, B), H_next: function.subs(B_t, B_next)}
    return function.subs(B_t, B_mean) - mean.subs(ends)


work = means.derive("6.0", "For Fox it is the geometric mean")
geometric = work.solve(mean_gap(fox_transform), B_mean)
work.result("B_mean", geometric, printed="sqrt(B*B_next)")
work = means.derive("6.0", "For Schaefer it is the harmonic mean")
harmonic = work.solve(mean_gap(transform.subs(p, 1)), B_mean)
work.result("B_mean", harmonic, printed="2/(1/B + 1/B_next)")
work = means.derive("6.0", "In general it is the mean of order -p", where="p > 0")
general = work.solve(mean_gap(transform), B_mean)
work.result("B_mean", general, printed="((B**(-p) + B_next**(-p))/2)**(-1/p)")

# The pieces that the printed forms repeat.
DECAY, DECAY_NEXT = "exp(-(r - p*F)*T)", "exp(-(r - p*F_next)*T)"
RATIO = f"(1 + {DECAY_NEXT})/(1 + {DECAY})"
SHARE, SHARE_NEXT = f"((1 - {DECAY})/((r - p*F)*T))", f"((1 - {DECAY_NEXT})/((r - p*F_next)*T))"

BOTH_REGULAR = f"r != {critical_r}, r != {critical_r.subs(F, F_next)}"
annex = means.section(where=BOTH_REGULAR)
work = annex.derive("A", "The mean from the start")
from_start = work.substitute(mean, {H_next: end})
work.result("H_mean", from_start, printed=f"(1 + {DECAY})*(H_i/2) + {SHARE}*(F*T/2)")

work = annex.derive("B", "The start from the mean")
start = work.solve(from_start - H_mean, H_i)
EQUATION_B = f"2*(H_mean/(1 + {DECAY})) - 1/(1 + {DECAY})*{SHARE}*F*T"
work.result("H_i", start, printed=EQUATION_B)
annex.derive("6.2", "The start from the mean").result("H_i", start, printed=EQUATION_B)

MISPLACED = "A bracket closes after T, not before it; the transcription is the likelier cause."
work = annex.derive("Annex 1", "Equation A for the next interval")
shifted = work.substitute(from_start, {F: F_next, H_i: H_next})
opening = f"(1 + {DECAY_NEXT})*(H_next/2) + (1 - {DECAY_NEXT})"
work.result(
    "H_mean_next",
    shifted,
    printed=f"{opening}/(r - p*F_next*T)*(F_next*T/2)",
    correction=f"{opening}/((r - p*F_next)*T)*(F_next*T/2)",
    note=MISPLACED,
)


def equation_c(decay_next: str) -> str:
    return (
        f"(1 + {decay_next})/2*{DECAY}*H_i + (1 + {decay_next})/2*{SHARE}*F*T"
        f" + (1 - {decay_next})/((r - p*F_next)*T)*(F_next*T/2)"
    )


work = annex.derive("C", "The next mean from this start")
two_steps = work.substitute(shifted, {H_next: end})
work.result(
    "H_mean_next",
    two_steps,
    printed=equation_c("exp(-(r - p*F_next*T))"),
    correction=equation_c(DECAY_NEXT),
    note=MISPLACED,
)

work = annex.derive("D", "The next mean from this mean")
recursion = work.substitute(two_steps, {H_i: start})
work.result(
    "H_mean_next",
    recursion,
    printed=f"{RATIO}*{DECAY}*H_mean + {RATIO}*{SHARE}*F*(T/2) + {SHARE_NEXT}*F_next*(T/2)",
)
annex.derive("6.1", "The next mean from this mean").result(
    "H_mean_next",
    recursion,
    printed=f"{RATIO}*{DECAY}*H_mean + {RATIO}*{SHARE}*(F*T/2) + {SHARE_NEXT}*(F_next*T/2)",
)
