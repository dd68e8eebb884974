"""A line that looks like a definition, and the `let` that would make it one."""

from fishproof.check.unknowns import unknown_functions
from fishproof.claims import Claim
from fishproof.notation.pasted.names import with_accent
from fishproof.notation.text import statement_text
from fishproof.notation.tree import Call, Formula, Name, call, free_names, heads
from fishproof.repair.premises import defined_symbols, undetermined


def definition_note(link: Call, claim: Claim) -> str:
    """Empty if this link of the claim does not look like one."""
    for side, value in (link.args, link.args[::-1]) if link.head == "=" else ():
        if subject := _subject(side, value, link, claim):
            line = statement_text(call("=", subject, value), claim.conditions)
            return f"it looks like a definition or a premise; to use it as one, write: let {line}"
    return ""


def _subject(side: Formula, value: Formula, link: Call, claim: Claim) -> Formula | None:
    match side:
        case Name(name) if name in defined_symbols(link, claim) and name not in heads(value):
            return side
        case Call("diff", (Name(name), Name(variable))) if name in undetermined(claim) - {variable}:
            rate = with_accent(name, "dot") if variable == "t" else f"{name}'"
            return None if rate in claim.names else Name(rate)
        case Call("LambertW", (Name(name),)) if name == "t" and free_names(value) - {name}:
            return Call("W", side.args)  # a weight, more likely
        case Call(head, args) if head in unknown_functions(side) and head not in heads(value):
            is_general = all(isinstance(part, Name) for part in args) and len({*args}) == len(args)
            return side if is_general else None
    return None
