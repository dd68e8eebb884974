"""The stages of a build, in order: derive, verify, generate, cross-check, report."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from fishproof.build.code import Code, generate
from fishproof.build.fallout import with_fallout
from fishproof.build.inputs import Digests, changed
from fishproof.build.outputs import Files
from fishproof.build.reports import Wanted, reports
from fishproof.build.workspace import Script, Workspace
from fishproof.claims import Claim, Entry, Source
from fishproof.repair.search import find_repairs
from fishproof.results import Audit, Finding, Result
from fishproof.verify.findings import claims_of, conclude
from fishproof.verify.verdict import verify
from fishproof.workers import LONG_LIMIT, Task, Workers


@dataclass(frozen=True)
class Build:
    audits: Sequence[Audit]
    read: Digests  # the files that the scripts read
    code: Code = field(default_factory=Code)
    files: Files | None = None  # only if every stage succeeded


def derive(workspace: Workspace, names: Sequence[str], pool: Workers) -> Iterator[Script]:
    """The named scripts, as each one finishes."""
    workspace.check_names(names)
    for key, answer in list(pool.memory.items()):
        if isinstance(answer, Script) and changed(answer.files):
            del pool.memory[key]
    files = workspace.python_files()
    tasks = {pool.recall((name, files), LONG_LIMIT, workspace.run, name): name for name in names}
    for task in pool.as_done("Deriving", tasks):
        yield task.required(f"the script for {tasks[task]}")


def audit(sources: Iterable[Source], pool: Workers, timeout: float) -> dict[str, Audit]:
    """By name. A source's claims are started as soon as it arrives."""
    tasks: dict[Claim, Task[Result]] = {}
    arrived: list[Source] = []

    def start(entry: Entry, is_refuted: bool) -> None:
        for claim in claims_of(entry, is_refuted):
            tasks[claim] = pool.recall((claim, timeout), timeout, verify, claim)

    for source in sources:
        arrived.append(source)
        for entry in source.entries:
            start(entry, is_refuted=False)
    pool.wait("Verifying", tasks.values())
    for entry in (entry for source in arrived for entry in source.entries if entry.defences):
        start(entry, _result(tasks[entry.claim]).verdict == "refuted")
    results = {claim: _result(task) for claim, task in tasks.items()}
    arrived = [with_fallout(source, results, pool) for source in arrived]

    def finding(entry: Entry) -> Finding:
        found, claim = conclude(entry, results), entry.claim
        if found.problem != "refuted" or type(claim) is not Claim:
            return found
        search = pool.recall(
            (claim, timeout), timeout, find_repairs, claim, results[claim], timeout
        )
        return replace(found, repairs=search.answer_or(lambda _: ()))

    return {source.name: Audit(source, tuple(map(finding, source.entries))) for source in arrived}


def build(workspace: Workspace, pool: Workers, timeout: float, wanted: Wanted) -> Build:
    """It stops at the first stage that fails, and writes nothing."""
    names = workspace.source_names()
    scripts: list[Script] = []
    by_name = audit(_sources(derive(workspace, names, pool), scripts), pool, timeout)
    audits = [by_name[name] for name in names]
    read = _agreed([script.files for script in scripts])
    if not all(found.ok for found in audits):
        return Build(audits, read)
    package, limit = scripts[0].package, scripts[0].error_limit
    code = generate([found.source for found in audits], workspace, package, limit, pool)
    if any(accuracy.problem for accuracy in code.accuracies):
        return Build(audits, read, code)
    committed, built = reports(audits, code, pool, wanted)
    return Build(audits, read, code, Files({**code.files, **committed}, built))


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
