"""Points that random ones miss: on and between the seams of a claim, and where it is tightest."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice

from fishproof.claims import Claim
from fishproof.notation.parser import parse
from fishproof.notation.poles import plain_parts
from fishproof.notation.seams import features, margin, seams, spare
from fishproof.notation.tree import (
    CALCULUS,
    Call,
    Formula,
    Name,
    call,
    free_names,
    heads,
    links,
    minus,
    substitute,
    walk,
)
from fishproof.numeric import points
from fishproof.numeric.balls import Point, approximate
from fishproof.numeric.points import Domain
from fishproof.numeric.zeros import between, landmarks

_MOST_SEAMS = 16
_MOST_DESCENTS = 4
_MOST_LINES = 24
_MOST_PER_LINE = 60
_FAR = [f"{sign}10**{power}" for sign in ("", "-") for power in (500, -500, 20_000, -20_000)]
_SWEEPS = 3
_ATTEMPTS = 12


def hunt(claim: Claim, domain: Domain, starts: Sequence[Point]) -> Iterator[Point]:
    """Moves one name of a start at a time."""
    ordered = [link for link in links(claim.relation) if link.head != "=" and _is_plain(link)]
    inner = [*seams(claim.relation), *_under_calculus(claim.relation)]
    found = [*map(margin, ordered), *filter(_is_plain, dict.fromkeys(inner))][:_MOST_SEAMS]
    found += map(margin, links(*claim.conditions))
    lines = ((start, name) for start in starts for name in claim.names)
    for start, name in islice(lines, _MOST_LINES):
        yield from filter(domain.__contains__, along(found, name, start, domain))
    yield from filter(domain.__contains__, _far_and_alike(claim.names, starts))
    for link in ordered:
        for start in starts[: 2 * (len(claim.names) > 1)]:
            yield _tightest(link, start, domain)


def descend(claim: Claim, domain: Domain) -> Iterator[Point]:
    """Moves all names at once, to where an inequality is tightest or a seam is farthest off."""
    from fishproof.numeric.descent import lowest_points  # NumPy is slow to import

    for link in links(claim.relation) if claim.names else ():
        # An inequality may fail on a peak that is flat, in doubles, all around.
        inner = seams(link) if link.head == "=" else features(link)
        shared = [part for part in inner if len(free_names(part)) > 1][:_MOST_DESCENTS]
        slopes = [] if link.head == "=" else [spare(link)]
        for slope in (*slopes, *shared, *(call("neg", part) for part in shared)):
            yield from filter(domain.__contains__, lowest_points(slope, domain))


def _under_calculus(relation: Formula) -> Iterator[Formula]:
    """The constants of an integral or a limit, and its features where they meet an end."""
    for part in walk(relation):
        match part:
            case Call(head, (body, Name(variable), *ends)) if head in CALCULUS - {"diff"}:
                finite = [end for end in ends if "oo" not in heads(end)]
                found = [*plain_parts(body, lambda _: None, frozenset((variable,)))]
                found += [substitute(f, {variable: x}) for f in features(body) for x in finite]
                found += [minus(*finite)] if len(finite) > 1 else []
                yield from (f for f in found if set() < free_names(f) <= free_names(relation))


def _far_and_alike(names: Sequence[str], starts: Sequence[Point]) -> Iterator[Point]:
    """Symbols that are equal, and sizes at which even a logarithm is large."""
    for start in starts[:1]:
        for name in names:
            yield dict.fromkeys(names, start[name])
            yield from (
                {**start, other: start[name]} for other in names[:_MOST_SEAMS] if other < name
            )
            yield from ({**start, name: parse(size)} for size in _FAR)


def along(formulas: Sequence[Formula], name: str, start: Point, domain: Domain) -> Iterator[Point]:
    span = domain.span(name, start)
    marks = [mark for formula in formulas for mark in landmarks(formula, name, start, span)]
    return ({**start, name: value} for value in islice(between(marks, span), _MOST_PER_LINE))


def into_domain(claim: Claim, domain: Domain) -> list[Point]:
    """For a domain too thin to hit by chance: mends one broken condition at a time."""
    conditions, found = links(*claim.conditions), []
    margins = list(map(margin, conditions))
    for attempt, point in enumerate(domain.attempts(_ATTEMPTS, points.generic)):
        for link in conditions * 2:
            names = sorted(free_names(link))
            if names and link in domain.broken_at(point):
                trials = along(margins, names[attempt % len(names)], point, domain)
                point = min(trials, key=lambda trial: len(domain.broken_at(trial)), default=point)
        found += [point] if point in domain else []
    return found


def _is_plain(formula: Formula) -> bool:
    return not heads(formula) & CALCULUS


def _tightest(link: Call, start: Point, domain: Domain) -> Point:
    """Descends, one name at a time, to where an inequality has the least to spare."""
    gap = minus(*link.args)

    def left(point: Point) -> Fraction | float:
        return found[0] if (found := approximate(spare(link), point)) else float("inf")

    for name in sorted(free_names(link)) * _SWEEPS:
        start = min(
            (start, *filter(domain.__contains__, along([gap], name, start, domain))), key=left
        )
    return start
