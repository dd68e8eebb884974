"""The halibut fit, and the two examples of an unregulated fishery."""

from .halibut import crosses, forced, free, points
from .stock import L_u, P, U, c, paper, t

plot = paper.plot(
    "Figure 1", "The logistic rate of increase.", x="P / L", y="increase, in units of k1 L²"
)
plot.curve(P, "natural_increase(P, 1, 1)", where="0 <= P <= 1")

plot = paper.plot(
    "Figure 2",
    "Pacific halibut: the equilibrium catches of Table 1, and our two fits to their means.",
    x="catch per skate, lb",
    y="equilibrium catch, 1000 lb",
)
for label, rate, most in [("free fit", free[c], free[L_u]), ("fit through 275 lb", forced, 275)]:
    plot.curve(U, f"natural_increase(U, {rate}, {most})", where=f"0 <= U <= {most}", label=label)
plot.points(points, label="years")
plot.points(crosses, label="means of ten units")

# With L = 1 and k2 = k1, effort is in units of k1*L/k2: the reading that the examples need.
for label, ratio, end in [("Figures 4 and 5", 1, 40), ("Figures 6 and 7", 15, 160)]:
    stock, effort = (f"simulate_{state}(t, 1, 0.1, 1, 1, 1/{ratio}, 1, 0.3)" for state in "PF")
    span = f"0 <= t <= {end}"
    plot = paper.plot(
        label,
        f"The time course for k1 = {ratio} k3 and b = 0.3 L. Effort is in units of "
        "k1 L / k2, and catch in units of k1 L².",
        x="time, in units of 1 / (k1 L)",
        y="level",
    )
    plot.curve(t, stock, where=span, label="population / L")
    plot.curve(t, effort, where=span, label="effort")
    plot.curve(t, f"{stock}*{effort}", where=span, label="catch")
    plot = paper.plot(label, "Its path in the phase plane.", x="effort", y="population / L")
    plot.curve(effort, stock, where=span, label="path")
    plot.curve("F", "equilibrium_population(F, 1, 1, 1)", where="0 <= F <= 1", label="equilibrium")
