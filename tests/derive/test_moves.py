import pytest

LIFETIME = "work.integrate(exp(-r*t), (t, 0, oo))"
SIZE = "work.rewrite('Small', Abs(1 - a), 1 - a)"
GROWTH = "work.solve_ode(y**2, y, t, y0)"


@pytest.mark.parametrize(
    ("value", "where", "printed"),
    [
        (f"work.substitute({LIFETIME}, {{r: -1}})", "", "-1"),
        (f"work.substitute({SIZE}, {{a: 3}})", "a < 1", "-2"),
        (f"work.substitute({SIZE}, {{a: 3}})", "a < 1", "2"),
        (f"work.substitute(work.substitute({SIZE}, {{a: b}}), {{b: 3}})", "a < 1, b < 1", "-2"),
        (f"work.integrate({SIZE}, (a, 0, 2))", "a < 1", "0"),
        (f"work.substitute({GROWTH}, {{t: 2/y0}})", "t < 1/y0", "-y0"),
        (f"work.limit({GROWTH}, t, oo)", "t < 1/y0", "0"),
    ],
)
def test_a_step_is_not_used_where_it_fails(derived, value, where, printed):
    result = derived(value, printed, where)
    assert result.verdict == "undecided"
    assert "is used outside its domain" in result.reason


@pytest.mark.parametrize(
    ("value", "where", "printed"),
    [
        (f"work.substitute({LIFETIME}, {{r: K + 1}})", "", "1/(K + 1)"),
        (f"work.substitute({SIZE}, {{a: 1}})", "a < 1", "0"),
        (f"work.integrate({SIZE}, (a, 0, 1))", "a < 1", "1/2"),
        (f"work.substitute({GROWTH}, {{t: 1/(2*y0)}})", "t < 1/y0", "2*y0"),
        (
            "work.substitute(work.rewrite('Cancel', (a**2 - 1)/(a - 1), a + 1), {a: 1})",
            "a < 1",
            "2",
        ),
    ],
)
def test_one_that_does_not_fail_there_keeps_the_verdict(derived, value, where, printed):
    assert derived(value, printed, where).verdict == "proved"


def test_a_root_is_not_used_where_it_is_never_a_solution(derived):
    value = "work.substitute(work.solve(x - K + r, x), {r: 2*K})"
    assert "gives no solution here" in derived(value, "-K").reason
