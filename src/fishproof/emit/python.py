"""Formula trees to NumPy expressions, wrapped to fit a line."""

import keyword
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.text import ATOM, POWER, PRODUCT, SIGNED, SUM, binding, signed_terms
from fishproof.notation.tree import COMPARISONS, Call, Formula, Name, Number, free_names, mirrored

LINE_LENGTH = 100
_CONSTANTS = {"e": "np.e", "pi": "np.pi", "oo": "np.inf"}
_CALLS = {
    "if": "np.where",
    "max": "np.maximum",
    "min": "np.minimum",
    **{name: f"rt.{name}" for name in ("exprel", "log1prel", "factorial", "binomial", "hyp2f1")},
    "gammainc": "rt.gammainc",
    "erf": "rt.erf",
    "Ei": "rt.exponential_integral",
    "LambertW": "rt.lambert_w",
    "LambertWm1": "rt.lambert_w_lower",
}
_RESERVED = {"np", "rt", "l", "I", "O"}  # the last three are refused by linters


class Code(NamedTuple):
    """Parts that are joined on one line if they fit, and otherwise stand one to a line."""

    opening: str
    parts: Sequence["Code | str"]
    closing: str = ""
    separator: str = ""


def identifier(name: str) -> str:
    name = name.replace("'", "p")
    return name + "_" if keyword.iskeyword(name) or name in _RESERVED else name


def python_code(formula: Formula, solvers: Mapping[Formula, Code]) -> Code | str:
    """`solvers` has the call that computes each integral or root."""

    def operand(part: Formula, at_least: int) -> Code | str:
        code = python_code(part, solvers)
        return Code("(", [code], ")") if binding(part) < at_least else code

    def infix(first: Code | str, rest: Sequence[tuple[str, Code | str]]) -> Code:
        return Code("", [first, *(_prefixed(sign + " ", code) for sign, code in rest)], "", " ")

    match formula:
        case Name(text):
            return identifier(text)
        case Number(text):
            return _literal(text)
        case Call(constant, ()):
            return _CONSTANTS[constant]
        case Call("integrate" | "root"):
            return solvers[formula]
        case Call("+", (first, *rest)):
            terms = [(sign, operand(term, PRODUCT)) for sign, term in signed_terms(rest)]
            return infix(operand(first, SIGNED), terms)
        case Call("neg", (value,)):
            return _prefixed("-", operand(value, PRODUCT))
        case Call("*" | "/" as sign, (left, right)):
            return infix(operand(left, PRODUCT), [(sign, operand(right, POWER))])
        case Call("**", (base, exponent)):
            return infix(operand(base, ATOM), [("**", operand(exponent, ATOM))])
        case Call(sign, (left, right)) if sign in COMPARISONS:
            if not free_names(left):  # linters want the constant on the right
                sign, left, right = mirrored(sign), right, left
            return infix(operand(left, SUM), [("==" if sign == "=" else sign, operand(right, SUM))])
        case Call("all" | "any" | "chain" as head, conditions):
            first_part, *others = (Code("(", [python_code(c, solvers)], ")") for c in conditions)
            return infix(first_part, [("|" if head == "any" else "&", part) for part in others])
    arguments = [python_code(argument, solvers) for argument in formula.args]
    if formula.head in (*_CALLS, *FUNCTIONS):
        return applied(_CALLS.get(formula.head, f"np.{formula.head}"), arguments)
    # Another kernel. Given a plain Python number, it could raise in a branch that is not taken.
    arrays = [
        code if free_names(argument) else applied("np.float64", [code])
        for argument, code in zip(formula.args, arguments, strict=True)
    ]
    return applied(f"_{formula.head}", arrays)


def applied(function: str, arguments: Sequence[Code | str]) -> Code:
    return Code(function + "(", arguments, ")", ", ")


def statement(opening: str, code: Code | str, indent: int) -> str:
    """`opening` and the code, over as many lines as it takes. The first line is not indented."""
    if (
        isinstance(code, Code)
        and not code.closing
        and indent + len(opening + _flat(code)) > LINE_LENGTH
    ):
        code = Code("(", [code], ")")
    return "\n".join(_lines(_prefixed(opening, code), indent, "")).lstrip()


def signature(name: str, arguments: Sequence[str], given: str, returned: str) -> str:
    typed = [f"{argument}: {given}" for argument in arguments]
    return statement("def ", Code(name + "(", typed, f") -> {returned}:", ", "), 0)


def _literal(digits: str) -> str:
    if digits.isdigit() and int(digits) < 2**53:
        return str(int(digits))
    return "np.inf" if math.isinf(float(digits)) else repr(float(digits))


def _prefixed(prefix: str, code: Code | str) -> Code | str:
    if isinstance(code, str):
        return prefix + code
    if code.closing:
        return code._replace(opening=prefix + code.opening)
    return code._replace(parts=[_prefixed(prefix, code.parts[0]), *code.parts[1:]])


def _flat(code: Code | str) -> str:
    if isinstance(code, str):
        return code
    return code.opening + code.separator.join(map(_flat, code.parts)) + code.closing


def _lines(code: Code | str, indent: int, ending: str) -> list[str]:
    margin = " " * indent
    if isinstance(code, str) or len(margin + _flat(code) + ending) <= LINE_LENGTH:
        return [margin + _flat(code) + ending]
    if not code.closing:
        endings = [""] * (len(code.parts) - 1) + [ending]
        pairs = zip(code.parts, endings, strict=True)
        return [line for part, end in pairs for line in _lines(part, indent, end)]
    inner = [
        line for part in code.parts for line in _lines(part, indent + 4, code.separator.strip())
    ]
    return [margin + code.opening, *inner, margin + code.closing + ending]
