"""From lines to claims, with the other readings and a note wherever a line could be misread."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from fishproof.check.alternatives import (
    MOST_READINGS,
    Other,
    by_convention,
    other_readings,
)
from fishproof.check.conventions import caveats_of
from fishproof.check.definitions import definition_note
from fishproof.claims import Claim
from fishproof.errors import InputError
from fishproof.notation.lines import Line
from fishproof.notation.parser import CONSTANTS
from fishproof.notation.pasted.doubts import Caveat, Choice, Doubt
from fishproof.notation.pasted.statement import AS_PASTED, Statement
from fishproof.notation.sheet import Fault, Flips, NothingVaries, Sheet
from fishproof.notation.tree import (
    free_names,
    links,
)
from fishproof.numeric.magnitudes import limit_powers

_ALL_SYMBOLS = Choice(Doubt.CONSTANT)
_LETS_AS_PASTED = Choice(Doubt.LETTERS, subject="the definitions")


@dataclass(frozen=True)
class Reading:
    """A line as it was read. It has a claim or an error."""

    line: Line
    claim: Claim | None = None
    error: Fault | None = None
    notes: tuple[str, ...] = ()
    others: tuple[Other, ...] = ()  # the other plausible readings
    is_plain: bool = False
    caveats: tuple[Caveat, ...] = ()


@dataclass
class Reader:
    """Reads lines in order, each in all the ways that it could be meant."""

    sheet: Sheet = field(default_factory=Sheet)

    def read(self, line: Line) -> Reading | None:
        """None for a `let` that is in order."""
        found = self.sheet.take(line, self._reading)
        return Reading(line, error=found) if isinstance(found, Fault) else found

    def _reading(self, line: Line) -> Reading:
        statement = self.sheet.statement(line.text)
        claim, lets = _claim(self.sheet, statement), self.sheet.lets_behind(statement).values()
        is_plain = statement.is_plain
        others = [*islice(other_readings(partial(self._reread, line.text)), MOST_READINGS + 1)]
        caveats = [
            caveat for s in (statement, *(let.statement for let in lets)) for caveat in s.caveats
        ]
        caveats += caveats_of(claim, self.sheet.definitions, is_plain)
        if others[MOST_READINGS:] and not is_plain:
            caveats.append(Caveat(Doubt.MANY, "it has too many readings to check them all"))
        others[MOST_READINGS:] = by_convention(claim, is_plain)
        notes = tuple(_stray_conditions(claim))
        return Reading(
            line, claim, None, notes, tuple(others), is_plain, (*dict.fromkeys(caveats),)
        )

    def _reread(self, text: str, flips: Flips) -> tuple[Claim, list[Choice]]:
        """With these choices made otherwise, in the line and in the definitions that it uses."""
        statement = self.sheet.statement(text, flips)
        sheet = self.sheet.copy()
        choices = [*statement.choices]
        for let in self.sheet.lets_behind(statement).values():
            if not let.statement.is_plain:
                choices += let.statement.choices
                if not flips.isdisjoint(let.statement.choices):
                    sheet.define(let.text, flips)
            elif not statement.is_plain:  # among LaTeX, let P = rB may well mean a product
                choices.append(_LETS_AS_PASTED)
                if _LETS_AS_PASTED in flips:
                    sheet.define(let.text, frozenset({AS_PASTED}))
        choices += [_ALL_SYMBOLS] * bool(free_names(*statement.conditions) & CONSTANTS.keys())
        # Text notation has one reading, and that of print is only a hint.
        choices = [] if AS_PASTED in flips else list(dict.fromkeys(choices))
        return _claim(sheet, statement, _ALL_SYMBOLS in flips), choices


def _claim(sheet: Sheet, statement: Statement, all_symbols: bool = False) -> Claim:
    try:
        claim = Claim(*sheet.claim(statement, all_symbols))
    except NothingVaries as error:
        premise = Claim(*error.parts)
        note = definition_note(links(premise.relation)[0], premise)
        raise InputError(f"{error}. As it stands, {note}" if note else str(error)) from None
    for part in (claim.relation, *claim.conditions):
        limit_powers(part)
    return claim


def _stray_conditions(claim: Claim) -> Iterator[str]:
    """A condition on b, where the formula has B, is more often a slip than not."""
    used = free_names(claim.relation)
    unconditioned = {name.casefold(): name for name in sorted(used - free_names(*claim.conditions))}
    for name in sorted(free_names(*claim.conditions) - used):
        if other := unconditioned.get(name.casefold()):
            yield f"the conditions have {name} and the formula has {other}, which is another symbol"
