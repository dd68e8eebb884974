"""A derivative where the table gives none: the limit of the difference quotient."""

from __future__ import annotations

from contextlib import suppress

from fishproof.notation.tree import (
    ZERO,
    Call,
    Formula,
    Name,
    arguments_of,
    call,
    free_names,
    head_of,
    heads,
    minus,
    rebuild,
    walk,
)
from fishproof.verify.proof.interfaces import Evaluator
from fishproof.verify.proof.limits import Approach, NoLimit, limit
from fishproof.verify.proof.ratio import Ratio
from fishproof.verify.proof.signals import Infinite, Pole, Unproved
from fishproof.verify.proof.worked import by_the_table

_HEIGHT, _PLACE = "(height)", "(place)"


class Kink(NoLimit):
    """The function has no derivative, though it may have one from each side."""

    def __init__(self, reason: str, variable: str) -> None:
        super().__init__(reason)
        self.variable = variable


def slope_by_definition(
    exact: Evaluator, body: Formula, variable: str, height: Ratio
) -> Ratio | None:
    """None if it is infinite. Where the function is real on one side only, that side counts."""
    place, body = exact.names[variable], _flattened(exact, body, variable)
    exact = exact.with_names({**exact.names, _HEIGHT: height, _PLACE: place})
    rise, run = minus(body, Name(_HEIGHT)), minus(Name(variable), Name(_PLACE))
    if "if" not in heads(body) and _steepens(exact, body, variable):
        return None
    slopes = []
    for side in (1, -1):
        if _is_not_real(Approach(exact, variable, {0: place, 1: Ratio.of(side)}), body):
            continue
        gap = limit(exact, rise, variable, place, (side,))
        if isinstance(gap, Infinite) or exact.signs.require(gap):
            raise Kink("there is no derivative, since the function jumps", variable)
        slopes.append(limit(exact, call("/", rise, run), variable, place, (side,)))
    finite = [slope for slope in slopes if isinstance(slope, Ratio)]
    if not slopes:
        raise Unproved("a function is real at a lone point")
    if len(finite) < len(slopes):
        return None
    if exact.signs.require(finite[0] - finite[-1]):
        raise Kink("there is no derivative, since the slopes on the two sides differ", variable)
    return finite[0]


def _steepens(exact: Evaluator, body: Formula, variable: str) -> bool:
    """Whether the slope grows without bound on a side. No series reaches the end of asin."""
    slope = by_the_table(call("diff", body, Name(variable)))
    for side in (1, -1):
        with suppress(Unproved, Pole):
            end = limit(exact, arguments_of(slope)[0], variable, exact.names[variable], (side,))
            if isinstance(end, Infinite):
                return True
    return False


def _flattened(exact: Evaluator, formula: Formula, variable: str) -> Formula:
    """Without the products that are zero all along. No series could show that they are."""
    formula = rebuild(formula, lambda part: _flattened(exact, part, variable))
    if head_of(formula) in ("*", "/"):
        for factor in arguments_of(formula)[: 2 if head_of(formula) == "*" else 1]:
            with suppress(Unproved, Pole):
                if free_names(factor) <= exact.names.keys() - {variable} and not exact.value(
                    factor
                ):
                    return ZERO
    return formula


def _is_not_real(approach: Approach, body: Formula) -> bool:
    """Whether it takes a root of what is negative on this side."""
    for part in walk(body) if "if" not in heads(body) else ():
        with suppress(Unproved):
            match part:
                case Call("sqrt", (base,)) if approach.eventual_sign(base) < 0:
                    return True
                case Call("**", (base, power)) if approach.is_fraction(power):
                    if approach.eventual_sign(base) < 0:
                        return True
    return False
