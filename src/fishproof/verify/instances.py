"""Splits a claim at `any(n = 1, n = 2, ...)` and writes out its finite sums and products."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product

from fishproof.claims import Claim
from fishproof.notation.tree import (
    BINDERS,
    ZERO,
    Call,
    Formula,
    Name,
    call,
    free_names,
    heads,
    is_relation,
    links,
    multiplied,
    rational,
    rebuild,
)
from fishproof.numeric.balls import approximate

_MOST_TERMS = 1000


class NotFinite(Exception):
    """A sum or product whose terms cannot be listed."""


def instances(claim: Claim) -> Iterator[Claim]:
    """Claims that together say the same, with no alternatives, sums or products in them."""
    for conditions in alternatives(claim.conditions):
        relation = claim.relation
        if heads(relation) & {"sum", "product"}:
            relation = _Unroller().unroll(relation, _fixed_values(conditions), {})
        yield replace(claim, relation=relation, conditions=conditions)


def alternatives(conditions: tuple[Formula, ...]) -> Iterator[tuple[Formula, ...]]:
    choices = [
        [choice for part in link.args for choice in alternatives((part,))]
        if link.head == "any"
        else [(link,)]
        for link in links(*conditions)
    ]
    for chosen in product(*choices):
        yield sum(chosen, ())


def _fixed_values(conditions: tuple[Formula, ...]) -> dict[str, Formula]:
    fixed = {}
    for link in links(*conditions):
        match link:
            case Call("=", (Name(name), value)) if not free_names(value):
                fixed[name] = value
    return fixed


class _Unroller:
    """Nested sums repeat themselves, so each part is written out once for the indices it uses."""

    def __init__(self) -> None:
        self._names: dict[int, list[str]] = {}
        self._done: dict[tuple[object, ...], Formula] = {}

    def unroll(
        self, formula: Formula, fixed: Mapping[str, Formula], indices: Mapping[str, Formula]
    ) -> Formula:
        if isinstance(formula, Name):
            return indices.get(formula.text, formula)
        if id(formula) not in self._names:
            self._names[id(formula)] = sorted(free_names(formula))
        names = self._names[id(formula)]
        key = (id(formula), *(indices.get(name) for name in names))
        if key not in self._done:
            written = self._written_out(formula, fixed, indices)
            is_constant = all(name in indices or name in fixed for name in names)
            if indices and is_constant and not is_relation(formula):
                value, is_exact = approximate(written, fixed) or (0, False)
                written = rational(value) if is_exact else written
            self._done[key] = written
        return self._done[key]

    def _written_out(
        self, formula: Formula, fixed: Mapping[str, Formula], indices: Mapping[str, Formula]
    ) -> Formula:
        match formula:
            case Call("sum" | "product" as head, (body, Name(index), *ends)):
                first, last = (_whole(self.unroll(end, fixed, indices), fixed) for end in ends)
                if last - first >= _MOST_TERMS:
                    raise NotFinite(f"a {head} has more than {_MOST_TERMS} terms")
                terms = [
                    self.unroll(body, fixed, {**indices, index: rational(value)})
                    for value in range(first, last + 1)
                ]
                if head == "sum":
                    return call("+", ZERO, *terms)
                return multiplied(terms)
            case Call(head, (_, Name(variable), *_)) if head in (*BINDERS, "diff"):
                if variable in indices or (variable in fixed and head != "diff"):
                    raise NotFinite(f"{variable} is both fixed and varied")
                fixed = {name: value for name, value in fixed.items() if name != variable}
        return rebuild(formula, lambda part: self.unroll(part, fixed, indices))


def _whole(end: Formula, fixed: Mapping[str, Formula]) -> int:
    found = approximate(end, fixed) if free_names(end) <= fixed.keys() else None
    if found is None or not found[1] or found[0].denominator != 1:
        raise NotFinite("the ends of a sum or product must be fixed whole numbers")
    return int(found[0])
