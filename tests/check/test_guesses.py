"""Where the reader has to guess, it neither proves nor accuses. All labels are model-labelled."""
# ruff: noqa: RUF001

import pytest

FALSE_AS_MEANT = [
    r"f{\left(x + y \right)} = f{\left(x \right)} + f{\left(y \right)}",
    r"f(x+y) + f(x-y) = f(2x)",
    r"f(x+y) = f(x) + f(y) \text{ for } f > 0",
    r"F(a+b) - F(a+c) = F(b-c)",
    r"\operatorname{arccot} 2x = 2\operatorname{arccot} x",
    r"\text{foo}\,2x = 2\,\text{foo}\,x",
    r"\psi^{(m)}\!\left(2x\right) = 2\psi^{(m)}(x)",
    r"J_0(2x) = 2J_0 (x)",
    r"f^{-1}(x) f(x) = x^2",
    r"E[XY] = E[X]Y",
    r"O(x) - O(x) = 0",
    r"d(x^2) = x\,dx",
    "arcsec 2x = 2 arcsec x",
    "sinc(2x) = sin(2 c x)",
    "tg 2x = 2 tg x",
    "B(t+1) - B(t-1) = 2B",
    "sum(a_k, (k, 1, n)) = n*a_k",
    r"\sum_{k=1}^{n} x_{2k} = n x_{2k}",
    r"\prod_{i=1}^3 p^{(i)} = p^6",
    "let term = a_k\n\\sum_{k=1}^3 \\mathrm{term} = 3a_k",
    r"\frac{d}{dx}(xy) = y",
    r"i^2 \ge 0",
    r"x_{1,2} - x_{1 2} = 0",
    r"a_{i+1} - a_{i,plus,1} = 0",
    r"x_{(a+b)c} - x_{a+b c} = 0",
    r"|\varphi| = \varphi where \phi > 0",
    r"\mathrm{B} - B = 0",
    "ϕ − φ = 0",
    r"\mathbf{A}\mathbf{B} = \mathbf{B}\mathbf{A}",
    r"2\frac{1}{2} = 1",
    "let mixed = 2\\frac{1}{2}\nmixed = 1",
    r"\log x = \ln x where x > 0",
    "6 = 6 (2)",
    r"E[(X-\mu)^2] = E[X-\mu]^2",
    r"u(c^2+c) = c\,u(c+1)",
    r"\frac{\delta y}{\delta x} = \frac{y}{x}",
    "(x)_n = x_n",
    r"\ln p^e_t = e \ln p_t where p_t > 0",
    r"\frac{MC}{AC} = \frac{M}{A}",
]
TRUE_AS_MEANT = [
    r"\operatorname{arccot} 1 = \pi/4",
    r"\zeta(2) = \frac{\pi^2}{6}",
    r"e^x = 1 + x + O(x^2)",
    r"\sum_{i=1}^2 a_{ij} = a_{1j} + a_{2j}",
    "let Q_t = Q_0 e^{rt}\n\\ln Q_{t+1} - \\ln Q_t = \\ln(Q_{t+1}/Q_t) where Q_0 > 0",
    r"\sqrt{N_{t+1}^2} = N_{t+1} where N_t > 0",
    "diff(N, t) = r*N where N = K*exp(r*t)",
    r"\dot{x}^2 + \dot{y}^2 = 1 where x = \cos t, y = \sin t",
    "let G = rB\n\\frac{G^2}{r} = G \\cdot B",
    r"e^{i\pi} = -1",
    r"\phi^2 = \phi + 1",
    r"0.5 < \gamma < 0.6",
    r"H_n > \ln n where n > 1",
    r"\sin(n\pi) = 0",
    r"(-1)^{2n} = 1",
    r"\lim_{n\to\infty} \sin(n\pi) = 0",
    r"xyz < 1 \text{ for } 0 < x, y, z < 1",
    "x*y < 1 where 0 < x, y < 1",
    r"2\epsilon = \epsilon + \varepsilon",
    r"\pi = 3.14159",
    r"e^{-0.693t} = 2^{-t}",
    r"\log 100 = 2",
    "3½ = 3.5",
    r"\sin 2x/2 + a/bc = \sin x + \frac{ac}{b}",
    r"m = \frac{r\phi}{4}",
    r"B_{t+1} - B_t = rB_t(1-B_t/K) - C_t",
    r"W(t) = W_\infty(1-e^{-kt})^3",
    "Y^d - C^d = -(C^d - Y^d)",
    r"\frac{\delta (x^2)}{\delta x} = 2x",
    r"r\,x\left(1 - \frac{x}{K}\right) = \frac{rK}{4}",
    r"H \leq J",
]
ORDINARY = {
    r"\alpha p^e_t + (1-\alpha) p_t^e = p^e_t": "proved",
    r"\pi^e < e^\pi": "proved",
    "let curve = x^2\ndcurve/dx = 2*x": "proved",
    r"A (k^*)^2 = k^* k^* A where A > 0": "proved",
    "diff(x^4, x, x, x, x) = 24": "proved",
    r"\frac{\delta y}{\delta x} = \frac{y}{x} where \delta > 0": "proved",
    "x^a + x^a = 3x^a": "refuted",
    "x(x-1) = x^2 - x": "proved",
    "r(1 - B/K) = r(K-B)/K": "proved",
    "r(K/2)(1 - 1/2) = rK/4": "proved",
    r"a/bc = \frac{a}{bc}": "proved",
    "(a+b)^2 = a^2+2ab+b^2 (3)": "proved",
    r"\frac{\partial}{\partial x}(xy) = y": "proved",
    r"\frac{d}{dx}\log x = \frac{1}{x} where x > 0": "proved",
    "diff(k_el*l + K_sat*t, l) = k_el": "proved",
    "r(1 - B/K) = r(K+B)/K": "refuted",
    "a(x+1) = ax + 1": "refuted",
    "rB(1 − B/K) = rB + rB²/K": "refuted",
    r"\frac{a}{b} \cdot \frac{c}{q} = \frac{ac}{b}": "refuted",
    r"\sin(n\pi/2) = 0": "refuted",
    r"\sqrt{n} < n where 0 < n < 1": "refuted",
    r"\lim_{n\to\infty} (1+z/n)^n = e^{2z}": "refuted",
    r"\pi = 3.15": "refuted",
    r"\log 100 = 3": "refuted",
    "x*y < 1/2 where 0 < x, y < 1": "refuted",
    "sin(n*pi) = 0": "refuted",
    "let U_t = U_0 e^{rt}\n\\ln U_t = \\ln U_0 + 2rt where U_0 > 0": "refuted",
}


@pytest.fixture(scope="module")
def found(records):
    return records([*FALSE_AS_MEANT, *TRUE_AS_MEANT, *ORDINARY])


@pytest.mark.parametrize("text", [*FALSE_AS_MEANT, *TRUE_AS_MEANT])
def test_a_guess_decides_nothing(found, text):
    record = found[text]
    assert (record["verdict"], record["counterexample"], record["repairs"]) == (
        "undecided",
        None,
        [],
    )
    assert "fishproof failed" not in record["reason"]


@pytest.mark.parametrize(("text", "verdict"), ORDINARY.items())
def test_ordinary_input_is_decided(found, text, verdict):
    assert found[text]["verdict"] == verdict


def test_a_count_is_whole_in_its_counterexample(found):
    assert found[r"\sin(n\pi/2) = 0"]["counterexample"]["n"].isdigit()
