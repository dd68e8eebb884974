import pytest

from fishproof import InputError
from fishproof.numeric.balls import approximate


@pytest.mark.parametrize("printed", ["-r", "r"])
def test_a_root_outside_the_domain_neither_proves_nor_accuses(derived, printed):
    result = derived("work.solve(x + r, x)", printed)
    assert result.verdict == "undecided"
    assert "x > 0, with x = -r, fails at r = 1" in result.reason


@pytest.mark.parametrize(
    ("zero", "where", "printed", "verdict"),
    [
        ("x**2 - r**2", "", "r", "proved"),
        ("x**2 - r**2", "", "-r", "refuted"),
        ("x*(x - r)", "", "r", "proved"),
        ("(1 + r)*x*exp(-K*x) - x", "", "log(1 + r)/K", "proved"),
        ("(x - r)*(x - 3*r)", "x > 2*r", "3*r", "proved"),
        ("(x - 1)*(x - 2)", "x != 1", "2", "proved"),
        ("x - 2*r", "x < r", "2*r", "undecided"),
        ("x*r", "", "0", "undecided"),
        ("(x + 1)*(x + 2)", "", "-1", "undecided"),
        ("(x**2 - 3*x + 2)/(x - 1)", "", "2", "proved"),
        ("(x**2 - 1)/(x - 1)**(S(1)/3)/(x + 1)", "", "1", "undecided"),
        ("sqrt(x) - x + 2", "", "4", "proved"),
        ("x - r + 10**6", "", "r - 10**6", "proved"),
        ("x - r", "1000 < x < 1001", "r", "proved"),
    ],
)
def test_the_domain_chooses_the_root(derived, zero, where, printed, verdict):
    assert derived(f"work.solve({zero}, x)", printed, where).verdict == verdict


def test_two_roots_in_the_domain_need_a_choice(derived):
    with pytest.raises(InputError, match="such_that"):
        derived("work.solve((x - 1)*(x - 2), x)", "1")


def test_a_root_that_is_sometimes_in_the_domain_says_when(derived):
    step, printed = "work.solve(x - K + r, x)", "K - r"
    result = derived(step, printed)
    assert result.verdict == "proved"
    assert result.reason.endswith("only where K - r > 0")
    assert "only where" not in derived(step, printed, "r < K").reason


def test_a_source_is_accused_only_where_the_root_is_a_solution(derived):
    assert derived("work.solve(x - K + r, x)", "max(K - r, 0)").verdict == "undecided"
    result = derived("work.solve(x - K + r, x)", "K + r")
    point = {name: approximate(value, {})[0] for name, value in result.counterexample}
    assert result.verdict == "refuted"
    assert point["K"] > point["r"]


@pytest.mark.parametrize(("printed", "verdict"), [("5*pi/4", "undecided"), ("pi/3", "refuted")])
def test_a_root_that_sympy_misses_is_not_accused(derived, printed, verdict):
    assert derived("work.solve(tan(x) - 1, x)", printed).verdict == verdict


@pytest.mark.parametrize(
    ("value", "printed", "verdict"),
    [
        ("work.simplify(K*{})", "5*K*pi/4", "undecided"),
        ("exp({}) + r", "exp(5*pi/4) + r", "undecided"),
        ("K*{}", "K*pi/3", "refuted"),
    ],
)
def test_nor_is_what_follows_from_it(derived, value, printed, verdict):
    assert derived(value.format("work.solve(tan(x) - 1, x)"), printed).verdict == verdict


def test_nor_is_a_name_that_is_defined_as_it(run):
    start = "work = paper.derive('1', 'Claim'); paper.define(w, work.solve(tan(x) - 1, x))"
    assert run(start, "work.holds('w = 5*pi/4')").verdict == "undecided"
