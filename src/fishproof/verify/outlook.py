"""Signs that a claim about sums fails at a count beyond those that can be tried."""

from collections.abc import Iterator
from itertools import pairwise

from fishproof.notation.seams import spare
from fishproof.notation.tree import Call, links, rational
from fishproof.numeric import estimates, points
from fishproof.verify.counting import Counts, depth
from fishproof.verify.domain import domain_of

_FAR = 10**6
_STEPS = ((9, 90, 900), (5, 15, 45), (3, 6, 12))  # for sums nested so deep
_STEADY = 0.95  # of the last loss; a gap that loses as much again closes in the end
_COLLAPSE = 0.02  # of the last loss; with less left, the gap dies away exponentially
_OVERSHOOT = 0.25  # of the gap that is left


def misgivings(counts: Counts) -> Iterator[str]:
    tried = max(n for count in (*counts.first, *counts.further) for n in count.values())
    for turn in counts.turns:
        if turn >= tried and any(counts.allows({name: turn + 1}) for name in counts.names):
            yield f"it changes its form near {turn}, which is beyond the counts that were tried"
    for name in counts.names:
        for link in links(counts.claim.relation) if counts.allows({name: _FAR}) else ():
            if link.head not in ("=", "!=") and _is_closing(link, name, counts):
                yield f"the gap between its sides seems to close as {name} grows"


def _is_closing(link: Call, name: str, counts: Counts) -> bool:
    """By Aitken's extrapolation, at one point."""
    start = domain_of(counts.case(counts.first[-1])).sample(1, points.generic)
    steps = _STEPS[min(depth(link), len(_STEPS)) - 1]
    gaps = [
        estimates.rough_value(spare(link), {**p, name: rational(n)}) for p in start for n in steps
    ]
    first, second = (a - b for a, b in pairwise(gaps)) if gaps else (0, 0)
    if not (first > 0 and second > 0 and gaps[-1] > _COLLAPSE * second):
        return False
    return second >= _STEADY * first or second**2 / (first - second) > (1 + _OVERSHOOT) * gaps[-1]
