"""A limit on SymPy's open-ended searches, which may otherwise never return."""

import inspect
import sys
from collections.abc import Callable
from types import FrameType
from typing import TypeVar

Found = TypeVar("Found")
# A count, not a time, so that a busy machine derives the same formula. It takes a few seconds.
_MOST_CALLS = 3_000_000


class _Exhausted(BaseException):
    """No handler inside SymPy may take this for a dead end and carry on."""


def attempt(search: Callable[[], Found], effort: float = 1) -> Found | None:
    """None if SymPy gives up, or calls too many functions."""
    calls = 0

    def count(frame: FrameType, *_: object) -> None:
        nonlocal calls
        calls += 1
        if calls > effort * _MOST_CALLS and _can_stop(frame):
            raise _Exhausted

    former = sys.gettrace()
    sys.settrace(count)
    try:
        return search()
    except (_Exhausted, Exception):  # SymPy gives up in many ways
        return None
    finally:
        sys.settrace(former)


def _can_stop(frame: FrameType) -> bool:
    """An exception is lost in a generator that is being closed, or in a collector's callback."""
    is_sympy = frame.f_globals.get("__name__", "").startswith("sympy.")
    return is_sympy and not frame.f_code.co_flags & inspect.CO_GENERATOR
