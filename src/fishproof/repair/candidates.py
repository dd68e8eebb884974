"""Edits of a comparison that make it hold, in doubles, at a point where it failed."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, TypeAlias

import numpy as np

from fishproof.notation.tree import (
    Call,
    Formula,
    Name,
    Number,
    arguments_of,
    call,
    head_of,
    heads,
    rebuild,
    size,
    walk,
)
from fishproof.repair.edits import Edit, Editor
from fishproof.repair.numbers import with_fitted_number
from fishproof.repair.surgery import OPAQUE, parts_of, places, put
from fishproof.repair.trial import Trial
from fishproof.repair.variants import TOLERANCE, Screen, Variants, combined

Search: TypeAlias = Callable[[Call, Screen, Editor], Iterator[Edit]]

_COST_ON_THE_LEFT = 0.35  # the left side is more often the premise
_COST_OF_COPIES = 0.3
_MOST_PAIRS = 6_000_000
_MOST_HITS, _MOST_KEPT = 2000, 500
_MOST_IN_AN_OPERATOR = 1000
_MOST_PHRASES, _LONGEST_PHRASE = 12, 9
_LARGEST_FOR_EXTRAS = 300  # parts of a side
_POINTS_TO_CHOOSE_FROM = 8


def priced_edits(link: Call, trial: Trial, search: Search) -> dict[Call, float]:
    """What the search finds, the cheapest first."""
    symbols = list(map(Name, trial.claim.names))
    editor = Editor(symbols, _phrases(link) if search is one_edit else ())
    with np.errstate(all="ignore"):
        screens = [Screen(point, editor) for point in trial.failing[:_POINTS_TO_CHOOSE_FROM]]
        clear = (screen for screen in screens if _clarity(link, screen) == len(link.args))
        screen = next(clear, None) or max(screens, key=lambda found: _clarity(link, found))
        found = list(search(link, screen, editor))

    def price(edit: Edit) -> float:
        cost, edited = edit
        is_on_the_left = arguments_of(edited)[0] != link.args[0]
        return cost + _COST_ON_THE_LEFT * is_on_the_left + size(edited) / 1000

    prices: dict[Call, float] = {}
    written = {*walk(link)}
    for edit in sorted(found, key=price)[:_MOST_KEPT]:
        sides = (_tidied(side, written) for side in arguments_of(edit[1]))
        prices.setdefault(call(link.head, *sides), price(edit))
    return prices


def one_edit(link: Call, screen: Screen, editor: Editor) -> Iterator[Edit]:
    for place, side in enumerate(link.args):
        yield from _hits(link, screen, {place: screen.once(side)})
        if size(side) <= _LARGEST_FOR_EXTRAS and link.head == "=":
            edits = list(_throughout(side, Editor(editor.symbols)))
            edits += with_fitted_number(side, screen.value(link.args[1 - place]), screen)
            yield from _hits(link, screen, {place: screen.listed(edits)})


def one_edit_in_an_operator(link: Call, screen: Screen, editor: Editor) -> Iterator[Edit]:
    """Inside a derivative, limit or sum, where each variant has to be evaluated by itself."""
    for outer, whole in places(link):
        match whole:
            case Call(head, (body, Name() as variable, *_)) if head in OPAQUE - {"integrate"}:
                inner = Editor(list(dict.fromkeys((*editor.symbols, variable))))
                edits = ((path, edit) for path, part in places(body) for edit in inner(part, ""))
                for path, (cost, part) in islice(edits, _MOST_IN_AN_OPERATOR):
                    edited = put(link, (*outer, 0, *path), part)
                    if _agrees(link.head, *map(screen.value, arguments_of(edited))):
                        yield cost, edited


def two_edits(link: Call, screen: Screen, _: Editor) -> Iterator[Edit]:
    if not _clarity(link, screen):
        return
    singles = {place: screen.once(side) for place, side in enumerate(link.args)}
    for place, side in enumerate(link.args):
        if len(singles[place].values) ** 2 <= 2 * _MOST_PAIRS:
            yield from _hits(link, screen, {place: screen.twice(side)})
    if len(singles[0].values) * len(singles[1].values) <= _MOST_PAIRS:
        yield from _hits(link, screen, singles)


def _clarity(link: Call, screen: Screen) -> int:
    """How many sides have a value in doubles; none counts if doubles cannot see the failure."""
    sides = list(map(screen.value, link.args))
    return 0 if _agrees(link.head, *sides) else int(np.isfinite(sides).sum())


def _agrees(comparison: str, left: Any, right: Any) -> Any:
    scale = np.where((left == 0) | (right == 0), 1e-3, np.abs(left))
    is_close = (left == right) | (np.abs(left - right) < TOLERANCE * scale)
    if comparison in ("=", "!="):
        return is_close
    return is_close | (left < right if "<" in comparison else left > right)


def _hits(link: Call, screen: Screen, varied: dict[int, Variants]) -> Iterator[Edit]:
    sides, edit_at = combined(link, varied, screen)
    return map(edit_at, np.flatnonzero(_agrees(link.head, *sides))[:_MOST_HITS])


def _phrases(link: Call) -> list[Formula]:
    """Short parts of the claim, which a printer may have lost elsewhere in it."""
    parts = (part for side in link.args for _, part in places(side) if not heads(part) & OPAQUE)
    short = dict.fromkeys(p for p in parts if 1 < size(p) <= _LONGEST_PHRASE and p not in link.args)
    return [*sorted(short, key=size)[:_MOST_PHRASES], Number("3")]


def _throughout(side: Formula, editor: Editor) -> Iterator[Edit]:
    """One slip that was copied: the same edit wherever a part stands."""

    def changed(formula: Formula, old: Formula, new: Formula) -> Formula:
        if formula == old or not parts_of(formula):
            return new if formula == old else formula
        return rebuild(formula, lambda part: changed(part, old, new))

    for old, count in Counter(part for _, part in places(side)).items():
        for cost, new in editor(old, "") if count > 1 else ():
            if new != call("neg", old):
                yield cost + _COST_OF_COPIES, changed(side, old, new)


def _tidied(formula: Formula, written: set[Formula]) -> Formula:
    """Without any double negative that an edit has made."""
    if formula in written:
        return formula
    if head_of(formula) == "neg" == head_of(inner := arguments_of(formula)[0]):
        return _tidied(arguments_of(inner)[0], written)
    return rebuild(formula, lambda part: _tidied(part, written))
