"""The intrinsic growth rate, Table 1, and the sensitivity of n."""

import sympy

from . import graham
from .premises import B, B_inf, F, n
from .production import curve, peak_fraction, production
from .trajectories import optimum

closing = curve.section("Growth rates, Table 1 and the sensitivity of n")

work = closing.derive("intrinsic rate", "The intrinsic growth rate for n above 1", where="n > 1")
terms = [work.simplify(term / B) for term in sympy.Add.make_args(production)]
(constant,) = (term for term in terms if not term.has(B))
work.check("The rate at low density", sympy.Eq(sympy.Limit(production / B, B, 0, "+"), constant))
work.result("k", constant, printed="gamma*m/B_inf")

low = closing.section(where="n < 1, B > 0")
low.derive("intrinsic rate", "The sign of gamma for n below 1").holds("gamma < 0")
work = low.derive("intrinsic rate", "The intrinsic growth rate for n below 1")
(varying,) = (term for term in terms if term.has(B))
work.check("The term of Equation 12 that now makes the stock grow, over B", varying > 0)
work.result(
    "k",
    varying,
    printed="-(gamma*m/B_inf)*B**(n - 1)",
    correction="-(gamma*m/B_inf)*(B/B_inf)**(n - 1)",
    note="As it reads, its unit is not 1/time: the power should be of B/B_inf. The rest of the "
    "formula is intact, so either cause is possible.",
)

table = closing.section(where="n != 1")
for title, name, value, printed in [
    ("Graham: the optimum stock size", "p", graham.peak, "B_inf/2"),
    ("Graham: its ratio to the maximum", "p/B_inf", graham.peak / B_inf, "1/2"),
]:
    table.derive("Table 1", title).result(name, value, printed=printed)

work = table.derive("Table 1", "Graham: the optimum F")
best = work.solve(graham.level - graham.peak, F)
work.result("F", best, printed="2*m/B_inf")

table.derive("Table 1", "Pella-Tomlinson: the ratio of optimum to maximum").result(
    "p/B_inf",
    peak_fraction,
    printed="n**(1/(1 - n))",
    reading="restored",
    note="The exponent has dropped to the line.",
)
table.derive("Table 1", "Pella-Tomlinson: the optimum F").result(
    "F", optimum, printed="(1 - 1/n)*gamma*m/B_inf"
)

work = table.derive("Table 1", "Equation 14 rises, so p and n determine each other")
slope = work.diff(peak_fraction, n)
work.check("The slope is positive", sympy.Gt(slope, 0, evaluate=False))
work.conclude()

work = closing.derive("sensitivity", "The response of n to p/B_inf at n = 1")
sensitivity = work.limit(1 / slope, n, 1)
work.conclude(note="That is 5.44. The text calls it an order of magnitude.")

work = closing.derive("sensitivity", "The response grows without bound as p nears B_inf")
work.limit(slope, n, sympy.oo)
work.conclude(note="The response is the reciprocal of this slope.")
