"""Equations that state something about their symbols, and so are no identities with a slip."""

from collections import Counter
from collections.abc import Iterator

from fishproof.claims import Claim
from fishproof.notation.tree import (
    BINDERS,
    Call,
    Formula,
    Name,
    arguments_of,
    comparisons,
    free_names,
    head_of,
    heads,
    walk,
)


def undetermined(claim: Claim) -> set[str]:
    """The symbols that no equation among the conditions speaks of."""
    equations = (link for c in claim.conditions for link in comparisons(c) if link.head == "=")
    return free_names(claim.relation) - free_names(*equations)


def defined_symbols(link: Call, claim: Claim) -> list[str]:
    """Those that stand alone on one side of an equation, with nothing else to give their value."""
    if link.head != "=":
        return []
    sides = (link.args, link.args[::-1])
    alone = [a.text for a, b in sides if isinstance(a, Name) and a.text not in free_names(b)]
    return [name for name in alone if name in undetermined(claim)]


def unmatched_symbols(link: Call, claim: Claim) -> list[str]:
    """Those that nothing in an equation can cancel: it has them once, or each side has its own."""
    if link.head != "=" or len(free := free_names(link)) < 2:
        return []
    counts = Counter(_mentions(link))
    left, right = map(free_names, link.args)
    own = left ^ right if left - right and right - left else set()
    return sorted(name for name in free & undetermined(claim) if counts[name] == 1 or name in own)


def is_like_a_premise(link: Call, claim: Claim) -> bool:
    """An identity with a slip has most of its symbols on both sides."""
    left, right = map(free_names, link.args)
    return len(unmatched_symbols(link, claim)) >= max(1, len(left & right))


def is_one_sided(link: Call, claim: Claim) -> bool:
    """One side repeats a symbol that the other lacks, as in an equation to be solved."""
    left, right = map(free_names, link.args)
    is_algebraic = link.head == "=" and not heads(link) & {*BINDERS, "diff"}
    repeated = {name for name, count in Counter(_mentions(link)).items() if count > 1}
    return is_algebraic and bool(left and right and (left ^ right) & repeated & undetermined(claim))


def orders_strangers(link: Call, claim: Claim) -> bool:
    """As H <= G does: its sides share no symbol, and no condition ties them."""
    left, right = map(free_names, link.args)
    ties = map(free_names, (part for c in claim.conditions for part in comparisons(c)))
    is_tied = left & right or any(len(names) > 1 for names in ties)
    is_bare = all(isinstance(side, Name) for side in link.args)
    return link.head != "=" and is_bare and not is_tied


def has_a_rate(link: Call) -> bool:
    """As in diff(B, t), which is zero unless B stands for a function."""
    derivatives = (arguments_of(part) for part in walk(link) if head_of(part) == "diff")
    return any(isinstance(body, Name) and body != variable for body, variable in derivatives)


def _mentions(formula: Formula) -> Iterator[str]:
    if isinstance(formula, Name):
        yield formula.text
    elif head_of(formula) in (*BINDERS, "diff"):
        yield from [*free_names(formula)] * 2  # a limit or a derivative can lose a symbol by itself
    else:
        for part in arguments_of(formula):
            yield from _mentions(part)
