"""Sines and cosines as polynomials in those of independent angles, as with exponentials."""

from __future__ import annotations

from fractions import Fraction
from math import lcm
from typing import NamedTuple

from fishproof.notation.parser import parse
from fishproof.notation.tree import Call, call, head_of
from fishproof.verify.proof.interfaces import Evaluator
from fishproof.verify.proof.ratio import GENERATORS, NOUGHT, UNIT, Ratio, combination
from fishproof.verify.proof.tower import Atom, Tower

# The cosine and sine of the value of each inverse function, and of pi/n.
_INVERSES = {"asin": ("sqrt(1 - x**2)", "x"), "atan": ("1/sqrt(1 + x**2)", "x/sqrt(1 + x**2)")}
_PARTS_OF_PI = {
    1: ("-1", "0"),
    2: ("0", "1"),
    3: ("1/2", "sqrt(3)/2"),
    4: ("sqrt(2)/2", "sqrt(2)/2"),
    5: ("(1 + sqrt(5))/4", "sqrt(10 - 2*sqrt(5))/4"),
    6: ("sqrt(3)/2", "1/2"),
    8: ("sqrt(2 + sqrt(2))/2", "sqrt(2 - sqrt(2))/2"),
    12: ("(sqrt(6) + sqrt(2))/4", "(sqrt(6) - sqrt(2))/4"),
}
_HIGHEST_MULTIPLE = 24


class Turn(NamedTuple):
    cos: Ratio
    sin: Ratio

    def plus(self, other: Turn, tower: Tower) -> Turn:
        cos = self.cos * other.cos - self.sin * other.sin
        return Turn(*map(tower.reduced, (cos, self.sin * other.cos + self.cos * other.sin)))

    def times(self, count: int, tower: Tower) -> Turn:
        total, step = Turn(UNIT, NOUGHT), self if count > 0 else Turn(self.cos, -self.sin)
        for _ in range(abs(count)):
            total = total.plus(step, tower)
        return total


def is_inverse(atom: Atom) -> bool:
    return head_of(atom.formula) in _INVERSES


def turn(exact: Evaluator, angle: Ratio) -> Turn:
    tower = exact.signs.tower
    pi = exact.value(Call("pi"))
    inverses = [index for index, atom in enumerate(tower.atoms) if is_inverse(atom)]
    known = [pi, *(Ratio(GENERATORS[index]) for index in inverses)]
    weights = combination(angle, [*known, *tower.angles])
    if weights is None or _is_unwieldy(weights[1:]):
        tower.angles += [angle] * (weights is None)
        return _generators(tower, angle)
    total = Turn(UNIT, NOUGHT)
    for place, weight in enumerate(weights[len(known) :]):
        if weight.denominator > 1:
            _refine(tower, place, weight.denominator)
        total = total.plus(
            _generators(tower, tower.angles[place]).times(weight.numerator, tower), tower
        )
    if any(weight.denominator > 1 for weight in weights[1 : len(known)]) or (
        weights[0].denominator not in _PARTS_OF_PI
    ):
        return total.plus(_divided(exact, known, weights[: len(known)]), tower)
    rules = [(_PARTS_OF_PI[weights[0].denominator], pi, weights[0] % 2)]
    for index, weight in zip(inverses, weights[1:], strict=False):
        atom = tower.atoms[index]
        rules.append((_INVERSES[head_of(atom.formula)], atom.argument or NOUGHT, weight))
    for texts, x, weight in rules:
        if weight:
            part = Turn(*map(exact.with_names({"x": x}).value, map(parse, texts)))
            total = total.plus(part.times(weight.numerator, tower), tower)
    return total


def _is_unwieldy(weights: list[Fraction]) -> bool:
    return any(max(abs(w.numerator), w.denominator) > _HIGHEST_MULTIPLE for w in weights)


def _generators(tower: Tower, angle: Ratio) -> Turn:
    formula, count = tower.formula(angle), len(tower.atoms)
    pair = Turn(*(tower.adjoin(Atom(call(head, formula), argument=angle)) for head in Turn._fields))
    if len(tower.atoms) > count:
        tower.add_root(pair.sin**2, UNIT - pair.cos**2)
    return pair


def _refine(tower: Tower, place: int, degree: int) -> None:
    """Replace an independent angle by a part of it."""
    whole = _generators(tower, tower.angles[place])
    tower.angles[place] *= Ratio.of(Fraction(1, degree))
    for old, new in zip(
        whole, _generators(tower, tower.angles[place]).times(degree, tower), strict=True
    ):
        tower.add_root(old, new)


def _divided(exact: Evaluator, angles: list[Ratio], weights: list[Fraction]) -> Turn:
    """cos(a/k) is a root of the Chebyshev polynomial T_k, less cos(a)."""
    tower, k = exact.signs.tower, lcm(*(weight.denominator for weight in weights))
    angle = sum((Ratio.of(w) * a for w, a in zip(weights, angles, strict=True)), NOUGHT)
    if k > _HIGHEST_MULTIPLE:
        return _generators(tower, angle)
    k = next(n for n in range(1, k + 1) if _is_known([w * n for w in weights]))
    whole, count = turn(exact, angle * Ratio.of(k)), len(tower.atoms)
    part = _generators(tower, angle)
    if len(tower.atoms) > count:
        rest = (whole.cos - part.times(k, tower).cos) / Ratio.of(2 ** (k - 1))
        tower.add_root(part.cos**k, part.cos**k + rest)
    return part


def _is_known(weights: list[Fraction]) -> bool:
    return weights[0].denominator <= 2 and all(weight.denominator == 1 for weight in weights[1:])
