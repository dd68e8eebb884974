"""From lines to claims: `let`, the constants, and a note wherever a line could be misread."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from fishproof.check import limits
from fishproof.check.alternatives import (
    MOST_READINGS,
    Flips,
    Other,
    by_convention,
    other_readings,
    substituted,
)
from fishproof.check.conventions import caveats_of
from fishproof.check.definitions import definition_note
from fishproof.check.lines import Line
from fishproof.claims import Claim
from fishproof.errors import InputError
from fishproof.notation.definitions import Definition, key_of, mentioned, unfold
from fishproof.notation.parser import CONSTANTS
from fishproof.notation.pasted.calls import CALL_WORDS
from fishproof.notation.pasted.doubts import Caveat, Choice, Doubt
from fishproof.notation.pasted.statement import AS_PASTED, Statement, read_statement
from fishproof.notation.tree import (
    Call,
    Formula,
    Name,
    arguments_of,
    call,
    comparisons,
    free_names,
    head_of,
    is_relation,
    links,
    substitute,
    walk,
)

_LET = re.compile(r"\s*[Ll]et\s")
_SUBJECT = re.compile(r"\s*([^=(]+?)\s*(\([^=]*\))?\s*:?=")
_ALL_SYMBOLS = Choice(Doubt.CONSTANT)
_LETS_AS_PASTED = Choice(Doubt.LETTERS, subject="the definitions")


class Fault(NamedTuple):
    line: int
    column: int
    cause: str

    def __str__(self) -> str:
        return f"line {self.line}, column {self.column}: {self.cause}"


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


class _Let(NamedTuple):
    text: str
    statement: Statement


@dataclass
class Reader:
    """Reads lines in order, and remembers what they define."""

    definitions: dict[str, Definition] = field(default_factory=dict)
    lets: dict[str, _Let] = field(default_factory=dict)  # the line of each definition
    broken: dict[str, int] = field(default_factory=dict)  # the line of each `let` that failed

    def read(self, line: Line) -> Reading | None:
        """None for a `let` that is in order."""
        try:
            limits.limit_text(line.text)
            if let := _LET.match(line.text):
                self._define(" " * let.end() + line.text[let.end() :])
                return None
            return self._reading(line)
        except Exception as raised:  # one line's fault must lose no other result
            error = _as_input_error(raised)
            number, column = line.position(getattr(error, "offset", 0))
            self._forget(line)
            return Reading(line, error=Fault(number, column, str(error)))

    def _reading(self, line: Line) -> Reading:
        statement = self._statement(line.text)
        claim, lets = self._claim(statement), self._lets_behind(statement).values()
        is_plain = statement.is_plain
        others = [*islice(other_readings(partial(self._reread, line.text)), MOST_READINGS + 1)]
        caveats = [
            caveat for s in (statement, *(let.statement for let in lets)) for caveat in s.caveats
        ]
        caveats += caveats_of(claim, self.definitions, is_plain)
        if others[MOST_READINGS:] and not is_plain:
            caveats.append(Caveat(Doubt.MANY, "it has too many readings to check them all"))
        others[MOST_READINGS:] = by_convention(claim, is_plain)
        notes = tuple(_stray_conditions(claim))
        return Reading(
            line, claim, None, notes, tuple(others), is_plain, (*dict.fromkeys(caveats),)
        )

    def _reread(self, text: str, flips: Flips) -> tuple[Claim, list[Choice]]:
        """With these choices made otherwise, in the line and in the definitions that it uses."""
        statement = self._statement(text, flips)
        reader = replace(self, definitions={**self.definitions}, lets={**self.lets})
        choices = [*statement.choices]
        for let in self._lets_behind(statement).values():
            if not let.statement.is_plain:
                choices += let.statement.choices
                if not flips.isdisjoint(let.statement.choices):
                    reader._define(let.text, flips)
            elif not statement.is_plain:  # among LaTeX, let P = rB may well mean a product
                choices.append(_LETS_AS_PASTED)
                if _LETS_AS_PASTED in flips:
                    reader._define(let.text, frozenset({AS_PASTED}))
        choices += [_ALL_SYMBOLS] * bool(free_names(*statement.conditions) & CONSTANTS.keys())
        # Text notation has one reading, and that of print is only a hint.
        choices = [] if AS_PASTED in flips else list(dict.fromkeys(choices))
        return reader._claim(statement, _ALL_SYMBOLS in flips), choices

    def _lets_behind(self, statement: Statement) -> dict[str, _Let]:
        found: dict[str, _Let] = {}
        waiting = [statement]
        for user in waiting:
            for key in mentioned(user.formula, *user.conditions):
                if key in self.lets and key not in found:
                    found[key] = self.lets[key]
                    waiting.append(found[key].statement)
        return found

    def _statement(self, text: str, flips: Flips = frozenset(), also: str = "") -> Statement:
        keys = [*self.definitions, *self.broken, *filter(None, [also])]
        symbols = [key for key in keys if not key.endswith("()")]
        functions = [key.removesuffix("()") for key in keys if key.endswith("()")]
        statement = read_statement(text, symbols, functions, flips)
        for part in (statement.formula, *statement.conditions):
            limits.limit_depth(part)
        return statement

    def _claim(self, statement: Statement, all_symbols: bool = False) -> Claim:
        if not is_relation(statement.formula):
            raise InputError("a claim needs a relation: =, <, <=, > or >=")
        if any(link.head == "any" for link in links(statement.formula)):
            raise InputError("any(...) can be a condition, but not a claim")
        relation, conditions = self._written_out(statement)
        for part in walk(relation):
            match part:
                case Call("diff", (body, Name(variable))) if variable not in free_names(body):
                    if free_names(body) and not statement.is_plain:
                        raise _nothing_varies(Claim(relation, conditions), variable)
        claim = _with_constants(Claim(relation, conditions), all_symbols)
        for part in (claim.relation, *claim.conditions):
            limits.limit_powers(part)
        return claim

    def _written_out(self, statement: Statement) -> tuple[Formula, tuple[Formula, ...]]:
        parts = [statement.formula, *statement.conditions]
        limits.limit_size(call("all", *parts), self.definitions)
        parts += dict.fromkeys(self._inherited(call("all", *parts)))
        limits.limit_size(call("all", *parts), self.definitions)
        formula, *conditions = (unfold(part, self.definitions) for part in parts)
        limits.limit_depth(call("all", formula, *conditions))
        for key in filter(self.broken.__contains__, mentioned(formula, *conditions)):
            raise InputError(f"it uses {key}, whose `let` on line {self.broken[key]} has an error")
        return formula, tuple(dict.fromkeys(conditions))

    def _inherited(self, formula: Formula, hidden: tuple[str, ...] = ()) -> Iterator[Formula]:
        """The conditions of every definition that the formula uses."""
        keys = {*mentioned(formula)} - {*hidden}
        for part in walk(formula):
            if (key := key_of(part)) in keys and key in self.definitions:
                _, parameters, body = self.definitions[key]
                given = dict(zip(parameters, arguments_of(part), strict=False))
                for condition in (
                    *self.lets[key].statement.conditions,
                    *self._inherited(body, parameters),
                ):
                    yield substitute(condition, given)

    def _define(self, text: str, flips: Flips = frozenset()) -> None:
        statement = self._statement(text, flips, also=(key := _subject_key(text)))
        match statement.formula:
            case Call("=", (Name(name), body)):
                definition = Definition(name, (), body)
            case Call("=", (Call(name, args), body)) if key == f"{name}()":
                parameters = tuple(part.text for part in args if isinstance(part, Name))
                if len({*parameters}) < len(args) or name in CALL_WORDS | {"neg", "chain"}:
                    raise InputError("a function needs a free name, and symbols as its arguments")
                definition = Definition(name, parameters, body)
            case _:
                raise InputError("write let NAME = EXPRESSION, or let f(x) = EXPRESSION")
        key = key_of(definition.subject)
        outer = {
            k: d for k, d in self.definitions.items() if k not in (key, *definition.parameters)
        }
        limits.limit_size(body, outer)
        if key in mentioned(unfold(body, outer)):
            raise InputError(f"{name} is defined in terms of itself")
        self.broken.pop(key, None)
        self.definitions[key], self.lets[key] = definition, _Let(text, statement)

    def _forget(self, line: Line) -> None:
        """A name whose definition failed must not pass for a free symbol in later lines."""
        if (let := _LET.match(line.text)) and (key := _subject_key(line.text[let.end() :])):
            self.definitions.pop(key, None)
            self.lets.pop(key, None)
            self.broken[key] = line.number


def _nothing_varies(claim: Claim, variable: str) -> InputError:
    cause = (
        f"what is differentiated does not hold {variable}; to check a solution, define it by let"
    )
    note = definition_note(links(claim.relation)[0], claim)
    return InputError(f"{cause}. As it stands, {note}" if note else cause)


def _as_input_error(raised: Exception) -> InputError:
    if isinstance(raised, RecursionError):
        return limits.too_deep()
    return (
        raised
        if isinstance(raised, InputError)
        else InputError(f"fishproof failed on it, with {raised!r}")
    )


def _subject_key(text: str) -> str:
    """What a `let` defines, read by itself so that the rest of the line need not be in order."""
    if subject := _SUBJECT.match(text[:200]) or re.match(r"\s*(\w+)()", text):
        with suppress(InputError):
            is_word = re.fullmatch(r"[A-Za-z]\w*'*", subject[1], re.ASCII)
            name = Name(subject[1]) if is_word else read_statement(subject[1], (), ()).formula
            return name.text + "()" * bool(subject[2]) if isinstance(name, Name) else ""
    return ""


def _with_constants(claim: Claim, all_symbols: bool) -> Claim:
    """`0 < e < 1` makes e a symbol. `x > e` does not: it is a condition on x."""
    mentions = [free_names(link) for part in claim.conditions for link in comparisons(part)]
    symbols = {name for names in mentions if all_symbols or len(names) == 1 for name in names}
    varying = (arguments_of(part)[1] for part in walk(claim.relation) if head_of(part) == "diff")
    symbols |= free_names(*varying)
    constants = {name: value for name, value in CONSTANTS.items() if name not in symbols}
    return substituted(claim, dict(constants))


def _stray_conditions(claim: Claim) -> Iterator[str]:
    """A condition on b, where the formula has B, is more often a slip than not."""
    used = free_names(claim.relation)
    unconditioned = {name.casefold(): name for name in sorted(used - free_names(*claim.conditions))}
    for name in sorted(free_names(*claim.conditions) - used):
        if other := unconditioned.get(name.casefold()):
            yield f"the conditions have {name} and the formula has {other}, which is another symbol"
