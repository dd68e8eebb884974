"""What the checker is asked about a form."""

import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import islice

from fishproof.claims import Claim
from fishproof.notation.tree import (
    COMPARISONS,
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
    size,
)
from fishproof.numeric.balls import approximate
from fishproof.verify.patience import until
from fishproof.verify.proof.casework import USUAL
from fishproof.verify.proof.signals import Unproved
from fishproof.verify.single import prove_single

_EFFORT = USUAL._replace(cells=80, dead_ends=20)
_LARGEST_CLAIM, _LONGEST_PROVISO, _LONGEST_CONDITION = 400, 25, 11  # parts
_PLAIN = {"+", "neg", "*", "/", "abs", *COMPARISONS}
_SAFETY_NET = 3  # seconds; the effort, which is a count, all but always ends a proof first


def follows(proviso: Formula, conditions: tuple[Formula, ...]) -> bool:
    """Long conditions would only slow the checker down."""
    short = tuple(
        link
        for link in links(*conditions)
        if size(link) <= _LONGEST_CONDITION and heads(link) <= _PLAIN | heads(proviso)
    )
    return proviso in conditions or (
        size(proviso) <= _LONGEST_PROVISO and is_proved(proviso, short)
    )


@lru_cache(maxsize=1 << 14)
def is_proved(relation: Formula, conditions: tuple[Formula, ...]) -> bool:
    """A condition with alternatives is left out, which only makes the proof cover more."""
    plain = [link for link in links(*conditions) if link.head in COMPARISONS]
    if relation in plain:
        return True
    names = free_names(relation)
    for _ in plain:
        names |= free_names(*(link for link in plain if free_names(link) & names))
    claim = Claim(relation, tuple(link for link in plain if free_names(link) & names))
    has_timer = threading.current_thread() is threading.main_thread()
    with suppress(Unproved, RecursionError):
        if size(relation) <= _LARGEST_CLAIM:
            with until(time.monotonic() + _SAFETY_NET if has_timer else None):
                prove_single(claim, _EFFORT)
            return True
    return False


def implied_signs(names: set[str], conditions: tuple[Formula, ...]) -> Iterator[Formula]:
    """As 0 < a < b gives b > 0."""
    coupled = free_names(*(link for link in links(*conditions) if len(free_names(link)) > 1))
    for name in sorted(names & coupled):
        signs = (call(head, Name(name), ZERO) for head in (">", ">="))
        yield from islice((sign for sign in signs if follows(sign, conditions)), 1)


def where_real(formula: Formula) -> Iterator[Formula]:
    """What holds wherever each part of the formula has a real value."""
    match formula:
        case Call("log", (x,)):
            yield call(">", x, ZERO)
        case Call("sqrt", (x,)):
            yield call(">=", x, ZERO)
        case Call("**", (x, power)) if not free_names(power):
            value, is_exact = approximate(power, {}) or (None, False)
            if value is not None and is_exact and value.denominator > 1:
                yield call(">=", x, ZERO)
    for argument in arguments_of(formula) if head_of(formula) != "if" else ():
        yield from where_real(argument)


def negated(condition: Formula) -> Formula:
    assert isinstance(condition, Call)
    if condition.head not in COMPARISONS:
        parts: Sequence[Formula] = list(map(negated, condition.args))
        return call("all" if condition.head == "any" else "any", *parts)
    signs = {-1, 0, 1} - COMPARISONS[condition.head]
    return Call(next(head for head, own in COMPARISONS.items() if own == signs), condition.args)
