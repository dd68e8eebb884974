"""Rewrites that keep a formula's value and may spare it a cancellation or an overflow.

In a row's pattern, a, b and c match anything. Wherever the pattern is real and the row's
conditions hold, the replacement is real and equal to it. One generic test checks every row.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from fishproof.notation.parser import CONSTANTS, parse
from fishproof.notation.tree import Call, Formula, Name, rebuild, substitute


class Reason(NamedTuple):
    """What the generated code calls a branch, and says of it."""

    name: str
    meaning: str


class Rule(NamedTuple):
    pattern: str
    replacement: str
    where: str = ""


class Fork(NamedTuple):
    """A function of a and b that a replacement may use: an `if`, and the reason for each side."""

    body: str
    reasons: tuple[Reason, Reason]
    exact: str = ""  # what it stands for, if one side is a series


NEAR_ONE = Reason("near_one", "a quantity near 1 is carried as its distance from 1")
CONJUGATE = Reason("conjugate", "the roots cancel, so their conjugate is multiplied in")
AS_PRODUCT = Reason("as_product", "a difference that cancels is written as a product")
ONE_LOG = Reason("one_log", "the logarithms cancel, so they are joined")
TAIL = Reason("tail", "erf is near its bound, so the tail is computed directly")
SCALED = Reason("scaled", "a part overflows or underflows, so its size is taken out first")
IN_LOGS = Reason("in_logs", "a part overflows or underflows, so it is carried as its logarithm")
IMPLICIT = Reason("through_w", "the difference cancels, so it is found from the equation of W")
RISE = Reason("rise", "two values of lgamma cancel, so their difference is computed as one")

FORKS = {
    "log_near": Fork(  # log(a), where b is a - 1
        "if(a < 1/2, log(a), log1p(b))",
        (Reason("plain_log", "the argument is far from 1, so its logarithm is safe"), NEAR_ONE),
    ),
    "sinc": Fork(
        "if(a = 0, 1, sin(a)/a)",
        (
            Reason("sinc_at_0", "the limit of sin(x)/x at 0"),
            Reason("sinc", "sin(x)/x, away from 0"),
        ),
    ),
    "log1mexp": Fork(  # log(1 - exp(a))
        "if(a < -1, log1p(-exp(a)), log(-expm1(a)))",
        (
            Reason("small_exp", "the exponential is small, so log1p keeps its digits"),
            Reason("exp_near_one", "the exponential is near 1, so expm1 keeps its digits"),
        ),
    ),
}
# Gauss's rule with six points, on the range from 0 to 1.
_GAUSS = (
    (0.033765242898423986, 0.08566224618958517),
    (0.16939530676686774, 0.1803807865240693),
    (0.38069040695840155, 0.23395696728634552),
)
_MEAN_OF_A_BELL = " + ".join(
    f"{weight}*(exp(-(a + {node}*b)**2) + exp(-(a + {1 - node}*b)**2))" for node, weight in _GAUSS
)
FORKS["erf_apart"] = Fork(
    "if(2*a + b > 0, erfc(a) - erfc(a + b), erfc(-a - b) - erfc(-a))",
    (
        Reason("upper_tail", "the upper tails are the smaller, so they are subtracted"),
        Reason("lower_tail", "the lower tails are the smaller, so they are subtracted"),
    ),
)
FORKS["erf_rise"] = Fork(  # erf(a + b) - erf(a)
    f"if(abs(b)*(1 + abs(a)) < 0.3, 2*b*({_MEAN_OF_A_BELL})/sqrt(pi), erf_apart(a, b))",
    (
        Reason("narrow", "the two values of erf cancel, so its slope is integrated between them"),
        Reason("wide", "the two values of erf are far enough apart"),
    ),
    "erf_apart(a, b)",
)
# These never do harm, so every generated function gets them.
PLAIN_CURES = (
    Rule("exp(a) - 1", "expm1(a)"),
    Rule("-1 + exp(a)", "expm1(a)"),
    Rule("1 - exp(a)", "-expm1(a)"),
    Rule("-exp(a) + 1", "-expm1(a)"),
    Rule("log(1 + a)", "log1p(a)"),
    Rule("log(a + 1)", "log1p(a)"),
)
# These match a term of a sum and another term or all the others, whatever factor they share.
OF_TWO_TERMS = {
    NEAR_ONE: (
        Rule("exp(a) - 1", "expm1(a)"),
        Rule("a**b - 1", "expm1(b*log(a))", "a > 0"),
        Rule("a**b - 1", "expm1(b*log_near(a, a - 1))", "a > 0"),
        Rule("a**b - a", "a*expm1((b - 1)*log(a))", "a > 0"),
    ),
    AS_PRODUCT: (
        Rule("exp(a) - exp(b)", "exp(b)*expm1(a - b)"),
        Rule("a**b - a**c", "a**c*expm1((b - c)*log(a))", "a > 0"),
        Rule("a**c - b**c", "-a**c*expm1(-c*log_near(a/b, (a - b)/b))", "a > 0, b > 0"),
        Rule("a**c - b**c", "b**c*expm1(c*log(a/b))", "a > 0, b > 0"),
        Rule("cos(a) - 1", "-2*sin(a/2)**2"),
        Rule("cos(a) + 1", "2*cos(a/2)**2"),
        Rule("cos(a)**2 - 1", "-sin(a)**2"),
        Rule("cosh(a) - 1", "2*sinh(a/2)**2"),
        Rule("tanh(a) - 1", "-2/(1 + exp(2*a))"),
        Rule("tanh(a) + 1", "2/(1 + exp(-2*a))"),
        Rule("tanh(a)**2 - 1", "-1/cosh(a)**2"),
        Rule("tanh(a) - tanh(b)", "sinh(a - b)/cosh(a)/cosh(b)"),
        Rule("cosh(a) - sinh(a)", "exp(-a)"),
        Rule("sin(a) - sin(b)", "2*cos((a + b)/2)*sin((a - b)/2)"),
        Rule("cos(a) - cos(b)", "-2*sin((a + b)/2)*sin((a - b)/2)"),
        Rule("tan(a) - tan(b)", "sin(a - b)/(cos(a)*cos(b))"),
        Rule("atan(a) - atan(b)", "atan((a - b)/(1 + a*b))", "a*b >= 0"),
        Rule("atan(a) - pi/2", "-atan(1/a)", "a > 0"),
        Rule("atan(a) + pi/2", "-atan(1/a)", "a < 0"),
    ),
    CONJUGATE: (
        Rule("sqrt(a) - b", "(a - b**2)/(sqrt(a) + b)", "b > 0"),
        Rule("sqrt(a) + b", "(a - b**2)/(sqrt(a) - b)", "b < 0"),
        Rule("sqrt(a) - b", "(a - b**2)/(sqrt(a) + b)", "a > 0, b >= 0"),
        Rule("cbrt(a) - cbrt(b)", "(a - b)/(cbrt(a)**2 + cbrt(a)*cbrt(b) + cbrt(b)**2)", "a != 0"),
    ),
    ONE_LOG: (
        Rule("log(a) - log(b)", "log(a/b)", "a > 0, b > 0"),
        Rule("log(a) - log(b)", "log_near(a/b, (a - b)/b)", "a > 0, b > 0"),
        Rule("log(a) - b", "log(a*exp(-b))", "a > 0"),
        Rule("log(a) + b", "log(a*exp(b))", "a > 0"),
        Rule("logaddexp(a, b) - c", "logaddexp(a - c, b - c)"),
    ),
    TAIL: (
        Rule("erf(a) - 1", "-erfc(a)"),
        Rule("erf(a) + 1", "erfc(-a)"),
        Rule("erfc(a) - 1", "-erf(a)"),
        Rule("erfc(a) - 2", "-erfc(-a)"),
        Rule("erf(a) - erf(b)", "erfc(b) - erfc(a)"),
        Rule("erf(a) - erf(b)", "erfc(-a) - erfc(-b)"),
        Rule("erf(a) - erf(b)", "erf_rise(b, a - b)"),
        Rule("erf(a) + erf(b)", "erf_rise(-b, a + b)"),
        Rule("erfc(a) - erfc(b)", "erf_rise(a, b - a)"),
        Rule("erf(a) + erf(b)", "erfc(-b) - erfc(a)"),
        Rule("erfc(a) - erfc(b)", "erfc(-b) - erfc(-a)"),
        Rule("erfc(a) - erfc(b)", "erf(b) - erf(a)"),
    ),
    RISE: (Rule("lgamma(a) - lgamma(b)", "lgamma_rise(b, a - b)", "a > 0, b > 0"),),
    # From w + log(w) = log(a). The quotient with log1prel is the logarithmic mean of two values.
    IMPLICIT: (
        Rule(
            "wright_omega(a) - b",
            "(a - b - log(b))/(1 + log1prel(wright_omega(a)/b - 1)/b)",
            "b > 0",
        ),
        Rule(
            "wright_omega(a) - b",
            "(a - b - log(b))/(1 + log1prel(b/wright_omega(a) - 1)/wright_omega(a))",
            "b > 0",
        ),
        Rule(
            "LambertW(a) - LambertW(b)",
            "log_near(a/b, (a - b)/b)/(1 + log1prel(LambertW(a)/LambertW(b) - 1)/LambertW(b))",
            "a > 0, b > 0",
        ),
    ),
}
OF_ONE_PART = {
    NEAR_ONE: (
        Rule("log(a)", "log1p(a - 1)"),
        Rule("log(erfc(a))", "log1p(-erf(a))"),
        Rule("log(a)", "log_near(a, a - 1)"),
        Rule("a**b", "exp(b*log1p(a - 1))", "a > 0"),
        Rule("a**b", "exp(b*log_near(a, a - 1))", "a > 0"),
        Rule("log(a + sqrt(a**2 + 1))", "asinh(a)"),
        Rule("log(a + sqrt(a**2 - 1))", "acosh(a)"),
        Rule("log(cosh(a))", "log1p(2*sinh(a/2)**2)"),
        Rule("acos(1 - a)", "2*asin(sqrt(a/2))"),
        Rule("acosh(a + 1)", "2*asinh(sqrt(a/2))"),
        Rule("lgamma(a)", "lgamma_rise(1, a - 1)", "a > 0"),
        Rule("expm1(a)", "a*exprel(a)"),
        Rule("log1p(a)", "a*log1prel(a)"),
    ),
    Reason("exact_power", "the rounding of the exponent would be magnified"): (
        Rule("a**b", "a*a**(b - 1)", "a > 0"),
        Rule("a**(1/3)", "cbrt(a)"),
    ),
    SCALED: (
        Rule("sqrt(a**2 + b)", "max(abs(a), 1)*sqrt(min(abs(a), 1)**2 + b/max(abs(a), 1)**2)"),
        Rule("expm1(a)", "-exp(a)*expm1(-a)"),
        Rule("exprel(a)", "exp(a)*exprel(-a)"),
        Rule("sinh(a)", "-exp(a)*expm1(-2*a)/2"),
        Rule("sinh(a)", "exp(-a)*expm1(2*a)/2"),
        Rule("cosh(a)", "exp(abs(a))*(1 + exp(-2*abs(a)))/2"),
        Rule("erfc(a)", "exp(-a**2)*erfcx(a)"),
    ),
}
# The logarithm of each function that can overflow or underflow.
LOGARITHMS = {
    "exp": Rule("log(exp(a))", "a"),
    "expm1": Rule("log(expm1(a))", "a + log1mexp(-a)", "a > 0"),
    "exprel": Rule("log(exprel(a))", "max(a, 0) + log(exprel(-abs(a)))"),
    "cosh": Rule("log(cosh(a))", "logaddexp(a, -a) - log(2)"),
    "sinh": Rule("log(sinh(a))", "a + log1mexp(-2*a) - log(2)", "a > 0"),
    "erfc": Rule("log(erfc(a))", "log(erfcx(a)) - a**2"),
    "factorial": Rule("log(factorial(a))", "lgamma(a + 1)", "a > -1"),
    "binomial": Rule(
        "log(binomial(a, b))",
        "lgamma(a + 1) - lgamma(b + 1) - lgamma(a - b + 1)",
        "b >= 0, a >= b",
    ),
}
STIRLING = Rule("lgamma(a)", "(a - 1/2)*log(a) - a + log(2*pi)/2 + stirling_error(a)", "a > 0")
# The slope of a function's chord from b to a, where d is a - b. It has no hole at d = 0.
CHORDS = {
    "exp": Rule("exp(a)", "exp(max(a, b))*exprel(-abs(d))"),
    "expm1": Rule("expm1(a)", "exp(max(a, b))*exprel(-abs(d))"),
    "exprel": Rule("exprel(a)", "exp_divided(0, a, b)"),
    "log": Rule("log(a)", "log1prel(d/b)/b", "b > 0"),
    "log1p": Rule("log1p(a)", "log1prel(d/(1 + b))/(1 + b)", "b > -1"),
    "sqrt": Rule("sqrt(a)", "1/(sqrt(a) + sqrt(b))", "b > 0"),
    "sin": Rule("sin(a)", "cos(b + d/2)*sinc(d/2)"),
    "cos": Rule("cos(a)", "-sin(b + d/2)*sinc(d/2)"),
    "tan": Rule("tan(a)", "sinc(d)/(cos(a)*cos(b))", "cos(b) != 0"),
}


def with_plain_cures(formula: Formula) -> Formula:
    return cured(rebuild(formula, with_plain_cures))


def cured(formula: Formula) -> Formula:
    """With a plain cure at its top, if one fits."""
    for rule, found in matches(PLAIN_CURES, formula):
        return substitute(parsed(rule.replacement), found)
    return formula


def matches(rules: tuple[Rule, ...], formula: Formula) -> Iterator[tuple[Rule, dict[str, Formula]]]:
    """Each rule that fits, with what its letters stand for."""
    for rule in rules:
        found: dict[str, Formula] = {}
        if _fits(parsed(rule.pattern), formula, found):
            yield rule, found


@cache
def parsed(text: str) -> Formula:
    return substitute(parse(text), CONSTANTS)


def _fits(pattern: Formula, formula: Formula, found: dict[str, Formula]) -> bool:
    if isinstance(pattern, Name):
        return found.setdefault(pattern.text, formula) == formula
    if isinstance(pattern, Call) and isinstance(formula, Call):
        is_alike = pattern.head == formula.head and len(pattern.args) == len(formula.args)
        return is_alike and all(
            _fits(*pair, found) for pair in zip(pattern.args, formula.args, strict=True)
        )
    return pattern == formula
