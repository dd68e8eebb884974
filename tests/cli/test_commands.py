import json
import os
import signal
import subprocess
import sys
import threading
from importlib.metadata import version
from itertools import takewhile

import pytest

COMMAND = [sys.executable, "-m", "fishproof"]


def run(folder, *arguments, **environment):
    done = subprocess.run(
        [*COMMAND, *arguments],
        cwd=folder,
        capture_output=True,
        text=True,
        env=os.environ | environment,
    )
    assert "Traceback" not in done.stderr
    return done


def python(folder, code):
    return subprocess.check_output([sys.executable, "-B", "-c", code], cwd=folder, text=True)


def snapshot(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {p.relative_to(folder): p.read_bytes() for p in files if "derivations" not in p.parts}


@pytest.fixture
def script_path(example):
    return example / "derivations/growth.py"


def test_build_writes_the_same_bytes_anywhere(example, tmp_path):
    done = run(example, "build", PYTHONHASHSEED="1")
    assert done.returncode == 0
    assert "growth.length" in done.stdout
    assert "Verifying" in done.stderr
    other = tmp_path / "some where/else"
    assert run(example, "build", "--out", other, "--no-cache", PYTHONHASHSEED="2").returncode == 0
    assert snapshot(other) == snapshot(example)
    assert (other / "generated/formulas/growth.py").exists()


def test_check_finds_missing_edited_and_stale_output(example, script_path, edit):
    assert run(example, "build", "--check").returncode == 1
    assert not snapshot(example)
    run(example, "build")
    assert run(example, "build", "--check").returncode == 0
    (example / "generated/formulas/growth.py").write_text("edited")
    (example / "reports/growth.json").unlink()
    edit(script_path, "Length at age", "Length by age")
    before, done = snapshot(example), run(example, "build", "--check")
    assert done.returncode == 1
    assert "stale or edited: generated/formulas/growth.py" in done.stdout
    assert "stale or edited: reports/growth.tex" in done.stdout
    assert "missing: reports/growth.json" in done.stdout
    assert snapshot(example) == before


def test_a_failed_build_leaves_the_output_whole(example, script_path, edit):
    run(example, "build")
    before = snapshot(example)
    edit(script_path, "1 - exp(-k*t)", "1 + exp(-k*t)")
    done = run(example, "build")
    assert done.returncode == 1
    assert "FAILED growth (2) Length at age: refuted" in done.stdout
    assert "--keep-going" in done.stdout
    edit(script_path, "start=0", "start=missing")
    done = run(example, "build")
    assert done.returncode == 2
    assert "growth.py:14: NameError" in done.stderr
    assert snapshot(example) == before


def test_a_build_that_kept_going_is_never_taken_for_a_success(example, script_path, edit):
    edit(script_path, "k*(L_inf - L)", "2*k*(L_inf - L)")
    edit(script_path, 'label="2"', 'form="L_inf*(1 - exp(-k*t))", label="2"')
    done = run(example, "build", "--keep-going", "--out", "elsewhere")
    assert done.returncode == 1
    assert "note: the form of growth.length is set aside" in done.stdout
    code = "from formulas.growth import length; print(round(length(5, 100, 0.1), 6))"
    assert python(example / "elsewhere/generated", code) == "63.212056\n"
    for flags in ([], ["--check"]):
        done = run(example, "build", "--out", "elsewhere", *flags)
        assert (done.returncode, "no output was changed" in done.stdout) == (1, True)


@pytest.mark.parametrize("modules", ["", "bridges cadima_pinho fletcher1978 schaefer1954"])
def test_the_commands_start_without_the_bundled_functions(tmp_path, modules):
    (tmp_path / "fishformulas").mkdir()
    for name in ["__init__", *modules.split()]:
        (tmp_path / f"fishformulas/{name}.py").touch()
    done = run(tmp_path, "fit", "--example")
    assert (done.returncode, "run fishproof build" in done.stderr) == (2, True)


@pytest.mark.parametrize("interruption", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_build_leaves_the_output_whole(example, script_path, interruption):
    run(example, "build")
    before = snapshot(example)
    with script_path.open("a") as file:
        file.write("import time\nprint('waiting', flush=True)\ntime.sleep(600)\n")
    with subprocess.Popen([*COMMAND, "build"], cwd=example, stderr=subprocess.PIPE) as process:
        while b"waiting" not in process.stderr.readline():
            assert process.poll() is None
        process.send_signal(interruption)
        assert b"Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == 128 + interruption
    assert snapshot(example) == before


def test_audit_prints_one_json_object(example, script_path, edit):
    edit(script_path, "paper = Paper", "print('noise')\npaper = Paper")
    done = run(example, "audit", "--json")
    audit = json.loads(done.stdout)
    assert (done.returncode, audit["schema"]) == (0, 1)
    verdicts = [claim["verdict"] for claim in audit["claims"]]
    assert verdicts == ["definition", "proved", "refuted", "supported"]
    erratum = audit["claims"][2]
    assert erratum["statement"] == "log(2)/k = k*log(2) where k > 0"
    assert erratum["counterexample"] == {"k": "2"}
    assert erratum["repairs"] == ["log(2)/k = log(2)/k where k > 0"]


def test_a_claim_past_its_time_limit_is_undecided(example, script_path):
    with script_path.open("a") as file:
        file.write('paper.derive("4", "Slow").holds("sum(sum(sum(k**(i*j*l), (i, 1, 999)),"\n')
        file.write('    " (j, 1, 999)), (l, 1, 999)) > 0")\n')
    done = run(example, "audit", "--json", "--timeout", "4")
    *others, slow = json.loads(done.stdout)["claims"]
    assert (done.returncode, slow["verdict"]) == (1, "undecided")
    assert "time limit" in slow["reason"]
    assert not any(claim["problem"] for claim in others)


def test_show_prints_the_derivation(example):
    done = run(example, "show", "growth", "3")
    assert done.returncode == 0
    for part in ("t = k*log(2)", "Solve", "refuted as transcribed", "k = 2", "t = log(2)/k"):
        assert part in done.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["audit", "nothing"], "the sources are growth"),
        (["show", "growth", "9"], "its labels are 1, 2, 3, example"),
        (["audit", "--timeout", "0"], "positive number"),
        (["build", "--out", "derivations/growth.py"], "is a file"),
        (["build", "--check", "--keep-going"], "cannot be used with"),
        (["build", "--nonsense"], "No such option"),
    ],
)
def test_bad_usage_exits_with_2(example, arguments, message):
    done = run(example, *arguments)
    assert done.returncode == 2
    assert message in done.stderr


def test_it_is_callable_from_a_plain_script(example):
    (example / "use.py").write_text("import fishproof\nprint(fishproof.build_workspace()['ok'])")
    assert subprocess.check_output([sys.executable, "use.py"], cwd=example, text=True) == "True\n"
    code = "from formulas.growth import length; print(round(length(5, 100, 0.2), 6))"
    assert python(example / "generated", code) == "63.212056\n"


def test_an_audit_repairs_a_refuted_claim(script):
    workspace = script('paper.derive("1", "t").result("x", x * a + x, printed="x*(a - 1)")')
    (claim,) = json.loads(run(workspace.root, "audit", "--json").stdout)["claims"]
    assert claim["repairs"][0].startswith("a*x + x = x*(a + 1) where")


def test_the_version_is_the_installed_one(tmp_path):
    done = run(tmp_path, "--version")
    assert (done.returncode, done.stdout) == (0, f"fishproof {version('fishproof')}\n")


def test_help_does_not_import_sympy(tmp_path):
    done = run(tmp_path, "--help", PYTHONPROFILEIMPORTTIME="1")
    assert "typer" in done.stderr
    assert "sympy" not in done.stderr


def test_new_starts_a_workspace_of_its_own(tmp_path):
    assert run(tmp_path, "new", "my_paper").returncode == 0
    assert run(tmp_path, "build").returncode == 0
    assert {path.name for path in (tmp_path / "generated").iterdir()} == {
        "formulas",
        "r",
        "c",
        "manifest.json",
    }
    (path := tmp_path / "derivations/my_paper.py").write_text("mine")
    for name in ("my_paper", "My_Paper", "../up", "my-paper", "class", "_helper", ""):
        assert run(tmp_path, "new", name).returncode == 2
    assert (list(path.parent.iterdir()), path.read_text()) == ([path], "mine")


def test_watch_builds_after_each_save_and_survives_errors(example, script_path, edit):
    def output():
        return "".join(takewhile(lambda line: "Watching" not in line, process.stdout))

    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen([*COMMAND, "build", "--watch"], cwd=example, **pipes) as process:
        (deadline := threading.Timer(120, process.kill)).start()
        try:
            assert "wrote reports/growth.tex" in output()
            edit(script_path, "start=0", "start=missing")
            assert "NameError" in output()
            edit(script_path, "start=missing", "start=L_inf / 4")
            assert "verdict of growth (2) Length at age: proved -> refuted" in output()
            process.send_signal(signal.SIGINT)
            assert "Traceback" not in output()
        finally:
            deadline.cancel()
            process.kill()


def test_pdf_says_what_to_install(example):
    done = run(example, "build", "--pdf", PATH="")
    assert done.returncode == 2
    assert "install TeX Live" in done.stderr


def test_the_pytest_plugin_is_opt_in_and_runs_each_claim(example, script_path, edit):
    def pytest_says(*options):
        command = [sys.executable, "-m", "pytest", "-q", *options]
        return subprocess.run(command, cwd=example, capture_output=True, text=True).stdout

    assert "no tests ran" in pytest_says()
    assert "1 passed, 3 deselected" in pytest_says("--fishproof", "-k", "worked")
    edit(script_path, "1 - exp(-k*t)", "1 + exp(-k*t)")
    printed = pytest_says("--fishproof")
    assert "1 failed, 3 passed" in printed
    assert "refuted as transcribed" in printed
