"""Finds a workspace's derivation scripts, and runs them."""

import importlib
import importlib.machinery
import importlib.util
import re
import sys
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from fishproof.claims import Export, Source
from fishproof.emit.units import DEFAULT_LIMIT
from fishproof.errors import InputError

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the bundled workspace; in a checkout it is the repository itself.
BUNDLED = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent.parent
_SCRIPTS = "derivations"
_DEFAULT_PACKAGE = "formulas"


@dataclass(frozen=True)
class Script:
    """What running one script gives."""

    source: Source
    package: str  # the name that the workspace gives its generated package
    error_limit: float  # for the functions in it


@dataclass(frozen=True)
class Workspace:
    root: Path

    @classmethod
    def at(cls, folder: Path) -> "Workspace":
        """The workspace in the folder, or the bundled one if the folder has none."""
        if not folder.is_dir():
            raise InputError(f"{folder} is not a folder")
        return cls(folder.resolve() if (folder / _SCRIPTS).is_dir() else BUNDLED)

    @property
    def template_folders(self) -> list[Path]:
        return [self.root / "codegen", BUNDLED / "codegen"]

    def source_names(self) -> list[str]:
        """One for each script, or folder of scripts. A leading underscore marks a helper."""
        scripts = self.root / _SCRIPTS
        names = []
        for path in sorted(scripts.iterdir(), key=lambda path: path.stem):
            is_script = path.suffix == ".py" if path.is_file() else any(path.glob("*.py"))
            if not is_script or path.name.startswith(("_", ".")):
                continue
            if not path.stem.isidentifier():
                raise InputError(f"{path}: name it with letters, digits and underscores only")
            if path.stem in names or (path.is_dir() and not (path / "__init__.py").is_file()):
                raise InputError(f"{path}: a source is one NAME.py or one NAME/__init__.py")
            names.append(path.stem)
        if not names:
            raise InputError(f"{scripts} has no derivation script")
        return names

    def groups(self, names: Sequence[str]) -> list[list[str]]:
        """The names, with each script beside those that it imports, so that they run only once."""
        known = self.source_names()
        if unknown := [name for name in names if name not in known]:
            raise InputError(
                f"there is no source {unknown[0]!r}; the sources are {', '.join(known)}"
            )
        imports = {name: self._imports(name) & {*names} - {name} for name in names}
        groups: list[list[str]] = []
        for name in sorted(imports, key=lambda name: -len(imports[name])):
            placed = {member for group in groups for member in group}
            if name not in placed:
                groups.append([name, *sorted(imports[name] - placed)])
        return groups

    def run(self, name: str) -> Script:
        return self.run_all([name])[0]

    def export(self, dotted: str) -> Export:
        """The function that SOURCE.FUNCTION names, if it is one formula."""
        source, _, name = dotted.partition(".")
        self.groups([source])
        formulas = {e.name: e for e in self.run(source).source.exports if type(e) is Export}
        if name not in formulas:
            raise InputError(f"{source} has no formula {name!r}; it has {', '.join(formulas)}")
        return formulas[name]

    def run_all(self, names: Sequence[str]) -> list[Script]:
        """Runs scripts, which are trusted Python. Whatever one raises names its file and line."""
        from fishproof.derive.exports import check_error_limit, check_identifier  # slow: SymPy
        from fishproof.derive.paper import Paper, source_of

        folder = self.root / _SCRIPTS
        path, scripts = folder / "__init__.py", []
        try:
            with _imported(folder) as package, redirect_stdout(sys.stderr):
                generated = getattr(package, "PACKAGE", _DEFAULT_PACKAGE)
                check_identifier(generated, "the generated package")
                limit = getattr(package, "ERROR_LIMIT", DEFAULT_LIMIT)
                check_error_limit(limit)
                for name in names:
                    path = self._files(name)[0]
                    paper = getattr(importlib.import_module(f"{_SCRIPTS}.{name}"), "paper", None)
                    if not isinstance(paper, Paper) or (source := source_of(paper)).name != name:
                        raise InputError(f'the script must set paper = Paper("{name}", ...)')
                    scripts.append(Script(source, generated, limit))
        except (Exception, SystemExit) as error:
            raise InputError(_located(error, folder, path)) from None
        return scripts

    def _files(self, name: str) -> list[Path]:
        """The script's own file comes first."""
        path = self.root / _SCRIPTS / name
        single = path.with_suffix(".py")
        return [single] if single.is_file() else [path / "__init__.py", *path.glob("*.py")]

    def _imports(self, name: str) -> set[str]:
        """The words in its import lines. A wrong guess costs only time."""
        lines = (line for file in self._files(name) for line in file.read_bytes().splitlines())
        imports = (line for line in lines if line.startswith((b"from ", b"import ")))
        return {word.decode() for line in imports for word in re.findall(rb"\w+", line)}


@contextmanager
def _imported(scripts: Path) -> Iterator[ModuleType]:
    """Makes the folder importable as `derivations`, afresh."""
    spec = importlib.machinery.ModuleSpec(_SCRIPTS, None, is_package=True)
    if (scripts / "__init__.py").is_file():
        spec = importlib.util.spec_from_file_location(_SCRIPTS, scripts / "__init__.py") or spec
    spec.submodule_search_locations = [str(scripts)]
    package = sys.modules[_SCRIPTS] = importlib.util.module_from_spec(spec)
    # Cached bytecode is matched by size and whole seconds, so it could hide a quick edit.
    saved, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        if spec.loader:
            spec.loader.exec_module(package)
        yield package
    finally:
        sys.dont_write_bytecode = saved
        for name in [name for name in sys.modules if name.partition(".")[0] == _SCRIPTS]:
            del sys.modules[name]


def _located(error: BaseException, scripts: Path, fallback: Path) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    places = [(f.filename, f.lineno) for f in frames if Path(f.filename).is_relative_to(scripts)]
    cause = str(error)
    if isinstance(error, SyntaxError):
        is_encoding = "null bytes" in error.msg or "utf-8" in error.msg.lower()
        cause = error.msg + ("; save the file as UTF-8" if is_encoding else "")
        if error.filename and Path(error.filename).is_relative_to(scripts):
            places.append((error.filename, error.lineno))
    place = ":".join(map(str, places[-1])) if places else getattr(error, "place", "") or fallback
    kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    return f"{place}: {kind}{cause}"
