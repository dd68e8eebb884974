"""Yield in the Pella-Tomlinson system: Equation 19, and the integral that the paper lacks."""

import sympy

from .premises import B0, B, B_inf, B_star, F, Y_dot, t, u
from .trajectories import (
    at_critical,
    biomass,
    critical,
    fox_biomass,
    fox_decay,
    fox_level,
    has_level,
    linearising,
    rate,
    system,
    z_star,
)

catch = system.section("Yield in the Pella-Tomlinson system")
s = catch.symbol("s", "the exponent that turns z into biomass")
lam = catch.symbol("lam", "the rate at which z approaches its resting value", unit="1/time")
c = catch.symbol("c", "how far the start is from the equilibrium")

catch_rate = catch.unfold(Y_dot)
z_course, exponent = (biomass / B_inf).as_base_exp()
z0 = linearising.subs(B, B0)
catch.define(s, exponent)
catch.define(lam, rate)
k = sympy.Symbol("k", integer=True, nonnegative=True)


def hypergeometric_sum(term: sympy.Expr) -> sympy.Expr:
    """The sum of the term over k = 0, 1, ..., read off the ratio of successive terms."""
    ratio = sympy.factor((k + 1) * sympy.combsimp(term.subs(k, k + 1) / term))
    top, bottom = (sympy.Poly(part, k) for part in sympy.fraction(ratio))
    upper, lower = ([-root for root in sympy.roots(part, multiple=True)] for part in (top, bottom))
    series = sympy.hyper(upper, lower, top.LC() / bottom.LC())
    return sympy.combsimp(term.subs(k, 0)) * series


def binomial_term(order: sympy.Expr, x: sympy.Expr) -> sympy.Expr:
    """A term of the series of (1 - x)**s."""
    return sympy.binomial(s, order) * (-1) ** order * x**order


surviving = catch.section(where=f"n != 1, {has_level('F')}")
work = surviving.derive("19", "The yield rate")
work.result(
    "Y_dot",
    work.substitute(catch_rate, {B: biomass}),
    printed="F*B_star*(1 - (1 - (B0/B_star)**(1 - n))"
    "*exp((gamma*m/B_inf - F)*(1 - n)*t))**(1/(1 - n))",
)

x = sympy.Dummy("x", positive=True)
surviving.define(c, 1 - z0 / z_star)
work = surviving.derive("19", "Accumulated yield in closed form")
path = work.rewrite("Equation 16", biomass, B_star * (1 - c * sympy.exp(-lam * t)) ** s)
# Term by term: the first term gives t, and each later one is divided by -lam times its order.
tail = hypergeometric_sum(binomial_term(k + 1, x) / (-lam * (k + 1))).subs(
    x, c * sympy.exp(-lam * u)
)
work.integrate(
    catch_rate.subs(B, path).subs(t, u),
    (u, 0, t),
    antiderivative=catch_rate.subs(B, B_star) * (u + tail),
)
work.conclude(note="The paper reports finding no closed form for this integral.")

collapsing = catch.section(where=f"n > 1, F > {critical}")
collapsing.define(c, z_star / (z_star - z0))
work = collapsing.derive("19", "Accumulated yield of a collapsing stock")
scale = B_inf * (z0 - z_star) ** s * sympy.exp(-s * lam * t)
path = work.rewrite("Equation 16", biomass, scale * (1 - c * sympy.exp(lam * t)) ** s)
# Term by term, each is divided by its own rate of decay.
total = hypergeometric_sum(binomial_term(k, x) / (lam * (k - s))).subs(x, c * sympy.exp(lam * t))
work.integrate(
    catch_rate.subs(B, path).subs(t, u),
    (u, 0, t),
    antiderivative=(catch_rate.subs(B, scale) * total).subs(t, u),
)
work.conclude()

work = catch.derive("19", "Accumulated yield at the critical F", where="n > 1, n != 2")
growth, power = (at_critical / B_inf).as_base_exp()
primitive = (
    B_inf * sympy.integrate(x**s, x, conds="none").subs({x: growth, s: power}) / growth.diff(t)
)
work.integrate(
    catch_rate.subs({F: critical, B: at_critical}).subs(t, u),
    (u, 0, t),
    antiderivative=catch_rate.subs({F: critical, B: primitive}).subs(t, u),
)
work.conclude(note="For n = 2 it is the logarithm found for the Graham system.")

fox = catch.section()
fox.define(B_star, fox_level)
fox.define(c, sympy.log(B0 / B_star))
work = fox.derive("19", "Accumulated yield at n = 1", where="B0 != B_star")
path = work.rewrite("The solution at n = 1", fox_biomass, B_star * sympy.exp(c * fox_decay))
# With x = c*fox_decay, dt is dx/x over the rate in the exponent.
primitive = (
    B_star * sympy.integrate(sympy.exp(x) / x, x).subs(x, c * fox_decay) / fox_decay.exp.diff(t)
)
work.integrate(
    catch_rate.subs(B, path).subs(t, u),
    (u, 0, t),
    antiderivative=catch_rate.subs(B, primitive).subs(t, u),
)
work.conclude(note="A stock that starts at B_star stays there, and yields F*B_star*t.")
