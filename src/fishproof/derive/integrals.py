"""Closed forms that are proposed for a definite integral."""

from collections.abc import Iterator

import sympy

from fishproof.derive.antiderivatives import GAMMAINC, antiderivatives
from fishproof.derive.effort import attempt
from fishproof.derive.terms import (
    line_in,
    merged,
    shortest,
    slope_in,
    terms_in,
    tidy,
    without_minus,
)
from fishproof.errors import InputError
from fishproof.notation.symbolic import Expr, from_sympy


def direct_integrals(value: Expr, x: Expr, start: Expr, end: Expr) -> Iterator[Expr]:
    """Each is right if it is real, and the integrand has no pole on the way."""
    constant, varying = value.as_independent(x, as_Add=False)
    for antiderivative in antiderivatives(varying, x):
        terms = terms_in(antiderivative, x)
        rises = [(weight, _rise(part, x, start, end)) for part, weight in terms.items()]
        if len(rises) == 1:
            ((weight, rise),) = rises
            found = without_minus(tidy(constant * weight) * rise)
        else:
            found = constant * sympy.Add(*(without_minus(weight * rise) for weight, rise in rises))
        if can_be_written(found) and not found.has(sympy.oo, -sympy.oo):
            yield shortest(found)


def searched_integral(value: Expr, x: Expr, start: Expr, end: Expr) -> Iterator[Expr]:
    """What SymPy's general search finds in a short while."""
    found = attempt(lambda: sympy.integrate(value, (x, start, end), conds="none"))
    if found is not None and not found.has(sympy.Integral) and can_be_written(found):
        yield found


def can_be_written(value: Expr) -> bool:
    """Whether it is real at sight, and has only functions that the notation knows."""
    try:
        from_sympy(value)
    except InputError:
        return False
    return True


def _rise(part: Expr, x: Expr, start: Expr, end: Expr) -> Expr:
    """The logarithm of a quotient is real even if both its terms are negative."""
    if not isinstance(part, sympy.log):
        return _at(part, x, end) - _at(part, x, start)
    inside = part.args[0]
    first, terms = tidy(_at(inside, x, start)), terms_in(inside, x)
    if terms.pop(1, None) and len(terms) == 1:
        ((varying, weight),) = terms.items()
        if start == 0 or not line_in(varying, x):
            gain = tidy(weight / first) * _rise(varying, x, start, end)
            return sympy.log(1 + without_minus(gain))
    return sympy.log(tidy(_at(inside, x, end) / first))


def _at(part: Expr, x: Expr, end: Expr) -> Expr:
    """Towards infinity, an exponential is taken to die out unless it is known to grow."""

    def exponential(exponent: Expr) -> Expr:
        if not (rate := slope_in(exponent, x)):
            return sympy.exp(exponent)
        if end.is_infinite:
            return sympy.oo if (rate * end).is_extended_positive else sympy.S.Zero
        return sympy.exp(tidy(exponent.subs(x, end)))

    found = merged(part.replace(sympy.exp, exponential)).subs(x, end)
    return found.replace(sympy.LambertW, _lambert).replace(GAMMAINC, _gamma_share)


def _gamma_share(order: Expr, end: Expr) -> Expr:
    return sympy.S.Zero if end == 0 else sympy.S.One if end == sympy.oo else GAMMAINC(order, end)


def _lambert(argument: Expr, *branch: Expr) -> Expr:
    """W(c*exp(c)) is c."""
    for growth in argument.atoms(sympy.exp):
        if not branch and growth.exp.is_positive and tidy(argument - growth.exp * growth) == 0:
            return growth.exp
    return sympy.LambertW(argument, *branch)
