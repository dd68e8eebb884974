"""A step that the sources with logistic growth share."""

import sympy


def integral_of_path(
    per_capita: sympy.Expr, stock: sympy.Symbol, path: sympy.Expr, time: sympy.Symbol
) -> sympy.Expr:
    """An antiderivative of the stock's path, when the rate of its logarithm is linear in it."""
    slope, intercept = sympy.Poly(sympy.cancel(per_capita), stock).all_coeffs()
    return (sympy.log(path) - intercept * time) / slope
