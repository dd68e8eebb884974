"""SymPy does the bookkeeping of sums, products and powers. Every function is opaque to it.

Its own exp and log are slow, and would undo some of the rewrites.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import sympy

from fishproof.notation.symbolic import Expr

POSITIVE = {"exp", "exprel", "exprel2", "log1prel", "erfc", "erfcx", "exp_divided", "cosh"}
POSITIVE |= {"wright_omega"}
ODD = {"sin", "tan", "sinh", "tanh", "asin", "atan", "asinh", "erf", "cbrt"}
_EVEN = {"cos", "cosh", "abs", "sinc"}
_AT_ZERO = dict.fromkeys((*ODD, "expm1", "log1p", "abs", "LambertW"), 0) | dict.fromkeys(
    ("exp", "exprel", "exprel2", "log1prel", "cos", "cosh", "erfc", "sinc", "factorial"), 1
)
_LARGEST_TO_EXPAND = 60  # parts
_HIGHEST_POWER_TO_EXPAND = 6


@cache
def function(head: str) -> Any:
    def evaluated(own: Any, *args: Expr) -> Expr | None:
        x = args[0]
        if head in _AT_ZERO and x == 0:
            return sympy.Integer(_AT_ZERO[head])
        if head in ("log", "lgamma") and x == 1:
            return sympy.S.Zero
        if (head, name_of(x)) == ("log", "exp"):
            return x.args[0]
        if head in ODD | _EVEN and x.could_extract_minus_sign():
            return -own(-x) if head in ODD else own(-x)
        if head == "abs" and x.is_nonnegative:
            return x
        if head == "max" and ((gap := x - args[1]).is_nonnegative or gap.is_nonpositive):
            return x if gap.is_nonnegative else args[1]
        return None

    facts = {"is_positive": True} if head in POSITIVE else {"is_real": True}
    facts |= {"is_nonnegative": True} if head == "abs" else {}
    return type(head, (sympy.Function,), {"eval": classmethod(evaluated), **facts})


def name_of(part: Expr) -> str:
    """Empty unless it is a function."""
    return str(part.func.__name__) if part.is_Function else ""


exp, log = function("exp"), function("log")
terms_of, factors_of = sympy.Add.make_args, sympy.Mul.make_args


def parts_of(whole: Expr) -> list[Expr]:
    """Each once, parents first."""
    return list(dict.fromkeys(sympy.preorder_traversal(whole)))


def bases_of(whole: Expr) -> list[Expr]:
    """Of its powers with a symbolic exponent."""
    return [part.base for part in parts_of(whole) if part.is_Pow and not part.exp.is_Rational]


@lru_cache(maxsize=1 << 14)
def weight(whole: Expr) -> int:
    return 1 + sum(map(weight, whole.args))


def upwards(whole: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """Changes each part after its arguments."""

    @cache
    def changed(part: Expr) -> Expr:
        args = tuple(map(changed, part.args))
        return change(part if args == part.args else part.func(*args)) if args else part

    return changed(whole)


def is_small(part: Expr, allowance: int = 1) -> bool:
    """Whether it is cheap to expand."""
    powers = (p.exp for p in parts_of(part) if p.is_Pow and p.exp.is_Rational)
    is_low = all(abs(power.p) <= _HIGHEST_POWER_TO_EXPAND for power in powers)
    return weight(part) <= allowance * _LARGEST_TO_EXPAND and is_low


def by_polynomials(operation: Callable[[Expr], Expr], whole: Expr) -> Expr:
    """Applies it with functions and symbolic powers hidden, so that it leaves them as they are."""
    if not is_small(whole):
        return whole
    opaque = (p for p in parts_of(whole) if p.is_Function or (p.is_Pow and not p.exp.is_Rational))
    # The symbols too: SymPy orders t and t0 by chance, and the signs of factors follow that order.
    parts = (*sorted(whole.free_symbols, key=str), *opaque)
    hidden = {part: sympy.Symbol(f"#{place}") for place, part in enumerate(parts)}
    return operation(whole.xreplace(hidden)).xreplace({v: k for k, v in hidden.items()})


@lru_cache(maxsize=1 << 14)
def expanded(whole: Expr) -> Expr:
    return by_polynomials(lambda plain: plain.expand(), whole)


@lru_cache(maxsize=1 << 14)
def factored(whole: Expr) -> Expr:
    """Over a common denominator."""
    return by_polynomials(sympy.factor, whole)


@lru_cache(maxsize=1 << 14)
def simplest(total: Expr) -> Expr:
    """With whatever cancels in a sum worked out."""
    if not total.is_Add or all(term.as_coeff_Mul()[1].is_Atom for term in total.args):
        return total
    options = [total, merged(expanded(total))]
    if any(p.is_Pow and p.exp.is_negative for term in total.args for p in factors_of(term)):
        options.append(factored(total))
    # What is left of a cancelling constant is worse than a longer form without it.
    return min(options, key=lambda form: (_has_loose_constant(form), weight(form)))


def _has_loose_constant(form: Expr) -> bool:
    return bool(form.is_Add and form.as_coeff_Add()[0] and form.has(sympy.Pow))


def exponential_part(product: Expr) -> tuple[Expr, Expr]:
    """u and r, where the product is exp(u)*r."""
    exponents, others = [], []
    for factor in factors_of(product):
        base, power = factor.as_base_exp()
        if name_of(base) == "exp" and factor.free_symbols:
            exponents.append(base.args[0] * power)
        else:
            others.append(factor)
    return sympy.Add(*exponents), sympy.Mul(*others)


@lru_cache(maxsize=1 << 14)
def merged(whole: Expr) -> Expr:
    """With one exponential in each product, outside any power or logarithm."""

    def merge(part: Expr) -> Expr:
        if part.is_Mul or (part.is_Pow and name_of(part.base) == "exp"):
            exponent, rest = exponential_part(part)
            return merge(exp(simplest(exponent))) * rest if rest != part else part
        if name_of(part) == "exp":
            pairs = (term.as_coeff_Mul() for term in terms_of(part.args[0]))
            logs = [(k, x) for k, x in pairs if abs(k) == 1 and name_of(x) == "log"]
            rest = part.args[0] - sympy.Add(*(k * x for k, x in logs))
            return sympy.Mul(exp(rest), *(x.args[0] ** k for k, x in logs))
        if part.is_Pow or name_of(part) == "log":
            exponent, rest = exponential_part(part.args[0])
            if exponent != 0:
                return (
                    exp(exponent * part.exp) * rest**part.exp
                    if part.is_Pow
                    else exponent + log(rest)
                )
        if part.is_Pow and not part.exp.is_Rational:
            for factor in factors_of(part.base):
                if (
                    factor.is_Pow
                    and factor.base.is_positive
                    and (factor.exp * part.exp).is_Rational
                ):
                    return factor.base ** (factor.exp * part.exp) * (part.base / factor) ** part.exp
        return part

    return upwards(whole, merge)


@lru_cache(maxsize=1 << 14)
def cancelled(whole: Expr) -> Expr:
    """With the sums in each quotient factored, where a zero above then meets one below."""

    def cancel(part: Expr) -> Expr:
        if not (part.is_Mul and any(f.is_Pow and f.exp.is_negative for f in part.args)):
            return part
        pairs = [factor.as_base_exp() for factor in part.args]
        sums = [base for base, power in pairs if base.is_Add and power.is_Integer]
        plain = [total for total in sums if not total.has(sympy.Function)]
        options = (
            sympy.Mul(*((factored(base) if base in chosen else base) ** k for base, k in pairs))
            for chosen in (plain, sums)
        )
        return min(part, *options, key=weight)

    return upwards(whole, cancel)


def with_relative_functions(whole: Expr) -> Expr:
    """With the zero of each expm1 and log1p in front of it, if a denominator then cancels."""

    def change(part: Expr) -> Expr:
        if not (part.is_Mul and (below := denominators(part))):
            return part
        for factor in part.args:
            head = name_of(base := factor.as_base_exp()[0])
            if head in ("expm1", "log1p"):
                ratio = function("exprel" if head == "expm1" else "log1prel")(base.args[0])
                changed = cancelled(part.xreplace({base: base.args[0] * ratio}))
                part = changed if below - denominators(changed) else part
        return part

    return upwards(whole, change)


def denominators(product: Expr) -> set[Expr]:
    return {f.base for f in factors_of(product) if f.is_Pow and f.exp.is_negative}
