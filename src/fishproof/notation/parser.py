"""Text notation to formula trees."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedInput, v_args

from fishproof.errors import InputError
from fishproof.notation.functions import DEFINABLE, FUNCTIONS
from fishproof.notation.tree import (
    BINDERS,
    INFINITY,
    ONE,
    RANGED,
    Call,
    Formula,
    Name,
    Number,
    arguments_of,
    call,
    head_of,
    is_relation,
    substitute,
    walk,
)

SYNONYMS = {"ln": "log", "Abs": "abs", "Max": "max", "Min": "min"}
SIGNATURES = {
    "diff": "diff(f, x)",
    "limit": 'limit(f, x, a), with "+" or "-" after a for one side',
    "if": "if(condition, value, otherwise)",
    "all": "all(condition, ...)",
    "any": "any(condition, ...)",
    **{head: f"{head}(f, (x, a, b))" for head in RANGED},
    **{name: f"{name}({', '.join(known.parameters)})" for name, known in FUNCTIONS.items()},
}
CONSTANTS = {"e": Call("e"), "pi": Call("pi")}
BUILT_IN = {*SIGNATURES, *CONSTANTS, "oo", "neg", "chain"}


def parse(text: str) -> Formula:
    """One expression or relation."""
    formula, conditions = parse_statement(text)
    if conditions:
        raise InputError(f"cannot read {text!r}: `where` has no meaning here")
    return formula


def parse_statement(text: str) -> tuple[Formula, tuple[Formula, ...]]:
    """A formula, and the conditions after its `where`."""
    formula, conditions = _read(text, "statement")
    if formula is None:
        raise InputError(f"cannot read {text!r}: there is no formula")
    return formula, conditions or ()


def parse_conditions(text: str) -> tuple[Formula, ...]:
    return tuple(_read(text, "conditions")) if text.strip() else ()


def instantiate(rule: str, function: str, arguments: tuple[Formula, ...]) -> Formula:
    """A rule from the table of functions, at the given arguments."""
    values = dict(zip(FUNCTIONS[function].parameters, arguments, strict=True))
    return substitute(parse(rule), {**CONSTANTS, **values})


def is_built_in(part: Formula) -> bool:
    """With another number of arguments, a name that may be defined is the user's own."""
    if (head := head_of(part)) in DEFINABLE:
        return len(arguments_of(part)) == len(FUNCTIONS[head].parameters)
    return head in BUILT_IN


def unknown_functions(*formulas: Formula) -> list[str]:
    found = {head_of(p) for formula in formulas for p in walk(formula) if not is_built_in(p)}
    return sorted(head for head in found if head[:1].isalpha() and head not in BINDERS)


@cache
def _parser() -> Lark:
    starts = ["statement", "conditions"]
    return Lark.open(
        "grammar.lark", rel_to=__file__, parser="lalr", start=starts, transformer=_Builder()
    )


def _read(text: str, start: str) -> Any:
    if not isinstance(text, str):
        raise InputError(f"expected a formula as text, in quotes, but got {text!r}")
    return _read_cached(text, start)


@cache
def _read_cached(text: str, start: str) -> Any:
    try:
        return _parser().parse(text, start=start)
    except UnexpectedInput as error:
        ended = getattr(getattr(error, "token", None), "type", "") == "$END"
        place = "it ends too soon" if ended else f"unexpected text at column {error.column}"
        raise InputError(f"cannot read {text!r}: {place}") from None
    except InputError as error:
        raise InputError(f"cannot read {text!r}: {error}") from None


def _value(formula: Formula) -> Formula:
    if is_relation(formula):
        raise InputError("a comparison stands where a value should")
    if isinstance(formula, Call) and formula.head in ("(range)", "(side+)", "(side-)"):
        raise InputError("a range or a side stands where a value should")
    return formula


def operation(head: str, *operands: Formula) -> Call:
    return Call(head, tuple(map(_value, operands)))


def compared(sides: Sequence[Formula], signs: Sequence[str]) -> Formula:
    chain = [operation(sign, *pair) for sign, pair in zip(signs, pairwise(sides), strict=True)]
    return chain[0] if len(chain) == 1 else call("chain", *chain)


def applied(head: str, args: tuple[Formula, ...]) -> Formula:
    match head, args:
        case "diff", (_, Name()):
            return operation(head, *args)
        case "limit", (_, Name(), _):
            return operation(head, *args)
        case "limit", (body, Name() as variable, point, Call("(side+)" | "(side-)" as side)):
            return operation(head + side[-2], body, variable, point)
        case _, (body, Call("(range)", (Name(), _, _) as span)) if head in RANGED:
            return operation(head, body, *span)
        case "if", (condition, value, otherwise) if is_relation(condition):
            return call(head, condition, _value(value), _value(otherwise))
        case "all" | "any", _ if all(map(is_relation, args)):
            return Call(head, args)
        case "LambertW", (argument, branch) if branch == call("neg", ONE):
            return operation("LambertWm1", argument)
        case _ if head in FUNCTIONS and len(args) == len(FUNCTIONS[head].parameters):
            return operation(head, *args)
        case _ if head in SIGNATURES and head not in DEFINABLE:
            raise InputError(f"write {head} as {SIGNATURES[head]}")
    return operation(head, *args)  # a function that the paper defines


@v_args(inline=True)
class _Builder(Transformer[Token, Any]):
    def statement(self, *parts: Any) -> Any:
        return parts

    def conditions(self, *conditions: Formula) -> tuple[Formula, ...]:
        if not all(map(is_relation, conditions)):
            raise InputError("each condition must be a comparison, such as x > 0")
        return conditions

    def relation(self, *parts: Any) -> Formula:
        return compared(parts[::2], ["=" if sign == "==" else str(sign) for sign in parts[1::2]])

    def sum(self, first: Formula, *rest: Any) -> Formula:
        return operation("+", first, *map(self.signed, rest[::2], rest[1::2]))

    def signed(self, sign: Token, operand: Formula) -> Formula:
        return operation("neg", operand) if sign == "-" else _value(operand)

    def binary(self, left: Formula, operator: Token, right: Formula) -> Formula:
        return operation(str(operator), left, right)

    def power(self, base: Formula, exponent: Formula) -> Formula:
        return operation("**", base, exponent)

    def number(self, digits: Token) -> Formula:
        return Number(str(digits))

    def name(self, text: Token) -> Formula:
        return INFINITY if text == "oo" else Name(str(text))

    def call(self, name: Token, *args: Formula) -> Formula:
        return applied(SYNONYMS.get(name, str(name)), args)

    def range(self, *parts: Formula) -> Formula:
        return Call("(range)", parts)

    def side(self, quoted: Token) -> Formula:
        return Call(f"(side{quoted[1]})")
