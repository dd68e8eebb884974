"""Dimensional analysis as a claim: a change of units must change both sides alike.

Unlike a check of each term, this accepts log(K) - log(B), and powers such as B**(1 - n).
"""

from fishproof.claims import UnitClaim
from fishproof.derive.scope import Scope
from fishproof.errors import InputError
from fishproof.notation.parser import parse
from fishproof.notation.tree import (
    CALCULUS,
    ZERO,
    Call,
    Formula,
    Name,
    Number,
    call,
    free_names,
    heads,
    links,
    substitute,
    walk,
)


class _Unknown(Exception):
    """A unit is not given, or not written as a formula."""


def unit_claim(scope: Scope, equation: Formula) -> UnitClaim | None:
    """For `quantity = expression`, if every symbol in it has a unit."""
    if not (isinstance(equation, Call) and equation.head == "="):
        return None
    quantity, value = equation.args[0], scope.unfold(equation.args[1])
    if heads(value) & CALCULUS or _may_hide_units(value):
        return None
    try:
        expected = _scale(scope, quantity)
        scales = {name: _scale(scope, Name(name)) for name in free_names(value)}
    except _Unknown:
        return None
    bases = sorted(
        name for name in free_names(expected, *scales.values()) if name not in scope.symbols
    )
    if not bases:
        return None
    rescaled = substitute(value, {k: call("*", scale, Name(k)) for k, scale in scales.items()})
    relation = call("=", rescaled, call("*", expected, value))
    conditions = scope.claim(relation).conditions
    dimensional = {name for name, scale in scales.items() if free_names(scale)}
    if any(_measures(link, dimensional) for link in links(*conditions)):
        return None
    positive = (call(">", Name(base), ZERO) for base in bases)
    return UnitClaim(relation, (*conditions, *positive))


def _may_hide_units(value: Formula) -> bool:
    """A fitted coefficient such as 0.2 or 100 carries a unit that the formula does not show."""
    numbers = (part.text for part in walk(value) if isinstance(part, Number))
    return not free_names(value) or any(len(digits) > 1 for digits in numbers)


def _measures(condition: Call, dimensional: set[str]) -> bool:
    """A condition such as T = 1 fixes the units, so the formula need not hold in others."""
    is_absolute = any(side != ZERO and not free_names(side) for side in condition.args)
    return is_absolute and not dimensional.isdisjoint(free_names(condition))


def _scale(scope: Scope, quantity: Formula) -> Formula:
    """The factor by which a change of units multiplies the quantity."""
    match quantity:
        case Name(name) if name in scope.symbols:
            try:
                return scope.unfold(_factor(parse(scope.symbols[name].unit)))
            except InputError:
                raise _Unknown from None
        case Call("*" | "/" | "diff" as head, sides):
            return call("*" if head == "*" else "/", *(_scale(scope, side) for side in sides))
        case Call("**", (base, exponent)) if free_names(exponent) <= scope.symbols.keys():
            return call("**", _scale(scope, base), scope.unfold(exponent))
    raise _Unknown


def _factor(unit: Formula) -> Formula:
    """Names in an exponent are the paper's symbols; all others are base units."""
    match unit:
        case Name(base):
            return Name(f"unit_of_{base}")
        case Number("1"):
            return unit
        case Call("*" | "/" as head, sides):
            return call(head, *map(_factor, sides))
        case Call("**", (base, exponent)):
            return call("**", _factor(base), exponent)
    raise _Unknown
