import json
import random
import re

import pytest

from fishproof.notation.parser import parse
from fishproof.notation.text import to_text
from fishproof.repair.brackets import with_moved_bracket
from fishproof.repair.search import find_repairs
from fishproof.verify.verdict import verify

RICKER = "diff(a*S*exp(-b*S), S)"
LOGISTIC = "K*B*exp(r*t)/(K + B*(exp(r*t) - 1))"
POSITIVE = " where B > 0, K > 0, r > 0, t > 0"


@pytest.fixture
def repairs(claim):
    def search(text):
        stated = claim(text)
        refutation = verify(stated)
        assert refutation.verdict == "refuted"
        return [str(repair.claim) for repair in find_repairs(stated, refutation, 120)]

    return search


@pytest.mark.parametrize(
    "slipped",
    [
        "K/(1 + (K/B - 1)*exp(r*t))",
        "K/(1 + (K/B + 1)*exp(-r*t))",
        "K/(1 + (B/K - 1)*exp(-r*t))",
        "K/(1 + (K/B - 1)*exp(-r))",
        "K/(1 + (K/b - 1)*exp(-r*t))",
        "K/(1 + K/B - 1*exp(-r*t))",
        "K/(1 + (K/B - 1))*exp(-r*t)",
        "K/(1 + (K/B - 1)*exp(-r*t))**2",
        "K/(1 + (K/B - 7)*exp(-r*t))",
        "K/(1 + (B/K - 1)*exp(r*t))",
        "B/(1 + (K/B - 1)*exp(r*t))",
    ],
)
def test_a_slip_is_undone_in_the_authors_order(repairs, slipped):
    found = repairs(f"{LOGISTIC} = {slipped}{POSITIVE}")
    assert found[0] == f"{LOGISTIC} = K/(1 + (K/B - 1)*exp(-r*t)){POSITIVE}"


@pytest.mark.parametrize(
    ("text", "repair"),
    [
        (f"{RICKER} = a*exp(-b*S)*(1 + b*S)", f"{RICKER} = a*exp(-b*S)*(1 - b*S)"),
        ("integrate(x*log(x), (x, 0, 1)) = 0", "integrate(x*log(x), (x, 0, 1)) = -1/4"),
        ("x**2 > 0", "x**2 >= 0"),
        ("sqrt((x - 1)**2) = 1 - x where x > 0", "sqrt((x - 1)**2) = 1 - x where x > 0, x <= 1"),
        ("log(x*y) = log(x) + log(y)", "log(x*y) = log(x) + log(y) where x > 0, y > 0"),
        ("log(B/K) < 0 where B > 0, K > 0", "log(B/K) < 0 where B > 0, K > 0, B < K"),
        ("exp(x) > x**3 where x > 2", "exp(x) > x**3 where x > 2, x > 4.537"),
        ("x*(x + 1) = x*x - x = x**2 + x", "x*(x + 1) = x*x + x = x**2 + x"),
    ],
)
def test_a_repair_is_offered(repairs, text, repair):
    assert repair in repairs(text)


@pytest.mark.parametrize(
    "text",
    [
        "m = r*phi/4",
        "m = r*phi/4 where r > 0, phi > 0",
        "m <= r*phi/4",
        "C/F = B",
        "N = N0*exp(-Z*t)",
        "B1 = B0 + r*B0*(1 - B0/K) - C",
        "F*B = r*B*(1 - B/K)",
        "log(W) = log(a) + b*log(L) where W > 0, a > 0, L > 0",
        "x + 1/10**40 = x where x > 0",
    ],
)
def test_no_repair_is_circular(repairs, text):
    assert repairs(text) == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("max(x, y) = x", ["x >= y"]),
        ("integrate(a*exp(-a*x), (x, 0, oo)) = 1 where a >= 0", ["a >= 0, a > 0"]),
        ("sum(k, (k, 3, n)) = n*(n + 1)/2 - 3 where n >= 1", ["n >= 1, n >= 2"]),
    ],
)
def test_a_condition_is_offered_and_no_idle_edit(repairs, text, expected):
    assert [found.partition(" where ")[2] for found in repairs(text)] == expected


def test_no_condition_only_hides_a_failure(repairs):
    assert "!=" not in "".join(repairs("exp(-(x-17)^2*1e6 - (y-23)^2*1e6) < 1/2"))


def test_a_limit_keeps_its_variable(repairs):
    assert repairs("limit(sin(x*pi), x, oo) = 0") == ["limit(sin(x*pi)/x, x, oo) = 0"]


def test_no_condition_repeats_the_claim(repairs):
    assert not {"x > y where x > y", "x > y where y < x"} & {*repairs("x > y")}


def test_a_repair_may_rest_on_the_authors_own_cancelling(repairs):
    assert repairs("q*(r/(2*q))*K = r*K/4")[0] == "q*(r/(2*q))*K = r*K/2"


def test_a_slip_inside_a_sum_is_found(repairs):
    (found,) = repairs("sum(k*x**k, (k, 1, 4)) = x + x**2/2 + x**3/3 + x**4/4")
    assert found.startswith("sum(x**k/k, ") or found.startswith("sum(1/k*x**k, ")


def test_the_first_broken_link_is_named(claim):
    result = verify(claim("x = x = abs(x - 1000) + 2*x - 1000 + 0*x = 0 where x > 0"))
    assert result.reason.startswith("the first to fail is link 2 of 3")
    rare = verify(claim("abs(x - 10**6) = 10**6 - x = 0 where x > 0"))
    assert (rare.link, rare.reason[:34]) == (0, "the first to fail is link 1 of 2, ")


@pytest.mark.parametrize(("source", "label"), [("cadima_pinho", "8.2"), ("thompson1993", "21")])
def test_the_errata_of_the_sources_are_found_without_hints(repairs, root, source, label):
    claims = json.loads((root / f"reports/{source}.json").read_text())["claims"]
    (erratum,) = (c for c in claims if c["label"] == label and c["verdict"] == "refuted")
    found, (given,) = repairs(erratum["statement"]), erratum["repairs"]
    assert re.sub("[()]", "", found[0]) == re.sub("[()]", "", given)


def test_a_claim_far_from_any_truth_gets_no_repair(repairs):
    assert repairs("sin(x)*exp(y) + atan(x*y) = log(3 + x**2)/(7 + cosh(y)) + 11") == []


@pytest.mark.parametrize(
    ("written", "moved"),
    [
        ("a*b + c", "a*(b + c)"),
        ("a*(b + c)", "a*b + c"),
        ("a/b*c", "a/(b*c)"),
        ("exp(a*b)", "exp(a)*b"),
        ("(a*b)**c", "a*b**c"),
        ("2*a - b - c", "2*(a - b - c)"),
    ],
)
def test_brackets_move(written, moved):
    assert moved in map(to_text, with_moved_bracket(parse(written)))


def test_a_random_slip_is_repaired_and_every_repair_holds(claim, repairs):
    generator, right = random.Random(0), "F/(F + M)*N*(1 - exp(-F*T - M*T))"
    swaps = {"F": "M", "M": "T", "T": "N", "N": "F", "+": "-", "*": "/", "/": "*", "1": "2"}
    for place in generator.sample([n for n, c in enumerate(right) if c in swaps], 8):
        slipped = right[:place] + swaps[right[place]] + right[place + 1 :]
        found = repairs(f"F*N*(1 - exp(-(F + M)*T))/(F + M) = {slipped} where F > 0, M > 0, T > 0")
        assert found
        assert all(verify(claim(repair)).verdict == "proved" for repair in found)
