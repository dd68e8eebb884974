"""Formulas as straight-line functions, the same for every target language.

A part that is used twice, or that the paper names, is computed once. The branches of a costly
`if`, an integrand and an equation become kernels of their own, so that each runs only where needed.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count

from fishproof.notation.definitions import Definition, unfold
from fishproof.notation.text import signed_terms
from fishproof.notation.tree import (
    COMPARISONS,
    Call,
    Formula,
    Name,
    Number,
    arguments_of,
    call,
    free_names,
    head_of,
    heads,
    rebuild,
    size,
    walk,
)

# These take kernels first: choose(a, b, condition, ...), solve(f, start, end, ...) and so on.
CHOOSE, SOLVERS = "@choose", {"integrate": "@integrate", "root": "@root"}
_ROLES = {"integrate": "integrand", "root": "equation"}
_CHEAP = {"", "+", "neg", "*", "/", "abs", "max", "min", "sqrt", "if", "all", "any", "chain"}
_CHEAP |= {*COMPARISONS, "e", "pi", "oo"}
_LONGEST_SERIES = 4  # parts
_MOST_WASTED = 1  # costly operations that may be done for a branch that is not taken


@dataclass(frozen=True)
class Kernel:
    name: str
    arguments: Sequence[str]
    steps: Sequence[tuple[str, Formula]]
    results: Sequence[Formula]
    role: str = ""  # "integrand" or "equation", if a solver calls it

    @property
    def unused(self) -> list[str]:
        used = free_names(*self.results, *dict(self.steps).values())
        return [name for name in self.arguments if name not in used]

    @property
    def heads(self) -> set[str]:
        return {h for part in (*self.results, *dict(self.steps).values()) for h in heads(part)}


def kernels(
    name: str,
    arguments: Sequence[str],
    results: Sequence[Formula],
    definitions: Sequence[Definition],
) -> list[Kernel]:
    """Each after those that it calls, so the last is the one named."""
    table = {d.name: d for d in definitions if d.name not in arguments}
    labels = {unfold(d.body, table): d.name for d in reversed(table.values())}
    whole = call("results", *(unfold(result, table) for result in results))
    planner = _Planner(name, labels, {*arguments, *table, *(p[0] for p in walk(whole))})
    steps, planned = planner.plan(whole.args, {})
    return [*planner.inner, Kernel(name, arguments, steps, planned)]


class _Planner:
    def __init__(self, name: str, labels: Mapping[Formula, str], taken: set[str]) -> None:
        self._name, self._labels = name, labels
        self._unused = (f"v{n}" for n in count(1) if f"v{n}" not in taken)
        self._numbers = count(1)
        self.inner: list[Kernel] = []

    def plan(
        self, formulas: Sequence[Formula], given: Mapping[Formula, Name]
    ) -> tuple[list[tuple[str, Formula]], list[Formula]]:
        """The steps and the results. `given` has the parts that are already computed."""
        known, steps = dict(given), []
        whole = call("results", *formulas)
        needed, reused = _always_needed(whole), _reused(whole, given)

        def planned(part: Formula) -> Formula:
            is_constant = not free_names(part) and heads(part).isdisjoint(SOLVERS)
            if part in known or not arguments_of(part) or is_constant:
                return known.get(part, part)
            if _is_deferred(part):
                for inner in reversed(list(_outermost(part, needed))):
                    named(inner)
            value = self._deferred(part, planned, known) or rebuild(part, planned)
            if part in self._labels or part in reused or _is_long_series(value):
                known[part] = Name(self._labels.get(part) or next(self._unused))
                steps.append((known[part].text, value))
            return known.get(part, value)

        def named(part: Formula) -> None:
            reused.add(part)
            planned(part)

        results = list(map(planned, formulas))
        if steps and results == [Name(steps[-1][0])]:
            results = [steps.pop()[1]]
        return steps, results

    def _deferred(
        self, part: Formula, planned: Callable[[Formula], Formula], known: Mapping[Formula, Name]
    ) -> Formula | None:
        match part:
            case Call(head, (body, Name(variable), *ends)) if head in SOLVERS:
                limits = list(map(planned, ends))
                outside = {k: v for k, v in known.items() if variable not in free_names(k)}
                (function,), passed = self._add([body], outside, [variable], _ROLES[head])
                return call(SOLVERS[head], function, *limits, *passed)
            case Call("if", (condition, *branches)) if _is_deferred(part):
                test = planned(condition)
                functions, passed = self._add(branches, known, [], "")
                return call(CHOOSE, *functions, test, *passed)
        return None

    def _add(
        self, bodies: Sequence[Formula], known: Mapping[Formula, Name], own: list[str], role: str
    ) -> tuple[list[Formula], list[Name]]:
        """Kernels that take the same arguments: their own, and what any of them needs."""
        plans = [self.plan([body], known) for body in bodies]
        needs = (
            free_names(*results, *dict(steps).values()) - dict(steps).keys()
            for steps, results in plans
        )
        passed = sorted(set().union(*needs) - {*own})
        names = [f"{self._name}_{role or 'case'}{next(self._numbers)}" for _ in plans]
        for name, (steps, results) in zip(names, plans, strict=True):
            self.inner.append(Kernel(name, [*own, *passed], steps, results, role))
        return [Call(name) for name in names], list(map(Name, passed))


def _is_long_series(part: Formula) -> bool:
    """Horner's form nests too deep to read, unless it is cut into steps."""
    match part:
        case Call("+", (Number() | Call("neg", (Number(),)), Call("*", (_, Call("+") as rest)))):
            return head_of(arguments_of(rest)[-1]) == "*" and size(rest) > _LONGEST_SERIES
    return False


def _is_deferred(part: Formula) -> bool:
    if head_of(part) != "if":
        return head_of(part) in SOLVERS
    condition, *branches = arguments_of(part)
    extra = {p for branch in branches for p in walk(branch)} - {*walk(condition)}
    costly = [p for p in extra if head_of(p) not in _CHEAP and free_names(p)]
    return len(costly) > _MOST_WASTED or any(head_of(p) in SOLVERS for p in costly)


@cache
def _always_needed(part: Formula) -> frozenset[Formula]:
    """The parts that are computed whichever way the deferred ones go."""
    inner = list(map(_always_needed, arguments_of(part)))
    match part:
        case Call(head, (_, Name(variable), *_)) if head in SOLVERS:
            inner[:2] = [frozenset(p for p in inner[0] if variable not in free_names(p))]
        case Call("if") if _is_deferred(part):
            inner[1:] = [inner[1] & inner[2]]
    return frozenset([part]).union(*inner)


def _outermost(part: Formula, needed: frozenset[Formula]) -> Iterator[Formula]:
    """The largest parts inside a deferred one that are needed anyway."""
    match part:
        case Call(head, (body, Name(variable), *_)) if head in SOLVERS:
            waiting, needed = [body], frozenset(p for p in needed if variable not in free_names(p))
        case _:
            waiting = list(arguments_of(part)[1:])
    while waiting:
        if (inner := waiting.pop()) in needed:
            yield inner
        else:
            waiting += arguments_of(inner)


def _reused(whole: Formula, given: Mapping[Formula, Name]) -> set[Formula]:
    seen: set[Formula] = set()
    again, waiting = set(), [whole]
    while waiting:
        if (part := waiting.pop()) in seen:
            again.add(part)
        elif part not in given:
            seen.add(part)
            terms = arguments_of(part)
            waiting += [term for _, term in signed_terms(terms)] if head_of(part) == "+" else terms
    return again
