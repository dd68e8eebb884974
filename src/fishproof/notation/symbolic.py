"""The bridge between formula trees and SymPy expressions. No text is ever evaluated."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from fishproof.errors import InputError
from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.parser import is_built_in, parse
from fishproof.notation.tree import (
    LIMITS,
    Formula,
    Name,
    Number,
    links,
    mirrored,
)

Expr: TypeAlias = Any  # SymPy has no type information

_BUILDERS: dict[str, Callable[..., Expr]] = {
    "+": sympy.Add,
    "neg": lambda x: -x,
    "*": sympy.Mul,
    "/": lambda top, bottom: top / bottom,
    "**": sympy.Pow,
    "e": lambda: sympy.E,
    "pi": lambda: sympy.pi,
    "oo": lambda: sympy.oo,
    "=": sympy.Eq,
    "!=": sympy.Ne,
    "<": sympy.Lt,
    "<=": sympy.Le,
    ">": sympy.Gt,
    ">=": sympy.Ge,
    "chain": sympy.And,
    "all": sympy.And,
    "any": sympy.Or,
    "if": lambda condition, value, other: sympy.Piecewise((value, condition), (other, True)),
    "diff": sympy.Derivative,
    "abs": sympy.Abs,
    "cbrt": sympy.Function("cbrt", real=True),  # SymPy's own is not real below zero
    # SymPy's own is not real below zero.
    "lgamma": lambda x: (sympy.Function("lgamma") if x.is_negative else sympy.loggamma)(x),
    "max": sympy.Max,
    "min": sympy.Min,
    "LambertWm1": lambda x: sympy.LambertW(x, -1),
    "hyp2f1": lambda *args: sympy.hyper(args[:2], args[2:3], args[3]),
    "hyp3f2": lambda *args: sympy.hyper(args[:3], args[3:5], args[5]),
}
_RANGED = {"integrate": sympy.Integral, "sum": sympy.Sum, "product": sympy.Product}


def make_symbol(name: str, conditions: Sequence[Formula]) -> Expr:
    """A real symbol that carries the sign which its conditions plainly give it."""
    assumptions = {"real": True}
    for link in links(*conditions):
        for comparison, sides in ((link.head, link.args), (mirrored(link.head), link.args[::-1])):
            if (
                comparison in (">", ">=")
                and sides[0] == Name(name)
                and isinstance(sides[1], Number)
            ):
                is_strict = comparison == ">" or sides[1].value > 0
                assumptions["positive" if is_strict else "nonnegative"] = True
    return sympy.Symbol(name, **assumptions)


def to_sympy(formula: Formula, symbols: Mapping[str, Expr]) -> Expr:
    match formula:
        case Number():
            return sympy.Rational(formula.value.numerator, formula.value.denominator)
        case Name(text):
            return symbols[text] if text in symbols else sympy.Symbol(text, real=True)
    args = [to_sympy(argument, symbols) for argument in formula.args]
    if formula.head in _RANGED:
        return _RANGED[formula.head](args[0], tuple(args[1:]))
    if formula.head in LIMITS:
        return sympy.Limit(*args, dir=formula.head.removeprefix("limit") or "+-")
    if formula.head in FUNCTIONS and not is_built_in(formula):
        return sympy.Function(formula.head, real=True)(*args)
    if formula.head in _BUILDERS:
        return _BUILDERS[formula.head](*args)
    if formula.head in FUNCTIONS and hasattr(sympy, formula.head):
        return getattr(sympy, formula.head)(*args)
    return sympy.Function(formula.head, real=True)(*args)


def from_sympy(expression: Expr) -> Formula:
    if isinstance(expression, str) or expression is None:
        raise InputError(f"expected a SymPy expression, but got {expression!r}")
    if expression is sympy.true or expression is sympy.false or isinstance(expression, bool):
        raise InputError(
            f"SymPy has already made this {expression}, so nothing is left to check; "
            "write the relation as text, or pass evaluate=False"
        )
    return parse(_Printer().doprint(expression))


class _Printer(StrPrinter):  # type: ignore[misc]
    """SymPy's own text, but for the few places where the notation differs."""

    def _call(self, head: str, *args: Expr) -> str:
        return f"{head}({', '.join(map(self._print, args))})"

    def _nested(self, head: str, args: Sequence[Expr]) -> str:
        if len(args) == 1:
            return str(self._print(args[0]))
        return f"{head}({self._print(args[0])}, {self._nested(head, args[1:])})"

    def _as_ordered_terms(self, total: Expr, order: str | None = None) -> list[Expr]:
        """a - b reads better than -b + a."""
        terms = super()._as_ordered_terms(total, order)
        return sorted(terms, key=lambda term: term.as_coeff_Mul()[0].is_negative is True)

    def _refuse(self, expression: Expr) -> str:
        raise InputError(f"{sympy.sstr(expression)} is not a real value")

    _print_ImaginaryUnit = _print_ComplexInfinity = _print_NaN = _refuse

    def _print_Float(self, number: Expr) -> str:
        raise InputError(f"{number:g} is a float, which is not exact; use sympy.Rational")

    _print_float = _print_Float

    def _print_Exp1(self, _: Expr) -> str:
        return "exp(1)"

    def _print_Pi(self, _: Expr) -> str:
        return "pi"

    def _print_Dummy(self, dummy: Expr) -> str:
        return str(dummy.name)

    def _print_Function(self, applied: Expr) -> str:
        name = applied.func.__name__
        if name not in (*FUNCTIONS, "Abs") and not isinstance(applied, AppliedUndef):
            raise InputError(f"the function {name} is not supported")
        if name == "root":
            return f"root({self._print(applied.args[0])}, {self._call('', *applied.args[1:])})"
        return self._call(name, *applied.args)

    def _print_loggamma(self, applied: Expr) -> str:
        return self._call("lgamma", *applied.args)

    def _print_Max(self, applied: Expr) -> str:
        return self._nested(applied.func.__name__, sorted(applied.args, key=sympy.default_sort_key))

    _print_Min = _print_Max

    def _print_Relational(self, relation: Expr) -> str:
        return f"{self._print(relation.lhs)} {relation.rel_op} {self._print(relation.rhs)}"

    def _print_And(self, parts: Expr) -> str:
        return self._call("all", *parts.args)

    def _print_Or(self, parts: Expr) -> str:
        return self._call("any", *parts.args)

    def _print_Piecewise(self, cases: Expr) -> str:
        *branches, (otherwise, rest) = cases.args
        if rest is not sympy.true:
            raise InputError("the last condition of a Piecewise must be True")
        text = str(self._print(otherwise))
        for value, condition in reversed(branches):
            text = f"if({self._print(condition)}, {self._print(value)}, {text})"
        return text

    def _print_hyper(self, series: Expr) -> str:
        name = f"hyp{len(series.ap)}f{len(series.bq)}"
        return self._call(name, *series.ap, *series.bq, series.argument)

    def _print_Derivative(self, derivative: Expr) -> str:
        text = str(self._print(derivative.expr))
        for variable in derivative.variables:
            text = f"diff({text}, {self._print(variable)})"
        return text

    def _print_Limit(self, limit: Expr) -> str:
        *args, side = limit.args
        is_two_sided = str(side) == "+-" or args[2].is_infinite
        return self._call("limit", *args, *([] if is_two_sided else [f'"{side}"']))

    def _print_Integral(self, ranged: Expr) -> str:
        head = next(name for name, kind in _RANGED.items() if isinstance(ranged, kind))
        text = str(self._print(ranged.function))
        for span in ranged.limits:
            text = f"{head}({text}, {self._call('', *span)})"
        return text

    _print_Sum = _print_Product = _print_Integral
