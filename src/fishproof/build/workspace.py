"""Finds a workspace's derivation scripts, and runs them."""

import io
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

from fishproof.build.inputs import Digests, digests, reads
from fishproof.claims import Claim, Export, Omission, ScriptError, Source
from fishproof.errors import InputError, check_identifier
from fishproof.installation import BUNDLED

if TYPE_CHECKING:
    from fishproof.derive.contents import Run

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
        """Runs a script, which is trusted Python. Each error in it names its file and line."""
        script = self.attempt(name)
        if script.source.errors:
            raise InputError(self.errors_text([script.source]))
        return script

    def errors_text(self, sources: Sequence[Source]) -> str:
        in_order = sorted(sources, key=lambda source: source.name)
        errors = dict.fromkeys(error for source in in_order for error in source.errors)
        lines = [f"the scripts have {len(errors)} errors:"] * (len(errors) > 1)
        lines += [f"{self.root}{os.sep}{error}" for error in errors]
        if skipped := sum(source.skipped for source in sources):
            lines.append(f"Statements that could not run as a result: {skipped}.")
        return "\n".join(lines)

    def halted(self, name: str, reason: str) -> Script:
        """Stands for a script whose process gave no answer, and so named no package."""
        file = self.script_file(name).relative_to(self.root).as_posix()
        error = ScriptError(file, None, f"the script for {name} did not finish: {reason}")
        omission = Omission("function", "*", error.message)
        source = Source(name, name, "", (), (), (), errors=(error,), omissions=(omission,))
        return Script(source, "", None, {})

    def attempt(self, name: str) -> Script:
        """Runs all of a script that can run. Its source has the errors."""
        from fishproof.build.running import Runner  # slow: SymPy
        from fishproof.derive.contents import Run
        from fishproof.derive.exports import check_error_limit

        runner = Runner(folder := self.root / SCRIPTS, Run(name))
        try:
            with reads(folder) as files, runner.package() as package, redirect_stdout(sys.stderr):
                generated = getattr(package, "PACKAGE", _DEFAULT_PACKAGE)
                check_identifier(generated, "the generated package")
                if (limit := getattr(package, "ERROR_LIMIT", None)) is not None:
                    check_error_limit(limit)
                runner.execute(self.script_file(name))
        except (Exception, SystemExit) as error:  # without its settings, no source can be built
            located = runner.located(error, folder / "__init__.py")
            raise InputError(f"{self.root}{os.sep}{located}") from None
        source = runner.source(partial(self._run_again, failures=runner.failures), _is_proved)
        source = replace(source, run_altered=partial(self._run_altered, name))
        return Script(source, generated, limit, files)

    def _run_altered(self, name: str, steps: tuple[tuple[str, int], ...]) -> Source:
        from fishproof.derive.contents import Run  # slow: SymPy

        self._run_again(again := Run(name, altered=steps))
        return again.own.source() if again.own else Source(name, "", "", (), (), ())

    def _run_again(self, run: "Run", failures: int = 0) -> bool:
        """Whether no more than so many statements fail."""
        from fishproof.build.running import Runner  # slow: SymPy

        runner = Runner(self.root / SCRIPTS, run)
        with runner.package(), redirect_stdout(io.StringIO()):
            runner.execute(self.script_file(run.paper))
        return runner.failures <= failures


@cache
def _is_proved(claim: Claim) -> bool:
    from fishproof.verify.verdict import verify  # slow to import

    return verify(claim, _SECONDS_FOR_A_SIGN).verdict == "proved"
