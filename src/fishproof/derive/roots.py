"""The roots of an equation, and the choice among them."""

from collections.abc import Sequence

import sympy

from fishproof.claims import Check
from fishproof.derive.sampling import GLANCE, seems_never_to_hold, seems_to_fail
from fishproof.derive.scope import Scope
from fishproof.errors import InputError
from fishproof.notation.symbolic import Expr
from fishproof.notation.text import to_text
from fishproof.notation.tree import Formula, call


class Equation:
    """An equation in one unknown, which must lie in its domain and meet `such_that`."""

    def __init__(
        self, scope: Scope, relation: Formula, unknown: str, wanted: Sequence[Formula]
    ) -> None:
        self._scope, self._relation, self._unknown, self._wanted = scope, relation, unknown, wanted
        self._domain = scope.conditions_on(unknown, relation)

    def choose(self, roots: Sequence[Expr]) -> Expr:
        """The one that is meant. If none will do, one whose checks will show why."""
        wanted = [root for root in roots if self._is_wanted(self._scope.read_value(root))]
        valid = wanted
        if len(wanted) > 1:
            valid = [root for root in wanted if self._is_valid(self._scope.read_value(root))]
        if wanted and len(valid) <= 1:
            return (valid or wanted)[0]
        hint = "; choose one with such_that=" if valid else ""
        raise InputError(f"expected one solution for {self._unknown}, but found {valid}{hint}")

    def admits(self, root: Formula) -> bool:
        """Whether it lies in the domain, for some values of the other symbols at least."""
        return not (self._domain and self._never(self._domain, root))

    def provisos(self, root: Formula) -> list[Formula]:
        return [self._at(condition, root) for condition in self._domain]

    def demands(self, root: Formula) -> list[Check]:
        """What makes it a root. The equation comes last."""
        return [self._check(relation, root) for relation in (*self._wanted, self._relation)]

    def domain_checks(self, root: Formula) -> list[Check]:
        return [self._check(condition, root) for condition in self._domain]

    def _is_wanted(self, root: Formula) -> bool:
        return not any(seems_to_fail(self._check(c, root).claim, GLANCE) for c in self._wanted)

    def _is_valid(self, root: Formula) -> bool:
        """SymPy also offers poles of the equation, and roots of its square."""
        return not self._never([*self._domain, self._relation], root)

    def _never(self, relations: Sequence[Formula], root: Formula) -> bool:
        return seems_never_to_hold(self._scope.claim(self._at(call("all", *relations), root)))

    def _check(self, relation: Formula, root: Formula) -> Check:
        text = f"{to_text(relation)}, with {self._unknown} = {to_text(root)},"
        return Check(text, self._scope.claim(self._at(relation, root)))

    def _at(self, formula: Formula, root: Formula) -> Formula:
        return self._scope.put(formula, {self._unknown: root})


def find_roots(zero: Expr, unknown: Expr) -> list[Expr]:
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
