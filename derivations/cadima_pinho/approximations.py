"""Equation 6.3 and Annex 2, with the leading error of each approximation."""

import sympy
from sympy import exp

from fishproof import Section

from .recursions import BOTH_REGULAR, DECAY, SHARE, SHARE_NEXT, from_start, recursion
from .transform import (
    B_mean,
    B_t,
    F,
    F_next,
    H,
    H_i,
    H_mean,
    T,
    course,
    critical_r,
    intervals,
    inverse,
    p,
    rate,
    t,
)

rough = intervals.section("The approximate recursion")
X = rough.symbol("X", "a small number", unit="1")
error = rough.symbol("error", "the approximate value less the exact one", latex=r"\Delta")
regular = rough.section(where=BOTH_REGULAR)
# H decays with this exponent in an interval. It is regrowth, less p times the mortality.
decay = sympy.factor(-rate.diff(H) * T)
fished = p * rate.subs(H, 0) * T
regrown = sympy.factor(decay + fished)


def leading_error(
    section: Section, label: str, title: str, gap: sympy.Expr, small: sympy.Symbol, order: int
) -> None:
    """Derives the coefficient of small**order. The limit proves that no lower power is there."""
    part = section.section()
    part.define(error, gap)
    work = part.derive(label, title)
    # SymPy's own series takes minutes here. Times `small`, no term has a pole, so Taylor's serves.
    smooth = sympy.Add(*(small * term for term in sympy.Add.make_args(gap)))
    for _ in range(order + 1):
        smooth = smooth.diff(small)
    field = sympy.QQ.frac_field(*sorted(gap.free_symbols, key=str))  # it cancels as it goes
    at_zero = field.from_sympy(smooth.subs(small, 0)).as_expr()
    coefficient = sympy.factor(at_zero / sympy.factorial(order + 1))
    work.check(
        "The leading term", sympy.Eq(sympy.Limit(error / small**order, small, 0, "+-"), coefficient)
    )
    work.conclude()


ratio = (1 + exp(-decay.subs(F, F_next))) / (1 + exp(-decay))
leading_error(rough, "6.3", "The error of taking the ratio as 1", 1 - ratio, T, 1)
share = (1 - exp(-X)) / X
leading_error(
    rough, "Annex 2", "The error of exp(-X/2) for (1 - exp(-X))/X", exp(-X / 2) - share, X, 2
)
leading_error(
    rough,
    "Annex 2",
    "The error of (exp(X) - 1)/X for exp(X/2)",
    share.subs(X, -X) - exp(X / 2),
    X,
    2,
)

work = regular.derive("Annex 2", "The ratio taken as 1")
own = from_start.subs({H_i: 0, F: F_next})
first = (recursion - own) / ratio + own
work.result(
    "H_mean_next",
    work.step("Equation D, with its first two terms divided by the ratio", first),
    printed=f"{DECAY}*H_mean + {SHARE}*(F*T/2) + {SHARE_NEXT}*(F_next*T/2)",
)

work = regular.derive("Annex 2", "Each share taken as an exponential")
carried = work.simplify(work.diff(first, H_mean)) * H_mean
term = from_start.subs(H_i, 0)
work.check("The three terms", sympy.Eq(first, carried + term + own, evaluate=False))
halved = work.simplify(term / share.subs(X, decay)) * exp(-decay / 2)
second = carried + halved + halved.subs(F, F_next)
work.result(
    "H_mean_next",
    second,
    printed=f"{DECAY}*H_mean + exp(-(r - p*F)*T/2)*(F*T/2) + exp(-(r - p*F_next)*T/2)*(F_next*T/2)",
)
regular.derive("Annex 2", "The common factor taken out").result(
    "H_mean_next",
    second,
    printed="exp(-r*T + p*F*T)*H_mean"
    " + exp(-r*T/2)*(exp(p*F*T/2)*(F*T/2) + exp(p*F_next*T/2)*(F_next*T/2))",
)

general = rough.section(where="p > 0")
# The two exponentials of each term go back to being shares, one at a time.
restored = sympy.factor(
    sympy.simplify(halved * exp(decay / 2)) * share.subs(X, regrown) * share.subs(X, -fished)
)
approximate = carried + restored + restored.subs(F, F_next)
BRACKET = "(1 - exp(-r*T))/(r*T)*((exp(p*F*T) - 1)/(2*p) + (exp(p*F_next*T) - 1)/(2*p))"
general.derive("Annex 2", "The exponentials taken back as shares").result(
    "H_mean_next", approximate, printed=f"exp(-r*T + p*F*T)*H_mean + {BRACKET}"
)
general.derive("6.3", "The approximate recursion").result(
    "H_mean_next",
    approximate,
    printed=f"{DECAY}*H_mean + {BRACKET}",
    note="The verdict says that it follows from the stated approximations. Its errors are next.",
)

GAP = approximate - recursion
valid = regular.section(where="p > 0")
leading_error(valid, "6.3", "Its error when F changes", GAP, T, 1)
leading_error(valid, "6.3", "Its error when F stays the same", GAP.subs(F_next, F), T, 3)

# Catch per effort measures the time average of biomass, which the H-mean is not.
average = intervals.section(
    "The H-mean and the time average", where=f"p > 0, r != {critical_r}, 1 + p*H_i > 0"
)
path = inverse.subs(H, course)
h_mean = inverse.subs(H, from_start)
# T times the average has the derivative B(T), so l'Hopital's rule spares the integral.
excess = sympy.Derivative(T * B_mean, T) - B_t
average.define(B_t, path.subs(t, T))
average.define(B_mean, h_mean)
work = average.derive("6.0", "How far the H-mean is from the time average")
# Each is the inverse transform of a function that starts at H_i, so the chain rule gives its term.
slope, bend = (sympy.factor(inverse.diff(H, order).subs(H, H_i)) for order in (1, 2))


def second_derivative(h: sympy.Expr, time: sympy.Symbol) -> sympy.Expr:
    first, second = (sympy.cancel(h.diff(time, order).subs(time, 0)) for order in (1, 2))
    return sympy.factor(second + sympy.cancel(bend / slope) * first**2)


curvature = (
    slope * sympy.factor(second_derivative(from_start, T) - second_derivative(course, t) / 3) / 2
)
work.check(
    "The H-mean less the average, over T squared",
    sympy.Eq(sympy.Limit(excess / (3 * T**2), T, 0, "+"), curvature),
)
work.conclude(note="So the two agree to first order in T, and differ at the second.")

example = average.section(where="p = 1, r = 0.5, F = 1.5, T = 1, K = 1000, H_i = 0")
work = example.derive("6.0", "A year of heavy fishing on an unfished Schaefer stock")
schaefer_path = sympy.factor(path.subs(p, 1))
true_average = work.integrate(schaefer_path, (t, 0, T)) / T
work.number(
    "B_mean/B_average",
    B_mean / true_average,
    note="The H-mean over the time average.",
)
