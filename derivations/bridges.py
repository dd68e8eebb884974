"""The five sources are one model, and so are those of today's assessment packages.

Each source's model is taken from its own script, and each package's is a premise. All are set
beside Fletcher's under a map of the parameters. The maps are derived too.
"""

import sympy
from sympy import Eq, Piecewise

from fishproof import Paper, Section

from . import surplus_notes as notes
from ._naming import named
from .cadima_pinho import recursions as means
from .cadima_pinho import transform as cadima
from .fletcher1978 import forms, graham, production, trajectories
from .schaefer1954 import stock as schaefer

paper = Paper("bridges", title="Bridges between the sources and today's packages")

t = paper.symbol("t", "time", unit="time", where="t >= 0")
B = paper.symbol("B", "biomass", unit="mass", where="B > 0")
B0 = paper.symbol("B0", "biomass at time 0", unit="mass", where="B0 > 0")
F = paper.symbol("F", "fishing mortality", unit="1/time", where="F >= 0")
K = paper.symbol(
    "K", "carrying capacity: Fletcher's B_inf and Schaefer's L", unit="mass", where="K > 0"
)
MSY = paper.symbol(
    "MSY", "maximum sustainable yield: m for Fletcher and SPiCT", unit="mass/time", where="MSY > 0"
)
n = paper.symbol("n", "shape: n for Fletcher and SPiCT, m for JABBA", unit="1", where="n > 0")
p = paper.symbol("p", "shape for Cadima and MQMF", unit="1", where="p > -1")
r = paper.symbol("r", "growth rate for Cadima, SPiCT, JABBA and MQMF", unit="1/time", where="r > 0")
k1 = paper.symbol("k1", "Schaefer's growth constant", unit="1/(mass*time)", where="k1 > 0")
k2 = paper.symbol("k2", "Schaefer's catchability", unit="1/effort", where="k2 > 0")
q = paper.symbol("q", "Cadima's catchability", unit="1/effort", where="q > 0")
f = paper.symbol("f", "effort in a unit of time", unit="effort/time", where="f >= 0")
Fmsy = paper.symbol("Fmsy", "fishing mortality at MSY", unit="1/time", where="Fmsy > 0")
phi = paper.symbol("phi", "Bmsy/K, the shape for ASPIC", unit="1", where="0 < phi < 1")
paper.symbol("P_dot", "surplus production", unit="mass/time")


def taken(section: Section, value: sympy.Expr, **renamed: sympy.Expr) -> sympy.Expr:
    """A value from another script, in the symbols of this one. Like names mean like things."""
    own = {symbol.name: symbol for symbol in (t, B, B0, F, K, MSY, n, p, r, k1, k2)} | renamed
    value = section.unfold(value)
    return value.xreplace({symbol: own[symbol.name] for symbol in value.free_symbols})


def from_fletcher(value: sympy.Expr, section: Section = trajectories.system) -> sympy.Expr:
    return taken(section, value, m=MSY, B_inf=K, fraction=phi)


def from_cadima(value: sympy.Expr) -> sympy.Expr:
    return taken(cadima.paper, value, B_t=B, B=B0)


def same(section: Section, label: str, title: str, *values: sympy.Expr, where: str = "") -> None:
    work = section.derive(label, title, where=where)
    work.rewrite("Compare the two", *values)
    work.conclude()


fletcher = from_fletcher(production.production)
fletcher_path = from_fletcher(trajectories.biomass)
genprod = B * from_cadima(cadima.growth)
start = cadima.transform.subs(cadima.B_t, cadima.B)
genprod_path = from_cadima(cadima.inverse.subs(cadima.H, cadima.course.subs(cadima.H_i, start)))

maps = paper.section("Fletcher and Cadima & Pinho")
work = maps.derive("p", "The shapes", where="n != 1")
exponents = [(x / B).diff(B, 2) / (x / B).diff(B) for x in (fletcher, genprod)]
shape = work.solve(sympy.simplify(B * (exponents[0] - exponents[1])), p)
work.conclude(note="It makes the powers of B alike.")
work = maps.derive("r", "The rates", where="n != 1")
rate = work.simplify(work.solve((genprod - fletcher).diff(B).subs({p: shape, B: K}), r))
work.conclude(note="It makes the slopes at K alike.")
work = maps.derive("r", "The rate at n = 1")
fox_rate = work.limit(rate, n, 1)
work.conclude()

mapped = maps.section(where="n != 1")
mapped.define(p, shape)
mapped.define(r, rate)
same(mapped, "Cadima", "The production curves are one", genprod, fletcher)
same(mapped, "Cadima", "The solutions are one", genprod_path, fletcher_path, where="r != p*F")
critical_path = from_cadima(
    cadima.inverse.subs(cadima.H, cadima.critical_end.subs({cadima.H_i: start, cadima.T: cadima.t}))
)
same(
    mapped,
    "Cadima",
    "And at the critical F",
    critical_path,
    from_fletcher(trajectories.at_critical),
    where="n > 1, F = r/p",
)
optimum = from_fletcher(trajectories.optimum)
same(mapped, "r", "r is n times the optimum F", r, n * optimum)
same(
    mapped, "r", "Fletcher's critical F is r/p, not r", from_fletcher(trajectories.critical), r / p
)

fox = paper.section("Fox")
fox.define(r, fox_rate)
fox_curve = from_fletcher(production.fox_production)
same(fox, "Fox", "Cadima's limit is Fletcher's", sympy.Limit(genprod, p, 0, "+-"), fox_curve)
same(
    fox,
    "Fox",
    "The notes' limit is Fletcher's",
    taken(notes.general, notes.fox_production),
    fox_curve,
)
fox_start = cadima.fox_transform.subs(cadima.B_t, cadima.B)
fox_path = from_cadima(
    cadima.fox_inverse.subs(cadima.H, cadima.course.subs({cadima.p: 0, cadima.H_i: fox_start}))
)
same(fox, "Fox", "The solutions are one", fox_path, from_fletcher(trajectories.fox_biomass))

lectures = paper.section("Fletcher and the notes")
same(
    lectures,
    "notes",
    "The curves are one, with gamma corrected",
    taken(notes.general, notes.production),
    fletcher,
    where="n != 1",
)
lectures.define(r, rate.subs(n, 2))
graham_path = from_fletcher(graham.biomass, graham.graham)
same(
    lectures,
    "notes",
    "The Graham solutions are one",
    taken(notes.fished, notes.biomass),
    graham_path,
    where="F < r",
)
same(
    lectures,
    "Graham",
    "Equation 16 at n = 2 is Equation 7",
    fletcher_path.subs(n, 2),
    graham_path,
    where="F != r",
)

logistic = paper.section("Schaefer")
in_schaefer = {"P": B, "P0": B0, "L": K, "F": f}
work = logistic.derive("Schaefer", "The rates")
schaefer_rate = work.simplify(
    work.solve(taken(schaefer.paper, schaefer.logistic, **in_schaefer) - genprod.subs(p, 1), r)
)
work.conclude()
work = logistic.derive("Schaefer", "The catchabilities")
work.solve(taken(schaefer.paper, schaefer.catch, **in_schaefer) / f - q * B, q)
work.conclude()
logistic.define(r, schaefer_rate)
logistic.define(F, k2 * f)
logistic.define(MSY, sympy.solve(rate.subs(n, 2) - schaefer_rate, MSY)[0])
schaefer_path = taken(schaefer.paper, schaefer.population, **in_schaefer)
same(
    logistic,
    "Schaefer",
    "Its equation is Fletcher's",
    taken(schaefer.paper, schaefer.net, **in_schaefer),
    fletcher.subs(n, 2) - F * B,
)
same(
    logistic,
    "Schaefer",
    "Its solution is Cadima's",
    schaefer_path,
    genprod_path.subs(p, 1),
    where="F != r",
)
same(logistic, "Schaefer", "Its solution is Fletcher's", schaefer_path, graham_path, where="F != r")

packages = paper.section("Today's packages")
RESTATED = "The package's production curve, in this report's symbols."
FLETCHERS = "P_dot = n**(n/(n - 1))/(n - 1)*MSY*(B/K - (B/K)**n)"
for label, equation in [
    ("SPiCT", FLETCHERS),
    ("ASPIC", FLETCHERS),
    ("JABBA", "P_dot = r/(n - 1)*B*(1 - (B/K)**(n - 1))"),
    ("MQMF", "P_dot = r/p*B*(1 - (B/K)**p)"),
]:
    curve = packages.given(
        label, "Its production", equation, reading="reconstructed", note=RESTATED
    )
    part = packages.section(where="n != 1")
    part.define(p, shape)
    part.define(r, rate)
    same(part, label, "It is Fletcher's", curve, fletcher)

peak = from_fletcher(production.peak_fraction)
old_rate = abs(from_fletcher(trajectories.critical))
handbook = packages.section(where="MSY = 22.5827815, K = 201.4753823, n = 0.6875264")
for name, value, printed in [
    ("r", rate, "0.2556012"),
    ("rc", 2 * optimum, "0.7435384"),
    ("rold", old_rate, "0.8179928"),
    ("Bmsy", K * peak, "60.7440881"),
    ("Fmsy", optimum, "0.3717692"),
]:
    handbook.derive("SPiCT", f"The handbook's {name}").number(
        name, value, printed=printed, rounded=[MSY, K, n]
    )

code = paper.section("Conversions")
any_rate = Piecewise((fox_rate, Eq(n, 1)), (rate, True))
to_r = code.export(
    "r_from_msy",
    "r for Cadima, SPiCT, JABBA and MQMF, from Fletcher's or SPiCT's m.",
    any_rate,
    form=from_fletcher(forms.r, forms.code),
    args=[MSY, K, n],
    unit="1/time",
)
code.export(
    "msy_from_r",
    "Fletcher's or SPiCT's m, from r.",
    r / to_r(1, K, n),
    args=[r, K, n],
    unit="mass/time",
)
code.export("p_from_n", "p for Cadima and MQMF, from n, which is JABBA's m.", shape, args=[n])
code.export("n_from_p", "n, which is JABBA's m, from p.", sympy.solve(shape - p, n)[0], args=[p])
per_rate = sympy.simplify(optimum / rate)
code.export("fmsy_from_r", "Fmsy, from r.", r * per_rate, args=[r, n], unit="1/time")
code.export("r_from_fmsy", "r, from ASPIC's Fmsy.", Fmsy / per_rate, args=[Fmsy, n], unit="1/time")
code.export(
    "r_from_schaefer",
    "r, from Schaefer's k1; K is his L, and q is his k2.",
    schaefer_rate,
    args=[k1, K],
    unit="1/time",
)
code.export(
    "schaefer_from_r",
    "Schaefer's k1, from r at n = 2.",
    sympy.solve(schaefer_rate - r, k1)[0],
    args=[r, K],
)
code.export(
    "spict_rc",
    "SPiCT's rc, which is twice Fmsy.",
    2 * per_rate * to_r(MSY, K, n),
    args=[MSY, K, n],
    unit="1/time",
)
code.export(
    "spict_rold",
    "SPiCT's rold.",
    old_rate,
    form=to_r(MSY, K, n) / abs(shape),
    args=[MSY, K, n],
    where="n != 1",
    unit="1/time",
)
code.export(
    "phi_from_n",
    "ASPIC's shape Bmsy/K, from n.",
    Piecewise((production.fox_fraction, Eq(n, 1)), (peak, True)),
    form=from_fletcher(forms.through_bounded_power(production.peak_fraction), forms.code),
    args=[n],
)
code.export(
    "n_from_phi",
    "n, from ASPIC's shape Bmsy/K.",
    from_fletcher(forms.shape),
    form=forms.shape_form(code, from_fletcher),
    args=[phi],
)
code.export(
    "k_from_aspic",
    "K, from ASPIC's MSY, Fmsy and shape.",
    MSY / (Fmsy * phi),
    args=[MSY, Fmsy, phi],
    unit="mass",
)

B_end = paper.symbol("B_end", "biomass at the end of an interval", unit="mass", where="B_end > 0")
for name, meaning, value in [
    ("log_ratio", "the logarithm of B/B_end", "log(B/B_end)"),
    (
        "sinh_over_p",
        "sinh(p*log_ratio/4)/p",
        "log_ratio/4*exprel(p*log_ratio/2)*exp(-p*log_ratio/4)",
    ),
    (
        "near_geometric",
        "the powers of the two ends are alike, so the geometric mean needs a small correction",
        "sqrt(B)*sqrt(B_end)*exp(-2*p*sinh_over_p**2*log1prel(2*(p*sinh_over_p)**2))",
    ),
    (
        "near_start",
        "the power of B is the larger, so the mean is taken relative to B",
        "B*exp(-log1p(expm1(p*log_ratio)/2)/p)",
    ),
    (
        "near_end",
        "the power of B_end is the larger, so the mean is taken relative to B_end",
        "B_end*exp(-log1p(expm1(-p*log_ratio)/2)/p)",
    ),
    (
        "near_one_end",
        "the power of one end is much the larger, and may overflow",
        "if(p*log_ratio < 0, near_start, near_end)",
    ),
]:
    named(code, name, meaning, value)
geometric, general = (
    taken(means.means, value, B_next=B_end) for value in (means.geometric, means.general)
)
code.export(
    "h_mean",
    "Cadima & Pinho's mean of the biomass at the two ends of an interval, for every shape.",
    Piecewise((geometric, Eq(p, 0)), (general, True)),
    form="if(-2 < p*log_ratio < 2, near_geometric, near_one_end)",
    args=[B, B_end, p],
    unit="mass",
)
