"""The commands, as functions. They return plain data, described in docs/command-line.md.

Each imports its own part of the engine, so that a command pays only for what it uses.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from fishproof.errors import InputError
from fishproof.report.notebook import ClaimsRecord
from fishproof.schema import SCHEMA

TIMEOUT = 60.0  # seconds for each claim
CHECK_TIMEOUT = 20.0
REPLICATES = 500  # of a bootstrap
_FOR_EVER = 1e6  # timers refuse infinity
Folder = str | PathLike[str]


def build_workspace(
    folder: Folder = ".",
    *,
    out: Folder | None = None,
    check: bool = False,
    cache: bool = True,
    pdf: bool = False,
    keep_going: bool = False,
    timeout: float = TIMEOUT,
    progress: bool = False,
) -> dict[str, Any]:
    """Derive, verify, generate, cross-check and report. With `check`, only compare the output.

    With `keep_going`, write all that is sound even if something fails.
    """
    from fishproof.build.incremental import Request, build
    from fishproof.build.workspace import Workspace
    from fishproof.report.pdf import find_tex

    workspace, target = Workspace.at(Path(folder)), Path(folder if out is None else out)
    if target.exists() and not target.is_dir():
        raise InputError(f"the output folder {target} is a file")
    if check and pdf:
        raise InputError("--check writes nothing, so it cannot make PDFs")
    if check and keep_going:
        raise InputError("--check writes nothing, so it cannot be used with --keep-going")
    tex = find_tex() if pdf else ""
    request = Request(workspace, target, check, tex, _checked(timeout), keep_going)
    return ClaimsRecord(build(request, cache, progress))


def new_derivation(name: str, *, folder: Folder = ".", source: str | None = None) -> Path:
    """Adds a small working example, or a copy of a bundled source, and returns its path."""
    from fishproof.build.starter import write_starter

    return write_starter(Path(folder), name, source)


def audit_workspace(
    folder: Folder = ".",
    *,
    sources: Sequence[str] = (),
    timeout: float = TIMEOUT,
    progress: bool = False,
) -> dict[str, Any]:
    """The verdicts on the named sources, or on all."""
    from fishproof.build import pipeline
    from fishproof.build.workspace import Workspace
    from fishproof.report.records import audit_object
    from fishproof.workers import workers

    if isinstance(sources, str):
        raise InputError(f"sources is a list of names: write [{sources!r}]")
    workspace = Workspace.at(Path(folder))
    names = list(dict.fromkeys(sources)) or workspace.source_names()
    with workers(progress) as pool:
        scripts = pipeline.derive(workspace, names, pool)
        audits = pipeline.audit((script.source for script in scripts), pool, _checked(timeout))
    return ClaimsRecord(audit_object([audits[name] for name in names]))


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
    from fishproof.build.workspace import Workspace
    from fishproof.report.records import audit_object
    from fishproof.report.text import finding_text
    from fishproof.workers import workers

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
        # A chosen claim may rest on the value of any earlier step.
        ids = [entry.id for entry in entries]
        earlier = whole.entries[: whole.entries.index(entries[-1]) + 1]
        needed = (e for e in earlier if e.id in ids or any(step.has_value for step in e.steps))
        part = replace(whole, entries=tuple(needed))
        audit = pipeline.audit([part], pool, _checked(timeout))[source]
    audit = replace(audit, findings=tuple(f for f in audit.findings if f.entry.id in ids))
    text = "\n\n".join(finding_text(finding, source) for finding in audit.findings)
    return ClaimsRecord(audit_object([audit]), text=text)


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
    from fishproof.textfiles import decoded, read_bytes

    text, guess = decoded(read_bytes(Path(path)), encoding)
    return check_text(text, _checked(timeout), progress, guess)


def emit_formula(
    text: str, *, to: str = "numpy", folder: Folder = ".", progress: bool = False
) -> dict[str, Any]:
    """Accurate `code` for "f(x, y) = EXPRESSION where ...", and its worst error."""
    from fishproof.build.workspace import Workspace
    from fishproof.emit.package import TARGETS
    from fishproof.emit.single import emit_text
    from fishproof.report.records import accuracy_record
    from fishproof.workers import workers

    if to not in TARGETS:
        raise InputError(f"there is no target {to!r}; the targets are {', '.join(TARGETS)}")
    with workers(progress, most=1) as pool:
        code, accuracy = emit_text(text, to, Workspace.at(Path(folder)).template_folders, pool)
    record = accuracy_record(accuracy).items()
    finite = {key: None if value == math.inf else value for key, value in record}
    return {"schema": SCHEMA, "ok": not accuracy.problem, "code": code} | finite


def compare_function(
    formula: str, function: str | None = None, *, csv: Folder | None = None, folder: Folder = "."
) -> dict[str, Any]:
    """Runs "FILE:FUNCTION" against "SOURCE.FUNCTION", or writes reference vectors, or both."""
    from fishproof.build.workspace import Workspace
    from fishproof.emit.compare import compared, vectors_of, write_vectors

    path, _, name = (function or "").rpartition(":")
    if not (path and name) and (function is not None or csv is None):
        raise InputError("name your function as FILE:FUNCTION, or give --csv FILE")
    export = Workspace.at(Path(folder)).export(formula)
    vectors = vectors_of(export)
    found = compared(export, vectors, Path(path), name) if function else {"ok": True}
    if csv is not None:
        write_vectors(export, vectors, Path(csv))
    return {"schema": SCHEMA, "name": formula, "points": len(vectors)} | found


def fit_file(
    path: Folder | None = None,
    *,
    index: Sequence[Folder] = (),
    model: str = "schaefer",
    method: str = "continuous",
    shape: float | None = None,
    start_depletion: float | str | None = None,
    inverse_q: float | None = None,
    recovery_f: float | None = None,
    bootstrap: int = REPLICATES,
    seed: int = 0,
    plot: Folder | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    decimal: str = "",
    encoding: str | None = None,
) -> dict[str, Any]:
    """Fits a production model to catch and index series; with no path, to Schaefer's halibut."""
    from fishproof.installation import BUNDLED

    with _bundled_functions():
        from fishproof.fit.options import Options
        from fishproof.fit.reading import Reader
        from fishproof.fit.record import fit_record

    options = Options(model, method, shape, start_depletion, inverse_q, recovery_f, bootstrap, seed)
    if plot is not None:
        with _bundled_functions():
            from fishproof.fit.plot import check_target, save_plot

        check_target(Path(plot))
    choices = {role: [x] if isinstance(x, str) else x for role, x in (columns or {}).items()}
    files = [index] if isinstance(index, str | PathLike) else index
    reader = Reader(choices, decimal, encoding)
    main = BUNDLED / "examples/halibut.csv" if path is None else Path(path)
    with _bundled_functions():
        found = fit_record(reader.series(main, list(map(Path, files))), options, reader.notes)
    if plot is not None:
        save_plot(found, Path(plot))
    return found


@contextmanager
def _bundled_functions() -> Iterator[None]:
    """In a checkout, a build that kept going may have left some of them out."""
    try:
        yield
    except (ImportError, AttributeError) as error:
        owner = error.name if isinstance(error, ImportError) else getattr(error.obj, "__name__", "")
        if str(owner).partition(".")[0] != "fishformulas":
            raise
        advice = "mend the bundled derivations, and run fishproof build"
        raise InputError(
            f"a fit needs a function that is not written ({error}); {advice}"
        ) from None


def _checked(timeout: float) -> float:
    if not timeout > 0:
        raise InputError(f"the time limit must be a positive number of seconds, not {timeout}")
    return min(timeout, _FOR_EVER)
