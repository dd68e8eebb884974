"""The commands, as functions. They return plain data, described in docs/command-line.md.

Each imports its own part of the engine, so that a command pays only for what it uses.
"""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from fishproof.errors import InputError

TIMEOUT = 60.0  # seconds for each claim
CHECK_TIMEOUT = 20.0
_FOR_EVER = 1e6  # timers refuse infinity
Folder = str | PathLike[str]


def build_workspace(
    folder: Folder = ".",
    *,
    out: Folder | None = None,
    check: bool = False,
    timeout: float = TIMEOUT,
    progress: bool = False,
) -> dict[str, Any]:
    """Derive, verify, generate, cross-check and report. With `check`, only compare the output."""
    from fishproof.build import pipeline
    from fishproof.build.workers import workers
    from fishproof.build.workspace import Workspace
    from fishproof.report.records import audit_object

    workspace, target = Workspace.at(Path(folder)), Path(folder if out is None else out)
    if target.exists() and not target.is_dir():
        raise InputError(f"the output folder {target} is a file")
    with workers(progress) as pool:
        built = pipeline.build(workspace, target, check, pool, _checked(timeout))
    functions = [
        {
            "name": accuracy.function,
            "points": accuracy.points,
            "worst_error": accuracy.worst,
            "worst_at": dict(accuracy.where),
            "problem": accuracy.problem or None,
        }
        for accuracy in built.accuracies
    ]
    ok = built.is_verified and not (check and built.changed)
    return audit_object(built.audits) | {
        "ok": ok,
        "functions": functions,
        "files": dict(built.changed),
    }


def audit_workspace(
    folder: Folder = ".",
    *,
    sources: Sequence[str] = (),
    timeout: float = TIMEOUT,
    progress: bool = False,
) -> dict[str, Any]:
    """The verdicts on the named sources, or on all."""
    from fishproof.build import pipeline
    from fishproof.build.workers import workers
    from fishproof.build.workspace import Workspace
    from fishproof.report.records import audit_object

    if isinstance(sources, str):
        raise InputError(f"sources is a list of names: write [{sources!r}]")
    workspace = Workspace.at(Path(folder))
    names = list(dict.fromkeys(sources)) or workspace.source_names()
    with workers(progress) as pool:
        scripts = pipeline.derive(workspace, names, pool)
        audits = pipeline.audit((script.source for script in scripts), pool, _checked(timeout))
    return audit_object([audits[name] for name in names])


def show_claims(
    source: str,
    label: str,
    *,
    folder: Folder = ".",
    timeout: float = TIMEOUT,
    progress: bool = False,
) -> dict[str, Any]:
    """The audit of the claims with one label, or one id, and their derivations as `text`."""
    from fishproof.build import pipeline
    from fishproof.build.workers import workers
    from fishproof.build.workspace import Workspace
    from fishproof.report.records import audit_object
    from fishproof.report.text import finding_text

    with workers(progress) as pool:
        (whole,) = (s.source for s in pipeline.derive(Workspace.at(Path(folder)), [source], pool))
        entries = [entry for entry in whole.entries if label in (entry.label, entry.id)] or [
            entry
            for entry in whole.entries
            if entry.label.casefold() == label.strip("()").casefold()
        ]
        if not entries:
            labels = ", ".join(dict.fromkeys(entry.label for entry in whole.entries))
            raise InputError(f"{source} has no label {label!r}; its labels are {labels}")
        chosen = replace(whole, entries=tuple(entries))
        audit = pipeline.audit([chosen], pool, _checked(timeout))[source]
    text = "\n\n".join(finding_text(finding, source) for finding in audit.findings)
    return audit_object([audit]) | {"text": text}


def check_claims(
    text: str, *, timeout: float = CHECK_TIMEOUT, progress: bool = False
) -> dict[str, Any]:
    """The verdict on each line of text or LaTeX, with repairs. A bad line has an `error`."""
    from fishproof.check.batch import check_text

    if not isinstance(text, str):
        raise InputError(f"expected the claims as one text, but got a {type(text).__name__}")
    return check_text(text, _checked(timeout), progress)


def check_file(
    path: Folder,
    *,
    encoding: str | None = None,
    timeout: float = CHECK_TIMEOUT,
    progress: bool = False,
) -> dict[str, Any]:
    """The same for a file."""
    from fishproof.check.batch import check_text
    from fishproof.check.lines import read_file

    text, guess = read_file(Path(path), encoding)
    return check_text(text, _checked(timeout), progress, guess)


def _checked(timeout: float) -> float:
    if not timeout > 0:
        raise InputError(f"the time limit must be a positive number of seconds, not {timeout}")
    return min(timeout, _FOR_EVER)
