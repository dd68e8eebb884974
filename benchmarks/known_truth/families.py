"""The table of families, and the seeded stream of twins."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count

from . import derivatives, inequalities, integrals, limits, sums
from .draft import Draft
from .expressions import Twins
from .printing import as_text

# Each with its share in a hundred. Integrals are slow to judge, and are held to under a third.
_SHARES: dict[Callable[[Draft], Twins], int] = {
    integrals.smooth_integral: 5,
    integrals.kinked_integral: 4,
    integrals.improper_integral: 4,
    integrals.divergent_integral: 2,
    integrals.faint_integral: 2,
    sums.closed_sum: 6,
    sums.empty_sum: 5,
    sums.late_break: 4,
    sums.double_sum: 4,
    sums.crossed_ends: 2,
    limits.two_sided_limit: 6,
    limits.one_sided_limit: 6,
    limits.limit_at_infinity: 6,
    limits.oscillating_limit: 3,
    limits.exceptional_parameter: 6,
    derivatives.plain_derivative: 5,
    derivatives.derivative_at_kink: 5,
    derivatives.derivative_of_integral: 4,
    derivatives.derivative_of_sum: 3,
    derivatives.derivative_of_limit: 3,
    inequalities.tight_inequality: 6,
    inequalities.tight_integral: 4,
    inequalities.tight_sum: 3,
    inequalities.small_region: 2,
}
FAMILIES = {family.__name__: family for family in _SHARES}


def generate(seed: int, names: Sequence[str] = ()) -> Iterator[tuple[str, Twins]]:
    """An endless stream with no claim twice, each pair with the name of its family."""
    families = [FAMILIES[name] for name in names or FAMILIES]
    shares = [_SHARES[family] for family in families]
    seen: set[str] = set()
    for number in count():
        draft = Draft(f"{seed} {number}")
        (family,) = draft.choices(families, shares)
        twins = family(draft)
        if seen.isdisjoint(texts := (as_text(twins.true), as_text(twins.false))):
            seen.update(texts)
            yield family.__name__, twins
