"""The forms that are found, in doubles and with no fallback, against mpmath."""

from functools import cache

import numpy as np
import pytest
import sympy
from mpmath import mp

from fishproof.claims import Export, Symbol
from fishproof.emit.samples import samples
from fishproof.emit.stabilise.expressions import factored
from fishproof.emit.stabilise.rules import with_plain_cures
from fishproof.emit.stabilise.search import stabilised
from fishproof.emit.stabilise.trial import Probe
from fishproof.notation.definitions import Definition
from fishproof.notation.derivative import differentiated
from fishproof.notation.parser import CONSTANTS, parse, parse_statement
from fishproof.notation.tree import arguments_of, free_names, head_of, substitute, walk
from fishproof.numeric import precise

RICHARDS = "(1 + nu*exp(-x))**(-1/nu) where nu >= 0"
THREE_RATES = "exp(-a)/((b - a)*(c - a)) + exp(-b)/((a - b)*(c - b)) + exp(-c)/((a - c)*(b - c))"
NEGATIVE_BINOMIAL = (
    "lgamma(y + k) - lgamma(k) - lgamma(y + 1) + k*log(k/(k + m)) + y*log(m/(k + m))"
    " where y >= 0, m > 0, k > 0"
)


def export_of(text, definitions=()):
    value, domain = parse_statement(text)
    value = differentiated(substitute(value, CONSTANTS))
    symbols = tuple(Symbol(name, "", "", (), "") for name in sorted(free_names(value)))
    return Export("f", "", "", "", symbols, domain, domain, (value,), (value,), definitions)


@cache
def found(text):
    export = export_of(text)
    return stabilised(export, samples(export)[::3])


def computed(text, point):
    with np.errstate(all="ignore"):
        return Probe([point])(with_plain_cures(found(text).forms[0]))[0]


def exact(formula, point):
    with mp.workdps(400):
        return float(precise.evaluate(formula, {name: mp.mpf(x) for name, x in point.items()}))


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("x - sin(x) where -1000 <= x <= 1000", {"x": 1e-8}),
        ("(y**p - 1)/p where y > 0", {"y": 3, "p": 1e-13}),
        ("diff(if(p = 0, log(y), (y**p - 1)/p), p) where y > 0", {"y": 3, "p": 1e-9}),
        (THREE_RATES, {"a": 2, "b": 2 + 1e-9, "c": 2 - 1e-7}),
        (RICHARDS, {"nu": 1000, "x": -1000}),
        (NEGATIVE_BINOMIAL, {"y": 39, "m": 50, "k": 6e16}),
        ("(a - 1)*log(x) - x - lgamma(a) where x > 0, a > 0", {"a": 1e6, "x": 1e6}),
        ("lgamma(x + 1/2) - lgamma(x) where x > 0", {"x": 1e15}),
        ("log(1 + erf(x))", {"x": -28}),
        ("erf(x + w) - erf(x) where w > 0", {"x": 0.7, "w": 1e-11}),
        ("erf(x + w) - erf(x) where w > 0", {"x": -4, "w": 0.5}),
        ("log(2*exp(a) + exp(b) + 5*exp(c))", {"a": 900, "b": 901, "c": -900}),
        ("exp(a)/(exp(a) + exp(b) + exp(c))", {"a": 900, "b": 901, "c": -900}),
        ("log(1 - exp(x)) where x < 0", {"x": -2}),
        ("log(1 - exp(x)) where x < 0", {"x": -1e-30}),
        ("u - LambertW(u*exp(u - b)) where u > 0, b > 0", {"u": 800, "b": 1e-6}),
        ("S + sqrt(a**2 + 1) - sqrt((S - a)**2 + 1) where S >= 0, a > 0", {"S": 1e9, "a": 2}),
        ("if(x < 1, (1 - cos(x))/x, sqrt(x + 1) - sqrt(x))", {"x": 1e-9}),
        ("if(x < 1, (1 - cos(x))/x, sqrt(x + 1) - sqrt(x))", {"x": 1e15}),
    ],
)
def test_a_form_keeps_the_digits(text, point):
    export = found(text)
    expected = exact(export.references[0], point)
    assert computed(text, point) == pytest.approx(expected, rel=5e-15, abs=0)
    assert exact(export.untruncated, point) == expected


@pytest.mark.parametrize(
    ("text", "point", "limit"),
    [
        ("F/(F + M)*(1 - exp(-(F + M))) where F >= 0, M >= 0", {"F": 0, "M": 0}, "0"),
        ("N*P/(P + 2*N) where N >= 0, P >= 0", {"N": 0, "P": 0}, "0"),
        ("log(1 + r*(exp(r - F) - 1)/(r - F)) where r > 0, F >= 0", {"r": 2, "F": 2}, "log(3)"),
        ("S*(1 - g*S)**(1/g) where S >= 0, g*S < 1", {"S": 2, "g": 0}, "2*exp(-2)"),
        ("n**(n/(n - 1))*(x - x**n)/(n - 1) where x >= 0, n > 0", {"n": 1, "x": 0}, "0"),
        (
            "n**(n/(n - 1))*(x - x**n)/(n - 1) where x >= 0, n > 0",
            {"n": 1, "x": 2},
            "-2*exp(1)*log(2)",
        ),
        (THREE_RATES, {"a": 2, "b": 2, "c": 2}, "exp(-2)/2"),
        (RICHARDS, {"nu": 0, "x": 1}, "exp(-exp(-1))"),
        ("p*log(p) + (1 - p)*log(1 - p) where 0 <= p <= 1", {"p": 0}, "0"),
        ("p*log(p) + (1 - p)*log(1 - p) where 0 <= p <= 1", {"p": 1}, "0"),
        ("x**a*log(x) where x >= 0, a > 0", {"x": 0, "a": 2}, "0"),
        ("N*exp(x)", {"N": 0, "x": 1e4}, "0"),
    ],
)
def test_a_removable_singularity_gives_its_limit(text, point, limit):
    assert computed(text, point) == pytest.approx(exact(parse(limit), {}), rel=2e-15, abs=0)


def test_a_point_with_no_one_limit_is_given_none():
    assert np.isnan(computed("x/(x + y) where x >= 0, y >= 0", {"x": 0, "y": 0}))


@pytest.mark.parametrize(
    ("text", "missed"),
    [("(x + 1)**n - x**n", {"x": -3, "n": 2}), ("sqrt(x**2 + 1) - x", {"x": -1e9})],
)
def test_a_form_is_right_where_no_point_was_given(text, missed):
    export = export_of(text)
    points = [p for p in samples(export) if min(p.values()) > 0]
    with np.errstate(all="ignore"):
        value = Probe([missed])(stabilised(export, points).forms[0])[0]
    assert value == pytest.approx(exact(export.references[0], missed), rel=1e-14)


def test_each_branch_has_a_name_and_a_reason():
    export = found("(1 - cos(x))/x**2 + log(1 - exp(-y)) where y > 0")
    tests = [part for part in walk(export.forms[0]) if head_of(part) == "if"]
    names = {definition.body: definition.name for definition in export.definitions}
    assert {branch for test in tests for branch in arguments_of(test)[1:]} == names.keys()
    assert [name for name, _ in export.meanings] == [*names.values()]


def test_a_limit_is_named_after_its_place_and_proved():
    export = found("x*log(x) + sqrt(x + 1) - sqrt(x) where x >= 0")
    assert export.definitions[0] == Definition("limit_at_x_0", (), parse("1"))
    assert "x = 0" in dict(export.meanings)["limit_at_x_0"]
    assert export.is_form_proved


def test_the_scripts_own_parts_keep_their_names_and_shapes():
    own = Definition("Z", (), parse("M + F"))
    export = export_of("F/(M + F)*(1 - exp(-(M + F)*t)) where F > 0, M > -1, t > 0", (own,))
    better = stabilised(export, samples(export))
    assert better.definitions[0] == own
    assert own.body in walk(better.forms[0])
    assert better == stabilised(export, samples(export))


@pytest.mark.parametrize(
    ("text", "form"),
    [
        ("integrate((1 - exp(-k*s))/(k*s), (s, 0, T))/T", "integrate(exprel(-k*(T*s)), (s, 0, 1))"),
        ("root((1 - exp(-k*s))/k - T, (s, 0, oo))", "root(s*exprel(-k*s) - T, (s, 0, oo))"),
    ],
)
def test_an_integrand_and_an_equation_are_cured(text, form):
    points = [{"k": k, "T": T} for k in (0, 1e-9, 0.3, 2) for T in (0, 1e-5, 0.2)]
    export = stabilised(export_of(f"{text} where k >= 0, T >= 0"), points)
    assert export.forms == (parse(form),)


def test_the_signs_of_factors_do_not_depend_on_the_order_of_a_set():
    for letter in "abcdtuvw":
        x, start = sympy.symbols(f"{letter} {letter}0")
        assert x - start in factored(x * start - x**2).args


def test_a_script_may_define_its_own_lgamma(script):
    workspace = script("""
        own = paper.section("Own")
        own.define("lgamma(X)", "2*X")
        own.export("f", "F.", "lgamma(x)", args=[x])
        paper.export("erfc", "Mine.", "3*x", args=[x])
        paper.export("g", "G.", "erfc(x)", args=[x])
    """)
    assert workspace.run("demo").source.exports[2].forms == (parse("3*x"),)
    assert workspace.run("demo").source.exports[0].references == (parse("2*x"),)
