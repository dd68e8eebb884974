"""Forms of the derived results that keep their digits near n = 1 and near the critical F.

They are computed from the results, and each must prove equal to the result that it stands for.
"""

import sympy
from sympy import Eq, Piecewise, exp, log

from . import trajectories
from .discussion import sensitivity
from .premises import B0, B1, F0, F1, B, B_inf, F, eps, gamma, n, t, z
from .production import fox_fraction, fraction, peak_fraction, production, shapes
from .trajectories import rate, resting, z_star
from .yields import catch, lam, s, z0, z_course

exprel, log1p, log1prel, logaddexp = sympy.symbols(
    "exprel log1p log1prel logaddexp", cls=sympy.Function
)

code = catch.section("The forms that the generated code computes")
bend = code.define(code.symbol("bend", "how far the shape is from Fox's", latex=r"\nu"), n - 1)
r = code.symbol("r", "n times the optimum F", unit="1/time")
lam0 = code.symbol("lam0", "lam before the change of F", unit="1/time")
lam1 = code.symbol("lam1", "lam after the change of F", unit="1/time")
span = code.symbol("span", "time, discounted at the rate lam", unit="time", latex="T")
growth = code.symbol("growth", "the rate of log(B) at time 0", unit="1/time", latex="g")
x = code.symbol("x", "the relative change of z")
lift = code.symbol("lift", "n**(min(n, 1)/(n - 1)), which lies between 1 and e", latex=r"\ell")
depth = code.symbol("depth", "the logarithm of B0/B_inf", latex="u")
guess = code.symbol("guess", "the shape as Lambert's W gives it", latex=r"\tilde{n}")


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


def through_lift(value: sympy.Expr) -> sympy.Expr:
    """A power of n as a whole one times one of lift, so that no large logarithm is rounded."""

    def lifted(power: sympy.Expr) -> sympy.Expr:
        pole = sympy.cancel(power.exp * (n - 1)).subs(n, 1)
        return (lift / sympy.Min(n, 1)) ** pole * n ** sympy.cancel(power.exp - pole / (n - 1))

    return value.replace(lambda part: part.is_Pow and part.base == n and part.exp.has(n), lifted)


def with_fox_case(label: str, title: str, value: sympy.Expr) -> sympy.Expr:
    work = code.derive(label, title, where="n != 1")
    plain = work.simplify(code.unfold(value))
    at_one = work.limit(plain, n, 1)
    work.conclude()
    return Piecewise((at_one, Eq(n, 1)), (plain, True))


# gamma has a pole at n = 1 and r has none, so the forms are written in r.
source = sympy.factor(rate * resting)
code.define(lift, "exp(if(n = 1, 1, min(n, 1)*log(n)/bend))")
code.define(r, through_lift(sympy.cancel(code.unfold(source))))
(gamma_in_r,) = sympy.solve(source - r, gamma)


def in_r(value: sympy.Expr) -> sympy.Expr:
    return value.subs(gamma, gamma_in_r).subs(n, bend + 1)


decay_rate = sympy.expand(sympy.cancel(in_r(rate)))
code.define(lam, decay_rate)
code.define(lam0, decay_rate.subs(F, F0))
code.define(lam1, decay_rate.subs(F, F1))
exponent = in_r(code.unfold(s))

# Near n = 1, W is at its branch point and loses half its digits. One Newton step restores them.
shape = Piecewise((shapes[0], fraction < fox_fraction), (shapes[1], True))
code.define(guess, shape)
base, power = peak_fraction.subs(n, guess).as_base_exp()
polished = guess - sensitivity * (through_log1prel(base - 1, power) - fraction)
shape_form = Piecewise((polished, 10 * abs(fraction - fox_fraction) < 1), (guess, True))

depletion = (B / B_inf) ** bend
near_fox = through_exprel(in_r(production.subs((B / B_inf) ** n, B / B_inf * depletion)))
far_from_fox = production.subs(gamma, gamma_in_r.subs(n, bend + 1))
production_form = Piecewise((near_fox, 2 * abs(depletion - 1) < 1), (far_from_fox, True))

# For a small n, s is nearly 1, and its rounding would be magnified by the logarithm of z.
to_power_s = code.define("to_power_s(X)", "if(n < 1/2, X*X**(-n/bend), X**(-1/bend))")

shortfall = sympy.factor(1 / in_r(resting) - 1)
equilibrium_form = Piecewise(
    (B_inf * through_log1prel(shortfall, -exponent), 2 * abs(shortfall) < 1),
    (B_inf * to_power_s(1 / (1 + shortfall)), shortfall > -1),
    (0, True),
)

# z is what is left of its start, plus what it has gained since.
course = z_course.subs(trajectories.decay, exp(-lam * t)).subs(z_star, r / lam)
gain = through_exprel(course.subs(z0, 0))
code.define(span, gain / r)
carried = course.subs(z0, x).diff(x)
z_start = code.symbol("z_start", "z at time 0")
code.define(z_start, "if(n < 1/2, B0/B_inf/(B0/B_inf)**n, (B0/B_inf)**(-bend))")
code.define(depth, log(B0 / B_inf))
code.define(growth, near_fox.subs(B, B0).subs(log(B0 / B_inf), depth) / B0 - F)
code.define(x, growth * span / exponent)
fished = sympy.cancel((r - decay_rate) / bend)
for name, meaning, value in [
    ("change", "the logarithm of B/B0", "growth*span*log1prel(x)"),
    ("H", "(z - 1)/(n - 1)", fished * span - carried * depth * exprel(-bend * depth)),
    ("drop", "the logarithm of B_inf/B", "H*log1prel(bend*H)"),
    ("log_kept", "the logarithm of what is left of z_start", "-bend*depth - lam*t"),
    (
        "log_gained",
        "the logarithm of what z has gained",
        "log(r*t*exprel(-abs(lam*t))) + max(-lam*t, 0)",
    ),
]:
    code.define(code.symbol(name, meaning), value)
code.define(z, z_start * carried + r * span)

# The same H with the fewest operations. It loses digits for a large n, and is 0/0 where lam is 0.
for name, meaning, value in [
    ("r_plain", "r, for a moderate n", "m/B_inf*exp(if(n = 1, 1, n*log(n)/bend))"),
    ("lam_plain", "lam, for a moderate n", f"r_plain - bend*({fished})"),
    ("room", "the logarithm of B_inf/B0", "log(B_inf/B0)"),
    ("H_start", "H at time 0", "if(n = 1, room, expm1(bend*room)/bend)"),
    ("lead", "the weight of the resting value of H, over that of its start", "expm1(lam_plain*t)"),
    ("H_plain", "H, as a mean of the two", f"(H_start + ({fished})/lam_plain*lead)/(1 + lead)"),
    ("drop_plain", "the drop that it gives", "if(n = 1, H_plain, log1p(bend*H_plain)/bend)"),
]:
    code.define(code.symbol(name, meaning), value)
# An exponential magnifies the rounding of a large exponent. So far from B_inf, biomass is relative
# to B0 while the start matters, and to B_inf once it is forgotten. Logs serve where z overflows.
BIOMASS_FORM = (
    "if(all(lam_plain != 0, n < 8, lead > -3/4, bend*H_plain > -1/2, -2 < drop_plain < 5/2),"
    " B_inf/exp(drop_plain),"
    " if(t = 0, B0,"
    " if(all(n > 1/4, log_kept > log_gained),"
    " B0*exp(if(-1/2 < x < 1/2, change, (lam*t - logaddexp(0, log_gained - log_kept))/bend)),"
    " if(all(-1/2 < bend*H < 1/2, lam*t > -1), B_inf*exp(-drop),"
    " if(1e-280 < z < 1e280, B_inf*to_power_s(z),"
    " B_inf*exp(-logaddexp(log_kept, log_gained)/bend))))))"
)


def lag_form(lag: sympy.Expr) -> sympy.Expr:
    start = resting.subs(F, F0) / resting.subs(F, F1)
    lag = in_r(lag.subs((B0 / B1) ** (1 - n), start))
    (logarithm,) = lag.atoms(log)
    inside = through_exprel(logarithm.args[0]).replace(log, lambda a: log1p(a - 1))
    form = sympy.factor(lag / logarithm) * log(inside)
    return form.subs({r - bend * F0: lam0, r - bend * F1: lam1})


# One formula serves both directions, so that an array need not be sorted into them.
band = code.symbol("band", "eps, with the sign of the side that the stock comes from")
code.define(band, "if(F1 > F0, eps, -eps)")
either_lag = lag_form(trajectories.lags["declining"]).subs(eps, band)
