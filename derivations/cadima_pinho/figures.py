"""How far the approximate recursion is from the exact one. The paper has no such figure."""

from .transform import F, F_next, paper

ERROR = "100*(next_mean_biomass_approx({0})/next_mean_biomass({0}) - 1)"
LABEL, IN_PERCENT = "The error of Equation 6.3", "error of the next mean biomass, %"

plot = paper.plot(
    LABEL, "From a mean of K/2, with r = 0.5, T = 1 and a steady F.", x="F", y=IN_PERCENT
)
for shape in ("0.5", "1", "2"):
    steady = ERROR.format(f"1/2, F, F, 0.5, 1, {shape}, 1")
    plot.curve(F, steady, where="0 <= F <= 1", label=f"p = {shape}")

plot = paper.plot(LABEL, "The same in percent for p = 1, when F changes.", x="F", y="next F")
changing = ERROR.format("1/2, F, F_next, 0.5, 1, 1, 1")
plot.contours(
    F, F_next, changing, where="0 <= F <= 1, 0 <= F_next <= 1", levels=[-10, -5, -2, 0, 2, 5, 10]
)
