"""Where a part of a formula is zero, so that it may cancel or divide by zero."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import sympy

from fishproof.emit.stabilise.algebra import Algebra
from fishproof.emit.stabilise.expressions import expanded, factors_of, name_of, parts_of, weight
from fishproof.notation.symbolic import Expr


class Place(NamedTuple):
    """Where `gap`, which is linear in the variable, is zero."""

    gap: Expr
    variable: Expr

    def solved(self, gap: Expr = 0) -> Expr:
        """The variable's value where the gap has that size."""
        rest = self.gap.xreplace({self.variable: sympy.S.Zero})
        return (gap - rest) / _slope(self.gap, self.variable)


def singular_parts(whole: Expr) -> list[Expr]:
    """Denominators, and the arguments of logarithms and of powers that are not plain."""
    found = []
    for part in parts_of(whole):
        if (part.is_Pow and not (part.exp.is_Rational and part.exp > 0)) or name_of(part) == "log":
            found += [f.as_base_exp()[0] for f in factors_of(part.args[0])]
    return [part for part in dict.fromkeys(found) if part.free_symbols]


def zeros(part: Expr, algebra: Algebra) -> Iterator[Place]:
    """Those among the plain guesses. A place may come once for each variable in its gap."""
    variables = [p for p in parts_of(part) if p in algebra.symbols.values()]
    gaps = [
        *variables,
        *(v - 1 for v in variables),
        *(a - b for a, b in combinations(variables, 2)),
    ]
    gaps += [inner for inner in reversed(parts_of(part)) if inner.is_Add]
    seen = set()
    for gap in gaps:
        linear = [(v, slope) for v in variables if (slope := _slope(gap, v)) is not None]
        for variable, slope in linear:
            if weight(slope) > min(weight(slope) for _, slope in linear):
                continue
            place = Place(gap, variable)
            if (variable, root := place.solved()) not in seen:
                seen.add((variable, root))
                if algebra.is_zero(part.xreplace({variable: root})):
                    yield place


def _slope(gap: Expr, variable: Expr) -> Expr | None:
    """None unless the gap is linear in the variable."""
    slope = sympy.S.Zero
    for term in sympy.Add.make_args(gap):
        factor, own = term.as_independent(variable, as_Add=False)
        if own.is_Add and (inner := _slope(own, variable)) is not None:
            slope += factor * inner
        elif own == variable:
            slope += factor
        elif own != 1 and term != 0:
            return None
    return None if expanded(slope) == 0 else slope
