"""Conditions that shut out every known failure of a claim, and keep as much as they can."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import ceil, floor, log10

from fishproof.claims import Claim
from fishproof.notation.seams import margin, seams
from fishproof.notation.text import to_text
from fishproof.notation.tree import (
    CALCULUS,
    COMPARISONS,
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
    walk,
)
from fishproof.numeric import points
from fishproof.numeric.balls import Outcome, Point, approximate, compare
from fishproof.numeric.points import Domain
from fishproof.numeric.simple import is_simple, scaled, simplest_between
from fishproof.numeric.zeros import landmarks
from fishproof.verify.domain import domain_of
from fishproof.verify.evidence import outcome_at
from fishproof.verify.hunt import hunt
from fishproof.verify.instances import instances

_POINTS = ((points.generic, 16), (points.wide, 16), (points.plain, 8))
_CALCULUS_POINTS = ((points.generic, 8),)
_MOST_CONDITIONS = 120
_QUICK = (256,)  # bits


@dataclass(frozen=True)
class Trial:
    """A claim, with points where it is known to fail and to hold."""

    claim: Claim
    failing: list[Point]
    holding: list[Point]

    @classmethod
    def of(cls, claim: Claim, counterexample: Point) -> Trial:
        domain = domain_of(claim)
        counts = _CALCULUS_POINTS if heads(claim.relation) & CALCULUS else _POINTS
        drawn = [point for spread, count in counts for point in domain.sample(count, spread)]
        trial = cls(claim, [], [])
        trial.sort(drawn)
        trial.failing.append(counterexample)
        return trial

    def about(self, claim: Claim) -> Trial:
        return Trial.of(claim, self.failing[-1])

    def sort(self, drawn: list[Point]) -> None:
        for point in drawn:
            outcome = outcome_at(self.claim.relation, point)
            if outcome is not Outcome.UNKNOWN:
                (self.holding if outcome is Outcome.HOLDS else self.failing).append(point)


def narrower_domains(trial: Trial) -> Iterator[tuple[Formula, ...]]:
    """The best first. Failures that the caller adds to the trial meanwhile are heeded."""
    claim = trial.claim
    if not heads(claim.relation) & CALCULUS and not heads(claim.relation) & {"sum", "product"}:
        starts = [*trial.failing[:1], *trial.holding[:1]]
        trial.sort(list(hunt(claim, domain_of(claim), starts)))
    if not trial.holding:
        return
    conditions = list(dict.fromkeys(_conditions(trial)))[:_MOST_CONDITIONS]
    kept = {condition: _met(condition, trial.holding) for condition in conditions}
    choices: list[tuple[Call, ...]] = [(condition,) for condition in conditions if kept[condition]]
    choices += combinations((condition for condition, in choices), 2)
    choices.append(tuple(call(">", Name(name), ZERO) for name in claim.names))
    kept |= {condition: _met(condition, trial.holding) for condition in choices[-1]}

    def worth(choice: tuple[Call, ...]) -> tuple[int, int]:
        covered = set.intersection(*(kept[condition] for condition in choice))
        return len(covered), -sum(len(to_text(condition)) for condition in choice)

    let_in: dict[Call, set[int]] = {}
    known = 0
    for choice in sorted(filter(None, choices), key=worth, reverse=True):
        if known != len(trial.failing):
            known, let_in = len(trial.failing), {c: _met(c, trial.failing) for c in kept}
        if worth(choice)[0] and not set.intersection(*map(let_in.__getitem__, choice)):
            if _has_room(Claim(claim.relation, (*claim.conditions, *choice))):
                yield choice


def _has_room(claim: Claim) -> bool:
    """A domain that is narrowed to a point or an edge is no repair."""
    strict = (Call(link.head.removesuffix("=") or "=", link.args) for link in links(*claim.conditions))
    conditions = [link for link in strict if link.head in ("<", ">")]
    return bool(Domain(claim.names, conditions).sample(1, points.wide))


def _met(condition: Call, drawn: list[Point]) -> set[int]:
    def is_met(point: Point) -> bool:
        outcome = compare(condition, point, _QUICK)
        return outcome is Outcome.HOLDS or (outcome is Outcome.CLOSE and 0 in COMPARISONS[condition.head])

    return {index for index, point in enumerate(drawn) if is_met(point)}


def _conditions(trial: Trial) -> Iterator[Call]:
    claim = trial.claim
    found = [seam for seam in seams(claim.relation) if not heads(seam) & CALCULUS]
    margins = [margin(link) for link in links(claim.relation) if not heads(link) & CALCULUS and link.head != "="]
    sides = [(Name(name), ZERO) for name in claim.names]
    sides += _thresholds([*found, *margins], trial)
    sides += map(_sides, found)
    sides += [(Name(name), rational(1)) for name in claim.names]
    for left, right in dict.fromkeys(sides):
        signs = (">", ">=", "<", "<=", "!=") if margins else (">", ">=", "<", "<=")
        yield from (call(sign, left, right) for sign in signs)


def _sides(seam: Formula) -> tuple[Formula, Formula]:
    match seam:
        case Call("+", (left, Call("neg", (right,)))):
            return left, right
    return seam, ZERO


def _thresholds(formulas: list[Formula], trial: Trial) -> Iterator[tuple[Formula, Formula]]:
    """Where a formula changes sign: at a number, or at a simple multiple of another symbol."""
    start = trial.failing[0]
    domain = domain_of(trial.claim)
    for formula in formulas:
        names = sorted(free_names(formula))
        for name in names:
            for value, exact in landmarks(formula, name, start, domain.span(name, start)):
                is_short = len(to_text(exact)) < 16
                if is_short or len(names) == 1:
                    yield from ((Name(name), end) for end in ([exact] if is_short else _rounded(value)))
                for other in names:
                    size, _ = approximate(start[other], {}) or (0, False)
                    if other != name and size and value and is_simple(value / size):
                        yield Name(name), scaled(Name(other), value / size)


def _rounded(value: Fraction) -> Iterator[Formula]:
    """Down and up, to four digits."""
    unit = Fraction(10) ** (floor(log10(abs(value))) - 3)
    for whole in (floor(value / unit), ceil(value / unit)):
        size = Number(f"{float(abs(whole) * unit):.4g}")
        yield call("neg", size) if whole < 0 else size
