"""The symbols, definitions and conditions in force at one place in a script."""

from __future__ import annotations

from collections import ChainMap
from dataclasses import dataclass, field, replace

from fishproof.claims import Claim, Symbol
from fishproof.errors import InputError
from fishproof.notation.definitions import Definition, key_of, mentioned, unfold, used_definitions
from fishproof.notation.parser import (
    BUILT_IN,
    CONSTANTS,
    parse,
    parse_conditions,
    parse_statement,
)
from fishproof.notation.symbolic import Expr, from_sympy, make_symbol, to_sympy
from fishproof.notation.text import to_text
from fishproof.notation.tree import (
    Call,
    Formula,
    Name,
    free_names,
    is_relation,
    substitute,
    walk,
)

_DEFINABLE = {"cbrt", "erf", "exprel2"}  # a script's own function of such a name takes precedence


@dataclass(frozen=True)
class Scope:
    symbols: dict[str, Symbol] = field(default_factory=dict)  # one table for the whole paper
    definitions: ChainMap[str, Definition] = field(default_factory=ChainMap)
    conditions: tuple[Formula, ...] = ()

    def narrowed(self, where: str) -> Scope:
        conditions = self.conditions + self.read_conditions(where)
        return replace(self, definitions=self.definitions.new_child(), conditions=conditions)

    def declare(self, name: str, meaning: str, unit: str, where: str, latex: str) -> Expr:
        if parse(name) != Name(name):
            raise InputError(f"{name!r} cannot name a symbol: use letters, digits and underscores")
        if name in self.symbols:
            raise InputError(f"the symbol {name} is already declared")
        self.symbols[name] = Symbol(name, meaning, unit, (), latex)
        self.symbols[name] = replace(self.symbols[name], conditions=self.read_conditions(where))
        return self.to_sympy(Name(name))

    def define(self, definition: Definition) -> None:
        key = key_of(definition.subject)
        if definition.parameters and definition.name in BUILT_IN - _DEFINABLE:
            raise InputError(f"{definition.name} is a built-in function")
        if key in self.definitions.maps[0]:
            raise InputError(f"{definition.name} is already defined in this section")
        needed = [definition, *self.used_by(definition.body)]
        if any(key in {*mentioned(d.body)} - {*d.parameters} for d in needed):
            raise InputError(f"{definition.name} is defined in terms of itself")
        self.definitions[key] = definition

    def read(self, value: Expr | str, bound: tuple[str, ...] = ()) -> Formula:
        """A formula from text or from SymPy, with every name in it known."""
        return self._known(parse(value) if isinstance(value, str) else from_sympy(value), bound)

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

    def to_sympy(self, formula: Formula) -> Expr:
        names = {part.text for part in walk(formula) if isinstance(part, Name)}
        known = names & self.symbols.keys()
        return to_sympy(formula, {n: make_symbol(n, self.symbols[n].conditions) for n in known})

    def unfold(self, formula: Formula) -> Formula:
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

    def _table(self) -> dict[str, Definition]:
        """The definitions, in a form that is quick to search."""
        return {key: d for level in reversed(self.definitions.maps) for key, d in level.items()}

    def _known(self, formula: Formula, bound: tuple[str, ...] = ()) -> Formula:
        declared = {*self.symbols, *bound}
        formula = substitute(formula, {k: v for k, v in CONSTANTS.items() if k not in declared})
        if unknown := sorted(free_names(formula) - declared):
            raise InputError(f"{unknown[0]} is not a declared symbol, in {to_text(formula)!r}")
        for part in walk(formula):
            is_function = isinstance(part, Call) and part.head.isidentifier()
            if is_function and part[0] not in BUILT_IN and key_of(part) not in self.definitions:
                raise InputError(f"{part[0]} is not a known function; for a product, write *")
        return formula
