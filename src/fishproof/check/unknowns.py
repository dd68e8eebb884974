"""Functions that the notation does not know. A claim may hold whatever their values are."""

from fishproof.claims import Claim
from fishproof.notation.parser import BUILT_IN
from fishproof.notation.tree import (
    BINDERS,
    Call,
    Formula,
    Name,
    fresh_name,
    heads,
    rebuild,
)


def unknown_functions(*formulas: Formula) -> list[str]:
    found = {head for formula in formulas for head in heads(formula)} - BUILT_IN
    return sorted(head for head in found if head[0].isalpha() and head not in BINDERS)


def with_arbitrary_values(claim: Claim) -> Claim | None:
    """With a new symbol for each call of one; None if calculus is done on such a call."""
    symbols: dict[Formula, Name] = {}

    def replaced(formula: Formula) -> Formula:
        if not isinstance(formula, Call) or formula.head in (*BINDERS, "diff"):
            return formula
        if formula.head in unknown_functions(formula):
            taken = {*claim.names, *(symbol.text for symbol in symbols.values())}
            return symbols.setdefault(formula, fresh_name(formula.head, taken))
        return rebuild(formula, replaced)

    relation, *conditions = map(replaced, (claim.relation, *claim.conditions))
    return None if unknown_functions(relation, *conditions) else Claim(relation, tuple(conditions))
