"""Formulas to expressions and back, and rules applied to them on a domain."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import sympy
from mpmath import mp
from sympy.polys.polyerrors import BasePolynomialError

from fishproof.derive.terms import is_subtracted
from fishproof.emit.stabilise.expressions import (
    cancelled,
    exp,
    factors_of,
    function,
    is_small,
    name_of,
    simplest,
)
from fishproof.emit.stabilise.rules import (
    FORKS,
    Fork,
    Reason,
    Rule,
    cured,
    parsed,
    with_plain_cures,
)
from fishproof.emit.stabilise.signs import Signs
from fishproof.errors import InputError
from fishproof.notation.parser import parse_conditions
from fishproof.notation.symbolic import Expr, make_symbol, to_sympy
from fishproof.notation.tree import (
    COMPARISONS,
    ZERO,
    Call,
    Formula,
    Name,
    Number,
    arguments_of,
    call,
    free_names,
    head_of,
    links,
    mirrored,
    multiplied,
    rational,
    rebuild,
    size,
    substitute,
)
from fishproof.numeric import precise

_ARITHMETIC = {
    "+": sympy.Add,
    "neg": lambda x: -x,
    "*": sympy.Mul,
    "/": lambda top, bottom: top / bottom,
    "**": lambda base, power: exp(power) if base == exp(1) else base**power,
    "sqrt": sympy.sqrt,
    "e": lambda: exp(1),
    "pi": lambda: sympy.pi,
}


class Inapplicable(Exception):
    """The move cannot be made here."""


# SymPy and mpmath meet odd formulas in their own ways.
DEAD_ENDS = (Inapplicable, InputError, RecursionError, BasePolynomialError, *precise.FAILURES)


class Step(NamedTuple):
    """An expression that is equal to another wherever its provisos hold."""

    value: Expr
    provisos: tuple[Formula, ...] = ()


@dataclass
class Notes:
    """What is to be said of the parts of a form."""

    reasons: dict[Formula, Reason] = field(default_factory=dict)  # of branches
    exact: dict[Formula, Formula] = field(default_factory=dict)  # what each series stands for


class Algebra:
    def __init__(self, written: Formula, conditions: Sequence[Formula], notes: Notes) -> None:
        self._notes = notes
        self.symbols = {k: make_symbol(k, conditions) for k in sorted(free_names(written))}
        self._forks = dict(FORKS)
        self._formulas: dict[Expr, Formula] = {}
        self._expressions: dict[Formula, Expr] = {}
        self.signs, self.is_zero = Signs(), cache(self._is_zero)
        for link in links(*conditions):
            if link.head in COMPARISONS:
                gap = self.expression(link.args[0]) - self.expression(link.args[1])
                self.signs.learn(gap, COMPARISONS[link.head])
        self._keep_shapes(written)

    def expression(self, formula: Formula, given: Mapping[str, Expr] | None = None) -> Expr:
        """With `given`, it is a rule, whose sums are where cancelling terms meet."""
        if not given and formula in self._expressions:
            return self._expressions[formula]
        match formula:
            case Number():
                return sympy.Rational(*formula.value.as_integer_ratio())
            case Name(text):
                return (given or self.symbols).get(text, sympy.Symbol(text, real=True))
            case Call("if" | "oo"):  # one more symbol
                symbol = sympy.Symbol(f"(case {len(self._expressions)})", real=True)
                return self._expressions[self._paired(symbol, formula)]
        args = [self.expression(argument, given) for argument in formula.args]
        if formula.head == "log_near":
            return self.log_near(*args)
        value = (_ARITHMETIC.get(formula.head) or function(formula.head))(*args)
        return simplest(value) if given and formula.head == "+" else value

    def formula(self, expression: Expr) -> Formula:
        if expression not in self._formulas:
            self._paired(expression, cured(self._written(expression)))
        return self._formulas[expression]

    def log_near(self, value: Expr, excess: Expr) -> Expr:
        """The logarithm of a value that is 1 + excess. It needs no case if the sign is known."""
        if -1 not in self.signs(excess):
            return function("log1p")(excess)
        if 1 not in self.signs(excess):
            return -function("log1p")(cancelled(-excess / value))
        return function("log_near")(value, excess)

    def applied(self, rule: Rule, given: Mapping[str, Expr]) -> Step:
        provisos: tuple[Formula, ...] = ()
        for link in links(*parse_conditions(rule.where)):
            left, right = (self.expression(side, given) for side in link.args)
            provisos += self.provided(left - right, link.head)
        return Step(self.expression(parsed(rule.replacement), given), provisos)

    def provided(self, value: Expr, comparison: str = ">") -> tuple[Formula, ...]:
        """Its comparison with zero, unless that is known to hold."""
        signs = self.signs(value)
        if signs <= COMPARISONS[comparison]:
            return ()
        if not signs & COMPARISONS[comparison]:
            raise Inapplicable
        unsure = [f.as_base_exp() for f in factors_of(value) if self.signs(f) != {1}]
        rest = sympy.Mul(
            *(base if k == -1 and comparison != ">=" else base**k for base, k in unsure)
        )
        if is_subtracted(rest):
            rest, comparison = -rest, mirrored(comparison)
        return (call(comparison, self.formula(rest), ZERO),)

    def seems_negative(self, value: Expr) -> bool:
        signs = self.signs(value)
        return 1 not in signs or (-1 in signs and is_subtracted(value))

    def function_of(self, fork: Fork) -> Expr:
        name = next((k for k, known in self._forks.items() if known == fork), None)
        self._forks[name := name or f"series{len(self._forks)}"] = fork
        return function(name)

    def _keep_shapes(self, part: Formula) -> None:
        """A part that no move touches stays as it was written, unless something in it cancels."""
        for argument in arguments_of(part) if head_of(part) != "if" else ():
            self._keep_shapes(argument)
        if size(part) <= size(self.formula(value := self.expression(part))) + 1:
            self._paired(value, with_plain_cures(part))

    def _paired(self, expression: Expr, formula: Formula) -> Formula:
        self._formulas[expression] = formula
        self._expressions.setdefault(formula, expression)
        return formula

    def _written(self, value: Expr) -> Formula:
        if value.is_Rational:
            return _number(Fraction(value.p, value.q))
        if value.is_Symbol or value is sympy.pi:
            return Name(value.name) if value.is_Symbol else Call("pi")
        if value.is_Add:
            terms = sorted(value.args, key=lambda term: (is_subtracted(term), term.is_Rational))
            if is_subtracted(terms[0]):
                return call("neg", self.formula(-value))
            return call("+", *map(self._term, terms))
        if value.is_Mul or (value.is_Pow and is_subtracted(value.exp) and value.exp.is_Rational):
            return self._product(value)
        if value.is_Pow and value.exp == sympy.S.Half:
            return call("sqrt", self.formula(value.base))
        if not (value.is_Pow or value.is_Function):
            raise Inapplicable  # such as an infinity
        args = tuple(map(self.formula, value.args))
        head = name_of(value).replace("Abs", "abs") or "**"
        return self._forked(Call(head, args))

    def _term(self, term: Expr) -> Formula:
        return call("neg", self.formula(-term)) if is_subtracted(term) else self.formula(term)

    def _product(self, value: Expr) -> Formula:
        number, rest = value.as_coeff_Mul()
        top: list[Formula] = []
        bottom: list[Formula] = []
        is_minus = bool(number < 0)
        for factor in sorted(factors_of(rest), key=lambda f: not f.as_base_exp()[0].is_Atom):
            base, power = factor.as_base_exp()
            is_below = power.is_Rational and power < 0
            shown = self.formula(base**-power if is_below else factor)
            if head_of(shown) == "neg":
                shown, is_minus = arguments_of(shown)[0], not is_minus
            (bottom if is_below else top).append(shown)
        if abs(number) != 1:
            digits = self.formula(abs(number))
            above, *below = arguments_of(digits) or [digits]
            top, bottom = [above] * (above != Number("1")) + top, below + bottom
        whole = call("/", multiplied(top), multiplied(bottom)) if bottom else multiplied(top)
        return call("neg", whole) if is_minus else whole

    def _forked(self, formula: Formula) -> Formula:
        """Written out, if it is a fork."""
        if (fork := self._forks.get(head_of(formula))) is None:
            return formula
        given = dict(zip("ab", arguments_of(formula), strict=False))
        whole = rebuild(substitute(parsed(fork.body), given), self._forked)
        self._notes.reasons |= zip(arguments_of(whole)[1:], fork.reasons, strict=True)
        if fork.exact:
            self._notes.exact[whole] = self._forked(substitute(parsed(fork.exact), given))
        return whole

    def _is_zero(self, value: Expr) -> bool:
        """Certainly, and everywhere. A glance at one point spares most of the algebra."""
        if value.is_Number or value.has(sympy.nan, sympy.zoo):
            return bool(value == 0)
        try:
            return is_zero(self.formula(value), self.symbols) if is_small(value, 3) else False
        except Inapplicable:
            return False


def is_zero(formula: Formula, symbols: Mapping[str, Expr]) -> bool:
    with mp.workdps(40):
        point = {
            k: mp.mpf(7) / (9 + 2 * place) for place, k in enumerate(sorted(free_names(formula)))
        }
        try:
            if abs(precise.evaluate(formula, point)) > 1e-30:
                return False
        except precise.FAILURES:
            return False
    return bool(sympy.together(to_sympy(formula, symbols)).as_numer_denom()[0].expand() == 0)


def _number(value: Fraction) -> Formula:
    """A decimal stays one."""
    digits = Number(str(Decimal(abs(value.numerator)) / value.denominator).lower())
    if value.denominator < 10 or digits.value != abs(value):
        return rational(value)
    return call("neg", digits) if value < 0 else digits
