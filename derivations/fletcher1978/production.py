"""The Pella-Tomlinson production curve: Equations 10 to 14, and the Fox limit."""

import sympy

from . import graham
from .premises import B, B_inf, P_dot, c1, c2, gamma, general, m, n, p, paper

curve = paper.section("The Pella-Tomlinson production curve")
a = curve.symbol("a", "coefficient of the power term", unit="mass**(1 - n)/time", where="a > 0")
b = curve.symbol("b", "coefficient of the linear term", unit="1/time", where="b > 0")
fraction = curve.symbol("fraction", "the ratio p/B_inf", where="0 < fraction < 1", latex=r"\varphi")

conventional = {}
for label, where, signs, printed, sign in [
    ("10", "n < 1", {c1: -b, c2: a}, "a*B**n - b*B", "+"),
    ("11", "n > 1", {c1: b, c2: -a}, "b*B - a*B**n", "-"),
]:
    form = curve.section(where=where)
    work = form.derive(label, "The conventional form")
    conventional[label] = work.result("P_dot", work.substitute(general, signs), printed=printed)

    work = form.derive(label, "Its maximum stock size")
    root = work.solve(sympy.expand(conventional[label] / B), B)
    work.result("B_inf", root, printed="(a/b)**(1/(1 - n))")

    work = form.derive(label, "The position of its peak")
    top = work.solve(work.diff(conventional[label], B), B)
    work.result("p", top, printed="(a*n/b)**(1/(1 - n))")

    work = form.derive(label, "The height of its peak")
    work.result(
        "m",
        work.substitute(conventional[label], {B: top}),
        printed=f"{sign}b*(1 - n)/n*(a*n/b)**(1/(1 - n))",
        reading="restored",
        note="A stray superscript stands before m.",
    )

production = curve.given(
    "12",
    "Productivity in management parameters",
    "P_dot = gamma*m*(B/B_inf) - gamma*m*(B/B_inf)**n",
)
curve.define(P_dot, production)

power = curve.section(where="n != 1")
factor_work = power.derive("13", "The factor gamma")
peak_work = power.derive("14", "The position of the peak")
peak = peak_work.solve(peak_work.diff(production, B), B)
peak_fraction = peak_work.result("p/B_inf", sympy.simplify(peak / B_inf), printed="n**(1/(1 - n))")

height = factor_work.substitute(production, {B: peak_fraction * B_inf})
factor = factor_work.solve(factor_work.simplify(height) - m, gamma)
factor_work.result("gamma", factor, printed="n**(n/(n - 1))/(n - 1)")
curve.define(gamma, factor)
curve.define(p, peak_fraction * B_inf)

power.derive("13", "The sign of gamma turns at n = 1").holds("gamma*(n - 1) > 0")
power.derive("14", "Productivity rises up to p", where="0 < B < p").holds("diff(P_dot, B) > 0")
power.derive("14", "Productivity falls beyond p", where="B > p").holds("diff(P_dot, B) < 0")
power.derive("14", "The peak is m, whatever n is", where="B = p").holds("P_dot = m")
curve.derive("14", "The range of p for n below 1", where="n < 1").holds("0 < p < B_inf/e")
curve.derive("14", "The range of p for n above 1", where="n > 1").holds("B_inf/e < p < B_inf")
curve.derive("14", "The ends of the range of p").holds(
    'all(limit(p, n, 0, "+") = 0, limit(p, n, oo) = B_inf)'
)

for label, where, direction in [("10", "n < 1", -1), ("11", "n > 1", 1)]:
    work = curve.derive("12", f"Equation 12 contains Equation {label}", where=where)
    matched = {b: direction * gamma * m / B_inf, a: direction * gamma * m / B_inf**n}
    work.check("These coefficients are positive", sympy.And(*(c > 0 for c in matched.values())))
    work.result(
        "P_dot",
        work.substitute(conventional[label], matched),
        printed="gamma*m*(B/B_inf) - gamma*m*(B/B_inf)**n",
    )

# With y = n*log(fraction), Equation 14 is y*exp(y) = fraction*log(fraction). One branch of
# Lambert's W gives the trivial root n = 1, and the other gives the shape.
shapes = []
(principal,) = sympy.solve(sympy.log(peak_fraction).expand(force=False) - sympy.log(fraction), n)
for branch, side, where in [(0, "<", "fraction < 1/e"), (-1, ">", "fraction > 1/e")]:
    work = curve.derive("14", f"The shape from the peak, for n {side} 1", where=where)
    shape = principal.replace(sympy.LambertW, lambda x, branch=branch: sympy.LambertW(x, branch))
    shapes.append(work.step("Solve Equation 14 with Lambert's W", shape, name="n"))
    work.check("Put it back", sympy.Eq(peak_fraction.subs(n, shape), fraction, evaluate=False))
    work.conclude()

work = curve.derive("n = 2", "Equation 12 reduces to Equation 1a")
quadratic = work.substitute(production, {n: 2})
work.check("Compare with the Graham system", sympy.Eq(quadratic, graham.production, evaluate=False))
work.result("P_dot", quadratic, printed="4*m*(B/B_inf) - 4*m*(B/B_inf)**2")
curve.derive("n = 2", "Its factor and peak", where="n = 2").holds("all(gamma = 4, p/B_inf = 1/2)")

work = curve.derive("Fox", "Productivity at n = 1", where="B > 0")
fox_production = work.limit(production, n, 1)
work.result("P_dot", fox_production, printed="-e*m*(B/B_inf)*log(B/B_inf)")

work = curve.derive("Fox", "The peak at n = 1")
fox_fraction = work.result("p/B_inf", work.limit(peak_fraction, n, 1), printed="1/e")
curve.derive("Fox", "The peak at n = 1, as a decimal").number(
    "p/B_inf", fox_fraction, printed="0.3679"
)
