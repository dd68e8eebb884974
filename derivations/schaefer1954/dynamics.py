"""Stock and effort together: Equations 10 to 22."""

from typing import Any

import sympy
from sympy import Derivative, Eq, Gt, Le, Lt

from fishproof import Section

from .stock import SCRAMBLED, F, L, P, P_dot, catch, k1, k2, logistic, net, paper, peak, t

system = paper.section("The growth of fishing")
b = system.symbol("b", "the population at which fishing just pays", unit="mass", where="0 < b < L")
k3 = system.symbol("k3", "how quickly effort answers profit", unit="1/(mass*time)", where="k3 > 0")
F_dot = system.symbol("F_dot", "rate of change of effort", unit="effort/time**2")
system.symbol(
    "psi", "a function with the sign of P - b", unit="effort/time**2", latex=r"\psi(F, P - b)"
)
F_star = system.symbol("F_star", "effort in equilibrium", unit="effort/time")
P_ddot = system.symbol("P_ddot", "second derivative of P", unit="mass/time**2", latex=r"\ddot{P}")
N = system.symbol("N", "population above b", unit="mass")
N_dot = system.symbol("N_dot", "its rate of change", unit="mass/time")
N_ddot = system.symbol("N_ddot", "its second derivative", unit="mass/time**2", latex=r"\ddot{N}")
a = system.symbol("a", "the root of the discriminant's size", unit="1/time")
system.symbol("C1", "a constant of integration", unit="mass")
system.symbol("C2", "a constant of integration", unit="mass")
x = system.symbol("x", "a root of the characteristic equation", unit="1/time")
small = system.symbol("epsilon", "the size of a disturbance", unit="1")
V = system.symbol("V", "a Lyapunov function", unit="1/time")
RESTORED: dict[str, Any] = {"reading": "restored", "note": SCRAMBLED}

system.given("10", "Effort follows profit", "F_dot = psi")
effort = system.given("11", "In proportion", "F_dot = k3*F*(P - b)", **RESTORED)
system.given("12", "The general model", "all(P_dot = f - P*phi, F_dot = psi)")
system.derive("13", "The stock's equation").result(
    "P_dot", net, printed="k1*P*(L - P) - k2*P*F", **RESTORED
)
system.derive("13", "The effort's equation").result(
    "F_dot", effort, printed="k3*F*(P - b)", **RESTORED
)


def along(value: sympy.Expr) -> sympy.Expr:
    """The rate of change of a function of P and F along the solutions of Equation 13."""
    return value.diff(P) * net + value.diff(F) * effort


work = system.derive("13", "The population in equilibrium")
resting = work.result("P", work.solve(effort / F, P), printed="b")
work = system.derive("13", "The effort in equilibrium")
isocline = sympy.factor(work.solve(sympy.cancel(net / P), F))
settled = work.result("F_star", isocline.subs(P, resting), printed="k1/k2*(L - b)", **RESTORED)
system.define(F_star, settled)

plane = system.section("The phase plane", where="F > 0")
plane.derive("14", "The slope of a path", where="P != b").result(
    "P_dot/F_dot", net / effort, printed="(k1*P*(L - P) - k2*P*F)/(k3*F*(P - b))", **RESTORED
)
plane.derive("14", "The line of horizontal tangents").result("F", isocline, printed="k1/k2*(L - P)")
plane.define(P_dot, net)
plane.define(F_dot, effort)
for stock, fishing, sign in [(">", ">", "<"), (">", "<", ">"), ("<", ">", ">"), ("<", "<", "<")]:
    where = f"P {stock} b, F {fishing} k1/k2*(L - P)"
    plane.derive("14", f"Its sign where {where}", where=where).holds(
        f"P_dot/F_dot {sign} 0", **RESTORED
    )
plane.derive("Lotka", "Lotka's discriminant is negative", where="P < L").holds(
    "-(1/2)*(k3*b)**(1/2)*(k1*k3/k2*(L - b))**(1/2)/(k1/k2*(L - P)) < 0",
    reading="restored",
    note=f"{SCRAMBLED} The sign does not depend on them. Lotka's own formula is not in the paper.",
)

stock_part = k3 * (P - b - b * sympy.log(P / b))
effort_part = k2 * (F - F_star - F_star * sympy.log(F / F_star))
lyapunov = stock_part + effort_part
plane.define(V, lyapunov)
for part, where in [(stock_part, "P != b"), (effort_part, "F != F_star")]:
    work = plane.derive("stability", f"A part of V is positive where {where}", where=where)
    work.check("That part", Gt(part, 0))
    work.conclude()
work = plane.derive("stability", "The equilibrium attracts every fishery with F > 0")
descent = sympy.factor(plane.unfold(along(lyapunov)))
work.rewrite(
    "The rate of V along a path", Derivative(V, P) * P_dot + Derivative(V, F) * F_dot, descent
)
work.check("V falls except where P = b", Le(descent, 0, evaluate=False))
work.conclude(
    note="V is unbounded at the edges, and only the equilibrium stays on P = b. "
    "So LaSalle's principle applies."
)

second = system.section("The second-order equation")
work = second.derive("15", "The equation in P alone")
acceleration = work.step("Differentiate along a path", along(net), name="P_ddot")
acceleration = sympy.expand(acceleration.subs(F, work.solve(net - P_dot, F)))
second.define(P_ddot, acceleration)
work.holds("P_ddot - 1/P*P_dot**2 + (k1*P - k3*(P - b))*P_dot + k1*k3*P*(P - b)*(L - P) = 0")

work = second.derive("16", "About the equilibrium", where="N > -b")
shifted = acceleration.subs({P: N + b, P_dot: N_dot})
work.rewrite(
    "Put P = N + b, and collect",
    shifted,
    sympy.collect(sympy.expand(shifted - N_dot**2 / (N + b)), N_dot, sympy.factor)
    + N_dot**2 / (N + b),
)
work.conclude(note="The printed line breaks off.")

disturbed = shifted.subs({N: small * N, N_dot: small * N_dot}, simultaneous=True)
work = second.derive("17", "Its linear part")
linear = work.limit(disturbed / small, small, 0)
work.result("N_ddot", linear, printed="-k1*b*N_dot - k1*k3*b*(L - b)*N", **RESTORED)
work = second.derive("17", "The leading term that it neglects")
work.limit(sympy.cancel((disturbed - small * linear) / small**2), small, 0)
work.conclude()
second.define(N_ddot, linear)
second.derive("18", "As a homogeneous equation").holds(
    "N_ddot + k1*b*N_dot + k1*k3*b*(L - b)*N = 0", **RESTORED
)

characteristic = sympy.Poly(x**2 - linear.subs({N_dot: x, N: 1}), x)
discriminant = characteristic.discriminant()
decay = sympy.factor(-characteristic.nth(1) / 2)
DISCRIMINANT = "k1**2*b**2 - 4*k1*k3*(L - b)*b"
OSCILLATES, CREEPS = "k1 < 4*k3*(L - b)/b", "k1 > 4*k3*(L - b)/b"
roots = []
for sign, side in [("+", ">"), ("-", "<")]:
    work = second.derive("19", f"The root with {sign}", where=CREEPS)
    roots.append(work.solve(characteristic.as_expr(), x, such_that=f"x {side} -k1*b/2"))
    work.result("x", roots[-1], printed=f"(-k1*b {sign} sqrt({DISCRIMINANT}))/2", **RESTORED)


def solves(section: Section, label: str, title: str, solution: str) -> None:
    """The printed solution satisfies Equation 18."""
    section.define(N, solution)
    section.define(N_dot, "diff(N, t)")
    section.derive(label, title).holds(f"diff(diff({solution}, t), t) = N_ddot", **RESTORED)


spiral = second.section(where=OSCILLATES)
spiral.derive("20", "Twice the frequency").result(
    "a", sympy.sqrt(-discriminant), printed="sqrt(4*k1*k3*b*(L - b) - k1**2*b**2)", **RESTORED
)
spiral.define(a, sympy.sqrt(-discriminant))
solves(spiral, "20", "The damped harmonic", "exp(-k1*b*t/2)*(C1*cos(a/2*t) + C2*sin(a/2*t))")
work = spiral.derive("20", "Its envelope dies away")
work.result("limit(N, t, oo)", work.limit(sympy.exp(decay * t), t, sympy.oo), printed="0")

node = second.section(where=CREEPS)
node.derive("21", "The gap between the roots").result(
    "a", roots[0] - roots[1], printed=f"sqrt({DISCRIMINANT})", **RESTORED
)
node.define(a, sympy.sqrt(discriminant))
solves(node, "21", "The smooth approach", "C1*exp(-(k1*b/2 + a/2)*t) + C2*exp(-(k1*b/2 - a/2)*t)")
node.derive("21", "It dies away").holds("limit(N, t, oo) = 0")

work = second.derive("22", "The solution oscillates below this k1")
threshold = work.solve(sympy.cancel(discriminant / k1), k1)
work.check(
    "Below it the discriminant is negative", Gt(Derivative(sympy.cancel(discriminant / k1), k1), 0)
)
work.result(
    "k1",
    threshold,
    printed="4*k3*((L - b)/b)",
    reading="restored",
    note=f"{SCRAMBLED} The sign between the sides shows as <=, and must mean less or greater.",
)
second.derive("22", "The same, before cancelling").result(
    "discriminant", discriminant, printed="k1**2*b**2 - 4*k1*k3*b*(L - b)", **RESTORED
)

# With real roots, no path crosses this line from below while P > b.
course = system.section("The course of a new fishery", where="F > 0")
barrier = (isocline + settled) / 2
smooth = course.section(where="k1 >= 4*k3*(L - b)/b")
work = smooth.derive(
    "real roots", "P stays above b if F starts below half its equilibrium", where="b < P"
)
work.step("The line to stay below", barrier, name="F")
work.check("At P = L it is at half the equilibrium effort", Eq(barrier.subs(P, L), F_star / 2))
work.check("At P = b it meets the equilibrium", Eq(barrier.subs(P, b), F_star))
work.check("Paths cross it only downwards", Lt(along(F - barrier).subs(F, barrier), 0))
work.conclude(note="The paper says that P always exceeds b, and only that F starts small.")
work = course.derive(
    "real roots", "From a larger start P does fall below b", where="P = b, F > F_star"
)
work.check("It is falling at b", Lt(net, 0))
work.conclude()
work = course.derive(
    "real roots", "While P > b, F stays above the line of horizontal tangents", where="b < P < L"
)
work.check("Paths cross it only upwards", Gt(along(F - isocline).subs(F, isocline), 0))
work.conclude()

most = logistic.subs(P, peak)
work = course.derive(
    "overshoot",
    "If b < L/2, the catch passes the maximum equilibrium catch",
    where="P = L/2, k2*F > k1*(L - P)",
)
work.check("As the falling stock passes L/2", Gt(catch, most))
work.conclude(note="The paper draws this conclusion with no condition.")
work = smooth.derive(
    "overshoot",
    "If b >= 0.6*L and the roots are real, it never does",
    where="b >= 0.6*L, b < P < L",
)
work.check("Even on the line that F stays below", Lt(catch.subs(F, barrier), most))
work.conclude()
work = course.derive("regulation", "The unregulated catch is at most the maximum")
work.check("In equilibrium", Le(catch.subs({P: b, F: settled}), most))
work.conclude()

examples = system.section("The two examples", where="b = 0.3*L")
examples.derive("example 1", "Its roots are complex", where="k1 = k3").holds(
    f"{DISCRIMINANT} < 0", **RESTORED
)
examples.derive("example 2", "Its roots are real", where="k1 = 15*k3").holds(
    f"{DISCRIMINANT} > 0", **RESTORED
)
work = examples.derive(
    "example 2", "It starts below the line, so P stays above b", where="F = 0.1*k1*L/k2"
)
work.check("At P = L", Lt(F, barrier.subs(P, L)))
work.conclude(note="The paper's F = 0.1 has no unit. It is read as k2*F/(k1*L).")
work = examples.derive("example 1", "In both, the catch passes the maximum equilibrium catch")
work.check("The stock falls through L/2", Lt(b, peak))
work.conclude()
