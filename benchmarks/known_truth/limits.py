"""Limits at points and at infinity, and values that change at one value of a parameter."""

from .blocks import smooth
from .draft import Draft
from .expressions import (
    HALF,
    OO,
    PI,
    E,
    Expr,
    Term,
    Twins,
    atan,
    choice,
    compare,
    cos,
    exp,
    expr,
    integral,
    limit,
    log,
    sin,
    sqrt,
    tan,
    tanh,
)


def _crossing(draft: Draft, x: Expr) -> tuple[Expr, Expr, Expr]:
    """A point, an expression that rises through zero there, and its reciprocal."""
    if draft.chance(0.15):
        return (2 * draft.randint(-2, 3) + 1) * PI / 2, -cos(x) / sin(x), -tan(x)
    place, size = draft.real(draft.place()), draft.size()
    point, small = draft.choice(
        [
            *[(place, draft.positive(draft.scale()) * (x - place))] * 4,
            (sqrt(size), x**2 - size),
            (log(size), exp(x) - size),
            (exp(size), log(x) - size),
            (PI, -sin(x)),
        ]
    )
    return point, small, 1 / small


def removable(h: Expr) -> list[tuple[Expr, Term]]:
    """With their limits as h goes to 0 from either side."""
    return [
        (sin(h) / h, 1),
        ((exp(h) - 1) / h, 1),
        (log(1 + h) / h, 1),
        ((1 - cos(h)) / h**2, HALF),
        ((tan(h) - h) / h**3, expr(1) / 3),
        ((sqrt(1 + h) - 1) / h, HALF),
        ((1 + h) ** (1 / h), E),
        (h * sin(1 / h), 0),
        (h * log(abs(h)), 0),
        (exp(-1 / h**2), 0),
        (abs(h) ** h, 1),
    ]


def two_sided_limit(draft: Draft) -> Twins:
    x, weight = draft.symbol(), draft.real()
    point, small, _ = _crossing(draft, x)
    body, value = draft.choice(removable(small))
    body, value = weight * body, weight * value
    if draft.chance():  # a continuous function goes along with the limit
        (body, _), (value, _) = draft.choice([*zip(smooth(body), smooth(value), strict=True)])
    return draft.equation(limit(body, x, point, draft.choice(["", "", "+", "-"])), value, 0)


def one_sided_limit(draft: Draft) -> Twins:
    x, weight = draft.symbol(), draft.positive()
    point, small, large = _crossing(draft, x)
    body, *values = draft.choice(
        [
            (abs(small) / small, -1, 1),
            (atan(large), -PI / 2, PI / 2),
            (tanh(large), -1, 1),
            (1 / (1 + exp(large)), 1, 0),
            (choice(compare(small, "<", 0), 2, cos(small)), 2, 1),
            (large, -OO, OO),
            (draft.randint(2, 5) ** large, 0, OO),
            (large * log(abs(small)), OO, -OO),
        ]
    )
    body, values = weight * body, [v if v in (OO, -OO) else weight * v for v in values]
    (side, value), (_, other) = draft.sample([*zip("-+", values, strict=True)], 2)
    left = limit(body, x, point, side)
    false = [compare(left, "=", other), compare(limit(body, x, point), "=", value)]
    return draft.twins(compare(left, "=", value), draft.choice(false))


def limit_at_infinity(draft: Draft) -> Twins:
    x, direction, c = draft.symbol(), draft.choice([1, 1, -1]), draft.real()
    u = draft.positive(draft.scale()) * (direction * x) + draft.choice([0, draft.number()])
    slight = expr(1) / draft.choice([3, 20, 1000, 5000])
    fast = [
        ((c * u + 1) / (u + draft.size()), c),
        ((1 + c / u) ** u, exp(c)),
        (sqrt(u**2 + c * u) - u, c / 2),
        (u * sin(c / u), c),
        (c + sin(u) / u, c),
        (c * atan(u), c * PI / 2),
        (u ** draft.randint(1, 60) * exp(-u) + c, c),
        (u + c * sin(u), OO),
        (c * log(u) - u, -OO),
    ]
    slow = [
        (log(u) / u**slight + c, c),
        (c + log(log(u)) / log(u), c),
        (u ** (c / log(u)), exp(c)),
        (u**slight / log(u), OO),
        (log(log(u)) + c, OO),
    ]
    rows, depth = draft.choice([(fast, 60), (slow, 10**22)])
    body, value = draft.choice(rows)
    return draft.equation(limit(body, x, direction * OO, depth=depth), value, 0, OO)


def oscillating_limit(draft: Draft) -> Twins:
    """There is no limit until the wave is damped."""
    x, level = draft.symbol(), draft.real()
    at_infinity = OO, "", draft.positive(draft.scale()) * x
    point, _, large = _crossing(draft, x)
    point, side, u = draft.choice([at_infinity, (point, draft.choice(["", "+", "-"]), large)])
    wave = draft.choice([sin(u), cos(u), sin(u) ** 2, sin(u) * cos(u), abs(sin(u))])
    wild, tempting = draft.choice([(wave, level), (wave, level + HALF), (u * wave, OO)])
    true = compare(limit(level + wave / u, x, point, side), "=", level)
    return draft.twins(true, compare(limit(level + wild, x, point, side), "=", tempting))


def exceptional_parameter(draft: Draft) -> Twins:
    """Each value is right for w > 0, and wrong for w = 0."""
    x, place, c = draft.symbol(), draft.place(), draft.size()
    a = draft.near(place)
    side, w = draft.choice([(">", a - place), ("<", place - a)])
    domains = [compare(a, side, place)], [compare(a, side + "=", place)]
    if draft.chance(0.4):
        w, domains = draft.choice([w**2, abs(w)]), ([compare(a, "!=", place)], [])
    left, value = draft.choice(
        [
            (limit(c * exp(-w * x), x, OO), 0),
            (limit(atan(c * w * x), x, OO), PI / 2),
            (limit((w * x + c + 1) / (w * x + 1), x, OO), 1),
            (limit(w * x + c, x, OO), OO),
            (limit(c * log(x) / x**w, x, OO, depth=10**6), 0),
            (limit(c * x**w, x, 0, "+", 10**6), 0),
            (limit(x**w * sin(c / x), x, 0, "+", 3000), 0),
            (limit(c * w / (w + x**2), x, 0), c),
            (integral(c * w * exp(-w * x), x, 0, OO), c),
            (integral(c * w / (1 + (w * x) ** 2), x, 0, OO), c * PI / 2),
        ]
    )
    return draft.twins(compare(left, "=", value), compare(left, "=", value), *domains)
