"""Sums and products whose ends are symbols. Those symbols stand for whole numbers."""

from collections.abc import Iterator
from itertools import islice, product

from fishproof.claims import Claim
from fishproof.notation.tree import (
    ONE,
    Call,
    Formula,
    Name,
    call,
    free_names,
    heads,
    links,
    rational,
    substitute,
    walk,
)
from fishproof.numeric.balls import Outcome, approximate, compare
from fishproof.verify.instances import alternatives, fixed_values

_CASES = 8
_HIGHEST_COUNT = 200
_FAR = (31, 200)
_STEP = {"sum": "+", "product": "*"}


def counters(claim: Claim) -> list[str]:
    """The symbols at the ends of sums that the conditions leave open."""
    ends = [end for ranged in _ranged(claim.relation) for end in ranged.args[2:]]
    fixed = [{*fixed_values(case)} for case in alternatives(claim.conditions)]
    return sorted((free_names(*ends) & free_names(claim.relation)) - set.intersection(*fixed))


def first_cases(claim: Claim, names: list[str]) -> list[Formula]:
    """The least counts that meet the conditions, and leave no sum without a term."""
    nonempty = [call("<=", *ranged.args[2:]) for ranged in _ranged(claim.relation)]
    tests = [t for t in (*links(*claim.conditions), *nonempty) if free_names(t) <= {*names}]
    highest = _HIGHEST_COUNT if len(names) == 1 else _CASES // 2

    def allowed() -> Iterator[Formula]:
        for counts in product(map(rational, range(highest)), repeat=len(names)):
            point = dict(zip(names, counts, strict=True))
            if all(test.head == "any" or compare(test, point) is Outcome.HOLDS for test in tests):
                yield call("all", *(call("=", Name(name), n) for name, n in point.items()))

    return list(islice(allowed(), _CASES))


def far_cases(claim: Claim, names: list[str]) -> list[Formula]:
    """Large counts, where one sum is all that has to be written out."""
    is_cheap = len(names) == 1 and not any(_ranged(r.args[0]) for r in _ranged(claim.relation))
    return [call("=", Name(names[0]), rational(count)) for count in _FAR] if is_cheap else []


def induction_step(claim: Claim, name: str, first: Formula) -> Claim | None:
    """That the closed side grows by one term as the count does; None if that is not its form."""
    counter, conditions = Name(name), links(*claim.conditions)
    if any(free_names(link) > {name} for link in conditions):
        return None
    assert isinstance(claim.relation, Call)
    for sides in (claim.relation.args, claim.relation.args[::-1]):
        match claim.relation.head, sides:
            case "=", (Call("sum" | "product" as head, (term, Name(index), start, end)), closed):
                others = (term, start, substitute(end, {name: ONE}))
                if heads(call("+", term, closed)) & {*_STEP, "diff"} or name in free_names(*others):
                    continue
                if _starts_above_zero(start, end, name):
                    following = {name: call("+", counter, ONE)}
                    added = substitute(term, {index: substitute(end, following)})
                    step = call(
                        "=", substitute(closed, following), call(_STEP[head], closed, added)
                    )
                    kept = (link for link in conditions if name not in free_names(link))
                    return Claim(step, (*kept, call(">=", *links(first)[0].args)))
    return None


def _starts_above_zero(start: Formula, end: Formula, name: str) -> bool:
    """Whether the end is the count plus a constant, and no count below zero gives a term."""
    is_shift = end == Name(name) or (
        isinstance(end, Call)
        and end.head == "+"
        and end.args[0] == Name(name)
        and not free_names(*end.args[1:])
    )
    if not is_shift or free_names(start) or approximate(start, {}) is None:
        return False
    return compare(call("<", end, start), {name: rational(-1)}) is Outcome.HOLDS


def _ranged(formula: Formula) -> list[Call]:
    return [part for part in walk(formula) if isinstance(part, Call) and part.head in _STEP]
