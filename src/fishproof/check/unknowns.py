"""Functions that the notation does not know. A claim may hold whatever their values are."""

from fishproof.claims import Claim
from fishproof.notation.parser import unknown_functions
from fishproof.notation.tree import (
    BINDERS,
    Call,
    Formula,
    Name,
    fresh_name,
    rebuild,
)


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
