import numpy as np
import pytest

from fishproof import InputError
from fishproof.build.workspace import Workspace
from fishproof.report.figures import draw
from fishproof.report.series import series


@pytest.fixture(scope="module")
def bundled(root):
    def numbers(name, label, panel=0):
        source = Workspace.at(root).run(name).source
        plot = [plot for plot in source.plots if plot.label == label][panel]
        return [
            series(layer, plot, source, root / "generated/fishformulas") for layer in plot.layers
        ]

    return numbers


def test_the_printed_form_loses_digits_near_fox_and_the_generated_one_does_not(bundled):
    (offset, literal), (_, generated) = bundled("fletcher1978", "Rounding near n = 1")
    assert np.median(literal[offset < 1e-9]) > 1e-7
    assert generated.max() < 2e-15


def test_schaefers_spiral_winds_in_to_the_equilibrium(bundled):
    (effort, stock), _ = bundled("schaefer1954", "Figures 4 and 5", 1)
    assert stock.min() < 0.25
    assert (effort[-1], stock[-1]) == pytest.approx((0.7, 0.3), abs=0.01)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ('curve(x, a * x, where="0 <= x <= 1")', r"demo\.py:6: a plot needs a value for a"),
        ('curve(x, x, where="x > 0")', "is like neither"),
        ('contours(x, a, x, where="0 <= x <= 1, a = 1", levels=[1])', "2 of its symbols"),
        ('curve(x, x, where="1 <= x <= 0")', "must be finite, and not empty"),
        ('curve(x, "log(-x)", where="1 <= x <= 2")', "no finite value"),
        ('curve(x, "integrate(a, (a, 0, x))", where="0 <= x <= 1")', "must be exported"),
    ],
)
def test_a_plot_that_cannot_be_drawn_says_why(script, tmp_path, call, message):
    def drawn():
        source = script(f'paper.plot("1", "c", x="x", y="y").{call}').run("demo").source
        return draw(source.plots, source, tmp_path)

    with pytest.raises(InputError, match=message):
        drawn()
