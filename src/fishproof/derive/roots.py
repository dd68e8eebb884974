"""Roots that are proposed for an equation, or for a system of them."""

from collections.abc import Iterator, Sequence

import sympy

from fishproof.derive.effort import attempt
from fishproof.derive.terms import line_in, shortest, tidy
from fishproof.errors import InputError
from fishproof.notation.symbolic import Expr

_EFFORT = 5  # more than for an integral, since there is nothing to fall back on
_NO_DEGREE = 100  # that of an equation which is no polynomial, so that it is solved last


def find_roots(zero: Expr, unknown: Expr) -> list[Expr]:
    if (roots := _roots(zero, unknown)) is None:
        raise InputError(
            f"SymPy cannot solve {zero} = 0 for {unknown}; "
            f"if it has no closed form, write root(f, ({unknown}, low, high))"
        )
    return roots


def find_common_roots(zeros: Sequence[Expr], unknowns: Sequence[Expr]) -> list[tuple[Expr, ...]]:
    """An unknown that the equations leave free stands for itself."""
    found = list(_by_elimination(zeros, unknowns)) or attempt(
        lambda: sympy.solve(zeros, unknowns, dict=True, check=False, simplify=False)
    )
    if not found:
        raise InputError(
            f"no solution for {', '.join(map(str, unknowns))} was found; "
            "solve one equation at a time, or check that they agree"
        )
    roots = (tuple(shortest(tidy(root.get(x, x))) for x in unknowns) for root in found)
    return [root for root in dict.fromkeys(roots) if all(map(_is_real, root))]


def _by_elimination(zeros: Sequence[Expr], unknowns: Sequence[Expr]) -> Iterator[dict[Expr, Expr]]:
    """Each factor of the simplest equation is solved for one unknown, which leaves the others."""
    zeros = [zero for zero in map(tidy, zeros) if zero != 0]
    if not zeros:
        yield {}
        return
    choices = {zero: [_easiest(f, unknowns) for f in _factors(zero, unknowns)] for zero in zeros}
    simplest = min(zeros, key=lambda zero: max((c[0] for c in choices[zero]), default=()))
    for _, factor, x in choices[simplest] if all(map(_is_real, zeros)) else ():
        line = line_in(factor, x)
        for root in [tidy(-line[0] / line[1])] if line else _roots(factor, x) or ():
            rest = [zero.subs(x, root) for zero in zeros if zero != simplest]
            for others in _by_elimination(rest, [other for other in unknowns if other != x]):
                yield {x: root.subs(others), **others}


def _factors(zero: Expr, unknowns: Sequence[Expr]) -> list[Expr]:
    powers = (factor.as_base_exp() for factor in sympy.Mul.make_args(zero))
    return [base for base, power in powers if base.has(*unknowns) and not power.is_negative]


def _easiest(factor: Expr, unknowns: Sequence[Expr]) -> tuple[tuple[int, ...], Expr, Expr]:
    """How hard it is to solve, and for which unknown. A coefficient with another in it may be 0."""
    present = [x for x in unknowns if factor.has(x)]

    def difficulty(x: Expr) -> tuple[int, ...]:
        if not factor.is_polynomial(x):
            return (_NO_DEGREE if len(present) > 1 else 2), factor.count(x), len(present)
        degree = int(sympy.degree(factor, x))
        return degree, factor.diff(x, degree).has(*present), len(present)

    return difficulty(x := min(present, key=difficulty)), factor, x


def _roots(zero: Expr, unknown: Expr) -> list[Expr] | None:
    # SymPy's own check drops valid roots, and each root is put back anyway.
    roots = attempt(lambda: sympy.solve(zero, unknown, check=False, simplify=False), _EFFORT)
    if roots is None:
        return None
    if len(roots) == 1 and sympy.count_ops(roots[0]) > 2 * sympy.count_ops(zero):
        slope = sympy.diff(zero, unknown)
        if not slope.has(unknown):  # SymPy has multiplied out a linear equation
            roots = [-zero.subs(unknown, 0) / slope]
    return list(filter(_is_real, roots))


def _is_real(value: Expr) -> bool:
    return not value.has(sympy.I, sympy.zoo, sympy.nan)
