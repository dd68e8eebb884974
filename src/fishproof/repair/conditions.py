"""Conditions that shut out every known failure of a claim, and keep as much as they can."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, islice

from fishproof.claims import Claim
from fishproof.notation.seams import margin, seams
from fishproof.notation.text import to_text
from fishproof.notation.tree import (
    CALCULUS,
    COMPARISONS,
    RANGED,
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
from fishproof.numeric.simple import is_simple, roundings, scaled
from fishproof.numeric.zeros import landmarks
from fishproof.repair.idle import has_new_cancelling
from fishproof.repair.trial import Trial
from fishproof.verify.domain import domain_of
from fishproof.verify.hunt import hunt

_MOST_CONDITIONS = 120
_LONGEST_EXACT_BOUND = 15  # characters; a longer one is rounded
_QUICK = (256,)  # bits


def narrower_domains(trial: Trial) -> Iterator[tuple[Formula, ...]]:
    """The best first. Failures that the caller adds to the trial meanwhile are heeded."""
    claim = trial.claim
    if not heads(claim.relation) & (CALCULUS | RANGED):
        trial.sort(hunt(claim, domain_of(claim), [*trial.failing[:1], *trial.holding[:1]]))
    for least in _least_counts(claim.relation):
        if not _met(least, [trial.counterexample]):
            yield (least,)
    if not trial.holding:
        return
    positive = tuple(call(">", Name(name), ZERO) for name in claim.names)
    telling = (c for c in _conditions(trial) if not has_new_cancelling(claim.relation, c))
    conditions = [*islice(dict.fromkeys(telling), _MOST_CONDITIONS), *positive]
    kept = {condition: _met(condition, trial.holding) for condition in conditions}
    choices = [*combinations(kept, 1), *combinations(kept, 2), positive]

    def worth(choice: tuple[Call, ...]) -> tuple[int, int]:
        return _common(choice, kept), -sum(len(to_text(condition)) for condition in choice)

    let_in: dict[Call, set[int]] = {}
    heeded = 0
    for choice in sorted((c for c in choices if c and _common(c, kept)), key=worth, reverse=True):
        if heeded < len(trial.failing):
            heeded, let_in = len(trial.failing), {c: _met(c, trial.failing) for c in kept}
        if not _common(choice, let_in) and _has_room(claim, choice):
            yield choice


def _common(choice: tuple[Call, ...], met: dict[Call, set[int]]) -> int:
    """How many points meet all the conditions."""
    return len(set.intersection(*(met[condition] for condition in choice)))


def _has_room(claim: Claim, added: tuple[Call, ...]) -> bool:
    """A domain that is narrowed to a point or an edge is no repair."""
    bounds = (link for link in links(*claim.conditions, *added) if link.head[0] in "<>")
    strict = [Call(link.head[0], link.args) for link in bounds]
    return bool(Domain(claim.names, strict).sample(1, points.wide))


def _met(condition: Call, drawn: list[Point]) -> set[int]:
    enough = {Outcome.HOLDS, Outcome.CLOSE} if 0 in COMPARISONS[condition.head] else {Outcome.HOLDS}
    return {n for n, point in enumerate(drawn) if compare(condition, point, _QUICK) in enough}


def _conditions(trial: Trial) -> Iterator[Call]:
    claim = trial.claim
    found = [seam for seam in seams(claim.relation) if not heads(seam) & CALCULUS]
    ordered = (link for link in links(claim.relation) if link.head != "=")
    margins = [margin(link) for link in ordered if not heads(link) & CALCULUS]
    sides: list[tuple[Formula, Formula]] = [(Name(name), ZERO) for name in claim.names]
    sides += _thresholds([*found, *margins], trial)
    sides += map(_sides, found)
    sides += [(Name(name), rational(1)) for name in claim.names]
    for left, right in dict.fromkeys(sides):
        signs = (">", ">=", "<", "<=", "!=") if margins else (">", ">=", "<", "<=")
        yield from (call(sign, left, right) for sign in signs)


def _least_counts(relation: Formula) -> Iterator[Call]:
    """A sum from 3 to n is empty at n = 2, and a formula for it seldom holds below that."""
    for part in walk(relation):
        match part:
            case Call("sum" | "product", (_, _, Number() as start, Name() as end)):
                yield from (call(">=", end, rational(start.value - step)) for step in (1, 0))


def _sides(seam: Formula) -> tuple[Formula, Formula]:
    match seam:
        case Call("+", (left, Call("neg", (right,)))):
            return left, right
    return seam, ZERO


def _thresholds(formulas: list[Formula], trial: Trial) -> Iterator[tuple[Formula, Formula]]:
    """Where a formula changes sign: at a number, or at a simple multiple of another symbol."""
    start, domain = trial.failing[0], domain_of(trial.claim)
    for formula in formulas:
        names = sorted(free_names(formula))
        for name in names:
            others = {other: start[other] for other in names if other != name}
            for mark in landmarks(formula, name, start, domain.span(name, start)):
                yield from ((Name(name), bound) for bound in _bounds(mark.exact, others))


def _bounds(exact: Formula, others: Point) -> Iterator[Formula]:
    value, _ = approximate(exact, {}) or (Fraction(0), False)
    if len(to_text(exact)) <= _LONGEST_EXACT_BOUND:
        yield exact
    elif not others and 1e-90 < abs(value) < 1e90:
        for rounded in roundings(value, 4):
            decimal = Number(f"{float(abs(rounded)):.4g}")
            yield call("neg", decimal) if rounded < 0 else decimal
    for other, given in others.items():
        unit, _ = approximate(given, {}) or (Fraction(0), False)
        if unit and value and is_simple(value / unit):
            yield scaled(Name(other), value / unit)
