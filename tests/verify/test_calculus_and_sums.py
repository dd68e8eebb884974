"""Claims on which a careless rule of calculus, or a careless number, gives a wrong verdict."""

import pytest

from fishproof import check_claims
from fishproof.notation.text import to_text
from fishproof.numeric.balls import Outcome
from fishproof.verify.evidence import outcome_at
from fishproof.verify.proof.signals import Unproved
from fishproof.verify.verdict import prove, verify

PROVED = [
    # The variable of a derivative moves, even where a condition fixes it.
    "diff(integrate(min(x, a), (x, 0, 2)), a) = 3/2 where a = 1/2",
    "diff(integrate(x**a, (x, 0, 1)), a) = -1/16 where a = 3",
    "diff(integrate(exp(-a*x), (x, 0, oo)), a) = -1/a**2 where a = 10**8",
    "diff(integrate(if(x < a, 1, 0), (x, 0, 1)), a) = 1 where 0 < a < 1",
    "diff(limit(a**2 + a/(1 + x*a**2), x, oo), a) = 2*a where a > 0",
    # A closed form has a pole where the claim has none.
    "integrate(exp((r - F)*t), (t, 0, T)) > 0 where T > 0",
    "integrate(exp(a*x), (x, 0, 1)) = exprel(a)",
    # The antiderivative has no value where a = 0 or r = 0, and nor has the other side.
    "integrate(exp(a*exp(x)), (x, 0, 1)) = Ei(a*e) - Ei(a)",
    "integrate(r/(1 + (r - 1)*exp(-r*x)), (x, 0, 1)) = log(1 + expm1(r)/r)",
    "limit(Ei(-x), x, oo) = 0",
    "limit(hyp2f1(a, 2, 3, exp(-x)), x, oo) = 1",
    "limit(gammainc(a, x), x, oo) = 1 where a > 0",
    "hyp2f1(a, b, 3, 1/2) = hyp2f1(b, a, 3, 1/2)",
    "((a**(1/3) - b**(1/3))**3)**(1/3) = a**(1/3) - b**(1/3) where a > b > 0",
    "((sqrt(a) - sqrt(b))**4)**(1/4) = abs(sqrt(a) - sqrt(b)) where a > 0, b > 0",
    # The table has no derivative at a point, and the definition has.
    "diff(abs(x)**3, x) = 3*x*abs(x)",
    "diff(x*sqrt(x), x) = 3*sqrt(x)/2 where x >= 0",
    "diff(if(x = 0, 0, x**2*sin(1/x)), x) = 0 where x = 0",
    "diff(a*x*abs(a*x), x) = 2*a*abs(a*x)",
    "diff(max(x, 0), x) = if(x > 0, 1, 0) where x != 0",
    "limit(log(x)/x**(1/500), x, oo) = 0",
    "limit(log(log(x)), x, oo) = oo",
    'limit(atan(1/(x - pi)), x, pi, "-") = -pi/2',
    "integrate(log(abs(x - 1)), (x, 0, 2)) = -2",
    "integrate(1/x, (x, 0, 1)) = oo",
    "integrate(exp(-x), (x, oo, 0)) = -1",
    "integrate(integrate(1, (s, 0, t)), (t, 0, x)) = x**2/2",
    "if(sqrt(3)**2 = 3, 1, 0) = 1",
    "sum(k, (k, 4, n)) = n*(n + 1)/2 - 6 where n >= 3",
    "sum(integrate(x, (x, k - 1, k)), (k, 1, n)) = n**2/2",
    "1/product(x, (k, 1, 900)) = x**(-900)",
]
REFUTED = [
    "integrate(exp(a*exp(x)), (x, 0, 1)) != 1",
    "hyp2f1(3, 2, 5, 1/2) = hyp2f1(5, 2, 3, 1/2)",
    "((sqrt(a) - sqrt(b))**4)**(1/4) = sqrt(a) - sqrt(b) where a > 0, b > 0",
    "(a**(1/3) - b**(1/3))**3 > 0 where a > 0, b > 0",
    "diff(integrate(min(x, a), (x, 0, 2)), a) = 0 where a = 1/2",
    "diff(integrate(x**a, (x, 0, 1)), a) = 0 where a = 3",
    "diff(integrate(if(x < a, 1, 0), (x, 0, 1)), a) = 0 where 0 < a < 1",
    "diff(integrate(exp(-a*x**4), (x, 0, 1)), a) = 0 where a = 1",
    "integrate(cos((a - 5)*x), (x, 0, 1)) != 1",
    "integrate(if(a = 0, 5, exp(a*x)), (x, 0, 1)) = exprel(a)",
    "hyp2f1(1, b - 2, 2, 1/2) != 2*log(2)",
    "diff(abs(x - 9)**3, x) != 0",
    "diff(max(x, sqrt(2)), x) = if(x < sqrt(2), 0, 1)",
    "diff(if(x > 0, 1, 0), x) = 0",
    "diff(diff(x*abs(x), x), x) = 0 where x = 0",
    'limit(tan(x), x, pi/2, "+") = oo',
    'limit(abs(x - 0.3)/(x - 0.3), x, 0.3, "-") = 1',
    "limit(x*cos(x), x, oo) = oo",
    "limit(log(x)/x**(1/500), x, oo) = oo",
    "integrate(x/(1 + x**2), (x, -oo, oo)) = 0",
    "integrate(exp(-x**4), (x, 4, 5)) = 0",
    "integrate(1 + exp(-10**9*(x - 0.3)**4), (x, 0, 1)) = 1",
    "integrate(max(x, 1/3), (x, 0, 1)) = 1",
    "integrate(asin(x), (x, 0, 1)) = 1",
    "integrate(LambertW(x), (x, 0, 1)) = 1",
    "integrate(1/t, (t, 1, x)) = log(x)",
    "sum(k, (k, 4, n)) = n*(n + 1)/2 - 6 where n >= 2",
    "sum(k, (k, 1, n)) = n*(n + 1)/2 where n >= -2",
    "sum(1, (k, 1, n)) = n where n >= a, a >= -1",
    "sum(1, (k, m, n)) = n - m + 1 where m >= 1, n >= 1",
    "sum(if(k**2 > 2000, 0, 1), (k, 1, n)) = n",
    "sum(1, (k, 1, n))*sum(1, (k, 1, m)) < 100",
    "100*(x**2 - y)**2 + (x - 20)**2 > 9",
    "exp(-((x - 7)**2 + 100*(y - x**2)**2)) < 0.9",
]
# These are false too, but no certain counterexample is in reach.
UNDECIDED = [
    "limit(x*exp(x)*Ei(-x), x, oo) = 0",
    "limit(tan(x)/x**2, x, oo) = 0",
    "limit(sin(x)**2, x, oo) = 0",
    'limit(sqrt(x), x, 0, "-") = 0',
    "integrate(exp(-x**2) + exp(-(x - 500)**4), (x, -oo, oo)) = sqrt(pi)",
    "diff(integrate(if(t > 1, 1, 0), (t, 0, x)), x) = if(x > 1, 1, 0)",
    "hyp3f2(1, 1, 1, 2, 2, x) > 0.7 where x < 1",
    "x < 30 where tan(x) = x",
    "sum(1/k, (k, 1, n)) < 15",
    "diff(integrate(min(exp(x), a), (x, 0, 1)), a) > 1 - log(a) where a = 3/2",
    'log(limit(x**a, x, 0, "+")) = 0 where a >= 0',
    "sum(min(k, 3000), (k, 1, n)) = n*(n + 1)/2",
]
SUPPORTED = [
    "integrate(abs(sin(5*x)), (x, 0, 2*pi)) = 4",
    "integrate(x**3/(exp(x) - 1), (x, 0, oo)) = pi**4/15",
    "diff(integrate(exp(-a*x**4), (x, 0, 1)), a) = -integrate(x**4*exp(-a*x**4), (x, 0, 1))",
    "limit(factorial(x)**(1/x)/x, x, oo) = 1/e",
    "diff(integrate(min(exp(x), a), (x, 0, 1)), a) = 1 - log(a) where a = 3/2",
    "sum(1/k**2, (k, 1, n)) < pi**2/6",
    "sum(x**k, (k, 0, n)) < 1/(1 - x) where 0 < x < 1",
]
EXPECTED = {
    **dict.fromkeys(PROVED, "proved"),
    **dict.fromkeys(REFUTED, "refuted"),
    **dict.fromkeys(UNDECIDED, "undecided"),
    **dict.fromkeys(SUPPORTED, "supported"),
}


@pytest.mark.parametrize(("text", "verdict"), EXPECTED.items())
def test_the_verdict(claim, text, verdict):
    assert verify(claim(text)).verdict == verdict


@pytest.mark.parametrize("text", REFUTED + UNDECIDED)
def test_the_prover_alone_accepts_nothing_false(claim, text):
    with pytest.raises(Unproved):
        prove(claim(text))


@pytest.mark.parametrize(
    "text",
    [
        "limit(tan(x), x, pi/2) = oo",
        "limit(tan(x), x, pi/2) = -oo",
        "limit(sin(pi*x), x, oo) = 0",
        "limit(log(x)/x**(1/500), x, oo) = oo",
        "integrate(sin(x), (x, -oo, oo)) = 0",
        "integrate(sin(x)/x, (x, 0, oo)) = oo",
        "integrate(exp(-x**4), (x, 4, 5)) = 0",
        "integrate(exp(-(x - 70)**4), (x, -oo, oo)) < 1",
        "diff(abs(x), x) = 0",
        "diff(diff(abs(x), x), x) = 0",
    ],
)
def test_the_numbers_alone_accept_nothing_false(claim, text):
    assert outcome_at(claim(text).relation, {"x": claim("0 = 0").relation.args[0]}) != Outcome.HOLDS


@pytest.mark.parametrize(
    ("text", "poles"),
    [
        ("integrate(exp(a*x), (x, 0, 1)) = (exp(a) - 1)/a", ["a"]),
        ("integrate(exp(a*x), (x, 0, 1)) > 0", []),
        ("exprel(x) > 0", []),
        ("diff(sqrt(x), x) > 0 where x >= 0", ["x"]),
        ("sum(k, (k, 1, n))/n = (n + 1)/2 where n >= 0", ["n"]),
        ("1/product(x, (k, 1, 20)) = 1/product(x, (k, 1, 20))", ["product(x, (k, 1, 20))"]),
    ],
)
def test_only_the_claims_own_poles_are_left_out(claim, text, poles):
    result = verify(claim(text))
    assert result.holds
    assert list(map(to_text, result.excluded)) == poles


@pytest.mark.parametrize(
    "text", ["diff(abs(x), x) = 1 where x >= 0", "limit(abs(x)/x, x, 0) = 1 where x > 0"]
)
def test_a_claim_that_may_mean_one_side_is_not_accused(claim, text):
    assert verify(claim(text)).verdict == "undecided"


def test_the_reason_says_where_a_count_is_taken_to_start(claim):
    assert "taken that n >= 0, 4 <= n" in verify(claim("sum(1, (k, 4, n)) = n - 3")).reason


def test_numbers_that_the_exact_route_contradicts_support_nothing(claim, monkeypatch):
    for module in ("evidence", "refute", "certify", "obstacles"):
        monkeypatch.setattr(f"fishproof.verify.{module}.outcome_at", lambda *_: Outcome.HOLDS)
    result = verify(claim("limit(sin(x)/x, x, 0) = 2"))
    assert result.verdict == "undecided"
    assert "the two routes disagree" in result.reason


def test_deep_formulas_end_in_a_verdict():
    quotient = "/".join(f"(x + {k})" for k in range(110))
    lines = [f"diff({quotient}, x) < 0 where x > 1", f"integrate({quotient}, (x, 1, 2)) < 0"]
    lines += ["1/product(x, (k, 1, 1000)) = x**(-1000)", "limit(x**900*exp(-x), x, oo) = 0"]
    found = check_claims("\n".join(lines), timeout=60)["claims"]
    assert [claim["verdict"] for claim in found] == ["proved", "refuted", "proved", "proved"]
