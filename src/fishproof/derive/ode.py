"""Initial value problems: the choice of a solution, and what makes it one."""

from collections.abc import Sequence

from fishproof.claims import Check
from fishproof.derive.continuity import against_blow_up
from fishproof.derive.sampling import seems_never_to_hold, seems_real, seems_to_fail
from fishproof.derive.scope import Scope
from fishproof.derive.signs import has_sign
from fishproof.errors import InputError
from fishproof.notation.symbolic import Expr
from fishproof.notation.text import to_text
from fishproof.notation.tree import (
    ZERO,
    Call,
    Formula,
    Name,
    call,
    free_names,
    fresh_name,
    substitute,
    walk,
)

_CLOSED = {"<": "<=", ">": ">="}


class InitialValueProblem:
    def __init__(self, scope: Scope, rate: Formula, state: str, time: str, start: Formula) -> None:
        self._scope, self._rate, self._start = scope, rate, start
        self._state, self._time = state, time
        self._domain = scope.conditions_on(state, rate)

    def choose(self, paths: Sequence[Expr]) -> Expr:
        """The first that begins at the start. If none does, one whose checks will show why."""
        read = {path: self._scope.read_value(path) for path in paths}
        partly = []
        for path, formula in read.items() if len(paths) > 1 else ():
            begins = self._begins(formula).claim
            if not seems_never_to_hold(begins):
                if not seems_to_fail(begins) and seems_real(begins.relation, begins.conditions):
                    return path
                partly.append(path)
        if len(partly) > 1:
            example = "".join(f", such as {to_text(c)}" for c in self._borders(read[partly[0]])[:1])
            raise InputError(
                "the solution has different forms in different parts of the domain; "
                f"choose a part with where={example}"
            )
        return (partly or paths)[0]

    def admits(self, path: Formula) -> bool:
        """Whether it starts in the domain or on its edge, for some values of the symbols."""
        return not self._domain or not seems_never_to_hold(
            self._scope.claim(call("all", *(check.claim.relation for check in self.start_checks())))
        )

    def provisos(self, path: Formula) -> list[Formula]:
        return [self._scope.put(_closed(c), {self._state: path}) for c in self._domain]

    def start_checks(self) -> list[Check]:
        return [
            Check(
                f"{to_text(condition)}, at the start {self._state} = {to_text(self._start)},",
                self._scope.claim(self._scope.put(_closed(condition), {self._state: self._start})),
            )
            for condition in self._domain
        ]

    def demands(self, path: Formula) -> list[Check]:
        """What makes it a solution. The equation at the time itself comes last."""
        scope, time = self._scope, Name(self._time)
        satisfies = call("=", call("diff", path, time), scope.put(self._rate, {self._state: path}))
        equation = f"diff({self._state}, {self._time}) = {to_text(self._rate)}"
        on_the_way = [*against_blow_up(scope, scope.unfold(path), self._time, ZERO)]
        if not self._covers_earlier_times(satisfies):
            on_the_way.append((equation, scope.unfold(satisfies)))
        return [
            self._begins(path),
            *(self._since_the_start(text, relation) for text, relation in on_the_way),
            Check(equation, scope.claim(satisfies)),
        ]

    def rivals(self, path: Formula) -> list[list[Check]]:
        """What would make it another solution."""
        return [self.demands(path)] if self.admits(path) else []

    def _borders(self, path: Formula) -> list[Formula]:
        """Conditions under which its constant roots and logarithms would be real."""
        inside = (
            call(">", p.args[0], ZERO)
            for p in walk(path)
            if isinstance(p, Call) and p.head in ("sqrt", "log")
        )
        constant = (c for c in inside if self._time not in free_names(c))
        return [c for c in constant if seems_to_fail(self._scope.claim(c))]

    def _begins(self, path: Formula) -> Check:
        begins = call("=", self._scope.put(path, {self._time: ZERO}), self._start)
        return Check(f"the start {self._state} = {to_text(self._start)}", self._scope.claim(begins))

    def _since_the_start(self, text: str, relation: Formula) -> Check:
        if self._covers_earlier_times(relation):
            return Check(text, self._scope.claim(relation))
        time, earlier = Name(self._time), fresh_name(self._time, {*self._scope.symbols})
        span = call("all", call("<", ZERO, earlier), call("<=", earlier, time))
        if not has_sign(self._scope.claim(call(">=", time, ZERO))):
            span = call(
                "any", span, call("all", call("<=", time, earlier), call("<=", earlier, ZERO))
            )
        claim = self._scope.claim(substitute(relation, {self._time: earlier}), (span,))
        return Check(f"for {earlier.text} between 0 and {self._time}, {text}", claim)

    def _covers_earlier_times(self, relation: Formula) -> bool:
        """With each time, the domain holds all that lie between it and 0."""
        time = Name(self._time)
        conditions = self._scope.conditions_on(self._time, relation)
        return all(c.head not in ("=", "any") and {*c.args} == {time, ZERO} for c in conditions)


def _closed(condition: Call) -> Formula:
    """The condition with its boundary."""
    if condition.head in ("any", "all", "chain"):
        return call(condition.head, *(_closed(p) for p in condition.args if isinstance(p, Call)))
    if condition.head == "!=":
        return call("=", ZERO, ZERO)
    return call(_CLOSED.get(condition.head, condition.head), *condition.args)
