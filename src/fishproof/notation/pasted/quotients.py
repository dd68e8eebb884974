"""Fractions in which a letter cancels only if it is a factor, as in MC/AC."""

import re
from collections.abc import Iterator

from fishproof.notation.pasted.context import Context
from fishproof.notation.pasted.doubts import Caveat, Doubt
from fishproof.notation.tree import Call, Formula, Name, head_of, walk

_INCREMENTS = {"d", "delta", "Delta"}
_OF_CAPITALS = re.compile(r"\b([A-Z]{2,})\s*(?:\}\s*\{|/)\s*([A-Z]{2,})\b")


def quotient_caveats(formula: Formula, context: Context) -> Iterator[Caveat]:
    for part in walk(formula):
        match part:
            case Call("/", (top, bottom)) if head_of(top) == head_of(bottom) == "*":
                for name in {_first(top)} & {_first(bottom)} & _INCREMENTS - {*context.words}:
                    if not re.search(rf"{name}\s*(?:\*|\\cdot|\\times)", context.line):
                        yield Caveat(Doubt.INCREMENT, f"{name} may mark an increment", True)
    elsewhere = _OF_CAPITALS.sub(" ", context.line)
    for top, bottom in _OF_CAPITALS.findall(context.line):
        is_settled = top == bottom or {top, bottom} & {*context.words}
        if {*top} & {*bottom} - {*elsewhere} and not is_settled:
            yield Caveat(Doubt.LETTERS, f"{top} and {bottom} may each be one symbol", True)


def _first(product: Formula) -> str:
    while isinstance(product, Call) and product.head in ("*", "**"):
        product = product.args[0]
    return product.text if isinstance(product, Name) else ""
