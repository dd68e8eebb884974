"""The special functions of each language's runtime, against Arb."""

import itertools
from fractions import Fraction

import numpy as np
import pytest

from fishproof.emit.languages import NUMPY, C, R
from fishproof.notation.functions import FUNCTIONS
from fishproof.notation.tree import call, rational
from fishproof.numeric import balls
from fishproof.templating import Templates

SIZES = [1e-30, 1e-9, 1e-3, 0.07, 0.4, 0.99, 1.01, 1.49, 1.51, 2.3, 4.9, 7.9, 8.1, 23.0, 1e3, 1e17]
SIGNED = [0.0, *SIZES[:-2], *(-x for x in SIZES[:-2])]
# The points of each, and its allowed error in units of 2**-53, from its value and arguments.
CASES = {
    "erfc": ([(x,) for x in SIGNED], lambda f, x: f * (8 + 4 * x * x)),
    "erfcx": ([(x,) for x in SIGNED + SIZES], lambda f, x: f * (12 + 2 * min(x, 0) ** 2)),
    "lgamma": ([(x,) for x in (*SIZES, -0.5, -3.3)], lambda f, x: 6 * (f + 1)),
    "wright_omega": ([(x,) for x in SIGNED + SIZES], lambda f, x: f * (8 + 2 * abs(min(x, 0)))),
    "stirling_error": ([(x,) for x in SIZES], lambda f, x: 16 * (f + (x < 12))),
    "lgamma_rise": (
        [*itertools.product(SIZES, [0.0, *SIZES]), *((x, -x / 2) for x in SIZES)],
        lambda f, x, y: 16 * (f + abs(y)),
    ),
    "exp_divided": (
        list(itertools.product([0.0, 1e-9, -0.4, 0.59, 0.61, -23.0], repeat=3)),
        lambda f, *_: 16 * f,
    ),
}


@pytest.fixture(scope="module")
def exact():
    def value(name, row):
        with balls.ctx.workprec(600):
            ball = balls.enclose(call(name, *(rational(Fraction(x)) for x in row)), {})
        return balls.fraction(ball.real.mid())

    return [value(name, row) for name, (rows, _) in CASES.items() for row in rows]


@pytest.mark.parametrize("target", ["numpy", "c", "r"])
def test_each_is_within_its_bound(request, root, exact, target):
    assert CASES.keys() <= FUNCTIONS.keys()
    templates = Templates([root / "codegen"], {"needs": lambda *heads: CASES.keys() & heads})
    language = {"numpy": NUMPY, "c": C, "r": R}[target]
    calls = [(language.calls[name].removeprefix("rt."), rows) for name, (rows, _) in CASES.items()]
    if target == "numpy":
        parts = ("imports", "calling", "special")
        text = "".join(templates.render(f"numpy/{part}.py.jinja") for part in parts)
        exec(text, runtime := {})
        with np.errstate(all="ignore"):
            values = [x for name, rows in calls for x in runtime[name](*np.transpose(rows))]
    elif target == "c":
        header = "#include <math.h>\n" + templates.render("c/runtime.h.jinja")
        values = request.getfixturevalue("in_c")(header, calls)
    else:
        values = request.getfixturevalue("in_r")(templates.render("r/runtime.R.jinja"), calls)
    cases = [(name, row, bound) for name, (rows, bound) in CASES.items() for row in rows]
    for (name, row, bound), value, expected in zip(cases, values, exact, strict=True):
        error = float(abs(Fraction(value) - expected)) * 2**53
        assert error <= bound(abs(float(expected)), *row), (name, row)
