"""Derivatives of functions, at and beside kinks, and of integrals, sums and limits."""

from .blocks import jumping, kinked, smooth
from .draft import INDICES, VARIABLES, Draft
from .expressions import (
    OO,
    Twins,
    choice,
    compare,
    cos,
    diff,
    exp,
    integral,
    larger,
    limit,
    product,
    sin,
    smaller,
    total,
)
from .limits import removable
from .sums import count, series


def plain_derivative(draft: Draft) -> Twins:
    x, rate = draft.free(), draft.real()
    u = rate * (x - draft.choice([draft.number(), draft.samples[x.name][0]]))
    slope, body = draft.choice(smooth(u) + kinked(u))
    other_slope, other = draft.choice(smooth(x))
    left, value = draft.choice(
        [
            (diff(body, x), rate * slope),
            (diff(body - other, x), rate * slope - other_slope),
            (diff(body * other, x), rate * slope * other + body * other_slope),
            (diff(sin(other), x), cos(other) * other_slope),
        ]
    )
    return draft.equation(left, value, 0, slope)


def derivative_at_kink(draft: Draft) -> Twins:
    """The false twin has the kink inside its domain or as all of it, and never at an edge."""
    kink, weight = draft.place(), draft.positive(draft.scale())
    x = draft.near(kink, VARIABLES)
    u = x - kink
    body, below, above = draft.choice(
        [
            (weight * abs(u), -weight, weight),
            (weight * larger(x, kink), 0, weight),
            (weight * smaller(x, kink), weight, 0),
            (choice(compare(x, "<", kink), 0, weight), 0, 0),
            (weight * abs(u) + x, 1 - weight, 1 + weight),
            (diff(weight * u * abs(u), x), -2 * weight, 2 * weight),
            (diff(weight * larger(u, 0) ** 2, x), 0, 2 * weight),
        ]
    )
    left = diff(body, x)
    if draft.chance(0.3):
        relation = compare(left, "=", choice(compare(x, "<", kink), below, above))
        return draft.twins(relation, relation, [compare(x, "!=", kink)])
    side, slope, step = draft.choice([("<", below, -draft.tiny()), (">", above, draft.tiny())])
    draft.samples[x.name].append(kink + step)
    beside = draft.choice([compare(x, side, kink), compare(x, "=", kink + step)])
    false = compare(left, "=", draft.choice([slope, 0]))
    return draft.twins(compare(left, "=", slope), false, [beside], [compare(x, "=", kink)])


def derivative_of_integral(draft: Draft) -> Twins:
    x, low, c = draft.symbol(), draft.randint(-3, 3), draft.size()
    high = low + draft.randint(1, 4)
    if draft.chance(0.2):
        a = draft.free(0)
        body, end, value = draft.choice(
            [(x**a, 1, -1 / (a + 1) ** 2), (exp(-a * x), OO, -1 / a**2), (a * x, a, 3 * a**2 / 2)]
        )
        return draft.equation(diff(integral(c * body, x, 0, end), a), c * value, 0)
    a = draft.free(low, high)
    (f, _), (f_of_a, _) = draft.choice([*zip(smooth(x), smooth(a), strict=True)])
    rows = [smooth(at - a) + kinked(at - a) + jumping(at - a) for at in (x, low, high)]
    (moving, _), (first, _), (last, _) = draft.choice([*zip(*rows, strict=True)])
    body, end, order, value = draft.choice(
        [
            *[(moving, high, 1, first - last)] * 4,
            (larger(x, a), high, 1, a - low),
            (smaller(x, a), high, 1, high - a),
            (choice(compare(x, "<", a), f, 0), high, 1, f_of_a),
            (f, a, 1, f_of_a),
            ((a - x) * f, a, 2, f_of_a),
            (abs(x - a) * f, high, 2, 2 * f_of_a),
            (larger(x, a), high, 2, 1),
        ]
    )
    left = diff(integral(c * body, x, low, end, a), a)
    return draft.equation(left if order == 1 else diff(left, a), c * value, 0)


def derivative_of_sum(draft: Draft) -> Twins:
    k, n, at = draft.symbol(INDICES), count(draft, draft.randint(0, 3)), series(draft)
    a, c = draft.free(0), draft.size()
    slope, body = draft.choice(smooth(a))
    inner, value = draft.choice(
        [
            (total(at(k)[0] * body, k, 1, n), (at(n)[1] - at(0)[1]) * slope),
            (total((k + c * a) ** 2, k, 1, n), c * n * (n + 1) + 2 * c**2 * n * a),
            (total(abs(k + c * a), k, 1, n), c * n),
            (total(c * a**k / k, k, 1, n), total(c * a ** (k - 1), k, 1, n)),
            (product(a + c, k, 1, n), n * (a + c) ** (n - 1)),
        ]
    )
    return draft.equation(diff(inner, a), value, 0)


def derivative_of_limit(draft: Draft) -> Twins:
    x, a, place = draft.symbol(), draft.free(), draft.place()
    slope, body = draft.choice(smooth(a) + kinked(a))
    factor, value = draft.choice(removable(x - place))
    u = a - draft.samples[a.name][0]
    inner, value = draft.choice(
        [
            (limit(body * factor, x, place), value * slope),
            # In these two, the derivative and the limit cannot change places.
            (limit(body + u / (1 + draft.size() * x * u**2), x, OO, depth=150), slope),
            (limit(body + sin(u * x) / x, x, OO, depth=150), slope),
        ]
    )
    return draft.equation(diff(inner, a), value, 0, value + 1)
