"""The checks of earlier steps, owed again where a later step takes a symbol out of its domain."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fishproof.claims import Check, Claim, Step
from fishproof.derive.sampling import GLANCE, outcomes, seems_never_to_hold
from fishproof.derive.scope import Scope
from fishproof.derive.signs import has_sign
from fishproof.errors import InputError
from fishproof.notation.tree import (
    INFINITY,
    LIMITS,
    ZERO,
    Call,
    Formula,
    Name,
    Number,
    call,
    free_names,
    fresh_name,
    links,
    minus,
    mirrored,
    substitute,
)
from fishproof.numeric.balls import Outcome

_FAR, _NEAR = Number("1000"), Number("0.001")  # how close a limit is looked at


class Move(NamedTuple):
    """Where a step takes a symbol."""

    ends: tuple[Formula, ...]  # one value, or the two ends of a range
    limit: str = ""  # the kind of limit, if the value is only approached

    def place(self, x: Name) -> Formula:
        """The condition that x is there."""
        first, last = self.ends[0], self.ends[-1]
        if not self.limit and first == last:
            return call("=", x, first)
        if not self.limit:
            return call("any", _between(first, x, last), _between(last, x, first))
        if first in (INFINITY, call("neg", INFINITY)):
            return call(">", x if first == INFINITY else call("neg", x), _FAR)
        gaps = (minus(x, first) if side > 0 else minus(first, x) for side in LIMITS[self.limit])
        return call("any", *(_between(ZERO, gap, _NEAR) for gap in gaps))


class Moves:
    """Those of one derivation."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._moved: list[Check] = []  # a symbol that went in may be moved in its turn

    def owed(self, steps: Sequence[Step], moves: Mapping[str, Move]) -> tuple[Check, ...]:
        """A substitution holds at any value, so its own check is never owed."""
        moves = {
            name: move._replace(ends=tuple(map(self._scope.unfold, move.ends)))
            for name, move in moves.items()
        }
        earlier = [
            Check(f"the step {step.name} is used outside its domain, and {check.text}", check.claim)
            for step in steps
            if not step.is_routine
            for check in step.checks
        ]
        held = [c for c in (*earlier, *self._moved) if moves.keys() & c.claim.names]
        moved = [self._at(check, moves) for check in held]
        self._moved = [*(check for check in self._moved if check not in held), *moved]
        owed = [
            new
            for old, new in zip(held, moved, strict=True)
            if not all(self._keeps(c, moves) for c in links(*old.claim.conditions))
        ]
        provisos = (
            self._at(
                Check(f"the step {step.name} gives no solution here: {c.text}", c.claim), moves
            )
            for step in steps
            for c in step.provisos
            if moves.keys() & c.claim.names
        )
        return (*owed, *(check for check in provisos if seems_never_to_hold(check.claim)))

    def _at(self, check: Check, moves: Mapping[str, Move]) -> Check:
        """Each symbol is renamed and placed by a condition, which works in a derivative too."""
        scope, claim = self._scope, check.claim
        taken = {*scope.symbols, *claim.names}
        names = {name: fresh_name(name, taken) for name in claim.names if name in moves}
        usual = scope.domain_of({*claim.names})
        conditions = [substitute(c, names) for c in claim.conditions if c not in usual]
        conditions += [moves[name].place(new) for name, new in names.items()]
        relation = substitute(claim.relation, names)
        domain = scope.domain_of(free_names(relation, *conditions), tuple(conditions))
        return Check(check.text, Claim(relation, tuple(domain)))

    def _keeps(self, condition: Call, moves: Mapping[str, Move]) -> bool:
        """Whether the condition plainly holds at the new values too."""
        if not (names := moves.keys() & free_names(condition)):
            return True
        if any(len(moves[name].ends) > 1 or moves[name].limit for name in names):
            ((name, move),) = moves.items()
            return self._keeps_all_along(condition, Name(name), move)
        try:
            return self._is_plain(substitute(condition, {n: moves[n].ends[0] for n in names}))
        except InputError:  # nothing can be put into a derivative
            return False

    def _keeps_all_along(self, condition: Call, x: Name, move: Move) -> bool:
        """Only for a bound on the symbol itself. Its edge may be reached from the inside."""
        head, (left, bound) = condition.head, (condition.args[0], condition.args[-1])
        if bound == x:
            head, left, bound = mirrored(head), bound, left
        if left != x or x.text in free_names(bound) or head == "=":
            return False
        if head == "!=":
            return bool(move.limit)
        inside = 1 if ">" in head else -1
        is_edge_allowed = not move.limit or LIMITS[move.limit] == (inside,)
        return all(
            end == (INFINITY if inside > 0 else call("neg", INFINITY))
            or (is_edge_allowed and end == bound)
            or self._is_plain(call(head[0] if move.limit else head, end, bound))
            for end in move.ends
        )

    def _is_plain(self, relation: Formula) -> bool:
        claim = self._scope.claim(relation)
        if not free_names(relation):
            return {*outcomes(Claim(relation), GLANCE)} == {Outcome.HOLDS}
        return relation in links(*claim.conditions) or has_sign(claim)


def _between(low: Formula, x: Formula, high: Formula) -> Formula:
    return call("all", call("<", low, x), call("<", x, high))
