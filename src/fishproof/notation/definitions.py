"""Names that stand for formulas. They stay folded for display and are unfolded for checking."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fishproof.errors import InputError
from fishproof.notation.tree import Call, Formula, Name, call, rebuild, substitute, walk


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
    formula = rebuild(formula, lambda part: unfold(part, definitions))
    name = key_of(formula)
    if name not in definitions:
        return formula
    definition = definitions[name]
    arguments = formula.args if isinstance(formula, Call) else ()
    if len(arguments) != len(definition.parameters):
        raise InputError(f"{definition.name} takes {len(definition.parameters)} arguments")
    body = unfold(definition.body, definitions)
    return substitute(body, dict(zip(definition.parameters, arguments, strict=True)))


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
    for name in dict.fromkeys(key_of(part) for formula in formulas for part in walk(formula)):
        if name in definitions:
            definition = definitions[name]
            found += [*used_definitions([definition.body], definitions), definition]
    return list(dict.fromkeys(found))


def key_of(formula: Formula) -> str:
    """Where a definition is filed. A function and a symbol may share a name."""
    return formula.head + "()" if isinstance(formula, Call) else formula.text
