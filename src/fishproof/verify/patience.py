"""A time limit on one stage, so that a proof that drags on leaves time for the numerical route."""

import contextlib
import gc
import signal
import time
import traceback
from collections.abc import Iterator
from types import FrameType

from fishproof.verify.proof.signals import Unproved

_AGAIN = 0.01  # seconds until the timer rings once more


class _OutOfTime(BaseException):
    """No handler inside the prover or SymPy may take this for a dead end and carry on."""


@contextlib.contextmanager
def until(deadline: float | None) -> Iterator[None]:
    """Raises Unproved at the deadline of `time.monotonic`. Windows has no timer for it."""
    if deadline is None or not hasattr(signal, "setitimer"):
        yield
        return

    former = signal.signal(signal.SIGALRM, _ring)
    try:
        signal.setitimer(signal.ITIMER_REAL, max(deadline - time.monotonic(), 1e-3), _AGAIN)
        yield
    except _OutOfTime:
        raise Unproved("the search passed its share of the time limit") from None
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, former)


def _ring(_: int, frame: FrameType | None) -> None:
    """It waits for the next ring where its exception would be lost or would escape.

    That is in a callback of the garbage collector, and on the way into or out of `until`.
    """
    callbacks = {getattr(callback, "__code__", None) for callback in gc.callbacks}
    stack = [caller.f_code for caller, _ in traceback.walk_stack(frame)]
    is_at_the_door = any(code.co_filename in (__file__, contextlib.__file__) for code in stack[:3])
    if not is_at_the_door and callbacks.isdisjoint(stack):
        raise _OutOfTime
