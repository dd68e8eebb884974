"""Proof by cases: divide the domain into cells until the claim is plain on each."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple

from fishproof.claims import Claim
from fishproof.notation.tree import (
    CALCULUS,
    COMPARISONS,
    Call,
    Formula,
    comparisons,
    free_names,
    heads,
    links,
    size,
)
from fishproof.verify.proof.cells import Cell
from fishproof.verify.proof.exact import Exact
from fishproof.verify.proof.identities import vanishes
from fishproof.verify.proof.nonnegative import weak_sign
from fishproof.verify.proof.ratio import Ratio
from fishproof.verify.proof.sign_rules import RULES, THOROUGH_RULES
from fishproof.verify.proof.signals import Contradicted, Pole, Split, Undefined, Unproved, Vacuous
from fishproof.verify.proof.signs import Rule, Signs
from fishproof.verify.proof.tower import Tower
from fishproof.verify.proof.worked import as_written

_MOST_KINDS_OF_TERM = 3
_MOST_CUTS_PER_NAME = 4


class Effort(NamedTuple):
    """Counts, not times, so that every machine reaches the same verdict."""

    rules: Sequence[Rule]
    cells: int
    dead_ends: int  # in each cell


USUAL, THOROUGH = Effort(RULES, 1000, 150), Effort(THOROUGH_RULES, 60, 25)


class Proof(NamedTuple):
    cases: int
    poles: list[Formula]  # the denominators whose zeros are left out
    means: set[str]  # the less plain arguments that it used


class Doubt(Unproved):
    """The argument fails on this cell, which is therefore worth searching for a counterexample."""

    def __init__(self, cause: Unproved, cell: Cell) -> None:
        super().__init__(str(cause))
        self.cause, self.cell = cause, cell


def prove_by_cases(claim: Claim, continuous_in: str = "", effort: Effort = USUAL) -> Proof:
    """Raises Unproved."""
    conditions = sorted(links(*claim.conditions), key=size)
    waiting = [Cell.everywhere(claim.names)]
    proved, left_out, poles = [], [], []
    means: set[str] = set()
    for _ in range(effort.cells):
        cell = waiting.pop()
        try:
            with _doubting(cell):
                exact = exact_on(cell, continuous_in, effort)
                if _meets_domain(exact, conditions):
                    exact.poles.clear()
                    _prove_on_cell(exact, claim.relation)
                    proved.append(cell.dimension)
                    poles += exact.poles
                    means |= exact.signs.means | exact.signs.tower.kinds
        except Split as split:
            if cell.cuts > _MOST_CUTS_PER_NAME * (len(claim.names) + 1):
                raise Doubt(Unproved("there are too many cases"), cell) from None
            waiting += reversed(cell.divide(split))
        except Pole as pole:
            if continuous_in in free_names(pole.vanishing):
                raise Doubt(Unproved("there is a pole inside the range"), cell) from None
            left_out.append(cell.dimension)
            poles.append(pole.vanishing)
        if not waiting:
            break
    else:
        raise Unproved("there are too many cases")
    poles = list(dict.fromkeys(map(as_written, poles)))
    if left_out and not proved:
        raise Vacuous(poles)
    if left_out and max(left_out) >= max(proved):
        raise Undefined("a side is undefined on a whole part of the domain")
    return Proof(len(proved), poles, means)


def exact_on(cell: Cell, continuous_in: str = "", effort: Effort = THOROUGH) -> Exact:
    tower = Tower(cell)
    signs = Signs(tower, effort.rules, effort.dead_ends)
    variables = Exact(signs, tower.variables)
    names = {name: variables.value(value) for name, value in cell.names.items()}
    return Exact(signs, names, continuous_in)


@contextmanager
def _doubting(cell: Cell) -> Iterator[None]:
    try:
        yield
    except Unproved as cause:
        raise Doubt(cause, cell) from None


def _meets_domain(exact: Exact, conditions: Sequence[Call]) -> bool:
    unsolved = []
    for condition in conditions:
        try:
            margins = map(exact.difference, comparisons(condition))
            if any(_is_hopeless(exact, margin) for margin in margins):
                unsolved.append(condition)
            elif not exact.is_true(condition):
                return False
        except Pole:
            return False
        except Unproved:
            unsolved.append(condition)
    for condition in unsolved:
        # Leaving a condition unused only makes the proof cover more.
        if condition.head in ("<", ">") and not exact.continuous_in:
            with suppress(Unproved, Pole):
                exact.signs.assume(exact.difference(condition), *COMPARISONS[condition.head])
    return True


def _is_hopeless(exact: Exact, margin: Ratio) -> bool:
    """Trying to solve a long transcendental condition only cuts the cell up for nothing."""
    atoms = exact.signs.tower.atoms
    varying = [index for index, atom in enumerate(atoms) if atom.variables and not atom.is_variable]
    kinds = {tuple(powers[index] for index in varying) for powers in margin.top.monoms()}
    return len(kinds) > _MOST_KINDS_OF_TERM or not exact.signs.tower.is_analytic(margin)


def _prove_on_cell(exact: Exact, relation: Formula) -> None:
    if heads(relation) & CALCULUS:
        exact.meet_poles(relation)
    for link in links(relation):
        allowed, difference = COMPARISONS[link.head], exact.difference(link)
        if 0 in allowed and vanishes(exact.signs, difference):
            continue
        if link.head == "=":
            raise Unproved("the two sides have different normal forms")
        if 0 in allowed and weak_sign(exact.signs, difference) in allowed:
            exact.signs.means.add("squares and bounds")
            continue
        if not exact.is_true(link):
            raise Contradicted(f"the comparison {link.head} does not follow")
