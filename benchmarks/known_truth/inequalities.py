"""Inequalities that are tight at one point."""

from .draft import INDICES, VARIABLES, Draft
from .expressions import (
    Expr,
    Term,
    Twins,
    atan,
    compare,
    cos,
    cosh,
    diff,
    exp,
    integral,
    larger,
    log,
    product,
    sin,
    sqrt,
    tanh,
    total,
)
from .sums import count


def _bounds(w: Expr) -> list[tuple[Term, Term]]:
    """The first is below the second for every real w but 0, where they are equal."""
    return [
        (0, w**2),
        (0, abs(w)),
        (1 + w, exp(w)),
        (1, cosh(w)),
        (w, w * exp(w)),
        (0, w * atan(w)),
        (1 - w**2 / 2, cos(w)),
        (log(1 + w**2), w**2),
        (abs(sin(w)), abs(w)),
        (tanh(abs(w)), abs(w)),
        (sqrt(1 + w**2), 1 + w**2 / 2),
        (exp(-(w**2)), 1 / (1 + w**2)),
        (0, larger(w, -2 * w)),
    ]


def tight_inequality(draft: Draft) -> Twins:
    place, weight = draft.place(), draft.positive(draft.scale())
    x = draft.near(place, VARIABLES)
    w = draft.positive() * (x - place)
    small, big = draft.choice([*_bounds(w), (0, diff(abs(w) ** 3, x) ** 2)])
    return draft.tight(weight * small, weight * big, x)


def tight_integral(draft: Draft) -> Twins:
    """Tight where the antiderivative has a removable pole."""
    x, place, end = draft.symbol(), draft.place(), draft.positive()
    a = draft.near(place)
    w = a - place
    below = [exp(-(w**2) * x), exp(-abs(w) * x), cos(w * x), 1 / (1 + (w * x) ** 2)]
    above = [cosh(w * x), (1 + x) ** (w**2), sqrt(1 + w**2 * x), exp(w * x) - w * x]
    body = draft.choice(below + above)
    sides = [integral(body, x, 0, end), end]
    return draft.tight(*(sides if body in below else sides[::-1]), a)


def tight_sum(draft: Draft) -> Twins:
    """Tight where the closed form has a removable pole."""
    k, n, place = draft.symbol(INDICES), count(draft, draft.randint(1, 4)), draft.place()
    a = draft.near(place)
    w = draft.size() * (a - place)
    small, big = draft.choice(
        [
            (n, total((1 + w**2) ** k, k, 1, n)),
            (total(exp(-k * abs(w)), k, 0, n), n + 1),
            (n, total(cosh(k * w), k, 1, n)),
            (total(1 / (1 + k * w**2), k, 1, n), n),
            (1, product(1 + k * w**2, k, 1, n)),
            (0, total((k * w) ** 2, k, 1, n)),
        ]
    )
    return draft.tight(small, big, a)


def small_region(draft: Draft) -> Twins:
    """A sum of gaps in several symbols, which all close at one point only."""
    place = draft.place()
    x = draft.near(place, VARIABLES)
    offsets = [x - place]
    for _ in range(draft.randint(1, 2)):
        c = draft.number()
        valley, at = draft.choice([(c, c), (c * x, c * place), (x**2 + c, place**2 + c)])
        offsets.append(draft.near(at, VARIABLES) - valley)
    bounds = [draft.choice(_bounds(w)[: draft.choice([2, 6])]) for w in offsets]
    gap = sum(draft.choice([1, 1, 3, 100]) * (big - small) for small, big in bounds)
    margin = draft.choice([draft.tiny(12), draft.size() / 10])
    true, false = draft.choice(
        [
            (compare(gap, ">=", 0), compare(gap, ">", draft.choice([0, margin]))),
            (compare(gap + margin, ">", 0), compare(gap, ">=", margin)),
            (compare(1 / (1 + gap), "<=", 1), compare(1 / (1 + gap), "<", 1 - margin)),
            (compare(exp(-gap), "<=", 1), compare(exp(-gap), "<=", 1 - margin)),
        ]
    )
    return draft.twins(true, false)
