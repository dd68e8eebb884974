"""Turns a derived value into the description of a function to generate."""

import keyword
from collections.abc import Collection, Sequence

from fishproof.claims import Export, Symbol
from fishproof.derive.scope import Scope
from fishproof.errors import InputError
from fishproof.notation.definitions import Definition, unfold, used_definitions
from fishproof.notation.symbolic import Expr
from fishproof.notation.text import to_text
from fishproof.notation.tree import Formula, Name, free_names, heads

_NOT_GENERATED = {"diff", "limit", "limit+", "limit-", "sum", "product", "hyp3f2"}


def check_identifier(name: str, role: str) -> None:
    is_plain = name.isidentifier() and name.isascii() and not name.startswith("_")
    if not is_plain or keyword.iskeyword(name):
        raise InputError(f"{name!r} cannot name {role}: it must be a plain Python identifier")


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
    formulas: tuple[Formula, Formula],
    exported: Collection[str],
) -> Export:
    """`heading` is the name, summary, label and unit; `formulas`, the value and its form."""
    value, form = formulas
    names = {symbol.name for symbol in arguments}
    reference, conditions = scope.unfold(value), scope.domain_of(names)
    if missing := sorted(free_names(reference, scope.unfold(form), *conditions) - names):
        raise InputError(
            f"the function or its domain depends on {missing[0]}, which is not in args"
        )
    # Other generated functions are called, and abbreviations become local variables.
    inlined = {key: d for key, d in scope.definitions.items() if key[:-2] not in exported}
    functions = {
        key: d._replace(body=unfold(d.body, inlined)) for key, d in inlined.items() if d.parameters
    }
    local = {
        key: Definition(d.name, (), unfold(d.body, functions))
        for key, d in inlined.items()
        if not d.parameters
    }
    form = unfold(form, functions)
    definitions = tuple(used_definitions([form], local))
    for formula in (form, *conditions, *(definition.body for definition in definitions)):
        if unsupported := sorted(heads(formula) & _NOT_GENERATED):
            raise InputError(f"code cannot be generated for {unsupported[0]}; work it out first")
    return Export(*heading, arguments, conditions, reference, form, definitions)
