"""F at MSY, over M, for each model: inf where yield has no maximum, and 0 where it has no yield."""

from collections.abc import Callable

import sympy
from sympy import Eq, Piecewise, oo

from .._naming import named
from . import ages, beverton_holt, growth
from .ages import K_max, Kf, Km, alpha, d, gap
from .base import F, K, compensation, fmax, fmsy, locus, paper, q, quadratic
from .beverton_holt import Q
from .growth import LARGEST_N, Kp, kappa, n

root = sympy.Function("root")
code = paper.section("The forms that the generated code computes")
rest = code.define(code.symbol("one_less_q", "1 - q, which is exact near q = 1"), 1 - q)
Z = code.define(code.symbol("Z", "total mortality over M"), 1 + F)
middle_coefficient = code.symbol("middle_coefficient", "the middle coefficient of the quadratic")
radical = code.symbol("radical", "the root of its discriminant")
surplus = code.symbol("surplus", "how far Q' is above the least that sustains a stock")
mortality_slope = code.symbol("mortality_slope", "the slope of yield that mortality alone gives")


def peak(slope: sympy.Expr, endless: sympy.Expr) -> sympy.Expr:
    """The root of the slope of yield, where the claims have shown that there is exactly one."""
    return Piecewise((0, Eq(q, 1)), (oo, endless), (root(slope, F, 0, oo), True))


# The quadratic formula, on whichever side does not cancel.
square, linear, constant = (-quadratic).all_coeffs()
constant = sympy.factor(constant).subs(q - 1, -rest)
# Kpp - 1 is exact near 1.
code.define(middle_coefficient, f"({linear.subs(q, 0)}) + q*({linear.diff(q)})")
code.define(radical, sympy.sqrt(middle_coefficient**2 - 4 * square * constant))
by_product = named(
    code,
    "by_product",
    "the usual formula would cancel, so the root is the product of the two over the other",
    -2 * constant / (middle_coefficient + radical),
)
by_sum = named(
    code,
    "by_sum",
    "the terms of the usual formula have one sign",
    (radical - middle_coefficient) / (2 * square),
)
cushing_form = Piecewise((by_product, middle_coefficient > 0), (by_sum, True))
has_maximum = named(
    code,
    "has_maximum",
    "yield has a maximum, at the positive root of the quadratic",
    cushing_form,
)
no_maximum = named(code, "no_maximum", "yield rises with F without end", oo)
NO_MAXIMUM = Eq(q, 0) & (K <= 1)
cushing = code.export(
    "fmsy_cushing",
    "F at MSY over M in the base model.",
    Piecewise((oo, NO_MAXIMUM), (fmax, Eq(q, 0)), (fmsy, True)),
    form=Piecewise((no_maximum, NO_MAXIMUM), (has_maximum, True)),
    args=[K, q],
    label="6, 7",
)
code.export(
    "cushing_exponent",
    "The q for which F is the mortality at MSY in the base model.",
    locus,
    args=[K, F],
    where="(Kpp - 1)*F <= Kpp + 1",
    label="18",
)

falling = with_surplus = beverton_holt.falling
code.define(surplus, beverton_holt.surplus)
if beverton_holt.is_cubic:
    with_surplus = sympy.horner(sympy.Poly(falling + beverton_holt.surplus, F)) - surplus
beverton = code.export(
    "fmsy_beverton_holt",
    "F at MSY over M under Beverton-Holt recruitment.",
    Piecewise((root(falling, F, 0, oo), surplus > 0), (0, True)),
    form=Piecewise((root(with_surplus, F, 0, oo), surplus > 0), (0, True)),
    args=[K, Q],
    label="11 to 14",
)
named(
    code,
    "weak_recruitment",
    "the usual formula would cancel, so the root is the product of the two over the other",
    "2*surplus/(2 - Qp + sqrt((4*Kpp + Qp)*Qp))",
)
named(
    code,
    "strong_recruitment",
    "the terms of the usual formula have one sign",
    "(Qp - 2 + sqrt((4*Kpp + Qp)*Qp))/2",
)
code.export(
    "extinction_mortality",
    "The F over M that drives a Beverton-Holt stock to extinction.",
    beverton_holt.extinction,
    form="if(Qp < 2, weak_recruitment, strong_recruitment)",
    args=[K, Q],
    where="surplus >= 0",
    label="16",
)

# The positive sum for S, nested. Its terms beyond n vanish, so one form serves for every n.
general = code.section()
general.define(kappa, "if(Kpp = 0, 0, Kpp/exprel(Kp/Kpp))")
general.define(mortality_slope, (rest - q * F) / Z)


def nested(term: Callable[[int], sympy.Expr], order: int = 1) -> sympy.Expr:
    """The terms from this order on, over the one before, each weighted by term(order)."""
    if order > LARGEST_N:
        return sympy.S.Zero
    ratio = (n - (order - 1)) * kappa / (Z + order * Kp)
    return sympy.Mul(ratio, term(order) + nested(term, order + 1), evaluate=False)


slopes = [mortality_slope]
for order in range(1, LARGEST_N + 1):
    name = general.symbol(f"mortality_slope{order}", f"that slope for the term of order {order}")
    slopes.append(general.define(name, slopes[-1] - F / (Z + order * Kp)))
# Times Z/S the slope is nearly a straight line, and so its root is quickly found.
derived = [(1 + F) * (compensation + F * s.diff(F) / s) for s in (growth.power_s, growth.curved_s)]
endless = Eq(q, 0) & (n * kappa <= 1)
bertalanffy = general.export(
    "fmsy_bertalanffy",
    "F at MSY over M under generalised von Bertalanffy growth.",
    peak(Piecewise((derived[0], Eq(Kp, 0) | Eq(K, 0)), (derived[1], True)), endless),
    form=peak(
        Z * (mortality_slope + nested(slopes.__getitem__)) / (1 + nested(lambda _: sympy.S.One)),
        endless,
    ),
    args=[K, Kp, q, n],
    label="A22",
)


def in_powers(weight: Callable[[int], int], order: int = 1) -> sympy.Expr:
    """The same terms for K' = 0, where they are powers of K''/Z. Horner's rule is then quicker."""
    factor = sympy.Mul(weight(order), *(n - k for k in range(order)))
    inner = factor + in_powers(weight, order + 1) if order < LARGEST_N else factor
    return sympy.Mul(growth_ratio, inner, evaluate=False)


growth_ratio = code.define(code.symbol("growth_ratio", "K'' over Z"), K / Z)
endless = Eq(q, 0) & (n * K <= 1)
code.export(
    "fmsy_power_growth",
    "F at MSY over M when weight is a power of age.",
    peak(derived[0], endless),
    form=peak(rest - F * (q + in_powers(lambda k: k) / (1 + in_powers(lambda _: 1))), endless),
    args=[K, q, n],
    label="A8",
)
unfished = general.section(where="Kpp > 0")
unfished.define(F, 0)
equivalent = unfished.export(
    "equivalent_kpp",
    "The K'' of the linear growth with the same unfished biomass per recruit.",
    Piecewise((growth.power_s - 1, Eq(Kp, 0)), (growth.equivalent, True)),
    form=nested(lambda _: sympy.S.One),
    args=[K, Kp, n],
    label="24",
)

# Each slope is that of yield per recruit, less q times how fast the spawners fall.
FISHED = "one_less_q*(Kpp_f + 1 - (Kpp_f - 1)*F)/Z/(Z + Kpp_f)"
slope = ages.true_slope
late = code.section(where="Kpp_f <= Kpp_m")
late.define(d, sympy.factor(gap(Km, Kf)))
work = late.derive("30", "A form of alpha that cannot cancel or overflow to NaN")
late.define(alpha, "exp(d)*(-(1 + Kpp_f)*expm1(-d) - Kpp_f*d)")
work.rewrite("Factor out exp(d)", ages.unfished_part, alpha)
work.conclude()
endless = (Kf <= 1) & (rest * (1 - Kf) * alpha >= q)
late.define(slope, f"{FISHED} - q*(F/Z)*(1 + 2*Kpp_f/Z)/(1 + Kpp_f/Z + alpha*Z)")
late_recruitment = late.export(
    "fmsy_late_recruitment",
    "F at MSY over M when fish mature before they are caught.",
    peak(ages.late_slope, endless),
    form=peak(slope, endless),
    args=[Kf, Km, q],
    label="31",
)

early = code.section(where="Kpp_m <= Kpp_f")
early.define(d, sympy.factor(gap(Kf, Km)))
endless = Eq(q, 0) & (Kf <= 1)
early.define(slope, f"{FISHED} - q*(F/Z*(Z + 2*Kpp_m)/(Z + Kpp_m) + F*d)")
late_maturity = early.export(
    "fmsy_late_maturity",
    "F at MSY over M when fish are caught before they mature.",
    peak(ages.early_slope, endless),
    form=peak(slope, endless),
    args=[Kf, Km, q],
    label="36",
)

mortal = code.section(where="Kpp_max < Kpp")
mortal.define(d, sympy.factor(gap(K, K_max)))
mortal.define(mortality_slope, (rest - q * F) / Z)
named(
    mortal,
    "few_ages",
    "many fish reach the maximum age, so the slope is written with incomplete gamma functions",
    "mortality_slope*(-expm1(-Z*d) + Kpp/Z*gammainc(2, Z*d))"
    " + F/Z*(Z*d*exp(-Z*d) + Kpp/Z*(gammainc(2, Z*d) - 2*gammainc(3, Z*d)))",
)
named(
    mortal,
    "many_ages",
    "few fish reach the maximum age, so it is the slope of the base model less a small tail",
    "(one_less_q*(1 + Kpp)/Z + F/Z*((1 - Kpp) - q*(Z + Kpp + 1)))/Z"
    " + F/Z*exp(-Z*d)*Z*d*(1 + Kpp*d)"
    " + exp(-Z*d)*(Kpp*(1/Z + d)*(F/Z - mortality_slope) - mortality_slope)",
)
mortal.define(slope, "if(Z*d < 3, few_ages, many_ages)/Z")
finite_age = mortal.export(
    "fmsy_finite_age",
    "F at MSY over M when there is a maximum age; Kpp_max = 0 means none.",
    Piecewise((cushing(K, q), Eq(K_max, 0)), (peak(ages.finite_slope, NO_MAXIMUM), True)),
    form=Piecewise((cushing(K, q), Eq(K_max, 0)), (peak(slope, NO_MAXIMUM), True)),
    args=[K, K_max, q],
    label="38",
)
