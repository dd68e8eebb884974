"""The stages of a build, in order: derive, verify, generate, cross-check, report."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from fishproof.build.code import Code, generate, unwritable
from fishproof.build.fallout import Fallout
from fishproof.build.inputs import Digests, changed
from fishproof.build.omissions import notice, pruned
from fishproof.build.outputs import Files
from fishproof.build.reports import Wanted, reports, undrawable
from fishproof.build.typed_text import repeats_of_failures
from fishproof.build.workspace import Script, Workspace
from fishproof.claims import Claim, Entry, HintClaim, Omission, Source
from fishproof.emit.crosscheck import Accuracy
from fishproof.errors import InputError
from fishproof.repair.search import find_repairs
from fishproof.results import Audit, Finding, Result
from fishproof.verify.findings import Results, claims_of, conclude
from fishproof.verify.verdict import verify
from fishproof.workers import LONG_LIMIT, Failure, Task, Workers

_SEARCHES_IN_A_BUILD = 3  # for each source; more refutations point to a premise, not to misprints
_SECONDS_FOR_A_HINT, _SHARE_FOR_A_HINT = 20, 1 / 3  # of the time limit, if that is more
_ADVICE = "With --keep-going, a build writes what does not depend on this."


@dataclass(frozen=True)
class Build:
    audits: Sequence[Audit]
    read: Digests  # the files that the scripts read
    code: Code = field(default_factory=Code)
    files: Files | None = None  # if every stage succeeded, or the build kept going
    rejected: Sequence[Accuracy] = ()  # the cross-checks of functions that were then left out

    @property
    def ok(self) -> bool:
        return self.files is not None and all(found.ok for found in self.audits)


def derive(workspace: Workspace, names: Sequence[str], pool: Workers) -> Iterator[Script]:
    """The named scripts, as each one finishes. The errors of all are raised together."""
    return _faultless(_attempts(workspace, names, pool), workspace)


def audit(
    sources: Iterable[Source],
    pool: Workers,
    timeout: float,
    searches: int | None = None,
    keep_going: bool = False,
) -> dict[str, Audit]:
    """By name. `searches` limits those for repairs, in each source.

    With `keep_going`, each source loses its unsound functions and figures.
    """
    arrived, results = _verified(sources, pool, timeout)
    fallouts = {}
    for source in arrived:
        others = [other for other in arrived if other.name in source.imports]
        fallouts[source.name] = Fallout(source, results, pool, others if keep_going else None)
    pool.wait("Tracing", [task for fallout in fallouts.values() for task in fallout.tasks])
    audits = {}
    for source in arrived:
        fallout = fallouts[source.name]
        source = replace(source, entries=fallout.entries())
        found = Audit(source, tuple(_finding(entry, results) for entry in source.entries))
        if keep_going:
            found = pruned(found, [*fallout.omissions(), *repeats_of_failures(found, results)])
        audits[source.name] = _with_repairs(found, results, pool, timeout, searches)
    return audits


def build(
    workspace: Workspace, pool: Workers, timeout: float, wanted: Wanted, keep_going: bool = False
) -> Build:
    """It stops at the first stage that fails, unless it is to keep going. It writes nothing."""
    names = workspace.source_names()
    scripts: list[Script] = []
    arriving = _attempts(workspace, names, pool)
    sources = _sources(
        arriving if keep_going else _faultless(arriving, workspace, _ADVICE), scripts
    )
    by_name = audit(sources, pool, timeout, 0 if keep_going else _SEARCHES_IN_A_BUILD, keep_going)
    audits, read = [by_name[name] for name in names], _agreed([s.files for s in scripts])
    if not (keep_going or all(found.ok for found in audits)):
        return Build(audits, read)
    if (settings := next((script for script in scripts if script.package), None)) is None:
        raise InputError(workspace.errors_text([script.source for script in scripts]))
    audits, rejected = list(map(pruned, audits)), []
    while True:
        sources_of_code = [_for_code(found.source) for found in audits]
        try:
            code = generate(
                sources_of_code, workspace, settings.package, settings.error_limit, pool
            )
        except InputError:
            if not (keep_going and any(left := unwritable(sources_of_code, workspace, pool))):
                raise
            audits = list(map(pruned, audits, left))
            continue
        if not (failing := [accuracy for accuracy in code.accuracies if accuracy.problem]):
            break
        if not keep_going:
            return Build(audits, read, code)
        rejected += failing
        audits = [pruned(found, _failing_in(found.source, failing)) for found in audits]
    if keep_going and wanted.views:
        audits = list(map(pruned, audits, undrawable(audits, code, pool)))
    committed, built = reports(audits, code, pool, wanted)
    files = Files({**code.files, **notice(audits), **committed}, built)
    return Build(audits, read, code, files, rejected)


def _attempts(workspace: Workspace, names: Sequence[str], pool: Workers) -> Iterator[Script]:
    workspace.check_names(names)
    for key, answer in list(pool.memory.items()):
        if isinstance(answer, Script) and (changed(answer.files) or answer.source.errors):
            del pool.memory[key]
    files = workspace.python_files()
    tasks = {pool.recall((n, files), LONG_LIMIT, workspace.attempt, n): n for n in names}
    for task in pool.as_done("Deriving", tasks):
        script = task.answer()
        yield (
            workspace.halted(tasks[task], script.reason) if isinstance(script, Failure) else script
        )


def _faultless(
    scripts: Iterable[Script], workspace: Workspace, advice: str = ""
) -> Iterator[Script]:
    faulty = []
    for script in scripts:
        if script.source.errors:
            faulty.append(script.source)
        elif not faulty:
            yield script
    if faulty:
        raise InputError(f"{workspace.errors_text(faulty)}\n{advice}".rstrip())


def _verified(
    sources: Iterable[Source], pool: Workers, timeout: float
) -> tuple[list[Source], Results]:
    """A source's claims are started as soon as it arrives."""
    tasks: dict[Claim, Task[Result]] = {}
    arrived: list[Source] = []

    def start(entry: Entry, is_refuted: bool) -> None:
        for claim in claims_of(entry, is_refuted):
            tasks[claim] = pool.recall((claim, timeout), _limit(claim, timeout), verify, claim)

    for source in sources:
        arrived.append(source)
        for entry in source.entries:
            start(entry, is_refuted=False)
    pool.wait("Verifying", tasks.values())
    for entry in (entry for source in arrived for entry in source.entries if entry.defences):
        start(entry, _result(tasks[entry.claim]).verdict == "refuted")
    return arrived, {claim: _result(task) for claim, task in tasks.items()}


def _limit(claim: Claim, timeout: float) -> float:
    """A function can do without its form, so that is given up sooner."""
    for_a_hint = max(_SECONDS_FOR_A_HINT, _SHARE_FOR_A_HINT * timeout)
    return min(timeout, for_a_hint) if isinstance(claim, HintClaim) else timeout


def _finding(entry: Entry, results: Results) -> Finding:
    if entry.fault:
        return Finding(entry, Result("undecided", entry.fault))
    return conclude(entry, results)


def _with_repairs(
    found: Audit, results: Results, pool: Workers, timeout: float, most: int | None
) -> Audit:
    refuted = (f.entry for f in found.findings if f.problem == "refuted")
    searches = {
        e.id: pool.recall(
            (e.claim, timeout), timeout, find_repairs, e.claim, results[e.claim], timeout
        )
        for e in islice((entry for entry in refuted if type(entry.claim) is Claim), most)
    }
    repairs = {key: search.answer_or(lambda _: ()) for key, search in searches.items()}
    findings = (replace(f, repairs=repairs.get(f.entry.id, ())) for f in found.findings)
    return replace(found, findings=tuple(findings))


def _for_code(source: Source) -> Source:
    """So that the code is not made again when only a failure has changed."""
    return replace(source, errors=(), skipped=0, omissions=(), bases={})


def _failing_in(source: Source, accuracies: Sequence[Accuracy]) -> Iterator[Omission]:
    for accuracy in accuracies:
        module, _, name = accuracy.function.partition(".")
        if module == source.name:
            yield Omission("function", name, f"its cross-check fails: {accuracy.problem}")


def _result(task: Task[Result]) -> Result:
    return task.answer_or(lambda reason: Result("undecided", reason))


def _sources(arriving: Iterable[Script], scripts: list[Script]) -> Iterator[Source]:
    for script in arriving:
        scripts.append(script)
        yield script.source


def _agreed(readings: Sequence[Digests]) -> Digests:
    """A file that was edited between two scripts gets a digest that nothing matches."""
    found: Digests = {}
    for path, digest in (pair for files in readings for pair in files.items()):
        found[path] = digest if found.get(path, digest) == digest else "unsettled"
    return found
