"""One derivation: its steps, and the statement of the source that it ends in."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import get_args

from fishproof.claims import Check, Claim, Entry, Erratum, Reading, WorkedNumber
from fishproof.derive.defences import other_solutions
from fishproof.derive.lineage import Lineage
from fishproof.derive.scope import Scope
from fishproof.derive.signs import sign_checks
from fishproof.derive.solving import Solving
from fishproof.derive.units import unit_claim
from fishproof.errors import InputError
from fishproof.notation.parser import parse
from fishproof.notation.symbolic import Expr
from fishproof.notation.tree import ZERO, Call, Formula, Name, Number, call, is_relation, links
from fishproof.numeric.balls import approximate
from fishproof.numeric.points import Domain, plain


class Derivation(Solving):
    """Made by `derive`. It ends with one call of `result`, `holds`, `number` or `conclude`."""

    def __init__(
        self,
        scope: Scope,
        lineage: Lineage,
        heading: Entry,
        finish: Callable[[Entry], None],
        altered: int | None,
    ) -> None:
        super().__init__(scope, lineage, altered)
        self._heading = heading
        self._finish = finish
        self._defences: list[Check] = []

    def result(
        self,
        name: str,
        value: Expr,
        *,
        printed: str,
        reading: Reading = "clear",
        note: str = "",
        correction: str = "",
    ) -> Expr:
        """Compare the derived value with the printed expression for `name`, and return it."""
        (derived,), caption = self._given(value), parse(name)
        self._lineage.give(derived)
        self._defend(derived, self._scope.read_value(printed))
        self._end(
            self._scope.read_value(printed),
            lambda side: call("=", caption, side),
            lambda side, extra: self._scope.claim(call("=", derived, side), extra),
            (reading, note, correction),
            derived=call("=", caption, derived),
        )
        return value

    def holds(
        self, printed: str, *, reading: Reading = "clear", note: str = "", correction: str = ""
    ) -> None:
        """Check an equation or inequality, in which defined names have their derived values."""
        relation = self._scope.read_relation(printed)
        self._lineage.take(relation)
        for left, right in (link.args for link in links(relation) if link.head == "="):
            for derived, other in ((left, right), (right, left)):
                if self._scope.used_by(derived):
                    self._defend(derived, other)
        self._end(relation, lambda same: same, self._scope.claim, (reading, note, correction))

    def number(
        self,
        name: str,
        value: Expr | str,
        *,
        printed: str = "",
        reading: Reading = "clear",
        note: str = "",
        correction: str = "",
        rounded: Sequence[Expr] = (),
    ) -> None:
        """Compare a value with a printed number, to its digits. `where` fixes every symbol.

        `rounded` names the symbols that the source gives only to the digits in `where`. With no
        printed number, the value is only reported.
        """
        (derived,), caption = self._given(value), parse(name)
        if not printed:
            printed = _decimal(self._scope.claim(call("=", derived, ZERO)))
            reading = "reconstructed"

        def worked(number: Formula, extra: tuple[Formula, ...]) -> Claim:
            claim = self._scope.claim(call("=", derived, number), extra)
            return _worked_number(claim, tuple(s.name for s in rounded if s.name in claim.names))

        self._end(
            self._scope.read_value(printed),
            lambda side: call("=", caption, side),
            worked,
            (reading, note, correction),
            derived=None if derived == caption else call("=", caption, derived),
        )

    def conclude(self, note: str = "") -> None:
        """End with the last step, for a result of which the source has no printed form."""
        if not (self._steps and self._steps[-1].checks):
            raise InputError("there is nothing to conclude: the last step must be a checked one")
        last = self._steps[-1]
        self._close(
            claim=last.checks[-1].claim, derived=last.shown[-1], reading="reconstructed", note=note
        )

    def _end(
        self,
        printed: Formula,
        show: Callable[[Formula], Formula],
        make_claim: Callable[[Formula, tuple[Formula, ...]], Claim],
        remarks: tuple[Reading, str, str],
        derived: Formula | None = None,
    ) -> None:
        reading, note, correction = remarks
        check_reading(reading, note)
        erratum = None
        if correction:
            if not note or reading == "reconstructed":
                raise InputError("an erratum needs a printed form, and a note on its likely cause")
            corrected, extra = self._scope.read_statement(correction)
            if is_relation(corrected) != is_relation(printed):
                raise InputError("a correction must be of the same kind as the printed form")
            erratum = Erratum(show(corrected), extra, make_claim(corrected, extra))
        claim, is_printed = make_claim(printed, ()), reading != "reconstructed"
        steps = (*self._lineage.inherited, *self._steps)
        provisos = {c.claim.relation: c.text for step in steps for c in step.provisos}
        if provisos and not isinstance(claim, WorkedNumber):
            where = " and ".join(provisos.values())
            text = f"it holds where {where}; elsewhere the derived solution is outside its domain"
            self._defences.append(Check(text, make_claim(printed, tuple(provisos))))
        self._close(
            claim=claim,
            defences=tuple(self._defences),
            printed=show(printed) if is_printed else None,
            derived=derived if is_printed else show(printed),
            reading=reading,
            note=note,
            erratum=erratum,
            units=None
            if isinstance(claim, WorkedNumber)
            else unit_claim(self._scope, show(printed)),
        )

    def _close(self, **parts: Expr) -> None:
        entry = replace(
            self._heading,
            steps=tuple(self._steps),
            inherited=self._lineage.inherited,
            **parts,
        )
        shown = [entry.printed, entry.derived, entry.erratum.shown if entry.erratum else None]
        formulas = [
            *filter(None, shown),
            *entry.conditions,
            *(f for step in entry.steps for f in step.shown),
        ]
        definitions = self._scope.used_by(*formulas)
        computed = {definition.name for definition in self._scope.computed & {*definitions}}
        signs = (
            sign
            for sign in dict.fromkeys((*self._signs, *sign_checks(self._scope, formulas)))
            if self._scope.from_sympy or computed - {sign.symbol}  # text is never simplified
        )
        self._finish(replace(entry, definitions=definitions, signs=tuple(signs)))

    def _defend(self, derived: Formula, printed: Formula) -> None:
        self._defences += other_solutions(self._scope, self._lineage.solved, derived, printed)


def check_reading(reading: Reading, note: str) -> None:
    if reading not in get_args(Reading):
        raise InputError(f"reading is one of {', '.join(get_args(Reading))}, not {reading!r}")
    if reading == "restored" and not note:
        raise InputError("a restored reading needs a note that says what was mended")


def _decimal(claim: Claim) -> str:
    """The left side, to five digits."""
    worked = _worked_number(claim, ())
    assert isinstance(worked.relation, Call)
    for point in Domain(worked.names, worked.conditions).sample(1, plain):
        if found := approximate(worked.relation.args[0], point):
            return f"{float(found[0]):#.5g}".rstrip(".")
    raise InputError("the value is not a real number at the given values")


def _worked_number(claim: Claim, rounded: tuple[str, ...]) -> WorkedNumber:
    match claim.relation:
        case Call("=", (_, Number() | Call("neg", (Number(),)))):
            pass
        case _:
            raise InputError('a worked number is printed as one decimal, such as "4.6" or "1.60e5"')
    fixed = {link.args[0] for link in links(*claim.conditions) if link.head == "="}
    if loose := [name for name in claim.names if Name(name) not in fixed]:
        raise InputError(f'a worked number needs a value for {loose[0]}: where="{loose[0]} = ..."')
    worked = WorkedNumber(claim.relation, claim.conditions, rounded)
    if inexact := [name for name in rounded if name not in worked.decimals]:
        raise InputError(f"{inexact[0]} is said to be rounded, but is not given as one decimal")
    return worked
