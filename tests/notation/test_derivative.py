"""Derivatives for generated code, which go through cases."""

import pytest
from mpmath import mp

from fishproof.notation.derivative import NoDerivative, derivative, differentiated
from fishproof.notation.parser import parse
from fishproof.numeric import precise


@pytest.mark.parametrize(
    ("text", "x", "z", "expected"),
    [
        ("sqrt(max(0, x**2 - z**2))", 1, 2, 0),
        ("sqrt(max(0, x**2 - z**2))", 5, 4, 5 / 3),
        ("sqrt(max(x**2 - z**2, 0))", 2, 2, 0),
        ("sqrt(x*max(0, x - z))", 1, 2, 0),
        ("(max(0, x - z) + max(0, x - 2*z))**(1/3)", 1, 2, 0),
        ("min(x**2, z*x)", 1, 2, 2),
        ("min(x**2, z*x)", 3, 2, 2),
        ("abs(x - z)", 2, 2, 1),
        ("abs(x - z)", 1, 2, -1),
        ("if(0 < x < z, x**2, x)", 1, 2, 2),
        ("if(z = 1, x**2, x)", 3, 1, 6),
        ("if(x = 1, 1, x**3)", 1, 0, 3),
        ("if(x != 1, x**3, 1)", 1, 0, 3),
        ("if(2*x**2 = 0, 0, 5*x)", 0, 0, 5),
        ("if(any(x = 1, z = 0), 0, (x - 1)*z)", 1, 2, 2),
        ("if(x*z = 0, x, x*expm1(x*z)/(x*z))", 3, 0, 1),
        ("integrate(max(s, x), (s, 0, 1))", 2, 0, 1),
    ],
)
def test_the_slope_through_cases(text, x, z, expected):
    slope = differentiated(parse(f"diff({text}, x)"))
    assert precise.evaluate(slope, {"x": mp.mpf(x), "z": mp.mpf(z)}) == pytest.approx(expected)


def test_a_step_that_moves_inside_an_integral_is_refused():
    with pytest.raises(NoDerivative, match="moving case"):
        differentiated(parse("diff(integrate(if(s < x, 1, 0), (s, 0, 1)), x)"))


def test_the_provers_derivative_takes_no_side():
    with pytest.raises(NoDerivative):
        derivative(parse("max(0, x)"), "x")
    with pytest.raises(ZeroDivisionError):
        precise.evaluate(derivative(parse("max(0, x)"), "x", across_cases=True), {"x": mp.zero})
