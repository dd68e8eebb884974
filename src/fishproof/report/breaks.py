"""A formula as lines of LaTeX pieces. A line of the page may end after any piece."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from fishproof.notation.latex import MARK, LatexPrinter
from fishproof.notation.text import (
    ATOM,
    POWER,
    PRODUCT,
    RELATION,
    SIGNED,
    chain_parts,
    signed_terms,
)
from fishproof.notation.tree import BINDERS, COMPARISONS, Call, Formula, Name, call, head_of

_WIDEST = 34  # em; a line has about 40
_EXPONENT, _BRACKETS, _SIGN = 0.75, 1.3, 1.3  # the scale of the one, and the widths of the others
_HOLE = "@"


@dataclass(frozen=True, eq=False)
class Breaker:
    printer: LatexPrinter
    _widths: dict[tuple[Formula, bool], float] = field(default_factory=dict)

    def __call__(self, formula: Formula) -> list[list[str]]:
        match formula:
            case Call("all", parts):
                return [line for part in parts for line in self(part)]
            case Call("=", (subject, Call("if") as cases)):
                rows = (_prefixed(r"\qquad ", row) for row in self._cases(cases, r"\quad"))
                return [[*self._fitted(subject), "{} ="], *rows]
        return [self._terms(formula)]

    def _cases(self, formula: Formula, gap: str) -> list[list[str]]:
        match formula:
            case Call("if", (condition, value, otherwise)):
                test = _prefixed(gap + r"\text{if }", self._fitted(condition))
                return [[*self._terms(value), *test], *self._cases(otherwise, gap)]
        return [[*self._terms(formula), gap + r"\text{otherwise}"]]

    def _terms(self, formula: Formula) -> list[str]:
        """Cut at each comparison and each term, and further only where it must be."""
        match formula:
            case Call(head) if head in COMPARISONS:
                return self._terms(call("chain", formula))
            case Call("chain"):
                start, onward = chain_parts(formula)
                sides = (
                    _prefixed(f"{{}} {self.printer(Call(s))} ", self._terms(x)) for s, x in onward
                )
                return _joined([self._terms(start), *sides])
            case Call("+", (start, *terms)):
                rest = (
                    _prefixed(f"{{}} {s} ", self._fitted(x, PRODUCT))
                    for s, x in signed_terms(terms)
                )
                return _joined([self._fitted(start, SIGNED), *rest])
        return self._fitted(formula)

    def _fitted(self, formula: Formula, at_least: int = RELATION) -> list[str]:
        if not isinstance(formula, Call) or self._width(formula) <= _WIDEST:
            return [self.printer(formula, at_least)]
        pieces = self._opened(formula)
        return _bracketed(pieces) if self.printer.binding(formula) < at_least else pieces

    def _opened(self, formula: Call) -> list[str]:
        fitted = self._fitted
        match formula:
            case Call(head) if head in (*COMPARISONS, "chain", "+"):
                return self._terms(formula)
            case Call("neg", (operand,)):
                return _prefixed("-", fitted(operand, PRODUCT))
            case Call("*", (left, right)):
                return fitted(left, PRODUCT) + _prefixed(r"{} \times ", fitted(right, PRODUCT))
            case Call("/", (top, bottom)):
                # The outer brackets keep a later factor from seeming to be below the line.
                below = _prefixed(r"\Big/ ", fitted(bottom, POWER))
                return _bracketed(fitted(top, PRODUCT) + below, "[", "]")
            case Call("**", (base, exponent)) if self._width(exponent) < _WIDEST / 2:
                *start, last = _bracketed(self._terms(base))
                return [*start, f"{last}^{{{LatexPrinter(self.printer.names, True)(exponent)}}}"]
            case Call("**", (base, exponent)):
                return fitted(base, ATOM) + _prefixed(
                    r"\uparrow ", _bracketed(self._terms(exponent))
                )
            case Call("if"):
                rows = self._cases(formula, r"\ ")
                return _bracketed(_joined(rows, r";\quad "), r"\{", r"\}")
            case Call("all" | "any" as head, parts):
                word = r"\text{ and }" if head == "all" else r"\text{ or }"
                return _bracketed(_joined(map(fitted, parts), word))
            case Call(head, (body, *rest)) if head in (*BINDERS, "diff"):
                before, after = self._printed_round_a_hole(call(head, Name(_HOLE), *rest))
                *start, last = _prefixed(
                    before, fitted(body, self.printer.body_binding(head, body))
                )
                return [*start, last + after]
            case Call(head, (part,)) if head == MARK:
                before, after = self._printed_round_a_hole(call(head, Name(_HOLE)))
                return [before + piece + after for piece in fitted(part)]
        arguments = _bracketed(_joined(map(self._terms, formula.args), r",\ "))
        return _prefixed(self.printer(Name(formula.head)), arguments)

    def _printed_round_a_hole(self, formula: Formula) -> list[str]:
        return self.printer(formula).split(_HOLE, 1)

    def _width(self, formula: Formula, is_small: bool = False) -> float:
        """Roughly, in em."""
        if (formula, is_small) not in self._widths:
            self._widths[formula, is_small] = self._measured(formula, is_small)
        return self._widths[formula, is_small]

    def _measured(self, formula: Formula, is_small: bool) -> float:
        if not isinstance(formula, Call) or not formula.args:
            glyphs = re.sub(r"\\(mathrm|text)|[{}_^]", "", self.printer(formula))
            return 0.3 + 0.5 * len(re.sub(r"\\[A-Za-z]+", "x", glyphs))
        parts = [self._width(part, is_small) for part in formula.args]
        brackets = _BRACKETS * sum(head_of(part) in ("+", "neg") for part in formula.args)
        match formula.head:
            case "/" if not is_small:
                return max(parts) + 0.3
            case "**":
                return parts[0] + brackets + _EXPONENT * self._width(formula.args[1], True)
            case "*" | "/":
                return sum(parts) + brackets
            case "if":
                return max(parts[1:]) + parts[0] + 4
            case "neg" | "+":
                return sum(parts) + _SIGN * (len(parts) - 1) + 0.4
        return sum(parts) + _SIGN * len(parts) + 0.5 * len(formula.head) * (formula.head != MARK)


def _prefixed(prefix: str, pieces: list[str]) -> list[str]:
    return [f"{prefix} {pieces[0]}" if prefix[-1] != " " else prefix + pieces[0], *pieces[1:]]


def _bracketed(pieces: list[str], opening: str = "(", closing: str = ")") -> list[str]:
    *start, last = _prefixed(r"\Bigl" + opening, pieces)
    return [*start, rf"{last} \Bigr{closing}"]


def _joined(groups: Iterable[list[str]], separator: str = "") -> list[str]:
    *leading, final = groups
    return [*(piece for *start, last in leading for piece in (*start, last + separator)), *final]
