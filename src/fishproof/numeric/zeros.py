"""Where a formula is zero or turns, as one name varies. These are leads, and certify nothing."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from typing import Any, NamedTuple

from flint import ctx, fmpq, fmpq_poly

from fishproof.notation.derivative import NoDerivative, derivative
from fishproof.notation.tree import Call, Formula, Name, call, free_names, rational
from fishproof.numeric.balls import Point, approximate, certain_sign, fraction
from fishproof.numeric.simple import recognised, simplest_between

Span = tuple[Fraction | None, Fraction | None]  # None is no bound
_EXPONENTS = [Fraction(k, 6) for k in range(-18, 19)]
_EXPONENTS += [sign * Fraction(k) for k in (4, 5, 6, 8, 10, 13, 20, 40, 100) for sign in (1, -1)]
_SIZES = sorted(Fraction(f"{1.013 * 10 ** float(exponent):.3g}") for exponent in _EXPONENTS)
_BITS = 256
_USUAL_BITS = 80
_MOST_ZEROS = 6  # a periodic formula has no end of them
_HIGHEST_DEGREE = 60


class Landmark(NamedTuple):
    value: Fraction  # close to it
    exact: Formula


def landmarks(
    formula: Formula, name: str, point: Point, span: Span, bits: int = _USUAL_BITS
) -> list[Landmark]:
    """The zeros, poles and turning points. Those with no closed form have so many bits."""
    if name not in free_names(formula):
        return []
    with suppress(ArithmeticError):
        top, bottom = _quotient(formula, name, point)
        slope = top.derivative() * bottom - top * bottom.derivative()
        return [mark for polynomial in (top, bottom, slope) for mark in _roots(polynomial, bits)]
    parts = [formula]
    with suppress(NoDerivative):
        parts.append(derivative(formula, name))

    def signs(part: Formula) -> Callable[[Fraction], int | None]:
        return lambda x: certain_sign(part, {**point, name: rational(x)}, _BITS + bits)

    return [mark for part in parts for mark in sign_changes(signs(part), span, bits)]


def sign_changes(sign: Callable[[Fraction], int | None], span: Span, bits: int) -> list[Landmark]:
    """Found on a grid that crowds towards the ends of the span, and then by bisection."""
    known = [(x, found) for x in _grid(span) if (found := sign(x))]
    brackets = [(a, b, at_a) for (a, at_a), (b, at_b) in pairwise(known) if at_a != at_b]
    marks = []
    for low, high, at_low in sorted(brackets, key=lambda ends: abs(ends[0]))[:_MOST_ZEROS]:
        for _ in range(bits):
            if not (found := sign(middle := (low + high) / 2)):
                low, high = (middle + (end - middle) / 2**bits for end in (low, high))
                break
            low, high = (middle, high) if found == at_low else (low, middle)
        marks.append(Landmark((low + high) / 2, recognised(2 * low - high, 2 * high - low)))
    return marks


def between(marks: list[Landmark], span: Span) -> Iterator[Formula]:
    """Each landmark in the span, and a simple value in each gap that they leave."""
    low, high = span
    inside = [m for m in marks if (low is None or m[0] >= low) and (high is None or m[0] <= high)]
    yield from dict.fromkeys(mark.exact for mark in inside)
    values = sorted({*(mark.value for mark in inside), *(end for end in span if end is not None)})
    if values and low is None:
        values.insert(0, values[0] - 2 * abs(values[0]) - 3)
    if values and high is None:
        values.append(values[-1] + 2 * abs(values[-1]) + 3)
    for start, end in pairwise(values):
        yield rational(simplest_between(start + (end - start) / 8, end - (end - start) / 8))


def _grid(span: Span) -> list[Fraction]:
    match span:
        case Fraction() as low, Fraction() as high:
            return [(low + high * size) / (1 + size) for size in _SIZES if low < high]
        case Fraction() as low, None:
            return [low + size for size in _SIZES]
        case None, Fraction() as high:
            return [high - size for size in reversed(_SIZES)]
    return [*(-size for size in reversed(_SIZES)), *_SIZES]


def _quotient(formula: Formula, name: str, point: Point) -> tuple[Any, Any]:
    """As two polynomials. Raises ArithmeticError if the formula is not rational in the name."""
    one = fmpq_poly([1])
    if name not in free_names(formula):
        return one * _constant(formula, point), one
    if isinstance(formula, Name):
        return fmpq_poly([0, 1]), one
    assert isinstance(formula, Call)
    if formula.head not in ("+", "neg", "*", "/", "**"):
        raise ArithmeticError
    (top, bottom), *others = parts = [_quotient(part, name, point) for part in formula.args]
    match formula.head, others:
        case "+", _:
            top, bottom = reduce(lambda x, y: (x[0] * y[1] + y[0] * x[1], x[1] * y[1]), parts)
        case "neg", _:
            top = -top
        case "*", [(above, below)]:
            top, bottom = top * above, bottom * below
        case "/", [(above, below)] if above != 0:
            top, bottom = top * below, bottom * above
        case "**", _ if name not in free_names(formula.args[1]) and top != 0:
            power = _constant(formula.args[1], point)
            if power.q != 1 or abs(power) > _HIGHEST_DEGREE:
                raise ArithmeticError
            top, bottom = (bottom, top) if power < 0 else (top, bottom)
            top, bottom = (part ** abs(int(power.p)) for part in (top, bottom))
        case _:
            raise ArithmeticError
    common = top.gcd(bottom)
    if max(top.degree(), bottom.degree()) - common.degree() > _HIGHEST_DEGREE:
        raise ArithmeticError
    return top // common, bottom // common


def _constant(formula: Formula, point: Point) -> Any:
    if (found := approximate(formula, point)) is None:
        raise ArithmeticError
    return fmpq(found[0].numerator, found[0].denominator)


def _roots(polynomial: Any, bits: int) -> Iterator[Landmark]:
    """Exact up to the second degree, and for a single power."""
    for factor, _ in polynomial.factor()[1]:
        c, b, *higher = (Fraction(int(k.p), int(k.q)) for k in factor.coeffs())
        if not higher:
            # A long fraction may stand for an irrational constant.
            is_long = (-c / b).denominator > 2 ** (2 * bits)
            yield _near(-c / b, 3 * bits) if is_long else Landmark(-c / b, rational(-c / b))
        elif len(higher) == 1:
            yield from _roots_of_quadratic(-b / higher[0] / 2, c / higher[0])
        elif not any((b, *higher[:-1])):
            yield from _roots_of_power(-c / higher[-1], len(higher) + 1)
        else:
            with ctx.workprec(_BITS + bits):
                real = [root.real for root, _ in factor.complex_roots() if root.imag.is_zero()]
            yield from (_near(fraction(root.mid()), bits) for root in real)


def _near(value: Fraction, bits: int) -> Landmark:
    near = abs(value) / 2**bits
    return Landmark(value, recognised(value - near, value + near))


def _roots_of_quadratic(middle: Fraction, product: Fraction) -> Iterator[Landmark]:
    radical = call("sqrt", rational(middle**2 - product))
    offsets = (radical, call("neg", radical))
    return _real(call("+", rational(middle), offset) if middle else offset for offset in offsets)


def _roots_of_power(value: Fraction, degree: int) -> Iterator[Landmark]:
    root = call("**", rational(abs(value)), rational(Fraction(1, degree)))
    both = (root, call("neg", root))
    return _real([both[value < 0]] if degree % 2 else both * (value > 0))


def _real(roots: Iterable[Formula]) -> Iterator[Landmark]:
    return (Landmark(found[0], root) for root in roots if (found := approximate(root, {})))
