"""Lines that build on one another: `let`, and the constants."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias, TypeVar

from fishproof.errors import InputError
from fishproof.notation import sizes
from fishproof.notation.definitions import Definition, key_of, mentioned, unfold
from fishproof.notation.functions import DEFINABLE
from fishproof.notation.lines import Line
from fishproof.notation.parser import CONSTANTS
from fishproof.notation.pasted.calls import CALL_WORDS
from fishproof.notation.pasted.doubts import Choice
from fishproof.notation.pasted.statement import Statement, read_statement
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
_TAKEN = CALL_WORDS - DEFINABLE | {"neg", "chain"}

Flips: TypeAlias = frozenset[Choice]  # the choices that are made in the less usual way
Parts: TypeAlias = tuple[Formula, tuple[Formula, ...]]  # a relation and its conditions
Meaning = TypeVar("Meaning")


class Fault(NamedTuple):
    line: int
    column: int
    cause: str

    def __str__(self) -> str:
        return f"line {self.line}, column {self.column}: {self.cause}"


class NothingVaries(InputError):
    """As in dB/dt = rB, where B has no definition."""

    def __init__(self, parts: Parts, variable: str) -> None:
        advice = "to check a solution, define it by let"
        super().__init__(f"what is differentiated does not hold {variable}; {advice}")
        self.parts = parts


class Let(NamedTuple):
    text: str
    statement: Statement


@dataclass
class Sheet:
    """Reads lines in order, and remembers what they define."""

    definitions: dict[str, Definition] = field(default_factory=dict)
    lets: dict[str, Let] = field(default_factory=dict)  # the line of each definition
    broken: dict[str, int] = field(default_factory=dict)  # the line of each `let` that failed

    def copy(self) -> "Sheet":
        return Sheet({**self.definitions}, {**self.lets}, {**self.broken})

    def take(self, line: Line, read: Callable[[Line], Meaning]) -> Meaning | Fault | None:
        """None for a `let` that is in order. Any other line is given to `read`."""
        try:
            sizes.limit_text(line.text)
            if let := _LET.match(line.text):
                self.define(" " * let.end() + line.text[let.end() :])
                return None
            return read(line)
        except Exception as raised:  # one line's fault must lose no other result
            error = _as_input_error(raised)
            number, column = line.position(getattr(error, "offset", 0))
            self._forget(line)
            return Fault(number, column, str(error))

    def lets_behind(self, statement: Statement) -> dict[str, Let]:
        found: dict[str, Let] = {}
        waiting = [statement]
        for user in waiting:
            for key in mentioned(user.formula, *user.conditions):
                if key in self.lets and key not in found:
                    found[key] = self.lets[key]
                    waiting.append(found[key].statement)
        return found

    def statement(self, text: str, flips: Flips = frozenset(), also: str = "") -> Statement:
        keys = [*self.definitions, *self.broken, *filter(None, [also])]
        symbols = [key for key in keys if not key.endswith("()")]
        functions = [key.removesuffix("()") for key in keys if key.endswith("()")]
        statement = read_statement(text, symbols, functions, flips)
        for part in (statement.formula, *statement.conditions):
            sizes.limit_depth(part)
        return statement

    def claim(self, statement: Statement, all_symbols: bool = False) -> Parts:
        """The relation and its conditions, with the definitions and constants put in."""
        if not is_relation(statement.formula):
            raise InputError("a claim needs a relation: =, <, <=, > or >=")
        if any(link.head == "any" for link in links(statement.formula)):
            raise InputError("any(...) can be a condition, but not a claim")
        relation, conditions = self._written_out(statement)
        for part in walk(relation):
            match part:
                case Call("diff", (body, Name(variable))) if variable not in free_names(body):
                    if free_names(body) and not statement.is_plain:
                        raise NothingVaries((relation, conditions), variable)
        return _with_constants(relation, conditions, all_symbols)

    def _written_out(self, statement: Statement) -> tuple[Formula, tuple[Formula, ...]]:
        parts = [statement.formula, *statement.conditions]
        sizes.limit_size(call("all", *parts), self.definitions)
        parts += dict.fromkeys(self._inherited(call("all", *parts)))
        sizes.limit_size(call("all", *parts), self.definitions)
        formula, *conditions = (unfold(part, self.definitions) for part in parts)
        sizes.limit_depth(call("all", formula, *conditions))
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

    def define(self, text: str, flips: Flips = frozenset()) -> None:
        statement = self.statement(text, flips, also=(key := _subject_key(text)))
        match statement.formula:
            case Call("=", (Name(name), body)):
                definition = Definition(name, (), body)
            case Call("=", (Call(name, args), body)) if key == f"{name}()":
                parameters = tuple(part.text for part in args if isinstance(part, Name))
                if len({*parameters}) < len(args) or name in _TAKEN:
                    raise InputError("a function needs a free name, and symbols as its arguments")
                definition = Definition(name, parameters, body)
            case _:
                raise InputError("write let NAME = EXPRESSION, or let f(x) = EXPRESSION")
        key = key_of(definition.subject)
        outer = {
            k: d for k, d in self.definitions.items() if k not in (key, *definition.parameters)
        }
        sizes.limit_size(body, outer)
        if key in mentioned(unfold(body, outer)):
            raise InputError(f"{name} is defined in terms of itself")
        self.broken.pop(key, None)
        self.definitions[key], self.lets[key] = definition, Let(text, statement)

    def _forget(self, line: Line) -> None:
        """A name whose definition failed must not pass for a free symbol in later lines."""
        if (let := _LET.match(line.text)) and (key := _subject_key(line.text[let.end() :])):
            self.definitions.pop(key, None)
            self.lets.pop(key, None)
            self.broken[key] = line.number


def _as_input_error(raised: Exception) -> InputError:
    if isinstance(raised, RecursionError):
        return sizes.too_deep()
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


def _with_constants(relation: Formula, conditions: tuple[Formula, ...], all_symbols: bool) -> Parts:
    """`0 < e < 1` makes e a symbol. `x > e` does not: it is a condition on x."""
    mentions = [free_names(link) for part in conditions for link in comparisons(part)]
    symbols = {name for names in mentions if all_symbols or len(names) == 1 for name in names}
    varying = (arguments_of(part)[1] for part in walk(relation) if head_of(part) == "diff")
    symbols |= free_names(*varying)
    constants = {name: value for name, value in CONSTANTS.items() if name not in symbols}
    return substitute(relation, constants), tuple(substitute(c, constants) for c in conditions)
