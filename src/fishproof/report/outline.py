"""What is said about one finding, in order. The reports only lay it out."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from fishproof.notation.definitions import Definition, fold
from fishproof.notation.tree import Formula, Name, call, size
from fishproof.results import Finding

_LONGEST_LIST = 200  # parts


class Item(NamedTuple):
    heading: str
    text: str = ""
    formulas: tuple[Formula, ...] = ()

    @property
    def is_list(self) -> bool:
        """Its formulas are short, and share a line."""
        return self.heading in ("Where", "Left out", "Fails at", "Provided")


def outline(finding: Finding, known: Collection[Definition] = ()) -> Iterator[Item]:
    """`known` are definitions that the reader has just been given."""
    entry, result = finding.entry, finding.result
    if finding.is_set_aside:
        yield Item("Set aside", "The function is generated without this form.")
    if entry.printed:
        heading = "Printed" if entry.reading == "clear" else "Restored"
        yield Item(heading, formulas=(entry.printed,))
    if entry.conditions:
        yield Item("Where", formulas=entry.conditions)
    if new := [definition for definition in entry.definitions if definition not in known]:
        yield Item("With", formulas=tuple(definition.equation for definition in new))
    for number, step in enumerate(entry.steps, 1):
        yield Item(f"Step {number}", step.text, step.shown)
    if entry.derived and not (entry.steps and entry.derived == entry.steps[-1].shown[-1]):
        yield Item("Assumed" if entry.is_premise else "Derived", formulas=(entry.derived,))
    verdict: str = result.verdict
    if verdict == "refuted" and entry.printed:
        verdict += " as transcribed"
    scope = (
        ""
        if entry.printed or entry.is_form or entry.fault
        else " There is no printed form: this is ours."
    )
    yield Item("Verdict", f"{verdict}: {result.reason}.{scope}")
    if result.excluded:
        poles = dict.fromkeys(fold(pole, entry.definitions) for pole in result.excluded)
        if sum(map(size, poles)) > _LONGEST_LIST:
            yield Item("Left out", "The zeros of some long denominators; the JSON lists them.")
        else:
            yield Item("Left out", "Any point where one of these is zero", tuple(poles))
    if result.counterexample:
        values = tuple(call("=", Name(name), value) for name, value in result.counterexample)
        yield Item("Fails at", formulas=values)
    if entry.erratum and finding.correction:
        yield Item("Corrected", finding.correction.verdict, (entry.erratum.shown,))
        if entry.erratum.conditions:
            yield Item("Provided", formulas=entry.erratum.conditions)
    for repair in finding.repairs:
        yield Item("Repair", f"{repair.change} ({repair.verdict})")
    if entry.note:
        yield Item("Note", entry.note)
    if finding.problem:
        yield Item("Problem", finding.problem)
