"""The limits on a claim. They keep reading quick, whatever the line holds."""

import re
from collections import Counter
from itertools import accumulate

from fishproof.errors import InputError
from fishproof.notation.definitions import Definitions, key_of
from fishproof.notation.pasted.context import Misread
from fishproof.notation.tree import Call, Formula, Name

LONGEST_LINE = 10_000  # characters
DEEPEST_BRACKETS = 50
DEEPEST_FORMULA = 120  # operations within operations
LARGEST_FORMULA = 5_000  # numbers, names and operations, with definitions written out
MOST_DIGITS = 1_000
_NUMBER = re.compile(r"(?<![\w.])([0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?([0-9]+))?")


def limit_text(text: str) -> None:
    if len(text) > LONGEST_LINE:
        raise Misread(f"the line is longer than the limit of {LONGEST_LINE} characters", 0)
    for offset, depth in enumerate(accumulate((c in "([{") - (c in ")]}") for c in text)):
        if depth > DEEPEST_BRACKETS:
            raise Misread(f"brackets are nested past the limit of {DEEPEST_BRACKETS}", offset)
    for number in _NUMBER.finditer(text):
        if len(number[1]) > MOST_DIGITS:
            raise Misread(f"this number passes the limit of {MOST_DIGITS} digits", number.start())
        if len(number[2] or "") > 3:
            raise Misread("this number's exponent passes the limit of 999", number.start())


def limit_depth(formula: Formula) -> None:
    level = [formula]
    for _ in range(DEEPEST_FORMULA):
        level = [part for above in level if isinstance(above, Call) for part in above.args]
    if level:
        raise too_deep()


def too_deep() -> InputError:
    return InputError(f"operations are nested past the limit of {DEEPEST_FORMULA}")


def limit_size(formula: Formula, definitions: Definitions) -> None:
    """Counts the parts that the formula would have if written out, without writing it out."""
    bodies: dict[str, Counter[str]] = {}

    def counts(part: Formula, hidden: tuple[str, ...]) -> Counter[str]:
        """How often each name occurs, and under "" how many parts there are."""
        inner = [counts(arg, hidden) for arg in part.args] if isinstance(part, Call) else []
        if (key := key_of(part)) in hidden or key not in definitions:
            return sum(inner, Counter(("", key) if isinstance(part, Name) else ("",)))
        _, parameters, body = definitions[key]
        if key not in bodies:
            bodies[key] = counts(body, parameters)
        total = Counter({name: n for name, n in bodies[key].items() if name not in parameters})
        for name, given in zip(parameters, inner, strict=False):
            total.update({other: n * max(bodies[key][name], 1) for other, n in given.items()})
        return total

    if counts(formula, ())[""] > LARGEST_FORMULA:
        raise InputError(f"written out, the formula passes the limit of {LARGEST_FORMULA} parts")
