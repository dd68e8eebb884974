"""The symbols, definitions and conditions in force at one place in a script."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from fishproof.claims import Claim, Symbol
from fishproof.derive.sampling import seems_to_fail
from fishproof.errors import InputError
from fishproof.notation.definitions import Definition, key_of, mentioned, unfold, used_definitions
from fishproof.notation.functions import DEFINABLE
from fishproof.notation.parser import (
    BUILT_IN,
    CONSTANTS,
    is_built_in,
    parse,
    parse_conditions,
    parse_statement,
)
from fishproof.notation.symbolic import Expr, from_sympy, make_symbol, to_sympy
from fishproof.notation.text import to_text
from fishproof.notation.tree import (
    BINDERS,
    ZERO,
    Call,
    Formula,
    Name,
    arguments_of,
    call,
    free_names,
    head_of,
    is_relation,
    links,
    substitute,
    walk,
)

EVERYTHING = "*"  # as a lost name


class Lost(Exception):
    """Something is missing only because an earlier statement of the script failed."""


class UnknownName(InputError):
    def __init__(self, message: str, name: str = "") -> None:
        super().__init__(message)
        self.name = name


@dataclass(frozen=True)
class Scope:
    symbols: dict[str, Symbol] = field(default_factory=dict)  # one table for the whole paper
    definitions: ChainMap[str, Definition] = field(default_factory=ChainMap)
    conditions: tuple[Formula, ...] = ()
    unsigned: frozenset[str] = frozenset()  # the script gets these symbols without their signs
    computed: set[Definition] = field(default_factory=set)  # those that SymPy had a hand in
    typed: set[Definition] = field(default_factory=set)  # those given as text, whatever they use
    from_sympy: list[Formula] = field(default_factory=list)  # what this very scope has read
    lost: ChainMap[str, None] = field(default_factory=ChainMap)  # a failed statement defines these

    def narrowed(self, where: str) -> Scope:
        conditions = self.conditions + self.read_conditions(where)
        inner = replace(self, definitions=self.definitions.new_child(), lost=self.lost.new_child())
        return replace(inner, conditions=conditions, from_sympy=[])

    def declare(self, name: str, meaning: str, unit: str, where: str, latex: str) -> Expr:
        if parse(name) != Name(name):
            raise InputError(f"{name!r} cannot name a symbol: use letters, digits and underscores")
        if name in self.symbols:
            raise InputError(f"the symbol {name} is already declared")
        self.symbols[name] = Symbol(name, meaning, unit, (), latex)
        self.symbols[name] = replace(self.symbols[name], conditions=self.read_conditions(where))
        return self.to_sympy(Name(name))

    def define(self, definition: Definition, is_computed: bool = False) -> None:
        key = key_of(definition.subject)
        if definition.parameters and definition.name in BUILT_IN - DEFINABLE:
            raise InputError(f"{definition.name} is a built-in function")
        if key in self.definitions.maps[0]:
            raise InputError(f"{definition.name} is already defined in this section")
        needed = [definition, *self.used_by(definition.body)]
        if any(key in {*mentioned(d.body)} - {*d.parameters} for d in needed):
            raise InputError(f"{definition.name} is defined in terms of itself")
        self.definitions[key] = definition
        if not is_computed:
            self.typed.add(definition)
        if is_computed or not self.computed.isdisjoint(needed):
            self.computed.add(definition)

    def read(self, value: Expr | str, bound: tuple[str, ...] = ()) -> Formula:
        """A formula from text or from SymPy, with every name in it known."""
        if isinstance(value, str):
            return self._known(parse(value), bound)
        self.from_sympy.append(formula := self._known(from_sympy(value), bound))
        return formula

    def read_value(self, value: Expr | str, bound: tuple[str, ...] = ()) -> Formula:
        if is_relation(formula := self.read(value, bound)):
            raise InputError(f"expected an expression, but {to_text(formula)!r} is a comparison")
        return formula

    def read_relation(self, value: Expr | str) -> Formula:
        if not is_relation(formula := self.read(value)):
            raise InputError(f"expected an equation or inequality, but got {to_text(formula)!r}")
        return formula

    def read_statement(self, text: str) -> tuple[Formula, tuple[Formula, ...]]:
        formula, conditions = parse_statement(text)
        return self._known(formula), tuple(map(self._known, conditions))

    def read_conditions(self, where: str) -> tuple[Formula, ...]:
        return tuple(map(self._known, parse_conditions(where)))

    def sign_of(self, name: str) -> str:
        """How SymPy takes the symbol to compare with 0; empty if it has no sign."""
        symbol = self._symbol(name)
        return ">" if symbol.is_positive else ">=" if symbol.is_nonnegative else ""

    def to_sympy(self, formula: Formula) -> Expr:
        """For the script."""
        return self._converted(formula, set(), self.unsigned)

    def for_step(self, formula: Formula, leaving: Collection[str] = ()) -> Expr:
        """For a step, which uses every sign but those that symbols are `leaving`."""
        return self._converted(formula, {*leaving}, frozenset())

    def signed(self, value: Expr) -> Expr:
        """A script's value, in the symbols that a step works with."""
        return _replaced(value, {make_symbol(n, ()): self._symbol(n) for n in self.unsigned})

    def returned(self, value: Expr) -> Expr:
        """A step's value, in the script's symbols."""
        return _replaced(value, {self._symbol(n): make_symbol(n, ()) for n in self.unsigned})

    def unfold(self, formula: Formula) -> Formula:
        self._check_not_lost(formula)
        return unfold(formula, self._table())

    def unfold_around(self, formula: Formula, names: set[str]) -> Formula:
        """Unfolds just the definitions that hide one of the names, and all functions."""
        hiding = {
            key: definition
            for key, definition in self.definitions.items()
            if definition.parameters
            or (definition.name not in names and names & free_names(self.unfold(definition.body)))
        }
        return unfold(formula, hiding)

    def put(self, formula: Formula, values: Mapping[str, Formula]) -> Formula:
        """Substitution with no help from SymPy, for the checks."""
        return substitute(self.unfold_around(formula, {*values}), values)

    def conditions_on(self, name: str, relation: Formula) -> list[Call]:
        """Those that restrict a symbol of the relation, folded."""
        folded = self.domain_of({name, *free_names(self.unfold(relation))}).values()
        found = (link for link in links(*folded) if name in free_names(self.unfold(link)))
        return list(dict.fromkeys(found))

    def used_by(self, *formulas: Formula) -> tuple[Definition, ...]:
        return tuple(used_definitions(list(formulas), self.definitions))

    def claim(self, relation: Formula, extra: tuple[Formula, ...] = ()) -> Claim:
        """The relation unfolded, with every condition that bears on its symbols."""
        relation = self.unfold(relation)
        return Claim(relation, tuple(self.domain_of(free_names(relation), extra)))

    def domain_of(self, names: set[str], extra: tuple[Formula, ...] = ()) -> dict[Formula, Formula]:
        """The conditions that bear on the names, unfolded, each with its folded form."""
        shared = {self.unfold(condition): condition for condition in (*self.conditions, *extra)}
        while True:
            bearing = {
                self.unfold(condition): condition
                for name, symbol in self.symbols.items()
                if name in names and name not in self.definitions
                for condition in symbol.conditions
            }
            bearing |= {
                condition: folded
                for condition, folded in shared.items()
                if free_names(condition) & names or not free_names(condition)
            }
            if free_names(*bearing) <= names:
                return bearing
            names = names | free_names(*bearing)

    def _symbol(self, name: str) -> Expr:
        return make_symbol(name, self.symbols[name].conditions if name in self.symbols else ())

    def _converted(self, formula: Formula, doubtful: set[str], unsigned: frozenset[str]) -> Expr:
        """Where a sign that may not hold would change the value, the symbol is merely real."""
        parts = list(walk(formula))
        names = {part.text for part in parts if isinstance(part, Name)}
        symbols = {n: make_symbol(n, ()) if n in unsigned else self._symbol(n) for n in names}
        value = to_sympy(formula, symbols)
        doubtful |= free_names(*(arguments_of(p)[1] for p in parts if head_of(p) in BINDERS))
        for name in sorted(names & {*doubtful, *self.definitions}):
            if (plain := make_symbol(name, ())) == symbols[name]:
                continue
            other = to_sympy(formula, symbols | {name: plain})
            differs = other != value.xreplace({symbols[name]: plain})
            if differs and (name in doubtful or self._loses_sign(name)):
                symbols[name], value = plain, other
        return value

    def _loses_sign(self, name: str) -> bool:
        return seems_to_fail(self.claim(call(self.sign_of(name), Name(name), ZERO)))

    def _table(self) -> dict[str, Definition]:
        """The definitions, in a form that is quick to search."""
        return {key: d for level in reversed(self.definitions.maps) for key, d in level.items()}

    def _check_not_lost(self, formula: Formula) -> None:
        if self.lost:
            needed = mentioned(formula, *(d.body for d in self.used_by(formula)))
            if EVERYTHING in self.lost or any(key in self.lost for key in needed):
                raise Lost("it needs a definition that the script failed to make")

    def _known(self, formula: Formula, bound: tuple[str, ...] = ()) -> Formula:
        declared = {*self.symbols, *bound}
        formula = substitute(formula, {k: v for k, v in CONSTANTS.items() if k not in declared})
        self._check_not_lost(formula)
        for name in sorted(free_names(formula) - declared):
            raise UnknownName(f"{name} is not a declared symbol, in {to_text(formula)!r}", name)
        for part in walk(formula):
            is_function = isinstance(part, Call) and part.head.isidentifier()
            if is_function and not is_built_in(part) and key_of(part) not in self.definitions:
                message = f"{part[0]} is not a known function; for a product, write *"
                raise UnknownName(message, part[0])
        return formula


def _replaced(value: Expr, symbols: Mapping[Expr, Expr]) -> Expr:
    return value.xreplace(symbols) if symbols and hasattr(value, "xreplace") else value
