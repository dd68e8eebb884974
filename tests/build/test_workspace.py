import os
import time

import pytest

from fishproof import InputError
from fishproof.build.workspace import Workspace
from fishproof.installation import BUNDLED
from fishproof.workers import Failure, workers


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("\n1/0", r"demo\.py:7: ZeroDivisionError"),
        ("x = (", r"demo\.py:6: SyntaxError"),
        ("import no_such_module", r"demo\.py:6: ModuleNotFoundError"),
        ("raise SystemExit(0)", r"demo\.py:6: SystemExit"),
        ('paper.derive("1", "T").holds("x = +")', r"demo\.py:6: cannot read 'x = \+'"),
        ('paper.derive("1", "T")\npass', r"demo\.py:6: 'T' never ends"),
        ("del paper", r"demo\.py: the script must set paper"),
    ],
)
def test_an_error_in_a_script_names_its_file_and_line(script, body, message):
    with pytest.raises(InputError, match=message):
        script(body).run("demo")


def test_an_error_in_a_helper_names_the_helper(script):
    workspace = script("from ._shared import fail\nfail()")
    (workspace.root / "derivations/_shared.py").write_text("def fail():\n    raise KeyError(1)")
    assert workspace.source_names() == ["demo"]
    with pytest.raises(InputError, match=r"_shared\.py:2: KeyError"):
        workspace.run("demo")


@pytest.mark.parametrize(
    "encode", [lambda b: b"\xef\xbb\xbf" + b, lambda b: b.replace(b"\n", b"\r\n")]
)
def test_a_script_saved_on_windows_reads_the_same(example, encode):
    workspace, path = Workspace.at(example), example / "derivations/growth.py"
    expected = workspace.run("growth").source
    path.write_bytes(encode(path.read_bytes()))
    assert workspace.run("growth").source == expected


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_a_script_in_another_encoding_says_what_to_do(example, encoding):
    path = example / "derivations/growth.py"
    path.write_text(path.read_text() + 'name = "M\xfcller"\n', encoding=encoding)
    with pytest.raises(InputError, match="save the file as UTF-8"):
        Workspace.at(example).run("growth")


def test_a_folder_with_no_workspace_means_the_bundled_one(tmp_path):
    assert Workspace.at(tmp_path).root == BUNDLED
    (tmp_path / "derivations").mkdir()
    with pytest.raises(InputError, match="no derivation script"):
        Workspace.at(tmp_path).source_names()


def test_a_task_that_hangs_dies_or_raises_loses_no_other():
    with workers(progress=False) as pool:
        tasks = [pool.start(3, time.sleep, argument) for argument in (600, 0, "x")]
        slow, quick, raised = (task.answer() for task in tasks)
        died = pool.start(60, os._exit, 1).answer()
        assert pool.start(60, abs, -2).answer() == 2
    assert (slow, quick) == (Failure("it passed the time limit of 3 s"), None)
    assert "TypeError" in raised.reason
    assert died == Failure("its worker process died")
