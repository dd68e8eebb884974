import gc
import signal
import time

import pytest

from fishproof.verify.patience import until
from fishproof.verify.proof.signals import Unproved


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="Windows has no timer")
def test_a_deadline_that_falls_in_a_garbage_collection_is_kept():
    def slow(*_):
        time.sleep(0.05)

    def work():
        gc.collect(0)
        time.sleep(10)

    gc.callbacks.append(slow)
    try:
        with pytest.raises(Unproved), until(time.monotonic() + 0.02):
            work()
    finally:
        gc.callbacks.remove(slow)
