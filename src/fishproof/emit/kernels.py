"""Formulas as straight-line functions, the same for every target language.

A part that is used twice, or that the paper names, is computed once. The branches of a costly
`if`, an integrand and an equation become kernels of their own, so that each runs only where needed.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from fishproof.emit import names
from fishproof.notation.definitions import Definition, unfold
from fishproof.notation.text import signed_terms, to_text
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
    is_relation,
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
Steps = Sequence[tuple[str, Formula]]


@dataclass(frozen=True)
class Kernel:
    name: str
    arguments: Sequence[str]
    steps: Steps
    results: Sequence[Formula]
    role: str = ""  # "integrand" or "equation", if a solver calls it
    note: str = ""  # where a branch is taken, and why
    meanings: Mapping[str, str] = field(default_factory=dict)  # of those steps that have one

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
    titles: set[str],
    definitions: Sequence[Definition] = (),
    meanings: Mapping[str, str] | None = None,
    is_lazy: bool = False,
) -> list[Kernel]:
    """Each after those that it calls, so the last is the one named.

    `titles` has the names that no new kernel may take, and gains theirs.
    With `is_lazy`, nothing at all is computed for a branch that is not taken.
    """
    table = {d.name: d for d in definitions if d.name not in arguments}
    labels = {unfold(d.body, table): d.name for d in reversed(table.values())}
    whole = call("results", *(unfold(result, table) for result in results))
    taken = {*arguments, *table, *(part[0] for part in walk(whole))}
    planner = _Planner(name, labels, meanings or {}, taken, titles, is_lazy)
    steps, planned = planner.plan(whole.args, {})
    return [*planner.inner, Kernel(name, arguments, steps, planned, "", "", planner.explain(steps))]


class _Planner:
    def __init__(
        self,
        name: str,
        labels: Mapping[Formula, str],
        meanings: Mapping[str, str],
        taken: set[str],
        titles: set[str],
        is_lazy: bool,
    ) -> None:
        self._name, self._labels, self._meanings = name, labels, meanings
        self._taken, self._is_lazy = {word.replace("'", "p") for word in taken}, is_lazy
        self._invented: dict[Formula, str] = {}
        self._titles = titles
        self.inner: list[Kernel] = []

    def explain(self, steps: Steps) -> dict[str, str]:
        return {name: self._meanings[name] for name, _ in steps if name in self._meanings}

    def plan(
        self, formulas: Sequence[Formula], given: Mapping[Formula, Name]
    ) -> tuple[Steps, list[Formula]]:
        """The steps and the results. `given` has the parts that are already computed."""
        known, steps = dict(given), []
        whole = call("results", *formulas)
        needed, reused = _always_needed(whole, self._is_lazy), _reused(whole, given)

        def planned(part: Formula) -> Formula:
            is_constant = not free_names(part) and heads(part).isdisjoint(SOLVERS)
            if part in known or not arguments_of(part) or is_constant:
                return known.get(part, part)
            if _is_deferred(part, self._is_lazy):
                for inner in reversed(list(_outermost(part, needed))):
                    named(inner)
            value = self._deferred(part, planned, known) or rebuild(part, planned)
            if part in self._labels or part in reused or _is_long_series(value):
                known[part] = Name(self._labels.get(part) or self._invent(part, value))
                steps.append((known[part].text, value))
            return known.get(part, value)

        def named(part: Formula) -> None:
            reused.add(part)
            planned(part)

        results = list(map(planned, formulas))
        if steps and results == [Name(steps[-1][0])]:
            results = [steps.pop()[1]]
        return steps, results

    def _invent(self, part: Formula, value: Formula) -> str:
        if part not in self._invented:
            self._invented[part] = names.for_value(value, self._taken)
            self._taken.add(self._invented[part])
        return self._invented[part]

    def _deferred(
        self, part: Formula, planned: Callable[[Formula], Formula], known: Mapping[Formula, Name]
    ) -> Formula | None:
        match part:
            case Call(head, (body, Name(variable), *ends)) if head in SOLVERS:
                limits, role = list(map(planned, ends)), _ROLES[head]
                numbers = {k: v for k, v in known.items() if not is_relation(k)}  # all it passes on
                outside = {k: v for k, v in numbers.items() if variable not in free_names(k)}
                heading = role, f"The {role}, as a function of {variable}."
                (function,), passed = self._add([body], [heading], outside, [variable], role)
                return call(SOLVERS[head], function, *limits, *passed)
            case Call("if", (condition, *branches)) if _is_deferred(part, self._is_lazy):
                test = planned(condition)
                headings = [
                    self._heading("where", test, *branches),
                    self._heading("unless", test, *reversed(branches)),
                ]
                functions, passed = self._add(branches, headings, known, [], "")
                return call(CHOOSE, *functions, test, *passed)
        return None

    def _heading(self, word: str, test: Formula, own: Formula, other: Formula) -> tuple[str, str]:
        """A branch's title and reason: the script's, or else what sets it apart."""
        place = f"Taken {word} {to_text(test)}."
        if label := self._labels.get(own):
            meaning = self._meanings.get(label, "").rstrip(".")
            return label.replace("'", "p"), f"{place} Reason: {meaning}." if meaning else place
        if words := names.spelled(test):
            return f"{word}_{words}", place
        rival = self._labels.get(other, "").replace("'", "p")
        return f"not_{rival}" if rival else f"{word}_{names.for_value(test, set())}", place

    def _add(
        self,
        bodies: Sequence[Formula],
        headings: Sequence[tuple[str, str]],
        known: Mapping[Formula, Name],
        own: list[str],
        role: str,
    ) -> tuple[list[Formula], list[Name]]:
        """Kernels that take the same arguments: their own, and what any of them needs."""
        plans = [self.plan([body], known) for body in bodies]
        needs = (
            free_names(*results, *dict(steps).values()) - dict(steps).keys()
            for steps, results in plans
        )
        passed = sorted(set().union(*needs) - {*own})
        for (title, note), (steps, results) in zip(headings, plans, strict=True):
            self._titles.add(name := names.unused(f"{self._name}_{title}", self._titles))
            meanings = self.explain(steps)
            self.inner.append(Kernel(name, [*own, *passed], steps, results, role, note, meanings))
        return [Call(kernel.name) for kernel in self.inner[-len(plans) :]], list(map(Name, passed))


def _is_long_series(part: Formula) -> bool:
    """Horner's form nests too deep to read, unless it is cut into steps."""
    match part:
        case Call("+", (Number() | Call("neg", (Number(),)), Call("*", (_, Call("+") as rest)))):
            return head_of(arguments_of(rest)[-1]) == "*" and size(rest) > _LONGEST_SERIES
    return False


def _is_deferred(part: Formula, is_lazy: bool) -> bool:
    if head_of(part) != "if" or is_lazy:
        return head_of(part) in (*SOLVERS, "if")
    condition, *branches = arguments_of(part)
    extra = {p for branch in branches for p in walk(branch)} - {*walk(condition)}
    costly = [p for p in extra if head_of(p) not in _CHEAP and free_names(p)]
    return len(costly) > _MOST_WASTED or any(head_of(p) in SOLVERS for p in costly)


@cache
def _always_needed(part: Formula, is_lazy: bool) -> frozenset[Formula]:
    """The parts that are computed whichever way the deferred ones go."""
    inner = [_always_needed(argument, is_lazy) for argument in arguments_of(part)]
    match part:
        case Call(head, (_, Name(variable), *_)) if head in SOLVERS:
            inner[:2] = [frozenset(p for p in inner[0] if variable not in free_names(p))]
        case Call("if") if _is_deferred(part, is_lazy):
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
