"""Tidying of powers with symbolic exponents, which SymPy leaves alone.

`merge_powers` and `factor_powers` act as if every base were positive. So what they return is a
guess, and every step that uses one is checked on the real domain.
"""

from itertools import permutations

import sympy

from fishproof.notation.symbolic import Expr


def merge_powers(value: Expr) -> Expr:
    """Multiply out, and leave one power of each base in each term."""
    expanded = sympy.expand(value.replace(sympy.Pow, _spread), power_exp=False)
    return _merged(expanded)


def factor_powers(value: Expr) -> Expr:
    """Factor, seeing that x**a and x**(a + 1) have a factor in common."""
    stand_ins: dict[Expr, Expr] = {}

    def hide(base: Expr, exponent: Expr) -> Expr:
        for power, dummy in stand_ins.items():
            shift = sympy.cancel(exponent - power.exp)
            if power.base == base and shift.is_Integer:
                return dummy * base**shift
        return stand_ins.setdefault(sympy.Pow(base, exponent), sympy.Dummy())

    hidden = merge_powers(value).replace(
        lambda part: part.is_Pow and not part.exp.is_number, lambda part: hide(*part.args)
    )
    factored = sympy.factor(hidden)
    for power, dummy in reversed(stand_ins.items()):
        factored = factored.xreplace({dummy: power})
    return _merged(factored)


def gather_differences(value: Expr) -> Expr:
    """Write a - a*exp(x) as a*(1 - exp(x)), which generated code can compute without loss."""

    def gathered(*terms: Expr) -> Expr:
        for plain, other in permutations(terms) if len(terms) == 2 else ():
            if isinstance(ratio := -other / plain, sympy.exp) and not plain.has(sympy.exp):
                return plain * (1 - ratio)
        return sympy.Add(*terms)

    return value.replace(sympy.Add, gathered)


def _merged(value: Expr) -> Expr:
    return sympy.powsimp(value, combine="exp").replace(sympy.Pow, _spread)


def _spread(base: Expr, exponent: Expr) -> Expr:
    if base.could_extract_minus_sign():
        return base**exponent
    powers = (factor.as_base_exp() for factor in sympy.Mul.make_args(base))
    return sympy.Mul(*(inner ** sympy.factor(power * exponent) for inner, power in powers))
