import pytest
import sympy

from fishproof import InputError, Paper
from fishproof.derive.paper import source_of
from fishproof.notation.text import to_text


@pytest.fixture
def paper():
    return Paper("demo", title="Demo")


@pytest.fixture
def x(paper):
    return paper.symbol("x", "a size", where="x > 0")


def test_the_printed_form_is_kept_as_written(paper, x):
    paper.derive("1", "Square").result("y", x**2, printed="x*x + 0")
    (entry,) = source_of(paper).entries
    assert to_text(entry.printed) == "y = x*x + 0"
    assert str(entry.claim) == "x**2 = x*x + 0 where x > 0"


@pytest.mark.parametrize(
    ("printed", "correction", "problem"),
    [
        ("2*x", "", ""),
        ("3*x", "", "refuted"),
        ("3*x", "2*x", ""),
        ("3*x", "4*x", "its correction is refuted"),
        ("2*x", "2*x", "marked as an erratum, but proved"),
        ("abs(x - 1) + x + 1", "abs(x - 1) + x + 1 where x > 1", ""),
    ],
)
def test_an_erratum_passes_only_while_refuted_and_corrected(
    paper, x, findings, printed, correction, problem
):
    work = paper.derive("1", "Slope")
    work.result("s", work.diff(x**2, x), printed=printed, correction=correction, note="Why.")
    assert findings(paper)[0].problem == problem


@pytest.mark.parametrize("printed", ["x**2", "x**2/2"])
def test_a_wrong_step_neither_proves_nor_accuses(paper, x, findings, printed):
    work = paper.derive("1", "Area")
    u = paper.symbol("u", "a place")
    work.result("A", work.integrate(u, (u, 0, x), antiderivative=u**2), printed=printed)
    (finding,) = findings(paper)
    assert finding.result.verdict == "undecided"
    assert "'Integrate' is refuted" in finding.result.reason


def test_a_step_sees_through_definitions(paper, x, findings):
    y = paper.define(paper.symbol("y", "the square"), x**2)
    work = paper.derive("1", "Slope")
    assert work.diff(x * y, x) == 3 * x**2
    work.conclude()
    (finding,) = findings(paper)
    assert (finding.result.verdict, finding.entry.printed) == ("proved", None)
    assert finding.entry.reading == "reconstructed"


def test_sections_keep_their_own_conditions_and_definitions(paper, x, findings):
    y = paper.symbol("y", "a distance")
    for where, value in [("x > 1", x - 1), ("x < 1", 1 - x)]:
        section = paper.section("Part", where=where)
        section.define(y, value)
        section.derive("1", "Distance").holds("y = abs(x - 1)")
    first, second = findings(paper)
    assert first.result.verdict == second.result.verdict == "proved"
    assert first.entry.id != second.entry.id


def test_a_definition_does_not_reach_into_a_parameter_or_a_bound_variable(paper, x, findings):
    paper.define("square(x)", "x**2")
    paper.define(x, 3)
    paper.derive("1", "Scope").holds("square(2) + integrate(x, (x, 0, 2)) + x = 9")
    assert findings(paper)[0].result.verdict == "proved"


def test_a_symbols_domain_binds_only_where_it_appears(paper, x):
    paper.symbol("y", "a smaller size", where="0 < y < x - 1")
    paper.derive("1", "Alone").holds("x > 1")
    assert str(source_of(paper).entries[0].claim) == "x > 1 where x > 0"


@pytest.mark.parametrize(
    ("printed", "is_rounded", "verdict"),
    [("2.20", True, "supported"), ("2.20", False, "refuted"), ("2.05", True, "refuted")],
)
def test_a_number_may_rest_on_rounded_inputs(paper, x, findings, printed, is_rounded, verdict):
    work = paper.derive("1", "Square", where="x = 1.5")
    work.number("y", x**2, printed=printed, rounded=[x] if is_rounded else [])
    assert findings(paper)[0].result.verdict == verdict


def test_a_nonlinear_solution_holds_at_its_equilibrium(paper, x):
    t, start = paper.symbol("t", "time", where="t >= 0"), paper.symbol("x0", "the start")
    solution = paper.derive("1", "Logistic").solve_ode(x * (1 - x), x, t, start)
    assert solution.subs(start, 1) == 1


def test_solve_asks_which_root_is_meant(paper, x):
    y = paper.symbol("y", "a root")
    work = paper.derive("1", "Root")
    with pytest.raises(InputError, match="choose one with such_that"):
        work.solve(y**2 - x, y)
    assert work.solve(y**2 - x, y, such_that="y < 0") == -sympy.sqrt(x)


def test_e_is_a_constant_unless_declared(paper, findings):
    paper.derive("1", "Constant").holds("log(e) = 1")
    paper.symbol("e", "an error", where="e > 0")
    paper.derive("2", "Symbol").holds("log(e) = 1")
    assert [finding.result.verdict for finding in findings(paper)] == ["proved", "refuted"]


def test_a_form_that_is_not_proved_is_set_aside(paper, x, findings):
    paper.export("f", "Wrong.", x**2, form="x**2 + 1e-30", args=[x])
    paper.export("g", "Unproved.", x, form="x*(cbrt(2 + sqrt(5)) + cbrt(2 - sqrt(5)))", args=[x])
    assert [(f.is_set_aside, f.problem) for f in findings(paper)] == [(True, "")] * 2


@pytest.mark.parametrize(
    ("misuse", "cause"),
    [
        (lambda p, x: p.derive("1", "t").holds("x = y"), "y is not a declared symbol"),
        (lambda p, x: p.derive("1", "t").holds("x(x - 1) = 0"), "for a product, write"),
        (lambda p, x: p.derive("1", "t").holds("x + 1"), "expected an equation"),
        (lambda p, x: p.derive("1", "t").result("y", x, printed="y = x"), "not a declared"),
        (lambda p, x: p.derive("1", "t").result("y", 0.5 * x, printed="x"), "float"),
        (lambda p, x: p.derive("1", "t").result("y", sympy.I * x, printed="x"), "not a real"),
        (lambda p, x: p.derive("1", "t").result("y", sympy.zeta(x), printed="x"), "zeta"),
        (lambda p, x: p.derive("1", "t").number("y", x, printed="2"), "needs a value for x"),
        (lambda p, x: p.derive("1", "t").number("y", 2, printed=2.0), "one decimal|float"),
        (lambda p, x: p.derive("1", "t").holds("x > 0", reading="blurred"), "reading is one of"),
        (lambda p, x: p.derive("1", "t").holds("x > 0", reading="restored"), "needs a note"),
        (lambda p, x: p.derive("1", "t").holds("x < 0", correction="x > 0"), "needs a printed"),
        (lambda p, x: p.derive("1", "t").conclude(), "nothing to conclude"),
        (lambda p, x: p.derive("1", "t").check("s", x > 0), "nothing is left to check"),
        (lambda p, x: p.derive(1, "t"), "label must be text"),
        (lambda p, x: (p.derive("1", "t"), source_of(p)), "never ends"),
        (lambda p, x: p.symbol("x", "again"), "already declared"),
        (lambda p, x: p.symbol("x + 1", "a sum"), "cannot name a symbol"),
        (lambda p, x: p.define(x, 2 * x), "in terms of itself"),
        (lambda p, x: p.export("f", "s", x, args=[]), "at least one argument"),
        (lambda p, x: p.export("class", "s", x, args=[x]), "Python identifier"),
        (lambda p, x: p.export("f", "s", x * p.symbol("y", "y"), args=[x]), "y, which is not in"),
        (lambda p, x: p.export("f", "s", "limit(x**2, x, 0)", args=[x]), "work it out first"),
    ],
)
def test_misuse_names_its_cause(paper, x, misuse, cause):
    with pytest.raises(InputError, match=cause):
        misuse(paper, x)
