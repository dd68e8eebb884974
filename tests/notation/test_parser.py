import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishproof import InputError
from fishproof.notation.latex import LatexPrinter
from fishproof.notation.parser import parse, parse_statement
from fishproof.notation.text import statement_text, to_text
from fishproof.notation.tree import Call, Name, Number, call, free_names, substitute

leaves = st.sampled_from([Name("x"), Name("K''"), Name("lambda"), Number("2"), Number("0.50")])
formulas = st.recursive(
    leaves,
    lambda parts: st.one_of(
        st.builds(call, st.sampled_from(["*", "/", "**", "+", "max"]), parts, parts),
        st.builds(call, st.sampled_from(["neg", "exp", "LambertWm1"]), parts),
        st.builds(call, st.just("+"), parts, parts, parts),
        st.builds(call, st.sampled_from(["limit", "limit+"]), parts, st.just(Name("x")), parts),
    ),
)


@given(formulas)
def test_printing_and_parsing_give_the_same_tree(formula):
    assert parse(to_text(formula)) == formula


@pytest.mark.parametrize(
    "text",
    [
        "b + a - a where a > 0, 0 < b < a",
        "x/x*1",
        "(1 + eps)*(B1 - B0)/(-(-eps*B0))",
        "integrate(f, (x, 0, oo)) = sum(k, (k, 1, n))",
        "if(any(x < 0, x > 1), 0, 1.50)",
    ],
)
def test_a_formula_is_kept_as_written(text):
    assert statement_text(*parse_statement(text)) == text


@pytest.mark.parametrize(
    ("text", "meaning"),
    [("-x^2", "-(x**2)"), ("a^b^c", "a**(b**c)"), ("a/b*c", "(a/b)*c"), ("2^-x*y", "(2**(-x))*y")],
)
def test_precedence(text, meaning):
    assert parse(text) == parse(meaning)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x + * 2", "column 5"),
        ("(x + 1", "ends too soon"),
        ("", "no formula"),
        ("2 x", "column 3"),
        ("log(x, 2)", r"write log as log\(x\)"),
        ("integrate(x, x)", "write integrate as"),
        ("1 + (x > 0)", "comparison stands where a value should"),
        ("__import__('os').getcwd()", "column 1"),
        ("x where 3", "each condition must be a comparison"),
    ],
)
def test_bad_text_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_statement(text)


def test_substitution_does_not_capture_a_bound_variable():
    result = substitute(parse("integrate(x*y, (x, 0, y))"), {"y": Name("x")})
    assert to_text(result) == "integrate(x'*x, (x', 0, x))"
    assert free_names(result) == {"x"}


def test_substitution_into_a_derivative_is_refused():
    with pytest.raises(InputError, match="derivative"):
        substitute(parse("diff(x**2, x)"), {"x": Call("pi")})


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("a - (b - c)", r"a - \left(b - c\right)"),
        ("a*(-b)", r"a \, \left(-b\right)"),
        ("(a/b)**n", r"{\left(\frac{a}{b}\right)}^{n}"),
        ("(a**b)**c", r"{\left({a}^{b}\right)}^{c}"),
        ("2*3", r"2 \cdot 3"),
        ("x**(1/(a*b))", r"{x}^{1/\left(a \, b\right)}"),
        ("B_inf*B0*P_dot*gamma*MSY", r"B_{\infty} \, B_{0} \, \dot{P} \, \gamma \, \mathrm{MSY}"),
        ("sum(k, (k, 0, n))*x", r"\left(\sum_{k = 0}^{n} k\right) \, x"),
        ("sum(k, (k, 0, n)) + k", r"\left(\sum_{k = 0}^{n} k\right) + k"),
        ("diff(-(a*x), x)", r"\frac{\partial}{\partial x} \left(-a \, x\right)"),
        ("f*(x + 1)", r"f \cdot \left(x + 1\right)"),
        ("1.5e3**2", r"{\left(1.5 \times 10^{3}\right)}^{2}"),
    ],
)
def test_latex_keeps_every_bracket_that_matters(text, latex):
    assert LatexPrinter({})(parse(text)) == latex
