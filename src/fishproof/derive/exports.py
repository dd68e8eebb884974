"""Turns a derived value into the description of a function to generate."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from fishproof.claims import Export, Symbol
from fishproof.derive.scope import Scope
from fishproof.errors import InputError
from fishproof.notation.definitions import Definition, unfold, used_definitions
from fishproof.notation.derivative import NoDerivative, differentiated
from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.symbolic import Expr
from fishproof.notation.text import to_text
from fishproof.notation.tree import (
    Call,
    Formula,
    Name,
    arguments_of,
    call,
    comparisons,
    free_names,
    heads,
)

_NOT_GENERATED = {"limit", "limit+", "limit-", "hyp3f2"}


def check_error_limit(limit: object) -> None:
    if not (isinstance(limit, int | float) and limit >= 1):
        raise InputError(f"an error limit is a number of units, 1 or more, and not {limit!r}")


def read_arguments(scope: Scope, args: Sequence[Expr]) -> tuple[Symbol, ...]:
    symbols = []
    for argument in map(scope.read, args):
        if not isinstance(argument, Name) or argument.text in scope.definitions:
            raise InputError(
                f"the argument {to_text(argument)} must be a symbol with no definition"
            )
        symbols.append(scope.symbols[argument.text])
    if not symbols or len(set(symbols)) < len(symbols):
        raise InputError("a function needs at least one argument, and each only once")
    return tuple(symbols)


def make_export(
    scope: Scope,
    heading: tuple[str, str, str, str],
    arguments: tuple[Symbol, ...],
    pairs: Sequence[tuple[Formula, Formula]],
    exported: Collection[str],
    states: Collection[str] = (),
) -> Export:
    """`heading` is the name, summary, label and unit. Each pair is a value and its form."""
    names = {symbol.name for symbol in arguments}
    values, forms = zip(*pairs, strict=True)
    references, domain = (
        tuple(_worked_out(scope, value) for value in values),
        scope.domain_of(names),
    )
    forms = tuple(_worked_out(scope, f) if "diff" in heads(scope.unfold(f)) else f for f in forms)
    used = (free_names(*references, *map(scope.unfold, forms)) - set(states)) | free_names(*domain)
    if missing := sorted(used - names):
        raise InputError(f"the function or its domain needs {missing[0]}, which is not in args")
    # Other generated functions are called, and abbreviations become local variables.
    called = {*exported} - FUNCTIONS.keys()  # in code, such a name would mean the built-in one
    inlined = {
        k: d for k, d in scope.definitions.items() if not (d.parameters and d.name in called)
    }
    functions = {
        key: d._replace(
            body=unfold(d.subject, {k: v for k, v in inlined.items() if k not in d.parameters})
        )
        for key, d in inlined.items()
        if d.parameters
    }
    local = {
        key: Definition(d.name, (), unfold(d.body, functions))
        for key, d in inlined.items()
        if not d.parameters
    }
    forms, folded = (tuple(unfold(f, functions) for f in fs) for fs in (forms, domain.values()))
    definitions = tuple(used_definitions([*forms, *folded], local))
    links = (link for condition in domain for link in comparisons(condition))
    fixed = free_names(*(link for link in links if link.head == "="))
    for formula in (*forms, *folded, *(definition.body for definition in definitions)):
        if unsupported := sorted(heads(formula) & _NOT_GENERATED):
            raise InputError(f"code cannot be generated for {unsupported[0]}; work it out first")
        _check_counts(formula, fixed)
    export = Export(*heading, arguments, tuple(domain), folded, references, forms, definitions)
    meanings = tuple((d.name, scope.symbols[d.name].meaning) for d in definitions)
    return replace(export, meanings=meanings)


def _check_counts(formula: Formula, fixed: set[str]) -> None:
    match formula:
        case Call("sum" | "product" as head, (_, Name(index), *ends)):
            if free := sorted(free_names(*ends) - fixed):
                raise InputError(
                    f"code cannot be generated for a {head} that ends at any {free[0]}; work it "
                    f"out first, or list the counts, as in any({free[0]} = 1, {free[0]} = 2)"
                )
            fixed = fixed | {index}
    for part in arguments_of(formula):
        _check_counts(part, fixed)


def with_equations(
    export: Export, scope: Scope, value: Formula, exported: Collection[str]
) -> Export:
    """Another generated function is only named, since it has a docstring of its own."""
    own = {k: d for k, d in scope.definitions.items() if not (d.parameters and d.name in exported)}
    subject = call(export.name, *(Name(symbol.name) for symbol in export.arguments))
    needed = reversed(used_definitions([value], own))
    return replace(export, shown=(call("=", subject, value), *(d.equation for d in needed)))


def with_scale(export: Export, scope: Scope, text: str) -> Export:
    scale = _worked_out(scope, scope.read_value(text))
    if missing := sorted(free_names(scale) - {symbol.name for symbol in export.arguments}):
        raise InputError(f"the scale needs {missing[0]}, which is not in args")
    note = f"Its error is relative to {text} where that is the larger."
    return replace(export, scale=scale, scale_note=note)


def _worked_out(scope: Scope, formula: Formula) -> Formula:
    """Unfolded, and with no derivative left in it."""
    try:
        return differentiated(scope.unfold(formula))
    except NoDerivative as obstacle:
        raise InputError(f"{obstacle}; take the derivative inside each case") from None


def equality_of_forms(value: Formula, form: Formula) -> Formula:
    """What must hold for the form to stand for the value. Equal equations have equal roots."""
    spans: list[set[tuple[Formula, ...]]] = [set(), set()]

    def opened(formula: Formula, side: int) -> Formula:
        match formula:
            case Call("root", (body, *span)):
                spans[side].add(tuple(span))
                return body
            case Call("if", (condition, *branches)):
                return call("if", condition, *(opened(branch, side) for branch in branches))
        return formula

    equality = call("=", opened(value, 0), opened(form, 1))
    if spans[0] != spans[1] or len(spans[0]) > 1 or "root" in heads(equality):
        raise InputError("a form may differ from a root only in how its equation is written")
    return equality
