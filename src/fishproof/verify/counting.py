"""Which counts to try, where the end of a sum or product is a symbol for a whole number."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from fishproof.claims import Claim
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
from fishproof.verify.instances import fixed_values

Count = dict[str, int]
LOWEST, _HIGHEST = -200, 1000
_FIRST, _MOST_EMPTY = 8, 40
_LADDER = (12, 20, 31, 64, 200, 999)
_MOST_COMBINATIONS = 4000
_BUDGET = 12_000  # terms, over all the further counts
_OVERHEAD, _COST_OF_SYMBOLS, _COST_OF_CALCULUS = 5, 10, 10  # in terms, and as factors
_FAR_BELOW = -(10**6)


def counters(claim: Claim) -> list[str]:
    """The symbols at the ends of sums that no condition fixes."""
    ends = [end for part in ranged(claim.relation) for end in part.args[2:]]
    return sorted(
        free_names(*ends) & free_names(claim.relation) - {*fixed_values(claim.conditions)}
    )


def ranged(formula: Formula) -> list[Call]:
    parts = (part for part in walk(formula) if isinstance(part, Call))
    return [part for part in parts if part.head in ("sum", "product")]


class Counts:
    """Those of a claim with no alternatives in its conditions."""

    def __init__(self, claim: Claim) -> None:
        self.claim, self.names = claim, counters(claim)
        stated = [link for link in links(*claim.conditions) if free_names(link) <= {*self.names}]
        spans = (call("<=", *part.args[2:]) for part in ranged(claim.relation))
        self._nonempty = [span for span in spans if set() < free_names(span) <= {*self.names}]
        self.assumed = list(dict.fromkeys(self._left_unsaid(stated)))
        self._allowed = list(self._meeting([*stated, *self.assumed]))
        full = (n for n, count in enumerate(self._allowed) if _meets(self._nonempty, count))
        empty = next(full, 0) if len(self.names) == 1 else 0
        self.skips_none = empty <= _MOST_EMPTY
        self.first = self._allowed[: empty + _FIRST]
        if not self.skips_none:
            self.first[_FIRST : -2 * _FIRST] = []

    def case(self, count: Count) -> Claim:
        fixed = (call("=", Name(name), rational(n)) for name, n in count.items())
        return replace(self.claim, conditions=(*self.claim.conditions, *fixed))

    def further(self) -> Iterator[Count]:
        """As many as are cheap: those that the claim mentions, some far ones, then the next."""
        relation, spent = self.claim.relation, 0
        weight = _COST_OF_SYMBOLS if len(self.claim.names) > len(self.names) else 1
        weight *= _COST_OF_CALCULUS if heads(relation) & CALCULUS else 1
        special, depth = {*self._mentioned(), *_LADDER}, _depth(relation)
        for count in sorted(self._allowed, key=lambda count: not special & {*count.values()}):
            cost = weight * (_OVERHEAD + max(map(abs, count.values())) ** depth // depth**2)
            if count not in self.first and spent + cost <= _BUDGET:
                spent += cost
                yield count

    def _left_unsaid(self, stated: list[Call]) -> Iterator[Call]:
        """A count that nothing bounds below is not negative, and leaves each sum a term."""

        def is_open(name: str, tests: list[Call]) -> bool:
            count = {**dict.fromkeys(self.names, 1), name: _FAR_BELOW}
            return _meets([test for test in tests if name in free_names(test)], count)

        alone = [test for test in stated if len(free_names(test)) == 1]
        yield from (call(">=", Name(name), ZERO) for name in self.names if is_open(name, alone))
        unbounded = {name for name in self.names if is_open(name, stated)}
        for span in self._nonempty:
            if free_names(span.args[1]) & unbounded or free_names(span) <= unbounded:
                yield span

    def _meeting(self, tests: list[Call]) -> Iterator[Count]:
        """The least first. For one name, all from LOWEST on."""
        special, axes = {*self._mentioned(), *_LADDER}, []
        width = round(_MOST_COMBINATIONS ** (1 / len(self.names)))
        for name in self.names:
            own = [test for test in tests if free_names(test) == {name}]
            axis = [n for n in range(LOWEST, _HIGHEST) if _meets(own, {name: n})]
            if len(self.names) > 1:
                near = axis[: min(width, _LADDER[0])]
                axis = [*near, *sorted(special & {*axis} - {*near})[: width // 2]]
            axes.append(axis)
        coupled = [test for test in tests if len(free_names(test)) != 1]
        counts = (
            dict(zip(self.names, row, strict=True)) for row in sorted(product(*axes), key=sum)
        )
        return (count for count in counts if _meets(coupled, count))

    def _mentioned(self) -> Iterator[int]:
        """A pattern is likeliest to break near a number that is written in the claim."""
        for part in walk(call("all", self.claim.relation, *self.claim.conditions)):
            if not free_names(part) and (found := approximate(part, {})):
                yield from (int(found[0]) + shift for shift in (-1, 0, 1, 2))


def _meets(tests: list[Call], count: Count) -> bool:
    point = {name: rational(n) for name, n in count.items()}
    return all(compare(test, point) is not Outcome.FAILS for test in tests)


def _depth(formula: Formula) -> int:
    """How deeply its sums and products are nested."""
    inner = max(map(_depth, arguments_of(formula)), default=0)
    return inner + (head_of(formula) in ("sum", "product"))
