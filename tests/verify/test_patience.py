import gc
import signal
import time

import pytest

from fishproof.claims import HintClaim
from fishproof.verify.patience import until
from fishproof.verify.proof.signals import Unproved
from fishproof.verify.verdict import verify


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


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="Windows has no timer")
def test_a_deadline_that_falls_as_the_block_ends_does_not_escape():
    outcomes = set()
    for step in range(600):
        try:
            with until(time.monotonic()):
                end = time.monotonic() + 0.0009 + step / 2e6
                while time.monotonic() < end:
                    pass
            outcomes.add("done")
        except Unproved:
            outcomes.add("cut short")
    assert "cut short" in outcomes
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)


def test_a_hint_with_no_proof_is_given_up_without_a_search(claim):
    hard = claim("cbrt(2 + sqrt(5)) + cbrt(2 - sqrt(5)) = 1")
    assert verify(hard).verdict == "supported"
    assert verify(HintClaim(hard.relation, hard.conditions)).verdict == "undecided"
