"""Finds a workspace's derivation scripts, and runs them."""

import importlib
import importlib.machinery
import importlib.util
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from fishproof.claims import Source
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

    def run(self, name: str) -> Script:
        """Runs a script, which is trusted Python. Whatever it raises names its file and line."""
        from fishproof.derive.exports import check_identifier  # these import SymPy
        from fishproof.derive.paper import Paper, source_of

        scripts = self.root / _SCRIPTS
        path = (
            scripts / name / "__init__.py" if (scripts / name).is_dir() else scripts / f"{name}.py"
        )
        try:
            with _imported(scripts) as package, redirect_stdout(sys.stderr):
                paper = getattr(importlib.import_module(f"{_SCRIPTS}.{name}"), "paper", None)
            if not isinstance(paper, Paper) or (source := source_of(paper)).name != name:
                raise InputError(f'the script must set paper = Paper("{name}", ...)')
            path = scripts / "__init__.py"
            generated = getattr(package, "PACKAGE", _DEFAULT_PACKAGE)
            check_identifier(generated, "the generated package")
        except (Exception, SystemExit) as error:
            raise InputError(_located(error, scripts, path)) from None
        return Script(source, generated)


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
        cause = error.msg
        if error.filename and Path(error.filename).is_relative_to(scripts):
            places.append((error.filename, error.lineno))
    place = ":".join(map(str, places[-1])) if places else getattr(error, "place", "") or fallback
    kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    return f"{place}: {kind}{cause}"
