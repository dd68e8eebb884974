"""Runs tasks on all cores, each under a time limit, in processes that can be killed."""

import gc
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Collection, Hashable, Iterator
from concurrent.futures import Future, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from types import ModuleType
from typing import Any, Generic, TypeVar

from pebble import ProcessExpired, ProcessPool
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

from fishproof.errors import InputError

Answer = TypeVar("Answer")
LONG_LIMIT = 600  # seconds, for a whole script, report or cross-check
_DEEPEST_RECURSION = 20_000  # formulas are trees, and are walked recursively


@dataclass(frozen=True)
class Failure:
    """Stands in for the answer of a task that gave none."""

    reason: str


@dataclass(frozen=True)
class Task(Generic[Answer]):
    future: Future[Answer]
    limit: float
    is_recalled: bool = False  # an earlier build had the answer

    def required(self, what: str) -> Answer:
        if isinstance(answer := self.answer(), Failure):
            raise InputError(f"{what} did not finish: {answer.reason}")
        return answer

    def answer_or(self, fallback: Callable[[str], Answer]) -> Answer:
        """`fallback` is given the reason for a failure."""
        return fallback(answer.reason) if isinstance(answer := self.answer(), Failure) else answer

    def answer(self) -> Answer | Failure:
        """An InputError is raised again here."""
        match error := self.future.exception():
            case None | InputError():
                return self.future.result()
            case TimeoutError():
                return Failure(f"it passed the time limit of {self.limit:g} s")
            case ProcessExpired():
                return Failure("its worker process died")
        return Failure(f"fishproof failed on it, with {error!r}")  # and loses no other result


class Workers:
    def __init__(self, pool: ProcessPool, console: Console) -> None:
        self._pool = pool
        self._console = console
        self.memory: dict[Hashable, Any] = {}  # answers from earlier builds
        self._keyed: dict[tuple[str, Hashable], Task[Any]] = {}

    def start(self, limit: float, task: Callable[..., Answer], *args: Any) -> Task[Answer]:
        return Task(self._pool.schedule(task, args, timeout=limit), limit)

    def recall(
        self, inputs: Hashable, limit: float, task: Callable[..., Answer], *args: Any
    ) -> Task[Answer]:
        """Like `start`, unless the answer is known. `inputs` is all that it depends on."""
        key = task.__name__, inputs
        if key not in self._keyed:
            if key in self.memory:
                self._keyed[key] = Task(Future(), limit, is_recalled=True)
                self._keyed[key].future.set_result(self.memory[key])
            else:
                self._keyed[key] = self.start(limit, task, *args)
        return self._keyed[key]

    def answers(self) -> dict[Hashable, Any]:
        """Those that `recall` has given. A failure is not kept, so it is tried again."""
        done = {key: task.future for key, task in self._keyed.items() if task.future.done()}
        return {k: f.result() for k, f in done.items() if not (f.cancelled() or f.exception())}

    def count_started(self, task: Callable[..., Any]) -> int:
        fresh = (key for key, found in self._keyed.items() if not found.is_recalled)
        return sum(key[0] == task.__name__ for key in fresh)

    def as_done(self, title: str, tasks: Collection[Task[Answer]]) -> Iterator[Task[Answer]]:
        """Waits for the tasks, and shows progress."""
        columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn()
        is_live = self._console.is_terminal
        yield from (task for task in tasks if task.is_recalled)
        by_future = {task.future: task for task in tasks if not task.is_recalled}
        if by_future and not is_live:
            self._console.print(f"{title} ({len(by_future)})")
        is_hidden = not (is_live and by_future)
        with Progress(*columns, console=self._console, disable=is_hidden) as bar:
            for future in bar.track(as_completed(by_future), len(by_future), description=title):
                yield by_future[future]

    def wait(self, title: str, tasks: Collection[Task[Any]]) -> None:
        for _ in self.as_done(title, tasks):
            pass


@contextmanager
def workers(progress: bool, most: int = 1024) -> Iterator[Workers]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    context: Any = multiprocessing.get_context("spawn")
    with _setting_for_new_processes():
        pool = ProcessPool(min(cores or 1, most), initializer=_prepare, context=context)
        try:
            yield Workers(pool, Console(stderr=True, quiet=not progress, highlight=False))
        finally:
            pool.stop()  # type: ignore[no-untyped-call]
            pool.join()


@contextmanager
def _setting_for_new_processes() -> Iterator[None]:
    """A fixed hash seed keeps SymPy's choices the same from run to run.

    With the caller's main module hidden, a new worker does not run the caller's script again.
    """
    seed, main = os.environ.get("PYTHONHASHSEED"), sys.modules["__main__"]
    os.environ["PYTHONHASHSEED"], sys.modules["__main__"] = "0", ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main
        if seed is None:
            del os.environ["PYTHONHASHSEED"]
        else:
            os.environ["PYTHONHASHSEED"] = seed


def _prepare() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent stops its workers itself
    sys.setrecursionlimit(_DEEPEST_RECURSION)
    gc.set_threshold(200_000)  # trees make many objects, and few cycles
    sys.set_int_max_str_digits(0)
