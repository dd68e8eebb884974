"""A build that redoes only what has changed, and says why.

An unchanged workspace is recognised before any of the engine is imported.
"""

import os
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fishproof.build import outputs
from fishproof.build.cache import Cache, Unusable, turn_to_write
from fishproof.build.inputs import Digests, digest, digests
from fishproof.build.workspace import Workspace
from fishproof.errors import InputError

if TYPE_CHECKING:
    from fishproof.build.pipeline import Build
    from fishproof.emit.crosscheck import Accuracy

Record = dict[str, Any]


@dataclass(frozen=True)
class Request:
    workspace: Workspace
    out: Path
    check: bool
    tex: str  # the program that makes PDFs, if any are wanted
    timeout: float
    keep_going: bool = False


@dataclass(frozen=True)
class _Last:
    """How the last build went."""

    inputs: Digests
    timeout: float
    tex: str
    written: dict[str, str]  # digests, by path in the output; none if it wrote none
    versions: dict[str, str]  # of the functions that were last generated
    record: Record


def build(request: Request, use_cache: bool, progress: bool) -> Record:
    cache = Cache(request.workspace.root) if use_cache and not request.check else None
    known, last = own_inputs(request.workspace), None
    try:
        last = cache.load("last") if cache else None
        reasons = _reasons(request, last, known) if last else ["the cache is not used"]
    except Unusable as why:
        reasons = [str(why)]
    if last and not reasons:
        nothing = dict.fromkeys(last.record["redone"], 0)
        return {
            **last.record,
            "files": {},
            "reasons": [],
            "redone": nothing,
            "changed_verdicts": [],
            "changed_functions": {},
        }
    for reason in reasons if progress else ():
        print(f"Building, because {reason}", file=sys.stderr)
    built, record = _run(request, cache, progress)
    record |= {"reasons": reasons, **_changes(last, record, built)}
    if cache:
        contents = built.files.contents() if built.files else {}
        written = {name: digest(content) for name, content in contents.items()}
        versions = dict(built.code.versions if built.files or not last else last.versions)
        inputs = known | built.read
        cache.save("last", _Last(inputs, request.timeout, request.tex, written, versions, record))
    return record


def last_inputs(workspace: Workspace) -> Digests:
    with suppress(Unusable):
        return dict(Cache(workspace.root).load("last").inputs)
    return {}


def own_inputs(workspace: Workspace) -> Digests:
    """Those that can appear without any script having changed."""
    return digests(workspace.python_files()) | workspace.templates()


def _reasons(request: Request, last: _Last, known: Digests) -> list[str]:
    reasons, root = [], request.workspace.root
    for path, now in (digests(last.inputs) | known).items():
        if now != (before := last.inputs.get(path, "")):
            name = path.relative_to(root) if path.is_relative_to(root) else path
            reasons.append(f"{name} {'is new' if not before else 'changed' if now else 'is gone'}")
    reasons += ["the time limit changed"] * (request.timeout != last.timeout)
    reasons += ["PDFs are wanted"] * (request.tex not in ("", last.tex))
    found = digests(request.out / name for name in last.written)
    if wrong := [name for name, own in last.written.items() if found[request.out / name] != own]:
        others = f", and {len(wrong) - 1} more" * (len(wrong) > 1)
        reasons.append(f"{wrong[0]} is missing or edited{others}")
    return reasons or ["the last build failed"] * (not last.record["ok"])


def _run(request: Request, cache: Cache | None, progress: bool) -> tuple["Build", Record]:
    from fishproof.build import pipeline
    from fishproof.build.reports import Wanted
    from fishproof.emit.crosscheck import crosscheck
    from fishproof.report.records import accuracy_record, audit_object, omissions_object
    from fishproof.verify.verdict import verify
    from fishproof.workers import workers

    workspace, built = request.workspace, None
    with workers(progress) as pool:
        with suppress(Unusable):
            pool.memory = cache.load("answers") if cache else {}
        try:
            wanted = Wanted(views=not request.check, tex=request.tex)
            built = pipeline.build(workspace, pool, request.timeout, wanted, request.keep_going)
        finally:
            # What a failed build did not reach will be wanted once it is mended.
            kept = {} if built and built.ok else pool.memory
            if cache:
                cache.save("answers", kept | pool.answers())
    changed = _applied(request, built.files) if built.files else {}
    measured = [*built.code.accuracies, *built.rejected]
    stages: Record = {"scripts": workspace.attempt, "checks": verify, "functions": crosscheck}
    return built, audit_object(built.audits) | {
        "ok": built.ok and not (request.check and changed),
        "functions": [
            accuracy_record(found) | _place(found, built, workspace.root) for found in measured
        ],
        **omissions_object(built.audits),
        "files": changed,
        "redone": {name: pool.count_started(task) for name, task in stages.items()},
    }


def _place(found: "Accuracy", built: "Build", root: Path) -> Record:
    """A function's problem ends with the line that exports it."""
    if not found.problem:
        return {}
    source, _, name = found.function.partition(".")
    file, line = next(a for a in built.audits if a.source.name == source).source.bases[name].place
    return {"problem": f"{found.problem} ({file.removeprefix(f'{root}{os.sep}')}:{line})"}


def _applied(request: Request, files: outputs.Files) -> dict[str, str]:
    try:
        if request.check:
            return outputs.differences(request.out, files)
        with turn_to_write(request.out):
            return outputs.write(request.out, files)
    except OSError as error:
        raise InputError(f"cannot use the output folder {request.out}: {error}") from error


def _changes(last: _Last | None, record: Record, built: "Build") -> Record:
    """What differs from the last build."""
    if not last:
        return {"changed_verdicts": [], "changed_functions": {}}
    before, after = ({c["id"]: c for c in r["claims"]} for r in (last.record, record))
    set_aside = {f.entry.id for audit in built.audits for f in audit.findings if f.is_set_aside}
    verdicts = [
        {key: claim[key] for key in ("id", "source", "label", "title")} | {"was": was, "now": now}
        for name, claim in (before | after).items()
        if name not in set_aside
        and (was := before.get(name, {}).get("verdict"))
        != (now := after.get(name, {}).get("verdict"))
    ]
    old, new = last.versions, built.code.versions if built.files else last.versions
    functions = {
        name: "new" if name not in old else "changed" if name in new else "removed"
        for name in {**old, **new}
        if old.get(name) != new.get(name)
    }
    return {"changed_verdicts": verdicts, "changed_functions": functions}
