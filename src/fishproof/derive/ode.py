"""Initial value problems: SymPy's solution, and what makes it one."""

from collections.abc import Iterator

import sympy

from fishproof.claims import Check
from fishproof.derive.powers import cancel_around_exponentials
from fishproof.derive.sampling import seems_never_to_hold
from fishproof.derive.scope import Scope
from fishproof.derive.signs import has_sign
from fishproof.errors import InputError
from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.parser import parse
from fishproof.notation.symbolic import Expr
from fishproof.notation.text import to_text
from fishproof.notation.tree import (
    ONE,
    ZERO,
    Call,
    Formula,
    Name,
    Number,
    call,
    comparisons,
    free_names,
    fresh_name,
    minus,
    substitute,
)

_CLOSED = {"<": "<=", ">": ">="}


class InitialValueProblem:
    def __init__(self, scope: Scope, rate: Formula, state: str, time: str, start: Formula) -> None:
        self._scope, self._rate, self._start = scope, rate, start
        self._state, self._time = state, time
        self._domain = scope.conditions_on(state, rate)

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
        begins = call("=", scope.put(path, {self._time: ZERO}), self._start)
        satisfies = call("=", call("diff", path, time), scope.put(self._rate, {self._state: path}))
        equation = f"diff({self._state}, {self._time}) = {to_text(self._rate)}"
        on_the_way = [*self._continuity(scope.unfold(path))]
        if not self._covers_earlier_times(satisfies):
            on_the_way.append((equation, scope.unfold(satisfies)))
        return [
            Check(f"the start {self._state} = {to_text(self._start)}", scope.claim(begins)),
            *(self._since_the_start(text, relation) for text, relation in on_the_way),
            Check(equation, scope.claim(satisfies)),
        ]

    def _continuity(self, path: Formula) -> Iterator[tuple[str, Formula]]:
        """A proof leaves out poles. So each denominator must keep the sign that it starts with."""
        for part, exponent in dict.fromkeys(_singular_parts(path, self._time)):
            if has_sign(self._scope.claim(call(">", part, ZERO))):
                continue
            share: Formula = call("/", part, substitute(part, {self._time: ZERO}))
            if exponent is not None:
                if has_sign(self._scope.claim(call(">=", exponent, ZERO))):
                    continue
                share = call("if", call("<", exponent, ZERO), share, ONE)
            text = f"the condition against a blow-up, that {to_text(part)} keeps its sign,"
            yield text, call(">", share, ZERO)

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


def _singular_parts(formula: Formula, time: str) -> Iterator[tuple[Formula, Formula | None]]:
    """The parts at whose zeros the formula may be infinite, each with any exponent that it has."""
    if not isinstance(formula, Call) or time not in free_names(formula):
        return
    found: list[tuple[Formula, Formula | None]] = []
    if formula.head == "/":
        found = [*_factors(formula.args[1])]
    elif formula.head == "**":
        found = [(formula.args[0], formula.args[1])]
    elif (function := FUNCTIONS.get(formula.head)) and not function.at_zero:
        arguments = dict(zip(function.parameters, formula.args, strict=True))
        if function.equals:
            yield from _singular_parts(substitute(parse(function.equals), arguments), time)
            return
        if function.analytic_where:
            edges = comparisons(substitute(parse(function.analytic_where), arguments))
            found = [(a if b == ZERO else minus(a, b), None) for a, b in (e.args for e in edges)]
    yield from (pair for pair in found if time in free_names(pair[0]))
    for argument in formula.args:
        yield from _singular_parts(argument, time)


def _factors(denominator: Formula) -> Iterator[tuple[Formula, Formula | None]]:
    """A square only touches zero, at a point that is hard to find. Its base changes sign."""
    match denominator:
        case Call("*" | "neg" | "abs", parts) | Call("**", (*parts, Number())):
            for part in parts:
                yield from _factors(part)
        case _:
            yield denominator, None


def find_solution(rate: Expr, state: Expr, time: Expr, start: Expr) -> Expr:
    # dsolve is quicker, and its answer plainer, with dummies in place of long constants.
    first, slope, rest = sympy.symbols("first slope rest", cls=sympy.Dummy)
    constants = {first: start}
    line = rate.as_poly(state)
    if line is not None and line.degree() == 1 and not rate.has(time):
        constants |= {slope: sympy.factor(line.LC()), rest: sympy.factor(-line.TC() / line.LC())}
        rate = slope * (state - rest)
    path = sympy.Function("path")
    equation = sympy.Eq(path(time).diff(time), rate.subs(state, path(time)))
    try:
        found = sympy.dsolve(equation, ics={path(0): first})
    except (NotImplementedError, ValueError):
        found = None
    if not isinstance(found, sympy.Eq) or found.lhs != path(time):
        raise InputError("SymPy finds no single explicit solution; change the variable with via=")
    # A nonlinear solution comes with a needless division by the start less an equilibrium.
    solution = found.rhs if slope in constants else cancel_around_exponentials(found.rhs)
    return solution.xreplace(constants)
