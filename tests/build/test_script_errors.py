"""One run gives every independent error, and nothing that follows from one."""

import pytest

from fishproof import InputError, audit_workspace


def lines_of(source):
    return [error.line for error in source.errors]


def test_three_typos_give_three_errors_and_the_rest_still_runs(script):
    workspace = script("""\
        work = paper.derive("1", "First")
        root = work.solve(x - aa, x)
        work.result("x", root, printed="a")
        paper.export("follows", "F.", root, args=[a])
        paper.derive("2", "Second").holds("x + b > 0")
        paper.export("third", "T.", x * a, args=[x])
        paper.export("calls", "C.", "third(x) + 1", args=[x])
        paper.derive("3", "Never ends")
        paper.export("sound", "S.", x + a, args=[x, a])
    """)
    source = workspace.attempt("demo").source
    assert (lines_of(source), source.skipped) == ([7, 10, 11, 13], 3)
    assert [export.name for export in source.exports] == ["sound"]
    assert [left.name for left in source.omissions] == ["follows", "third", "calls"]
    assert all(entry.fault for entry in source.entries)
    with pytest.raises(InputError, match=r"(?s)4 errors.*py:7: NameError.*py:13: 'Never ends'"):
        workspace.run("demo")


DEFINE = 'y = paper.symbol("y", "y"); paper.define(y, x); part = paper.section()\n'
USE = 'part.export("f", "F.", "y", args=[x])'


@pytest.mark.parametrize(
    "body",
    [
        'v = x\nv = typo * v\npaper.export("f", "F.", v, args=[x])',
        'pass\nabs = typo\npaper.export("f", "F.", abs(x), args=[x])',
        'terms = [x]\nterms.append(typo)\npaper.export("f", "F.", sum(terms), args=[x])',
        'v = {1: x}\nv[1] = typo\npaper.export("f", "F.", v[1], args=[x])',
        'pass\npaper.symbol("y", "y", where="y >")\npaper.export("f", "F.", "y", args=["y"])',
        'pass\nfor n in ["y"]: paper.symbol(n, typo)\npaper.export("f", "F.", "y", args=["y"])',
        f"{DEFINE}part.define(y, typo)\n{USE}",
        f'{DEFINE}part.define("y", "2*")\n{USE}',
        f"{DEFINE}prat.define(y, 2 * x)\n{USE}",
        f"{DEFINE}for s in [y]: part.define(s, typo)\n{USE}",
        f"{DEFINE}def change(section): section.define(y, typo)\nchange(part)\n{USE}",
        'pass\nassert x == a\npaper.export("f", "F.", x, args=[x])',
        'pass\nraise SystemExit\npaper.export("f", "F.", x, args=[x])',
    ],
)
def test_nothing_stands_in_for_what_a_failed_statement_should_have_made(script, body):
    source = script(body).attempt("demo").source
    assert (lines_of(source), source.exports) == ([7], ())


def test_a_lost_definition_spoils_only_its_own_section(script):
    body = f'{DEFINE}part.define(y, typo)\npaper.export("f", "F.", y, args=[x])'
    assert len(script(body).attempt("demo").source.exports) == 1


@pytest.mark.parametrize("check", ['work.check("c", "x > y")', 'wrok.check("c", "x > 0")'])
@pytest.mark.parametrize("end", ["work.conclude()", 'work.result("x", x, printed="x")'])
def test_a_derivation_that_lost_a_statement_gets_no_verdict(script, check, end):
    source = script(f'work = paper.derive("1", "T")\n{check}\n{end}').attempt("demo").source
    assert lines_of(source) == [7]
    assert "demo.py:7" in source.entries[0].fault


def test_an_optional_import_may_still_be_caught(script):
    workspace = script("try:\n    from . import _extra\nexcept ImportError:\n    pass")
    (workspace.root / "derivations/_extra.py").write_text("import no_such_module")
    assert not workspace.attempt("demo").source.errors


def test_a_function_that_a_sign_makes_wrong_has_its_line(script):
    body = 'paper.define(x, -a)\npaper.export("f", "F.", sympy.sqrt(x**2), args=[a])'
    with pytest.raises(InputError, match=r"demo\.py:7: the function f would be wrong"):
        script(body).run("demo")


def test_errors_are_gathered_from_all_scripts_and_modules(script):
    scripts = script("from .parts.one import good, bad\nprint(bad)\n1 / 0").root / "derivations"
    (scripts / "parts").mkdir()
    for name, text in {
        "__init__": 'from .one import paper\nSECTIONS = ("one", "two", "three", "four")',
        "one": 'from fishproof import Paper\npaper = Paper("parts", title="P")\nbad = no\ngood = 1',
        "two": "from . import one\nworse = one.bad + 1\nlast = (",
        "three": "from .two import last\nfrom .one import good, bad\nlast + bad\ngood.typo",
    }.items():
        (scripts / f"parts/{name}.py").write_text(text)
    with pytest.raises(InputError) as raised:
        audit_workspace(scripts.parent)
    lines = str(raised.value).splitlines()[1:-1]
    assert [line.removeprefix(f"{scripts}/").partition(": ")[0] for line in lines] == [
        "parts/one.py:3",
        "demo.py:8",
        "parts/two.py:3",
        "parts/three.py:4",
        "parts/__init__.py:2",
    ]


def test_a_slow_statement_is_named_while_it_runs(script, monkeypatch, capsys):
    monkeypatch.setattr("fishproof.build.running._SECONDS_OF_SILENCE", 0.2)
    workspace = script("import time\ntime.sleep(0.5)")
    workspace.run("demo")
    line = len(workspace.script_file("demo").read_text().splitlines())
    assert f"derivations/demo.py:{line} has run for" in capsys.readouterr().err
