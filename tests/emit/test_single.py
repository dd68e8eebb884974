"""`fishproof emit`, judged by mpmath at points of the tests' own choosing."""

import math
import subprocess
import sys

import numpy as np
import pytest
from mpmath import mp

from fishproof import InputError, emit_formula


@pytest.fixture(scope="module")
def emitted(emit):
    def function(text, name="f"):
        code, accuracy = emit(text)
        assert accuracy.worst <= 16
        exec(code, module := {})
        return module[name]

    return function


@pytest.mark.parametrize(
    ("text", "exact", "points"),
    [
        (
            "f(x) = sqrt(x + 1) - sqrt(x) where x >= 0",
            lambda x: mp.sqrt(x + 1) - mp.sqrt(x),
            [3e15],
        ),
        ("f(x) = (1 - cos(x))/x**2", lambda x: (1 - mp.cos(x)) / x**2, [3e-9, 0.9, 1.1]),
        ("f(x) = 1/(x + 1) - 1/x where x > 0", lambda x: 1 / (x + 1) - 1 / x, [7e11]),
        ("f(x) = exp(x) - 1 - x", lambda x: mp.exp(x) - 1 - x, [-1e-7, 0.4, 3.0]),
        ("f(x) = log(1 + exp(x))", lambda x: mp.log(1 + mp.exp(x)), [-1.0, 900.0]),
        ("f(n) = (1 + 1/n)^n where n > 0", lambda n: (1 + 1 / n) ** n, [3e17]),
        (r"f(x) = \frac{e^x}{1 + e^x}", lambda x: mp.exp(x) / (1 + mp.exp(x)), [800.0]),
    ],
)
def test_textbook_cancellations(emitted, text, exact, points):
    with mp.workdps(100):
        expected = [float(exact(mp.mpf(x))) for x in points]
    function = emitted(text)
    np.testing.assert_allclose(function(points), expected, rtol=2e-15)
    np.testing.assert_allclose(list(map(function, points)), expected, rtol=2e-15)


def test_removable_singularities_give_their_limits(emitted):
    catch = emitted("C(F, M, N) = F/(F + M)*(1 - exp(-(F + M)))*N where F >= 0, M >= 0", "C")
    assert catch([0, 1e-20], 0, 5).tolist() == [0, 1e-20 * 5]
    bateman = emitted("f(a, b) = (exp(-a) - exp(-b))/(b - a) where a > 0, b > 0")
    assert bateman(2, 2) == pytest.approx(np.exp(-2), rel=1e-15)


@pytest.mark.parametrize("name", ["settled", "evaluate", "operator"])
def test_a_formula_may_have_the_name_of_a_helper(emitted, name):
    function = emitted(f"{name}(x) = if(x < 1, (x - sin(x))/x^3, 0)", name)
    assert function([0, 1e-200, 2]).tolist() == [1 / 6, 1 / 6, 0]


def test_awkward_names_and_numbers(emitted):
    function = emitted("root(lambda, gamma, c, e) = cbrt(lambda)*gamma + c*10**30 + e", "root")
    assert function(lambda_=-8, gamma=3, c=0, e=1) == -5
    assert function(0, 0, np.array([2**40]), 0) == 2**40 * 1e30
    assert function([], 1, 1, 1).shape == (0,)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x + 1", "write the formula as"),
        ("f(x) = x + y", "y is not among the arguments"),
        ("f(x, x) = x", "distinct"),
        ("f(x) = x + * 2", "column 12"),
        ("f(x) = foo(x)", "cannot be generated for foo"),
        ("f(x) = x where x > 1, x < 0", "no point"),
    ],
)
def test_bad_formulas_are_named(emit, text, cause):
    with pytest.raises(InputError, match=cause):
        emit(text)


def test_a_target_that_lacks_a_function_says_so():
    with pytest.raises(InputError, match="c target has no code for Ei"):
        emit_formula("f(x) = Ei(x) where x > 0", to="c")


def test_where_no_form_is_found_numpy_is_right_and_c_says_that_it_is_not(emitted):
    formula = "f(x) = erf(x + 1/x) - erf(x)*erf(x + 2/x) where 1 < x < 9"
    with mp.workdps(100):
        exact = mp.erf(8 + mp.mpf(1) / 8) - mp.erf(8) * mp.erf(8 + mp.mpf(2) / 8)
    assert emitted(formula)(8) == pytest.approx(float(exact), rel=1e-13, abs=0)
    command = [sys.executable, "-m", "fishproof", "emit", formula, "--to", "c"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr.startswith("Finding forms")
    assert "falls short" in done.stderr
    assert "Take care: " in done.stdout


@pytest.mark.parametrize(
    ("text", "point", "exact"),
    [
        ("f(x) = x - sin(x) where -1000 <= x <= 1000", [1e-8], 1e-24 / 6),
        ("f(S, b, g) = S*(1 - b*g*S)^(1/g) where S > 0, b > 0, g <= 0", [2, 1, 0], 2 / math.e**2),
        ("f(x, y) = 1 + x^y where y > 1", [2, 3], 9),  # all but real, for a small negative x
        ("f(w, m) = log(w + (1 - w)*exp(-m)) where 0 <= w <= 1, m >= 0", [1, 0.34], 0),
        # Far beyond the sizes that the search sees, its cases cancel.
        ("f(t, a) = log(1 + a*(exp(t) - 1)/t) where a > 0", [301, 1e-150], math.exp(301) / 301e150),
        ("f(x) = x where x > 0.1", [0.10000000000000002], 0.10000000000000002),
        ("f(x) = sqrt(x - 0.3) where x >= 0.3", [0.3], 0),
        ("f(x) = tan(x) - 1/(x - 1)", [2], math.tan(2) - 1),
        ("f(x, n) = sum(x^k, (k, 0, n)) where any(n = 1, n = 3)", [2, 3], 15),
    ],
)
def test_ranges_edges_poles_and_counts(emitted, text, point, exact):
    assert emitted(text)(*point) == pytest.approx(exact, rel=2e-15, abs=0)


def test_a_factor_of_zero_outweighs_an_overflow(emitted):
    assert emitted("f(N, x) = N*exp(x)")([0, 2], [1e4, 0]).tolist() == [0, 2]
