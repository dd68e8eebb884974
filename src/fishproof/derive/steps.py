"""The steps of a derivation. SymPy takes each one, and leaves a check that puts it back."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace

import sympy

from fishproof.claims import Check, SignCheck, Step
from fishproof.derive.defences import Solved
from fishproof.derive.effort import attempt
from fishproof.derive.lineage import Lineage
from fishproof.derive.moves import Move, Moves
from fishproof.derive.powers import factor_powers
from fishproof.derive.sampling import outcomes
from fishproof.derive.scope import Scope
from fishproof.derive.signs import sign_checks, value_check
from fishproof.errors import InputError
from fishproof.notation.parser import parse
from fishproof.notation.symbolic import Expr
from fishproof.notation.text import to_text
from fishproof.notation.tree import Formula, Name, call
from fishproof.numeric.balls import Outcome


class Steps:
    def __init__(self, scope: Scope, lineage: Lineage, altered: int | None) -> None:
        self._altered = altered  # the place of a step whose value this run falsifies
        self._scope, self._lineage, self._moves = scope, lineage, Moves(scope)
        self._steps: list[Step] = []
        self._signs: list[SignCheck] = []

    def step(self, text: str, value: Expr, name: str = "") -> Expr:
        """Show a value that the script computed itself. The verdict says that it is unchecked."""
        shown = self._scope.read(value)
        equation = call("=", parse(name), shown) if name else shown
        self._lineage.take(shown)
        self._add(Step(text, (equation,), is_unchecked=True), shown)
        return self._scope.to_sympy(shown) if isinstance(value, str) else value

    def check(self, text: str, relation: Expr | str) -> None:
        """Show an equation or inequality that the verdict then depends on."""
        self._lineage.take(read := self._scope.read_relation(relation))
        self._record(text, read)

    def rewrite(self, text: str, value: Expr, rewritten: Expr) -> Expr:
        """Replace a value by another form of it, which must prove equal."""
        before, after = *self._given(value), *self._read(rewritten)
        self._record(text, call("=", before, after), after)
        return self._handed(rewritten)

    def simplify(self, value: Expr) -> Expr:
        """Merge powers and factor. The result must prove equal on the domain."""
        simpler = factor_powers(self._scope.signed(value))
        return self.rewrite("Simplify", value, self._scope.returned(simpler))

    def substitute(self, value: Expr, values: Mapping[Expr, Expr]) -> Expr:
        """Replace symbols all at once, also inside the definitions that the value uses."""
        news = dict(zip(self._names(*values), self._given(*values.values()), strict=True))
        signs = [sign for name, new in news.items() for sign in value_check(self._scope, name, new)]
        self._signs += signs
        opened = self._opened(value, *values, leaving=[sign.symbol for sign in signs])
        pairs = {self._as_in(opened, old): self._scope.signed(new) for old, new in values.items()}
        result = self._scope.returned(opened.subs(pairs, simultaneous=len(values) > 1))
        before, after = *self._given(value), *self._read(result)
        changes = [call("=", Name(name), new) for name, new in news.items()]
        shown, checks = (*changes, call("=", before, after)), self._put_in(before, news, after)
        owed = self._owed({name: Move((new,)) for name, new in news.items()})
        step = Step(
            "Substitute", shown, checks, is_unchecked=not checks, is_routine=True, owed=owed
        )
        self._add(step, after)
        return self._handed(result)

    def diff(self, value: Expr, variable: Expr) -> Expr:
        opened = self._opened(value, variable)
        result = sympy.diff(opened, self._as_in(opened, variable))
        return self._equate("Differentiate", call("diff", *self._given(value, variable)), result)

    def limit(self, value: Expr, variable: Expr, point: Expr, side: str = "") -> Expr:
        """The limit from both sides, or from the side "+" or "-"."""
        if side not in ("", "+", "-"):
            raise InputError(f'the side of a limit is "+" or "-", not {side!r}')
        (name,) = self._names(variable)
        asked = call("limit" + side, *self._given(value, variable, point))
        owed = self._owed({name: Move(asked.args[2:], asked.head)})
        opened = self._opened(value, variable, leaving=self._leaving(asked))
        variable, point = self._as_in(opened, variable), self._scope.signed(point)
        result = attempt(lambda: sympy.limit(opened, variable, point, side or "+"), effort=10)
        if result is None:
            raise InputError("SymPy did not find this limit; give its value with `rewrite`")
        return self._equate("Take the limit", asked, result, owed)

    def _record(
        self, text: str, relation: Formula, *values: Formula, owed: tuple[Check, ...] = ()
    ) -> None:
        check = Check(to_text(relation), self._scope.claim(relation))
        self._add(Step(text, (relation,), (check,), owed=owed), *values)

    def _add(self, step: Step, *values: Formula, solved: tuple[Solved, ...] = ()) -> None:
        self._steps.append(step := replace(step, has_value=bool(values)))
        self._lineage.add(step, solved)
        for value in values:
            self._lineage.give(value)

    def _handed(self, value: Expr) -> Expr:
        """The last step's value. An altered one changes its derivative too, and even a 0."""
        return (8 * value + sympy.S.One) / 7 if self._altered == len(self._steps) - 1 else value

    def _owed(self, moves: Mapping[str, Move]) -> tuple[Check, ...]:
        return self._moves.owed(self._steps, moves)

    def _equate(
        self, text: str, asked: Formula, result: Expr, owed: tuple[Check, ...] = ()
    ) -> Expr:
        result = self._scope.returned(result)
        value = self._scope.read_value(result)
        self._record(text, call("=", asked, value), value, owed=owed)
        return self._handed(result)

    def _put_in(
        self, before: Formula, values: Mapping[str, Formula], after: Formula
    ) -> tuple[Check, ...]:
        """The check of a substitution. There is none in a derivative, or of a complex value."""
        with suppress(InputError):
            relation = call("=", self._scope.put(before, values), after)
            claim = self._scope.claim(relation)
            if Outcome.NOT_REAL not in outcomes(claim):
                return (Check(to_text(relation), claim),)
        return ()

    def _read(self, *values: Expr) -> list[Formula]:
        return [self._scope.read_value(value) for value in values]

    def _given(self, *values: Expr) -> list[Formula]:
        """Reads what the script passes in, which an earlier derivation may have found."""
        self._lineage.take(*(formulas := self._read(*values)))
        return formulas

    def _names(self, *variables: Expr) -> list[str]:
        read = self._read(*variables)
        if len(names := [name.text for name in read if isinstance(name, Name)]) < len(read):
            raise InputError(f"expected symbols, but got {', '.join(map(to_text, read))}")
        return names

    def _opened(self, value: Expr, *variables: Expr, leaving: Collection[str] = ()) -> Expr:
        """The value with no definition left that hides one of the variables."""
        names, folded = {*self._names(*variables)}, self._scope.read_value(value)
        return self._scope.for_step(self._scope.unfold_around(folded, names), leaving)

    def _as_in(self, opened: Expr, variable: Expr) -> Expr:
        """The variable as the opened value has it: with or without its sign."""
        (name,) = self._names(variable)
        same = (symbol for symbol in opened.free_symbols if symbol.name == name)
        return next(same, self._scope.for_step(Name(name)))

    def _leaving(self, asked: Formula) -> list[str]:
        return [sign.symbol for sign in sign_checks(self._scope, [asked])]
