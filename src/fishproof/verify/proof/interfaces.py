"""What the rules for limits and angles ask of the evaluator that calls them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Protocol, TypeAlias

from fishproof.notation.tree import Formula
from fishproof.verify.proof.ratio import Ratio
from fishproof.verify.proof.signals import Infinite
from fishproof.verify.proof.signs import Signs

Extended: TypeAlias = Ratio | Infinite


class Evaluator(Protocol):
    @property
    def signs(self) -> Signs: ...
    @property
    def names(self) -> Mapping[str, Ratio]: ...
    def with_names(self, names: Mapping[str, Ratio]) -> Evaluator: ...
    def value(self, formula: Formula) -> Ratio: ...
    def is_true(self, condition: Formula) -> bool: ...
