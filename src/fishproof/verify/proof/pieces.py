"""Cuts an integral at the kinks and poles of its integrand. The cuts are only suggestions."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from fishproof.claims import Claim
from fishproof.notation.derivative import NoDerivative, derivative
from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.parser import instantiate
from fishproof.notation.seams import margin, seams
from fishproof.notation.tree import (
    ZERO,
    Call,
    Formula,
    Name,
    Number,
    call,
    free_names,
    heads,
    links,
    rational,
    rebuild,
    substitute,
)
from fishproof.numeric.balls import Outcome, Point, approximate, certain_sign, compare
from fishproof.numeric.points import Domain, generic
from fishproof.numeric.zeros import landmarks

_BY_CASES = ("abs", "max", "min", "cbrt")
_MOST_CUTS = 6


class Piece(NamedTuple):
    start: Formula
    end: Formula
    plain: Formula  # what the integrand seems to be there, with no cases in it


def pieces(body: Formula, x: str, ends: tuple[Formula, Formula], claim: Claim) -> list[Piece]:
    """As they lie at one point of the domain."""
    fixed = substitute(body, pinned(claim.conditions))
    for point in Domain(claim.names, claim.conditions).sample(1, generic):
        low, high = (found[0] if (found := approximate(end, point)) else None for end in ends)
        if low is not None and high is not None and low > high:
            return [Piece(b, a, plain) for a, b, plain in pieces(body, x, ends[::-1], claim)]
        cuts = {}
        for cut in (cut for seam in seams(fixed) for cut in _zeros(seam, x, (low, high))):
            if (found := approximate(cut, point)) and _is_between(low, found[0], high):
                cuts[found[0]] = cut
        marks = [(low, ends[0]), *sorted(cuts.items())[:_MOST_CUTS], (high, ends[1])]
        return [
            Piece(start, end, _without_cases(body, {**point, x: rational(_inside(a, b))}))
            for (a, start), (b, end) in pairwise(marks)
        ]
    return [Piece(*ends, body)]


def pinned(conditions: tuple[Formula, ...]) -> dict[str, Formula]:
    """A value for one name of each equation among the conditions."""
    values: dict[str, Formula] = {}
    for link in links(*conditions):
        gap = substitute(margin(link), values)
        names = sorted(free_names(gap), key=lambda name: Name(name) != link.args[0])
        found = ({x: zero} for x in names for zero in _zeros(gap, x, (None, None)))
        if link.head == "=" and (new := next(found, None)):
            values = {name: substitute(value, new) for name, value in values.items()} | new
    return values


def _is_between(low: Fraction | None, value: Fraction, high: Fraction | None) -> bool:
    return (low is None or low < value) and (high is None or value < high)


def _inside(low: Fraction | None, high: Fraction | None) -> Fraction:
    if low is None or high is None:
        return high - 1 if high is not None else (low or Fraction(0)) + 1
    return low + (high - low) * Fraction(3, 7)


def _zeros(
    seam: Formula, x: str, span: tuple[Fraction | None, Fraction | None]
) -> Iterator[Formula]:
    match seam:
        case _ if x not in free_names(seam):
            return
        case Call("neg" | "abs" | "**" | "/", (inner, *_)):
            yield from _zeros(inner, x, span)
        case Call("*", factors):
            yield from (zero for factor in factors for zero in _zeros(factor, x, span))
        case _ if (slope := _constant_slope(seam, x)) is not None:
            yield call("neg", call("/", substitute(seam, {x: ZERO}), slope))
        case _ if free_names(seam) == {x}:
            found = (mark.exact for mark in landmarks(seam, x, {}, span))
            yield from (cut for cut in found if not certain_sign(seam, {x: cut}))


def _constant_slope(formula: Formula, x: str) -> Formula | None:
    with suppress(NoDerivative):
        if x not in free_names(slope := derivative(formula, x)):
            return slope
    return None


def _without_cases(formula: Formula, point: Point) -> Formula:
    match formula:
        case Call("sqrt", (Call("**", (base, Number("2"))),)):
            return _without_cases(call("abs", base), point)
        case Call(head, args) if head in _BY_CASES:
            return _without_cases(instantiate(FUNCTIONS[head].equals, head, args), point)
        case Call("if", (condition, value, otherwise)) if "any" not in heads(condition):
            holds = all(compare(link, point) is Outcome.HOLDS for link in links(condition))
            return _without_cases(value if holds else otherwise, point)
    return rebuild(formula, lambda part: _without_cases(part, point))
