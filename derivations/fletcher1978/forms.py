"""Forms of the derived results that keep their digits near n = 1 and near the critical F.

They are computed from the results, and each must prove equal to the result that it stands for.
"""

from collections.abc import Callable

import sympy
from sympy import Eq, Piecewise, exp, log

from fishproof import Section

from .._naming import named
from .._trajectory import Stock, declare, trajectory_form
from . import trajectories
from .discussion import sensitivity
from .premises import B0, B1, F0, F1, B, B_inf, F, eps, gamma, n
from .production import fox_fraction, fraction, peak_fraction, production, shapes
from .trajectories import rate, resting
from .yields import catch, lam, s

exprel, log1p, log1prel = sympy.symbols("exprel log1p log1prel", cls=sympy.Function)

code = catch.section("The forms that the generated code computes")
n_less_1 = named(code, "n_less_1", "how far the shape is from Fox's", n - 1, r"\nu")
r = code.symbol("r", "the growth rate: lam if there is no fishing", unit="1/time")
lam0 = code.symbol("lam0", "lam before the change of F", unit="1/time")
lam1 = code.symbol("lam1", "lam after the change of F", unit="1/time")
bounded_power = named(
    code,
    "bounded_power",
    "n**(min(1, n)/(n - 1)), which lies between 1 and e",
    "if(n_less_1 = 0, e, n**(min(1, n)/n_less_1))",
    r"\ell",
)


def through_exprel(value: sympy.Expr) -> sympy.Expr:
    """Write each exp(a) as 1 + a*exprel(a), so that a can cancel."""
    hidden: dict[sympy.Expr, sympy.Expr] = {}
    for power in sorted(value.atoms(sympy.Pow, exp), key=sympy.default_sort_key):
        if not power.exp.is_number:
            exponent, logarithm = power.exp, log(power.base)
            size, ratio = sympy.Dummy(), sympy.Dummy()
            value = value.xreplace({power: 1 + exponent * size * ratio})
            hidden |= {size: logarithm, ratio: exprel(exponent * logarithm)}
    return sympy.factor(value).xreplace(hidden)


def through_log1prel(excess: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    """(1 + excess)**exponent, with a zero of the excess cancelled against a pole of the power."""
    return exp(sympy.factor(excess * exponent) * log1prel(excess))


def through_bounded_power(value: sympy.Expr) -> sympy.Expr:
    """A power of n as a whole one times a bounded one, so that no large logarithm is rounded."""

    def split(power: sympy.Expr) -> sympy.Expr:
        pole = sympy.cancel(power.exp * (n - 1)).subs(n, 1)
        return (bounded_power / sympy.Min(n, 1)) ** pole * n ** sympy.cancel(
            power.exp - pole / (n - 1)
        )

    return value.replace(lambda part: part.is_Pow and part.base == n and part.exp.has(n), split)


def with_fox_case(label: str, title: str, value: sympy.Expr) -> sympy.Expr:
    work = code.derive(label, title, where="n != 1")
    plain = work.simplify(code.unfold(value))
    at_one = work.limit(plain, n, 1)
    work.conclude()
    return Piecewise((at_one, Eq(n, 1)), (plain, True))


# gamma has a pole at n = 1 and r has none, so the forms are written in r.
regrowth = sympy.factor(rate * resting)
code.define(r, through_bounded_power(sympy.cancel(code.unfold(regrowth))))
(gamma_in_r,) = sympy.solve(regrowth - r, gamma)


def in_r(value: sympy.Expr) -> sympy.Expr:
    return value.subs(gamma, gamma_in_r).subs(n, n_less_1 + 1)


decay_rate = sympy.expand(sympy.cancel(in_r(rate)))
code.define(lam, decay_rate)
code.define(lam0, decay_rate.subs(F, F0))
code.define(lam1, decay_rate.subs(F, F1))
felt = sympy.cancel((r - decay_rate) / n_less_1)  # the mortality that the stock feels
exponent = in_r(code.unfold(s))

shape = Piecewise((shapes[0], fraction < fox_fraction), (shapes[1], True))


def shape_form(section: Section, own: Callable[[sympy.Expr], sympy.Expr]) -> sympy.Expr:
    """The shape from the peak. `own` puts a value of this paper into the section's symbols."""
    peak = own(fraction)
    below, above = (
        named(section, f"{side}_fox", f"the peak is {side} Fox's, so W is on its {branch}", own(x))
        for side, branch, x in [("below", "main branch", shapes[0]), ("above", "other", shapes[1])]
    )
    by_lambert = named(
        section,
        "by_lambert",
        "the shape as Lambert's W gives it, which is accurate away from n = 1",
        Piecewise((below, peak < fox_fraction), (above, True)),
        r"\tilde{n}",
    )
    base, power = peak_fraction.subs(n, by_lambert).as_base_exp()
    polished = named(
        section,
        "polished",
        "near n = 1, W loses half its digits, and one step of Newton's restores them",
        by_lambert - sensitivity * (through_log1prel(base - 1, power) - peak),
    )
    return Piecewise((polished, 10 * abs(peak - fox_fraction) < 1), (by_lambert, True))


# Production.
depletion = (B / B_inf) ** n_less_1
near_fox = named(
    code,
    "near_fox",
    "the two terms of Equation 12 are alike, so their difference is taken through exprel",
    through_exprel(in_r(production.subs((B / B_inf) ** n, B / B_inf * depletion))),
)
as_printed = named(
    code,
    "as_printed",
    "the two terms of Equation 12 differ by a half or more, so they do not cancel",
    production.subs(gamma, gamma_in_r.subs(n, n_less_1 + 1)),
)
no_stock = named(
    code, "no_stock", "there is no stock, and 0 has no logarithm", production.subs(B, 0)
)
some_stock = named(
    code,
    "some_stock",
    "there is a stock",
    Piecewise((near_fox, 2 * abs(depletion - 1) < 1), (as_printed, True)),
)
production_form = Piecewise((no_stock, Eq(B, 0)), (some_stock, True))

# The equilibrium. For a small n the rounding of n - 1 would be magnified by the logarithm of z.
z_shortfall = sympy.factor(1 / in_r(resting) - 1)
z_resting = named(code, "z_resting", "z at the equilibrium", 1 / (1 + z_shortfall))
lightly_fished = named(
    code,
    "lightly_fished",
    "z rests near 1, so n - 1 is cancelled against its distance from 1",
    B_inf * through_log1prel(z_shortfall, -exponent),
)
named(
    code,
    "small_n",
    "the exponent is near 1, so only its small part is rounded",
    "z_resting*z_resting**(-n/n_less_1)",
)
named(code, "other_n", "the exponent is not near 1", "z_resting**(-1/n_less_1)")
surviving = named(
    code, "surviving", "F is below the critical one", "B_inf*if(n < 1/2, small_n, other_n)"
)
collapsed = named(code, "collapsed", "F is critical or more, so the stock dies out", sympy.S.Zero)
heavily_fished = named(
    code,
    "heavily_fished",
    "z rests far from 1, so its power does not cancel",
    Piecewise((surviving, z_shortfall > -1), (collapsed, True)),
)
equilibrium_form = Piecewise((lightly_fished, 2 * abs(z_shortfall) < 1), (heavily_fished, True))

# The trajectory. Only a small n needs more than the form that it shares with Cadima & Pinho's.
stock = Stock(B="B0", K="B_inf", p="n_less_1", r="r", F=f"({felt})", t="t")
declare(code, stock)
named(
    code,
    "z_start_by_powers",
    "z at time 0, with no rounding of n - 1",
    "B0/B_inf/(B0/B_inf)**n",
)
named(code, "z_kept", "what is left of it at time t", "z_start_by_powers*z_factor")
named(code, "z_end", "z at time t", "z_kept + r*t*exprel(-decay)")
named(
    code,
    "by_powers",
    "n is small, so biomass is a low power of z and a logarithm would only add its rounding",
    "B_inf*z_end*z_end**n*z_end**(-n*n/n_less_1)",
)
named(
    code,
    "after_some_time",
    "time has passed",
    "if(any(n < 1/3, all(n < 3/4, 2*z_kept < z_end, z_end < 1/2)), by_powers, by_logarithms)",
)
BIOMASS_FORM = trajectory_form(code, stock, later="after_some_time")


def one_lag(lag: sympy.Expr) -> sympy.Expr:
    start = resting.subs(F, F0) / resting.subs(F, F1)
    lag = in_r(lag.subs((B0 / B1) ** (1 - n), start))
    (logarithm,) = lag.atoms(log)
    inside = through_exprel(logarithm.args[0]).replace(log, lambda a: log1p(a - 1))
    form = sympy.factor(lag / logarithm) * log(inside)
    return form.subs({r - n_less_1 * F0: lam0, r - n_less_1 * F1: lam1})


# The lag. One formula serves both directions, so that an array need not be sorted into them.
signed_eps = named(
    code,
    "signed_eps",
    "eps, with the sign of the side that the stock comes from",
    "if(F1 > F0, eps, -eps)",
)
named(
    code,
    "between_levels",
    "the stock moves from one equilibrium to another",
    sympy.Max(0, one_lag(trajectories.lags["declining"]).subs(eps, signed_eps)),
)
named(code, "at_once", "the equilibrium is the same before and after", "0")
named(code, "never", "a collapsed stock stays so, and a collapsing one has no band to enter", "oo")
named(
    code,
    "no_transition",
    "F does not change, or the stock has no equilibrium on one side",
    "if(any(F0 = F1, all(lam0 <= 0, lam1 <= 0)), at_once, never)",
)
LAG_FORM = "if(all(lam0 > 0, lam1 > 0, F0 != F1), between_levels, no_transition)"
