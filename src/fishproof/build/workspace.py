"""Finds a workspace's derivation scripts, and runs them."""

import importlib
import importlib.machinery
import importlib.util
import io
import sys
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from types import ModuleType

from fishproof.build.inputs import ENGINE, Digests, digests, reads
from fishproof.claims import Claim, Entry, Export, Source
from fishproof.errors import InputError, check_identifier

# A wheel carries the bundled workspace; in a checkout it is the repository itself.
BUNDLED = ENGINE / "bundled" if (ENGINE / "bundled").is_dir() else ENGINE.parent.parent
SCRIPTS = "derivations"
_DEFAULT_PACKAGE = "formulas"
_SECONDS_FOR_A_SIGN = 5  # after that, a second run of the script is the quicker way


@dataclass(frozen=True)
class Script:
    """What running one script gives."""

    source: Source
    package: str  # the name that the workspace gives its generated package
    error_limit: float | None  # for the functions in it
    files: Digests  # those that it read


@dataclass(frozen=True)
class Workspace:
    root: Path

    @classmethod
    def at(cls, folder: Path) -> "Workspace":
        """The workspace in the folder, or the bundled one if the folder has none."""
        if not folder.is_dir():
            raise InputError(f"{folder} is not a folder")
        return cls(folder.resolve() if (folder / SCRIPTS).is_dir() else BUNDLED)

    @property
    def template_folders(self) -> list[Path]:
        return [self.root / "codegen", BUNDLED / "codegen"]

    def templates(self) -> Digests:
        found = (path for folder in self.template_folders for path in folder.rglob("*"))
        return digests(path for path in found if path.is_file())

    def source_names(self) -> list[str]:
        """One for each script, or folder of scripts. A leading underscore marks a helper."""
        scripts = self.root / SCRIPTS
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

    def check_names(self, names: Sequence[str]) -> None:
        known = self.source_names()
        if unknown := [name for name in names if name not in known]:
            raise InputError(
                f"there is no source {unknown[0]!r}; the sources are {', '.join(known)}"
            )

    def script_file(self, name: str) -> Path:
        single = self.root / SCRIPTS / f"{name}.py"
        return single if single.is_file() else self.root / SCRIPTS / name / "__init__.py"

    def export(self, dotted: str) -> Export:
        """The function that SOURCE.FUNCTION names, if it is one formula."""
        source, _, name = dotted.partition(".")
        self.check_names([source])
        formulas = {e.name: e for e in self.run(source).source.exports if type(e) is Export}
        if name not in formulas:
            raise InputError(f"{source} has no formula {name!r}; it has {', '.join(formulas)}")
        return formulas[name]

    def python_files(self) -> tuple[Path, ...]:
        """One that appears can change what a script imports, though no file has changed."""
        return tuple(sorted((self.root / SCRIPTS).rglob("[!.]*.py")))

    def run(self, name: str) -> Script:
        """Runs a script, which is trusted Python. Whatever it raises names its file and line."""
        from fishproof.derive.exports import check_error_limit  # slow: SymPy
        from fishproof.derive.paper import Paper, source_of
        from fishproof.derive.second_run import settled_source

        folder = self.root / SCRIPTS
        path = folder / "__init__.py"
        try:
            with reads(folder) as files, _imported(folder) as package, redirect_stdout(sys.stderr):
                generated = getattr(package, "PACKAGE", _DEFAULT_PACKAGE)
                check_identifier(generated, "the generated package")
                if (limit := getattr(package, "ERROR_LIMIT", None)) is not None:
                    check_error_limit(limit)
                path = self.script_file(name)
                paper = getattr(self._import(name), "paper", None)
                if not isinstance(paper, Paper) or source_of(paper).name != name:
                    raise InputError(f'the script must set paper = Paper("{name}", ...)')
            source = settled_source(paper, lambda: self._run_quietly(name), _is_proved)
        except (Exception, SystemExit) as error:
            raise InputError(_located(error, folder, path)) from None
        source = replace(source, run_altered=partial(self._run_altered, name))
        return Script(source, generated, limit, files)

    def _run_altered(self, name: str, step: tuple[str, int]) -> dict[str, Entry]:
        from fishproof.derive.paper import SecondRun  # slow: SymPy
        from fishproof.derive.second_run import finishes

        finishes(again := SecondRun(name, altered=step), lambda: self._run_quietly(name))
        return again.entries

    def _import(self, name: str) -> ModuleType:
        module = importlib.import_module(f"{SCRIPTS}.{name}")
        is_folder = self.script_file(name).parent != self.root / SCRIPTS
        for section in getattr(module, "SECTIONS", ()) if is_folder else ():
            importlib.import_module(f".{section}", module.__name__)
        return module

    def _run_quietly(self, name: str) -> None:
        with _imported(self.root / SCRIPTS), redirect_stdout(io.StringIO()):
            self._import(name)


@cache
def _is_proved(claim: Claim) -> bool:
    from fishproof.verify.verdict import verify  # slow to import

    return verify(claim, _SECONDS_FOR_A_SIGN).verdict == "proved"


@contextmanager
def _imported(scripts: Path) -> Iterator[ModuleType]:
    """Makes the folder importable as `derivations`, afresh."""
    spec = importlib.machinery.ModuleSpec(SCRIPTS, None, is_package=True)
    if (scripts / "__init__.py").is_file():
        spec = importlib.util.spec_from_file_location(SCRIPTS, scripts / "__init__.py") or spec
    spec.submodule_search_locations = [str(scripts)]
    package = sys.modules[SCRIPTS] = importlib.util.module_from_spec(spec)
    # Cached bytecode is matched by size and whole seconds, so it could hide a quick edit.
    saved, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        if spec.loader:
            spec.loader.exec_module(package)
        yield package
    finally:
        sys.dont_write_bytecode = saved
        for name in [name for name in sys.modules if name.partition(".")[0] == SCRIPTS]:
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
