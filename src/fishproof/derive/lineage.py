"""The steps that a value rests on, found by recognising the value when a script passes it on."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from fishproof.claims import Step
from fishproof.derive.defences import Solved
from fishproof.derive.scope import Scope
from fishproof.notation.tree import Call, Formula, Name, arguments_of, head_of, walk

# The factors of a product, each with how it enters, or the terms of a sum. SymPy reorders these.
Shape = frozenset[tuple[str, Formula]]


class Taken(NamedTuple):
    step: Step
    solved: tuple[Solved, ...]


class Origin(NamedTuple):
    steps: tuple[Taken, ...]
    is_small: bool  # like K*r or x + 1, which turn up in unrelated formulas


Origins = dict[Shape, Origin]  # for a whole paper; of two equal values, the later is meant


class Lineage:
    """What one derivation takes over from earlier ones, and hands on to later ones."""

    def __init__(self, scope: Scope, origins: Origins, label: str) -> None:
        self._scope, self._origins, self._label = scope, origins, label
        self._inherited: dict[int, Taken] = {}  # by id, as a step is slow to hash
        self._own: list[Taken] = []

    @property
    def inherited(self) -> tuple[Step, ...]:
        return tuple(taken.step for taken in self._inherited.values())

    @property
    def solved(self) -> list[Solved]:
        return [solved for taken in self._all() for solved in taken.solved]

    def take(self, *formulas: Formula) -> None:
        """Text is no step's value, though it may use a definition that is one."""
        scope = self._scope
        values = [formula for formula in formulas if formula in scope.from_sympy]
        values += [d.body for d in scope.used_by(*formulas) if d in scope.computed]
        for origin in (origin for value in values for origin in self._origins_of(value)):
            self._inherited |= {id(taken): taken for taken in origin.steps}
        for taken in self._own:
            self._inherited.pop(id(taken), None)

    def add(self, step: Step, solved: tuple[Solved, ...]) -> None:
        self._own.append(Taken(replace(step, label=self._label), solved))

    def give(self, value: Formula) -> None:
        """It rests on all the steps so far. A number or a lone symbol could come from anywhere."""
        shape = _shape(value)
        if shape and not (len(shape) == 1 and _is_symbol(*shape)):
            is_small = len(shape) < 3 and not any(_is_compound(part) for _, part in shape)
            self._origins[shape] = Origin(self._all(), is_small)

    def _all(self) -> tuple[Taken, ...]:
        return (*self._inherited.values(), *self._own)

    def _origins_of(self, value: Formula) -> list[Origin]:
        if whole := self._origins.get(_shape(value)):
            return [whole]
        parts = {_shape(part) for part in walk(value) if isinstance(part, Call)}
        pieces = frozenset().union(*parts)
        return [
            origin
            for shape, origin in self._origins.items()
            if not origin.is_small and shape <= pieces and any(shape <= part for part in parts)
        ]


def _shape(value: Formula) -> Shape:
    """A rational factor is left out, as SymPy merges it with any other."""
    factors = frozenset(_factors(value, "*"))
    if len(factors) == 1:
        ((how, only),) = factors
        if how == "*" and head_of(only) == "+":
            return frozenset(("+", term) for term in arguments_of(only))
    return factors


def _factors(value: Formula, how: str) -> Iterator[tuple[str, Formula]]:
    match value:
        case Call("*" | "neg", parts):
            for part in parts:
                yield from _factors(part, how)
        case Call("/", (above, below)):
            yield from _factors(above, how)
            yield from _factors(below, "/" if how == "*" else "*")
        case Name() | Call():
            yield how, value


def _is_symbol(piece: tuple[str, Formula]) -> bool:
    return piece[0] == "*" and isinstance(piece[1], Name)


def _is_compound(part: Formula) -> bool:
    return any(isinstance(p, Call) and p.head != "neg" for p in walk(part))
