"""Runs tasks on all cores, each under a time limit, in processes that can be killed."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from types import ModuleType
from typing import Any, TypeVar

from pebble import ProcessExpired, ProcessPool
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

from fishproof.errors import InputError

Answer = TypeVar("Answer")
_DEEPEST_RECURSION = 20_000  # formulas are trees, and are walked recursively


@dataclass(frozen=True)
class Failure:
    """Stands in for the answer of a task that gave none."""

    reason: str


class Workers:
    def __init__(self, pool: ProcessPool, console: Console) -> None:
        self._pool = pool
        self._console = console

    def map(
        self, title: str, task: Callable[..., Answer], jobs: Sequence[tuple[Any, ...]], limit: float
    ) -> list[Answer | Failure]:
        """The answers, in the order of the jobs. An InputError is raised again here."""
        futures = [self._pool.schedule(task, job, timeout=limit) for job in jobs]
        columns = TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn()
        if not self._console.is_terminal:
            self._console.print(f"{title} ({len(jobs)})")
        with Progress(
            *columns, console=self._console, disable=not self._console.is_terminal
        ) as bar:
            for _ in bar.track(as_completed(futures), len(futures), description=title):
                pass
        return [_answer(future, limit) for future in futures]


@contextmanager
def workers(progress: bool) -> Iterator[Workers]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    context: Any = multiprocessing.get_context("spawn")
    with _setting_for_new_processes():
        pool = ProcessPool(cores or 1, initializer=_prepare, context=context)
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
    sys.set_int_max_str_digits(0)


def _answer(future: Future[Answer], limit: float) -> Answer | Failure:
    try:
        return future.result()
    except TimeoutError:
        return Failure(f"it passed the time limit of {limit:g} s")
    except ProcessExpired:
        return Failure("its worker process died")
    except InputError:
        raise
    except Exception as error:  # one task's fault must lose no other result
        return Failure(f"fishproof failed on it, with {error!r}")
