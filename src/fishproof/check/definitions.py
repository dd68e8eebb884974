"""A line that looks like a definition, and the `let` that would make it one."""

from collections.abc import Iterator

from fishproof.claims import Claim
from fishproof.notation.parser import unknown_functions
from fishproof.notation.pasted.names import with_accent
from fishproof.notation.text import statement_text, to_text
from fishproof.notation.tree import (
    Call,
    Formula,
    Name,
    arguments_of,
    call,
    free_names,
    head_of,
    heads,
    walk,
)
from fishproof.repair.premises import defined_symbols, undetermined

_E = Call("e")


def definition_note(link: Call, claim: Claim) -> str:
    """Empty if this link of the claim does not look like one."""
    for side, value in (link.args, link.args[::-1]) if link.head == "=" else ():
        if subject := _subject(side, value, link, claim):
            line = statement_text(call("=", subject, value), claim.conditions)
            advice = f"to use it as one, {''.join(_precautions(side, subject, value))}write"
            return f"it looks like a definition or a premise; {advice}: let {line}"
    return ""


def _precautions(side: Formula, subject: Formula, value: Formula) -> Iterator[str]:
    if head_of(side) == "diff":
        yield f"put {to_text(subject)} for this derivative in every line, and "
    factors = (x for part in walk(value) if head_of(part) in ("*", "/") for x in arguments_of(part))
    if _E in factors and _E not in arguments_of(subject):
        yield "add the condition e > 0 unless e is 2.718..., and "


def _subject(side: Formula, value: Formula, link: Call, claim: Claim) -> Formula | None:
    match side:
        case Name(name) if name in defined_symbols(link, claim) and name not in heads(value):
            return side
        case Call("diff", (Name(name), Name(variable))) if name in undetermined(claim) - {variable}:
            rate = with_accent(name, "dot") if variable == "t" else f"{name}'"
            return None if rate in claim.names else Name(rate)
        case Call("LambertW", (Name(name),)) if free_names(value) - {name}:
            is_general = name == "t" or name in free_names(value)
            return Call("W", side.args) if is_general else None  # a weight or welfare, more likely
        case Call(head, args) if head in unknown_functions(side) and head not in heads(value):
            parameters = {x for x in args if isinstance(x, Name) or (x == _E and x in walk(value))}
            return side if len(parameters) == len(args) else None
    return None
