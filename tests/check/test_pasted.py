"""LaTeX and text from a PDF, each with what it must be read as."""
# ruff: noqa: RUF001

import random
import re
from pathlib import Path

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from fishproof.claims import Claim
from fishproof.notation.latex import LatexPrinter
from fishproof.notation.parser import parse
from fishproof.notation.symbolic import to_sympy
from fishproof.notation.text import to_text
from fishproof.notation.tree import Name, Number, call
from fishproof.numeric.balls import Outcome, compare

READ_AS = {
    r"$$\left( a+b \right)\,c &=& \Big[ d \Big] \label{eq:x} \\ $$": "(a + b)*c = d",
    r"\begin{align*} a &= b \tag{3} \nonumber \end{align*}": "a = b",
    r"e^{-(r-p.F_i)T} = 2.5.x \quad (5.2)": "e**(-(r - p*F_i)*T) = 2.5*x",
    r"x(x-1) = 2(3) .": "x*(x - 1) = 2*3",
    r"\frac12 x + \frac1x = {a \over b}": "1/2*x + 1/x = a/b",
    r"Ln\left(\frac{K}{B}\right) = \ln K - lnB": "log(K/B) = log(K) - log(B)",
    r"\ln x \ln y = \exp\left\{-x\right\} \sin^2 x": "log(x)*log(y) = exp(-x)*sin(x)**2",
    r"\log_2 x = \tan^{-1} x": "log(x)/log(2) = atan(x)",
    r"\bar{B}_{i+1} = \overline{B_{i+1}} \hat q": "B_bar_i_plus_1 = B_bar_i_plus_1*q_hat",
    r"B^*_t = B_t^{\ast} K'' B_\infty^2": "B_star_t = B_star_t*K''*B_inf**2",
    r"\sigma^2_R F_iT = \text{MSY} F_{\mathrm{MSY}}": "sigma_R**2*F_i*T = MSY*F_MSY",
    r"\left| x \right| = |a||b - |c||": "abs(x) = abs(a)*abs(b - abs(c))",
    r"\sqrt[3]{x} = \sqrt[4]{y} \binom{n}{k} n!": "cbrt(x) = y**(1/4)*binomial(n, k)*factorial(n)",
    r"\frac{\partial^2}{\partial x \partial y} x y = 1": "diff(diff(x*y, y), x) = 1",
    r"\frac{\mathrm{d}(x^2)}{\mathrm{d}x} = d/dx\, x^2": "diff(x**2, x) = diff(x**2, x)",
    r"\frac{d}{dx}\left[x\right] y = y": "diff(x, x)*y = y",
    r"\int\limits_0^1 x + 1 \, dx + 1 = 0": "integrate(x + 1, (x, 0, 1)) + 1 = 0",
    r"\int_a^\infty \frac{2\,dt}{t^2} = 0": "integrate(2/t**2, (t, a, oo)) = 0",
    r"\int_0^1 \int_0^y x dx dy = 0": "integrate(integrate(x, (x, 0, y)), (y, 0, 1)) = 0",
    r"\lim_{x \to 0^+} x = \lim_{x \to 0} 1 + x": 'limit(x, x, 0, "+") = limit(1 + x, x, 0)',
    r"\sum_{k=0}^{3} -k + 1 = 0": "sum(-k, (k, 0, 3)) + 1 = 0",
    r"B_0 = \gamma where B0 > 0, gamma > 0": "B_0 = gamma where B_0 > 0, gamma > 0",
    r"a \le b \text{ for } a, b \in (0, 1]": "a <= b where 0 < a <= 1, 0 < b <= 1",
    r"a = b, \quad a > 0": "a = b where a > 0",
    r"\frac{MSY}{2} = rK where MSY > 0": "MSY/2 = r*K where MSY > 0",
    r"W(x) = \Gamma(x)": "LambertW(x) = factorial(x - 1)",
    "rB(1 − B/K) = rB − rB²/K   (3)": "r*B*(1 - B/K) = r*B - r*B**2/K",
    "γ·B∞ × e⁻ᵏᵗ ≥ ½√(x₀) ÷ λ": "gamma*B_inf*e**(-k*t) >= 1/2*sqrt(x_0)/lambda",
    "𝑞𝐸(1 − 𝑞) = B̄ + B* + 𝐸": "q*E*(1 - q) = B_bar + B_star + E",
    "mu² = m u u": "m*u**2 = m*u*u",
    "Kp*cot(x) = 2x.": "Kp*(cos(x)/sin(x)) = 2*x",
    "limit(x, x, 0, '+') = limit(x, x, 0, -)": 'limit(x, x, 0, "+") = limit(x, x, 0, "-")',
    "diff(x**3, x, 2) = LambertW(x, 0)": "diff(diff(x**3, x), x) = LambertW(x)",
    "gamma(1/2) = 2x": "gamma(1/2) = 2*x",
    r"\sin^22x = \int_0^12x\,dx": "sin(2*x)**2 = integrate(2*x, (x, 0, 1))",
    r"\log_28 = \frac123 x^10": "log(8)/log(2) = 1/2*3*x**10",
    r"24 = \Gamma (5)": "24 = factorial(5 - 1)",
    r"\pi = 2e-1 + 1.5e-3": "pi = 2*e - 1 + 1.5e-3",
    r"\lim_{x \to +0} x = \lim_{x \to 1-0} x": 'limit(x, x, 0, "+") = limit(x, x, 1, "-")',
    r"n!=\Gamma(n)": "factorial(n) = factorial(n - 1)",
    r"f{\left(x\right)} = f^{-1}(x)": "f(x) = f_power(-1, x)",
    "e^-kt = x^2y": "e**(-k*t) = x**2*y",
}


@pytest.mark.parametrize(("text", "meaning"), READ_AS.items())
def test_it_is_read_as_meant(reading, text, meaning):
    assert str(reading(text).claim) == meaning


@pytest.mark.parametrize(
    ("text", "usual", "other"),
    [
        (r"a/bc = \pi", "a/(b*c) = pi", "a/b*c = pi"),
        (r"1/2 x = \pi", "1/2*x = pi", "1/(2*x) = pi"),
        (r"\ln 2x = 1", "log(2*x) = 1", "log(2)*x = 1"),
        (r"\ln(x)^2 = 1", "log(x)**2 = 1", "log(x**2) = 1"),
        (r"\ln(x)^p = 1", "log(x**p) = 1", "log(x)**p = 1"),
        (r"2\frac{1}{2} = 1", "2*(1/2) = 1", "2 + 1/2 = 1"),
        (r"\pi = x (3)", "pi = x", "pi = x*3"),
        (r"\Delta t = 1", "Delta_t = 1", "Delta*t = 1"),
        (r"MSY = \pi", "M*S*Y = pi", "MSY = pi"),
        (r"f(x) = \pi", "f(x) = pi", "f*x = pi"),
    ],
)
def test_a_second_reading_is_kept(reading, text, usual, other):
    found = reading(text)
    assert str(found.claim) == usual
    assert other in [str(claim) for _, claim in found.others]


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        (r"x \pm y = 1", 3, "one claim for each sign"),
        (r"x \approx 1", 3, "not in the notation"),
        (r"x = 1 \input{a}", 7, "not in the notation"),
        (r"a = b \\ c = d", 10, "second formula"),
        (r"a = b, c = d", 8, "second equation"),
        (r"\frac{a}{b = 1", 9, "never closed"),
        ("(a + b] = 1", 7, "does not match"),
        ("α² + * 2 = 1", 6, "a value is expected"),
        ("x + = 1", 3, "missing after"),
        ("x = ", 4, "ends too soon"),
        ("1 2 = x", 3, "side by side"),
        ("1.2.3 = x", 4, "second decimal point"),
        ("x = 1 where x", 13, "must be a comparison"),
        ("x + 1", 1, "needs a relation"),
        (r"\int x dx = 1", 1, "antiderivative"),
        (r"\int_0^1 x = 1", 1, "no differential"),
        (r"\sum_{k=1}^3 a_k = 1", 1, "a_k seems to vary with k"),
        (r"\frac{dB}{dt} = rB", 1, "does not hold t"),
        (r"(x + 1)' = 1", 8, "only a symbol"),
        ("__import__('os').getcwd() = 1", 1, "subscript"),
    ],
)
def test_a_fault_is_located(reading, text, column, cause):
    fault = reading(f"# a comment\n{text}").error
    assert (fault.line, fault.column) == (2, column)
    assert cause in fault.cause


leaves = st.sampled_from([Name("x"), Name("B_inf"), Name("gamma"), Number("2"), Number("0.5")])
formulas = st.recursive(
    leaves,
    lambda parts: st.one_of(
        st.builds(call, st.sampled_from(["*", "/", "**", "+"]), parts, parts),
        st.builds(call, st.sampled_from(["neg", "atan", "abs", "sqrt"]), parts),
    ),
    max_leaves=8,
)


@given(formulas)
def test_the_latex_of_a_report_is_read_back_with_its_value(reading, formula):
    latex = LatexPrinter({})(formula).replace(r"\mathopen{}", "")
    point = {"x": parse("3/7"), "B_inf": parse("5/4"), "gamma": parse("2/9")}
    claim = reading(rf"{latex} \le 0").claim
    assert isinstance(claim, Claim)
    difference = call("abs", call("+", claim.relation.args[0], call("neg", formula)))
    assert compare(call("=", difference, Number("0")), point) is not Outcome.FAILS, to_text(formula)


@pytest.mark.parametrize(
    "text",
    [
        "diff(-(a + x)*x, x)",
        "diff((a + x)*2*x, x) + x",
        "diff(x**2, x)*x",
        "limit(sin(x)/x, x, 0) + x",
        "sum(sum(j*k, (j, 1, k)), (k, 1, n)) - k",
        "integrate(x*d, (x, 0, 1))*x",
        "integrate(Delta, (x, 0, 1)) + Delta*t",
        "f*(x + 1) + B*(t + 1) + Km*x + d*x/(d*t)",
        "factorial(factorial(n))",
    ],
)
def test_the_latex_of_a_report_is_read_back_as_it_was(reading, text):
    found = reading(LatexPrinter({})(parse(text)) + r" \le 0")
    assert found.claim.relation.args[0] == parse(text)
    assert not found.caveats


def test_damaged_latex_is_read_or_refused_and_loses_no_symbol(reading):
    lines = (Path(__file__).parent / "claims/latex.txt").read_text().splitlines()[1:]
    generator = random.Random(0)
    for _ in range(400):
        pieces = re.findall(r"\\[A-Za-z]+|.", generator.choice(lines).partition(r"\label")[0])
        del pieces[generator.randrange(len(pieces))]
        pieces.insert(generator.randrange(len(pieces)), " Z ")
        found = reading("".join(pieces))
        if found.error:
            assert "fishproof failed" not in found.error.cause
        else:
            assert "Z" in str(found.claim), found.line.text


@pytest.mark.parametrize(
    "text",
    [
        "log(x)**2*sin(x)**2*atan(x)/abs(x - 1)",
        "exp(-k*t)*LambertW(x)*x**(1/4)*sqrt(B_inf)",
        "diff(x**2*log(x), x)",
        "integrate(x*exp(-k*x), (x, 0, oo))",
        "limit(sin(x)/x, x, 0, '+')",
        "sum(binomial(3, k)*x**k/factorial(k), (k, 0, 3))",
    ],
)
def test_sympys_latex_is_read_back(reading, text):
    expression = to_sympy(parse(text), {})
    side = reading(sympy.latex(expression) + " = 0").claim.relation.args[0]
    assert to_sympy(side, {}) == expression
