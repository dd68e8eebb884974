"""Which entries rest on a failed step: those that change when the step's value is altered."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fishproof.claims import Entry, Source, Step
from fishproof.verify.findings import Results, has_failed
from fishproof.workers import Failure, Workers

_SECONDS_FOR_A_RUN = 120  # SymPy may labour over an altered value


def with_fallout(source: Source, results: Results, pool: Workers) -> Source:
    """An entry that the altered run does not reach keeps the steps that it was seen to inherit."""
    if source.run_altered is None:
        return source
    runs = [
        (entry, step, pool.start(_SECONDS_FOR_A_RUN, source.run_altered, (entry.id, place)))
        for entry in source.entries
        for place, step in enumerate(entry.steps)
        if step.has_value and has_failed(step, results)
    ]
    for origin, step, task in runs:
        if not isinstance(twins := task.answer(), Failure):
            failed = replace(step, label=origin.label or origin.title)
            source = replace(source, entries=tuple(_traced(source, origin, failed, twins)))
    return source


def _traced(
    source: Source, origin: Entry, failed: Step, twins: Mapping[str, Entry]
) -> Iterator[Entry]:
    for entry in source.entries:
        if entry.id == origin.id or entry.is_premise or entry.id not in twins:
            yield entry
            continue
        others = tuple(step for step in entry.inherited if step != failed)
        is_changed = entry.sides != twins[entry.id].sides
        yield replace(entry, inherited=(*others, failed) if is_changed else others)
