import pytest

from fishproof import show_claims
from fishproof.build.pipeline import audit
from fishproof.build.workspace import Workspace
from fishproof.workers import workers


def earlier(step, where=""):
    return (
        f"first = paper.derive('4a', 'Earlier', where={where!r}); v = first.{step}; "
        "first.result('v', v, printed='0')"
    )


BLOW_UP = earlier("solve_ode(y**2, y, t, 1)")
SCRIPT = """
from sympy import *
from fishproof import Paper
paper = Paper("demo", title="Demo")
r, K = (paper.symbol(n, "positive", where=f"{n} > 0") for n in "rK")
work = paper.derive("1", "Wrong")
v = work.rewrite("Split", log(r + K), log(r) + log(K))
work.conclude()
paper.derive("2", "Reshaped").result("v", exp(v).subs(r, 2), printed="2*K")
paper.derive("3", "Independent").result("v", log(r) + log(K), printed="log(r*K)")
"""


@pytest.mark.parametrize(
    ("before", "value", "printed"),
    [
        (BLOW_UP, "work.substitute(v, {t: 2})", "-1"),
        (BLOW_UP, "3*K*v + 1", "0"),
        (f"{BLOW_UP}; paper.define(w, v)", "'2*w'", "2/(1 - t)"),
    ],
)
def test_a_failed_step_is_inherited(derived, before, value, printed):
    result = derived(value, printed, before=before)
    assert result.verdict == "undecided"
    assert "of 4a is refuted" in result.reason


def test_a_derivation_that_finds_the_value_itself_inherits_nothing(derived):
    assert derived("work.solve_ode(y**2, y, t, 1)", "1/(1 - t)", "t < 1", BLOW_UP).holds


@pytest.mark.parametrize(
    ("guess", "value", "is_named"),
    [("r*K/3", "2*v", True), ("r*K/3", "r*K*x", False), ("K", "K", False), ("S(0)", "S(0)", False)],
)
def test_a_remark_is_inherited_unless_the_value_is_trivial(derived, guess, value, is_named):
    result = derived(value, "1", before=earlier(f"step('Guess', {guess})"))
    assert ("unchecked step 'Guess' of 4a" in result.reason) == is_named


def test_a_source_is_not_accused_where_an_inherited_root_is_no_solution(derived):
    assert derived("v", "0", "r > K", earlier("solve(x - K + r, x)")).verdict == "undecided"


def test_an_altered_run_finds_just_the_claims_that_rest_on_a_failure(tmp_path):
    (tmp_path / "derivations").mkdir()
    (tmp_path / "derivations" / "demo.py").write_text(SCRIPT)
    with workers(progress=False, most=1) as pool:
        found = audit([Workspace(tmp_path).run("demo").source], pool, 60)["demo"].findings
    assert [finding.result.verdict for finding in found] == ["refuted", "undecided", "proved"]


def test_show_agrees_with_the_audit(tmp_path):
    (tmp_path / "derivations").mkdir()
    (tmp_path / "derivations" / "demo.py").write_text(SCRIPT)
    (claim,) = show_claims("demo", "2", folder=tmp_path)["claims"]
    assert claim["verdict"] == "undecided"
