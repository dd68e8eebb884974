import json
import re

import pytest

from fishproof import audit_workspace, check_claims
from fishproof.notation.latex import MARK, LatexPrinter
from fishproof.notation.parser import parse
from fishproof.notation.text import to_text
from fishproof.notation.tree import head_of, rebuild, walk
from fishproof.report.breaks import Breaker
from fishproof.report.marks import marked


def unmarked(formula):
    return unmarked(formula.args[0]) if head_of(formula) == MARK else rebuild(formula, unmarked)


@pytest.mark.parametrize(
    ("old", "new", "wrong", "right"),
    [
        ("y = a*x + 2", "y = a*x + 3", ["2"], ["3"]),
        ("x/K", "(x/K)**n", [], ["n"]),
        ("a*b*c", "a*c", ["b"], []),
        ("a + b", "a - b", ["b"], ["b"]),
        ("a - b", "a + b", ["b"], ["b"]),
        ("1 - log(x)", "log(x)", ["1 - log(x)"], ["log(x)"]),
        ("x < 1", "x <= 1", ["x < 1"], ["x <= 1"]),
    ],
)
def test_the_changed_part_is_marked_and_nothing_is_altered(old, new, wrong, right):
    both = marked(parse(old), parse(new))
    assert [to_text(unmarked(side)) for side in both] == [old, new]
    marks = [[to_text(p.args[0]) for p in walk(side) if head_of(p) == MARK] for side in both]
    assert marks == [wrong, right]


@pytest.mark.parametrize(
    "outer",
    [
        "-(%s)",
        "2*(%s)",
        "1/(%s)*y",
        "(%s)**2",
        "2**(%s)",
        "sqrt(%s)",
        "abs(%s)",
        "diff(%s, y)",
        "if(y > 0, %s, 0) + 1",
        "integrate(%s, (y, 0, 1))",
    ],
)
def test_a_broken_formula_keeps_its_terms_and_their_brackets(outer):
    total = " + ".join(f"x{k}" for k in range(100, 140))
    (pieces,) = Breaker(LatexPrinter({}))(parse(outer % total))
    text = " ".join(pieces)
    assert re.findall(r"x_\{(\d+)", text) == list(map(str, range(100, 140)))
    assert max(piece.count("x_") for piece in pieces) == 1
    assert text.count(r"\Bigl") == text.count(r"\Bigr") > 0


def test_results_are_plain_data_that_show_as_mathematics(example):
    checked = check_claims("sqrt(x^2) = x\n1 +* <script>")
    assert json.loads(json.dumps(checked)) == checked
    assert "<msqrt>" in checked["claims"][0]._repr_html_()
    assert "<script>" not in checked._repr_html_()
    audit = audit_workspace(example)
    assert r"L_{\infty}" in audit._repr_latex_()
    assert audit._repr_html_().count("<tr>") == 4
