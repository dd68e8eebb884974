import pytest

from fishproof import build_workspace

MARKUP = r"50% a_b & #1 $x^2$ {~} \input{secret} <script>alert(1)</script> [c] --"
SCRIPT = r"""
from fishproof import Paper
paper = Paper("demo", title=MARKUP, authors=MARKUP)
x = paper.symbol("x", MARKUP, where="x > 0", unit="[kg]")
paper.symbol("y_a_b''", "primed", latex=r"\text{<img src=y>}")
part = paper.section(MARKUP)
part.derive("2", "Müller's \N{GREEK SMALL LETTER GAMMA}").holds("x > 0", note=MARKUP)
part.derive("[1]", "*").holds("y_a_b''**2 >= 0", note=" ".join(map(chr, [*range(0x400), 0x9B5A])))
work = part.derive("1", MARKUP)
work.result("x", 2 * x + 1, printed="3*x + 1", correction="2*x + 1", note="w" * 200)
long = "(" + " + ".join(f"{k}*x**{k}" for k in range(1, 20)) + ")"
part.derive("3", "Long").holds(f"sqrt({long})/log(2 + {long})*x**{long} > 0")
paper.export("square", MARKUP, x**2, args=[x])
plot = paper.plot("F&1", MARKUP, x=MARKUP, y=r"$\frac{$")
plot.curve(x, "square(x)", where="0 <= x <= 2", label="_" + MARKUP)
"""


@pytest.fixture(scope="session")
def markup():
    return MARKUP


@pytest.fixture(scope="session")
def awkward(tmp_path_factory):
    """A built workspace with markup in every text, and a formula too long for a line."""
    folder = tmp_path_factory.mktemp("a workspace")
    (folder / "derivations").mkdir()
    (folder / "derivations/demo.py").write_text(f"MARKUP = {MARKUP!r}{SCRIPT}", encoding="utf-8")
    assert build_workspace(folder)["ok"]
    return folder
