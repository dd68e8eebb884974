"""Functions with their antiderivatives, each valid on the whole real line."""

from .expressions import (
    PI,
    Expr,
    atan,
    cbrt,
    choice,
    compare,
    cos,
    cosh,
    erf,
    exp,
    larger,
    log,
    sin,
    sinh,
    smaller,
    sqrt,
    tanh,
)


def smooth(u: Expr) -> list[tuple[Expr, Expr]]:
    return [
        (u, u**2 / 2),
        (u**2, u**3 / 3),
        (cos(u), sin(u)),
        (sin(u), -cos(u)),
        (exp(u), exp(u)),
        (cosh(u), sinh(u)),
        (tanh(u), log(cosh(u))),
        (1 / (1 + u**2), atan(u)),
        (u / (1 + u**2), log(1 + u**2) / 2),
        (u / sqrt(1 + u**2), sqrt(1 + u**2)),
        (u * exp(u), (u - 1) * exp(u)),
        (u * cos(u), cos(u) + u * sin(u)),
        (sin(u) ** 2, u / 2 - sin(2 * u) / 4),
        (exp(-(u**2)), sqrt(PI) * erf(u) / 2),
        (1 / (1 + exp(-u)), log(1 + exp(u))),
    ]


def kinked(u: Expr) -> list[tuple[Expr, Expr]]:
    """Continuous, but not smooth at u = 0."""
    return [
        (abs(u), u * abs(u) / 2),
        (sqrt(u**2), u * abs(u) / 2),
        (larger(u, 0), larger(u, 0) ** 2 / 2),
        (smaller(u, 0), smaller(u, 0) ** 2 / 2),
        (larger(u, 2 * u), u**2 / 2 + larger(u, 0) ** 2 / 2),
        (u * abs(u), abs(u) ** 3 / 3),
        (cbrt(u), 3 * u * cbrt(u) / 4),
        (sqrt(abs(u)), 2 * u * sqrt(abs(u)) / 3),
        (exp(-abs(u)), choice(compare(u, "<", 0), exp(u), 2 - exp(-u))),
    ]


def jumping(u: Expr) -> list[tuple[Expr, Expr]]:
    """With a jump at u = 0."""
    return [
        (abs(u) / u, abs(u)),
        (choice(compare(u, "<", 0), 0, 1), larger(u, 0)),
        (choice(compare(u, "<=", 0), 1, 0), smaller(u, 0)),
        (choice(compare(u, ">", 0), cos(u), 0), sin(larger(u, 0))),
    ]
