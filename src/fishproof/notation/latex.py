"""Formula trees to LaTeX, in the order they were written."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.text import (
    ATOM,
    PRODUCT,
    RELATION,
    SIGNED,
    SUM,
    binding,
    chain_parts,
    signed_terms,
)
from fishproof.notation.tree import (
    BINDERS,
    COMPARISONS,
    LIMITS,
    Call,
    Formula,
    Name,
    Number,
    arguments_of,
    head_of,
)

GREEK = re.compile(
    "alpha|beta|[gG]amma|[dD]elta|(var)?epsilon|zeta|eta|[tT]heta|iota|kappa|[lL]ambda|mu|nu|[xX]i"
    "|[pP]i|rho|[sS]igma|tau|[uU]psilon|[pP]hi|varphi|chi|[pP]si|[oO]mega"
)
# Letters that print takes for a function before a bracket, and for an operator before any value.
FUNCTION_LETTER = re.compile(
    "([fgoO]|zeta|[pP]si|[pP]hi|varphi|Gamma|Delta|W(_0|_minus_1)?|[A-Za-z]+_cal)'*"
)
OPERATOR_LETTER = re.compile("d|Delta|Gamma|zeta|Phi|Psi")
_WORDS = {"inf": r"\infty", "star": "*", "eps": r"\epsilon", "lam": r"\lambda"}
_STARTS_WITH_A_NUMBER = re.compile(r"(\{|\\frac|\\textcolor\{red\}|\\underline)*[\d.]")
_ACCENTS = ("dot", "bar", "hat")
_SIGNS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne", "oo": r"\infty", "pi": r"\pi"}
MARK = "(marked)"  # not in the notation: a part that a correction changes
_ENCLOSED = {
    MARK: r"\textcolor{red}{\underline{%s}}",
    "sqrt": r"\sqrt{%s}",
    "cbrt": r"\sqrt[3]{%s}",
    "abs": r"\left|%s\right|",
    "binomial": r"\binom{%s}{%s}",
    "LambertW": r"W_{0}\left(%s\right)",
    "LambertWm1": r"W_{-1}\left(%s\right)",
    "hyp2f1": r"{}_{2}F_{1}\left(%s, %s; %s; %s\right)",
    "hyp3f2": r"{}_{3}F_{2}\left(%s, %s, %s; %s, %s; %s\right)",
}


def name_latex(name: str) -> str:
    """B_inf, B0, P_dot and gamma, as a paper would set them."""
    stem = name.rstrip("'")
    base, *subscripts = re.sub(r"^([A-Za-z]+)(\d)", r"\1_\2", stem).split("_")
    shown = _word(base)
    if subscripts and subscripts[0] in _ACCENTS:
        shown = rf"\{subscripts.pop(0)}{{{shown}}}"
    if subscripts:
        shown += "_{" + ",".join(map(_word, subscripts)) + "}"
    return shown + name[len(stem) :]


def _word(word: str) -> str:
    if GREEK.fullmatch(word):
        return "\\" + word
    return _WORDS.get(word, word if len(word) < 2 or word.isdigit() else rf"\mathrm{{{word}}}")


@dataclass(frozen=True)
class LatexPrinter:
    names: Mapping[str, str]  # every symbol, with its own LaTeX or an empty string
    small: bool = False  # in an exponent, where stacked fractions are too small to read

    def __call__(self, formula: Formula, at_least: int = RELATION) -> str:
        match formula:
            case Name(text):
                shown = self._name(text)
            case Number(text):
                shown = re.sub(r"[eE]\+?(.*)", r" \\times 10^{\1}", text)
            case Call():
                shown = self._call(formula)
        return rf"\left({shown}\right)" if self.binding(formula) < at_least else shown

    def _name(self, text: str) -> str:
        return self.names.get(text) or name_latex(text)

    def binding(self, formula: Formula) -> int:
        if isinstance(formula, Call) and formula.head == MARK:
            return self.binding(formula.args[0])
        if head_of(formula) in BINDERS - {"integrate"}:
            return SUM  # nothing shows where it ends, so it would take in a later term
        if head_of(formula) in ("integrate", "diff", "if"):
            return SIGNED
        if isinstance(formula, Number) and "e" in formula.text.lower():
            return PRODUCT
        return binding(formula)

    def body_binding(self, head: str, body: Formula) -> int:
        """How tightly the body of an operator must hold together to go without brackets."""
        if head_of(body) == MARK:
            return self.body_binding(head, arguments_of(body)[0])
        if head_of(body) in (*BINDERS, "diff"):
            return SUM
        is_open = head_of(body) in ("neg", "*") or (self.small and head_of(body) == "/")
        return ATOM if head == "diff" and is_open else SIGNED

    def _call(self, formula: Call) -> str:
        match formula:
            case Call(constant, ()):
                return _SIGNS.get(constant, constant)
            case Call("+", (first, *rest)):
                tail = (f" {sign} {self(term, PRODUCT)}" for sign, term in signed_terms(rest))
                return self(first, SIGNED) + "".join(tail)
            case Call("neg", (operand,)):
                return "-" + self(operand, PRODUCT)
            case Call("*", (left, right)):
                return self._product(left, right)
            case Call("/", (top, bottom)) if self.small:
                return f"{self(top, PRODUCT)}/{self(bottom, PRODUCT + 1)}"
            case Call("/", (top, bottom)):
                return rf"\frac{{{self(top)}}}{{{self(bottom)}}}"
            case Call("**", (base, exponent)):
                return f"{{{self(base, ATOM)}}}^{{{LatexPrinter(self.names, True)(exponent)}}}"
            case Call(operator, (left, right)) if operator in COMPARISONS:
                return f"{self(left)} {_SIGNS.get(operator, operator)} {self(right)}"
            case Call("chain"):
                start, onward = chain_parts(formula)
                tail = (f" {_SIGNS.get(sign, sign)} {self(side)}" for sign, side in onward)
                return self(start) + "".join(tail)
            case Call("all" | "any" as head, parts):
                word = r" \text{ and } " if head == "all" else r" \text{ or } "
                return r"\left(" + word.join(map(self, parts)) + r"\right)"
            case Call("if"):
                return r"\begin{cases}" + r" \\ ".join(self._cases(formula)) + r"\end{cases}"
            case Call("exp", (Number("1"),)) if "e" not in self.names:
                return "e"
            case Call("factorial", (operand,)):
                is_double = head_of(operand) == "factorial"  # n!! is another function
                return self(operand, ATOM + is_double) + "!"
            case Call(head, args) if head in _ENCLOSED:
                return _ENCLOSED[head] % tuple(map(self, args))
            case Call(head, (body, *rest)) if head in (*BINDERS, "diff"):
                inside = self(body, self.body_binding(head, body))
                return self._operator(head, inside, list(map(self, rest)))
        name = self._name("ln" if formula.head == "log" else formula.head)
        if formula.head in FUNCTIONS and not formula.head.isalpha():  # it has no subscript
            name = r"\mathrm{{{}}}".format(formula.head.replace("_", r"\_"))
        return rf"{name}\mathopen{{}}\left({', '.join(map(self, formula.args))}\right)"

    def _product(self, left: Formula, right: Formula) -> str:
        before, after = self(left, PRODUCT), self(right, PRODUCT)
        # Side by side, 2*3 would read as 23, 2*(1/3) as a mixed number, and a/b*c as a/(bc).
        ambiguous = _STARTS_WITH_A_NUMBER.match(after) or (self.small and "/" in before)
        ambiguous = ambiguous or self._seems_to_act(left, after)
        return before + (r" \cdot " if ambiguous else r" \, ") + after

    def _seems_to_act(self, left: Formula, after: str) -> bool:
        """Whether the last factor would read as a function or an operator: f (x + 1), or d x."""
        match left:
            case Call("*", (_, last)) | Call("**", (last, _)):
                return self._seems_to_act(last, after)
            case Name(name):
                is_word = re.match(r"\\mathrm\{.[a-z]", self._name(name))
                opens = after.lstrip("{").startswith(r"\left(")
                is_function = opens and FUNCTION_LETTER.fullmatch(name)
                return bool(is_word or is_function or OPERATOR_LETTER.fullmatch(name))
        return False

    def _cases(self, formula: Formula) -> list[str]:
        match formula:
            case Call("if", (condition, value, otherwise)):
                row = rf"{self(value)} & \text{{if }} {self(condition)}"
                return [row, *self._cases(otherwise)]
        return [rf"{self(formula)} & \text{{otherwise}}"]

    @staticmethod
    def _operator(head: str, body: str, rest: Sequence[str]) -> str:
        if head == "diff":
            return rf"\frac{{\partial}}{{\partial {rest[0]}}} {body}"
        if head in LIMITS:
            side = f"{{}}^{{{head[-1]}}}" if head != "limit" else ""
            return rf"\lim_{{{rest[0]} \to {rest[1]}{side}}} {body}"
        variable, start, end = rest
        if head == "integrate":
            gap = r"\cdot" if body.endswith(r"\Delta") else r"\,"
            return rf"\int_{{{start}}}^{{{end}}} {body} {gap} d{variable}"
        if head == "root":
            return rf"\operatorname*{{root}}_{{{start} \le {variable} \le {end}}} {body}"
        sign = r"\sum" if head == "sum" else r"\prod"
        return rf"{sign}_{{{variable} = {start}}}^{{{end}}} {body}"
