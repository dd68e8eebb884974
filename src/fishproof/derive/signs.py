"""Where a value goes in for a symbol whose sign SymPy takes for granted.

SymPy makes sqrt(x**2) into x at once if x is declared positive, and leaves no trace. So what it
computed with x holds only for values that have the sign.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache

from fishproof.claims import Claim, SignCheck
from fishproof.derive.scope import Scope
from fishproof.notation.definitions import key_of, unfold
from fishproof.notation.text import to_text
from fishproof.notation.tree import (
    BINDERS,
    LIMITS,
    ZERO,
    Call,
    Formula,
    Name,
    Number,
    arguments_of,
    call,
    free_names,
    fresh_name,
    links,
    mirrored,
    substitute,
)

_KEEP_A_SIGN = {"+", "*", "/", "sqrt", "cbrt"}


def sign_checks(scope: Scope, formulas: Iterable[Formula]) -> Iterator[SignCheck]:
    """For the definitions in force, and for the calls and bound variables in the formulas."""
    # An unused definition counts too: abs(x)/x has become 1 before the engine sees it.
    for name, definition in scope.definitions.items():
        yield from value_check(scope, name, definition.body)
    search = _Search(scope, {}, ())
    for formula in formulas:
        yield from search.checks(formula)


def value_check(scope: Scope, name: str, value: Formula) -> Iterator[SignCheck]:
    return _Search(scope, {}, ()).check(name, value)


@lru_cache(maxsize=4096)
def has_sign(claim: Claim) -> bool:
    """Whether the claim says that a value is not below 0, as is plain from its parts."""
    known: dict[Formula, bool] = {}  # whether strictly
    for link in links(*claim.conditions):
        for head, sides in ((link.head, link.args), (mirrored(link.head), link.args[::-1])):
            if head in (">", ">=", "=") and isinstance(bound := sides[1], Number):
                known[sides[0]] = known.get(sides[0]) or head == ">" or bound.value > 0

    def is_signed(value: Formula, strictly: bool) -> bool:
        if value in known and known[value] >= strictly:
            return True
        match value:
            case Number():
                return value.value > 0 or not strictly
            case Call("exp" | "e" | "pi" | "oo", _):
                return True
            case Call("**", (base, _)):
                return is_signed(base, strictly)
            case Call(head, parts) if head in _KEEP_A_SIGN:
                enough = any if head == "+" else all
                is_weak = all(is_signed(part, False) for part in parts)
                return is_weak and (not strictly or enough(is_signed(p, True) for p in parts))
        return False

    match claim.relation:
        case Call(">" | ">=" as head, (value, Number("0"))):
            return is_signed(value, head == ">")
        case Call("<" | "<=" as head, (Number("0"), value)):
            return is_signed(value, head == "<")
    return False


class _Search:
    """Inside calls and binders: `values` are those of their variables, within `ranges`."""

    def __init__(
        self, scope: Scope, values: Mapping[str, Formula], ranges: tuple[Formula, ...]
    ) -> None:
        self._scope, self._values, self._ranges = scope, values, ranges
        self._seen: set[Formula] = set()

    def checks(self, formula: Formula) -> Iterator[SignCheck]:
        if isinstance(formula, Number) or formula in self._seen:
            return
        self._seen.add(formula)
        parts, key = arguments_of(formula), key_of(formula)
        if isinstance(formula, Call) and formula.head in BINDERS:
            yield from self._binder_checks(formula)
            parts = parts[2:]
        elif key not in self._values and (definition := self._scope.definitions.get(key)):
            given = dict(zip(definition.parameters, parts, strict=False))
            for name, value in given.items() if definition in self._scope.computed else ():
                yield from self.check(name, value)
            values = {name: self._unfolded(value) for name, value in given.items()}
            yield from (self._inside(values) if values else self).checks(definition.body)
        for part in parts:
            yield from self.checks(part)

    def check(self, name: str, value: Formula, comparison: str = "") -> Iterator[SignCheck]:
        if sign := self._scope.sign_of(name):
            relation = call(comparison or sign, self._unfolded(value), ZERO)
            domain = self._scope.domain_of(free_names(relation), self._ranges)
            if not has_sign(claim := Claim(relation, tuple(domain))):
                verb = "reaches" if comparison else "is given"
                text = (
                    f"SymPy takes {name} {sign} 0 for granted, but {name} {verb} {to_text(value)}"
                )
                closed = Claim(call(comparison or ">=", *relation.args), claim.conditions)
                yield SignCheck(text, closed, name, claim)

    def _binder_checks(self, binder: Call) -> Iterator[SignCheck]:
        body, variable, *ends = binder.args
        assert isinstance(variable, Name)
        name, ranges = variable.text, []
        inner = fresh_name(name, {*self._scope.symbols, *free_names(*self._values.values())})
        if binder.head in LIMITS:
            # A limit may come down to 0, but not up to it.
            yield from self.check(name, ends[0], ">=" if binder.head == "limit+" else ">")
        elif binder.head in ("sum", "product"):
            yield from self.check(name, ends[0])
            ranges.append(call(">=", inner, self._unfolded(ends[0])))
        else:
            for end in ends:
                yield from self.check(name, end, ">=")
        if sign := self._scope.sign_of(name):
            ranges.append(call(sign, inner, ZERO))
        yield from self._inside({name: inner}, *ranges).checks(body)

    def _inside(self, values: Mapping[str, Formula], *ranges: Formula) -> "_Search":
        return _Search(self._scope, {**self._values, **values}, (*self._ranges, *ranges))

    def _unfolded(self, value: Formula) -> Formula:
        outer = {key: d for key, d in self._scope.definitions.items() if key not in self._values}
        return substitute(unfold(value, outer), self._values)
