"""Which counts to try, where the end of a sum or product is a symbol for a whole number."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product

from fishproof.claims import Claim
from fishproof.notation.seams import seams
from fishproof.notation.tree import (
    CALCULUS,
    ZERO,
    Call,
    Formula,
    Name,
    arguments_of,
    call,
    free_names,
    head_of,
    heads,
    links,
    rational,
    walk,
)
from fishproof.numeric.balls import Outcome, approximate, compare
from fishproof.numeric.zeros import landmarks
from fishproof.verify.instances import fixed_values
from fishproof.verify.proof.casework import prove_by_cases
from fishproof.verify.proof.signals import Unproved

Count = dict[str, int]
_REACH = range(-1000, 1000)
_FAR_BELOW = -(10**9)
_FIRST, _MOST_EMPTY = 8, 40
_LADDER = (12, 20, 31, 64, 200, 999)
_MOST_COMBINATIONS = 4000
_BUDGET = 12_000  # terms, over all the further counts
_OVERHEAD, _COST_OF_SYMBOLS, _COST_OF_CALCULUS = 5, 10, 10  # in terms, and as factors


def counters(claim: Claim) -> list[str]:
    """The symbols at the ends of sums that no condition fixes."""
    ends = free_names(*(end for part in ranged(claim.relation) for end in part.args[2:]))
    return sorted(ends & free_names(claim.relation) - {*fixed_values(claim.conditions)})


def ranged(formula: Formula) -> list[Call]:
    parts = (part for part in walk(formula) if isinstance(part, Call))
    return [part for part in parts if part.head in ("sum", "product")]


def depth(formula: Formula) -> int:
    """How deeply its sums and products are nested."""
    inner = max(map(depth, arguments_of(formula)), default=0)
    return inner + (head_of(formula) in ("sum", "product"))


class Counts:
    """Those of a claim with no alternatives in its conditions."""

    def __init__(self, claim: Claim) -> None:
        self.claim, self.names = claim, counters(claim)
        spans = (call("<=", *part.args[2:]) for part in ranged(claim.relation))
        nonempty = [span for span in spans if set() < free_names(span) <= {*self.names}]
        self.assumed = list(dict.fromkeys(self._left_unsaid(nonempty)))
        self._conditions = [*links(*claim.conditions), *self.assumed]
        self._allowed = list(self._all())
        full = (place for place, count in enumerate(self._allowed) if _meets(nonempty, count))
        empty = next(full, 0) if len(self.names) == 1 else 0
        self.first = self._allowed[: empty + _FIRST]
        if empty > _MOST_EMPTY:
            self.first[_FIRST : -2 * _FIRST] = []
        is_in_reach = _is_at_least(self.names[0], _REACH.start, self._conditions)
        self.skips_none = len(self.names) == 1 and empty <= _MOST_EMPTY and is_in_reach

    def allows(self, count: Count) -> bool:
        """As far as the conditions on these counts alone can tell."""
        return _meets([c for c in self._conditions if free_names(c) <= count.keys()], count)

    def case(self, count: Count) -> Claim:
        fixed = (call("=", Name(name), rational(n)) for name, n in count.items())
        return replace(self.claim, conditions=(*self.claim.conditions, *fixed))

    @cached_property
    def further(self) -> list[Count]:
        """As many as are cheap: those that the claim suggests, some far ones, then the next."""
        relation, chosen, spent = self.claim.relation, [], 0
        weight = _COST_OF_SYMBOLS if len(self.claim.names) > len(self.names) else 1
        weight *= _COST_OF_CALCULUS if heads(relation) & CALCULUS else 1
        levels = depth(relation)
        for count in sorted(self._allowed, key=lambda count: not self._special & {*count.values()}):
            cost = weight * (_OVERHEAD + max(map(abs, count.values())) ** levels // levels**2)
            if count not in self.first and spent + cost <= _BUDGET:
                chosen.append(count)
                spent += cost
        return chosen

    @cached_property
    def turns(self) -> list[int]:
        """Where a term or a side changes its form, as its index or a count grows."""
        parts = ranged(self.claim.relation)
        moving = {*self.names, *free_names(*(part.args[1] for part in parts))}
        found = [*seams(self.claim.relation), *(s for part in parts for s in seams(part.args[0]))]
        return [
            int(mark.value)
            for seam in found
            for name in free_names(seam) & moving
            if free_names(seam) == {name} and not ranged(seam)
            for mark in landmarks(seam, name, {}, (None, None))
        ]

    @cached_property
    def _special(self) -> set[int]:
        """A pattern is likeliest to break at a turn, or near a number written in the claim."""
        parts = walk(call("all", self.claim.relation, *self.claim.conditions))
        values = (approximate(part, {}) for part in parts if not free_names(part))
        marks = {*self.turns, *(int(value[0]) for value in values if value)}
        return {*_LADDER, *(mark + shift for mark in marks for shift in (-1, 0, 1, 2))}

    def _left_unsaid(self, nonempty: Sequence[Call]) -> Iterator[Call]:
        """A count that nothing bounds below is not negative, and leaves each sum a term."""
        stated = self.claim.conditions
        floors = {
            name: call(">=", Name(name), ZERO)
            for name in self.names
            if not _is_at_least(name, _FAR_BELOW, stated)
        }
        yield from floors.values()
        others = {name: [floors[other] for other in floors if other != name] for name in floors}
        unbounded = {n for n in floors if not _is_at_least(n, _FAR_BELOW, [*stated, *others[n]])}
        for span in nonempty:
            if free_names(span.args[1]) & unbounded or free_names(span) <= unbounded:
                yield span

    def _all(self) -> Iterator[Count]:
        """The least first. For several names, the first few and the special ones of each."""
        axes, width = [], round(_MOST_COMBINATIONS ** (1 / len(self.names)))
        for name in self.names:
            above = bisect_left(
                _REACH, True, key=lambda n: not _is_at_least(name, n, self._conditions)
            )
            axis = [n for n in _REACH[max(above - 1, 0) :] if self.allows({name: n})]
            if len(self.names) > 1:
                near = axis[: min(width, _LADDER[0])]
                axis = [*near, *sorted(self._special & {*axis} - {*near})[: width // 2]]
            axes.append(axis)
        rows = sorted(product(*axes), key=sum)
        counts = (dict(zip(self.names, row, strict=True)) for row in rows)
        return filter(self.allows, counts) if len(self.names) > 1 else counts


def _is_at_least(name: str, bound: int, conditions: Sequence[Formula]) -> bool:
    """Whether the conditions are proved to say so."""
    near = free_names(*(link for link in links(*conditions) if name in free_names(link)))
    bearing = tuple(link for link in links(*conditions) if free_names(link) & near)
    try:
        prove_by_cases(Claim(call(">=", Name(name), rational(bound)), bearing))
    except Unproved:
        return False
    return True


def _meets(tests: Sequence[Call], count: Count) -> bool:
    point = {name: rational(n) for name, n in count.items()}
    return all(compare(test, point) is not Outcome.FAILS for test in tests)
