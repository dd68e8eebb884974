"""Small plain arrays take a lean path, which must behave as the general one does."""

import math

import numpy as np
import pytest

from fishproof.emit.crosscheck import load
from fishproof.emit.functions import functions_of
from fishproof.emit.package import render_package

SCRIPT = """
s = paper.symbol("s", "a share", where="0 <= s < 1/2")
paper.export("same", "Same.", x, args=[x])
paper.export("scaled", "Scaled.", "if(s = 0, 7, x/s)", args=[x, s])
paper.export("gap", "Gap.", "log(a - x)", args=[x, a], where="x < a")
paper.export("clipped", "Clipped.", "if(all(1 < x < 3, a - x != 0), exp(x)*log(x), 0)", args=[x, a])
"""


@pytest.fixture
def module(script, tmp_path):
    workspace, package = script(SCRIPT), tmp_path / "formulas"
    source = workspace.run("demo").source
    package.mkdir()
    modules = [(source, functions_of(source))]
    for name, text in render_package(modules, workspace.template_folders, 16).items():
        (package / name).write_text(text, encoding="utf-8")
    return load(package, "demo")


def test_arrays_agree_with_plain_numbers(module):
    for x in ([1.5, 2], [1, 2], [2, 3], [4, 5], [2, math.nan], [[2.5], [0.5]]):
        for a in (2, 9, np.full(np.shape(x), 2), np.array([2.0, 9.0]), np.array(2.0)):
            pairs = np.broadcast(x, a)
            expected = np.reshape([module.clipped(*pair) for pair in pairs], pairs.shape)
            np.testing.assert_allclose(module.clipped(np.array(x), a), expected, rtol=1e-15)


def test_the_result_is_a_new_array_of_doubles(module):
    x = np.array([1.0, 2.0])
    assert not np.shares_memory(module.same(x), x)
    assert module.scaled(x, 0).tolist() == [7, 7]
    assert module.scaled(np.array([1], np.float32), 0.3).tolist() == [1 / 0.3]
    assert module.same(np.array([3], np.uint8)).dtype == np.float64
    assert type(module.same(np.array(2.0))) is float


def test_the_ends_of_a_domain_are_exact(module):
    assert module.scaled(1, np.array([0, 0.25])).tolist() == [7, 4]
    for x, s, message in [
        (np.array([1.0, 0.0]), 0.25, "x = 0.0 is outside"),
        (np.ones(2), np.array([0, 0.5]), "s = 0.5 is outside"),
        (np.ones(2), np.array([0, -5e-324]), "s = -5e-324 is outside"),
        (np.ones(2), 0.5, "s = 0.5 is outside"),
        (np.array([1, math.inf]), 0.25, "x must be finite"),
        (np.array([1j]), 0.25, "x must be a real number"),
    ]:
        with pytest.raises(ValueError, match=message):
            module.scaled(x, s)
    with pytest.raises(ValueError, match=r"x = 2\.0, a = 2\.0 is outside"):
        module.gap(np.array([1.0, 2.0]), 2)
