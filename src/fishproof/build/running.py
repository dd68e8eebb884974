"""Runs a script one top-level statement at a time, so that one error hides no other.

A statement that fails takes with it all that it should have made. One that then needs any of
that is counted, and not reported.
"""

import __future__

import ast
import builtins
import importlib
import importlib.util
import re
import sys
import threading
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import partial
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType

from fishproof.build.losses import Losses, losses_of
from fishproof.claims import Claim, Omission, ScriptError, Source
from fishproof.derive.contents import Contents, Place, Run, current_run
from fishproof.derive.paper import Paper, contents_of, scope_of
from fishproof.derive.scope import Lost, UnknownName
from fishproof.derive.second_run import RunAgain, settled_source
from fishproof.errors import InputError

_SECONDS_OF_SILENCE = 20


class Runner:
    def __init__(self, scripts: Path, run: Run) -> None:
        self._scripts, self._run = scripts, run
        self._contents: Contents | None = None
        self._errors: list[ScriptError] = []
        self._skipped = 0
        self._is_sound = True  # it is known what each failed statement should have done
        self._lost_names: set[str] = set()  # of Python
        self._awaited: set[str] = set()  # patterns of symbols and functions that were not declared
        self._omissions: list[Omission] = []
        self._statement: ast.stmt | None = None  # the one that is running

    @property
    def failures(self) -> int:
        return len(self._errors) + self._skipped

    @property
    def _imports(self) -> tuple[str, ...]:
        return tuple(paper.name for paper in self._run.papers if paper.name != self._run.paper)

    @contextmanager
    def package(self) -> Iterator[ModuleType]:
        """Makes the folder of scripts importable, afresh."""
        name, settings = self._scripts.name, self._scripts / "__init__.py"
        spec = ModuleSpec(name, None, is_package=True)
        if settings.is_file():
            spec = importlib.util.spec_from_file_location(name, settings) or spec
        spec.submodule_search_locations = [str(self._scripts)]
        package = sys.modules[name] = importlib.util.module_from_spec(spec)
        # Cached bytecode is matched by size and whole seconds, so it could hide a quick edit.
        saved, sys.dont_write_bytecode = sys.dont_write_bytecode, True
        token = current_run.set(self._run)
        sys.meta_path.insert(0, self)
        try:
            if spec.loader:
                spec.loader.exec_module(package)
            yield package
        finally:
            sys.meta_path.remove(self)
            current_run.reset(token)
            sys.dont_write_bytecode = saved
            for module in [found for found in sys.modules if found.partition(".")[0] == name]:
                del sys.modules[module]

    def execute(self, script: Path) -> None:
        """Inside `package`."""
        name = self._run.paper
        try:
            module = importlib.import_module(f"{self._scripts.name}.{name}")
            is_folder = script.parent != self._scripts
            for section in vars(module).get("SECTIONS", ()) if is_folder else ():
                self._import_section(section, module, script)
            if (paper := vars(module).get("paper")) is None and self._errors:
                return
            if not isinstance(paper, Paper) or contents_of(paper).name != name:
                raise InputError(f'the script must set paper = Paper("{name}", ...)')
            self._contents = contents_of(paper)
        except Exception as error:
            self._errors.append(self.located(error, script))

    def source(self, run_again: RunAgain, is_proved: Callable[[Claim], bool]) -> Source:
        """With the errors that can be found only once the script has ended."""
        name, contents = self._run.paper, self._contents
        source = Source(name, name, "", (), (), ())
        for place, message in contents.loose_ends() if contents else ():
            self._errors.append(self._at(place, message))
        if contents and self._is_sound:
            source, wrong = settled_source(contents, run_again, is_proved)
            omissions = [left for left in self._omissions if left.name not in contents.exports]
            for function, message in wrong.items():
                self._errors.append(error := self._at(source.bases[function].place, message))
                omissions.append(Omission("function", function, str(error)))
        else:
            omissions = [Omission("function", "*", f"the script fails at {self._errors[0].place}")]
        return replace(
            source,
            imports=self._imports,
            errors=tuple(dict.fromkeys(self._errors)),
            skipped=self._skipped,
            omissions=tuple(dict.fromkeys(omissions)),
        )

    def located(self, error: BaseException, file: Path, line: int = 0) -> ScriptError:
        """At the innermost line of a script, or else at the given place."""
        frames = traceback.extract_tb(error.__traceback__)
        places, cause = [(frame.filename, frame.lineno or 0) for frame in frames], str(error)
        if isinstance(error, SyntaxError):
            is_encoding = "null bytes" in error.msg or "utf-8" in error.msg.lower()
            cause = error.msg + ("; save the file as UTF-8" if is_encoding else "")
            places.append((error.filename or "", error.lineno or 0))
        places = [place for place in places if Path(place[0]).is_relative_to(self._scripts)]
        kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
        caller = f" (called from {self._at(places[0], '').place})" if len({*places}) > 1 else ""
        return self._at(places[-1] if places else (str(file), line), kind + cause + caller)

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        """Python's hook. An import inside a `try` or a function is left to raise as usual."""
        is_plain = isinstance(self._statement, ast.Import | ast.ImportFrom | None)
        if not (is_plain and name.startswith(f"{self._scripts.name}.")):
            return None
        if (spec := PathFinder.find_spec(name, path)) and isinstance(spec.loader, SourceFileLoader):
            spec.loader.exec_module = self._run_module  # type: ignore[method-assign]
        return spec

    def _import_section(self, section: str, package: ModuleType, script: Path) -> None:
        try:
            importlib.import_module(f".{section}", package.__name__)
        except ImportError as error:
            lines = script.read_text("utf-8", "replace").splitlines()
            line = next((n for n, text in enumerate(lines, 1) if section in _words(text)), 0)
            self._errors.append(self.located(error, script, line))
            self._is_sound = False

    def _run_module(self, module: ModuleType) -> None:
        path, outer, flags = Path(str(module.__file__)), self._statement, 0
        vars(module)["__builtins__"] = dict(vars(builtins))  # a lost name must not find a built-in
        text = path.read_bytes()
        try:
            for statement in _one_by_one(ast.parse(text, path)):
                self._statement = statement
                begun = {key for paper in self._run.papers for key in paper.unfinished}
                try:
                    code = compile(ast.Module([statement], []), path, "exec", flags, True)
                    flags |= code.co_flags & __future__.annotations.compiler_flag
                    with self._announced_if_slow(path, statement):
                        exec(code, vars(module))
                except Exception as error:
                    self._recover(error, statement, module, begun)
        except (SyntaxError, ValueError, SystemExit) as error:  # none of the rest can run
            self._errors.append(self.located(error, path))
            words = _words(text.decode(errors="replace"))
            self._is_sound, self._awaited = False, self._awaited | words
            self._hide(module, words - vars(module).keys())
        finally:
            self._statement = outer

    @contextmanager
    def _announced_if_slow(self, path: Path, statement: ast.stmt) -> Iterator[None]:
        """SymPy can search for ever, and the user should know where."""
        place = self._at((str(path), statement.lineno), "").place
        message = f"{place} has run for {_SECONDS_OF_SILENCE} s; Ctrl-C stops it\n"
        timer = threading.Timer(_SECONDS_OF_SILENCE, sys.stderr.write, [message])
        if not isinstance(statement, ast.Import | ast.ImportFrom):
            timer.start()
        try:
            yield
        finally:
            timer.cancel()

    def _recover(
        self, error: Exception, statement: ast.stmt, module: ModuleType, begun: set[str]
    ) -> None:
        losses, papers = losses_of(statement, vars(module)), self._run.papers
        located = self.located(error, Path(str(module.__file__)), statement.lineno)
        if self._follows(error, losses):
            self._skipped += not isinstance(statement, ast.ImportFrom)
            reason = f"{located.place} needs what an earlier error left undone"
        else:
            self._errors.append(located)
            reason = f"the script fails at {located}"
            self._is_sound &= not losses.is_guard
        misspelt = error.name if isinstance(error, NameError) else None
        is_misspelt = misspelt in losses.receivers and misspelt not in self._lost_names
        for paper in papers:
            for key, (derivation, _) in paper.unfinished.items():
                is_meant = is_misspelt and key == next(reversed(paper.unfinished))
                if key not in begun or derivation in losses.derivations or is_meant:
                    paper.faults.setdefault(key, reason)
        for section, key in losses.definitions:
            for scope in [scope_of(section)] if section else [paper.scope for paper in papers]:
                scope.lost[key] = None
        if module.__name__.split(".")[1] not in self._imports:
            self._omissions += (Omission("function", name, reason) for name in losses.exports)
        self._awaited |= losses.awaited
        self._hide(module, losses.names)

    def _follows(self, error: Exception, losses: Losses) -> bool:
        match error:
            case NameError():
                return error.name in self._lost_names
            case UnknownName():
                return any(fnmatchcase(error.name, pattern) for pattern in self._awaited)
            case InputError() if losses.concludes:  # the step that it concludes may be missing
                return any(
                    begun.derivation in losses.derivations and key in paper.faults
                    for paper in self._run.papers
                    for key, begun in paper.unfinished.items()
                )
        return isinstance(error, Lost)

    def _hide(self, module: ModuleType, names: set[str]) -> None:
        """An older value must not stand in for the one that a name should have been given."""
        self._lost_names |= names
        for name in names:
            vars(module).pop(name, None)
            vars(module)["__builtins__"].pop(name, None)
        vars(module).setdefault("__getattr__", partial(self._missing, module.__name__))

    def _missing(self, module: str, name: str) -> None:
        if name in self._lost_names and not name.startswith("__"):
            raise Lost
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    def _at(self, place: Place, message: str) -> ScriptError:
        file, root = Path(place[0]), self._scripts.parent
        file = file.relative_to(root) if file.is_relative_to(root) else file
        return ScriptError(file.as_posix(), place[1] or None, message)


def _one_by_one(module: ast.Module) -> Iterator[ast.stmt]:
    """Each name that is imported from another script gets a statement of its own."""
    for statement in module.body:
        if isinstance(statement, ast.ImportFrom):
            for name in statement.names:
                single = ast.ImportFrom(statement.module, [name], statement.level)
                yield ast.copy_location(single, statement)
        else:
            yield statement


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", text))
