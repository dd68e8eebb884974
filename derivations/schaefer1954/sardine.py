"""The California sardine. Its data are not in the paper, so only the arithmetic is checked."""

import sympy

from .stock import U, best_cpue, curve, fitted, fitted_line, from_cpue, k2, paper

sardine = paper.section("The California sardine")
sardine.derive("sardine", "The form of the fitted curve").result(
    "f",
    curve,
    printed="k1/k2*U*(L_u - U)",
    correction="k1/k2**2*U*(L_u - U)",
    note="The square is missing. The halibut has it, so the transcription is the likelier cause.",
)

fit = sardine.section(where="c = 1.253, L_u = 1385")
fit.derive("sardine", "The line of equilibrium conditions").result(
    "F", fitted_line, printed="1.253*(1385 - U)"
)
critical = fit.section(where="U = 150")
critical.derive("sardine", "The catch at the critical level, in tons").number(
    "f", fitted, printed="232e3"
)
critical.derive("sardine", "The unit of the fitted curve").number(
    "tons_per_unit",
    sympy.Integer(232_000) / fitted,
    printed="1e3",
    correction="1.0",
    note="The text gives the curve in thousands of tons, but its own figures come out in tons. "
    "The wording is legible, so damage is unlikely.",
)
for title, name, value, printed in [
    ("The maximum catch, in tons", "f", fitted.subs(U, best_cpue), "601e3"),
    ("The catch per boat month there", "U", best_cpue, "692"),
    (
        "The population there, in tons",
        "P_bar",
        from_cpue.subs({U: best_cpue, k2: sympy.Rational(1, 2197)}),
        "1.52e6",
    ),
    ("The effort there, in boat months", "F", fitted_line.subs(U, best_cpue), "868"),
]:
    fit.derive("sardine", title).number(name, value, printed=printed)
