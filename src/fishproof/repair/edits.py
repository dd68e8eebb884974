"""The slips that people make in a formula, undone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from fishproof.notation.tree import ONE, Call, Formula, Name, Number, call, head_of, size
from fishproof.repair.brackets import BINARY, with_moved_bracket
from fishproof.repair.surgery import joined, negated, parts_of, replaced

Edit: TypeAlias = tuple[float, Formula]  # a cost, and the part as edited

# How unlikely each kind of slip is. All are near to 1, so that fewer edits always cost less.
COSTS = {
    "order": 0.99,
    "sign": 1.0,
    "case": 1.0,
    "extra part": 1.05,
    "digit": 1.1,
    "inversion": 1.1,
    "symbol": 1.15,
    "operator": 1.15,
    "bracket": 1.2,
    "function": 1.2,
    "factor": 1.2,
    "square": 1.2,
    "number": 1.22,
    "divisor": 1.25,
    "one": 1.3,
    "lost part": 1.35,
    "reciprocal": 1.4,
    "coefficient": 1.5,
}
_COST_PER_PART = 0.03  # of what is dropped or put back
_TWO = Number("2")
_ALIKE = [
    {"sinh", "cosh", "tanh"},
    {"sin", "cos", "tan"},
    {"asin", "acos", "atan"},
    {"asinh", "acosh", "atanh"},
    {"exp", "log"},
    {"max", "min"},
]


@dataclass(frozen=True)
class Editor:
    symbols: Sequence[Name]
    phrases: Sequence[Formula] = ()  # longer parts that may have been lost; none for a quick search

    def __call__(self, part: Formula, within: str) -> Iterator[Edit]:
        """The edits at the top of one part. `within` is the operation that holds it."""
        yield from _of_operation(part) if parts_of(part) else self._of_leaf(part)
        yield from ((COSTS["bracket"], moved) for moved in with_moved_bracket(part))
        if head_of(part) != "neg":
            yield from self._additions(part, within)
            yield from self._restorations(part, within) if self.phrases else ()

    def _of_leaf(self, part: Formula) -> Iterator[Edit]:
        if isinstance(part, Call) and part.args:
            return
        written = part.head if isinstance(part, Call) else part.text
        for symbol in self.symbols:
            if symbol.text != written:
                is_miscased = symbol.text.casefold() == written.casefold()
                yield COSTS["case" if is_miscased else "symbol"], symbol
        if written.isdigit():
            whole = int(written)
            others = sorted({1, 2, whole - 2, whole - 1, whole + 1} - {whole})
            yield from ((COSTS["digit"], Number(str(n))) for n in others if n > 0)
        else:
            yield COSTS["one"], ONE

    def _additions(self, part: Formula, within: str) -> Iterator[Edit]:
        """A factor belongs to a whole product, and a term to a whole sum, so each is tried once."""
        if within not in ("*", "/", "neg", "+"):
            yield COSTS["sign"], negated(part)
            yield from ((COSTS["one"], joined("+", part, one)) for one in (ONE, negated(ONE)))
        if within not in ("*", "/"):
            yield COSTS["factor"], _doubled(part)
            yield from ((COSTS["factor"], call("*", part, symbol)) for symbol in self.symbols)
            divisors: list[Formula] = [_TWO, *self.symbols]
            yield from ((COSTS["divisor"], call("/", part, x)) for x in divisors)
        if not isinstance(part, Number) and head_of(part) != "**":
            yield COSTS["square"], call("**", part, _TWO)
            yield COSTS["reciprocal"], call("/", ONE, part)

    def _restorations(self, part: Formula, within: str) -> Iterator[Edit]:
        for head in ("abs", "sqrt", "log", "exp"):
            yield COSTS["lost part"], call(head, part)
        for lost in (*self.symbols, *self.phrases):
            cost = COSTS["lost part"] + _COST_PER_PART * size(lost)
            yield cost, call("**", part, lost)
            if within not in ("neg", "+"):
                yield from ((cost, joined("+", part, term)) for term in (lost, negated(lost)))
            if within not in ("*", "/") and lost in self.phrases:
                yield from ((cost, call(head, part, lost)) for head in ("*", "/"))


def _doubled(part: Formula) -> Formula:
    if head_of(part) == "*":
        return replaced(part, 0, _doubled(parts_of(part)[0]))
    return call("*", _TWO, part)


def _loss(dropped: Formula) -> float:
    return COSTS["extra part"] + _COST_PER_PART * size(dropped)


def _of_operation(part: Formula) -> Iterator[Edit]:
    match part:
        case Call("+", terms):
            yield from _of_sum(terms)
        case Call("neg", (operand,)):
            yield COSTS["sign"], operand
        case Call(head, (left, right)) if head in BINARY:
            yield _loss(right), left
            yield (
                (_loss(left), right)
                if head == "*"
                else (COSTS["inversion"], call(head, right, left))
            )
            yield from ((COSTS["operator"], call(x, left, right)) for x in BINARY if x != head)
        case Call(head, args):
            alike = sorted(other for group in _ALIKE if head in group for other in group - {head})
            yield from ((COSTS["function"], Call(other, args)) for other in alike)
            if len(args) == 1:
                yield COSTS["one"], args[0]


def _of_sum(terms: Sequence[Formula]) -> Iterator[Edit]:
    for place, term in enumerate(terms):
        before, after = terms[:place], terms[place + 1 :]
        yield COSTS["sign"], call("+", *before, negated(term), *after)
        yield _loss(term), joined("+", *before, *after)
    match terms:
        case left, Call("neg", (right,)):
            yield COSTS["order"], joined("+", right, negated(left))
            if isinstance(left, Number):
                yield _loss(left), right
