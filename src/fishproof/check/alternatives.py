"""The other claims that a line could mean."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import pairwise
from typing import TypeAlias

from fishproof.claims import Claim
from fishproof.errors import InputError
from fishproof.notation.parser import parse
from fishproof.notation.pasted.doubts import Choice, Doubt
from fishproof.notation.pasted.names import key
from fishproof.notation.sheet import Flips
from fishproof.notation.tree import Call, Formula, Name, call, free_names, minus, substitute
from fishproof.numeric.balls import certain_sign

Other: TypeAlias = tuple[Flips, Claim]
MOST_READINGS = 24
_GOLDEN_RATIO = parse("(1 + sqrt(5))/2")


def other_readings(read: Callable[[Flips], tuple[Claim, list[Choice]]]) -> Iterator[Other]:
    """One doubt settled otherwise, then two, and so on. `read` gives the doubts that it meets."""
    usual, choices = read(frozenset())
    seen, waiting = {usual}, [frozenset({choice}) for choice in choices]
    for flips in waiting:
        with suppress(InputError):
            claim, choices = read(flips)
            if claim not in seen:
                seen.add(claim)
                yield flips, claim
                waiting += [more for c in choices if (more := flips | {c}) not in waiting]


def with_shared_bounds(claim: Claim, is_plain: bool) -> Claim:
    """Takes `0 < x, y < 1` to bound both symbols on both sides."""
    conditions, added = claim.conditions, list[Formula]()
    for place, (first, second) in enumerate(pairwise(conditions)):
        match first, second:
            case Call(sign, (start, Name() as x)), Call(onward, (Name() as y, end)):
                is_open = x != y and not free_names(x, y) & free_names(start, end)
                if is_open and _is_a_range(sign, onward, start, end, is_plain):
                    added += [call(onward, x, end)]
                    added += (call(sign, start, z) for z in _sharing(conditions[place + 1 :]))
    return Claim(claim.relation, tuple(dict.fromkeys((*conditions, *added))))


def _is_a_range(sign: str, onward: str, start: Formula, end: Formula, is_plain: bool) -> bool:
    if sign[0] != onward[0] or sign[0] not in "<>":
        return False
    if free_names(start, end):
        return not is_plain
    return certain_sign(minus(end, start), {}) != (-1 if sign[0] == "<" else 1)


def _sharing(conditions: tuple[Formula, ...]) -> Iterator[Formula]:
    """The symbols of `y, z < 1`, which has been read as y < 1, z < 1."""
    first = conditions[0]
    assert isinstance(first, Call)
    for condition in conditions:
        match condition:
            case Call(first.head, (Name() as symbol, end)) if end == first.args[1]:
                yield symbol
            case _:
                return


def with_one_spelling(claim: Claim) -> Claim:
    """Takes x_1 and x1, or epsilon and varepsilon, for one symbol."""
    loose = {name: key(name.replace("_bold", "")).replace("_", "") for name in claim.names}
    chosen = {spelling: Name(name) for name, spelling in loose.items()}
    return _substituted(claim, {name: chosen[spelling] for name, spelling in loose.items()})


def with_golden_ratio(claim: Claim) -> Claim:
    letters = {"phi", "varphi"} - free_names(*claim.conditions)
    return _substituted(claim, dict.fromkeys(letters, _GOLDEN_RATIO))


def _substituted(claim: Claim, values: dict[str, Formula]) -> Claim:
    relation, *conditions = (substitute(p, values) for p in (claim.relation, *claim.conditions))
    return Claim(relation, tuple(conditions))


def by_convention(claim: Claim, is_plain: bool) -> Iterator[Other]:
    """Those that differ in what the symbols and conditions mean, and not in how they are read."""
    changes: dict[Doubt, Callable[[Claim], Claim]] = {}
    changes[Doubt.BOUNDS] = partial(with_shared_bounds, is_plain=is_plain)
    if not is_plain:
        changes |= {Doubt.SPELLING: with_one_spelling, Doubt.CUSTOMARY: with_golden_ratio}
    for doubt, change in changes.items():
        with suppress(InputError):
            if (other := change(claim)) != claim:
                yield frozenset({Choice(doubt)}), other
