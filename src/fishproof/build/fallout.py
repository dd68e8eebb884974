"""What rests on a failed step: all that changes when the script runs with its value altered."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, zip_longest
from typing import NamedTuple

from fishproof.claims import Entry, Export, Omission, Source, Step
from fishproof.verify.findings import Results, has_failed
from fishproof.workers import Failure, Task, Workers

_SECONDS_FOR_A_RUN = 120  # SymPy may labour over an altered value


class _Suspect(NamedTuple):
    """A step whose value cannot be trusted."""

    entry: Entry
    place: int
    has_failed: bool  # or else its derivation has a failed check, or an error

    @property
    def step(self) -> Step:
        """As another derivation inherits it."""
        return replace(self.entry.steps[self.place], label=self.entry.label or self.entry.title)

    @property
    def derivation(self) -> str:
        return f"{self.entry.id.partition('/')[0]} ({self.entry.label}) {self.entry.title}"


class Fallout:
    """For one source. With `others`, which it imports, its functions and plots are traced too."""

    def __init__(
        self, source: Source, results: Results, pool: Workers, others: Sequence[Source] | None
    ) -> None:
        self._source = source
        self._unchecked = [
            other.name for other in others or () if other.errors and not other.entries
        ]
        own = [*_suspects(source, results)]
        # A claim names the step that it rests on, so each failed step has a run of its own.
        self._failed = [(suspect,) for suspect in own if suspect.has_failed]
        self._doubtful = [suspect for suspect in own if not suspect.has_failed]
        groups: list[tuple[_Suspect, ...]] = [*self._failed]
        if others is not None and (source.exports or source.plots):
            borrowed = [suspect for other in others for suspect in _suspects(other, results)]
            groups += _one_of_each_derivation([*self._doubtful, *borrowed])
        self._runs = [
            (group, pool.start(_SECONDS_FOR_A_RUN, source.run_altered, _places(group)))
            for group in groups
            if source.run_altered
        ]

    @property
    def tasks(self) -> list[Task[Source]]:
        return [task for _, task in self._runs]

    def entries(self) -> tuple[Entry, ...]:
        """One that an altered run does not reach keeps the steps that it was seen to inherit."""
        entries = self._source.entries
        for (suspect,), task in self._runs[: len(self._failed)]:
            if not isinstance(twin := task.answer(), Failure):
                entries = tuple(_traced(entries, suspect, twin))
        return entries

    def omissions(self) -> Iterator[Omission]:
        """The functions and figures that are not shown to be free of every suspect value."""
        for export in self._source.exports:
            steps = self._source.bases[export.name].steps
            seen = ((suspect,) for suspect in self._doubtful if suspect.step in steps)
            twins = ((group, task.answer()) for group, task in self._runs)
            changed = (group for group, twin in twins if not _has_export(twin, export))
            if group := next(chain(seen, changed), ()):
                yield Omission("function", export.name, _reason(group))
            elif self._unchecked:
                reason = (
                    f"its script imports {self._unchecked[0]}, of which nothing could be checked"
                )
                yield Omission("function", export.name, reason)
        for plot in self._source.plots:
            for group, task in self._runs:
                if isinstance(twin := task.answer(), Failure) or plot not in twin.plots:
                    yield Omission("figure", plot.label, _reason(group))
                    break


def _suspects(source: Source, results: Results) -> Iterator[_Suspect]:
    """A check hands on no value. If it fails, it casts doubt on all values of its derivation."""
    for entry in (entry for entry in source.entries if not entry.is_form):
        failed = [has_failed(step, results) for step in entry.steps]
        checks = (
            fails for step, fails in zip(entry.steps, failed, strict=True) if not step.has_value
        )
        is_doubtful = bool(entry.fault) or any(checks)
        for place, step in enumerate(entry.steps):
            if step.has_value and failed[place]:
                yield _Suspect(entry, place, True)
            elif is_doubtful and (step.has_value or place == len(entry.steps) - 1):
                yield _Suspect(entry, place, False)


def _one_of_each_derivation(suspects: Sequence[_Suspect]) -> list[tuple[_Suspect, ...]]:
    """A run can alter one step in each derivation."""
    by_entry: dict[str, list[_Suspect]] = {}
    for suspect in suspects:
        by_entry.setdefault(suspect.entry.id, []).append(suspect)
    return [tuple(filter(None, group)) for group in zip_longest(*by_entry.values())]


def _places(group: Sequence[_Suspect]) -> tuple[tuple[str, int], ...]:
    return tuple((suspect.entry.id, suspect.place) for suspect in group)


def _traced(entries: Sequence[Entry], suspect: _Suspect, twin: Source) -> Iterator[Entry]:
    twins, failed = {entry.id: entry for entry in twin.entries if not entry.fault}, suspect.step
    for entry in entries:
        is_independent = entry.id == suspect.entry.id or entry.is_premise or entry.is_hint
        if is_independent or entry.id not in twins:
            yield entry
            continue
        others = tuple(step for step in entry.inherited if step != failed)
        is_changed = entry.sides != twins[entry.id].sides
        yield replace(entry, inherited=(*others, failed) if is_changed else others)


def _has_export(twin: Source | Failure, export: Export) -> bool:
    def meaning(found: Export) -> object:
        return found.name, found.references, found.conditions, getattr(found, "start", ())

    return not isinstance(twin, Failure) and meaning(export) in map(meaning, twin.exports)


def _reason(group: Sequence[_Suspect]) -> str:
    if group[1:]:
        return f"it rests on a failed derivation, among {'; '.join(s.derivation for s in group)}"
    (suspect,) = group
    if suspect.has_failed:
        step = suspect.entry.steps[suspect.place]
        return f"it rests on the failed step {step.name} of {suspect.derivation}"
    return f"it rests on the failed derivation {suspect.derivation}"
