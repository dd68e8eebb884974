"""The recursions in biomass and in catch per effort: Sections 7 to 9."""

import sympy

from .approximations import approximate
from .recursions import DECAY, RATIO, SHARE, SHARE_NEXT, recursion, start
from .transform import (
    B_mean,
    B_t,
    F,
    F_next,
    H,
    H_mean,
    K,
    fox_transform,
    intervals,
    p,
    paper,
    r,
    rate,
    transform,
)

q = paper.symbol("q", "catchability", unit="1/effort", where="q > 0")
f = paper.symbol("f", "effort in interval i", unit="effort", where="f >= 0", latex="f_i")
f_next = paper.symbol(
    "f_next", "effort in interval i + 1", unit="effort", where="f_next >= 0", latex="f_{i+1}"
)
U = paper.symbol(
    "U", "catch per effort in interval i", unit="mass/effort", where="U > 0", latex="U_i"
)
paper.symbol("U_next", "the same in interval i + 1", unit="mass/effort", latex="U_{i+1}")

genprod = intervals.section("The GENPROD model", where="p > 0")
genprod.derive("7.0", "The transform").result("H", transform, printed="((B_t/K)**(-p) - 1)/p")
genprod.derive("7.4", "The transform, turned over").result(
    "H", transform, printed="((K/B_t)**p - 1)/p"
)
index = genprod.given("7.3", "Catch per effort follows the H-mean", "U = q*B_mean")
effort = genprod.given("7.3", "Effort sets the mortality", "q*f = F*T")
(mortality,) = sympy.solve(effort - q * f, F)
(from_index,) = sympy.solve(index - U, B_mean)
in_cpue = {B_mean: from_index, F: mortality, F_next: mortality.subs(f, f_next)}

(power,) = sympy.solve(transform.subs(B_t / K, B_t).subs(B_t**-p, B_t) - H, B_t)
power = power * K**-p  # B**-p in terms of H


def in_power(h: sympy.Expr) -> sympy.Expr:
    """The power -p of the biomass whose transform is h, given the mean biomass."""
    return power.subs(H, h.subs(H_mean, transform.subs(B_t, B_mean)))


def in_effort(text: str) -> str:
    """The pieces of the printed forms as the CPUE equations write them."""
    for mortality, effort in (("F_next", "f_next"), ("F", "f")):
        text = text.replace(f"-(r - p*{mortality})*T", f"-r*T + p*q*{effort}")
        text = text.replace(f"(r - p*{mortality})*T", f"r*T - p*q*{effort}")
    return text


def without_p(text: str) -> str:
    """The pieces of the printed forms as the Schaefer equations write them."""
    return text.replace("p*", "").replace("(-p)", "(-1)")


FLATTENED = "The subscript i + 1 is flattened in places."
SMALL_K = "K shows in lower case once."
next_power, start_power, rough_power = map(in_power, (recursion, start, approximate))
MEAN = (
    f"(1 - {RATIO}*{DECAY})*K**(-p) + {RATIO}*{DECAY}*B_mean**(-p)"
    f" + {RATIO}*{SHARE}*K**(-p)*(p*F*T/2) + {SHARE_NEXT}*K**(-p)*(p*F_next*T/2)"
)
CPUE = in_effort(
    f"(1 - {RATIO}*{DECAY})*(q*K)**(-p) + {RATIO}*{DECAY}*U**(-p)"
    f" + {RATIO}*{SHARE}*(q*K)**(-p)*(p*q*f/2) + {SHARE_NEXT}*(q*K)**(-p)*(p*q*f_next/2)"
)
ROUGH_MEAN = (
    f"(1 - {DECAY})*K**(-p) + {DECAY}*B_mean**(-p)"
    " + K**(-p)*((1 - exp(-r*T))/(r*T))*((exp(p*F*T) - 1)/2 + (exp(p*F_next*T) - 1)/2)"
)
ROUGH_CPUE = in_effort(
    f"(1 - {DECAY})*(q*K)**(-p) + {DECAY}*U**(-p)"
    " + (q*K)**(-p)*((1 - exp(-r*T))/(r*T))*((exp(p*q*f) - 1)/2 + (exp(p*q*f_next) - 1)/2)"
)
PRINTED_72 = f"K**(-p) + 1/(1 + {DECAY})*(2*B_mean**(-p) - K**(-p) - {SHARE}*p*K**(-p)*(F*T/2))"
PRINTED_82 = without_p(
    f"K**(-p) + 1/(1 + {DECAY})*(2*(B_mean**(-p) - K**(-p)) - {SHARE}*K**(-p)*(F*T/2))"
)
START = f"K**(-p) + 1/(1 + {DECAY})*(2*(B_mean**(-p) - K**(-p)) - {SHARE}*p*K**(-p)*F*T)"

genprod.derive("7.1", "The next mean biomass").result("B_mean_next**(-p)", next_power, printed=MEAN)
genprod.derive("7.2", "The start biomass").result(
    "B**(-p)",
    start_power,
    printed=PRINTED_72,
    correction=START,
    reading="restored",
    note=f"{SMALL_K} Two faults remain: a lost bracket, which Equation 8.2 has and so is likelier "
    "damage, and a factor 1/2, which Equation 8.2 repeats and so is likelier in the source.",
)
work = genprod.derive("7.3", "The next catch per effort")
cpue_power = work.substitute(q**-p * next_power, in_cpue)
work.result("U_next**(-p)", cpue_power, printed=CPUE)
genprod.derive("7.4", "The approximate next mean biomass").result(
    "B_mean_next**(-p)", rough_power, printed=ROUGH_MEAN, reading="restored", note=FLATTENED
)
work = genprod.derive("7.5", "The approximate next catch per effort")
rough_cpue_power = work.substitute(q**-p * rough_power, in_cpue)
work.result(
    "U_next**(-p)", rough_cpue_power, printed=ROUGH_CPUE, reading="restored", note=FLATTENED
)

schaefer = intervals.section("The Schaefer model")
for label, title, name, value, printed, note in [
    ("8.1", "The next mean biomass", "B_mean_next", next_power, MEAN, FLATTENED),
    ("8.3", "The next catch per effort", "U_next", cpue_power, CPUE, ""),
    ("8.4", "The approximate next mean biomass", "B_mean_next", rough_power, ROUGH_MEAN, FLATTENED),
    (
        "8.5",
        "The approximate next catch per effort",
        "U_next",
        rough_cpue_power,
        ROUGH_CPUE,
        SMALL_K,
    ),
]:
    schaefer.derive(label, title).result(
        f"{name}**(-1)",
        value.subs(p, 1),
        printed=without_p(printed),
        reading="restored" if note else "clear",
        note=note,
    )
schaefer.derive("8.2", "The start biomass").result(
    "B**(-1)",
    start_power.subs(p, 1),
    printed=PRINTED_82,
    correction=without_p(START),
    note="The last term is half of what it should be. Equation 7.2 has the same 1/2, so the "
    "source is the likelier cause.",
)
half = sympy.S.Half
(holding,) = sympy.solve(rate.subs(H, transform).subs({p: 1, r: half, B_t: half * K}), F)
balanced = schaefer.section(where=f"p = 1, r = 0.5, F = {holding}, K = 1000, T = 1, B_mean = 500")
balanced.derive("8.2", "In an equilibrium at 500, the derived start").number("B", 1 / start_power)
balanced.derive("7.2", "There, the start as transcribed").number("B", f"1/({PRINTED_72})")
balanced.derive("8.2", "There, the start as transcribed").number("B", f"1/({PRINTED_82})")

fox = intervals.section("The Fox model")
(fox_log,) = sympy.solve(sympy.expand_log(fox_transform) - H, sympy.log(B_t))


def in_log(h: sympy.Expr) -> sympy.Expr:
    return fox_log.subs(H, h.subs(H_mean, fox_transform.subs(B_t, B_mean)))


FOX_MEAN = "(1 - exp(-r*T))*ln(K) + exp(-r*T)*ln(B_mean) - (1 - exp(-r*T))/(r*T)*(F + F_next)*(T/2)"
FOX_CPUE = "(1 - exp(-r*T))*ln(q*K) + exp(-r*T)*ln(U) - (1 - exp(-r*T))/(r*T)*(q*(f + f_next)/2)"

work = fox.derive("9.1", "The next mean biomass")
fox_next = work.result("ln(B_mean_next)", in_log(recursion.subs(p, 0)), printed=FOX_MEAN)
fox_start = fox.derive("9.2", "The start biomass").result(
    "ln(B)",
    in_log(start.subs(p, 0)),
    printed="1/(1 + exp(-r*T))"
    "*((exp(-r*T) - 1)*ln(K) + 2*ln(B_mean) + (1 - exp(-r*T))*(F*T/(r*T)))",
)
work = fox.derive("9.3", "The next catch per effort")
work.result("ln(U_next)", work.substitute(sympy.log(q) + fox_next, in_cpue), printed=FOX_CPUE)
work = fox.derive("9.4", "The approximation is exact here")
fox_rough = in_log(sympy.Add(*(work.limit(term, p, 0) for term in approximate.args)))
work.result("ln(B_mean_next)", fox_rough, printed=FOX_MEAN)
work = fox.derive("9.5", "And so it is for catch per effort")
work.result("ln(U_next)", work.substitute(sympy.log(q) + fox_rough, in_cpue), printed=FOX_CPUE)
