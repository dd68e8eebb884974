"""How a printed form may differ from the derived one, and be right all the same."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from fishproof.claims import Check
from fishproof.derive.equations import Unknown
from fishproof.derive.ode import InitialValueProblem
from fishproof.derive.roots import find_roots
from fishproof.derive.sampling import GLANCE, seems_to_fail
from fishproof.derive.scope import Scope
from fishproof.errors import InputError
from fishproof.notation.symbolic import make_symbol
from fishproof.notation.tree import Formula, call, fresh_name

Solved = tuple[Unknown | InitialValueProblem, Formula]
_OTHER = "the printed form comes from another solution than the derived one"


def other_solutions(
    scope: Scope, solved: Sequence[Solved], derived: Formula, printed: Formula
) -> Iterator[Check]:
    """SymPy may miss solutions. Each that would give the printed form is put to the test."""
    if not solved or derived == printed:
        return
    is_a_solution = any(derived == solution for _, solution in solved)
    if not (is_a_solution or seems_to_fail(scope.claim(call("=", derived, printed)), GLANCE)):
        return
    for problem, solution in solved:
        with suppress(InputError):  # nothing can be put into a derivative
            for other in _candidates(scope, *map(scope.unfold, (solution, derived, printed))):
                is_other = derived == solution or seems_to_fail(
                    scope.claim(call("=", other, solution)), GLANCE
                )
                for checks in problem.rivals(other) if is_other else ():
                    demands = (check.claim.relation for check in checks)
                    yield Check(_OTHER, scope.claim(call("all", *demands)))


def _candidates(
    scope: Scope, solution: Formula, derived: Formula, printed: Formula
) -> Iterator[Formula]:
    """What the solution would have to be, for the derived value to be the printed one."""
    if derived == solution:
        yield printed
        return
    root, value, wanted = map(scope.for_step, (solution, derived, printed))
    if value != 0:  # a multiple of the solution, in whatever form
        yield scope.read_value(root * wanted / value)
    unknown = make_symbol(fresh_name("root", {*scope.symbols}).text, ())
    # Where it occurs once, the equation is quick to solve.
    if (opened := value.subs(root, unknown)).count(unknown) == 1:
        yield from map(scope.read_value, find_roots(opened - wanted, unknown))
