"""The search among the forms of one formula, which has no integral and no root in it."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from fishproof.emit.stabilise.algebra import DEAD_ENDS, Algebra, Step
from fishproof.emit.stabilise.cases import Choice, Form, Split, by_cases, cost, leaves
from fishproof.emit.stabilise.moves import Moves
from fishproof.emit.stabilise.rules import Reason
from fishproof.emit.stabilise.trial import TOLERABLE, Array, Trial
from fishproof.notation.symbolic import Expr
from fishproof.notation.tree import Formula, call, size

AS_WRITTEN = Reason("as_written", "no rewrite does better here than the formula as it stands")
_HUNTS, _MOST_FINDS = 4, 40
_MOST_PROBES, _WORK_FOR_PROBES = 700, 25_000
_TURNS_TO_SHORTEN = 3  # of a form that is good but long
_MOST_GROWTH = 4  # of the cost of a form that falls short
_WORTH_OF_A_LOSS = 6  # as a cost
_WORTH_OF_A_TROUBLE, _COST_OF_AN_IDLE_STEP, _CLEAR_GAIN = 15, 15, 30  # as losses
_LARGEST_FORM = 900  # parts


class Budget:
    """The work that is left for a whole export, in parts of the forms that are tried."""

    def __init__(self, left: int) -> None:
        self.left = left


def guarded(form: Form, otherwise: Formula) -> Formula:
    if not form.provisos:
        return form.formula
    test = call("all", *form.provisos) if form.provisos[1:] else form.provisos[0]
    return call("if", test, form.formula, otherwise)


class Search:
    def __init__(
        self,
        written: Formula,
        algebra: Algebra,
        trial: Trial,
        holes: Sequence[Formula],
        budget: Budget,
    ) -> None:
        """`holes` are the tests for the places at which a limit can be given as a case."""
        self._algebra, self._trial, self._holes, self._budget = algebra, trial, holes, budget
        self._moves, self._written = Moves(algebra), written
        self.forms = {written: Form(written, (), AS_WRITTEN)}  # by the formula with its guard
        self._waiting: dict[Expr, Formula] = {}
        self._seen: set[Expr] = set()
        self._idle = {written: 0}  # the steps that led to each form since the last that gained
        self._turn = 0
        self._admit(algebra.expression(written), (), AS_WRITTEN, written)

    def best(self) -> Form | Split:
        """Each hunt looks for points at which the best cases so far are poor."""
        floor = self._budget.left / 4  # the rest is for the limits and the other parts
        probes = min(_MOST_PROBES, _WORK_FOR_PROBES // (cost(self._written) + 1))
        choice = self._improved((2 * floor + self._budget.left) / 3)
        for _ in range(_HUNTS):
            points, trial = self._trial.points, self._trial
            worst = [
                points[k] for k in np.argsort(-choice.loss, kind="stable")[:20] if choice.loss[k]
            ]
            tried = trial.near_zeros(form := self.joined(choice.tree), probes // 2)
            tried += trial.variants([*worst, *points[-_MOST_FINDS:]], probes // 4)
            tried += trial.variants(points[:: max(len(points) // probes, 1)], probes)
            mixed = [point for k in range(7) for point in tried[k::7]]  # so each kind has finds
            is_clean = not trial.add(mixed, form, _MOST_FINDS)
            if is_clean and choice.loss.max() <= TOLERABLE:
                break
            choice = self._improved((floor + self._budget.left) / 2)
        return self.tree()

    def tree(self) -> Form | Split:
        """If it must fall short, it is kept short as well."""
        longest = _MOST_GROWTH * cost(self._written) + 100
        for worth in _WORTH_OF_A_LOSS, 1, 1 / 4, 1 / 16, 1 / 64:
            choice = self._choice(worth)
            if choice.loss.max() <= TOLERABLE or cost(self.joined(choice.tree)) <= longest:
                break
        return choice.tree

    def _choice(self, worth: float) -> Choice:
        return by_cases(self._trial, [*self.forms.values()], self._table([*self.forms]), worth)

    def joined(self, tree: Form | Split) -> Formula:
        if isinstance(tree, Form):
            return guarded(tree, self._written)
        return call("if", tree.test, self.joined(tree.first), self.joined(tree.second))

    def _table(self, formulas: Sequence[Formula]) -> Array:
        """A poor value at a hole costs only the case that would mend it."""
        table = np.array([self._trial.loss(formula) for formula in formulas])
        for test in self._holes:
            at_hole = np.flatnonzero(self._trial.doubles(test))
            at_hole = at_hole[np.argsort(-self._trial.loss(self._written)[at_hole], kind="stable")]
            table[:, at_hole] = np.minimum(table[:, at_hole], TOLERABLE)
            table[:, at_hole[4:]] = 0
        return table

    def _improved(self, floor: float) -> Choice:
        spare = _TURNS_TO_SHORTEN
        while True:
            choice = self._choice(_WORTH_OF_A_LOSS)
            failing = choice.loss > TOLERABLE
            if not failing.any():
                is_long = cost(self.joined(choice.tree)) > 2 * cost(self._written) + 50
                is_plain = len(leaves(choice.tree)) == 1 and not choice.loss.any()
                spare -= 1 if is_long else _TURNS_TO_SHORTEN * (1 + is_plain)
            if spare < 0 or not self._waiting or self._budget.left <= floor:
                return choice
            for _ in range(3 if failing.any() and self._turn else 1):
                if self._waiting and self._budget.left > floor:
                    self._expand(failing)

    def _expand(self, failing: Array) -> None:
        """By turns: the best form overall, where the cases fail, and at one point of those."""
        waiting = [*self._waiting.values()]
        table = self._table(waiting)
        hopeless = failing & (self._table([*self.forms]).min(axis=0) > TOLERABLE)
        focus = np.flatnonzero(hopeless if hopeless.any() else failing)
        if self._turn % 3 == 0 or not focus.size:
            focus = np.arange(failing.size)
        elif self._turn % 3 == 2:
            focus = focus[[self._turn // 9 * 7 % focus.size]]
        self._turn += 1
        troubles = np.array([self._trial.doubles.troubles(form)[focus] for form in waiting])
        here = table[:, focus] + _WORTH_OF_A_TROUBLE * troubles * (table[:, focus] > TOLERABLE)
        scores = here.mean(axis=1, dtype=float) + table.mean(axis=1, dtype=float) / 4
        scores += [cost(form) / 8 + _COST_OF_AN_IDLE_STEP * self._idle[form] for form in waiting]
        start = [*self._waiting][best := int(np.argmin(scores))]
        form, poor = self.forms[key := self._waiting.pop(start)], table[best] > 0
        poor &= self._trial.doubles.hold(form.provisos)
        self._budget.left -= 4 * size(form.formula) + 100

        def is_suspect(part: Expr) -> bool:
            return bool(self._trial.doubles.troubles(self._algebra.formula(part))[poor].any())

        with suppress(*DEAD_ENDS):
            for reason, (value, provisos) in self._moves(Step(start, form.provisos), is_suspect):
                self._admit(value, provisos, reason, key)

    def _admit(
        self, value: Expr, provisos: tuple[Formula, ...], reason: Reason, parent: Formula
    ) -> None:
        with suppress(*DEAD_ENDS):
            form = Form(self._algebra.formula(value), tuple(dict.fromkeys(provisos)), reason)
            key = guarded(form, self._written)
            if value in self._seen and (key in self.forms or provisos):
                return
            self._seen.add(value)
            self._budget.left -= cost(form.formula)
            if size(form.formula) <= _LARGEST_FORM:
                self.forms.setdefault(key, form)
                self._waiting[value] = key
                gains = self._trial.loss(parent) - self._trial.loss(key)
                self._idle.setdefault(
                    key, 0 if gains.max() > _CLEAR_GAIN else self._idle[parent] + 1
                )
