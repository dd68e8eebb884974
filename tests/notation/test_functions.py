"""Every fact in the table of functions, against mpmath's own functions."""

import pytest
from flint import acb, ctx
from mpmath import mp

from fishproof.claims import Claim
from fishproof.notation.functions import FUNCTIONS, REDUCTIONS
from fishproof.notation.parser import instantiate, parse, parse_conditions
from fishproof.notation.sheet import Sheet
from fishproof.notation.symbolic import from_sympy, to_sympy
from fishproof.notation.tree import Call, Name, call, links
from fishproof.numeric import balls, precise
from fishproof.numeric.points import Domain, generic
from fishproof.verify.verdict import verify

REAL_WHERE = {"sqrt": "x > 0", "acosh": "x > 1", "log1p": "x > -1", "log1prel": "x > -1"}
REAL_WHERE |= dict.fromkeys(("acos", "atanh", "hyp3f2"), "-9/10 < x < 9/10")
REAL_WHERE |= {"binomial": "x > 0, 0 < y < x", "stirling_error": "x > 0"}
REAL_WHERE |= {"lgamma": "x > 0", "lgamma_rise": "x > 0, y > 0"}


def applied(name):
    return Call(name, tuple(map(Name, FUNCTIONS[name].parameters)))


def points(name, *conditions):
    own = [instantiate(text, name, applied(name).args) for text in conditions if text]
    limits = links(*own, *parse_conditions(REAL_WHERE.get(name, "")))
    found = Domain(FUNCTIONS[name].parameters, limits).sample(8, generic)
    assert found
    return found


def value(formula, point):
    return precise.evaluate(formula, {k: precise.evaluate(x, {}) for k, x in point.items()})


@pytest.fixture(autouse=True)
def _precision():
    with mp.workdps(60), ctx.workprec(200):
        yield


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_is_what_the_table_says(name):
    known, formula = FUNCTIONS[name], applied(name)
    for point in points(name, known.analytic_where):
        expected = value(formula, point)
        assert mp.im(expected) == 0
        ball = acb(balls.enclose(formula, point))
        assert mp.almosteq(mp.mpf(ball.real.mid()), expected, 1e-40, 1e-40)
        assert mp.almosteq(value(from_sympy(to_sympy(formula, {})), point), expected, 1e-40, 1e-40)
        if not value(Name("x"), point):
            assert not known.at_zero or expected == int(known.at_zero)
            continue
        if known.equals:
            same = instantiate(known.equals, name, formula.args)
            assert mp.almosteq(value(same, point), expected, 1e-40, 1e-40)
        if known.derivative:
            slope = value(instantiate(known.derivative, name, formula.args), point)
            assert mp.almosteq(slope, value(call("diff", formula, Name("x")), point), 1e-30, 1e-30)


@pytest.mark.parametrize(("name", "condition", "result"), REDUCTIONS)
def test_a_special_case_has_the_value_it_says(name, condition, result):
    others = "all(c > 0, v > 0)" if name == "hyp3f2" else ""
    reduced, compared = instantiate(result, name, applied(name).args), 0
    for point in points(name, condition, others):
        try:
            expected = value(reduced, point)
        except ZeroDivisionError:
            continue
        assert mp.almosteq(value(applied(name), point), expected, 1e-25, 1e-25)
        compared += 1
    assert compared


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("lgamma(x + 1) = lgamma(x) + log(x) where x > 0", "proved"),
        ("lgamma(x + 1) = lgamma(x) + x where x > 0", "refuted"),
        (r"\operatorname{erfc}(-x) = 2 - \operatorname{erfc} x", "proved"),
        ("diff(erfc(x), x) = -2*exp(-x**2)/sqrt(pi)", "proved"),
        ("let lgamma(x) = 2*x\nlgamma(3*y) = 6*y", "proved"),
        ("let erfcx(x, y) = x*y\nerfcx(2, y) = 2*y", "proved"),
        ("lgamma*erfcx = erfcx*lgamma", "proved"),
    ],
)
def test_lgamma_and_erfc_in_claims_and_as_a_users_names(text, verdict):
    sheet = Sheet()
    *lets, last = text.splitlines()
    for let in lets:
        sheet.define(let.removeprefix("let"))
    assert verify(Claim(*sheet.claim(sheet.statement(last)))).verdict == verdict


def test_lgamma_is_that_of_c_and_r_below_zero():
    formula, expected = parse("lgamma(-1/2)"), mp.log(2 * mp.sqrt(mp.pi))
    assert mp.almosteq(value(from_sympy(to_sympy(formula, {})), {}), expected)
    assert mp.almosteq(mp.mpf(balls.enclose(formula, {}).real.mid()), expected, 1e-40)
