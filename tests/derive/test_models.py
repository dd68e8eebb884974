"""Textbook models are solved and integrated with no hint, and proved equal to the usual form."""

import pytest
import sympy

from fishproof import InputError, Paper

MORE = (
    "F = paper.symbol('F', 'rate', where='F >= 0'); n = paper.symbol('n', 'shape', where='n > 1')"
)
HARVESTED = "(r - F)*K*y0/(r*y0 + ((r - F)*K - r*y0)*exp((F - r)*t))"
RICHARDS = "r*y*(1 - (y/K)**x)"
FOX = "r*y*log(K/y) - F*y"


def path(rate, state="y", start="y0"):
    return f"work.solve_ode({rate}, {state}, t, {start})"


@pytest.mark.parametrize(
    ("step", "printed"),
    [
        (path("r*y*(1 - y/K) - F*y"), HARVESTED),
        (path("y*(K*r - K*F - r*y)/K"), HARVESTED),
        (path("-(r + x*y)*y"), "y0/(exp(r*t) + x/r*(exp(r*t) - 1)*y0)"),
        (path("r*(K - w)*(x - w)", "w", 0), "K*x*(exp((K - x)*r*t) - 1)/(K*exp((K - x)*r*t) - x)"),
        (path("K - r*w**2", "w", 0), "sqrt(K/r)*tanh(sqrt(K*r)*t)"),
        (path("r*(2 + cos(t))*y*(1 - y/K)"), "K/(1 + (K/y0 - 1)*exp(-r*(2*t + sin(t))))"),
        (path("-(r + F*sin(t))*y"), "y0*exp(F*(cos(t) - 1) - r*t)"),
        (path("K*exp(-x*t) - r*w", "w", 0), "K*(exp(-x*t) - exp(-r*t))/(r - x)"),
        (path("K - r*w/(1 + t)", "w", 0), "K*(1 + t - (1 + t)**(-r))/(1 + r)"),
        (path("3*r*y*(cbrt(K/y) - 1)"), "K*(1 - (1 - (y0/K)**(1/3))*exp(-r*t))**3"),
        (path(RICHARDS), "K/(1 + ((K/y0)**x - 1)*exp(-r*x*t))**(1/x)"),
        (path("r*y - K*y**n"), "(K/r + (y0**(1 - n) - K/r)*exp((1 - n)*r*t))**(1/(1 - n))"),
        (path("-r*w**3", "w", "a"), "a/sqrt(1 + 2*r*a**2*t)"),
        (path(FOX), "K*exp(-F/r)*(y0*exp(F/r)/K)**exp(-r*t)"),
        (path("r*y*(log(K) - log(y))"), "K*(y0/K)**exp(-r*t)"),
        (path("-r*y/(K + y)"), "K*LambertW(y0/K*exp((y0 - r*t)/K))"),
        (path("r*exp(-w)", "w", 0), "log(1 + r*t)"),
    ],
)
def test_a_growth_equation_needs_no_hint(derived, step, printed):
    assert derived(step, printed, before=MORE).verdict == "proved"


def test_a_rate_may_be_hidden_in_definitions(derived):
    before = f"{MORE}; paper.define(a, 'r*(1 - y/K)'); paper.define(b, 'a - F')"
    assert derived(path("b*y"), HARVESTED, before=before).verdict == "proved"


@pytest.mark.parametrize(
    ("rate", "span", "printed", "where"),
    [
        ("r*y*(1 - y/K) - F*y", "0, 1", "K/r*log(1 + r*y0*expm1(r - F)/(K*(r - F)))", ""),
        ("r*y*(1 - y/K) - F*y", "0, oo", "K/r*log(1 + r*y0/(K*(F - r)))", "F > r"),
        ("r*y*(1 - y/K) - F*y", "0, t", "K/r*log(1 + r*y0*t/K)", "F = r"),
        ("-(r + F)*y", "0, x", "y0*(1 - exp(-(r + F)*x))/(r + F)", ""),
        ("r*y*log(K/y)", "0, 1", "K/r*(Ei(log(y0/K)) - Ei(log(y0/K)*exp(-r)))", ""),
        ("-K*exp(r*t)*y", "0, oo", "-y0*exp(K/r)*Ei(-K/r)/r", ""),
        ("-r*y/(K + y)", "0, oo", "y0*(K + y0/2)/r", ""),
    ],
)
def test_nor_does_the_integral_of_its_path(derived, rate, span, printed, where):
    step = f"work.integrate({path(rate)}, (t, {span}))"
    assert derived(step, printed, where, MORE).verdict == "proved"


@pytest.mark.parametrize(
    ("weight", "printed"),
    [
        ("(1 - exp(-K*t))**3", "1/r - 3/(r + K) + 3/(r + 2*K) - 1/(r + 3*K)"),
        ("(1 - exp(-K*(t + y)))**x", "hyp2f1(r/K, -x, r/K + 1, exp(-K*y))/r"),
        ("exp(-x*exp(-K*t))", "factorial(r/K)*gammainc(r/K, x)/(r*x**(r/K))"),
        ("t*cos(K*t)", "(r**2 - K**2)/(r**2 + K**2)**2"),
    ],
)
def test_nor_does_weight_times_survival(derived, weight, printed):
    assert derived(f"work.integrate({weight}*exp(-r*t), (t, 0, oo))", printed).verdict == "proved"


@pytest.mark.parametrize(
    ("step", "printed"),
    [
        (path("r*y*(1 - y/K) - F*y"), "K*(1 - F/r)/(1 + (K/y0 - 1)*exp((F - r)*t))"),
        (path(RICHARDS), "K/(1 + ((K/y0)**x - 1)*exp(-r*t))**(1/x)"),
        (path("3*r*y*(cbrt(K/y) - 1)"), "K*(1 - (1 - (y0/K)**(1/3))*exp(-3*r*t))**3"),
        (path(FOX), "K*exp(F/r)*(y0*exp(-F/r)/K)**exp(-r*t)"),
        (f"work.integrate({path('r*y*(1 - y/K)')}, (t, 0, 1))", "K/r*log(1 + y0*exp(r)/K)"),
    ],
)
def test_a_wrong_printed_form_is_refuted(derived, step, printed):
    assert derived(step, printed, before=MORE).verdict == "refuted"


@pytest.mark.parametrize(
    ("rate", "unsafe", "safe"),
    [
        ("r*w*(1 - w) - K", "K < r/4", "K < r/4, y0 > 1/2"),  # it may start below both equilibria
        ("r*w*(w - 1)", "", "y0 < 1"),
        ("-r*sqrt(w)", "", "r*t < 2*sqrt(y0)"),  # the formula rises again after extinction
        ("-r/w", "", "2*r*t < y0**2"),
    ],
)
def test_a_path_is_not_proved_where_it_breaks_down(run, rate, unsafe, safe):
    def verdict(where):
        start = f"work = paper.derive('1', 'Path', where={where!r})"
        return run(start, path(rate, "w"), "work.conclude()").verdict

    assert (verdict(unsafe), verdict(safe)) == ("undecided", "proved")


@pytest.mark.parametrize(("where", "branch"), [("y0 < 1", ""), ("y0 > 1", ", -1")])
def test_the_start_chooses_the_branch(derived, where, branch):
    step, printed = path("y/(y - 1)"), f"-LambertW(-y0*exp(-y0 - t){branch})"
    assert derived(step, printed, where).verdict == "proved"
    with pytest.raises(InputError, match="choose a part with where="):
        derived(step, printed)


def test_a_solution_of_two_kinds_names_the_condition(derived):
    with pytest.raises(InputError, match=r"such as 1/4 - K/r > 0"):
        derived(path("r*w*(1 - w) - K", "w"), "0")


def test_an_equation_with_no_closed_form_says_what_to_do(derived):
    with pytest.raises(InputError, match="export_simulation"):
        derived(path("r*y*(1 - y/K)*(y/x - 1)"), "0")


@pytest.mark.parametrize(("where", "kind"), [("y0 < K", sympy.hyper), ("", sympy.Integral)])
def test_a_closed_form_is_given_only_if_it_is_real_on_the_whole_domain(findings, where, kind):
    paper = Paper("demo", title="Demo")
    t, y, y0, K, x = (paper.symbol(n, "size", where=f"{n} > 0") for n in ("t", "y", "y0", "K", "x"))
    work = paper.derive("1", "Yield", where=where)
    total = work.integrate(work.solve_ode(y * (1 - (y / K) ** x), y, t, y0), (t, 0, 1))
    work.conclude()
    assert total.has(kind)
    assert findings(paper)[0].result.verdict == "proved"


def test_an_integral_that_is_kept_must_exist(run):
    start = "work = paper.derive('1', 'Area'); work.integrate((1 + t**r)**K/(x - t), (t, 1, 2))"
    result = run(start, "work.conclude()")
    assert result.verdict == "undecided"
    assert "keeps its sign, fails at" in result.reason


@pytest.mark.parametrize(("printed", "verdict"), [("-2", "refuted"), ("oo", "proved")])
def test_an_antiderivative_is_not_carried_across_a_pole(derived, printed, verdict):
    assert derived("work.integrate(1/w**2, (w, -1, 1))", printed).verdict == verdict
