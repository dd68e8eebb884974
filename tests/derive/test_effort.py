import sys

import sympy

from fishproof.derive.effort import attempt


def test_an_endless_search_is_given_up():
    def endless():
        while True:
            sympy.Dummy()

    tracer = sys.gettrace()
    assert attempt(endless, effort=0.01) is None
    assert attempt(lambda: sympy.sqrt(4)) == 2
    assert sys.gettrace() is tracer
