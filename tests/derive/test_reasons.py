import pytest


@pytest.mark.parametrize(("printed", "verdict"), [("2*x", "proved"), ("3*x", "refuted")])
def test_an_unchecked_step_is_named(derived, printed, verdict):
    result = derived("work.step('Guess', 2*x)", printed)
    assert result.verdict == verdict
    assert result.reason.endswith("it rests on the unchecked step 'Guess'")


@pytest.mark.parametrize(
    ("value", "printed"),
    [
        ("work.substitute(x**2, {x: r + 1})", "(r + 1)**2"),
        ("work.solve_ode(-y**2, y, t, 1, via={x: 1/y})", "1/(1 + t)"),
    ],
)
def test_a_checked_step_is_not(derived, value, printed):
    result = derived(value, printed)
    assert result.verdict == "proved"
    assert "unchecked" not in result.reason


def test_a_substitution_through_complex_values_is_unchecked(derived):
    assert (
        "unchecked step 'Substitute'" in derived("work.substitute(sqrt(w), {w: a})**2", "a").reason
    )


@pytest.mark.parametrize(
    ("value", "account"),
    [
        ("work.solve(w - a, w, such_that='w != 2')", "w != 2, with w = a, fails at a = 2"),
        ("work.rewrite('Cancel', Abs(a), a)", "abs(a) = a fails at a = -1"),
    ],
)
def test_a_failed_step_gives_the_condition_and_the_point(derived, value, account):
    result = derived(value, "0")
    assert result.verdict == "undecided"
    assert account in result.reason
