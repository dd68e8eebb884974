"""A time limit on one stage, so that a proof that drags on leaves time for the numerical route."""

import gc
import signal
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from fishproof.verify.proof.signals import Unproved


class _OutOfTime(BaseException):
    """No handler inside the prover or SymPy may take this for a dead end and carry on."""


@contextmanager
def until(deadline: float | None) -> Iterator[None]:
    """Raises Unproved at the deadline of `time.monotonic`. Windows has no timer for it."""
    if deadline is None or not hasattr(signal, "setitimer"):
        yield
        return

    former = signal.signal(signal.SIGALRM, _ring)
    try:
        signal.setitimer(signal.ITIMER_REAL, max(deadline - time.monotonic(), 1e-3))
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    except _OutOfTime:
        raise Unproved("the search passed its share of the time limit") from None
    finally:
        signal.signal(signal.SIGALRM, former)


def _ring(_: int, frame: FrameType | None) -> None:
    """Python drops an exception from a callback of the garbage collector, so there it waits."""
    callbacks = {getattr(callback, "__code__", None) for callback in gc.callbacks}
    if not any(caller.f_code in callbacks for caller, _ in traceback.walk_stack(frame)):
        raise _OutOfTime
    signal.setitimer(signal.ITIMER_REAL, 0.01)
