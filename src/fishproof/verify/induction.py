"""From the first counts to all: the closed side grows by one term as the count does."""

from fishproof.claims import Claim
from fishproof.notation.tree import (
    ONE,
    Call,
    Formula,
    Name,
    arguments_of,
    call,
    free_names,
    head_of,
    links,
    rational,
    substitute,
    walk,
)
from fishproof.numeric.balls import Outcome, compare
from fishproof.verify.counting import Counts, ranged
from fishproof.verify.proof.signals import Unproved
from fishproof.verify.single import prove_single

_STEP = {"sum": "+", "product": "*"}


def prove_later_counts(counts: Counts) -> tuple[Formula, ...]:
    """Given the claim at its first counts. Returns the poles left out, or raises Unproved."""
    name, conditions = counts.names[0], links(*counts.claim.conditions)
    own = [link for link in conditions if name in free_names(link)]
    if not counts.skips_none or free_names(*own) - {name}:
        raise Unproved("no induction applies")
    base = rational(counts.first[-1][name])
    kept = (link for link in conditions if link not in own)
    step = _step(counts.claim.relation, name, base)
    poles = prove_single(Claim(step, (*kept, call(">=", Name(name), base)))).excluded
    if name in free_names(*poles):
        raise Unproved("a pole may break the induction")
    return poles


def _step(relation: Formula, name: str, base: Formula) -> Formula:
    following = {name: call("+", Name(name), ONE)}
    sides = arguments_of(relation) if head_of(relation) == "=" else ()
    for pair in (sides, sides[::-1]):
        match pair:
            case Call("sum" | "product" as head, (term, Name(index), start, end)), closed:
                has_a_term = not free_names(start) and _is_shift(end, name)
                has_a_term = (
                    has_a_term and compare(call("<=", start, end), {name: base}) is Outcome.HOLDS
                )
                is_plain = not ranged(call("+", term, closed)) and not _varies(
                    relation, {name, index}
                )
                if has_a_term and is_plain and name not in free_names(term) - {index}:
                    added = substitute(term, {index: substitute(end, following)})
                    return call(
                        "=", substitute(closed, following), call(_STEP[head], closed, added)
                    )
    raise Unproved("no induction applies")


def _is_shift(end: Formula, name: str) -> bool:
    """Whether it is the count plus a constant."""
    first, *rest = arguments_of(end) if head_of(end) == "+" else (end,)
    return first == Name(name) and not free_names(*rest)


def _varies(formula: Formula, names: set[str]) -> bool:
    slopes = (part for part in walk(formula) if head_of(part) == "diff")
    return any(free_names(arguments_of(slope)[1]) & names for slope in slopes)
