"""Finite sums and products."""

from collections.abc import Callable

from .draft import COUNTS, INDICES, Draft
from .expressions import (
    Expr,
    Term,
    Twins,
    call,
    choice,
    compare,
    expr,
    factorial,
    larger,
    log,
    product,
    smaller,
    sqrt,
    total,
)

Series = Callable[[Term], tuple[Expr, Expr]]


def _terms(k: Expr, ratio: Expr) -> list[tuple[Expr, Expr]]:
    """Terms, positive from k = 1, and their running totals up to a constant, from k = 0."""
    return [
        (expr(1), k),
        (k, k * (k + 1) / 2),
        (2 * k - 1, k**2),
        (k**2, k * (k + 1) * (2 * k + 1) / 6),
        (k**3, (k * (k + 1)) ** 2 / 4),
        (k + ratio, k * (k + 1) / 2 + ratio * k),
        (1 / (k * (k + 1)), k / (k + 1)),
        (ratio**k, ratio ** (k + 1) / (ratio - 1)),
        (k * 2**k, (k - 1) * 2 ** (k + 1)),
        (k * factorial(k), factorial(k + 1)),
        (log(1 + 1 / k), log(k + 1)),
        (1 / (sqrt(k + 1) + sqrt(k)), sqrt(k + 1)),
    ]


def _factors(k: Expr, ratio: Expr) -> list[tuple[Expr, Expr]]:
    """Factors, positive and not 1 from k = 1, and their running products likewise."""
    return [
        (ratio, ratio**k),
        (1 + 1 / k, k + 1),
        (k / (k + 2), 1 / ((k + 1) * (k + 2))),
        (ratio * k, ratio**k * factorial(k)),
        (ratio**k, ratio ** (k * (k + 1) / 2)),
        ((k + ratio + 1) / (k + ratio), k + ratio + 1),
    ]


def series(draft: Draft, of_factors: bool = False) -> Series:
    """From an index to its term and its running total, or its factor and its running product."""
    rows, ratio = _factors if of_factors else _terms, 1 + draft.positive()
    row = draft.randrange(len(rows(ratio, ratio)))
    weight = 1 if of_factors else draft.choice([1, draft.size()])

    def at(k: Term) -> tuple[Expr, Expr]:
        term, running = rows(expr(k), ratio)[row]
        return weight * term, weight * running

    return at


def count(draft: Draft, least: int) -> Expr:
    n = draft.symbol(COUNTS, [least + draft.choice([0, 1, 4, 11, 23]), least, least + 2])
    draft.require(n, *draft.choice([(">=", least), (">=", least), (">", least - 1)]))
    return n


def _telescope(draft: Draft, start: int) -> tuple[Callable[..., Expr], Callable[..., Expr]]:
    """A sum or product by its end, and its closed form, right for ends from start - 1."""
    k, is_product = draft.symbol(INDICES), draft.chance(0.3)
    at, shift = series(draft, is_product), draft.choice([0, 0, draft.randint(-4, 6)])
    operator, before = product if is_product else total, at(start - 1)[1]
    return (
        lambda end: operator(at(k + shift)[0], k, start - shift, end - shift),
        lambda end: at(end)[1] / before if is_product else at(end)[1] - before,
    )


def closed_sum(draft: Draft) -> Twins:
    start, offset = draft.randint(1, 6), draft.choice([0, 0, -1, 1, 3])
    written, closed = _telescope(draft, start)
    end = count(draft, start - 1 - offset + draft.choice([0, 1, 1, 3])) + offset
    return draft.equation(written(end), closed(end), closed(end + 1))


def empty_sum(draft: Draft) -> Twins:
    """A closed form survives the first end that leaves no term, and not the next below it."""
    start, offset = draft.randint(2, 7), draft.choice([0, 0, 1, 4, 9])
    written, closed = _telescope(draft, start)
    bad = start - 2 - offset
    n = draft.symbol(COUNTS, [bad, bad - 1, bad + 1, bad + 2, bad + 7])
    left, good = written(n + offset), compare(n, ">=", bad + 1)
    plain = compare(left, "=", closed(n + offset))
    clamped = compare(left, "=", closed(larger(n + offset, start - 1)))
    wide = compare(n, ">=", bad - draft.choice([0, 0, 1, 5]))
    stray = call("any", compare(n, "=", bad), compare(n, ">", bad + 1))
    true, domain = draft.choice([(plain, good), (plain, good), (clamped, wide)])
    return draft.twins(true, plain, [domain], [draft.choice([wide, wide, stray])])


def late_break(draft: Draft) -> Twins:
    """A pattern that holds up to some count, and fails at the next."""
    last = draft.choice([draft.randint(3, 15), draft.randint(9, 60), draft.randint(60, 300)])
    k, at = draft.symbol(INDICES), series(draft)
    n = draft.symbol(COUNTS, [last + 1, last, 1, 2])
    draft.require(n, ">=", 1)
    term, closed = at(k)[0], at(n)[1] - at(0)[1]
    relation = draft.choice(
        [
            compare(total(term * larger(k - last + 1, 1), k, 1, n), "=", closed),
            compare(total(term * choice(compare(k, "=", last + 1), 0, 1), k, 1, n), "=", closed),
            compare(total(term, k, 1, smaller(n, last)), "=", closed),
            compare(total(abs(last - k), k, 1, n), "=", last * n - n * (n + 1) / 2),
            compare(total(term, k, 1, n), "<=", at(last)[1] - at(0)[1]),
            compare(product(term * (last + 1 - k), k, 1, n), ">", 0),
        ]
    )
    too_far = draft.choice([[], [compare(n, "<=", last + 1)]])
    return draft.twins(relation, relation, [compare(n, "<=", last)], too_far)._replace(noise=0)


def double_sum(draft: Draft) -> Twins:
    j, k = draft.symbol(INDICES), draft.symbol(INDICES)
    n, m = count(draft, draft.randint(0, 2)), count(draft, draft.randint(1, 2))
    one, other = series(draft), series(draft)
    (inner, _), (outer, _) = one(j), other(k)
    first, second = one(n)[1] - one(0)[1], other(m)[1] - other(0)[1]
    left, value, slip = draft.choice(
        [
            (total(total(inner * outer, j, 1, n), k, 1, m), first * second, first + second),
            (total(inner, j, 1, n) * total(outer, k, 1, m), first * second, first * first),
            (total(inner, j, 1, n) - total(outer, k, 1, m), first - second, first + second),
            (total(total(inner, j, 1, k), k, 1, n), total((n - j + 1) * inner, j, 1, n), n * first),
            (total(outer, k, m, m + n), other(m + n)[1] - other(m - 1)[1], other(m + n)[1]),
            (total(total(inner / j, k, 1, j), j, 1, n), first, n * first),
        ]
    )
    return draft.equation(left, value, slip)


def crossed_ends(draft: Draft) -> Twins:
    """Two counts at the ends of one sum, which may pass each other."""
    k, at, low = draft.symbol(INDICES), series(draft), draft.randint(2, 12)
    m = draft.symbol(COUNTS, [low, low + 1, 1])
    n = draft.symbol(COUNTS, [low - 2, low - 1, low + 5])
    draft.require(m, ">=", 1)
    draft.require(n, ">=", 0)
    relation = compare(total(at(k)[0], k, m, n), "=", at(n)[1] - at(m - 1)[1])
    too_wide = draft.choice([[], [compare(n, ">=", m - 2)]])
    return draft.twins(relation, relation, [compare(n, ">=", m - draft.randint(0, 1))], too_wide)
