"""Names for the parts of a formula that its author left unnamed."""

from itertools import count

from fishproof.notation.tree import Call, Formula, Name, Number, arguments_of, head_of

_BETWEEN = {"+": "plus", "*": "times", "/": "over", "**": "to", "=": "is", "!=": "is_not"}
_BETWEEN |= {"<": "below", "<=": "at_most", ">": "above", ">=": "at_least"}
_BETWEEN |= {"all": "and", "chain": "and", "any": "or"}
_KINDS = {"+": "sum", "*": "product", "/": "ratio", "**": "power", "neg": "negative", "if": "case"}
_LONGEST = 24  # characters


def spelled(formula: Formula) -> str:
    """Such as r_minus_F; empty if that would be too long to help."""
    words = _words(formula).replace("plus_minus", "minus")
    return words if len(words) <= _LONGEST and words.isidentifier() else ""


def for_value(formula: Formula, taken: set[str]) -> str:
    """What it is, or else its kind and a number."""
    if (words := spelled(formula)) and words not in taken:
        return words
    head = head_of(formula)
    kind = _KINDS.get(head) or ("test" if head in _BETWEEN else head.lstrip("@"))
    return next(name for n in count(1) if (name := f"{kind}_{n}") not in taken)


def unused(wish: str, taken: set[str]) -> str:
    return next(name for n in count(1) if (name := wish + f"_{n}" * (n > 1)) not in taken)


def _words(formula: Formula) -> str:
    match formula:
        case Name(text):
            return text.replace("'", "p")
        case Number(text):
            return text if text.isdigit() else " "  # no identifier has a space
        case Call("**", (base, Number("2"))):
            return f"{_words(base)}_squared"
        case Call(head, parts) if head in _BETWEEN:
            return f"_{_BETWEEN[head]}_".join(map(_words, parts))
    head = {"neg": "minus"}.get(head_of(formula), head_of(formula))
    return "_".join([head, *map(_words, arguments_of(formula))])
