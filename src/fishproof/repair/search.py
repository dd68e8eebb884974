"""The repairs of a refuted claim, the smallest change first."""

import math
import time
from collections.abc import Mapping
from dataclasses import replace
from itertools import islice

from fishproof.claims import Claim
from fishproof.notation.text import to_text
from fishproof.notation.tree import Call, Formula, call, head_of, links
from fishproof.repair.candidates import (
    Search,
    one_edit,
    one_edit_in_an_operator,
    priced_edits,
    two_edits,
)
from fishproof.repair.changes import in_words
from fishproof.repair.circular import is_circular, restates
from fishproof.repair.conditions import narrower_domains
from fishproof.repair.idle import is_idle
from fishproof.repair.premises import defined_symbols, unmatched_symbols
from fishproof.repair.surgery import replaced
from fishproof.repair.trial import Trial
from fishproof.results import Repair, Result
from fishproof.verify.verdict import verify

_OTHER_SIGNS = {"<": ("<=", ">", ">="), "<=": (">=",), ">": (">=", "<", "<="), ">=": ("<=",)}
_MOST_VERIFIED = 6  # of one kind
_NEARLY_AS_CHEAP = 0.35
_MOST_UNMATCHED = 2  # symbols; with more, an equation is no identity with two slips
_SHARE_OF_TIME = 0.7  # after which nothing new is started
_SHARE_FOR_ONE_PROOF = 0.1


def find_repairs(claim: Claim, refutation: Result, timeout: float) -> tuple[Repair, ...]:
    deadline = time.monotonic() + timeout * _SHARE_OF_TIME
    point, link = dict(refutation.counterexample or ()), links(claim.relation)[refutation.link]

    def repairs_of(whole: Claim) -> list[Repair]:
        return _Search(
            Trial(whole, point), link, deadline, timeout * _SHARE_FOR_ONE_PROOF
        ).repairs()

    if (repairs := repairs_of(claim)) or link == claim.relation:
        return tuple(repairs)
    alone = repairs_of(Claim(link, claim.conditions))
    return tuple(replace(found, change=f"in this link alone, {found.change}") for found in alone)


class _Search:
    def __init__(self, trial: Trial, link: Call, deadline: float, seconds_for_proof: float) -> None:
        self._trial, self._claim, self._link = trial, trial.claim, link
        self._deadline, self._seconds_for_proof = deadline, seconds_for_proof
        self._is_nearly_circular = False

    def repairs(self) -> list[Repair]:
        """One edit and a smaller domain; two edits only if neither helps."""
        if self._link.head == "=":
            found = self._edited(one_edit) + self._narrowed()
            if self._is_nearly_circular:  # more edits would only disguise that
                return found
            found = found or self._edited(one_edit_in_an_operator)
            return found or ([] if self._is_a_premise else self._edited(two_edits))
        # Many edits make an inequality hold, and few of them are what was meant.
        signs = {Call(sign, self._link.args): 0.0 for sign in _OTHER_SIGNS.get(self._link.head, ())}
        return self._verified(signs) + self._narrowed() or self._edited(one_edit)[:1]

    @property
    def _is_a_premise(self) -> bool:
        """Two edits turn almost any short equation into some identity."""
        unmatched = unmatched_symbols(self._link, self._claim)
        return bool(defined_symbols(self._link, self._claim)) or len(unmatched) > _MOST_UNMATCHED

    @property
    def _has_time(self) -> bool:
        return time.monotonic() < self._deadline

    def _edited(self, search: Search) -> list[Repair]:
        return (
            self._verified(priced_edits(self._link, self._trial, search)) if self._has_time else []
        )

    def _verified(self, prices: Mapping[Call, float]) -> list[Repair]:
        """The cheapest that holds, and one on the other side if it is nearly as cheap."""
        repairs: dict[bool, Repair] = {}
        highest, tries = math.inf, 0
        for link, price in prices.items():
            if price > highest or tries == _MOST_VERIFIED or not self._has_time:
                break
            side = link.args[0] == self._link.args[0]
            claim = Claim(
                _with_link(self._claim.relation, self._link, link), self._claim.conditions
            )
            if (
                side in repairs
                or is_idle(self._link, link)
                or any({*link.args} == {*given.args} for given in links(*claim.conditions))
                or not self._trial.allows(claim.relation)
            ):
                continue
            if is_circular(self._link, link, self._claim):
                self._is_nearly_circular = True
                continue
            tries += 1
            result = verify(claim, self._seconds_for_proof)
            # Next to a = a, an edit may only have made the difference too small to see.
            if result.verdict == "proved" or (result.holds and not self._is_nearly_circular):
                repairs[side] = Repair(claim, in_words(self._link, link), result.verdict)
                highest = min(highest, price + _NEARLY_AS_CHEAP)
        return list(repairs.values())

    def _narrowed(self) -> list[Repair]:
        choices = narrower_domains(self._trial)
        telling = (added for added in choices if not any(restates(c, self._claim) for c in added))
        for added in islice(telling, _MOST_VERIFIED):
            if not self._has_time:
                break
            claim = Claim(self._claim.relation, (*self._claim.conditions, *added))
            result = verify(claim, self._seconds_for_proof)
            # Without a proof, != may only have hidden the one failure that was found.
            if result.verdict == "proved" or (result.holds and "!=" not in map(head_of, added)):
                change = f"it holds where {', '.join(map(to_text, added))}"
                return [Repair(claim, change, result.verdict)]
            if result.counterexample:
                self._trial.failing.append(dict(result.counterexample))
        return []


def _with_link(relation: Formula, old: Call, new: Call) -> Formula:
    """In a chain, a side belongs to two links."""
    if relation == old:
        return new
    chain = links(relation)
    place = chain.index(old)
    chain[place] = new
    if head_of(relation) == "chain" and place:
        chain[place - 1] = replaced(chain[place - 1], 1, new.args[0])
    if head_of(relation) == "chain" and place + 1 < len(chain):
        chain[place + 1] = replaced(chain[place + 1], 0, new.args[1])
    return call(head_of(relation), *chain)
