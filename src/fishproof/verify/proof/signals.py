"""The ways in which exact evaluation stops short of a value."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from fishproof.notation.tree import Formula


@dataclass(frozen=True)
class Infinite:
    sign: int

    def __neg__(self) -> Infinite:
        return Infinite(-self.sign)


class Unproved(Exception):
    """The argument does not go through. That says nothing about the claim."""


class Pole(Exception):
    """This denominator, or argument of a logarithm, is zero on the whole cell."""

    def __init__(self, vanishing: Formula) -> None:
        self.vanishing = vanishing


class Contradicted(Unproved):
    """The claim is false on the whole cell, as far as that lies in the domain."""


class Undefined(Unproved):
    """The poles are no mere boundary, but a whole part of the domain."""


class Vacuous(Undefined):
    """The domain is empty, or lies wholly on these poles."""

    def __init__(self, poles: Sequence[Formula] = ()) -> None:
        super().__init__("a side is undefined everywhere")
        self.poles = poles


class Hole(Unproved):
    """The closed form of an integral has a pole on the whole cell, and the claim has none."""

    def __init__(self, vanishing: Formula) -> None:
        super().__init__("a closed form fails at one of its own poles")
        self.vanishing = vanishing


class Split(Exception):
    """A sign that is needed changes inside the cell, where the variable passes the threshold."""

    def __init__(self, variable: str, threshold: Formula) -> None:
        self.variable = variable
        self.threshold = threshold
