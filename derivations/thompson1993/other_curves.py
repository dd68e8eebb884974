"""The base model's F at MSY, for an Equation 4 that is edited to a curve such as Ricker's."""

import sympy

from .base import EQUATION_6, F, K, M, biomass, p, paper, q

other = paper.section("The base model with another recruitment curve", where="0 < q < 1")
work = other.derive("6", "The slope of the yield")
slope = work.diff(M * F * biomass, F)
work.conclude(note="The rest of the paper builds on Cushing's curve, and is left out.")

printed = other.section()
printed.define(F, EQUATION_6)
printed.define(printed.symbol("slope", "the slope of the yield"), slope)
printed.derive("6", "The mortality at MSY").holds("slope = 0", reading="reconstructed")

peak = sympy.Function("root")(slope, F, 0, sympy.oo)
other.export(
    "fmsy_base",
    "F at MSY over M in the base model: where yield stops rising, or 0 if there is no stock.",
    sympy.Piecewise((peak, biomass.subs(F, 0) > 0), (0, True)),
    args=[K, p, q, M],
    label="6",
)
