"""Rewrites that keep a formula's value and may spare it a cancellation or an overflow.

A row is a pattern, in which a, b and c match anything, and its replacement. The two are equal
wherever both are real; one generic test checks every row.
"""

from collections.abc import Iterator
from functools import cache

from fishproof.notation.parser import CONSTANTS, parse
from fishproof.notation.tree import Call, Formula, Name, rebuild, substitute

# These never do harm, so every generated function gets them.
PLAIN_CURES = (
    ("exp(a) - 1", "expm1(a)"),
    ("-1 + exp(a)", "expm1(a)"),
    ("1 - exp(a)", "-expm1(a)"),
    ("-exp(a) + 1", "-expm1(a)"),
    ("log(1 + a)", "log1p(a)"),
    ("log(a + 1)", "log1p(a)"),
)
# These match any two terms of a sum, in either order and with either sign.
OF_TWO_TERMS = (
    ("exp(a) - 1", "expm1(a)"),
    ("exp(a) - exp(b)", "exp(b)*expm1(a - b)"),
    ("exp(a) + exp(b)", "exp(a)*(1 + exp(b - a))"),
    ("a**b - 1", "expm1(b*log(a))"),
    ("a**b - 1", "expm1(b*log1p(a - 1))"),
    ("a**b - a", "a*expm1((b - 1)*log(a))"),
    ("a**b - a**c", "a**c*expm1((b - c)*log(a))"),
    ("a**c - b**c", "b**c*expm1(c*log1p((a - b)/b))"),
    ("sqrt(a) - b", "(a - b**2)/(sqrt(a) + b)"),
    ("sqrt(a) + b", "(a - b**2)/(sqrt(a) - b)"),
    ("cbrt(a) - cbrt(b)", "(a - b)/(cbrt(a)**2 + cbrt(a)*cbrt(b) + cbrt(b)**2)"),
    ("log(a) - log(b)", "log(a/b)"),
    ("log(a) - log(b)", "log1p((a - b)/b)"),
    ("log(a) - b", "log(a*exp(-b))"),
    ("cos(a) - 1", "-2*sin(a/2)**2"),
    ("cos(a) + 1", "2*cos(a/2)**2"),
    ("cos(a)**2 - 1", "-sin(a)**2"),
    ("cosh(a) - 1", "2*sinh(a/2)**2"),
    ("tanh(a) - 1", "-2/(1 + exp(2*a))"),
    ("tanh(a) + 1", "2/(1 + exp(-2*a))"),
    ("tanh(a)**2 - 1", "-1/cosh(a)**2"),
    ("cosh(a) - sinh(a)", "exp(-a)"),
    ("sin(a) - sin(b)", "2*cos((a + b)/2)*sin((a - b)/2)"),
    ("cos(a) - cos(b)", "-2*sin((a + b)/2)*sin((a - b)/2)"),
    ("tan(a) - tan(b)", "sin(a - b)/(cos(a)*cos(b))"),
    ("atan(a) - atan(b)", "if(a*b > 0, atan((a - b)/(1 + a*b)), atan(a) - atan(b))"),
    ("pi/2 - atan(a)", "if(a > 0, atan(1/a), pi/2 - atan(a))"),
)
OF_ONE_PART = (
    ("log(a)", "log1p(a - 1)"),
    ("log(1 + exp(a))", "logaddexp(0, a)"),
    ("log(exp(a) + 1)", "logaddexp(0, a)"),
    ("log(exp(a) + exp(b))", "logaddexp(a, b)"),
    ("log(exp(a) - 1)", "a + log(-expm1(-a))"),
    ("log(cosh(a))", "logaddexp(a, -a) - log(2)"),
    ("log(a + sqrt(a**2 + 1))", "asinh(a)"),
    ("log(a + sqrt(a**2 - 1))", "acosh(a)"),
    ("a**b", "exp(b*log1p(a - 1))"),
    ("a**b", "a*a**(b - 1)"),
    ("sqrt(a**2 + b**2)", "max(abs(a), abs(b))*sqrt(1 + min(abs(a/b), abs(b/a))**2)"),
    ("sqrt(a**2 + b)", "max(abs(a), 1)*sqrt(min(abs(a), 1)**2 + b/max(abs(a), 1)**2)"),
    ("acos(1 - a)", "2*asin(sqrt(a/2))"),
    ("acosh(a + 1)", "2*asinh(sqrt(a/2))"),
    ("expm1(a)", "a*exprel(a)"),
    ("expm1(a)", "-exp(a)*expm1(-a)"),
    ("log1p(a)", "a*log1prel(a)"),
    ("sinh(a)", "-exp(a)*expm1(-2*a)/2"),
    ("cosh(a)", "exp(a)*(1 + exp(-2*a))/2"),
)


def with_plain_cures(formula: Formula) -> Formula:
    formula = rebuild(formula, with_plain_cures)
    for replacement, found in matches(PLAIN_CURES, formula):
        return substitute(replacement, found)
    return formula


def matches(
    rules: tuple[tuple[str, str], ...], formula: Formula
) -> Iterator[tuple[Formula, dict[str, Formula]]]:
    """The replacement of each rule that fits, with what its letters stand for."""
    for rule in rules:
        pattern, replacement = map(_parsed, rule)
        found: dict[str, Formula] = {}
        if _fits(pattern, formula, found):
            yield replacement, found


@cache
def _parsed(text: str) -> Formula:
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
