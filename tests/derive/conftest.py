import pytest

from fishproof.build.workspace import Workspace
from fishproof.derive.paper import source_of
from fishproof.verify.findings import claims_of, conclude
from fishproof.verify.verdict import verify

OPENING = """
from sympy import *
from fishproof import Paper
paper = Paper("demo", title="Demo")
x, y, r, K, y0 = (paper.symbol(n, "positive", where=f"{n} > 0") for n in "x y r K y0".split())
a, b, s, w = (paper.symbol(n, "real") for n in "absw")
t = paper.symbol("t", "time", where="t >= 0")
"""


def _findings(source):
    entries = [entry for entry in source.entries if not entry.is_premise]
    return [conclude(e, {claim: verify(claim) for claim in claims_of(e)}) for e in entries]


@pytest.fixture
def findings():
    return lambda paper: _findings(source_of(paper))


@pytest.fixture
def run(tmp_path):
    """The result of the last claim of a script that has OPENING before it."""

    def last_result(*lines):
        (tmp_path / "derivations").mkdir(exist_ok=True)
        (tmp_path / "derivations" / "demo.py").write_text("\n".join((OPENING, *lines)))
        return _findings(Workspace(tmp_path).run("demo").source)[-1].result

    return last_result


@pytest.fixture
def derived(run):
    """The result of comparing a value, which may take steps with `work`, with a printed form."""

    def result(value, printed, where="", before=""):
        start = f"work = paper.derive('1', 'Claim', where={where!r})"
        return run(before, start, f"work.result('v', {value}, printed={printed!r})")

    return result
