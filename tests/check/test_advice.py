"""Each piece of advice, with an input that is given it, and inputs that follow it."""

import pytest

from fishproof import check_claims
from fishproof.notation.pasted.doubts import Doubt
from fishproof.notation.pasted.tokens import _ADVICE

ADVICE = {
    Doubt.LETTERS.value: ["ab = a*b", "a*b = a*b"],
    Doubt.WORD.value: [
        r"MSY^2 = MSY \cdot MSY",
        r"\mathrm{MSY}^2 = \mathrm{MSY} \cdot \mathrm{MSY}",
        r"MSY^2 = MSY \cdot MSY where MSY > 0",
    ],
    Doubt.SLASH.value: [
        r"a/bc = \frac{ac}{b}",
        r"(a/b)*c = \frac{ac}{b}",
        r"a/(b*c) = \frac{a}{bc}",
    ],
    Doubt.ARGUMENT.value: [r"\sin 2x = x \sin 2", r"\sin(2)x = x \sin(2)"],
    Doubt.POWER_OF_CALL.value: [
        r"\ln(x)^2 = 2\ln(x) where x > 0",
        r"\ln(x^2) = 2\ln(x) where x > 0",
        r"(\ln(x))^2 = \ln(x)\ln(x) where x > 0",
    ],
    Doubt.EXPONENT.value: ["2^2x = 4^x", "2^(2x) = 4^x"],
    Doubt.DIGITS.value: [r"x^23 = 3 \cdot x^2", r"x^{2} 3 = 3 \cdot x^2", r"x^{23} = x x^{22}"],
    Doubt.SCIENTIFIC.value: [
        r"2e-1 = \frac15",
        r"2 \times 10^{-1} = \frac15",
        r"2*e - 1 = \frac{4e - 2}{2}",
    ],
    Doubt.FACTORIAL.value: [r"3!=\frac12", r"3! = \frac{12}{2}", r"3 \ne \frac12"],
    Doubt.MIXED_NUMBER.value: [r"2\frac12 = 1", r"2*(1/2) = \frac22", r"2 + 1/2 = \frac52"],
    Doubt.TAG.value: ["6 = 6 (2)", r"6 = 6 \quad (2)", r"\frac{12}{1} = 6*(2)"],
    Doubt.INCREMENT.value: [
        r"\Delta t = t \Delta",
        r"\Delta*t = t*\Delta",
        r"2\Delta_t = \Delta_t + \Delta_t",
    ],
    Doubt.FUNCTION.value: [
        r"f(2x) = 2 \cdot f(x)",
        r"f*(2x) = 2 \cdot f*(x)",
        "let f1(x) = 3x\nf1(2x) = 2 \\cdot f1(x)",
    ],
    Doubt.DERIVED.value: [
        "f'(x) = 2x",
        "let g(x) = x^2\ndiff(g(x), x) = 2x",
        "let h(x) = x^2\n(h(x))^2 = x \\cdot x^3",
    ],
    Doubt.OPERATOR.value: [
        r"\operatorname{arcsec} 1 = 0",
        "let arcsec(x) = acos(1/x)\n\\operatorname{arcsec}(1) = 0",
        r"\mathrm{Dose}*2x = 2\,\mathrm{Dose}*x",
    ],
    Doubt.ORDER.value: [r"\sin x = x + O(x^3)", r"|\sin x - x| \le x^3 where 0 < x < 1"],
    Doubt.SUPERSCRIPT.value: ["x^{(2)} = x x", "x^{2} = x x", "x_{2} + x_{2} = 2x_{2}"],
    Doubt.LABEL.value: [
        "Y^d + Y^d = 2Y^d",
        "Y_d + Y_d = 2Y_d",
        "Y^d + Y^d = 2Y^d where Y > 0, d > 0",
    ],
    _ADVICE["expectation"]: [r"\mathbb{E}[X] = 1", r"\int_0^\infty x e^{-x} dx = 1"],
    "put it after `where` in the claims": [r"H \leq G", r"2H \le H + G where H \leq G"],
    "add the condition e > 0 unless": [
        r"h_t = q\,e\,x_t",
        "let h_1 = q*e*x_t where e > 0\n\\frac{h_1}{e} = q x_t",
    ],
    "put y' for this derivative": [r"\frac{dy}{dx} = \frac{y}{x}", "let y' = y/x\nx y' = y"],
    Doubt.ROUNDING_BRACKETS.value: ["2[x] = 2x", "2(x) = 2x"],
    Doubt.BASE.value: [r"\log 8 = 3", r"\log_2 8 = 3", r"\log_{10} 100 = 2", r"\ln e = 1"],
    Doubt.REACH.value: [r"\frac{d}{dx}[x] x = 2x", r"\frac{d}{dx}[x x] = 2x"],
    Doubt.CONSTANT.value: ["x > 0 where x > e", "x > 0 where x > e, e > 0"],
    Doubt.CUSTOMARY.value: [
        r"(1 + i)^{2} > i",
        r"(1 + i)^{2} > i where i > 0",
        "let \\varphi = \\frac{1 + \\sqrt{5}}{2}\n\\varphi^2 = \\varphi + 1",
    ],
    Doubt.BOUNDS.value: [
        "x*y < 1 where 0 < x, y < 1",
        "x*y < 1 where 0 < x < 1, 0 < y < 1",
        "x*y < x where x > 0, y < 1",
    ],
    Doubt.SPELLING.value: [
        r"2\epsilon = \epsilon + \varepsilon",
        r"2\epsilon = \epsilon + \epsilon",
    ],
    Doubt.VECTOR.value: [r"\vec a \cdot \vec b = \vec b \cdot \vec a", r"a_1 b_1 = b_1 a_1"],
    Doubt.INDEX.value: [
        r"\sum_{k=1}^2 c_k = 2c_k",
        "let s(k) = k^2\n\\sum_{k=1}^2 s(k) = 5",
        r"\sum_{k=1}^2 c = 2c",
    ],
    Doubt.DEPENDENCE.value: [
        r"\frac{d}{dx}(xy) = y",
        "let u = x^2\n\\frac{d}{dx}(xu) = u + x \\cdot diff(u, x)",
        r"\frac{d}{dx}(xc) = c",
    ],
    Doubt.WHOLE.value: [r"(-1)^{2n} = 1", r"(-1)^{2n} = 1 where n \in \{1, 2, 3\}"],
    Doubt.MANY.value: [
        r"a/bc + 1/2 x + \sin 2x + \ln x/2 + 2\frac12 + \Delta t = a + x",
        r"a/(b*c) + (1/2)*x + \sin(2*x) = \sin(2*x) + a/(b*c) + x/2",
    ],
    _ADVICE["pm"]: [r"(\pm x)^2 = x^2", "(+x)^2 = x^2", "(-x)^2 = x^2"],
    _ADVICE["dots"]: [r"1 + \dots + n^2 > 0", r"\sum_{k=1}^n k^2 = n(n+1)(2n+1)/6"],
    _ADVICE["mathbb"]: [r"n^2 \ge n where n \in \mathbb{Z}", r"n^2 \ge n where n \in \{1, 2, 3\}"],
    _ADVICE["begin"]: [r"|x| = \begin{cases} x \end{cases}", r"|x| = if(x \ge 0, x, -x)"],
    r"write \frac{d}{dx} F = f": [r"\int 2x dx = x^2", r"\frac{d}{dx} x^2 = 2x"],
    r"\int_a^b f dx": [r"\int_0 2x dx = 1", r"\int_0^1 2x dx = 1"],
    "such as dx": [r"\int_0^1 2x = 1", r"\int_0^1 2x dx = 1"],
    r"\sum_{k=a}^b f": [r"\sum_k k = 3", r"\sum_{k=1}^2 k = 3"],
    r"\prod_{k=a}^b f": [r"\prod_k k = 2", r"\prod_{k=1}^2 k = 2"],
    r"\lim_{x \to a} f": [r"\lim x = 0", r"\lim_{x \to 0} x = 0"],
    "write 1/cot(x)": [r"\cot^{-1} x = \tan x", r"1/cot(x) = \tan x"],
    "write diff(f, x)": [r"(x^2)' = 2x", "diff(x^2, x) = 2x"],
    "write log as log(x)": [r"\ln(x, y, z) = 0", r"log(1) = \frac01"],
    "write cot as cot(x)": [r"\cot(x, y) = 0", r"cot(x) = 1/\tan x"],
    "write an interval, a list in braces": [
        r"x^2 \ge 0 where x \in S",
        r"x^2 \ge 0 where x \in (0, 1]",
        r"x^2 \ge 0 where x \in \{1, 2\}",
        r"x^2 \ge 0 where x \in \mathbb{R}",
    ],
    "put `where` before a condition": [r"2x = 4, x = 2", r"2x = 4, where x = 2"],
    "give it a line of its own": [r"a = a \\ b = b", "a = a \\\\\nb = b"],
    "such as x > 0": ["|x| = x where x", "|x| = x where x > 0"],
    "write let NAME = EXPRESSION": ["let 2 w = 1", "let w = 1/2\n2w = 1"],
    "to check a solution, define it by let": [
        r"\frac{dN}{dt} = rN",
        "let P = e^{rt}\n\\frac{dP}{dt} = rP",
    ],
    "fix the value with a `where` condition": [
        "let slope(x) = diff(x**2, x)\nslope(1) = 2",
        "diff(x**2, x) = 2 where x = 1",
    ],
    "for a real variable, write x": [
        r"\lim_{n\to\infty} \sin(n\pi) = 0",
        r"\lim_{x\to\infty} \sin(x\pi)/x = 0",
    ],
    "write exact numbers, or an inequality": [r"e^{0.693t} = 2^{t}", r"e^{t \ln 2} = 2^{t}"],
    "solve it for a symbol, and write: let ": [
        r"\frac{C}{E} = qB",
        "let C_1 = q*B*E\n\\frac{C_1}{E} = qB",
    ],
}
# The line that the note spells out, and what then holds.
DEFINITIONS = {
    "m = r*phi/4 where r > 0": ("refuted", "let m = r*phi/4 where r > 0", "m = r*phi/4"),
    "C/F = B": ("refuted", "let B = C/F", "C/F = B"),
    "diff(N, t) = r*N": ("refuted", "let N_dot = r*N", r"\dot N = rN"),
    r"\frac{dx}{dt} = -kx": ("undecided", "let x_dot = -k*x", r"\dot x = -kx"),
    r"MSY = \frac{rK}{4}": ("undecided", "let MSY = r*K/4", r"MSY = \frac{rK}{4}"),
    r"S_{t+1} = S_t - D_t": ("undecided", "let S_t_plus_1 = S_t - D_t", r"S_{t+1} = S_t - D_t"),
    r"W(t) = a \cdot t^3": ("undecided", "let W(t) = a*t**3", r"W(t) = a \cdot t^3"),
    r"\bar{x}(e) = K - qe": ("undecided", "let x_bar(e) = K - q*e", r"\bar{x}(0) = K"),
    r"w_0^c = \phi w_0^h": ("undecided", "let w_0_sup_c = phi*w_0_sup_h", r"w_0^c = \phi w_0^h"),
    "g(z) = z^2": ("undecided", "let g(z) = z**2", "g(3) = 9"),
}


def said(record):
    return [record["reason"], *record["notes"]]


@pytest.fixture(scope="module")
def found(records):
    """The inputs that get advice come first, before any name is defined."""
    given = [texts[0] for texts in ADVICE.values()]
    given.sort(key=lambda text: text.startswith("let"))
    followed = sorted(
        {t for texts in ADVICE.values() for t in texts[1:]}, key=lambda t: ("\n" in t, t)
    )
    return records([*DEFINITIONS, *given, *followed])


def test_all_advice_is_in_the_table():
    assert {*(doubt.value for doubt in Doubt), *_ADVICE.values()} <= ADVICE.keys()


@pytest.mark.parametrize("advice", ADVICE)
def test_following_it_leads_to_an_input_that_works(found, advice):
    given, *followed = ADVICE[advice]
    assert any(advice in text for text in said(found[given])), said(found[given])
    for text in followed:
        assert found[text]["verdict"] in ("proved", "supported"), said(found[text])
        assert not any(advice in note for note in found[text]["notes"])


def test_a_definition_is_shown_the_let_that_makes_it_one(found):
    for text, (verdict, line, _) in DEFINITIONS.items():
        assert (found[text]["verdict"], found[text]["repairs"]) == (verdict, [])
        assert any(note.endswith(f"write: {line}") for note in said(found[text])), text
    assert check_claims("\n".join(f"{line}\n{use}" for _, line, use in DEFINITIONS.values()))["ok"]


def test_a_rounded_decimal_is_shown_the_claim_that_holds():
    records = check_claims("1/3 = 0.333\n\\pi = 3.14159\n-0.693 = \\ln(1/2)")["claims"]
    bounds = [text.partition("write: ")[2] for record in records for text in said(record)]
    assert len(bounds := list(filter(None, bounds))) == len(records)
    assert check_claims("\n".join(bounds))["ok"]
