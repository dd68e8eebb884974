import csv
from math import expm1

import pytest

from fishproof import InputError, compare_function

OWN = """
from math import exp, expm1
def good(x, a): return -expm1(-a * x) / a
def literal(x, a): return (1 - exp(-a * x)) / a
def doubled(x, a): return 2 * good(x, a)
def wrong(x, a): return good(a, x)
def short(x): return x
"""


@pytest.fixture
def compare(script):
    root = script('paper.export("rise", "Rise.", "(1 - exp(-a*x))/a", args=[x, a])').root
    (root / "own.py").write_text(OWN)
    (root / "own.R").write_text("f <- function(x, a) (1 - exp(-a * x)) / a\n")

    def run(function, formula="demo.rise", **options):
        return compare_function(formula, function and f"{root}/{function}", folder=root, **options)

    return run


@pytest.mark.parametrize(
    ("name", "diagnosis", "factor"),
    [
        ("good", "agrees", None),
        ("literal", "lost precision", None),
        ("doubled", "wrong formula", pytest.approx(2)),
        ("wrong", "wrong formula", None),
    ],
)
def test_the_kind_of_fault_is_told(compare, name, diagnosis, factor):
    found = compare(f"own.py:{name}")
    assert (found["diagnosis"], found["factor"], found["ok"]) == (diagnosis, factor, name == "good")


def test_an_r_function(compare, tool):
    tool("Rscript")
    found = compare("own.R:f")
    assert found["diagnosis"] == "lost precision"
    assert found["worst_at"]["x"] * found["worst_at"]["a"] < 1e-6
    with pytest.raises(InputError, match="defines no function g"):
        compare("own.R:g")


def test_reference_vectors_never_overwrite_a_file(compare, tmp_path):
    compare(None, csv=tmp_path / "vectors.csv")
    rows = list(csv.DictReader((tmp_path / "vectors.csv").read_text().splitlines()))
    assert len(rows) > 100
    for x, a, value, condition in (map(float, row.values()) for row in rows):
        assert value == pytest.approx(-expm1(-a * x) / a, rel=1e-15)
        assert 0 < condition <= 2
    with pytest.raises(InputError, match="exists"):
        compare(None, csv=tmp_path / "vectors.csv")


@pytest.mark.parametrize(
    ("function", "formula", "cause"),
    [
        ("own.py:missing", "demo.rise", "defines no function missing"),
        ("own.py:short", "demo.rise", r"short\(x, a\) failed at every point"),
        ("none.py:f", "demo.rise", "not a .py or .R file"),
        ("own.py:good", "demo.fall", "it has rise"),
        (None, "demo.rise", "FILE:FUNCTION"),
    ],
)
def test_bad_input_is_named(compare, function, formula, cause):
    with pytest.raises(InputError, match=cause):
        compare(function, formula)
