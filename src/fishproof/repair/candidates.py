"""Edits of a comparison that make it hold at a point where it failed."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, Literal, TypeAlias

import numpy as np

from fishproof.notation.tree import Call, Formula, Name, Number, call, free_names, heads, rational, rebuild, walk
from fishproof.numeric.simple import scaled, simplest_between
from fishproof.repair.conditions import Trial
from fishproof.repair.edits import OPAQUE, Edit, Editor, replaced, size
from fishproof.repair.variants import Screen, Variants

Side: TypeAlias = Literal["left", "right", "both"]
Candidate: TypeAlias = tuple[float, Call]

_TOLERANCE = 1e-9  # relative
_COST_ON_THE_LEFT = 0.3  # the left side is more often the premise
_COST_OF_A_NUMBER, _COST_OF_A_FACTOR = 1.22, 1.5
_MOST_PAIRS = 6_000_000
_MOST_HITS = 2000
_MOST_PHRASES, _LONGEST_PHRASE = 12, 9
_LARGEST_FOR_EXTRAS = 300  # parts of a side
_UNKNOWN = Name("?")


def edited_sides(link: Call, trial: Trial, count: int) -> dict[Side, list[Candidate]]:
    """With one edit or two, by the side edited, the cheapest first."""
    symbols = list(map(Name, trial.claim.names))
    editor = Editor(symbols, _phrases(link) if count == 1 else ())
    with np.errstate(all="ignore"):
        screens = (Screen(point, editor) for point in trial.failing[:8])
        screen = max(screens, key=lambda found: _clarity(link, found))
        if count > 1 and not _clarity(link, screen):
            return {}
        found = list(_single(link, screen, editor) if count == 1 else _double(link, screen))
    by_side: dict[Side, list[Candidate]] = {}
    for cost, edited in dict.fromkeys(found):
        left, right = (old != new for old, new in zip(link.args, edited.args, strict=True))
        side: Side = "both" if left and right else "left" if left else "right"
        cost += _COST_ON_THE_LEFT * left + size(edited) / 1000
        by_side.setdefault(side, []).append((cost, edited))
    return {side: sorted(edits, key=lambda edit: edit[0]) for side, edits in by_side.items()}


def _clarity(link: Call, screen: Screen) -> int:
    """Whether doubles can see the failure at this point, and see both sides."""
    left, right = map(screen.value, link.args)
    return 0 if _agrees(link.head, left, right) else int(np.isfinite(left)) + int(np.isfinite(right))


def _agrees(comparison: str, left: Any, right: Any) -> Any:
    scale = np.where((left == 0) | (right == 0), 1e-3, np.abs(left))
    is_close = (left == right) | (np.abs(left - right) < _TOLERANCE * scale)
    return is_close | (("<" in comparison) & (left < right)) | ((">" in comparison) & (left > right))


def _hits(link: Call, screen: Screen, varied: dict[int, Variants]) -> Iterator[Candidate]:
    sides = list(map(screen.value, link.args))
    for place, axis in zip(varied, np.ix_(*(v.values for v in varied.values())), strict=True):
        sides[place] = axis
    for indices in np.argwhere(_agrees(link.head, *sides))[:_MOST_HITS]:
        total, edited = 0.0, link
        for place, index in zip(varied, indices, strict=True):
            cost, side = varied[place].edit_at(int(index))
            total, edited = total + cost, replaced(edited, place, side)
        yield total, edited


def _single(link: Call, screen: Screen, editor: Editor) -> Iterator[Candidate]:
    for place, side in enumerate(link.args):
        yield from _hits(link, screen, {place: screen.once(side)})
        if size(side) <= _LARGEST_FOR_EXTRAS and link.head == "=":
            edits = [*_throughout(side, Editor(editor.symbols))]
            edits += _with_fitted_number(side, screen.value(link.args[1 - place]), screen)
            values = np.array([screen.value(edit) for _, edit in edits])
            yield from _hits(link, screen, {place: Variants(values, edits.__getitem__)})


def _double(link: Call, screen: Screen) -> Iterator[Candidate]:
    singles = {place: screen.once(side) for place, side in enumerate(link.args)}
    for place, side in enumerate(link.args):
        if len(singles[place].values) ** 2 <= 2 * _MOST_PAIRS:
            yield from _hits(link, screen, {place: screen.twice(side)})
    if len(singles[0].values) * len(singles[1].values) <= _MOST_PAIRS:
        yield from _hits(link, screen, singles)


def _phrases(link: Call) -> list[Formula]:
    """Short parts of the claim, which a printer may have lost elsewhere in it."""
    parts = {p: size(p) for p in walk(link) if isinstance(p, Call) and p != link and p.args}
    parts = {p: n for p, n in parts.items() if free_names(p) <= free_names(link) and not heads(p) & OPAQUE}
    short = sorted((part for part in parts if parts[part] <= _LONGEST_PHRASE), key=parts.__getitem__)
    return [*short[:_MOST_PHRASES], Number("3")]


def _throughout(side: Formula, editor: Editor) -> Iterator[Edit]:
    """One slip that was copied: the same edit wherever a part stands."""

    def changed(formula: Formula, old: Formula, new: Formula) -> Formula:
        if formula == old:
            return new
        is_opaque = isinstance(formula, Call) and formula.head in OPAQUE
        return formula if is_opaque else rebuild(formula, lambda part: changed(part, old, new))

    for old, count in Counter(walk(side)).items():
        if count > 1:
            yield from ((cost + 0.3, changed(side, old, new)) for cost, new in editor(old, ""))


def _with_fitted_number(side: Formula, target: Any, screen: Screen) -> Iterator[Edit]:
    """Each number, and a factor on each term, solved for. Only a simple fraction is kept."""
    for path, part in _places(side, ()):

        def built(x: Formula, path: tuple[int, ...] = path) -> Formula:
            return _put(side, path, x)

        is_number = all(isinstance(p, Number) or p[0] in ("/", "neg") for p in walk(part))
        trial = built(_UNKNOWN if is_number else call("*", _UNKNOWN, part))
        start = float(screen.value(part)) if is_number else 1.0
        if (value := _simple(_solved(trial, target, start, screen))) is not None:
            if is_number:
                yield _COST_OF_A_NUMBER + 0.01 * len(str(value)), built(_like(part, value))
            elif value:
                yield _COST_OF_A_FACTOR, built(scaled(part, value))


def _like(old: Formula, value: Fraction) -> Formula:
    """A decimal for a decimal, if it ends."""
    if isinstance(old, Number) and "." in old.text and value > 0 and 10**6 % value.denominator == 0:
        return Number(f"{float(value):.6f}".rstrip("0").rstrip("."))
    return rational(value)


def _places(formula: Formula, path: tuple[int, ...], within: str = "") -> Iterator[Any]:
    if isinstance(formula, Number) or within not in ("*", "/") or size(formula) == 3:
        yield path, formula
    if isinstance(formula, Call) and formula.head not in OPAQUE:
        for place, part in enumerate(formula.args):
            yield from _places(part, (*path, place), formula.head)


def _put(formula: Formula, path: tuple[int, ...], new: Formula) -> Formula:
    if not path:
        return new
    assert isinstance(formula, Call)
    return replaced(formula, path[0], _put(formula.args[path[0]], path[1:], new))


def _solved(formula: Formula, target: Any, start: float, screen: Screen) -> float:
    """The secant method."""

    def miss(x: float) -> Any:
        return screen.value_with(formula, _UNKNOWN, np.float64(x)) - target

    a, b = start + 0.01, start * 1.1 + 0.1
    at_a = miss(a)
    for _ in range(25):
        at_b = miss(b)
        if not np.isfinite(at_b) or at_b == at_a or abs(b - a) < 1e-14 * abs(b):
            break
        a, at_a, b = b, at_b, b - at_b * (b - a) / (at_b - at_a)
    return float(b)


def _simple(value: float) -> Fraction | None:
    if not abs(value) < 1e9:
        return None
    near = Fraction(max(abs(value), 1e-3) * _TOLERANCE)
    found = simplest_between(Fraction(value) - near, Fraction(value) + near)
    return found if abs(found.numerator) * found.denominator < 10**6 else None
