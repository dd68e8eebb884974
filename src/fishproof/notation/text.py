"""Formula trees to text notation. Parsing the text gives the same tree back."""

from collections.abc import Sequence

from fishproof.notation.tree import COMPARISONS, RANGED, Call, Formula

RELATION, SUM, SIGNED, PRODUCT, POWER, ATOM = range(6)
_BINDING = {"+": SUM, "neg": SIGNED, "*": PRODUCT, "/": PRODUCT, "**": POWER, "chain": RELATION}


def binding(formula: Formula) -> int:
    """How tightly the formula holds together: an operand that is too loose needs brackets."""
    if not isinstance(formula, Call):
        return ATOM
    return RELATION if formula.head in COMPARISONS else _BINDING.get(formula.head, ATOM)


def signed_terms(terms: Sequence[Formula]) -> list[tuple[str, Formula]]:
    """Terms of a sum with the sign to print before each."""
    return [
        ("-", term.args[0]) if isinstance(term, Call) and term.head == "neg" else ("+", term)
        for term in terms
    ]


def chain_parts(chain: Call) -> tuple[Formula, list[tuple[str, Formula]]]:
    """The first side of a chain of comparisons, then each operator with the side after it."""
    parts = [link for link in chain.args if isinstance(link, Call)]
    return parts[0].args[0], [(link.head, link.args[1]) for link in parts]


def to_text(formula: Formula, at_least: int = RELATION) -> str:
    text = _call(formula) if isinstance(formula, Call) else formula.text
    return f"({text})" if binding(formula) < at_least else text


def statement_text(formula: Formula, conditions: Sequence[Formula]) -> str:
    where = " where " + ", ".join(map(to_text, conditions)) if conditions else ""
    return to_text(formula) + where


def _call(formula: Call) -> str:
    match formula:
        case Call(constant, ()):
            return constant
        case Call("+", (first, *rest)):
            tail = (f" {sign} {to_text(term, PRODUCT)}" for sign, term in signed_terms(rest))
            return to_text(first, SIGNED) + "".join(tail)
        case Call("neg", (operand,)):
            return "-" + to_text(operand, PRODUCT)
        case Call("*" | "/" as operator, (left, right)):
            return to_text(left, PRODUCT) + operator + to_text(right, POWER)
        case Call("**", (base, exponent)):
            return f"{to_text(base, ATOM)}**{to_text(exponent, ATOM)}"
        case Call(operator, (left, right)) if operator in COMPARISONS:
            return f"{to_text(left)} {operator} {to_text(right)}"
        case Call("chain"):
            start, onward = chain_parts(formula)
            return to_text(start) + "".join(f" {sign} {to_text(side)}" for sign, side in onward)
        case Call(head, (body, *span)) if head in RANGED:
            return f"{head}({to_text(body)}, ({_listed(span)}))"
        case Call("limit+" | "limit-" as head, args):
            return f'limit({_listed(args)}, "{head[-1]}")'
        case Call("LambertWm1", args):
            return f"LambertW({_listed(args)}, -1)"
    return f"{formula.head}({_listed(formula.args)})"


def _listed(formulas: Sequence[Formula]) -> str:
    return ", ".join(map(to_text, formulas))
