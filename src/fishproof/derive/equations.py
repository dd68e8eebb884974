"""Equations with as many unknowns: the choice among their roots, and what makes one a root."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from fishproof.claims import Check
from fishproof.derive.roots import find_common_roots
from fishproof.derive.sampling import GLANCE, seems_never_to_hold, seems_to_fail
from fishproof.derive.scope import Scope
from fishproof.errors import InputError
from fishproof.notation.symbolic import Expr
from fishproof.notation.text import to_text
from fishproof.notation.tree import Call, Formula, Name, call, free_names

Root = Sequence[Formula]  # a value for each unknown


class Equations:
    """The unknowns must lie in their domains and meet `such_that`."""

    def __init__(
        self,
        scope: Scope,
        relations: Sequence[Call],
        unknowns: Sequence[str],
        wanted: Sequence[Formula],
    ) -> None:
        self._scope, self._relations = scope, relations
        self._unknowns, self._wanted = unknowns, wanted
        conditions = (scope.conditions_on(name, call("all", *relations)) for name in unknowns)
        self._domain = list(dict.fromkeys(c for each in conditions for c in each))

    def choose(self, roots: Sequence[Sequence[Expr]]) -> Sequence[Expr]:
        """The one that is meant. If none will do, one whose checks will show why."""
        wanted = [root for root in roots if self._is_wanted(self._read(root))]
        valid = wanted
        if len(wanted) > 1:
            valid = [root for root in wanted if self._is_valid(self._read(root))]
        names = ", ".join(self._unknowns)
        if not wanted or len(valid) > 1:
            hint = "; choose one with such_that=" if valid else ""
            found = [root[0] if len(root) == 1 else root for root in valid]
            raise InputError(f"expected one solution for {names}, but found {found}{hint}")
        chosen = (valid or wanted)[0]
        if free := sorted(free_names(*self._read(chosen)) & {*self._unknowns}):
            raise InputError(f"the equations leave {free[0]} free; add one, or solve for less")
        return chosen

    def admits(self, root: Root) -> bool:
        """Whether it lies in the domain, for some values of the other symbols at least."""
        return not (self._domain and self._never(self._domain, root))

    def provisos(self, root: Root) -> list[Formula]:
        return [self._at(condition, root) for condition in self._domain]

    def demands(self, root: Root) -> list[Check]:
        """What makes it a root. The equations come last."""
        return [self._check(relation, root) for relation in (*self._wanted, *self._relations)]

    def domain_checks(self, root: Root) -> list[Check]:
        return [self._check(condition, root) for condition in self._domain]

    def roots_with(self, name: str, value: Formula) -> Iterator[Root]:
        """What the others would be, by all the equations but one, if an unknown had this value."""
        scope, others = self._scope, [other for other in self._unknowns if other != name]
        if not others:
            yield (value,)
            return
        sides = (scope.put(relation.args[0], {name: value}) for relation in self._relations)
        zeros = [scope.for_step(scope.unfold_around(side, {*others})) for side in sides]
        for left_out in range(len(zeros)):
            with suppress(InputError):
                rest = zeros[:left_out] + zeros[left_out + 1 :]
                for root in find_common_roots(rest, [scope.for_step(Name(n)) for n in others]):
                    values = dict(zip(others, self._read(root), strict=True))
                    yield [values.get(unknown, value) for unknown in self._unknowns]

    def _read(self, root: Sequence[Expr]) -> Root:
        return [self._scope.read_value(value) for value in root]

    def _is_wanted(self, root: Root) -> bool:
        return not any(seems_to_fail(self._check(c, root).claim, GLANCE) for c in self._wanted)

    def _is_valid(self, root: Root) -> bool:
        """SymPy also offers poles of an equation, and roots of its square."""
        return not self._never([*self._domain, *self._relations], root)

    def _never(self, relations: Sequence[Formula], root: Root) -> bool:
        return seems_never_to_hold(self._scope.claim(self._at(call("all", *relations), root)))

    def _check(self, relation: Formula, root: Root) -> Check:
        values = (f"{n} = {to_text(v)}" for n, v in zip(self._unknowns, root, strict=True))
        text = f"{to_text(relation)}, with {' and '.join(values)},"
        return Check(text, self._scope.claim(self._at(relation, root)))

    def _at(self, formula: Formula, root: Root) -> Formula:
        return self._scope.put(formula, dict(zip(self._unknowns, root, strict=True)))


class Unknown(NamedTuple):
    equations: Equations
    name: str

    def rivals(self, value: Formula) -> list[list[Check]]:
        """For each root that it may belong to, what would make that another solution."""
        roots = self.equations.roots_with(self.name, value)
        return [self.equations.demands(root) for root in roots if self.equations.admits(root)]
