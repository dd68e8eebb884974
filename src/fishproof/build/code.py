"""The stage that generates code, in every language."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from pathlib import Path

from fishproof.build.workspace import Workspace
from fishproof.claims import Omission, Source
from fishproof.emit.crosscheck import Accuracy
from fishproof.emit.functions import functions_of
from fishproof.emit.guards import with_guard
from fishproof.emit.package import Module, render_file, render_package
from fishproof.emit.route import Settings, accurate_code, importable
from fishproof.emit.units import DEFAULT_LIMIT
from fishproof.errors import InputError
from fishproof.workers import LONG_LIMIT, Workers


@dataclass(frozen=True)
class Code:
    package: str = ""
    limit: float = DEFAULT_LIMIT
    files: Mapping[str, str] = field(default_factory=dict)
    versions: Mapping[str, str] = field(default_factory=dict)  # a digest of each function's code
    accuracies: Sequence[Accuracy] = ()

    def importable(self) -> AbstractContextManager[Path]:
        """The NumPy package, in a temporary folder."""
        own = (name for name in self.files if name.startswith(f"generated/{self.package}/"))
        return importable({Path(name).name: self.files[name] for name in own})


def generate(
    sources: Sequence[Source],
    workspace: Workspace,
    package: str,
    limit: float | None,
    pool: Workers,
) -> Code:
    """`limit` is the one that the workspace sets, if any."""
    settings = Settings(tuple(workspace.template_folders), repr(workspace.templates()), limit)
    found = accurate_code([source for source in sources if source.exports], settings, pool)
    notes = tuple(function.stated_error for _, functions in found.modules for function in functions)
    inputs = tuple(source for source, _ in found.modules), notes, settings, package
    others = pool.recall(inputs, LONG_LIMIT, _other_languages, found.modules, settings, package)
    files = {f"generated/{package}/{name}": text for name, text in found.package.items()}
    files |= others.required("the generated code")
    return Code(package, limit or DEFAULT_LIMIT, files, found.versions, found.accuracies)


def unwritable(
    sources: Sequence[Source], workspace: Workspace, pool: Workers
) -> list[list[Omission]]:
    """Why `generate` failed: for each source, its first function that can have no code, if any."""
    folders = tuple(workspace.template_folders)
    guarded = [replace(s, exports=tuple(map(with_guard, s.exports))) for s in sources]
    for trials in (sources, guarded):  # a guard needs code for the value, besides the form
        tasks = [pool.start(LONG_LIMIT, _first_obstacle, source, folders) for source in trials]
        if any(found := [task.required("the generated code") for task in tasks]):
            break
    return found


def _first_obstacle(source: Source, folders: tuple[Path, ...]) -> list[Omission]:
    for count, export in enumerate(source.exports, 1):
        try:
            modules = [(source, functions_of(replace(source, exports=source.exports[:count]))[-1:])]
            render_package(modules, folders, DEFAULT_LIMIT)
            _other_languages(modules, Settings(folders), "trial")
        except Exception as error:
            why = error if isinstance(error, InputError) else f"fishproof failed, with {error!r}"
            return [Omission("function", export.name, f"its code cannot be generated: {why}")]
    return []


def _other_languages(modules: Sequence[Module], settings: Settings, package: str) -> dict[str, str]:
    limit = settings.limit or DEFAULT_LIMIT
    return {
        f"generated/{target}/{package}.{suffix}": render_file(
            target, modules, settings.folders, limit, package
        )
        for target, suffix in (("r", "R"), ("c", "h"))
        if modules
    }
