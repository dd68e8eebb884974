"""Figures 1 to 5. Our copy has only captions, so the ranges are ours."""

from .ages import K_max, Kf, Km
from .base import K, paper, q
from .beverton_holt import Q
from .growth import Kp

for kind in ("biomass", "recruitment"):
    plot = paper.plot(
        "Figure 1",
        f"The relative {kind} at which matching the recruitment curves leaves no bias.",
        x="Q'",
        y=f"relative {kind}",
    )
    for value in ("0.5", "1", "1.5", "2"):
        where = f"Kpp = {value}, 1.001/(Kpp + 1) <= Qp <= 8"
        plot.curve(Q, f"unbiased_{kind}(Kpp, Qp)", where=where, label=f"K'' = {value}")

for kind, fraction, levels in [
    ("biomass", "0.5", [30, 40, 50]),
    ("biomass", "0.1", [-10, 0, 10]),
    ("recruitment", "0.9", [30, 40, 50]),
    ("recruitment", "0.5", [-10, 0, 10]),
]:
    caption = f"Bias in percent, with the curves matched at {fraction} of unfished {kind}."
    bias = f"100*(ratio_matched_{kind}(Kpp, Qp, {fraction}) - 1)"
    plot = paper.plot("Figure 2", caption, x="Q'", y="K''")
    plot.contours(Q, K, bias, where="1/2 <= Qp <= 10, 0 <= Kpp <= 4", levels=levels)

for value in ("0.5", "1", "1.5", "2"):
    caption = f"Bias in percent under von Bertalanffy growth, for n = 3 and K'' = {value}."
    bias = f"100*(ratio_bertalanffy({value}, Kp, q, 3) - 1)"
    plot = paper.plot("Figure 3", caption, x="K'", y="q")
    plot.contours(Kp, q, bias, where="0 <= Kp <= 3, 0.02 <= q <= 0.98", levels=[-10, 0, 10])

for name, when in [("late_recruitment", "before"), ("late_maturity", "after")]:
    caption = f"Bias in percent for q = 0.25, when fish mature {when} they are first caught."
    bias = f"100*(ratio_{name}(Kpp_f, Kpp_m, 0.25) - 1)"
    plot = paper.plot("Figure 4", caption, x="K'' at recruitment", y="K'' at maturity")
    levels = [-50, -25, -10, 10, 25, 50]
    plot.contours(Kf, Km, bias, where="0.6 <= Kpp_f <= 2, 0.6 <= Kpp_m <= 2", levels=levels)

for value in ("0.75", "1.5"):
    caption = f"Bias in percent with a maximum age, for K'' = {value}."
    bias = f"100*(ratio_finite_age({value}, Kpp_max, q) - 1)"
    plot = paper.plot("Figure 5", caption, x="q", y="K'' at the maximum age")
    where = "0.02 <= q <= 0.98, 0.05 <= Kpp_max <= 0.6"
    plot.contours(q, K_max, bias, where=where, levels=[-25, -10, -5])
