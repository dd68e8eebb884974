"""The steps that must search for their result: integrals, roots and differential equations."""

from collections.abc import Mapping, Sequence

import sympy

from fishproof.claims import Check, Step
from fishproof.derive.continuity import finiteness
from fishproof.derive.defences import Solved
from fishproof.derive.equations import Equations, Unknown
from fishproof.derive.integrals import direct_integrals, searched_integral
from fishproof.derive.moves import Move
from fishproof.derive.ode import InitialValueProblem
from fishproof.derive.paths import find_paths
from fishproof.derive.powers import merge_powers
from fishproof.derive.roots import find_common_roots, find_roots
from fishproof.derive.sampling import seems_real, seems_to_fail, seems_undefined
from fishproof.derive.signs import has_sign, value_check
from fishproof.derive.steps import Steps
from fishproof.errors import InputError
from fishproof.notation.parser import parse
from fishproof.notation.symbolic import Expr
from fishproof.notation.text import to_text
from fishproof.notation.tree import (
    INFINITY,
    ZERO,
    Call,
    Formula,
    Name,
    call,
    heads,
    links,
    substitute,
)

_SEVERAL = (list, tuple, sympy.Tuple, sympy.MatrixBase)


class Solving(Steps):
    def integrate(
        self, value: Expr, span: tuple[Expr, Expr, Expr], antiderivative: Expr = None
    ) -> Expr:
        """The integral over (variable, start, end). An antiderivative may be given as a guide.

        One over a finite range that has no closed form is returned as it is.
        """
        (name,) = self._names(span[0])
        asked = call("integrate", *self._given(value, *span))
        owed = self._owed({name: Move(asked.args[2:])})
        known = value if antiderivative is None else antiderivative
        opened = self._opened(known, span[0], leaving=self._leaving(asked))
        x = self._as_in(opened, span[0])
        start, end = (sympy.S(self._scope.signed(end)) for end in span[1:])
        if antiderivative is not None:
            result = opened.subs(x, end) - opened.subs(x, start)
            return self._equate("Integrate", asked, result, owed)
        if (result := self._closed_form(asked, opened, (x, start, end))) is not None:
            return self._equate("Integrate", asked, result, owed)
        if "oo" in heads(call("+", *asked.args[2:])):
            raise InputError(
                "no closed form was found for this integral; "
                "pass an antiderivative, or end it at a finite value"
            )
        return self._left_standing(asked, sympy.Integral(opened, (x, start, end)), owed)

    def solve(self, zero: Expr, unknown: Expr, such_that: str = "") -> Expr:
        """The root that lies in the unknown's domain. `such_that` chooses among several.

        For lists of equations and of unknowns, it is a tuple in the order of the unknowns.
        """
        is_system = isinstance(unknown, _SEVERAL)
        unknowns = list(unknown) if is_system else [unknown]
        zeros = list(zero) if isinstance(zero, _SEVERAL) else [zero]
        zeros = [each.lhs - each.rhs if isinstance(each, sympy.Eq) else each for each in zeros]
        names = self._names(*unknowns)
        if not names or len({*names}) != len(names) or len(zeros) < len(names):
            raise InputError("solve needs different unknowns, and an equation for each")
        opened = [self._opened(each, *unknowns) for each in zeros]
        relations = [call("=", side, ZERO) for side in self._given(*zeros)]
        problem = Equations(self._scope, relations, names, self._scope.read_conditions(such_that))
        xs = [self._as_in(sympy.Tuple(*opened), each) for each in unknowns]
        if len(zeros) == 1:
            roots = [(root,) for root in find_roots(*opened, *xs)]
        else:
            roots = find_common_roots(opened, xs)
        root = problem.choose([tuple(map(self._scope.returned, root)) for root in roots])
        found = self._read(*root)
        outside = [] if problem.admits(found) else problem.domain_checks(found)
        self._record_solution(
            Step("Solve", tuple(relations), (*outside, *problem.demands(found))),
            {n: (Unknown(problem, n), value) for n, value in zip(names, found, strict=True)},
            [] if outside else problem.provisos(found),
        )
        return tuple(map(self._handed, root)) if is_system else self._handed(root[0])

    def solve_ode(
        self,
        rate: Expr,
        state: Expr,
        time: Expr,
        start: Expr,
        via: Mapping[Expr, Expr] | None = None,
    ) -> Expr:
        """Solve d(state)/d(time) = rate, from `start` at time 0.

        `via={z: expression}` changes the variable first, where no method applies without it.
        """
        if isinstance(state, _SEVERAL):
            raise InputError(
                "solve_ode takes one equation; solve in turn, or use export_simulation"
            )
        opened, (name, when) = self._opened(rate, state, time), self._names(state, time)
        slope, first = self._given(rate, start)
        problem = InitialValueProblem(self._scope, slope, name, when, first)
        state, time = self._as_in(opened, state), self._as_in(opened, time)
        start = sympy.S(self._scope.signed(start))
        if via:
            paths = self._paths_via(opened, state, time, start, via)
        else:
            paths = find_paths(opened, state, time, start)
            if paths and (special := self._at_a_hole(opened, paths[0], state, time)) is not None:
                paths = find_paths(special, state, time, start)
        if not paths:
            raise InputError(
                f"no closed form was found for diff({name}, {when}) = {to_text(slope)}; "
                "change the variable with via=, or solve it numerically with export_simulation"
            )
        path = problem.choose([*map(self._scope.returned, paths)])
        (found,) = self._read(path)
        outside = [] if problem.admits(found) else problem.start_checks()
        self._record_solution(
            Step("Solve the differential equation", (), (*outside, *problem.demands(found))),
            {name: (problem, found)},
            [] if outside else problem.provisos(found),
        )
        return self._handed(path)

    def _paths_via(
        self, rate: Expr, state: Expr, time: Expr, start: Expr, via: Mapping[Expr, Expr]
    ) -> list[Expr]:
        """These steps need no checks, since the solution is put back."""
        ((new, change),) = via.items()
        self._show("Change the variable", new.name, change)
        new, change = self._scope.signed(new), self._opened(change, state)
        change = change.xreplace({self._as_in(change, state): state})
        if len(inverses := find_roots(change - new, state)) != 1:
            raise InputError(f"the change of variable has no single inverse: {inverses}")
        inverse = merge_powers(inverses[0])
        new_rate = merge_powers((sympy.diff(change, state) * rate).subs(state, inverse))
        shown = sympy.collect(new_rate, new, sympy.factor)
        self._show("Its rate of change", f"diff({new}, {time})", shown)
        paths = find_paths(new_rate, new, time, change.subs(state, start))
        return [inverse.subs(new, path) for path in paths]

    def _closed_form(self, asked: Call, value: Expr, span: tuple[Expr, Expr, Expr]) -> Expr | None:
        """One that seems real on the whole domain."""
        forms = list(direct_integrals(value, *span))
        if forms and (special := self._at_a_hole(value, forms[0], span[0])) is not None:
            forms = list(direct_integrals(value := special, *span))
        if not forms or any(seems_to_fail(c.claim) for c in finiteness(self._scope, asked)):
            forms = [*searched_integral(value, *span), *forms]  # it may find that it diverges
        conditions = self._scope.claim(asked).conditions
        return next((form for form in forms if seems_real(self._unfolded(form), conditions)), None)

    def _left_standing(self, asked: Call, integral: Expr, owed: tuple[Check, ...]) -> Expr:
        """All that can be checked of it is that it exists."""
        (found,) = self._read(integral := self._scope.returned(integral))
        shown, checks = (
            (call("<", call("abs", found), INFINITY),),
            (*finiteness(self._scope, asked),),
        )
        text = "Keep the integral, as no closed form was found"
        self._add(Step(text, shown, checks, is_solution=True, owed=owed), found)
        return self._handed(integral)

    def _at_a_hole(self, value: Expr, result: Expr, *variables: Expr) -> Expr | None:
        """The value at F = r, if a condition of that kind leaves its general result undefined."""
        scope, found = self._scope, self._unfolded(result)
        conditions = scope.claim(found).conditions
        equations = [link.args for link in links(*conditions) if link.head == "="]
        if not (equations and seems_undefined(found, conditions)):
            return None
        special = self._unfolded(value)
        for left, right in equations:
            if isinstance(left, Name) and left.text not in self._names(*variables):
                special = substitute(special, {left.text: right})
        return scope.for_step(special)

    def _unfolded(self, value: Expr) -> Formula:
        return self._scope.unfold(*self._read(value))

    def _show(self, text: str, name: str, value: Expr) -> None:
        self._add(Step(text, (call("=", parse(name), self._scope.read(value)),)))

    def _record_solution(
        self, step: Step, solved: Mapping[str, Solved], in_domain: Sequence[Formula]
    ) -> None:
        """Adds the step, with the value of each name, and the conditions that are not plain."""
        values = {name: value for name, (_, value) in solved.items()}
        for name, value in values.items():
            if name in self._scope.definitions:  # its domain no longer applies, but SymPy uses it
                self._signs += value_check(self._scope, name, value)
        claims = {condition: self._scope.claim(condition) for condition in in_domain}
        provisos = tuple(
            Check(to_text(c), claim) for c, claim in claims.items() if not has_sign(claim)
        )
        results = [call("=", Name(name), value) for name, value in values.items()]
        shown = (*step.shown, call("all", *results) if results[1:] else results[0])
        step = Step(step.text, shown, step.checks, provisos, is_solution=True)
        self._add(step, *values.values(), solved=tuple(solved.values()))
