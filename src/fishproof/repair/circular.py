"""Repairs that hold only because they say nothing, such as m = r*m/r."""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import TypeAlias, TypeVar

from fishproof.claims import Claim
from fishproof.notation.tree import (
    Call,
    Formula,
    Name,
    Number,
    call,
    free_names,
    links,
    minus,
    walk,
)
from fishproof.repair.premises import defined_symbols, has_a_rate, unmatched_symbols

# Like terms and like factors are collected, and nothing is multiplied out.
Factors: TypeAlias = frozenset[tuple[Hashable, Fraction]]  # each with its exponent
Terms: TypeAlias = frozenset[tuple[Factors, Fraction]]  # each with its coefficient
Key = TypeVar("Key")

_ZERO: Terms = frozenset()
_ONE: Terms = frozenset({(frozenset(), Fraction(1))})
_VALUES: dict[Hashable, Terms] = {("exp", (_ZERO,)): _ONE, ("log", (_ONE,)): _ZERO}
_HIGHEST_POWER = 12


def is_circular(old: Call, new: Call, claim: Claim) -> bool:
    """Whether the edit of a link defines a symbol by itself, cancels one, or says a = a."""
    if has_a_rate(old) and has_a_rate(new):
        return True
    for name in defined_symbols(old, claim):
        if name in free_names(new.args[1 - old.args.index(Name(name))]):
            return True
    sides = list(zip(old.args, new.args, strict=True))
    if any(_cancelled(after) - _cancelled(before) for before, after in sides):
        return True
    # If the author's own parts cancel, or numbers must be reckoned, then that work is the claim.
    has_work = any(_has_work(before) and _has_work(after) for before, after in sides)
    has_work |= _numbers(new.args[0]) != _numbers(new.args[1]) and not unmatched_symbols(old, claim)
    is_repeated = new.args[0] == new.args[1]
    return is_repeated or (not has_work and _collected(minus(*new.args)) == _ZERO)


def restates(condition: Formula, claim: Claim) -> bool:
    """Whether the condition only repeats the claim: x > y holds where y < x."""
    bound = [_primitive(_collected(minus(*link.args)))[1] for link in links(condition)]
    negated = [_primitive(_collected(minus(*link.args[::-1])))[1] for link in links(condition)]
    claimed = (_primitive(_collected(minus(*link.args)))[1] for link in links(claim.relation))
    return any(difference in (*bound, *negated) for difference in claimed)


def _cancelled(side: Formula) -> set[str]:
    return free_names(side) - {*_names(_collected(side))}


def _has_work(side: Formula) -> bool:
    return len(_names(_collected(side))) < sum(isinstance(part, Name) for part in walk(side))


def _numbers(side: Formula) -> set[Fraction]:
    return {part.value for part in walk(side) if isinstance(part, Number)} - {0, 1}


def _names(collected: Hashable) -> list[str]:
    if isinstance(collected, Name):
        return [collected.text]
    if isinstance(collected, tuple | frozenset):
        return [name for part in collected for name in _names(part)]
    return []


def _collected(formula: Formula) -> Terms:
    match formula:
        case Number():
            return _scaled(_ONE, formula.value)
        case Call("+", terms):
            return _totals(term for part in terms for term in _collected(part))
        case Call("neg", (operand,)):
            return _scaled(_collected(operand), Fraction(-1))
        case Call("*", (left, right)):
            return _product(_collected(left), _collected(right))
        case Call("/", (top, bottom)):
            return _product(
                _collected(top), _power(_collected(bottom), _scaled(_ONE, Fraction(-1)))
            )
        case Call("**", (Call("e"), exponent)):
            return _collected(call("exp", exponent))
        case Call("**", (base, exponent)):
            return _power(_collected(base), _collected(exponent))
        case Call("abs", (Number() as number,)):
            return _collected(number)
        case Call(head, args):
            parts = tuple(map(_collected, args))
            return _VALUES.get((head, parts), _single((head, parts)))
    return _single(formula)


def _single(factor: Hashable) -> Terms:
    return frozenset({(frozenset({(factor, Fraction(1))}), Fraction(1))})


def _totals(pairs: Iterable[tuple[Key, Fraction]]) -> frozenset[tuple[Key, Fraction]]:
    totals: dict[Key, Fraction] = {}
    for key, amount in pairs:
        totals[key] = totals.get(key, Fraction(0)) + amount
    return frozenset(pair for pair in totals.items() if pair[1])


def _scaled(
    terms: frozenset[tuple[Key, Fraction]], by: Fraction
) -> frozenset[tuple[Key, Fraction]]:
    return _totals((key, amount * by) for key, amount in terms)


def _primitive(terms: Terms) -> tuple[Fraction, Factors]:
    """As one term: a number, and its other factors."""
    if len(terms) == 1:
        ((factors, coefficient),) = terms
        return coefficient, factors
    size = max((abs(coefficient) for _, coefficient in terms), default=Fraction(0))
    return size, frozenset({(_scaled(terms, 1 / size), Fraction(1))} if size else ())


def _term(coefficient: Fraction, factors: Factors) -> Terms:
    match [*factors]:
        case [(frozenset() as terms, 1)]:
            return _scaled(terms, coefficient)
    return _totals([(factors, coefficient)])


def _product(left: Terms, right: Terms) -> Terms:
    (a, first), (b, second) = _primitive(left), _primitive(right)
    return _term(a * b, _totals((*first, *second)))


def _power(base: Terms, exponent: Terms) -> Terms:
    (coefficient, factors), (power, symbolic) = _primitive(base), _primitive(exponent)
    if base == _ONE or exponent == _ZERO:
        return _ONE
    if symbolic or not coefficient or power.denominator != 1 or abs(power) > _HIGHEST_POWER:
        return _single(("**", base, exponent))
    return _term(coefficient ** int(power), _scaled(factors, power))
