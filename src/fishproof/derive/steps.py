"""The steps of a derivation. SymPy takes each one, and leaves a check that puts it back."""

from collections.abc import Mapping

import sympy

from fishproof.claims import Step
from fishproof.derive.powers import cancel_around_exponentials, factor_powers, merge_powers
from fishproof.derive.scope import Scope
from fishproof.errors import InputError
from fishproof.notation.parser import parse
from fishproof.notation.symbolic import Expr
from fishproof.notation.text import to_text
from fishproof.notation.tree import ZERO, Formula, Name, call, free_names, links, substitute
from fishproof.numeric.balls import Outcome, compare
from fishproof.numeric.points import Domain, generic


class Steps:
    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._steps: list[Step] = []

    def step(self, text: str, value: Expr, name: str = "") -> Expr:
        """Show a value that the script computed itself. Nothing is checked."""
        shown = self._scope.read(value)
        self._record(text, call("=", parse(name), shown) if name else shown)
        return self._scope.to_sympy(shown) if isinstance(value, str) else value

    def check(self, text: str, relation: Expr | str) -> None:
        """Show an equation or inequality that the verdict then depends on."""
        formula = self._scope.read_relation(relation)
        self._record(text, formula, formula)

    def rewrite(self, text: str, value: Expr, rewritten: Expr) -> Expr:
        """Replace a value by another form of it, which must prove equal."""
        equality = call("=", self._scope.read_value(value), self._scope.read_value(rewritten))
        self._record(text, equality, equality)
        return rewritten

    def simplify(self, value: Expr) -> Expr:
        """Merge powers and factor. The result must prove equal on the domain."""
        return self.rewrite("Simplify", value, factor_powers(value))

    def substitute(self, value: Expr, values: Mapping[Expr, Expr]) -> Expr:
        """Replace symbols all at once, also inside the definitions that the value uses."""
        result = self._opened(value, *values).subs(values, simultaneous=len(values) > 1)
        changes = [call("=", *self._read(symbol, new)) for symbol, new in values.items()]
        shown = call("=", *self._read(value, result))
        self._steps.append(Step("Substitute", (*changes, shown)))
        return result

    def diff(self, value: Expr, variable: Expr) -> Expr:
        result = sympy.diff(self._opened(value, variable), variable)
        return self._equate("Differentiate", call("diff", *self._read(value, variable)), result)

    def limit(self, value: Expr, variable: Expr, point: Expr, side: str = "") -> Expr:
        """The limit from both sides, or from the side "+" or "-"."""
        if side not in ("", "+", "-"):
            raise InputError(f'the side of a limit is "+" or "-", not {side!r}')
        result = sympy.limit(self._opened(value, variable), variable, point, side or "+")
        asked = call("limit" + side, *self._read(value, variable, point))
        return self._equate("Take the limit", asked, result)

    def integrate(
        self, value: Expr, span: tuple[Expr, Expr, Expr], antiderivative: Expr = None
    ) -> Expr:
        """The integral over (variable, start, end). An antiderivative may be given as a guide."""
        variable, start, end = span
        if antiderivative is None:
            result = sympy.integrate(self._opened(value, variable), span, conds="none")
            if result.has(sympy.Integral):
                raise InputError("SymPy cannot find this integral; pass an antiderivative")
        else:
            opened = self._opened(antiderivative, variable)
            result = opened.subs(variable, end) - opened.subs(variable, start)
        return self._equate("Integrate", call("integrate", *self._read(value, *span)), result)

    def solve(self, zero: Expr, unknown: Expr, such_that: str = "") -> Expr:
        """The root of an expression or equation. `such_that` chooses among several."""
        if isinstance(zero, sympy.Eq):
            zero = zero.lhs - zero.rhs
        opened = self._opened(zero, unknown)
        wanted = self._scope.read_conditions(such_that)
        roots = [
            root
            for root in _roots(opened, unknown)
            if self._seems_to_hold([self._at(c, unknown, root) for c in wanted])
        ]
        if len(roots) != 1:
            hint = "; choose one with such_that=" if roots else ""
            raise InputError(f"expected one solution for {unknown}, but found {roots}{hint}")
        equation = call("=", self._scope.read_value(zero), ZERO)
        checks = [self._at(relation, unknown, roots[0]) for relation in (*wanted, equation)]
        shown = (equation, call("=", *self._read(unknown, roots[0])))
        self._steps.append(Step("Solve", shown, tuple(map(self._scope.claim, checks))))
        return roots[0]

    def solve_ode(
        self,
        rate: Expr,
        state: Expr,
        time: Expr,
        start: Expr,
        via: Mapping[Expr, Expr] | None = None,
    ) -> Expr:
        """Solve d(state)/d(time) = rate, from `start` at time 0.

        `via={z: expression}` changes the variable first.
        """
        opened = self._opened(rate, state, time)
        if via:
            ((new, change),) = via.items()
            self.step("Change the variable", change, name=new.name)
            change = self._opened(change, state)
            if len(inverses := _roots(change - new, state)) != 1:
                raise InputError(f"the change of variable has no single inverse: {inverses}")
            inverse = merge_powers(inverses[0])
            new_rate = merge_powers((sympy.diff(change, state) * opened).subs(state, inverse))
            shown = sympy.collect(new_rate, new, sympy.factor)
            self.step("Its rate of change", shown, name=f"diff({new}, {time})")
            found = _initial_value_solution(new_rate, new, time, change.subs(state, start))
            solution = inverse.subs(new, found)
        else:
            solution = _initial_value_solution(opened, state, time, start)
        name, found, when, first = self._read(state, solution, time, start)
        satisfies = call(
            "=", call("diff", found, when), self._at(self._read(rate)[0], state, solution)
        )
        begins = call("=", self._at(found, time, 0), first)
        self._record("Solve the differential equation", call("=", name, found), begins, satisfies)
        return solution

    def _record(self, text: str, shown: Formula, *checks: Formula) -> None:
        self._steps.append(Step(text, (shown,), tuple(map(self._scope.claim, checks))))

    def _equate(self, text: str, asked: Formula, result: Expr) -> Expr:
        equality = call("=", asked, self._scope.read_value(result))
        self._record(text, equality, equality)
        return result

    def _read(self, *values: Expr) -> list[Formula]:
        return [self._scope.read_value(value) for value in values]

    def _opened(self, value: Expr, *variables: Expr) -> Expr:
        """The value with no definition left that hides one of the variables."""
        names = self._read(*variables)
        if not all(isinstance(name, Name) for name in names):
            raise InputError(f"expected symbols, but got {', '.join(map(to_text, names))}")
        folded = self._scope.read_value(value)
        return self._scope.to_sympy(self._scope.unfold_around(folded, free_names(*names)))

    def _at(self, formula: Formula, variable: Expr, value: Expr) -> Formula:
        """Substitution with no help from SymPy, for the checks."""
        opened = self._scope.unfold_around(formula, {variable.name})
        return substitute(opened, {variable.name: self._scope.read_value(value)})

    def _seems_to_hold(self, relations: list[Formula]) -> bool:
        for relation in relations:
            claim = self._scope.claim(relation)
            for point in Domain(claim.names, claim.conditions).sample(3, generic):
                outcomes = {compare(link, point) for link in links(claim.relation)}
                if outcomes & {Outcome.FAILS, Outcome.NOT_REAL}:
                    return False
        return True


def _roots(zero: Expr, unknown: Expr) -> list[Expr]:
    try:
        # SymPy's own check drops valid roots, and each root is put back anyway.
        roots = sympy.solve(zero, unknown, check=False, simplify=False)
    except NotImplementedError:
        raise InputError(f"SymPy cannot solve {zero} = 0 for {unknown}") from None
    if len(roots) == 1 and sympy.count_ops(roots[0]) > 2 * sympy.count_ops(zero):
        slope = sympy.diff(zero, unknown)
        if not slope.has(unknown):  # SymPy has multiplied out a linear equation
            roots = [-zero.subs(unknown, 0) / slope]
    return [root for root in roots if not root.has(sympy.I, sympy.zoo, sympy.nan)]


def _initial_value_solution(rate: Expr, state: Expr, time: Expr, start: Expr) -> Expr:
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
