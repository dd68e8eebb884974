"""Runs tasks on all cores, each under a time limit, in processes that can be killed."""

import gc
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import Future, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from types import ModuleType
from typing import Any, Generic, TypeVar

from pebble import ProcessExpired, ProcessPool
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

from fishproof.errors import InputError
from fishproof.results import Repair, Result

Answer = TypeVar("Answer")
_DEEPEST_RECURSION = 20_000  # formulas are trees, and are walked recursively


@dataclass(frozen=True)
class Failure:
    """Stands in for the answer of a task that gave none."""

    reason: str


@dataclass(frozen=True)
class Task(Generic[Answer]):
    future: Future[Answer]
    limit: float

    def answer(self) -> Answer | Failure:
        """An InputError is raised again here."""
        try:
            return self.future.result()
        except TimeoutError:
            return Failure(f"it passed the time limit of {self.limit:g} s")
        except ProcessExpired:
            return Failure("its worker process died")
        except InputError:
            raise
        except Exception as error:  # one task's fault must lose no other result
            return Failure(f"fishproof failed on it, with {error!r}")


def result_of(task: Task[Result]) -> Result:
    answer = task.answer()
    return Result("undecided", answer.reason) if isinstance(answer, Failure) else answer


def repairs_of(task: Task[tuple[Repair, ...]]) -> tuple[Repair, ...]:
    answer = task.answer()
    return () if isinstance(answer, Failure) else answer


class Workers:
    def __init__(self, pool: ProcessPool, console: Console) -> None:
        self._pool = pool
        self._console = console

    def start(self, limit: float, task: Callable[..., Answer], *args: Any) -> Task[Answer]:
        return Task(self._pool.schedule(task, args, timeout=limit), limit)

    def as_done(self, title: str, tasks: Collection[Task[Answer]]) -> Iterator[Task[Answer]]:
        """Waits for the tasks, and shows progress."""
        columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn()
        is_live = self._console.is_terminal
        if not is_live:
            self._console.print(f"{title} ({len(tasks)})")
        by_future = {task.future: task for task in tasks}
        with Progress(*columns, console=self._console, disable=not is_live) as bar:
            for future in bar.track(as_completed(by_future), len(tasks), description=title):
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
