"""A build redoes what has changed, says why, and gives what a cold build would."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from fishproof import build_workspace
from fishproof.build import cache

BODY = """
    from ._factor import FACTOR
    paper.derive("1", "Doubling").result("x", FACTOR * x, printed="2*x")
    paper.derive("2", "Order").holds("x + a > a")
    first = paper.export("first", "First.", FACTOR * x * a, args=[x, a])
    paper.export("second", "Second.", first(x, x) + 1, args=[x])
    paper.export("third", "Third.", x + 3, args=[x])
"""
NOTHING = {"scripts": 0, "checks": 0, "functions": 0}


def output(folder):
    files = (p for name in ("generated", "reports") for p in (folder / name).rglob("*"))
    return {path.relative_to(folder): path.read_bytes() for path in files if path.is_file()}


@pytest.fixture
def cache_files(monkeypatch, tmp_path_factory):
    monkeypatch.setenv("FISHPROOF_CACHE", str(home := tmp_path_factory.mktemp("own")))
    return lambda: list(home.glob("workspace-*/*"))


@pytest.fixture
def folder(script, cache_files):
    root = script(BODY).root
    (root / "derivations/_factor.py").write_text("FACTOR = 2")
    (root / "derivations/other.py").write_text(
        'from fishproof import Paper\npaper = Paper("other", title="Other")'
    )
    assert build_workspace(root)["reasons"] == ["there is no cache yet"]
    return root


def test_an_unchanged_workspace_loads_no_engine(folder):
    code = (
        "import sys, fishproof.cli; built = fishproof.build_workspace();"
        "print(built['ok'], built['files'], len(built['claims']),"
        " {'sympy', 'numpy', 'mpmath', 'jinja2', 'pebble'} & {*sys.modules})"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=folder, text=True)
    assert printed == "True {} 2 set()\n"


def test_an_edit_redoes_only_what_it_touches(folder, edit, tmp_path_factory):
    edit(folder / "derivations/demo.py", "FACTOR * x * a", "FACTOR * x / a")
    edit(folder / "derivations/demo.py", "x + a > a", "x + a > x")
    built = build_workspace(folder)
    assert built["reasons"] == ["derivations/demo.py changed"]
    assert built["redone"] == {"scripts": 1, "checks": 1, "functions": 2}
    assert built["changed_functions"] == {"demo.first": "changed", "demo.second": "changed"}
    cold = tmp_path_factory.mktemp("cold")
    assert build_workspace(folder, out=cold, cache=False)["redone"]["functions"] == 3
    assert output(cold) == output(folder)


def test_a_changed_import_changes_a_verdict_and_back(folder):
    (folder / "derivations/_factor.py").write_text("FACTOR = 3")
    built = build_workspace(folder)
    assert (built["ok"], built["reasons"]) == (False, ["derivations/_factor.py changed"])
    assert [(c["label"], c["was"], c["now"]) for c in built["changed_verdicts"]] == [
        ("1", "proved", "refuted")
    ]
    assert not build_workspace(folder)["ok"]
    (folder / "derivations/_factor.py").write_text("FACTOR = 2")
    built = build_workspace(folder)
    assert (built["ok"], built["redone"]) == (True, NOTHING | {"scripts": 1})
    assert built["changed_verdicts"][0]["now"] == "proved"


def test_modules_and_data_from_elsewhere_are_covered(folder, tmp_path_factory):
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    (elsewhere / "lab.py").write_text("ONE = 1")
    (elsewhere / "factor.txt").write_text("2")
    (folder / "derivations/_factor.py").write_text(
        f"import sys, pathlib; sys.path.append({str(elsewhere)!r}); import lab\n"
        "FACTOR = lab.ONE * int(pathlib.Path(lab.__file__).with_name('factor.txt').read_text())"
    )
    for name, text, ok in [
        ("lab.py", "ONE = 1", True),
        ("lab.py", "ONE = 2", False),
        ("factor.txt", "1", True),
    ]:
        (elsewhere / name).write_text(text)
        assert build_workspace(folder)["ok"] == ok


def test_templates_and_sources_may_come_and_go(folder, root):
    (folder / "codegen/r").mkdir(parents=True)
    text = (root / "codegen/r/function.R.jinja").read_text()
    (folder / "codegen/r/function.R.jinja").write_text("# ours\n" + text)
    (folder / "derivations/other.py").unlink()
    built = build_workspace(folder)
    assert {"codegen/r/function.R.jinja is new", "derivations/other.py is gone"} == {
        *built["reasons"]
    }
    assert "# ours" in (folder / "generated/r/formulas.R").read_text()
    assert not list(folder.glob("reports/**/other*.*"))


def test_a_new_file_may_change_what_a_script_imports(folder):
    (folder / "derivations/_factor").mkdir()
    (folder / "derivations/_factor/__init__.py").write_text("FACTOR = 3")
    assert [change["now"] for change in build_workspace(folder)["changed_verdicts"]] == ["refuted"]


def test_lost_output_is_restored_from_the_cache(folder):
    before = output(folder)
    (folder / "reports/demo.tex").write_text("edited")
    (folder / "reports/html/demo.html").unlink()
    assert build_workspace(folder)["redone"] == NOTHING
    assert output(folder) == before


@pytest.mark.parametrize(
    "damage", [lambda text: text[:-9], lambda text: text.replace(b"proved", b"proven"), bytes.upper]
)
def test_a_damaged_cache_is_rebuilt(folder, cache_files, damage):
    before = output(folder)
    for path in cache_files():
        path.write_bytes(damage(path.read_bytes()))
    built = build_workspace(folder)
    assert (built["reasons"], built["redone"]["scripts"]) == (["the cache is damaged"], 2)
    assert output(folder) == before


def test_another_engine_or_library_voids_the_cache(folder, monkeypatch, tmp_path_factory):
    (library := tmp_path_factory.mktemp("site")).joinpath("sympy-9.9.dist-info").mkdir()
    monkeypatch.syspath_prepend(library)
    with pytest.raises(cache.Unusable, match="a library has changed"):
        cache.Cache(folder).load("answers")


def test_check_does_not_use_the_cache(folder, cache_files):
    before = {path: path.read_bytes() for path in cache_files()}
    built = build_workspace(folder, check=True)
    assert (built["ok"], built["redone"]["scripts"]) == (True, 2)
    assert {path: path.read_bytes() for path in cache_files()} == before


def test_a_cache_that_cannot_be_written_costs_only_time(script, monkeypatch):
    monkeypatch.setenv("FISHPROOF_CACHE", os.fspath(Path(__file__) / "below a file"))
    assert build_workspace(script('paper.derive("1", "t").holds("x > 0")').root)["ok"]


def test_builds_at_once_corrupt_nothing(folder, edit):
    edit(folder / "derivations/demo.py", "x + 3", "x + 4")
    command = [sys.executable, "-m", "fishproof", "build"]
    builds = [subprocess.Popen(command, cwd=folder) for _ in range(3)]
    assert [process.wait(120) for process in builds] == [0, 0, 0]
    assert build_workspace(folder)["reasons"] == []
    assert build_workspace(folder, check=True)["ok"]
