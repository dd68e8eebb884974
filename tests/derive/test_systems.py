import pytest

from fishproof import InputError

PREDATION = "work.solve([r*x*(1 - x/K) - x*y, y0*x*y - y], [x, y])"


@pytest.mark.parametrize(
    ("value", "printed"),
    [
        (f"{PREDATION}[0]", "1/y0"),
        (f"{PREDATION}[1]", "r*(1 - 1/(y0*K))"),
        ("work.solve((Eq(r*K/4, x), Eq(K/2, y)), (r, K))[0]", "2*x/y"),
        ("work.solve([r*x*exp(-y) - x, x*(1 - exp(-y)) - y], [x, y])[0]", "r*log(r)/(r - 1)"),
        ("work.solve([x**2 + y**2 - 1, x - r*y], [x, y])[1]", "1/sqrt(1 + r**2)"),
        ("work.solve([a*(1 - a - b/2), b*(1 - b - a/3)], [a, b], 'a*b > 0')[0]", "3/5"),
        ("work.solve([a + b - r, b + w - K, a + w], [w, a, b])[2]", "(r + K)/2"),
    ],
)
def test_the_domain_and_such_that_choose_the_root(derived, value, printed):
    assert derived(value, printed).verdict == "proved"


def test_each_value_carries_the_provisos_to_a_later_claim(run):
    first = f"work = paper.derive('1', 'Rest'); prey, predators = {PREDATION}; work.conclude()"
    result = run(first, "paper.derive('2', 'Prey').result('x', prey, printed='1/y0')")
    assert result.verdict == "proved"
    assert "'Solve' of 1 gives a solution only where" in result.reason


def test_a_wrong_value_is_refuted(derived):
    assert derived(f"{PREDATION}[1]", "r*(1 + 1/(y0*K))").verdict == "refuted"


def test_a_root_outside_the_domain_neither_proves_nor_accuses(derived):
    assert derived("work.solve([x + y, x - r], [x, y])[0]", "r").verdict == "undecided"


@pytest.mark.parametrize(("printed", "verdict"), [("5*pi/2", "undecided"), ("pi", "refuted")])
def test_a_root_that_sympy_misses_is_not_accused(derived, printed, verdict):
    assert derived("work.solve([tan(x) - 1, y - 2*x], [x, y])[1]", printed).verdict == verdict


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("[a*(1 - a), b - a], [a, b]", r"found \[\(0, 0\), \(1, 1\)\]; choose one with such_that"),
        ("[a + b - 1, 2*a + 2*b - 2], [a, b]", "leave b free"),
        ("[a + b - 1, a + b - 2], [a, b]", "no solution for a, b"),
        ("a + b, [a, b]", "an equation for each"),
        ("[a - 1, a - 1], [a, a]", "different unknowns"),
    ],
)
def test_a_system_with_no_single_root_is_an_error(derived, arguments, message):
    with pytest.raises(InputError, match=message):
        derived(f"work.solve({arguments})[0]", "1")
