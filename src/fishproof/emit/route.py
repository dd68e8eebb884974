"""The one route from a formula to accurate code, for a script's exports and for `emit` alike.

A function gets a form, unless it rests on one that the script gave. Then the package is generated
and measured, and whatever falls short gets a stricter guard, until nothing is left to try.
"""

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from fishproof.claims import Simulation, Source
from fishproof.emit import guards
from fishproof.emit.crosscheck import Accuracy, crosscheck
from fishproof.emit.functions import Function, functions_of
from fishproof.emit.package import Module, render_package
from fishproof.emit.samples import is_slow
from fishproof.emit.stated_error import stated_error
from fishproof.emit.units import DEFAULT_LIMIT
from fishproof.notation.tree import heads
from fishproof.workers import LONG_LIMIT, Failure, Workers

_SECONDS_FOR_A_FORM = 90


class Settings(NamedTuple):
    folders: tuple[Path, ...]  # of templates
    contents: str = ""  # tells one state of those folders from another
    limit: float | None = None  # the user's


@dataclass(frozen=True)
class Measured:
    modules: Sequence[Module]
    package: Mapping[str, str]  # the NumPy files
    versions: Mapping[str, str]  # a digest of each function's code
    accuracies: Sequence[Accuracy]


def accurate_code(sources: Sequence[Source], settings: Settings, pool: Workers) -> Measured:
    return _Route(sources, settings, pool).follow()


@contextmanager
def importable(package: Mapping[str, str]) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in package.items():
            Path(folder, name).write_bytes(text.encode())
        yield Path(folder)


class _Route:
    def __init__(self, sources: Sequence[Source], settings: Settings, pool: Workers) -> None:
        self._sources, self._settings, self._pool = sources, settings, pool
        self._exports = {f"{s.name}.{export.name}": export for s in sources for export in s.exports}

    def follow(self) -> Measured:
        formulas = [key for key, e in self._exports.items() if not isinstance(e, Simulation)]
        self._find_forms([key for key in formulas if not self._rests_on_hints(key)])
        while True:
            for key in formulas:  # a kernel that is called has no guard of its own
                if any(guards.is_guarded(self._exports[other]) for other in self._callees(key)):
                    self._exports[key] = guards.with_guard(self._exports[key])
            before, found = dict(self._exports), self._measured()
            self._improve([a for a in found.accuracies if a.function in formulas and not a.fault])
            if self._exports == before:
                return _with_stated_errors(found)

    def _callees(self, key: str) -> list[str]:
        """Direct or not, each after its own."""
        export, source = self._exports[key], key.partition(".")[0]
        called = {f"{source}.{head}" for part in export.computed for head in heads(part)} - {key}
        earlier = list(self._exports)[: list(self._exports).index(key)]
        reached = {k for other in called & {*earlier} for k in (other, *self._callees(other))}
        return [other for other in earlier if other in reached]

    def _rests_on_hints(self, key: str) -> bool:
        """Its author saw to its digits, perhaps in ways that a bound cannot follow."""
        return any(self._exports[other].has_hint for other in (key, *self._callees(key)))

    def _find_forms(self, waiting: list[str]) -> None:
        while waiting:
            tasks = {}
            for key in (key for key in waiting if {*waiting}.isdisjoint(self._callees(key))):
                callees = tuple(self._exports[other] for other in self._callees(key))
                given = self._exports[key], callees, self._settings.folders
                inputs = given, self._settings.contents
                tasks[key] = self._pool.recall(
                    inputs, _SECONDS_FOR_A_FORM, guards.with_form, *given
                )
            self._pool.wait("Finding forms", tasks.values())
            for key, task in tasks.items():
                found, as_it_stands = task.answer(), guards.with_guard(self._exports[key])
                self._exports[key] = as_it_stands if isinstance(found, Failure) else found
            waiting = [key for key in waiting if key not in tasks]

    def _improve(self, accuracies: Sequence[Accuracy]) -> None:
        formless = []
        for found in accuracies:
            export = self._exports[key := found.function]
            if found.worst <= guards.goal(export, found.limit) or found.was_recomputed:
                continue
            if export.guard or export.has_hint:
                self._exports[key] = guards.with_stricter_guard(export, found.worst, found.limit)
            else:
                formless.append(key)
        self._find_forms(formless)

    def _measured(self) -> Measured:
        pool, settings, sources = self._pool, self._settings, tuple(self._current())
        plans = {s: pool.recall(s, LONG_LIMIT, functions_of, s) for s in sources}
        modules = [(s, task.required(f"the code for {s.name}")) for s, task in plans.items()]
        rendering = pool.recall((sources, settings), LONG_LIMIT, _rendered, modules, settings)
        found, tasks = rendering.required("the generated code"), {}
        with importable(found.package) as folder:
            # The slow ones first, so that none runs on alone.
            for key, export in sorted(self._exports.items(), key=lambda job: not is_slow(job[1])):
                given = key.partition(".")[0], export, settings.limit
                inputs = given, found.versions[key]
                tasks[key] = pool.recall(inputs, LONG_LIMIT, crosscheck, folder, *given)
            pool.wait("Cross-checking", tasks.values())
        accuracies = [
            tasks[key].answer_or(partial(Accuracy.of_fault, key)) for key in self._exports
        ]
        return replace(found, modules=modules, accuracies=accuracies)

    def _current(self) -> Iterator[Source]:
        for source in self._sources:
            exports = tuple(self._exports[f"{source.name}.{e.name}"] for e in source.exports)
            yield replace(source, entries=(), plots=(), exports=exports)


def _rendered(modules: Sequence[Module], settings: Settings) -> Measured:
    package = render_package(modules, settings.folders, settings.limit or DEFAULT_LIMIT)
    versions = {
        f"{source.name}.{function.export.name}": _version(function, source, settings.contents)
        for source, functions in modules
        for function in functions
    }
    return Measured((), package, versions, ())


def _version(function: Function, source: Source, templates: str) -> str:
    export = function.export
    text = export.summary, function.equations, function.description(source)
    code = function.reached, function.precise, export.guard, templates
    return sha256(repr((text, code)).encode()).hexdigest()


def _with_stated_errors(found: Measured) -> Measured:
    accuracies = {accuracy.function: accuracy for accuracy in found.accuracies}

    def explained(function: Function, source: Source) -> Function:
        accuracy = accuracies[f"{source.name}.{function.export.name}"]
        if accuracy.fault or function.is_simulation:
            return function
        return replace(function, stated_error=stated_error(function.export, accuracy))

    modules = [(s, [explained(f, s) for f in functions]) for s, functions in found.modules]
    return replace(found, modules=modules)
