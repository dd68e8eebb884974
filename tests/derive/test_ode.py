import pytest


@pytest.mark.parametrize(
    ("problem", "printed", "safe"),
    [
        ("y**2, y, t, y0", "y0/(1 - y0*t)", "t < 1/y0"),
        ("y**2, y, t, y0", "y0/(1 - y0*t)", "y0*t < 1"),
        ("w**2, w, t, 1", "1/(1 - t)", "t = 1/2"),
        ("-w**2, w, s, 1", "1/(1 + s)", "s > -1"),
        ("1 + w**2, w, t, 0", "tan(t)", "t < pi/2"),
        ("exp(w), w, t, 0", "-log(1 - t)", "t < 1"),
        ("2*y**(S(3)/2), y, t, 1, via={x: 1/sqrt(y)}", "1/(1 - t)**2", "t < 1"),
        ("-sqrt(y), y, t, y0, via={x: sqrt(y)}", "(sqrt(y0) - t/2)**2", "t <= 2*sqrt(y0)"),
        ("r*w*(1 - w), w, t, a, via={s: 1/w}", "a/(a + (1 - a)*exp(-r*t))", "a > 0"),
    ],
)
def test_a_solution_holds_only_until_it_blows_up_or_dies_out(derived, problem, printed, safe):
    step = f"work.solve_ode({problem})"
    result = derived(step, printed)
    assert result.verdict == "undecided"
    assert "fails at" in result.reason
    assert derived(step, printed, safe).verdict == "proved"


@pytest.mark.parametrize(
    ("problem", "printed", "where"),
    [
        ("w**2, w, t, 1", "1/(1 - t)", "t > 1"),
        ("w**2, w, t, 1", "1/(1 - t)", "t = 2"),
        ("w**2, w, t, 1", "1/(1 - t)", "t <= 1"),
        ("1 + w**2, w, t, 0", "tan(t)", "t = 6"),
        ("-w**2, w, s, 1", "1/(1 + s)", "s < -2"),
    ],
)
def test_the_way_from_the_start_counts_too(derived, problem, printed, where):
    assert derived(f"work.solve_ode({problem})", printed, where).verdict == "undecided"


def test_a_start_outside_the_domain_is_not_accepted(derived):
    result = derived("work.solve_ode(-y, y, t, -y0)", "-y0*exp(-t)")
    assert result.verdict == "undecided"
    assert "y > 0, at the start y = -y0, fails at y0 = 1" in result.reason


def test_a_start_may_lie_on_the_edge(derived):
    result = derived("work.solve_ode(r*(K - y), y, t, 0)", "K*(1 - exp(-r*t))")
    assert result.verdict == "proved"
    assert "only where" not in result.reason


def test_a_solution_that_may_leave_the_domain_says_when(derived):
    result = derived("work.solve_ode(-r, y, t, y0)", "y0 - r*t")
    assert result.verdict == "proved"
    assert result.reason.endswith("only where y0 - r*t >= 0")


def test_a_concluded_solution_that_fails_is_a_failed_step(run):
    start = "work = paper.derive('1', 'Decline')"
    result = run(start, "work.solve_ode(-sqrt(y), y, t, 1, via={x: sqrt(y)})", "work.conclude()")
    assert result.verdict == "undecided"
    assert "diff(y, t) = -sqrt(y) fails at t = " in result.reason


def test_a_wrong_solution_is_still_refuted(derived):
    assert derived("work.solve_ode(-r*y, y, t, y0)", "y0*exp(r*t)").verdict == "refuted"
