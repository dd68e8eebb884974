"""Simple exact numbers near given ones."""

from fractions import Fraction
from math import ceil, floor, log10

from fishproof.notation.parser import CONSTANTS, parse
from fishproof.notation.text import to_text
from fishproof.notation.tree import ONE, Formula, call, rational, substitute
from fishproof.numeric.balls import approximate

_CONSTANTS = ("pi", "e", "exp(-1)", "log(2)")
_LONGEST_GUESS = 20  # characters; a longer one is a fraction that is merely near
_SIMPLE = 1000  # the largest product of a numerator and a denominator that counts as recognised


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator that lies strictly between the two."""
    if low < 0 < high:
        return Fraction(0)
    if high <= 0:
        return -simplest_between(-high, -low)
    wholes = []
    while floor(low) + 1 >= high:
        wholes.append(whole := floor(low))
        if low == whole:
            low = 1 / (high - whole)
            break
        low, high = 1 / (high - whole), 1 / (low - whole)
    value = Fraction(floor(low) + 1)
    for whole in reversed(wholes):
        value = whole + 1 / value
    return value


def roundings(value: Fraction, digits: int) -> tuple[Fraction, Fraction]:
    """Down and up, to so many significant digits. The value is not zero."""
    unit = Fraction(10) ** (floor(log10(abs(value))) + 1 - digits)
    return floor(value / unit) * unit, ceil(value / unit) * unit


def is_simple(value: Fraction) -> bool:
    return abs(value.numerator) * value.denominator <= _SIMPLE


def recognised(low: Fraction, high: Fraction) -> Formula:
    """An exact number in a narrow range: a simple multiple of a constant, or else a fraction."""
    if is_simple(plain := simplest_between(low, high)):
        return rational(plain)
    for text in _CONSTANTS:
        constant = substitute(parse(text), CONSTANTS)
        size, _ = approximate(constant, {}) or (Fraction(1), False)
        if is_simple(multiple := simplest_between(low / size, high / size)):
            return scaled(constant, multiple)
    square = simplest_between(*sorted((low * low, high * high)))
    if is_simple(square):
        return scaled(call("sqrt", rational(square)), Fraction(1 if low > 0 else -1))
    return rational(plain)


def tidied(constant: Formula) -> Formula:
    """A shorter formula for what seems to be the same number, such as sqrt(5) for exp(log(5)/2)."""
    value, is_exact = approximate(constant, {}) or (Fraction(0), False)
    if is_exact or not value:
        return rational(value) if is_exact else constant
    guess = recognised(value - abs(value) / 10**30, value + abs(value) / 10**30)
    return guess if len(to_text(guess)) < min(len(to_text(constant)), _LONGEST_GUESS) else constant


def scaled(formula: Formula, factor: Fraction) -> Formula:
    """The product, written as a person would write it: -3*x/4."""
    top, bottom = rational(abs(factor.numerator)), rational(factor.denominator)
    formula = formula if top == ONE else call("*", top, formula)
    formula = formula if bottom == ONE else call("/", formula, bottom)
    return call("neg", formula) if factor < 0 else formula
