"""What a report says, and in which order. The LaTeX and HTML templates only lay it out."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from string import ascii_uppercase
from typing import Any, NamedTuple

from fishproof.claims import Entry, Plot
from fishproof.emit.units import SIMULATION_TOLERANCE
from fishproof.notation.definitions import Definition, key_of
from fishproof.notation.tree import Formula
from fishproof.report.errata import erratum
from fishproof.report.outline import Item, outline
from fishproof.results import Audit, Finding

MEANINGS = {
    "proved": "An exact argument holds on the whole domain, and an independent evaluation agrees.",
    "refuted": "It fails, for certain, at a point that is given exactly.",
    "supported": "No proof and no failure; or a number reproduced to its printed digits.",
    "undecided": "Neither; the reason is given.",
    "definition": "A premise, with nothing to check.",
}
_NUMBERED = re.compile(r"([A-Z]?)(\d+(?:\.\d+)*)([a-z]?)")
_CELLS_OF_A_TABLE = 12  # so many numbers under one label are each given in a line


class Shown(NamedTuple):
    finding: Finding
    items: list[Item]
    is_brief: bool


class Part(NamedTuple):
    title: str
    claims: list[Shown]


def document(audit: Audit, package: str, limit: float) -> dict[str, Any]:
    """The variables of both templates."""
    titled = groupby(audit.claims, lambda finding: finding.entry.section or "Claims")
    parts = [Part(title, list(_shown(_in_order(list(group))))) for title, group in titled]
    in_order = [shown.finding for part in parts for shown in part.claims]
    refuted = (found for found in in_order if found.result.verdict == "refuted")
    return {
        "audit": audit,
        "source": audit.source,
        "scope": _scope(audit),
        "meanings": MEANINGS,
        "failures": [found for found in in_order if found.problem],
        "errata": [erratum(found) for found in refuted if found.entry.printed],
        "parts": parts,
        "figures": [(plots[0].label, _caption(plots)) for plots in audit.source.figures],
        "package": package,
        "limit": limit,
        "tolerance": SIMULATION_TOLERANCE,
    }


def anchor(entry: Entry) -> str:
    return entry.id.partition("/")[2]


def panel_letter(place: int, plots: Sequence[Plot]) -> str:
    return f"({ascii_uppercase[place % 26]})" if len(plots) > 1 else ""


def _caption(plots: Sequence[Plot]) -> str:
    return " ".join(
        f"{panel_letter(n, plots)} {plot.caption}".strip() for n, plot in enumerate(plots)
    )


def _scope(audit: Audit) -> str:
    entries = [finding.entry for finding in audit.claims]
    readings: Counter[str] = Counter(entry.reading for entry in entries)
    kinds = {
        "clear": "as printed in the source",
        "restored": "with obvious damage in our copy mended",
        "reconstructed": "with no printed form, whose verdicts are about our derivation alone",
    }
    counts = "; ".join(f"{readings[key]} {text}" for key, text in kinds.items() if readings[key])
    return f"Claims checked: {counts or 'none'}. Functions generated: {len(audit.source.exports)}."


def _in_order(findings: list[Finding]) -> list[Finding]:
    """By equation number, whatever order they were derived in. The others keep their neighbours."""
    key: tuple[Any, ...] = ()
    keys = []
    for finding in findings:
        if number := _NUMBERED.fullmatch(finding.entry.label):
            key = (number[1], [*map(int, number[2].split("."))], number[3])
        keys.append(key)
    return [
        found for _, found in sorted(zip(keys, findings, strict=True), key=lambda pair: pair[0])
    ]


def _shown(findings: list[Finding]) -> Iterator[Shown]:
    """A definition is shown again only when it changes, and a table's formula only once."""
    current: dict[str, Definition] = {}
    given: set[Formula | None] = set()
    numbers = Counter(found.entry.label for found in findings if found.entry.is_number)
    for finding in findings:
        entry = finding.entry
        items = list(outline(finding, current.values()))
        is_cell = entry.is_number and numbers[entry.label] >= _CELLS_OF_A_TABLE
        is_brief = is_cell and finding.result.holds and entry.derived in given and not entry.steps
        yield Shown(
            finding, [i for i in items if not (is_brief and i.heading == "Derived")], is_brief
        )
        current |= {key_of(d.subject): d for d in entry.definitions}
        given.add(entry.derived)
