"""The functions behind Figures 1 to 5.

A ratio is the base model's F at MSY over the true one. The paper's bias is that ratio less 1.
"""

import sympy

from . import beverton_holt, functions
from .ages import K_max, Kf, Km
from .base import F, K, locus, q
from .beverton_holt import Q, rho, theta
from .functions import beverton, code, cushing, rest, surplus
from .growth import Kp, n

matched = code.section("The functions behind the figures", where="surplus > 0")
odds = matched.symbol("odds", "(1 - q)/q, which keeps its digits at both ends")


def log_in_surplus(value: sympy.Expr) -> sympy.Expr:
    """The logarithm of a value, written to keep its digits where the value is near 1."""
    (slope,) = sympy.solve(beverton_holt.surplus - surplus, Q)
    value = sympy.factor(value.subs(Q, slope))
    is_rational = value.is_rational_function()
    return sympy.Function("log1p")(sympy.factor(value - 1)) if is_rational else sympy.log(value)


# At the crossing q is log(theta)/log(rho).
BY_BIOMASS = log_in_surplus(beverton_holt.share / rho) / log_in_surplus(1 / beverton_holt.share)
BY_RECRUITMENT = -log_in_surplus(theta / beverton_holt.rho_at_theta) / sympy.log(theta)

for kind, fraction, exponent, form, label in [
    ("biomass", rho, beverton_holt.by_biomass, BY_BIOMASS, "19"),
    ("recruitment", theta, beverton_holt.by_recruitment, BY_RECRUITMENT, "21"),
]:
    part = matched.section()
    part.define(odds, form)
    part.export(
        f"matching_q_{kind}",
        f"The q whose curve meets Beverton-Holt's at this fraction of unfished {kind}.",
        exponent,
        form=1 / (1 + odds),
        args=[K, Q, fraction],
        label=label,
    )
    part.define(q, 1 / (1 + odds))
    part.define(rest, odds / (1 + odds))
    part.export(
        f"ratio_matched_{kind}",
        f"The base model's F at MSY over Beverton-Holt's, with the curves matched by {kind}.",
        functions.cushing_form / beverton(K, Q),
        args=[K, Q, fraction],
        where="" if beverton_holt.is_cubic else "q > 0",  # a domed curve may ask for a q below 0
        label="Figure 2",
    )

unbiased = matched.symbol("odds_unbiased", "the odds at which the base model has no bias")
UNBIASED = "Qp*F*(Z + 2*Kpp)/Z**3"
on_locus = code.section("The functions behind the figures", where="F + 1 - (F - 1)*Kpp > 0")
on_locus.define(Q, beverton_holt.needed)
on_locus.derive("Figure 1", "The odds that Equation 18 asks for").result(
    "odds", (1 - locus) / locus, printed=UNBIASED, reading="reconstructed"
)
SHARE = "(surplus + 1)/(surplus + 1/rho)"
matched.derive("Figure 1", "Recruitment at a fraction of biomass").result(
    "theta", beverton_holt.share, printed=SHARE, reading="reconstructed"
)
part = matched.section()
part.define(F, beverton(K, Q))
part.define(unbiased, UNBIASED)
part.define(odds, BY_BIOMASS)
FLAT_ROOT = 32  # units: the odds change slowly with rho, so their rounding is magnified
crossing = part.export(
    "unbiased_biomass",
    "The fraction of unfished biomass at which matching the curves leaves no bias.",
    "root(odds - odds_unbiased, (rho, 1e-300, 1))",
    error_limit=FLAT_ROOT,
    args=[K, Q],
    label="Figure 1",
)
part.define(rho, crossing(K, Q))
part.export(
    "unbiased_recruitment",
    "The fraction of unfished recruitment at that crossing.",
    SHARE,
    error_limit=FLAT_ROOT,
    args=[K, Q],
    label="Figure 1",
)

figures = code.section("The functions behind the figures", where="0 < q < 1")
for name, base_k, true, args, where, label in [
    (
        "bertalanffy",
        functions.equivalent(K, Kp, n),
        functions.bertalanffy,
        [K, Kp, q, n],
        "Kpp > 0",
        "Figure 3",
    ),
    ("late_recruitment", Kf, functions.late_recruitment, [Kf, Km, q], "Kpp_f <= Kpp_m", "Figure 4"),
    ("late_maturity", Kf, functions.late_maturity, [Kf, Km, q], "Kpp_m <= Kpp_f", "Figure 4"),
    ("finite_age", K, functions.finite_age, [K, K_max, q], "Kpp_max < Kpp", "Figure 5"),
]:
    figures.export(
        f"ratio_{name}",
        f"The base model's F at MSY over fmsy_{name}.",
        cushing(base_k, q) / true(*args),
        args=args,
        where=where,
        label=label,
    )
