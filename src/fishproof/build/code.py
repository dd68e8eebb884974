"""The stages that generate code and cross-check it."""

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from fishproof.build.inputs import digest
from fishproof.build.workspace import Workspace
from fishproof.claims import Export, Source
from fishproof.emit.crosscheck import Accuracy, crosscheck
from fishproof.emit.functions import Function, functions_of
from fishproof.emit.package import Module, render_file, render_package
from fishproof.emit.samples import is_slow, samples
from fishproof.emit.units import DEFAULT_LIMIT
from fishproof.workers import LONG_LIMIT, Failure, Workers


@dataclass(frozen=True)
class Code:
    package: str = ""
    limit: float = DEFAULT_LIMIT
    files: Mapping[str, str] = field(default_factory=dict)
    versions: Mapping[str, str] = field(default_factory=dict)  # a digest of each function's code
    accuracies: Sequence[Accuracy] = ()

    @contextmanager
    def importable(self) -> Iterator[Path]:
        """The NumPy package, in a temporary folder."""
        with tempfile.TemporaryDirectory() as folder:
            for name, text in self.files.items():
                if name.startswith(f"generated/{self.package}/"):
                    Path(folder, Path(name).name).write_bytes(text.encode())
            yield Path(folder)


def generate(
    sources: Sequence[Source], workspace: Workspace, package: str, limit: float, pool: Workers
) -> Code:
    exporting = [replace(s, entries=(), plots=()) for s in sources if s.exports]
    code = _crosschecked(_rendered(exporting, workspace, package, limit, pool), exporting, pool)
    if (cured := _with_better_forms(exporting, code.accuracies, pool)) != exporting:
        return _crosschecked(_rendered(cured, workspace, package, limit, pool), cured, pool)
    return code


def _rendered(
    sources: Sequence[Source], workspace: Workspace, package: str, limit: float, pool: Workers
) -> Code:
    plans = {source: pool.recall(source, LONG_LIMIT, functions_of, source) for source in sources}
    modules = [(s, task.required(f"the code for {s.name}")) for s, task in plans.items()]
    templates, code = repr(workspace.templates()), Code(package, limit)
    inputs = tuple(sources), templates, package, limit
    task = pool.recall(inputs, LONG_LIMIT, _filled, code, modules, workspace, templates)
    return task.required("the generated code")


def _filled(code: Code, modules: Sequence[Module], workspace: Workspace, templates: str) -> Code:
    folders, package = workspace.template_folders, code.package
    texts = render_package(modules, folders, code.limit)
    files = {f"generated/{package}/{name}": text for name, text in texts.items()}
    for target, suffix in (("r", "R"), ("c", "h")) if modules else ():
        text = render_file(target, modules, folders, code.limit, package)
        files[f"generated/{target}/{package}.{suffix}"] = text
    versions = {
        f"{source.name}.{function.export.name}": _version(function, source, templates)
        for source, functions in modules
        for function in functions
    }
    return replace(code, files=files, versions=versions)


def _version(function: Function, source: Source, templates: str) -> str:
    text = function.export.summary, function.description(source)
    return digest(repr((function.reached, text, templates)).encode())


def _crosschecked(code: Code, sources: Sequence[Source], pool: Workers) -> Code:
    jobs = {f"{s.name}.{export.name}": (s.name, export) for s in sources for export in s.exports}
    tasks = {}
    with code.importable() as folder:
        for name in sorted(jobs, key=lambda name: not is_slow(jobs[name][1])):  # none runs on alone
            inputs = jobs[name], code.versions[name], code.limit
            tasks[name] = pool.recall(
                inputs, LONG_LIMIT, crosscheck, folder, *jobs[name], code.limit
            )
        pool.wait("Cross-checking", tasks.values())
    answers = {name: tasks[name].answer() for name in jobs}
    accuracies = [
        Accuracy(name, 0, fault=answer.reason) if isinstance(answer, Failure) else answer
        for name, answer in answers.items()
    ]
    return replace(code, accuracies=accuracies)


def _with_better_forms(
    sources: Sequence[Source], accuracies: Sequence[Accuracy], pool: Workers
) -> list[Source]:
    """Searches for a form for each function that fails and has none of its own."""
    exports = [export for source in sources for export in source.exports]
    tasks = {
        export: pool.recall((export, found.where), LONG_LIMIT, _stabilised, export, found.where)
        for export, found in zip(exports, accuracies, strict=True)
        if found.problem and found.where and type(export) is Export and not export.without_hint
    }
    answers = {export: task.answer() for export, task in tasks.items()}
    better = {old: new for old, new in answers.items() if not isinstance(new, Failure)}
    return [replace(s, exports=tuple(better.get(e, e) for e in s.exports)) for s in sources]


def _stabilised(export: Export, worst_point: tuple[tuple[str, float], ...]) -> Export:
    from fishproof.emit.stabilise.search import stabilised  # SymPy is slow to import

    return stabilised(export, [*samples(export), dict(worst_point)])
