"""Pieces of a domain on which every sign that a proof needs is constant.

A cell writes each name of the claim in terms of variables that range over all positive (or all
real) numbers: 0 < x < 1 becomes x = 1/(1 + x). Most signs can then be read off coefficients.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from fishproof.notation.tree import ONE, ZERO, Formula, Name, call, rational, substitute
from fishproof.numeric.balls import Point
from fishproof.numeric.simple import tidied
from fishproof.verify.proof.signals import Split


@dataclass(frozen=True)
class Cell:
    names: Mapping[str, Formula]  # the claim's names, in terms of the variables
    is_positive: Mapping[str, bool]  # one item for each variable
    cuts: int = 0
    # Signs that were slow to prove, for all positive values of the variables. Its parts share them.
    lemmas: dict[Formula, tuple[int, frozenset[str]]] = field(default_factory=dict, compare=False)

    @classmethod
    def everywhere(cls, names: Iterable[str]) -> Cell:
        return cls({name: Name(name) for name in names}, dict.fromkeys(names, False))

    @property
    def dimension(self) -> int:
        return len(self.is_positive)

    def divide(self, split: Split) -> list[Cell]:
        """The parts above, below and on the threshold. Together they are exactly this cell."""
        variable = Name(split.variable)
        above: Formula = variable
        below: Formula = call("neg", variable)
        if split.threshold != ZERO:
            above = call("*", split.threshold, call("+", ONE, variable))
            below = call("/", split.threshold, call("+", ONE, variable))
        kept = {**self.is_positive, split.variable: True}
        fixed = {name: flag for name, flag in kept.items() if name != split.variable}
        return [
            Cell(
                {k: substitute(v, {split.variable: part}) for k, v in self.names.items()},
                flags,
                self.cuts + 1,
                self.lemmas,
            )
            for part, flags in ((above, kept), (below, kept), (split.threshold, fixed))
        ]

    def generic_variables(self) -> Point:
        """Values for the variables that stand in no simple relation to one another."""
        return {
            name: rational(Fraction(53 + 14 * index, 97 + 6 * index**2))
            for index, name in enumerate(self.is_positive)
        }

    def generic_point(self) -> Point:
        variables = self.generic_variables()
        return {name: tidied(substitute(value, variables)) for name, value in self.names.items()}
