"""A paper seldom says that n is a whole number, so a claim is accused only where it is one."""

import math
import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, product

from fishproof.claims import Claim
from fishproof.notation.pasted.doubts import Doubt
from fishproof.notation.tree import (
    INFINITY,
    LIMITS,
    Call,
    Formula,
    Name,
    Number,
    call,
    free_names,
    links,
    rational,
    walk,
)
from fishproof.numeric.balls import Outcome, Point, approximate, compare
from fishproof.results import Result
from fishproof.verify.verdict import verify

_COUNT = re.compile(r"[jklmn](_?\d)?|N")
_USUAL_VALUES = (2, 3, 1, 4, 5, 10, 31, 100)
_MOST_CASES = 16
_MOST_LETTERS = 4  # that go through their values in all combinations
_FAR = 10**6


def at_whole_numbers(claim: Claim, refutation: Result, seconds: float) -> Result:
    """A refutation at whole values of the letters that look like counts, or else undecided."""
    point = dict(refutation.counterexample or ())
    for variable in _sequences(claim.relation, point):
        cause = f"the limit fails for a real {variable}, but it may be that of a sequence"
        return Result("undecided", f"{cause}; for a real variable, write x")
    values = {name: _whole_values(name, claim, point) for name in _counts(claim) if name in point}
    values = {name: found for name, found in values.items() if found}
    if all(_value(point[name], {}) == found[0] for name, found in values.items()):
        return refutation
    for case in _cases(values):
        if (
            result := verify(Claim(claim.relation, claim.conditions + case), seconds)
        ).counterexample:
            return result
    names = " and ".join(values)
    return Result("undecided", f"it was not found to fail for whole {names}; {Doubt.WHOLE.value}")


def _counts(claim: Claim) -> list[str]:
    found = {*filter(_COUNT.fullmatch, claim.names)}
    for part in walk(claim.relation):
        match part:
            case Call("**", (Call("neg", (Number(),)), exponent)):
                found |= free_names(exponent)
    return sorted(found)


def _whole_values(name: str, claim: Claim, point: Point) -> list[int]:
    """Those that its own conditions allow, starting near to where the claim failed."""
    own = [link for link in links(*claim.conditions) if free_names(link) == {name}]
    near = _value(point[name], {}) or Fraction(0)
    nearest = (math.ceil(near), math.floor(near)) if abs(near) < _FAR else ()
    # Zero and negative numbers count only where a condition lets them in.
    wanted = dict.fromkeys(n for n in (*nearest, *_USUAL_VALUES) if n > 0 or (own and near <= 0))
    return [n for n in wanted if all(_holds(link, {name: rational(n)}) for link in own)]


def _holds(link: Call, point: Point) -> bool:
    if link.head == "any":
        return any(all(_holds(part, point) for part in links(case)) for case in link.args)
    return compare(link, point) is Outcome.HOLDS


def _cases(values: dict[str, list[int]]) -> Iterator[tuple[Formula, ...]]:
    ranked = [list(enumerate(found)) for found in values.values()]
    ranked[_MOST_LETTERS:] = (found[:1] for found in ranked[_MOST_LETTERS:])
    by_rank = sorted(product(*ranked), key=lambda case: sum(rank for rank, _ in case))
    for case in islice(by_rank, _MOST_CASES):
        yield tuple(
            call("=", Name(name), rational(n)) for name, (_, n) in zip(values, case, strict=True)
        )


def _sequences(relation: Formula, point: Point) -> Iterator[str]:
    """The counts in limits that may exist along the whole numbers alone, as of sin(n*pi)."""
    for limit in walk(relation):
        match limit:
            case Call(head, (body, Name(count), end)) if head in LIMITS and end == INFINITY:
                far = {**point, count: rational(_FAR)}
                if _COUNT.fullmatch(count) and any(_swings(p, count, far) for p in walk(body)):
                    yield count


def _swings(part: Formula, count: str, far: Point) -> bool:
    match part:
        case Call("sin" | "cos" | "tan", (angle,)) if count in free_names(angle):
            return (value := _value(angle, far)) is None or abs(value) > math.tau
        case Call("**", (base, exponent)) if count in free_names(exponent):
            return (value := _value(base, far)) is None or value < 0
    return False


def _value(formula: Formula, point: Point) -> Fraction | None:
    found = approximate(formula, point) if free_names(formula) <= point.keys() else None
    return found[0] if found else None
