"""What a running script has declared so far, and how that becomes a `Source`."""

from __future__ import annotations

import re
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from fishproof.claims import Basis, Entry, Export, Plot, SignCheck, Source
from fishproof.derive.derivation import Derivation
from fishproof.derive.lineage import Origins
from fishproof.derive.scope import Scope
from fishproof.errors import InputError
from fishproof.notation.symbolic import Expr

Place = tuple[str, int]  # a file and a line


@dataclass(frozen=True)
class Run:
    """One run of a script. In a later one, symbols have no sign or steps' values are altered."""

    paper: str
    unsigned: frozenset[str] = frozenset()
    altered: tuple[tuple[str, int], ...] = ()  # ids of entries, each with the place of a step
    papers: list[Contents] = field(default_factory=list)  # those that it imports too

    @property
    def own(self) -> Contents | None:
        return next((found for found in reversed(self.papers) if found.name == self.paper), None)


current_run: ContextVar[Run | None] = ContextVar("current_run", default=None)


class AlteredDerivation(Derivation):
    """It also alters the values that no step checks, so that a failed `check` can be traced."""

    def step(self, *args: Any, **options: Any) -> Expr:
        return self._handed(super().step(*args, **options))

    def result(self, *args: Any, **options: Any) -> Expr:
        value = super().result(*args, **options)
        return self._handed(value) if self._steps and not self._steps[-1].has_value else value


class Unfinished(NamedTuple):
    derivation: Derivation
    place: Place


@dataclass
class Contents:
    """What the sections of one paper share."""

    name: str
    title: str
    citation: str
    scope: Scope
    altered: dict[str, int] = field(default_factory=dict)
    entries: dict[str, Entry] = field(default_factory=dict)
    unfinished: dict[str, Unfinished] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)  # of derivations that lost a statement
    exports: dict[str, Export] = field(default_factory=dict)
    export_signs: dict[str, tuple[SignCheck, ...]] = field(default_factory=dict)
    bases: dict[str, Basis] = field(default_factory=dict)
    plots: list[Plot] = field(default_factory=list)
    origins: Origins = field(default_factory=dict)

    @classmethod
    def begin(cls, name: str, title: str, citation: str) -> Contents:
        run = current_run.get() or Run(name)
        scope = Scope(unsigned=run.unsigned if run.paper == name else frozenset())
        run.papers.append(contents := cls(name, title, citation, scope, dict(run.altered)))
        return contents

    def new_id(self, label: str, title: str) -> str:
        """Made from the words, not the position, so that adding a claim renames no other."""
        slugs = (re.sub(r"[^a-z0-9.]+", "-", part.lower()).strip("-") for part in (label, title))
        stem = candidate = "/".join((self.name, *slugs))
        repeats = 1
        while candidate in self.entries:
            repeats += 1
            candidate = f"{stem}/{repeats}"
        return candidate

    def record(self, entry: Entry) -> None:
        self.entries[entry.id] = entry

    def finish(self, entry: Entry) -> None:
        if self.unfinished.pop(entry.id, None) is None:
            raise InputError(f"the derivation {entry.title!r} has already ended; start another")
        self.record(entry)

    def loose_ends(self) -> list[tuple[Place, str]]:
        """An error for each derivation that has no end, unless another error is the cause."""
        advice = "never ends: call result, holds, number or conclude"
        return [
            (begun.place, f"{self.entries[identifier].title!r} {advice}")
            for identifier, begun in self.unfinished.items()
            if identifier not in self.faults
        ]

    def source(self) -> Source:
        """A derivation with no end keeps its steps, as their values may be in use."""
        entries = dict(self.entries)
        for identifier, begun in self.unfinished.items():
            steps = tuple(begun.derivation._steps)
            entries[identifier] = replace(entries[identifier], steps=steps, fault="it never ends")
        for identifier, fault in self.faults.items():
            entries[identifier] = replace(entries[identifier], fault=fault)
        return Source(
            self.name,
            self.title,
            self.citation,
            tuple(self.scope.symbols.values()),
            tuple(entries.values()),
            tuple(self.exports.values()),
            tuple(self.plots),
            bases=self.bases,
        )
