import math
import subprocess
import sys
import tracemalloc
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from fishproof import InputError, build_workspace
from fishproof.cli.summaries import build_summary
from fishproof.emit import crosscheck as checker
from fishproof.emit.functions import functions_of
from fishproof.emit.package import render_package
from fishproof.emit.reference import reference
from fishproof.notation.parser import parse

AWKWARD = r'''
meaning = 'ends \\ """ \0 \u2212 ' * 9
args = [paper.symbol(n, meaning, where=f"{n} > 0") for n in ("lambda", "np", "gamma", "K''", "l")]
y = paper.define(paper.symbol("y", "a long sum"), sum((x + k) ** 2 / (a + k) for k in range(9)))
u = paper.symbol("u", "a place")
first = paper.export("gamma", '"""; raise SystemExit #', "lambda*np + gamma*K''*l", args=args)
paper.export("constant", "Seven.", 7, args=[x])
paper.export("cube", "Cube.", x**3, args=[x])
paper.export("long", "Long.", y * first(x, 1, a, 2, 3), args=[x, a], where="x < a + 1")
paper.export("area", "Area.", sympy.Integral(sympy.exp(-a * u), (u, 0, x)), args=[x, a])
paper.export("fixed", "Fixed.", x * sympy.Integral(sympy.exp(u), (u, 0, 1)), args=[x])
paper.export("cube_root", "Root.", "root(u**3 - x, (u, 0, oo))", args=[x])
paper.export("rise", "Rise.", 1 / a - sympy.exp(-a * x) / a, args=[x, a])
'''


def write_package(workspace, folder):
    source = workspace.run("demo").source
    folder.mkdir()
    for name, text in render_package(
        [(source, functions_of(source))], workspace.template_folders, 16
    ).items():
        (folder / name).write_text(text, encoding="utf-8")
    return {export.name: export for export in source.exports}


@pytest.fixture
def package(tmp_path):
    return tmp_path / "formulas"


@pytest.fixture
def exports(script, package):
    return write_package(script(AWKWARD), package)


@pytest.fixture
def module(exports, package):
    return checker.load(package, "demo")


def test_every_function_passes_the_cross_check(exports, package):
    for export in exports.values():
        accuracy = checker.crosscheck(package, "demo", export)
        assert (accuracy.problem, accuracy.points > 50) == ("", True), export.name


def test_it_passes_the_linter_and_the_type_checker(exports, package, root):
    for tool in (["ruff", "check", "--no-cache"], ["mypy", "--cache-dir", package.parent / "c"]):
        config = ["--config" if tool[0] == "ruff" else "--config-file", root / "pyproject.toml"]
        done = subprocess.run(
            [sys.executable, "-m", *tool, *config, package], capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout


def test_text_stays_text_and_awkward_names_work(module):
    assert module.gamma.__doc__.startswith('"""; raise SystemExit #')
    assert module.gamma(lambda_=1, np_=2, gamma=3, Kpp=4, l_=5) == 62


def test_arguments_broadcast(module):
    assert module.constant(np.ones((2, 3))).tolist() == [[7, 7, 7]] * 2
    assert module.area([[1], [2]], [1, 2, 3]).shape == (2, 3)
    assert module.area([], 1).shape == (0,)
    assert module.cube(np.array([2**30])) == 2.0**90
    assert type(module.cube(2)) is float


def test_nan_gives_nan(module):
    assert math.isnan(module.constant(math.nan))
    assert np.isnan(module.area([1, math.nan], 1)).tolist() == [False, True]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, -2], 5), r"x = -2.0 is outside the domain, which needs x > 0"),
        ((3, 1), r"x = 3.0, a = 1.0 is outside the domain, which needs x < a \+ 1"),
        (("1", 1), "x must be a real number"),
        ((1, None), "a must be a real number"),
        ((1j, 1), "x must be a real number"),
        ((1, math.inf), "a must be finite"),
    ],
)
def test_bad_arguments_are_named(module, arguments, message):
    with pytest.raises(ValueError, match=message):
        module.long(*arguments)


@pytest.mark.parametrize(
    "wrong", ["x**3*(1 + 1e-12)", "if(x > 1e6, 0, x**3)", "if(x = 3, 0, x**3)"]
)
def test_the_cross_check_finds_a_function_that_differs(exports, package, wrong):
    export = replace(exports["cube"], references=(parse(wrong),))
    assert "passes the limit" in checker.crosscheck(package, "demo", export).problem


@pytest.mark.parametrize(
    ("value", "problem"),
    [
        ("sympy.sqrt(1 + x) - 1", "passes the limit"),
        ("sympy.log(x) / (x - 1)", "passes the limit"),
        ('"sqrt(-x)"', "no real value"),
    ],
)
def test_the_cross_check_finds_cancellation_and_holes(script, package, value, problem):
    exports = write_package(script(f'paper.export("f", "F.", {value}, args=[x])'), package)
    assert problem in checker.crosscheck(package, "demo", exports["f"]).problem


def test_the_cross_check_finds_a_simulation_that_differs(script, package):
    workspace = script("""
        t, y = paper.symbol("t", "time", where="t >= 0"), paper.symbol("y", "a state")
        paper.export_simulation("f", "F.", {y: -a * y}, start={y: x}, time=t, args=[t, x, a])
    """)
    export = write_package(workspace, package)["f"]
    assert checker.crosscheck(package, "demo", export).problem == ""
    wrong = replace(export, references=(parse("-a*y*(1 + 1e-7)"),))
    assert "passes the limit" in checker.crosscheck(package, "demo", wrong).problem


@pytest.mark.parametrize("states", ["np.nan * np.array(x), x", "x, np.nan * np.array(x)"])
def test_the_cross_check_finds_nan_in_any_state_of_a_simulation(script, package, states):
    workspace = script("""
        t = paper.symbol("t", "time", where="t >= 0")
        y, z = paper.symbol("y", "a state"), paper.symbol("z", "another")
        paper.export_simulation("f", "F.", {y: 0, z: 0}, start={y: x, z: x}, time=t, args=[t, x])
    """)
    export = write_package(workspace, package)["f"]
    (package / "demo.py").write_text(f"import numpy as np\ndef f(t, x): return {states}")
    assert "passes the limit" in checker.crosscheck(package, "demo", export).problem


def test_the_reference_raises_its_precision_until_it_settles():
    exact = reference(parse("(1 + x)**2 - 1 - 2*x"), {"x": 2.0**-200})
    assert float(exact) == 2.0**-400


def test_a_broken_template_names_its_file_and_line(script, package):
    workspace = script('paper.export("f", "F.", x, args=[x])')
    (workspace.root / "codegen/numpy").mkdir(parents=True)
    (workspace.root / "codegen/numpy/function.py.jinja").write_text("\n{{ missing }}")
    with pytest.raises(InputError, match=r"function\.py\.jinja:2: 'missing' is undefined"):
        write_package(workspace, package)


def test_labels_are_kept(module):
    years = pd.Series([1, 2], index=[1990, 1991])
    assert module.area(years, 1).index.tolist() == [1990, 1991]
    assert module.cube(years.to_frame("x"))["x"].tolist() == [1, 8]
    with pytest.raises(ValueError, match="other labels"):
        module.area(years, years[::-1])
    x, a = xr.DataArray([1, 2], {"year": [1990, 1991]}), xr.DataArray([1, 2, 3], dims="stock")
    assert module.area(x, a).sel(year=1991).dims == ("stock",)


def test_a_mask_is_kept(module):
    cubes = module.cube(np.ma.array([2, -999], mask=[False, True]))
    assert cubes.tolist() == [8, None]


def test_blocks_join_up_and_memory_stays_bounded(module):
    x = np.arange(1, 2_000_001)[::-1]
    tracemalloc.start()
    roots = module.cube_root(x)
    extra = tracemalloc.get_traced_memory()[1] - roots.nbytes
    tracemalloc.stop()
    np.testing.assert_allclose(roots, np.cbrt(x), rtol=1e-15)
    assert extra < roots.nbytes


def test_a_build_finds_a_form_for_a_function_that_has_none(script):
    workspace = script('paper.export("f", "F.", sympy.sqrt(1 + x) - 1, args=[x])')
    built = build_workspace(workspace.root)
    assert built["functions"][0]["worst_error"] < 16
    assert {"generated/r/formulas.R", "generated/c/formulas.h"} < built["files"].keys()


def test_a_guard_meets_the_limit_that_a_workspace_sets(script):
    workspace = script('paper.export("f", "F.", "x**(1/(1 + x))", form="x**(1/(1 + x))", args=[x])')
    assert build_workspace(workspace.root)["functions"][0]["worst_error"] > 2
    (workspace.root / "derivations/__init__.py").write_text("ERROR_LIMIT = 2")
    (function,) = build_workspace(workspace.root)["functions"]
    assert function["worst_error"] <= 2 < function["unguarded_error"]


def test_a_form_that_is_proved_but_poor_gets_a_guard_and_a_warning(script):
    workspace = script('paper.export("f", "F.", "x - sin(x)", form="-sin(x) + x", args=[x])')
    built = build_workspace(workspace.root)
    assert built["ok"]
    assert built["functions"][0]["worst_error"] <= 16
    assert "R and C lack them" in build_summary(built, check=False)
    for name in ("r/formulas.R", "c/formulas.h"):
        text = (workspace.root / "generated" / name).read_text()
        assert "Take care: it can lose every digit, where x - sin(x) cancels" in text


def test_an_export_may_be_a_derivative(script, package):
    workspace = script("""
        paper.export("rise", "Rise.", "x*exprel(-a*x)", args=[x, a])
        paper.export("slope", "Slope.", "diff(rise(x, a), a)", args=[x, a])
    """)
    write_package(workspace, package)
    slope = checker.load(package, "demo").slope
    assert slope([2, 1], [1e-30, 1]).tolist() == pytest.approx([-2, 2 / math.e - 1], rel=1e-15)


def test_a_derivative_is_taken_inside_each_case(script, package):
    write_package(
        script('paper.export("f", "F.", "diff(if(x < 1, x**2, 1), x)", args=[x])'), package
    )
    assert checker.load(package, "demo").f([0.25, 2]).tolist() == [0.5, 0]


@pytest.mark.parametrize(("scale", "passes"), [("", False), ("x", False), ("1", True)])
def test_a_scale_sets_what_the_error_is_relative_to(script, package, scale, passes):
    body = f'paper.export("f", "F.", sympy.sqrt(1 + x) - 1, args=[x], scale="{scale}")'
    exports = write_package(script(body), package)
    assert (not checker.crosscheck(package, "demo", exports["f"]).problem) == passes
    assert ("relative to" in checker.load(package, "demo").f.__doc__) == bool(scale)


@pytest.mark.parametrize("place", [0, 20_000, 39_999])
def test_one_bad_element_among_many_is_found(module, place):
    x = np.ones(40_000)
    for bad, message in [(-2, "x = -2.0 is outside"), (np.inf, "finite"), (-np.inf, "finite")]:
        for beside in (1, np.nan):
            x[place - 1], x[place] = beside, bad
            with pytest.raises(ValueError, match=message):
                module.cube(x)
