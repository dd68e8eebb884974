"""Definite integrals: proper, improper, divergent, and too small to see."""

from .blocks import jumping, kinked, smooth
from .draft import Draft
from .expressions import (
    HALF,
    OO,
    PI,
    Expr,
    Term,
    Twins,
    cbrt,
    compare,
    cos,
    cosh,
    exp,
    expr,
    integral,
    log,
    sin,
    sqrt,
    tanh,
)


def smooth_integral(draft: Draft) -> Twins:
    x, row, weight = draft.symbol(), draft.randrange(len(smooth(PI))), draft.scale()
    start, end = draft.sample([draft.real(), draft.real(draft.size() / 3)], 2)
    rate, shift = draft.positive(), draft.choice([0, draft.number()])
    inner, factor, divisor = draft.choice(
        [
            *[(lambda x: rate * x + shift, 1, rate)] * 3,
            (lambda x: x**2 / 9 + shift, x, expr(2) / 9),
            (lambda x: rate * sin(x), cos(x), rate),
        ]
    )
    (body, _), (_, first), (_, last) = (smooth(inner(at))[row] for at in (x, start, end))
    left = integral(weight * factor * body, x, start, end)
    return draft.equation(left, weight * (last - first) / divisor, weight * (last - first))


def kinked_integral(draft: Draft) -> Twins:
    x, middle, weight = draft.symbol(), draft.place(), draft.scale()
    start, end = draft.sample([middle - draft.size(), middle + draft.positive()], 2)
    kink = draft.real(middle)
    rows = [kinked(at - kink) + jumping(at - kink) for at in (x, start, end)]
    (body, _), (_, first), (_, last) = draft.choice([*zip(*rows, strict=True)])
    left = integral(weight * body, x, start, end, kink)
    return draft.equation(left, weight * (last - first), weight * (last + first))


class _Stretch:
    """The substitution u = rate*(x - centre), which makes a peak narrow, wide or far."""

    def __init__(self, draft: Draft) -> None:
        self.x, self.centre = draft.symbol(), draft.real(draft.place())
        self.rate = draft.positive(draft.scale())
        self.u = self.rate * (self.x - self.centre)

    def integral(self, body: Expr, start: Term, end: Term, *cuts: Term) -> Expr:
        marks = map(expr, (start, end, 0, -9, 9, *cuts))
        ends = [at if at in (OO, -OO) else self.centre + at / self.rate for at in marks]
        return integral(body, self.x, *ends)


def improper_integral(draft: Draft) -> Twins:
    stretch, power = _Stretch(draft), draft.size() + HALF
    u, waves = stretch.u, draft.randint(2, 7)
    body, start, end, value, *cuts = draft.choice(
        [
            (u ** (power - 1), 0, 1, 1 / power),
            (log(u), 0, 1, -1),
            (log(u) / sqrt(u), 0, 1, -4),
            (1 / sqrt(1 - u**2), -1, 1, PI),
            (log(abs(u)), -1, 1, -2),
            (1 / cbrt(u), -1, 8, 9 * HALF),
            (abs(sin(u)), 0, waves * PI, 2 * waves, *(n * PI for n in range(waves))),
            (1 / u ** (power + 1), 1, OO, 1 / power),
            (exp(u), -OO, 0, 1),
            (u * exp(-u), 0, OO, 1),
            (exp(-u) * cos(u), 0, OO, HALF, 30, 60),
            (exp(-u) / sqrt(u), 0, OO, sqrt(PI)),
            (1 / (1 + u**2), -OO, OO, PI),
            (exp(-(u**2)), -OO, OO, sqrt(PI)),
            (u * exp(-(u**2)), -OO, OO, 0),
            (exp(-abs(u)), -OO, OO, 2),
            (1 / cosh(u) ** 2, -OO, OO, 2),
        ]
    )
    if draft.chance(0.2):
        start, end, value = end, start, -value
    return draft.equation(stretch.integral(body, start, end, *cuts), value / stretch.rate, 0)


def divergent_integral(draft: Draft) -> Twins:
    """The false value is the principal one, or what the antiderivative gives across a pole."""
    stretch, reach = _Stretch(draft), draft.size()
    u = stretch.u
    if draft.chance(0.4):
        body, start, end, tempting = draft.choice(
            [
                (1 / u**2, -reach, reach, -2 / reach),
                (1 / u, 0, reach, log(reach)),
                (1 / abs(u), -1, reach, log(reach)),
                (1 / sqrt(u), reach, OO, -2 * sqrt(reach)),
                (u / (1 + u**2), 0, OO, 0),
            ]
        )
        left = stretch.integral(body, start, end)
        return draft.twins(compare(left, "=", OO), compare(left, "=", tempting / stretch.rate))
    odd, end, damping = draft.choice(
        [
            *[(odd, OO, exp(-(u**2))) for odd in (u, sin(u), tanh(u), u / (1 + u**2))],
            *[(odd, reach, u**4) for odd in (1 / u, 1 / u**3, cos(u) / u)],
        ]
    )
    true, false = (stretch.integral(body, -end, end) for body in (odd * damping, odd))
    return draft.twins(compare(true, "=", 0), compare(false, "=", 0))


def faint_integral(draft: Draft) -> Twins:
    """A positive integrand that is tiny on the range, or nearly everywhere."""
    stretch, start = _Stretch(draft), draft.randint(3, 9)
    u = stretch.u
    body, start, end = draft.choice(
        [
            (exp(-(u**4)), start, start + 1),
            (exp(-(u**2)), 3 * start, OO),
            (u ** (20 * start), 0, HALF),
            (exp(-1 / u), 0, HALF / (20 * start)),
            (exp(-(u**4)), -OO, OO),
            (1 / (1 + u**8), -1000 * start, 700),
        ]
    )
    left = stretch.integral(body, start, end)
    true, false = (compare(left, draft.choice(signs), 0) for signs in ([">", "!="], ["=", "<="]))
    return draft.twins(true, false)._replace(noise=0)
