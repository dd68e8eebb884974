import os
import shutil
import textwrap
from pathlib import Path

import pytest
from hypothesis import settings

from fishproof.build.workspace import Workspace
from fishproof.claims import Claim
from fishproof.notation.parser import CONSTANTS, parse_statement
from fishproof.notation.tree import substitute

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent


@pytest.fixture(autouse=True, scope="session")
def _own_cache(tmp_path_factory):
    os.environ["FISHPROOF_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def claim():
    def read(text):
        relation, conditions = parse_statement(text)
        relation, *conditions = (substitute(part, CONSTANTS) for part in (relation, *conditions))
        return Claim(relation, tuple(conditions))

    return read


@pytest.fixture
def example(tmp_path):
    """A copy of the example workspace."""
    return Path(shutil.copytree(ROOT / "examples/growth", tmp_path / "growth"))


@pytest.fixture
def script(tmp_path):
    """Writes a one-script workspace. The body starts on line 6, with `paper`, `x` and `a` set."""

    def write(body):
        path = tmp_path / "derivations/demo.py"
        path.parent.mkdir(exist_ok=True)
        header = """\
            import sympy
            from fishproof import Paper
            paper = Paper("demo", title="Demo")
            x = paper.symbol("x", "a size", where="x > 0")
            a = paper.symbol("a", "a rate", where="a > 0")
            """
        path.write_text(textwrap.dedent(header) + textwrap.dedent(body), encoding="utf-8")
        return Workspace.at(tmp_path)

    return write


@pytest.fixture(scope="session")
def edit():
    def replace(path, old, new):
        text = path.read_text()
        assert old in text
        path.write_text(text.replace(old, new))

    return replace


@pytest.fixture(scope="session")
def tool():
    def path(name):
        return shutil.which(name) or pytest.skip(f"{name} is not installed")

    return path


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs every tool, so there a skipped test is a failure."""
    report = yield
    if report.skipped and os.environ.get("FISHPROOF_NO_SKIPS"):
        report.outcome = "failed"
    return report
