"""An export's best form: its cases, integrands and equations are each searched in turn."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import compress, cycle

import numpy as np

from fishproof.claims import Export, Simulation
from fishproof.emit.names import unused
from fishproof.emit.stabilise.algebra import DEAD_ENDS, Algebra, Notes
from fishproof.emit.stabilise.cases import Form, Split, cost, leaves
from fishproof.emit.stabilise.forms import AS_WRITTEN, Budget, Search, guarded
from fishproof.emit.stabilise.proving import follows, implied_signs, is_proved, negated, where_real
from fishproof.emit.stabilise.removable import Hole, holes_of, is_proved_at, projected
from fishproof.emit.stabilise.rules import Reason, with_plain_cures
from fishproof.emit.stabilise.trial import TOLERABLE, Point, Probe, Trial
from fishproof.emit.stabilise.truth import differ
from fishproof.notation.definitions import Definition
from fishproof.notation.text import to_text
from fishproof.notation.tree import (
    ONE,
    SOLVED,
    ZERO,
    Call,
    Formula,
    Name,
    arguments_of,
    call,
    free_names,
    fresh_name,
    head_of,
    heads,
    minus,
    rebuild,
    substitute,
    walk,
)

_WORK = 40_000  # parts of forms
_LARGEST_FORMULA = 400  # its cost; the parts of a larger one are searched one by one
_MOST_POINTS, _MOST_VARIANTS = 450, 150
_SLOW = {*SOLVED, "hyp2f1", "hyp3f2", "gammainc"}  # around them, each is one more argument
_SHARES_OF_A_RANGE = (0.37, 0.0, 0.81, 1e-9, 1.0, 0.052, 1 - 1e-7, 1e-3, 0.6)
_STAND_INS = (0.73, 41.0, -2.3, 1.9e-4, 5.1e5, -0.06, 1.2)  # its values
_GENERAL = Reason("general", "the formula, away from the points where it has only a limit")
_FURTHER = Reason("further_cases", "no one form keeps the digits throughout, so it is split again")

Conditions = tuple[Formula, ...]


def stabilised(export: Export, points: Sequence[Point]) -> Export:
    """With the best form that is found; the export itself if none is better than its value."""
    if isinstance(export, Simulation):
        return export
    written, finder = export.references[0], _Finder()
    with np.errstate(all="ignore"):
        form = with_plain_cures(finder.form(written, export.conditions, points))
    if form == with_plain_cures(written):
        return export
    taken = {*(s.name for s in export.arguments), *(d.name for d in export.definitions)}
    named = list(finder.branches(form, taken | {part[0] for part in walk(form)}))
    return replace(
        export,
        forms=(form,),
        definitions=(*export.definitions, *(definition for definition, _ in named)),
        meanings=(*export.meanings, *((d.name, meaning) for d, meaning in named)),
        untruncated=finder.untruncated(form),
        is_form_proved=finder.is_proved,
    )


class _Finder:
    def __init__(self) -> None:
        self._notes, self._budget = Notes(), Budget(_WORK)
        self.is_proved = True

    def form(self, value: Formula, conditions: Conditions, points: Sequence[Point]) -> Formula:
        if not (points and arguments_of(value) and free_names(value)):
            return value
        match value:
            case Call("if", (test, *branches)):
                found = []
                for branch, holds in zip(branches, (test, negated(test)), strict=True):
                    own = [*compress(points, Probe(points)(holds))]
                    found.append(self.form(branch, (*conditions, holds), own))
                return call("if", test, *found)
            case Call(head) if head in SOLVED:
                return self._inside(value, conditions, points)
        if (rescaled := _over_unit_ranges(value)) != value:
            self.is_proved = False  # the checker changes no variable
            return self.form(rescaled, conditions, points)
        if head_of(value) not in _SLOW and (slow := list(_outermost(value, _SLOW))):
            names = {part: Name(f"(slow {k})") for k, part in enumerate(slow)}
            values = cycle(_STAND_INS)
            wider = [
                point | {name.text: next(values) for name in names.values()} for point in points
            ]
            inner = {name.text: self.form(part, conditions, points) for part, name in names.items()}
            return self._put(self.form(_replaced(value, names), conditions, wider), inner)
        if cost(value) <= _LARGEST_FORMULA and head_of(value) not in _SLOW:
            with suppress(*DEAD_ENDS):
                return self._searched(value, conditions, points)
        return rebuild(value, lambda part: self.form(part, conditions, points))

    def _inside(self, solver: Call, conditions: Conditions, points: Sequence[Point]) -> Formula:
        body, variable, start, end = solver.args
        doubles, name = Probe(points), variable[0]
        low, high = doubles(start), doubles(end)
        shares = np.resize(_SHARES_OF_A_RANGE, len(points))
        values = low + np.where(np.isinf(high), shares / (1.001 - shares), (high - low) * shares)
        inner = [point | {name: float(x)} for point, x in zip(points, values, strict=True)]
        known = tuple(c for c in conditions if name not in free_names(c))
        if name not in free_names(start, end) and not heads(call("", start, end)) & SOLVED:
            is_upwards = solver.head == "root" or is_proved(call("<=", start, end), conditions)
            known += (call(">=", variable, start), call("<=", variable, end)) * is_upwards
        ends = (self.form(x, conditions, points) for x in (start, end))
        return call(solver.head, self.form(body, known, inner), variable, *ends)

    def _searched(self, value: Formula, conditions: Conditions, points: Sequence[Point]) -> Formula:
        conditions = tuple(c for c in conditions if not heads(c) & _SLOW)
        trial = Trial(value, conditions)
        trial.add(_spread(points, _MOST_POINTS if self._budget.left > 0 else _MOST_POINTS // 8))
        trial.add(trial.variants(_spread(trial.points, _MOST_VARIANTS), _MOST_VARIANTS))
        if not trial.points:
            return value
        self._budget.left -= cost(value) * 10
        cases = {part: self.form(part, conditions, points) for part in _outermost(value, {"if"})}
        written = with_plain_cures(_replaced(value, cases))
        known = (*conditions, *implied_signs(free_names(value), conditions), *where_real(value))
        algebra = Algebra(_replaced(value, cases), known, self._notes)
        holes = holes_of(value, conditions, algebra, trial)
        search = Search(written, algebra, trial, [hole.test for hole in holes], self._budget)
        tree = search.best()
        while wrong := [
            f for f in leaves(tree) if differ(self.untruncated(f.formula), value, _where(f, trial))
        ]:
            del search.forms[guarded(wrong[0], written)]
            tree = search.tree()
        is_poor = trial.loss(search.joined(tree)) > TOLERABLE
        needed = []
        for hole in holes:
            if (is_poor & (is_there := trial.doubles(hole.test))).any():
                needed.append(hole)
                is_poor &= ~is_there
        elsewhere = tuple(negated(hole.test) for hole in needed)
        form = self._settled(tree, value, written, known, elsewhere)
        for place, hole in reversed(list(enumerate(needed))):
            self.is_proved = self.is_proved and is_proved_at(hole, value, conditions)
            self._notes.reasons.setdefault(form, _GENERAL)
            form = call(
                "if",
                hole.test,
                self._at_hole(hole, conditions + elsewhere[:place], trial.points),
                form,
            )
        return form

    def _at_hole(self, hole: Hole, conditions: Conditions, points: Sequence[Point]) -> Formula:
        there = tuple(substitute(c, hole.roots) for c in conditions)
        there = tuple(c for c in there if free_names(c))
        form = self.form(hole.limit, there, projected(points, hole.roots, conditions))
        place = to_text(hole.test)
        words = re.findall("[A-Za-z0-9]+", place.removeprefix("all"))
        name = "limit" if hole.is_singular else "edge"
        why = "has no value at {}, so this is its limit" if hole.is_singular else "is simpler at {}"
        name += f"_at_{'_'.join(words)}" * (len(words) <= 4)
        self._notes.reasons[form] = Reason(name, "the formula " + why.format(place))
        return form

    def _settled(
        self,
        tree: Form | Split,
        value: Formula,
        written: Formula,
        known: Conditions,
        path: Conditions = (),
    ) -> Formula:
        """As one formula. A proviso that the checker cannot prove becomes a test."""
        if isinstance(tree, Split):
            sides = zip((tree.first, tree.second), (tree.test, negated(tree.test)), strict=True)
            branches = [
                self._settled(side, value, written, known, (*path, holds)) for side, holds in sides
            ]
            self._notes.reasons.setdefault(split := call("if", tree.test, *branches), _FURTHER)
            return split
        open_ = tuple(p for p in tree.provisos if not follows(p, (*known, *path)))
        if tree.formula != written and self.is_proved:
            claim = call("=", self.untruncated(tree.formula), value)
            self.is_proved = is_proved(claim, known + tree.provisos)
        self._notes.reasons.setdefault(tree.formula, tree.reason)
        self._notes.reasons.setdefault(written, AS_WRITTEN)
        self._notes.reasons.setdefault(
            whole := guarded(tree._replace(provisos=open_), written), _FURTHER
        )
        return whole

    def _put(self, form: Formula, values: dict[str, Formula]) -> Formula:
        """Substitutes in the form, and in the notes on its parts."""
        for part in dict.fromkeys(walk(form)):
            if part in self._notes.reasons:
                self._notes.reasons[substitute(part, values)] = self._notes.reasons[part]
            if part in self._notes.exact:
                self._notes.exact[substitute(part, values)] = substitute(
                    self._notes.exact[part], values
                )
        return substitute(form, values)

    def untruncated(self, form: Formula) -> Formula:
        if form in self._notes.exact:
            return self.untruncated(self._notes.exact[form])
        return rebuild(form, self.untruncated)

    def branches(self, form: Formula, taken: set[str]) -> Iterator[tuple[Definition, str]]:
        """A definition for each branch that was made here, with its meaning."""
        parts = (x for part in walk(form) if head_of(part) == "if" for x in arguments_of(part)[1:])
        for branch in dict.fromkeys(parts):
            if reason := self._notes.reasons.get(branch):
                taken.add(name := unused(reason.name, taken))
                yield Definition(name, (), branch), reason.meaning


def _over_unit_ranges(value: Formula) -> Formula:
    """A mean over a range has a limit where that is empty, so the width is set free to cancel."""
    divisors = {x for p in walk(value) if head_of(p) == "/" for x in walk(arguments_of(p)[1])}
    changes = {}
    for part in _outermost(value, SOLVED):
        body, variable, start, end = arguments_of(part)
        width = end if start == ZERO else minus(end, start)
        if head_of(part) == "integrate" and width in divisors and free_names(width):
            share = fresh_name(variable[0], free_names(part))
            moved = call("*", width, share)
            body = substitute(
                body, {variable[0]: moved if start == ZERO else call("+", start, moved)}
            )
            changes[part] = call("*", width, call("integrate", body, share, ZERO, ONE))
    return _replaced(value, changes)


def _where(form: Form, trial: Trial) -> list[Point]:
    """Some points at which it should be equal to the value, whether or not it is used there."""
    return _spread([*compress(trial.points, trial.doubles.hold(form.provisos))], 60)


def _spread(points: Sequence[Point], most: int) -> list[Point]:
    """Evenly, and with the last, which may be one at which the code is known to be poor."""
    count = min(most, len(points))
    return [points[(k + 1) * len(points) // count - 1] for k in range(count)]


def _outermost(formula: Formula, wanted: set[str]) -> Iterator[Formula]:
    if head_of(formula) in wanted:
        return iter([formula])
    return iter(dict.fromkeys(p for x in arguments_of(formula) for p in _outermost(x, wanted)))


def _replaced(formula: Formula, changes: Mapping[Formula, Formula]) -> Formula:
    return changes.get(formula) or rebuild(formula, lambda part: _replaced(part, changes))
