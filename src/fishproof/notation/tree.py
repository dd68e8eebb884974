"""The formula tree. It simplifies nothing, so what is shown and checked is what was written."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from typing import NamedTuple, TypeAlias, TypeVar, cast

from fishproof.errors import InputError


class Number(NamedTuple):
    """An unsigned decimal, with the digits it was written with."""

    text: str

    @property
    def value(self) -> Fraction:
        return Fraction(int(self.text)) if self.text.isdigit() else Fraction(self.text)


class Name(NamedTuple):
    text: str


class Call(NamedTuple):
    """An operator, function or constant. "+" takes any number of terms; a - b is a + neg(b)."""

    head: str
    args: tuple[Formula, ...] = ()


Formula: TypeAlias = Number | Name | Call
AnyFormula = TypeVar("AnyFormula", bound=Formula)

ZERO, ONE = Number("0"), Number("1")
INFINITY = Call("oo")
_LONGEST_CHAIN = 16  # factors

# The signs of left - right that satisfy each comparison.
COMPARISONS = {"=": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}
# The sides from which each kind of limit approaches its point.
LIMITS = {"limit": (1, -1), "limit+": (1,), "limit-": (-1,)}
TERMWISE, SOLVED = {"sum", "product"}, {"integrate", "root"}
RANGED = TERMWISE | SOLVED
# These take (body, variable, ...), and the variable means nothing outside the body.
BINDERS = {*LIMITS, *RANGED}
CALCULUS = {*LIMITS, "integrate", "diff", "root"}


def call(head: str, *args: Formula) -> Call:
    return Call(head, args)


def minus(left: Formula, right: Formula) -> Call:
    return call("+", left, call("neg", right))


def multiplied(factors: Sequence[Formula]) -> Formula:
    """From the left, but a long product in halves: a deep tree would exhaust the stack."""
    if len(factors) > _LONGEST_CHAIN:
        half = len(factors) // 2
        return call("*", multiplied(factors[:half]), multiplied(factors[half:]))
    return reduce(lambda left, right: call("*", left, right), factors) if factors else ONE


def rational(value: Fraction | int) -> Formula:
    unsigned: Formula = Number(str(abs(value.numerator)))
    if value.denominator != 1:
        unsigned = call("/", unsigned, Number(str(value.denominator)))
    return call("neg", unsigned) if value < 0 else unsigned


def head_of(formula: Formula) -> str:
    """Empty for a number or a name."""
    return formula.head if isinstance(formula, Call) else ""


def arguments_of(formula: Formula) -> tuple[Formula, ...]:
    return formula.args if isinstance(formula, Call) else ()


def size(formula: Formula) -> int:
    return 1 + sum(map(size, arguments_of(formula)))


def walk(formula: Formula) -> Iterator[Formula]:
    """Every part of the formula, parents first."""
    waiting = [formula]
    while waiting:
        yield (part := waiting.pop())
        if isinstance(part, Call):
            waiting += reversed(part.args)


@lru_cache(maxsize=1 << 12)
def heads(formula: Formula) -> frozenset[str]:
    return frozenset(part.head for part in walk(formula) if isinstance(part, Call))


def rebuild(formula: Formula, change: Callable[[Formula], Formula]) -> Formula:
    """Apply `change` to each argument of the formula."""
    if isinstance(formula, Call):
        return Call(formula.head, tuple(map(change, formula.args)))
    return formula


@lru_cache(maxsize=1 << 16)
def shared(formula: AnyFormula) -> AnyFormula:
    """The same formula with equal parts made one object, so that each is evaluated once."""
    return cast(AnyFormula, rebuild(formula, shared))


def free_names(*formulas: Formula) -> set[str]:
    return set().union(*map(_free_names, formulas))


@lru_cache(maxsize=1 << 16)
def _free_names(formula: Formula) -> frozenset[str]:
    match formula:
        case Name(text):
            return frozenset((text,))
        case Call(head, (body, Name(variable), *ends)) if head in BINDERS:
            return _free_names(body) - {variable} | free_names(*ends)
        case Call(_, args):
            return frozenset().union(*map(_free_names, args))
    return frozenset()


def fresh_name(wish: str, taken: set[str]) -> Name:
    while wish in taken:
        wish += "'"
    return Name(wish)


def substitute(formula: Formula, values: Mapping[str, Formula]) -> Formula:
    """Replace free names all at once, renaming any bound variable that would capture one."""
    match formula:
        case Name(text):
            return values.get(text, formula)
        case Call(head, (body, Name(variable), *ends)) if head in BINDERS:
            used = free_names(body) - {variable}
            inside = {name: value for name, value in values.items() if name in used}
            renamed = fresh_name(variable, used | free_names(*inside.values()))
            body = substitute(body, {**inside, variable: renamed})
            return call(head, body, renamed, *(substitute(end, values) for end in ends))
        case Call("diff", (body, Name(variable))):
            used = free_names(body) - {variable}
            others = free_names(*(values.get(name, Name(name)) for name in used))
            replacement = values.get(variable, Name(variable))
            if not isinstance(replacement, Name) or replacement.text in others:
                raise InputError(
                    f"cannot substitute into a derivative with respect to {variable}; "
                    "fix the value with a `where` condition instead"
                )
    return rebuild(formula, lambda part: substitute(part, values))


def mirrored(comparison: str) -> str:
    """The comparison that holds with the sides swapped."""
    return comparison.translate(str.maketrans("<>", "><"))


def is_relation(formula: Formula) -> bool:
    return isinstance(formula, Call) and formula.head in {*COMPARISONS, "chain", "all", "any"}


def links(*relations: Formula) -> list[Call]:
    """The single comparisons that must all hold: 0 < x < 1 has two."""
    found: list[Call] = []
    for relation in relations:
        assert isinstance(relation, Call)
        found += links(*relation.args) if relation.head in ("chain", "all") else [relation]
    return found


def is_met(relation: Formula, holds: Callable[[Call], bool]) -> bool:
    """Asks about only as many of its comparisons as it takes."""
    assert isinstance(relation, Call)
    if relation.head in COMPARISONS:
        return holds(relation)
    return (any if relation.head == "any" else all)(is_met(part, holds) for part in relation.args)


def comparisons(relation: Formula) -> list[Call]:
    """Every single comparison in a relation, alternatives included."""
    assert isinstance(relation, Call)
    if relation.head in COMPARISONS:
        return [relation]
    return [link for part in relation.args for link in comparisons(part)]
