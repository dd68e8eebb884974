"""Rewrites that keep a formula's value and spare it a cancellation in floating point."""

from fishproof.notation.parser import parse
from fishproof.notation.tree import Call, Formula, Name, rebuild, substitute

# (pattern, replacement): x matches anything. One generic test proves every row.
RULES = (
    ("exp(x) - 1", "expm1(x)"),
    ("-1 + exp(x)", "expm1(x)"),
    ("1 - exp(x)", "-expm1(x)"),
    ("-exp(x) + 1", "-expm1(x)"),
    ("log(1 + x)", "log1p(x)"),
    ("log(x + 1)", "log1p(x)"),
)


def stabilise(formula: Formula) -> Formula:
    formula = rebuild(formula, stabilise)
    for pattern, replacement in RULES:
        found: dict[str, Formula] = {}
        if _matches(parse(pattern), formula, found):
            return substitute(parse(replacement), found)
    return formula


def _matches(pattern: Formula, formula: Formula, found: dict[str, Formula]) -> bool:
    if isinstance(pattern, Name):
        return found.setdefault(pattern.text, formula) == formula
    if isinstance(pattern, Call) and isinstance(formula, Call):
        is_alike = pattern.head == formula.head and len(pattern.args) == len(formula.args)
        return is_alike and all(
            _matches(*pair, found) for pair in zip(pattern.args, formula.args, strict=True)
        )
    return pattern == formula
