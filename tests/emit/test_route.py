"""Models with no hints, from a script to code."""

import math

import pytest
from scipy.integrate import solve_ivp

from fishproof import build_workspace
from fishproof.emit.crosscheck import load


def test_a_fished_logistic_stock_and_its_catch(script):
    workspace = script("""
        t = paper.symbol("t", "time", where="t >= 0")
        N, F = paper.symbol("N", "numbers"), paper.symbol("F", "mortality", where="F >= 0")
        work = paper.derive("1", "Numbers and catch")
        path = work.solve_ode(a * N * (1 - N) - F * N, N, t, start=x)
        catch = work.integrate(F * path, (t, 0, 1))
        work.conclude()
        numbers = paper.export("numbers", "Numbers.", path, args=[t, x, F, a])
        paper.export("catch", "Catch.", catch, args=[x, F, a])
        paper.export("change", "Change.", numbers(1, x, F, a) - x, args=[x, F, a])
    """)
    built = build_workspace(workspace.root)
    assert [function["worst_error"] <= 16 for function in built["functions"]] == [True] * 3
    code = load(workspace.root / "generated/formulas", "demo")
    for F in (0, 0.2, 0.5, 0.5 + 1e-12, 3):  # 0.5 is 0/0 in the formulas
        rates = lambda _, y, F=F: [0.5 * y[0] * (1 - y[0]) - F * y[0], F * y[0]]  # noqa: E731
        numbers, catch = solve_ivp(rates, (0, 1), [0.3, 0], rtol=1e-12, atol=1e-14).y[:, -1]
        assert code.numbers(1, 0.3, F, 0.5) == pytest.approx(numbers, rel=1e-10)
        assert code.catch(0.3, F, 0.5) == pytest.approx(catch, rel=1e-10)
    assert code.numbers(1e4, 0.3, 0, 0.5) == 1
    assert code.change(0.5, 0, 1e-20) == pytest.approx(0.25e-20, rel=1e-15, abs=0)
    assert "proved equal" in " ".join(code.catch.__doc__.split())


def test_generated_code_explains_itself(script):
    workspace = script("""
        gap = paper.define(paper.symbol("gap", "how far x is from a"), x - a)
        near = paper.symbol("near", "x is close to a")
        paper.define(near, "exp(gap)*sin(gap)")
        paper.export("f", "F.", "if(gap < 1, near, log(x)*log(gap))", args=[x, a])
        paper.export("f_near", "Its name is taken.", "cos(a)", args=[a])
    """)
    assert build_workspace(workspace.root)["ok"]
    code = load(workspace.root / "generated/formulas", "demo")
    assert code.f(1, 2) == pytest.approx(math.exp(-1) * math.sin(-1), rel=1e-15)
    for name in ("formulas/demo.py", "r/formulas.R", "c/formulas.h"):
        text = (workspace.root / "generated" / name).read_text()
        for words in ("if gap < 1: near", "gap = x - a", "how far x is from a", "f_near_2"):
            assert words in text, name
        assert "Taken where gap < 1. Reason: x is close to a." in text


def test_no_bundled_function_pays_for_a_guard(root):
    modules = (root / "generated/fishformulas").glob("*.py")
    assert [path.name for path in modules if "= rt.guarded(" in path.read_text()] == []
