"""The stages of a build, in order: derive, verify, generate, cross-check, report."""

import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from fishproof.build import outputs
from fishproof.build.workers import Failure, Task, Workers, repairs_of, result_of
from fishproof.build.workspace import Script, Workspace
from fishproof.claims import Claim, Entry, Export, Source
from fishproof.emit.crosscheck import Accuracy, crosscheck
from fishproof.emit.package import render_file, render_package
from fishproof.emit.samples import is_slow, samples
from fishproof.errors import InputError
from fishproof.repair.search import find_repairs
from fishproof.report.latex import render_report
from fishproof.report.records import audit_file
from fishproof.results import Audit, Finding, Result
from fishproof.verify.findings import claims_of, conclude
from fishproof.verify.verdict import verify

_LONG_LIMIT = 600  # seconds, for a whole script or a function's cross-check


@dataclass(frozen=True)
class Build:
    audits: Sequence[Audit]
    accuracies: Sequence[Accuracy] = ()
    changed: Mapping[str, str] = field(default_factory=dict)  # path: how it stood before

    @property
    def is_verified(self) -> bool:
        return all(a.ok for a in self.audits) and not any(a.problem for a in self.accuracies)


def derive(workspace: Workspace, names: Sequence[str], pool: Workers) -> Iterator[Script]:
    """The named scripts, as each one finishes."""
    tasks = {
        pool.start(_LONG_LIMIT, workspace.run_all, group): group
        for group in workspace.groups(names)
    }
    for task in pool.as_done("Deriving", tasks):
        if isinstance(scripts := task.answer(), Failure):
            raise InputError(f"the script for {tasks[task][0]} did not finish: {scripts.reason}")
        yield from scripts


def audit(sources: Iterable[Source], pool: Workers, timeout: float) -> dict[str, Audit]:
    """By name. A source's claims are started as soon as it arrives."""
    tasks: dict[Claim, Task[Result]] = {}
    arrived = []
    for source in sources:
        arrived.append(source)
        for claim in (claim for entry in source.entries for claim in claims_of(entry)):
            if claim not in tasks:
                tasks[claim] = pool.start(timeout, verify, claim)
    pool.wait("Verifying", tasks.values())
    results = {claim: result_of(task) for claim, task in tasks.items()}

    def finding(entry: Entry) -> Finding:
        found = conclude(entry, results)
        if found.problem != "refuted" or type(entry.claim) is not Claim:
            return found
        search = pool.start(timeout, find_repairs, entry.claim, results[entry.claim], timeout)
        return replace(found, repairs=repairs_of(search))

    return {source.name: Audit(source, tuple(map(finding, source.entries))) for source in arrived}


def build(workspace: Workspace, out: Path, check: bool, pool: Workers, timeout: float) -> Build:
    """Nothing under `out` changes unless every stage succeeds, and never with `check`."""
    names = workspace.source_names()
    scripts: list[Script] = []
    by_name = audit(_sources(derive(workspace, names, pool), scripts), pool, timeout)
    audits = [by_name[name] for name in names]
    package, limit, folders = scripts[0].package, scripts[0].error_limit, workspace.template_folders
    sources = [found.source for found in audits]
    code = render_package(sources, folders, limit)
    if not Build(audits).is_verified:
        return Build(audits)
    accuracies = _crosscheck(code, sources, pool, limit)
    if (cured := _with_better_forms(sources, accuracies, pool)) != sources:
        sources, code = cured, render_package(cured, folders, limit)
        accuracies = _crosscheck(code, sources, pool, limit)
    if not Build(audits, accuracies).is_verified:
        return Build(audits, accuracies)
    files = {f"generated/{package}/{name}": text for name, text in code.items()}
    for target, suffix in (("r", "R"), ("c", "h")) if code else ():
        text = render_file(target, sources, folders, limit, package)
        files[f"generated/{target}/{package}.{suffix}"] = text
    for found in audits:
        files[f"reports/{found.source.name}.tex"] = render_report(found, package, limit)
        files[f"reports/{found.source.name}.json"] = audit_file(found)
    try:
        changed = outputs.differences(out, files) if check else outputs.write(out, files)
    except OSError as error:
        raise InputError(f"cannot use the output folder {out}: {error}") from error
    return Build(audits, accuracies, changed)


def _sources(arriving: Iterable[Script], scripts: list[Script]) -> Iterator[Source]:
    for script in arriving:
        scripts.append(script)
        yield script.source


def _with_better_forms(
    sources: Sequence[Source], accuracies: Sequence[Accuracy], pool: Workers
) -> list[Source]:
    """Searches for a form for each function that fails and has none of its own."""
    exports = [export for source in sources for export in source.exports]
    tasks = {
        export: pool.start(_LONG_LIMIT, _stabilised, export, dict(accuracy.where))
        for export, accuracy in zip(exports, accuracies, strict=True)
        if accuracy.problem
        and accuracy.where
        and type(export) is Export
        and not export.has_own_form
    }
    answers = {export: task.answer() for export, task in tasks.items()}
    better = {old: new for old, new in answers.items() if not isinstance(new, Failure)}
    return [replace(s, exports=tuple(better.get(e, e) for e in s.exports)) for s in sources]


def _stabilised(export: Export, worst_point: dict[str, float]) -> Export:
    from fishproof.stabilise.search import stabilised  # SymPy is slow to import

    return stabilised(export, [*samples(export), worst_point])


def _crosscheck(
    code: Mapping[str, str], sources: Sequence[Source], pool: Workers, limit: float
) -> list[Accuracy]:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in code.items():
            Path(folder, name).write_bytes(text.encode())
        jobs = [(source.name, export) for source in sources for export in source.exports]
        slow_first = sorted(jobs, key=lambda job: not is_slow(job[1]))  # so that none runs on alone
        tasks = {
            job: pool.start(_LONG_LIMIT, crosscheck, Path(folder), *job, limit)
            for job in slow_first
        }
        pool.wait("Cross-checking", tasks.values())
    accuracies = []
    for module, export in jobs:
        if isinstance(answer := tasks[module, export].answer(), Failure):
            answer = Accuracy(f"{module}.{export.name}", 0, fault=answer.reason)
        accuracies.append(answer)
    return accuracies
