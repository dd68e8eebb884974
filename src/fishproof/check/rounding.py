"""A printed decimal is often rounded, while the notation takes it to be exact."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import product

from fishproof.claims import Claim
from fishproof.notation.tree import (
    Call,
    Formula,
    Name,
    Number,
    call,
    free_names,
    heads,
    links,
    minus,
    rational,
    rebuild,
    walk,
)
from fishproof.results import Result
from fishproof.verify.verdict import verify

_MOST_DECIMALS = 4


def rounding_excuse(claim: Claim, refutation: Result, seconds: float) -> str:
    """Empty if the equation fails at its counterexample however its decimals were rounded."""
    link = links(claim.relation)[refutation.link]
    decimals = [part for part in dict.fromkeys(walk(link)) if _may_be_rounded(part, link)]
    if link.head != "=" or not decimals:
        return ""
    coarsest = sorted(decimals, key=_digits)[:_MOST_DECIMALS]
    point = tuple(call("=", Name(name), x) for name, x in refutation.counterexample or ())
    corners = list(_corners(link, coarsest))
    for sign in "<>":
        claims = (Claim(Call(sign, corner.args), point) for corner in corners)
        if all(verify(each, seconds).holds for each in claims):
            return ""
    advice = exactness_note(link, claim) or "write exact numbers, or an inequality"
    return f"it may fail only because a decimal is rounded; {advice}"


def exactness_note(link: Call, claim: Claim) -> str:
    """For an equation with a decimal as one side, the claim that it is right to its digits."""
    for value, side in (link.args, link.args[::-1]) if link.head == "=" else ():
        match side:
            case (Number() as decimal) | Call("neg", (Number() as decimal,)) if "." in decimal.text:
                half = Number(format(Decimal(5).scaleb(_last_place(decimal) - 1), "f"))
                bound = Claim(call("<=", call("abs", minus(value, side)), half), claim.conditions)
                return f"decimals are exact, so for a rounded one write: {bound}"
    return ""


def _may_be_rounded(part: Formula, link: Call) -> bool:
    """Among symbols, 0.5 or 0.2 is an exact coefficient."""
    if not isinstance(part, Number) or "." not in part.text:
        return False
    is_a_side = part in link.args or call("neg", part) in link.args
    return _digits(part) > 1 or (is_a_side and not _is_arithmetic(link))


def _is_arithmetic(link: Call) -> bool:
    """Adding and multiplying decimals needs no rounding."""
    return heads(link) <= {"=", "+", "neg", "*"} and not free_names(link)


def _digits(decimal: Formula) -> int:
    assert isinstance(decimal, Number)
    return len(Decimal(decimal.text).as_tuple().digits)


def _last_place(decimal: Number) -> int:
    return int(Decimal(decimal.text).as_tuple().exponent)


def _corners(link: Call, decimals: list[Formula]) -> Iterator[Call]:
    """With each decimal at the least and the most that rounds to it, or is cut off to it."""

    def ends(decimal: Formula) -> list[Formula]:
        assert isinstance(decimal, Number)
        unit = Fraction(10) ** _last_place(decimal)
        return [rational(decimal.value - unit / 2), rational(decimal.value + unit)]

    def moved(formula: Formula, values: dict[Formula, Formula]) -> Formula:
        is_listed = isinstance(formula, Number) and formula in values
        return values[formula] if is_listed else rebuild(formula, lambda part: moved(part, values))

    for corner in product(*map(ends, decimals)):
        values = dict(zip(decimals, corner, strict=True))
        yield call(link.head, *(moved(side, values) for side in link.args))
