"""Functions that repeat the text of a failing equation.

Text is no step's value, so no altered run can find them.
"""

from collections.abc import Iterator

from fishproof.claims import Entry, Omission
from fishproof.notation.tree import Call, Formula, arguments_of, head_of, links, walk
from fishproof.results import Audit, Finding
from fishproof.verify.findings import Results, has_failed


def repeats_of_failures(audit: Audit, results: Results) -> Iterator[Omission]:
    functions = {export.name for export in audit.source.exports}  # each stands or falls by itself
    failing = {
        part: found.entry
        for found in audit.findings
        for statement in _failing(found, results)
        for part in _sides(statement, found.entry)
        if isinstance(part, Call) and part.head not in functions
    }
    for name, basis in audit.source.bases.items() if failing else ():
        for entry in (failing[p] for text in basis.texts for p in walk(text) if p in failing):
            reason = f"it repeats the text of the failing claim ({entry.label}) {entry.title}"
            yield Omission("function", name, reason)


def _failing(finding: Finding, results: Results) -> Iterator[Formula]:
    entry = finding.entry
    if finding.problem and not (entry.is_form or entry.is_premise):
        yield from filter(None, [entry.printed or entry.derived])
        yield from (step.shown[-1] for step in entry.steps if has_failed(step, results))


def _sides(statement: Formula, entry: Entry) -> Iterator[Formula]:
    """Of its equations, with their cases, and with what a lone name stands for."""
    bodies = {d.subject: d.body for d in entry.definitions if not d.parameters}
    sides = [side for link in links(statement) if link.head == "=" for side in link.args]
    while sides:
        yield (side := sides.pop())
        sides += arguments_of(side)[1:] if head_of(side) == "if" else ()
        sides += [bodies.pop(side)] if side in bodies else ()
