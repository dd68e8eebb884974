"""General growth: Equations 22 to 24, A5, A6, A11 and Table 1. Sums are checked for n = 1 to 6."""

import sympy

from .base import (
    PARTIAL,
    SURVIVAL,
    F,
    K,
    M,
    S,
    in_s,
    in_scaled_age,
    paper,
    peak_is_unique,
    per_recruit,
    q,
    v,
    w_r,
)

LARGEST_N = 6
general = paper.section("General growth")
n = general.symbol(
    "n",
    "exponent of the growth curve",
    unit="1",
    where="any(" + ", ".join(f"n = {value}" for value in range(1, LARGEST_N + 1)) + ")",
)
k = general.symbol("k", "an index", unit="1", where="k >= 0")
brody = general.symbol("K", "Brody's growth coefficient", unit="1/time", where="K > 0")
Kp = general.symbol("Kp", "K': Brody's coefficient over M", unit="1", where="Kp >= 0", latex="K'")
kappa = general.symbol(
    "kappa", "relative growth rate of length at recruitment, over M", unit="1", where="kappa > 0"
)
BPR = general.symbol("BPR", "biomass per recruit", unit="mass*time")
ff = paper.define("ff(n, k)", "if(0 <= k <= n, factorial(n)/factorial(n - k), 0)")

bertalanffy = general.given(
    "22",
    "Generalised von Bertalanffy growth",
    "w = w_r*((1 - exp(-K*(a - a0)))/(1 - exp(-K*(a_r - a0))))**n",
    reading="reconstructed",
)
work = general.derive("23", "Its limit as K falls to zero", where="a > a0, a_r > a0")
length, exponent = (bertalanffy / w_r).as_base_exp()
polynomial_growth = w_r * work.limit(length, brody, 0) ** exponent
work.result(
    "w", polynomial_growth, printed="w_r*((a - a0)/(a_r - a0))**n", reading="restored", note=PARTIAL
)


def integrated(length: sympy.Expr) -> sympy.Expr:
    """S for weight = length**n: the binomial expansion, integrated term by term."""
    constant, varying = length.as_independent(v, as_Add=True)
    factor, shape = varying.as_independent(v)
    moment = sympy.integrate(
        sympy.powsimp(sympy.powdenest(shape**k) * SURVIVAL), (v, 0, sympy.oo), conds="none"
    )
    moment = sympy.simplify(moment).replace(sympy.gamma, lambda x: sympy.factorial(x - 1))
    return sympy.Sum(sympy.binomial(n, k) * constant ** (n - k) * factor**k * moment, (k, 0, n))


growing = general.section(where="Kpp > 0")
work = growing.derive("A5", "Biomass per recruit under polynomial growth")
straight = sympy.expand(((polynomial_growth / w_r).base).subs(in_scaled_age))
power_s = work.rewrite(
    "Integrate weight times survival",
    sympy.Integral(straight**n * SURVIVAL, (v, 0, sympy.oo)),
    integrated(straight),
)
work.result(
    "BPR",
    w_r / M * power_s,
    printed="w_r/M*sum(ff(n, k)*Kpp**k/(1 + F)**(k + 1), (k, 0, n))",
    reading="reconstructed",
)

work = general.derive("A6", "Equilibrium biomass from biomass per recruit", where="q < 1, BPR > 0")
work.result(
    "B",
    work.substitute(in_s, {S: M * BPR / w_r}),
    printed="(p*BPR/w_r)**(1/(1 - q))",
    reading="restored",
    note=PARTIAL,
)

curved = growing.section(where="Kp > 0")
work = curved.derive("A11", "Biomass per recruit under von Bertalanffy growth")
rise, start = sympy.fraction(length.subs(brody, Kp * M).subs(in_scaled_age))
rise = sympy.expand(rise)
expanded = work.rewrite(
    "Integrate weight times survival",
    sympy.Integral(rise**n * SURVIVAL, (v, 0, sympy.oo)),
    integrated(rise),
)
curved_s = expanded / start**n
TERM = "(-1)**k*binomial(n, k)*exp(-k*Kp/Kpp)"
work.result(
    "BPR",
    w_r / M * curved_s,
    printed=f"w_r/(M*(1 - exp(-Kp/Kpp))**n)*sum({TERM}/(k*Kp + 1 + F), (k, 0, n))",
    reading="restored",
    note=PARTIAL,
)

work = curved.derive("24", "The linear growth with the same unfished biomass per recruit")
equivalent = work.solve(per_recruit.subs(F, 0) - S, K).subs(S, curved_s.subs(F, 0))
work.result(
    "K_hat",
    equivalent,
    printed=f"(1 - exp(-Kp/Kpp))**(-n)*sum({TERM}/(k*Kp + 1), (k, 0, n)) - 1",
    reading="restored",
    note="The closing - 1 looks like an exponent.",
)

# Expanded about the length at recruitment, the sum has only positive terms, and serves for K' = 0.
j = general.symbol("j", "an index")
positive_s = sympy.Sum(ff(n, k) * kappa**k / sympy.Product(1 + F + j * Kp, (j, 0, k)), (k, 0, n))
first_rate = sympy.factor((rise.diff(v) / rise).subs(v, 0))
for section, title, value, s_value in [
    (growing.section(where="Kp = 0"), "polynomial", K, power_s),
    (curved.section(), "von Bertalanffy", first_rate, curved_s),
]:
    section.define(kappa, value)
    work = section.derive("A11", f"One positive sum gives S for {title} growth")
    work.rewrite("Expand about the length at recruitment", s_value, positive_s)
    work.conclude()

peak_is_unique(general, "A22", positive_s)
both = general.section()
both.define(S, positive_s)
both.derive("A22", "So for q > 0 there is a root: yield falls in the end").holds(
    "limit(F*diff(S, F)/S, F, oo) = -1", reading="reconstructed"
)
both.derive("A23", "For q = 0 there is one exactly if n*kappa > 1").holds(
    "limit(F**2*diff(F*S, F), F, oo) = 1 - n*kappa", reading="reconstructed"
)
both.derive("A24", "Where F at MSY is 1, q falls as growth quickens", where="F = 1").holds(
    "diff(1 + F*diff(S, F)/S, kappa) < 0"
)
work = curved.derive("A24", "And growth quickens with K''")
work.check("The slope of kappa", sympy.Gt(sympy.Derivative(first_rate, K), 0))
work.conclude()
both.define(both.symbol("S0", "S with no fishing"), positive_s.subs(F, 0))
both.derive("biomass ratio", "Its upper limit under general growth").holds(
    'limit((S/S0)**(-S/(F*diff(S, F))), F, 0, "+") = 1/e'
)

table = both.section("Table 1")
table.define(q, "1 + F*diff(S, F)/S")
table.derive("Table 1", "F max for K' = 0, as K'' grows", where="Kp = 0, F = 1/n").holds(
    "limit(q, kappa, oo) = 0", reading="reconstructed"
)
work = table.derive("Table 1", "The K'' at which F max becomes infinite", where="Kp > 0")
diverges = work.solve(n * first_rate - 1, K)
work.result("Kpp", diverges, printed="Kp/ln(n*Kp + 1)", reading="restored", note=PARTIAL)
work = table.derive("Table 1", "Its limit as K' falls to zero")
work.result("Kpp", work.limit(diverges, Kp, 0), printed="1/n", reading="restored", note=PARTIAL)
work = table.derive("Table 1", "Its limit as K' grows")
work.result("Kpp", work.limit(diverges, Kp, sympy.oo), printed="oo")

limits = general.section("Table 1", where="0 < q < 1")
locus = general.symbol("q_F", "the exponent for which F is the best mortality", unit="1")
limits.define(S, positive_s)
limits.define(locus, "1 + F*diff(S, F)/S")
for title, where, statement in [
    (
        "F at MSY for K' = 0, as K'' grows",
        "Kp = 0, F = (1 - q)/(n + q)",
        "limit(q_F, kappa, oo) = q",
    ),
    ("F at MSY as K' grows", "F = (1 - q)/q", "limit(q_F, Kp, oo) = q"),
    ("F at MSY as K'' falls to zero", "F = (1 - q)/q", "limit(q_F, kappa, 0) = q"),
]:
    limits.derive("Table 1", title, where=where).holds(statement)
