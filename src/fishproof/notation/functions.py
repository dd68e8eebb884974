"""What the notation knows of each function, written in the notation itself.

The prover relies on these facts, so one generic test samples every row.
"""

from typing import NamedTuple


class Function(NamedTuple):
    parameters: tuple[str, ...] = ("x",)
    equals: str = ""  # the same function in more basic terms
    at_zero: str = ""  # its value at x = 0, where `equals` is 0/0
    analytic_where: str = ""  # for a basic function: where it is real and analytic
    derivative: str = ""  # for a basic function: with respect to x
    at_infinity: str = ""  # for an odd function: its limit


FUNCTIONS = {
    "exp": Function(derivative="exp(x)"),
    "log": Function(analytic_where="x > 0", derivative="1/x"),
    "sqrt": Function(equals="x**(1/2)"),
    "cbrt": Function(equals="if(x < 0, -(-x)**(1/3), x**(1/3))", derivative="1/(3*cbrt(x)**2)"),
    "abs": Function(equals="if(x < 0, -x, x)", derivative="x/abs(x)"),
    "max": Function(("x", "y"), equals="if(x < y, y, x)"),
    "min": Function(("x", "y"), equals="-max(-x, -y)"),
    "sin": Function(derivative="cos(x)"),
    "cos": Function(derivative="-sin(x)"),
    "tan": Function(equals="sin(x)/cos(x)"),
    "asin": Function(analytic_where="-1 < x < 1", derivative="1/sqrt(1 - x**2)"),
    "acos": Function(equals="pi/2 - asin(x)"),
    "atan": Function(derivative="1/(1 + x**2)", at_infinity="pi/2"),
    "sinh": Function(equals="(exp(x) - exp(-x))/2"),
    "cosh": Function(equals="(exp(x) + exp(-x))/2"),
    "tanh": Function(equals="sinh(x)/cosh(x)"),
    "asinh": Function(equals="log(x + sqrt(x**2 + 1))"),
    "acosh": Function(equals="log(x + sqrt(x - 1)*sqrt(x + 1))"),
    "atanh": Function(equals="(log(1 + x) - log(1 - x))/2"),
    "expm1": Function(equals="exp(x) - 1"),
    "log1p": Function(equals="log(1 + x)"),
    # Their own derivatives have no hole at zero, as those of the quotients do.
    "exprel": Function(equals="expm1(x)/x", at_zero="1", derivative="exp(x)*exprel2(-x)/2"),
    "exprel2": Function(equals="2*(expm1(x) - x)/x**2", at_zero="1"),
    "log1prel": Function(
        equals="log1p(x)/x", at_zero="1", derivative="-exprel2(-log1p(x))*log1prel(x)**2/2"
    ),
    "logaddexp": Function(("x", "y"), equals="log(exp(x) + exp(y))"),
    "erf": Function(derivative="2*exp(-x**2)/sqrt(pi)", at_infinity="1"),
    "erfc": Function(equals="1 - erf(x)"),
    "erfcx": Function(equals="exp(x**2)*erfc(x)"),
    # The second divided difference of exp.
    "exp_divided": Function(
        ("x", "y", "z"),
        equals="if(x = y, exp(x)*exprel2(z - x)/2, exp(z)*(exprel(x - z) - exprel(y - z))/(x - y))",
    ),
    "Ei": Function(analytic_where="x != 0", derivative="exp(x)/x"),
    "LambertW": Function(
        analytic_where="x > -exp(-1)", derivative="exp(-LambertW(x))/(1 + LambertW(x))"
    ),
    # The lower real branch. It is read and printed as LambertW(x, -1).
    "LambertWm1": Function(
        analytic_where="-exp(-1) < x < 0",
        derivative="exp(-LambertW(x, -1))/(1 + LambertW(x, -1))",
    ),
    "wright_omega": Function(
        equals="LambertW(exp(x))", derivative="wright_omega(x)/(1 + wright_omega(x))"
    ),
    # Raising the first parameter, not all of them, lets it cancel against a lower one.
    "hyp2f1": Function(
        ("a", "b", "c", "x"),
        analytic_where="all(x < 1, c > 0)",
        derivative="a*(hyp2f1(a + 1, b, c, x) - hyp2f1(a, b, c, x))/x",
    ),
    "hyp3f2": Function(
        ("a", "b", "c", "u", "v", "x"),
        analytic_where="all(x < 1, u > 0, v > 0)",
        derivative="a*(hyp3f2(a + 1, b, c, u, v, x) - hyp3f2(a, b, c, u, v, x))/x",
    ),
    # The regularised lower incomplete gamma function, as in SciPy.
    "gammainc": Function(
        ("a", "x"),
        analytic_where="all(a > 0, x > 0)",
        derivative="x**(a - 1)*exp(-x)/factorial(a - 1)",
    ),
    "factorial": Function(analytic_where="x > -1"),
    "binomial": Function(("x", "y"), equals="factorial(x)/(factorial(y)*factorial(x - y))"),
    "lgamma": Function(equals="log(abs(factorial(x - 1)))"),
    "lgamma_rise": Function(("x", "y"), equals="lgamma(x + y) - lgamma(x)"),
    "stirling_error": Function(equals="lgamma(x) - (x - 1/2)*log(x) + x - log(2*pi)/2"),
}
# A user's own function of such a name takes precedence.
DEFINABLE = {
    *("cbrt", "erf", "erfc", "erfcx", "exprel2", "exp_divided", "wright_omega"),
    *("lgamma", "lgamma_rise", "stirling_error"),
}

# Special cases, tried in order: (function, condition on its parameters, value there).
REDUCTIONS = (
    ("asin", "x = 0", "0"),
    ("asin", "x = 1", "pi/2"),
    ("asin", "x = -1", "-pi/2"),
    ("atan", "x = 0", "0"),
    ("erf", "x = 0", "0"),
    ("LambertW", "x = 0", "0"),
    ("LambertW", "x = -exp(-1)", "-1"),
    ("LambertWm1", "x = -exp(-1)", "-1"),
    ("gammainc", "a = 2", "1 - exp(-x)*(1 + x)"),
    ("gammainc", "a = 3", "1 - exp(-x)*(1 + x + x**2/2)"),
    ("hyp2f1", "all(x = 0, c > 0)", "1"),
    ("hyp2f1", "all(a = c, c > 0, x < 1)", "(1 - x)**(-b)"),
    ("hyp2f1", "all(a = 1, c = 2, x < 1)", "((1 - x)**(1 - b) - 1)/((b - 1)*x)"),
    ("hyp2f1", "all(a = 1, b = 1, c = 2, x < 1)", "-log(1 - x)/x"),
    ("hyp3f2", "all(x = 0, u > 0, v > 0)", "1"),
    ("hyp3f2", "all(a = u, u > 0)", "hyp2f1(b, c, v, x)"),
)
