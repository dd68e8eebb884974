"""A small audit to start from: von Bertalanffy growth in length."""

from fishproof import Paper

paper = Paper("growth", title="Growth in length")
t = paper.symbol("t", "age", unit="time", where="t >= 0")
L = paper.symbol("L", "length", unit="length")
L_inf = paper.symbol("L_inf", "final length", unit="length", where="L_inf > 0")
k = paper.symbol("k", "growth coefficient", unit="1/time", where="k > 0")

rate = paper.given("1", "Growth slows as the fish lengthens", "diff(L, t) = k*(L_inf - L)")

work = paper.derive("2", "Length at age")
length = work.solve_ode(rate, L, t, start=0)
work.result("L", length, printed="L_inf*(1 - exp(-k*t))")

work = paper.derive("3", "Age at half the final length")
half_age = work.result(
    "t",
    work.solve(length - L_inf / 2, t),
    printed="k*log(2)",
    correction="log(2)/k",
    note="A fault put here on purpose, to show how an erratum is marked.",
)

paper.derive("example", "A worked number", where="k = 0.2").number("t", half_age, printed="3.5")

paper.export("length", "Length at age t.", length, args=[t, L_inf, k], label="2", unit="length")

plot = paper.plot("Figure 1", "Length at age, as a share of the final length.", x="age", y="length")
for value in ("0.2", "0.5"):
    plot.curve(t, "length(t, 1, k)", where=f"0 <= t <= 20, k = {value}", label=f"k = {value}")
