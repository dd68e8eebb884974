import time

import pytest
from mpmath import mp

from fishproof.claims import WorkedNumber
from fishproof.notation.text import to_text
from fishproof.notation.tree import CALCULUS, heads
from fishproof.numeric import precise
from fishproof.verify import single
from fishproof.verify.proof.casework import Proof
from fishproof.verify.proof.signals import Unproved
from fishproof.verify.verdict import prove, verify

TRUE = [
    "(x**a)**(1/a) = x where x > 0, a > 0",
    "sqrt(x**2) = abs(x)",
    "sqrt(8) = 2*sqrt(2)",
    "(sqrt(x + 1) - 1)*(sqrt(x + 1) + 1) = x where x >= 0",
    "x**(1/2)*x**(1/3) = x**(5/6) where x > 0",
    "log((a - b)/(c - b)) = log(b - a) - log(b - c) where a < b, c < b",
    "((1 - F/r)**(1/p))**p = 1 - F/r where r > 0, p > 0, 0 <= F < r",
    "cosh(x)**2 - sinh(x)**2 = 1",
    "LambertW(x)*exp(LambertW(x)) = x where x > 0",
    "max(x, y) + min(x, y) = x + y",
    "log(x) < x - 1 where x > 1",
    "exp(x) >= 1 + x",
    "x**2 + y**2 >= 2*x*y",
    "0 < exp(-x) < 1 where x > 0",
    "diff(x**x, x) = x**x*(1 + log(x)) where x > 0",
    "limit((1 + a/x)**x, x, oo) = exp(a)",
    'limit(x*log(x), x, 0, "+") = 0',
    "limit(x**3*exp(-a*x), x, oo) = 0 where a > 0",
    "limit(sin(x)/x, x, 0) = 1",
    "limit(1/x**2, x, 0) = oo",
    "integrate(1/x, (x, a, b)) = log(b/a) where a < 0, b < 0",
    "integrate(x*exp(-a*x), (x, 0, oo)) = 1/a**2 where a > 0",
    "integrate(1/sqrt(x), (x, 0, 1)) = 2",
    "sum(binomial(n, k)*x**k, (k, 0, n)) = (1 + x)**n where any(n = 1, n = 2, n = 5)",
    "4*cos(acos(x)/3)**3 - 3*cos(acos(x)/3) = x where 0 < x <= 1",
    "sqrt(x**2 + 1) > x",
    "log(1 - x**2 - y**2) = 2*log(sqrt(1 - x**2 - y**2)) where x**2 + y**2 < 1",
    "cos(x + y) = cos(x)*cos(y) - sin(x)*sin(y)",
    "tan(x/2) = sin(x)/(1 + cos(x)) where -3 < x < 3",
    "sin(x + pi/3) + sin(x - pi/3) = sin(x)",
    "cos(pi/5) = (1 + sqrt(5))/4",
    "acos(cos(x)) = x where 0 <= x <= pi",
    "atan(x) + atan(y) = atan((x + y)/(1 - x*y)) where x > 0, y > 0, x*y < 1",
    "4*atan(1/5) - atan(1/239) = pi/4",
    "asinh(-x) = -asinh(x)",
    "sqrt(x + 2*sqrt(x - 1)) = 1 + sqrt(x - 1) where x >= 1",
    "(sqrt(x + 1) - sqrt(x))**a = (sqrt(x + 1) + sqrt(x))**(-a) where x > 0",
    "log((exp(2*x) - 1)/(exp(x) - 1)) = log(exp(x) + 1) where x > 0",
    "LambertW(x*exp(x)) = x where x >= -1",
    "LambertW(x*exp(x), -1) = x where x < -1",
    "LambertW(exp(1 - a)) < 1 where a > 0",
    "cbrt(x**3) = x",
    "factorial(n + 1) = (n + 1)*factorial(n) where n > 0",
    "sin(x) < x where x > 0",
    "cos(x) >= 1 - x**2/2",
    "(a + b + c)/3 >= (a*b*c)**(1/3) where a > 0, b > 0, c > 0",
    "a**2 + b**2 + c**2 >= a*b + b*c + c*a",
    "x**4 - 3*x**3 + 3*x**2 - x + 1/5 > 0",
    "abs(x**2 - 2) = x**2 - 2 where x > 3/2",
    "x**2 + y**2 >= 1/2 where x + y = 1",
    "x > 999 where abs(x - 1000) < 1e-3",
    "limit(sqrt(x**2 + x) - x, x, oo) = 1/2",
    "limit(x**a*exp(-x), x, oo) = 0 where a > 0",
    "limit(log(exp(a*x) + exp(b*x))/x, x, oo) = a where a > b",
    "limit(x*sin(1/x), x, 0) = 0",
    "limit(x*(pi/2 - atan(x)), x, oo) = 1",
    "integrate(exp(-x**2), (x, -oo, oo)) = sqrt(pi)",
    "integrate(abs(x), (x, 2, -1)) = -5/2",
    "integrate(integrate(x*y, (x, 0, y)), (y, 0, 1)) = 1/8",
    "diff(integrate(exp(-t**2), (t, 0, x)), x) = exp(-x**2)",
    "sum(exp(-M*a), (a, 0, A)) = (1 - exp(-M*(A + 1)))/(1 - exp(-M)) where M > 0",
]
FALSE = [
    "sqrt(x**2) = x",
    "log(x**2) = 2*log(x)",
    "log(x) - log(x) + log(x) = log(x)",
    "(x**2)**(1/2) = x where x < 1",
    "x + 1e-45 = x",
    "abs(x - 1e15) = 1e15 - x where x > 0",
    "abs(x - 1)/(x - 1) = 1 where x > 0.9999999999999",
    "if(x = 12345, 1, 0) = 0",
    "x**2 > 0",
    "(x - 7/9)**2 > 0",
    "log(x) < x - 1 where x > 0",
    "x*y > 0 where x >= 0, y > 0",
    "diff(x**2, x) = 2*x + 1e-40",
    "limit(exp(-a*x), x, oo) = 0 where a >= 0",
    "limit(x/(x + a - 7/9), x, 0) = 0",
    "limit(abs(x)/x, x, 0) = 1",
    "limit(1/x, x, 0) = oo",
    "integrate(exp(a*x), (x, 0, 1)) = exp(a)/a where a > 0",
    "sum(k, (k, 1, n)) = 2*n - 1 where any(n = 1, n = 2, n = 3)",
    "asin(sin(x)) = x where 0 < x < 1.5708",
    "LambertW(x*exp(x)) = x where x > -1.0001",
    "atan(x) + atan(1/x) = pi/2",
    "sin(x) < 1",
    "(x**3 - 7)**2 > 0",
    "log(x) < x/e where x > 0",
    "(x - 3)**2 + (y - 7)**2 > 1e-9",
    "x**2 + y**2 + z**2 > x*y + y*z + z*x",
    "log(x) < 1000 where x > 0",
    "x > 0 where x**2 = 2",
    "limit(sin(1/x), x, 0) = 0",
    "limit(sqrt(x**2 + 1)/x, x, -oo) = 1",
    "integrate(exp(sin(x)), (x, 0, 1)) = 1.6319",
    "integrate(exp(-a*x), (x, 0, oo)) = 1/a",
    "sum(1/k, (k, 1, n)) < 4",
]
# The numerical route may miss why these fail, so the prover must not be fooled by itself.
TRAPS = [
    "log(1 - x**2 - y**2) = log(1 - x**2 - y**2) where x**2 + y**2 > 1",
    "x**2 + y**2 < 1/2 where x**2 + y**2 < 1",
    "4*cos(acos(x)/2)**3 - 3*cos(acos(x)/2) = x where 0 < x < 1",
    "diff(log(x), x) = 1/x",
    "sqrt(x)**2 = x",
    "integrate(1/x**2, (x, -1, 1)) = -2",
    "integrate(1/(x - 1)**2, (x, 0, t)) = t/(1 - t) where t > 0",
    "integrate(-1/(1 + x**2), (x, -1, t)) = atan(1/t) - atan(-1) where t > 0",
    "integrate(x**a, (x, 1, oo)) = -1/(a + 1) where a < 0",
    "1/(x - x) = 1/(x - x)",
    "(abs(x) - x)/(abs(x) - x) = 1",
    "(sin(x)**2 + cos(x)**2 - 1)/(sin(x)**2 + cos(x)**2 - 1) = 1",
    "LambertW(x) = LambertW(x)",
    "asin(x) = asin(x)",
    "sqrt(1 - cos(x)**2) = sin(x) where 0 < x < 4",
    "sqrt(3 - 2*sqrt(2)) = 1 - sqrt(2)",
    "2*atan(x) = atan(2*x/(1 - x**2)) where x > 1",
    "limit(x*sin(x), x, oo) = oo",
]


@pytest.mark.parametrize("text", TRUE)
def test_true_claims_are_proved(claim, text):
    assert verify(claim(text)).verdict == "proved"


@pytest.mark.parametrize("text", FALSE)
def test_false_claims_are_refuted_at_a_point_of_their_domain(claim, text):
    stated = claim(text)
    result = verify(stated)
    assert result.verdict == "refuted"
    if heads(stated.relation) & {*CALCULUS, "sum"}:
        return
    with mp.workdps(200):
        point = {name: precise.evaluate(value, {}) for name, value in result.counterexample}
        assert all(precise.evaluate(condition, point) for condition in stated.conditions)
        sides = [precise.evaluate(side, point) for side in stated.relation.args]
        assert any(map(mp.im, sides)) or not precise.evaluate(stated.relation, point)


@pytest.mark.parametrize("text", FALSE + TRAPS)
def test_the_prover_alone_accepts_nothing_false(claim, text):
    with pytest.raises(Unproved):
        prove(claim(text))


def test_a_proof_needs_the_numerical_route(claim, monkeypatch):
    monkeypatch.setattr(single, "prove_with_calculus", lambda *_, **__: Proof(1, [], set()))
    assert verify(claim("x = x + 1")).verdict == "refuted"
    assert verify(claim("1/(x - x) = 1")).verdict == "undecided"


def test_without_a_proof_a_true_claim_is_supported(claim):
    result = verify(claim("cbrt(2 + sqrt(5))*x + cbrt(2 - sqrt(5))*x = x"))
    assert result.verdict == "supported"
    assert "points, to 60 digits" in result.reason


def test_a_real_value_reached_through_complex_ones_is_not_refuted(claim):
    assert verify(claim("sqrt(x)*sqrt(x) - x = 0 where x < 0")).verdict == "supported"


@pytest.mark.parametrize(
    ("text", "reason"),
    [("x = 2*x where x > 1, x < 0", "empty"), ("sum(k, (k, 1, oo)) = 1", "fixed whole numbers")],
)
def test_undecided_says_why(claim, text, reason):
    result = verify(claim(text))
    assert result.verdict == "undecided"
    assert reason in result.reason


def test_a_verdict_says_which_cases_it_covers(claim):
    result = verify(claim("sum(1, (k, 1, n)) = n where any(n = 1, n = 4)"))
    assert result.reason.startswith("for each of n = 1, n = 4, by ")


@pytest.mark.parametrize(
    "text",
    ["exp(x) + 10**(-400) = exp(x)", "log(1 + exp(200*x)) = 200*x where x > 1000"],
)
def test_any_difference_is_a_difference(claim, text):
    assert verify(claim(text)).verdict == "refuted"


def test_a_divergent_integral_refutes_a_finite_value_except_at_a_pole(claim):
    assert "diverges" in verify(claim("integrate(1/x**2, (x, -1, 1)) = -2")).reason
    assert verify(claim("integrate(exp(-a*x), (x, 0, oo)) = 1/a where a >= 0")).holds


def test_a_counterexample_is_simple(claim):
    result = verify(claim("abs(x - 10**6) = 10**6 - x where x > 0"))
    assert to_text(dict(result.counterexample)["x"]) == "2000000"


def test_the_reason_names_the_argument(claim):
    assert "monotonicity" in verify(claim("log(x) < x - 1 where x > 1")).reason
    assert "induction" in verify(claim("sum(k, (k, 1, n)) = n*(n + 1)/2")).reason


def test_a_proof_that_runs_out_of_time_leaves_the_claim_supported(claim, monkeypatch):
    monkeypatch.setattr(single, "prove_with_calculus", lambda *_, **__: time.sleep(60))
    result = verify(claim("x = x"), seconds_for_proof=0.05)
    assert result.verdict == "supported"
    assert "time limit" in result.reason


def test_poles_are_listed(claim):
    result = verify(claim("(x**2 - 1)/(x - 1) = x + 1 where x > 0"))
    assert result.verdict == "proved"
    assert list(map(to_text, result.excluded)) == ["x - 1"]


@pytest.mark.parametrize(
    ("printed", "expected"),
    [
        ("1.4", "supported"),
        ("1.41421", "supported"),
        ("1.40", "refuted"),
        ("1.41422", "refuted"),
        ("-1.4", "refuted"),
        ("0.14e1", "supported"),
    ],
)
def test_a_worked_number_is_judged_to_its_digits(claim, printed, expected):
    stated = claim(f"sqrt(x) = {printed} where x = 2")
    assert verify(WorkedNumber(stated.relation, stated.conditions)).verdict == expected
