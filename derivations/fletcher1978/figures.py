"""The paper's figures, in units of B_inf and m, and the cost of taking Equation 16 literally."""

from .premises import B, t
from .trajectories import EQUATION_16, system

STOCK, TIME = "B / B∞", "time, in units of B∞ / m"

plot = system.plot(
    "Figure 1", "Latent productivity of the Graham stock.", x=STOCK, y="productivity / m"
)
plot.curve(B, "production(B, 1, 1, 2)", where="0 <= B <= 1")

for label, system_name, shape, mortalities in [
    ("Figures 2 and 3", "the Graham system, whose critical F is 4", "2", ("1.5", "5")),
    ("Figure 6", "n = 1/2, where no F causes extinction", "1/2", ("1.5", "5")),
    ("Figures 7 and 8", "n = 3, whose critical F is 2.6", "3", ("1.5", "3.5")),
]:
    plane = system.plot(
        label, f"Net productivity for {system_name}.", x=STOCK, y="net productivity / m"
    )
    paths = system.plot(label, "Biomass over time. F is in units of m / B∞.", x=TIME, y=STOCK)
    for mortality in ("0", *mortalities):
        net = f"net_production(B, {mortality}, 1, 1, {shape})"
        plane.curve(B, net, where="0 <= B <= 1", label=f"F = {mortality}")
    plane.curve(B, 0, where="0 <= B <= 1")
    for mortality, start in [
        ("0", "0.05"),
        (mortalities[0], "1"),
        (mortalities[1], "1"),
        (mortalities[0], "0.05"),
    ]:
        path = f"biomass(t, {start}, {mortality}, 1, 1, {shape})"
        paths.curve(t, path, where="0 <= t <= 3", label=f"F = {mortality}, from {start}")

plot = system.plot(
    "Figures 4 and 5",
    "The shape n moves the peak, and leaves its height at m.",
    x=STOCK,
    y="productivity / m",
)
for shape in ("0.3", "1", "2", "5"):
    plot.curve(B, f"production(B, 1, 1, {shape})", where="0 <= B <= 1", label=f"n = {shape}")
plot = system.plot(
    "Figures 4 and 5", "The position of the peak, Equation 14.", x="n", y="p / B∞", log="x"
)
plot.curve("n", "peak_fraction(n)", where="1/30 <= n <= 100")

system.symbol("delta", "how far n is above 1", where="delta > 0")
plot = system.plot(
    "Rounding near n = 1",
    "The error of biomass in double precision, at t = 2, B0 = 0.3, F = 0.5 and m = B∞ = 1.",
    x="n - 1",
    y="relative error",
    log="xy",
)
NEAR_FOX = "1e-15 <= delta <= 1, n = 1 + delta, t = 2, B0 = 0.3, F = 0.5, m = 1, B_inf = 1"
plot.error("delta", EQUATION_16, where=NEAR_FOX, label="Equation 16 as printed")
plot.error("delta", "biomass(t, B0, F, m, B_inf, n)", where=NEAR_FOX, label="generated code")
