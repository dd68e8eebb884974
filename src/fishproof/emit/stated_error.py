"""Says in words how good a form is, or where it is poor, for the languages that have no guard."""

import math
from collections.abc import Iterator

import numpy as np

from fishproof.claims import Export
from fishproof.emit.crosscheck import Accuracy
from fishproof.emit.doubles import Doubles
from fishproof.emit.samples import found_form, reach
from fishproof.emit.stabilise.rules import with_plain_cures
from fishproof.emit.units import DEFAULT_LIMIT, TARGET
from fishproof.notation.text import to_text
from fishproof.notation.tree import BINDERS, Call, Formula, arguments_of, free_names

_CANCELS = 8  # the size of its terms, over that of a sum
_LONGEST = 70  # characters


def stated_error(export: Export, accuracy: Accuracy) -> str:
    """In round figures, so that the last bit of a processor seldom changes it."""
    bare, sizes = accuracy.bare or accuracy, f"1e-{reach(export)} to 1e{reach(export)}"
    if bare.worst <= (limit := max(TARGET, min(export.error_limit or 0, DEFAULT_LIMIT))):
        return f"Error: within {limit:g} units, for arguments of sizes from {sizes}."
    size = "it can lose every digit"
    if bare.worst < 1e15:
        size = f"its error can pass {max(TARGET, 10 ** math.floor(math.log10(bare.worst))):g} units"
    point = ", ".join(f"{name} = {x:.3g}" for name, x in bare.where)
    return f"Take care: {size}, {_cause(export, dict(bare.where))}near {point}."


def _cause(export: Export, point: dict[str, float]) -> str:
    value = Doubles({name: np.float64(x) for name, x in point.items()})
    faults = []
    for part in _computed(with_plain_cures(found_form(export)), value):
        found, given = abs(value(part)), [abs(value(x)) for x in part.args]
        if not math.isfinite(found) and all(map(math.isfinite, given)):
            faults.append(
                (
                    math.inf,
                    part,
                    "overflows" if math.isinf(found) and all(given) else "has no value",
                )
            )
        elif not found and all(given) and part.head not in ("+", "log"):
            faults.append((_CANCELS, part, "underflows"))
        elif (
            part.head == "+" and max(given) > _CANCELS * found and any(map(arguments_of, part.args))
        ):
            faults.append((max(given) / found if found else 2.0**53, part, "cancels"))
    if not faults:
        return ""
    _, part, fault = max(faults, key=lambda fault: fault[0])
    text = to_text(part)
    return f"where {text if len(text) <= _LONGEST else 'a part of it'} {fault}, as "


def _computed(formula: Formula, value: Doubles) -> Iterator[Call]:
    """The operations in the branches that are taken, inner ones first."""
    match formula:
        case Call("if", (condition, first, second)):
            yield from _computed(first if value(condition) else second, value)
        case Call(head, args) if free_names(formula) and head not in BINDERS:
            for argument in args:
                yield from _computed(argument, value)
            yield Call(head, args)
