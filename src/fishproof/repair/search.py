"""The repairs of a refuted claim, the smallest change first."""

import time
from collections.abc import Iterable, Iterator
from itertools import islice

from fishproof.claims import Claim
from fishproof.notation.text import to_text
from fishproof.notation.tree import ONE, ZERO, Call, Formula, Number, call, free_names, links, walk
from fishproof.numeric.balls import Outcome, Point
from fishproof.repair.candidates import Side, edited_sides
from fishproof.repair.conditions import Trial, narrower_domains
from fishproof.results import Repair, Result
from fishproof.verify.evidence import outcome_at
from fishproof.verify.verdict import verify

_OTHER_SIGNS = {"<": ("<=", ">", ">="), "<=": (">=",), ">": (">=", "<", "<="), ">=": ("<=",)}
_MOST_SCREENED = 400
_MOST_VERIFIED = 6
_MOST_OFFERED = 2  # of one kind
_SHARE_OF_TIME = 0.7  # after which no new search starts
_SHARE_FOR_ONE_PROOF = 0.1


def find_repairs(claim: Claim, refutation: Result, timeout: float) -> tuple[Repair, ...]:
    """One edit, then a smaller domain, and two edits only if neither helps."""
    search = _Search(Trial.of(claim, dict(refutation.counterexample or ())), timeout)
    link = links(claim.relation)[refutation.link]
    repairs = search.of(link)
    if not repairs and link != claim.relation:
        search = _Search(search.trial.about(Claim(link, claim.conditions)), search.time_left)
        repairs = [Repair(r.claim, f"for this link alone, {r.change}", r.verdict) for r in search.of(link)]
    return tuple(repairs)


class _Search:
    def __init__(self, trial: Trial, timeout: float) -> None:
        self.trial, self._claim = trial, trial.claim
        self._deadline = time.monotonic() + timeout * _SHARE_OF_TIME
        self._patience = timeout * _SHARE_FOR_ONE_PROOF

    @property
    def time_left(self) -> float:
        return max(self._deadline - time.monotonic(), 0.0)

    def of(self, link: Call) -> list[Repair]:
        signs = (Call(sign, link.args) for sign in _OTHER_SIGNS.get(link.head, ()))
        found = self._verified(link, signs)[:1]
        # Many edits make an inequality hold, and few of them are what was meant.
        if link.head == "=":
            found += self._edited(link, 1)
        found += self._narrowed()
        return found or self._edited(link, 2 if link.head == "=" else 1)[: 1 + (link.head == "=")]

    def _edited(self, link: Call, count: int) -> list[Repair]:
        if not self.time_left:
            return []
        found, changed = [], edited_sides(link, self.trial, count)
        for side in sorted(changed, key=lambda side: changed[side][0][0])[:_MOST_OFFERED]:
            found += self._verified(link, (edit for _, edit in changed[side]))[:1]
        return found

    def _verified(self, old: Call, candidates: Iterable[Call]) -> list[Repair]:
        """The first that holds."""
        for link in islice(self._screened(old, candidates), _MOST_VERIFIED):
            claim = Claim(_with_link(self._claim.relation, old, link), self._claim.conditions)
            if (result := self._judged(claim)).holds:
                return [Repair(claim, _in_words(old, link), result.verdict)]
        return []

    def _screened(self, old: Call, candidates: Iterable[Call]) -> Iterator[Call]:
        for link in islice(candidates, _MOST_SCREENED):
            if not self.time_left:
                return
            if _says_something(old, link) and self._survives(_with_link(self._claim.relation, old, link)):
                yield link

    def _survives(self, relation: Formula) -> bool:
        points: list[Point] = [*self.trial.failing[-3:], *self.trial.failing[:2], *self.trial.holding[:2]]
        return all(outcome_at(relation, p) in (Outcome.HOLDS, Outcome.UNKNOWN) for p in points)

    def _narrowed(self) -> list[Repair]:
        for added in islice(narrower_domains(self.trial), _MOST_VERIFIED):
            if not self.time_left:
                break
            claim = Claim(self._claim.relation, (*self._claim.conditions, *added))
            if (result := self._judged(claim)).holds:
                return [Repair(claim, f"it holds where {', '.join(map(to_text, added))}", result.verdict)]
        return []

    def _judged(self, claim: Claim) -> Result:
        result = verify(claim, self._patience)
        if result.counterexample and claim.relation == self._claim.relation:
            self.trial.failing.append(dict(result.counterexample))
        return result


def _says_something(old: Call, new: Call) -> bool:
    """An edit that leaves no symbol, or only the same on both sides, may hold for no good reason."""
    if free_names(old) and not free_names(new):
        return False
    if new.args[0] == new.args[1] and len(list(walk(new))) > len(list(walk(old))) + 1:
        return False
    return not any(_cancels(part) for part in {*walk(new)} - {*walk(old)})


def _cancels(part: Formula) -> bool:
    match part:
        case Call("+", terms):
            return ZERO in terms or any(call("neg", term) in terms for term in terms)
        case Call("*", factors):
            return ZERO in factors or ONE in factors
        case Call("/", (top, bottom)):
            return top == bottom
        case Call("**", (Number("1"), _)) | Call("log", (Number("1"),)):
            return True
    return False


def _with_link(relation: Formula, old: Call, new: Call) -> Formula:
    """In a chain, a side belongs to two links."""
    if relation == old:
        return new
    assert isinstance(relation, Call)
    if relation.head != "chain" or old not in relation.args:
        is_compound = relation.head in ("all", "chain")
        parts = (_with_link(part, old, new) for part in relation.args)
        return Call(relation.head, tuple(parts)) if is_compound else relation
    chain, place = links(relation), relation.args.index(old)
    chain[place] = new
    if place:
        chain[place - 1] = call(chain[place - 1].head, chain[place - 1].args[0], new.args[0])
    if place + 1 < len(chain):
        chain[place + 1] = call(chain[place + 1].head, new.args[1], chain[place + 1].args[1])
    return call("chain", *chain)


def _in_words(old: Call, new: Call) -> str:
    if old.head != new.head:
        return f"{new.head} for {old.head}"
    changes = (f"{to_text(after)} for {to_text(before)}" for before, after in _changes(old, new))
    return ", and ".join(dict.fromkeys(changes))


def _changes(old: Formula, new: Formula) -> Iterator[tuple[Formula, Formula]]:
    """The smallest parts that differ."""
    if old == new:
        return
    is_alike = isinstance(old, Call) and isinstance(new, Call) and old.head == new.head
    pairs = list(zip(old[1], new[1], strict=False)) if is_alike else []
    is_link = isinstance(old, Call) and old.head in ("=", *_OTHER_SIGNS)
    # A changed sign makes sense only in its sum.
    is_alike &= old[0] != "+" or all((a[0] == "neg") == (b[0] == "neg") for a, b in pairs)
    if is_alike and len(old[1]) == len(new[1]) and (is_link or len(pairs) == 1 or any(a == b for a, b in pairs)):
        for before, after in pairs:
            yield from _changes(before, after)
    else:
        yield old, new
