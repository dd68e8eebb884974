"""The signs that an expression may have. It is quick and weak; the checker is asked later."""

from collections.abc import Iterator, Set

from fishproof.emit.stabilise.expressions import ODD, cancelled, merged, name_of
from fishproof.notation.symbolic import Expr

_ANY_SIGN = frozenset((-1, 0, 1))
_KEEP_THE_SIGN = ODD - {"sin", "tan"} | {"expm1", "log1p", "LambertW"}


class Signs:
    def __init__(self) -> None:
        self._facts: dict[Expr, frozenset[int]] = {}
        self._found: dict[Expr, frozenset[int]] = {}

    def __call__(self, value: Expr) -> frozenset[int]:
        if value not in self._found:
            self._found[value] = self._signs(value)
        return self._found[value]

    def learn(self, value: Expr, signs: Set[int]) -> None:
        if not (known := self(value)) <= signs:
            self._facts[value] = known & signs
            self._found.clear()

    def learn_positive(self, value: Expr) -> None:
        """Also as the search would tidy it."""
        for same in (value, cancelled(merged(value))):
            self.learn(same, {1})

    def _signs(self, value: Expr) -> frozenset[int]:
        known = self._facts.get(value, _ANY_SIGN) & {-s for s in self._facts.get(-value, _ANY_SIGN)}
        return known & frozenset(self._signs_by_parts(value))

    def _signs_by_parts(self, value: Expr) -> Iterator[int]:
        inner = list(map(self, value.args))
        if value.is_Mul:
            found = {1}
            for signs in inner:
                found = {a * b for a in found for b in signs}
            yield from found
        elif value.is_Add and not {1, -1} <= (every := frozenset().union(*inner)):
            yield from every if all(0 in signs for signs in inner) else every - {0}
        elif value.is_Pow and value.exp.is_Integer:
            yield from (s ** abs(int(value.exp)) for s in inner[0] if s or value.exp > 0)
        elif value.is_Pow and (-1 not in inner[0] or value.exp.is_Rational):
            yield from (1, 0) if 0 in inner[0] else (1,)
        elif name_of(value) in _KEEP_THE_SIGN:
            yield from inner[0]
        elif value.is_Atom or value.is_Function:
            ruled_out = {1: value.is_nonpositive, 0: value.is_nonzero, -1: value.is_nonnegative}
            yield from (sign for sign, is_out in ruled_out.items() if not is_out)
        else:
            yield from _ANY_SIGN
