"""Names that stand for formulas. They stay folded for display and are unfolded for checking."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fishproof.errors import InputError
from fishproof.notation.tree import (
    BINDERS,
    Call,
    Formula,
    Name,
    arguments_of,
    call,
    free_names,
    rebuild,
    substitute,
    walk,
)


class Definition(NamedTuple):
    name: str
    parameters: tuple[str, ...]  # empty for a plain abbreviation
    body: Formula

    @property
    def subject(self) -> Formula:
        if self.parameters:
            return Call(self.name, tuple(map(Name, self.parameters)))
        return Name(self.name)

    @property
    def equation(self) -> Formula:
        return call("=", self.subject, self.body)


Definitions = Mapping[str, Definition]


def unfold(formula: Formula, definitions: Definitions) -> Formula:
    """Write out every defined name. In diff(P, B), the B inside P is the B that varies."""
    bodies: dict[str, Formula] = {}

    def unfolded(part: Formula) -> Formula:
        match part:
            case Call(head, (body, Name(variable), *ends)) if head in BINDERS:
                inside = unfold(body, _without(definitions, (variable,)))
                return call(head, inside, Name(variable), *map(unfolded, ends))
            case Call("diff", (_, Name(variable))) if variable in definitions:
                raise InputError(f"{variable} is defined here, so nothing can vary with it")
        part = rebuild(part, unfolded)
        if (definition := definitions.get(key := key_of(part))) is None:
            return part
        if len(arguments := arguments_of(part)) != len(definition.parameters):
            raise InputError(f"{definition.name} takes {len(definition.parameters)} arguments")
        if key not in bodies:
            inner = _without(definitions, definition.parameters)
            is_same = inner is definitions
            bodies[key] = unfolded(definition.body) if is_same else unfold(definition.body, inner)
        pairs = zip(definition.parameters, arguments, strict=True)
        changes = {name: value for name, value in pairs if value != Name(name)}
        return substitute(bodies[key], changes) if changes else bodies[key]

    return unfolded(formula)


def _without(definitions: Definitions, names: Sequence[str]) -> Definitions:
    if not any(name in definitions for name in names):
        return definitions
    return {key: definition for key, definition in definitions.items() if key not in names}


def fold(formula: Formula, definitions: Sequence[Definition]) -> Formula:
    """Put abbreviations back, for display."""
    table = {key_of(definition.subject): definition for definition in definitions}
    names = {unfold(d.body, table): d.subject for d in definitions if not d.parameters}

    def folded(part: Formula) -> Formula:
        return names.get(part) or rebuild(part, folded)

    return folded(formula)


def used_definitions(formulas: list[Formula], definitions: Definitions) -> list[Definition]:
    """The definitions that the formulas rest on, each after those that it needs."""
    found: list[Definition] = []
    for key in mentioned(*formulas):
        if (definition := definitions.get(key)) is not None:
            inner = _without(definitions, definition.parameters)
            found += [*used_definitions([definition.body], inner), definition]
    return list(dict.fromkeys(found))


def mentioned(*formulas: Formula) -> list[str]:
    """The keys of the free names and the functions in the formulas, in order of appearance."""
    free = free_names(*formulas)
    parts = (part for formula in formulas for part in walk(formula))
    return list(dict.fromkeys(key_of(p) for p in parts if isinstance(p, Call) or p.text in free))


def key_of(formula: Formula) -> str:
    """Where a definition is filed. A function and a symbol may share a name."""
    return formula.head + "()" if isinstance(formula, Call) else formula.text
