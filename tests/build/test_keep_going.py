"""Forms are hints, and a build that keeps going writes just what is sound."""

import json
import math

import pytest

from fishproof import InputError, build_workspace
from fishproof.emit.crosscheck import load

HINTS = """
    k = paper.symbol("k", "an index")
    wrong = paper.export("wrong", "W.", 2 * x, form="3*x", args=[x])
    paper.export("unreadable", "U.", 3 * x, form="3*x + a - a", args=[x])
    paper.export("garbled", "G.", 4 * x, form="4*(x", args=[x])
    paper.export("caller", "C.", 6 * x, form=3 * wrong(x), args=[x])
    paper.export("total", "T.", "sum(k*x, (k, 1, 3))", form="6*x", args=[x])
"""
FAILURES = """
    work = paper.derive("1", "Misprinted")
    paper.export("sound", "S.", work.result("x", work.solve(x - a, x), printed="2*a"), args=[a])
    work = paper.derive("2", "Wrong step")
    split = work.rewrite("Split", sympy.log(x + a), sympy.log(x) + sympy.log(a))
    work.conclude()
    reshaped = paper.export("reshaped", "R.", sympy.exp(split).subs(a, 2), args=[x])
    paper.export("caller", "C.", reshaped(x) + 1, args=[x])
    paper.export("hinted", "H.", 2 * x, form=reshaped(x), args=[x])
    work = paper.derive("3", "Wrong guess")
    guess = work.step("Guess", x * (a + 5))
    work.check("Put it back", "x*(a + 5) = x")
    work.conclude()
    paper.export("guessed", "G.", guess.subs(a, 1), args=[x])
    paper.export("unreal", "U.", "sqrt(-x)", args=[x])
    paper.export("total", "T.", "limit(x*a, a, 3)", form="4*x", args=[x])
    paper.export("misspelt", "M.", xx, args=[x])
    paper.derive("4", "Lemma").holds("sound(x) = if(x < 1, x, x*exp(x))", reading="reconstructed")
    paper.export("typed", "T.", "diff(x*exp(x), x)", args=[x])
    short = paper.define(paper.symbol("short", "typed"), "x*(x + 1)")
    work = paper.derive("5", "Shorter")
    work.rewrite("Factor", x**2 + 2 * x, short)
    work.conclude()
    paper.export("abridged", "A.", 2 * short, args=[x])
    for y in ("sound(x)", "caller(x)", split.subs(a, 3), "log(-x)"):
        paper.plot(f"Of {y}", "c", x="x", y="y").curve(x, y, where="1 <= x <= 2")
"""
BORROWER = """
from fishproof import Paper
from .demo import split
paper = Paper("borrower", title="B")
x, a = (paper.symbol(name, "positive", where=f"{name} > 0") for name in "xa")
paper.export("borrowed", "B.", split, args=[x, a])
paper.export("own", "O.", x * a, args=[x, a])
"""


def code_of(root):
    files = ("formulas/*.py", "r/*.R", "c/*.h")
    own = ([p for p in root.glob(f"generated/{kind}") if p.stem != "_runtime"] for kind in files)
    return ["".join(path.read_text() for path in paths) for paths in own]


def test_a_function_that_can_have_no_code_is_left_out(script):
    root = script("""
        first, second = (paper.symbol(name, "a weight") for name in ("lambda", "lambda_"))
        clash = paper.export("clash", "C.", first + second, args=[first, second])
        paper.export("caller", "C.", clash(x, a), args=[x, a])
        paper.export("sound", "S.", 2 * x, args=[x])
    """).root
    with pytest.raises(InputError, match="one name in Python"):
        build_workspace(root)
    built = build_workspace(root, keep_going=True)
    assert not built["ok"]
    assert load(root / "generated/formulas", "demo").sound(3) == 6
    notice = (root / "generated/NOT_WRITTEN.txt").read_text()
    assert "demo.clash: its code cannot be generated: two symbols" in notice
    assert "demo.caller: it calls clash" in notice


def test_a_form_that_fails_is_set_aside_and_accuses_no_one(script):
    root = script(HINTS).root
    built = build_workspace(root)
    assert built["ok"]
    assert {form["function"]: form["reason"].split()[1] for form in built["set_aside"]} == {
        "wrong": "differs",
        "unreadable": "cannot",
        "garbled": "cannot",
    }
    assert [(c["label"], c["verdict"]) for c in built["claims"]] == [
        ("caller", "proved"),
        ("total", "proved"),
    ]
    demo = load(root / "generated/formulas", "demo")
    functions = (demo.wrong, demo.unreadable, demo.garbled, demo.caller, demo.total)
    assert [function(1) for function in functions] == [2, 3, 4, 6, 6]
    assert json.loads((root / "reports/demo.json").read_text())["set_aside"] == built["set_aside"]
    for report in ("demo.tex", "html/demo.html"):
        text = (root / "reports" / report).read_text()
        assert "Forms set aside" in text
        assert "No claim is refuted" in text


def test_only_what_is_sound_is_written(script):
    root = script(FAILURES).root
    (root / "derivations/borrower.py").write_text(BORROWER)
    built = build_workspace(root, keep_going=True)
    reasons = {left["name"]: left["reason"] for left in built["not_written"]}
    for name, cause in {
        "reshaped": "failed step 'Split' of demo (2)",
        "caller": "failed step 'Split'",
        "guessed": "failed derivation demo (3)",
        "unreal": "cross-check fails",
        "total": "no code without its form",
        "misspelt": "derivations/demo.py:22: NameError",
        "typed": "the failing claim (4) Lemma",
        "abridged": "the failing claim (5) Shorter",
        "borrowed": "demo (2)",
    }.items():
        assert cause in reasons.pop(name)
        assert not any(name in code for code in code_of(root))
        assert f".{name}: " in (root / "generated/NOT_WRITTEN.txt").read_text()
    assert [*reasons] == ["Of log(x) + log(3)", "Of caller(x)", "Of log(-x)"]
    assert [path.name for path in root.glob("reports/figures/demo/*.svg")] == ["1.svg"]
    assert not built["ok"]
    (problem,) = filter(None, (function["problem"] for function in built["functions"]))
    assert problem.endswith("(derivations/demo.py:20)")
    assert [(form["function"], form["reason"]) for form in built["set_aside"]] == [
        ("hinted", "it calls reshaped, which is not written")
    ]
    demo, borrower = (load(root / "generated/formulas", name) for name in ("demo", "borrower"))
    assert (demo.sound(3), demo.hinted(3), borrower.own(3, 4)) == (3, 6, 12)
    for report in ("demo.tex", "html/demo.html"):
        summary = (root / "reports" / report).read_text().partition("Contents")[0]
        failures, _, errata = summary.partition("Errata")
        assert all(title in failures for title in ("Misprinted", "Lemma", "generated form"))
        assert [title in errata for title in ("Misprinted", "Lemma", "generated form")] == [1, 0, 0]


def test_a_dead_script_leaves_nothing_stale_and_no_later_build_is_fooled(script, edit):
    root = script('paper.export("doubled", "D.", 2 * x, args=[x])\n').root
    other = BORROWER.replace("from .demo import split", "split = 1")
    (root / "derivations/borrower.py").write_text(other)
    assert build_workspace(root)["ok"]
    whole = code_of(root)
    edit(root / "derivations/demo.py", "2 * x", "2 * (x")
    built = build_workspace(root, keep_going=True)
    assert [(error["file"], error["line"]) for error in built["errors"]] == [
        ("derivations/demo.py", 6)
    ]
    assert built["changed_functions"] == {"demo.doubled": "removed"}
    assert all("doubled" not in code and "own" in code for code in code_of(root))
    assert not json.loads((root / "reports/demo.json").read_text())["ok"]
    with pytest.raises(InputError, match=r"(?s)SyntaxError.*--keep-going"):
        build_workspace(root)
    edit(root / "derivations/demo.py", "2 * (x", "2 * x")
    assert build_workspace(root, keep_going=True)["ok"]
    assert code_of(root) == whole
    assert not (root / "generated/NOT_WRITTEN.txt").exists()


def test_nothing_is_borrowed_from_a_source_that_could_not_be_checked(tmp_path):
    (package := tmp_path / "derivations/demo").mkdir(parents=True)
    (package / "broken.py").write_text("(")
    (package / "__init__.py").write_text(
        'from fishproof import Paper\npaper = Paper("demo", title="D")\n'
        'split = 1\nSECTIONS = ("broken",)'
    )
    (package.parent / "borrower.py").write_text(BORROWER)
    built = build_workspace(tmp_path, keep_going=True)
    assert "imports demo" in built["not_written"][0]["reason"]
    assert not built["functions"]


def test_a_script_that_kills_its_process_stops_no_other(script):
    root = script('paper.export("f", "F.", sympy.exp(x), args=[x], where="x < 9")').root
    (root / "derivations/fatal.py").write_text("import os\nos._exit(1)")
    built = build_workspace(root, keep_going=True)
    assert "process died" in built["errors"][0]["message"]
    assert load(root / "generated/formulas", "demo").f(1) == pytest.approx(math.e)
