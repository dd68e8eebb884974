"""The stages of a build, in order: derive, verify, generate, cross-check, report."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from fishproof.build import outputs
from fishproof.build.workers import Failure, Workers
from fishproof.build.workspace import Script, Workspace
from fishproof.claims import Source
from fishproof.emit.crosscheck import Accuracy, crosscheck
from fishproof.emit.package import render_package
from fishproof.errors import InputError
from fishproof.report.latex import render_report
from fishproof.report.records import audit_file
from fishproof.results import Audit, Result
from fishproof.verify.verdict import claims_of, conclude, verify

_LONG_LIMIT = 600  # seconds, for a whole script or a function's cross-check


@dataclass(frozen=True)
class Build:
    audits: Sequence[Audit]
    accuracies: Sequence[Accuracy] = ()
    changed: Mapping[str, str] = field(default_factory=dict)  # path: how it stood before

    @property
    def is_verified(self) -> bool:
        return all(a.ok for a in self.audits) and not any(a.problem for a in self.accuracies)


def derive(workspace: Workspace, names: Sequence[str], pool: Workers) -> list[Script]:
    known = workspace.source_names()
    if unknown := [name for name in names if name not in known]:
        raise InputError(f"there is no source {unknown[0]!r}; the sources are {', '.join(known)}")
    names = list(dict.fromkeys(names)) or known
    scripts = []
    answers = pool.map("Deriving", workspace.run, [(name,) for name in names], _LONG_LIMIT)
    for name, answer in zip(names, answers, strict=True):
        if isinstance(answer, Failure):
            raise InputError(f"the script for {name} did not finish: {answer.reason}")
        scripts.append(answer)
    return scripts


def audit(sources: Sequence[Source], pool: Workers, timeout: float) -> list[Audit]:
    entries = [entry for source in sources for entry in source.entries]
    claims = list(dict.fromkeys(claim for entry in entries for claim in claims_of(entry)))
    answers = pool.map("Verifying", verify, [(claim,) for claim in claims], timeout)
    results = {
        claim: Result("undecided", answer.reason) if isinstance(answer, Failure) else answer
        for claim, answer in zip(claims, answers, strict=True)
    }
    return [Audit(s, tuple(conclude(entry, results) for entry in s.entries)) for s in sources]


def build(workspace: Workspace, out: Path, check: bool, pool: Workers, timeout: float) -> Build:
    """Nothing under `out` changes unless every stage succeeds, and never with `check`."""
    scripts = derive(workspace, (), pool)
    sources = [script.source for script in scripts]
    code = render_package(sources, workspace.template_folders)
    audits = audit(sources, pool, timeout)
    if not Build(audits).is_verified:
        return Build(audits)
    accuracies = _crosscheck(code, sources, pool)
    if not Build(audits, accuracies).is_verified:
        return Build(audits, accuracies)
    files = {f"generated/{scripts[0].package}/{name}": text for name, text in code.items()}
    for found in audits:
        files[f"reports/{found.source.name}.tex"] = render_report(found, scripts[0].package)
        files[f"reports/{found.source.name}.json"] = audit_file(found)
    try:
        return Build(
            audits, accuracies, (outputs.differences if check else outputs.write)(out, files)
        )
    except OSError as error:
        raise InputError(f"cannot use the output folder {out}: {error}") from error


def _crosscheck(
    code: Mapping[str, str], sources: Sequence[Source], pool: Workers
) -> list[Accuracy]:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in code.items():
            Path(folder, name).write_bytes(text.encode())
        jobs = [(Path(folder), s.name, export) for s in sources for export in s.exports]
        answers = pool.map("Cross-checking", crosscheck, jobs, _LONG_LIMIT)
    return [
        Accuracy(f"{module}.{export.name}", 0, fault=answer.reason)
        if isinstance(answer, Failure)
        else answer
        for (_, module, export), answer in zip(jobs, answers, strict=True)
    ]
