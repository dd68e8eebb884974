"""The stage that generates code, in every language."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path

from fishproof.build.workspace import Workspace
from fishproof.claims import Source
from fishproof.emit.crosscheck import Accuracy
from fishproof.emit.package import Module, render_file
from fishproof.emit.route import Settings, accurate_code, importable
from fishproof.emit.units import DEFAULT_LIMIT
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


def _other_languages(modules: Sequence[Module], settings: Settings, package: str) -> dict[str, str]:
    limit = settings.limit or DEFAULT_LIMIT
    return {
        f"generated/{target}/{package}.{suffix}": render_file(
            target, modules, settings.folders, limit, package
        )
        for target, suffix in (("r", "R"), ("c", "h"))
        if modules
    }
