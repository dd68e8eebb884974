"""Formula trees to expressions of a target language."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from fishproof.emit.doubles import Doubles
from fishproof.emit.kernels import CHOOSE, SOLVERS, Kernel
from fishproof.emit.languages import NUMPY, C, Language
from fishproof.emit.layout import Code, Text, applied, prefixed
from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.text import ATOM, POWER, PRODUCT, SIGNED, SUM, binding, signed_terms
from fishproof.notation.tree import (
    COMPARISONS,
    Call,
    Formula,
    Name,
    Number,
    arguments_of,
    call,
    free_names,
    head_of,
    heads,
    mirrored,
    size,
)
from fishproof.numeric.balls import approximate

_CONSTANTS = {"e": math.e, "pi": math.pi}
_NUMERIC = {"+", "neg", "*", "/", "**", *_CONSTANTS, *FUNCTIONS}
_TESTS = {">": "rt.above", "<": "rt.below", "=": "rt.is_zero", "!=": "rt.is_nonzero"}


@dataclass(frozen=True)
class Printer:
    language: Language
    scope: str = ""  # goes before each kernel's name, where all sources share one file

    def lacks(self, kernels: Sequence[Kernel]) -> list[str]:
        """The functions in the kernels that the language has no code for."""
        used = {head for kernel in kernels for head in kernel.heads}
        return sorted(used & {*FUNCTIONS, *SOLVERS.values()} - self.language.calls.keys())

    def private(self, kernel: str) -> str:
        return self.language.private.format(self.scope + kernel)

    def __call__(self, formula: Formula, at_least: int = 0) -> Text:
        formula = formula if self.language.constant else _folded(formula)
        code = self._bare(formula)
        is_conditional = self.language.conditional and head_of(formula) in ("if", CHOOSE)
        is_call = head_of(formula) in self.language.calls
        strength = 0 if is_conditional else ATOM if is_call else binding(formula)
        return Code("(", [code], ")") if strength < at_least else code

    def _bare(self, formula: Formula) -> Text:
        signs = self.language.signs
        match formula:
            case Name(text):
                return self.language.identifier(text)
            case Number(word) | Call("e" | "pi" | "oo" as word) if self.language.constant:
                return self.language.constant.format(word.replace("oo", "inf"))
            case Number(text):
                return self._literal(text)
            case Call("oo"):
                return self.language.infinity
            case Call("e" | "pi" as constant):
                return repr(_CONSTANTS[constant])
            case Call("+", (first, *rest)):
                terms = [(sign, self(term, PRODUCT)) for sign, term in signed_terms(rest)]
                return _infix(self(first, SIGNED), terms)
            case Call("neg", (value,)):
                return prefixed("-", self(value, PRODUCT))
            case Call("*" | "/" as sign, (left, right)):
                return _infix(self(left, PRODUCT), [(sign, self(right, POWER))])
            case Call("**", (base, exponent)) if "**" in signs:
                return _infix(self(base, ATOM), [(signs["**"], self(exponent, ATOM))])
            case Call("=" | "!=" as sign, (left, Number("0"))) if self.language is NUMPY:
                return applied(_TESTS[sign], [self(left)])
            case Call(sign, (left, right)) if sign in COMPARISONS:
                if not free_names(left):  # linters want the constant on the right
                    sign, left, right = mirrored(sign), right, left
                return _infix(self(left, SUM), [(signs[sign], self(right, SUM))])
            case Call("all" | "any" | "chain" as head, conditions) if (
                head not in self.language.calls
            ):
                start, *others = (Code("(", [self(part)], ")") for part in conditions)
                return _infix(start, [(signs.get(head, signs["all"]), part) for part in others])
        return self._call(formula)

    def _call(self, formula: Call) -> Text:
        match formula:
            case Call("@choose", (first, second, test, *args)) if self.language.conditional:
                given = list(map(self, args))
                branches = (applied(self.private(head_of(k)), given) for k in (first, second))
                return self._conditional(self(test, 1), *branches)
            case Call("if", parts) if self.language.conditional:
                return self._conditional(*(self(part, 1) for part in parts))
            case Call(head, (kernel, *args)) if head in SOLVERS.values() and self.language is C:
                return applied(self.private(head_of(kernel)) + "_solved", list(map(self, args)))
            case Call("all", parts) if self.language is NUMPY:
                groups = (arguments_of(p) if head_of(p) == "chain" else [p] for p in parts)
                return applied(
                    NUMPY.calls["all"], [self._one_of_several(c) for g in groups for c in g]
                )
            case Call(head, args) if head in self.language.calls:
                return applied(self.language.calls[head], list(map(self, args)))
            case Call(kernel, ()):
                return self.private(kernel)
        return applied(self.private(formula.head), list(map(self._argument, formula.args)))

    def _conditional(self, *parts: Text) -> Text:
        words = self.language.conditional.split()
        shown = [parts[int(word[1])] for word in words[::2]]
        return _infix(shown[0], list(zip(words[1::2], shown[1:], strict=True)))

    def _one_of_several(self, condition: Formula) -> Text:
        """One of several conditions. A constant bound often holds throughout an array."""
        match condition:
            case Call("<" | ">" as sign, (left, right)) if not free_names(right):
                return applied(_TESTS[sign], [self(left), self(right)])
            case Call("<" | ">" as sign, (left, right)) if not free_names(left):
                return applied(_TESTS[mirrored(sign)], [self(right), self(left)])
        return self(condition)

    def _argument(self, formula: Formula) -> Text:
        """Given a plain Python number, a kernel could raise in a branch that is not taken."""
        is_plain = self.language is NUMPY and not free_names(formula)
        return applied("np.float64", [self(formula)]) if is_plain else self(formula)

    def _literal(self, digits: str) -> str:
        # NumPy is quicker to take a float than an int.
        if digits.isdigit() and int(digits) < 2**53 and self.language not in (C, NUMPY):
            return str(int(digits))
        return self.language.infinity if math.isinf(float(digits)) else repr(float(digits))


def _infix(first: Text, rest: Sequence[tuple[str, Text]]) -> Code:
    return Code("", [first, *(prefixed(sign + " ", code) for sign, code in rest)], "", " ")


def _folded(formula: Formula) -> Formula:
    """A constant such as 10**30 or 1 + 1/7 becomes one double, rounded once."""
    if free_names(formula) or not arguments_of(formula) or not heads(formula) <= _NUMERIC:
        return formula
    is_arithmetic = heads(formula) <= {"+", "neg", "*", "/", "**", "factorial", "binomial"}
    is_long = "**" in heads(formula) or size(formula) > 4
    value, _ = approximate(formula, {}) or (None, False)
    if value is None or abs(value) > 1e308:
        return formula
    # So does one that doubles get wrong, such as 1 - 0.9: the bound trusts every constant.
    is_kept = abs(Doubles({})(formula) - float(value)) <= 2 * math.ulp(value)
    if is_kept and not (is_arithmetic and is_long):
        return formula
    number = Number(re.sub(r"\.0$", "", repr(float(abs(value)))))
    return call("neg", number) if value < 0 else number
