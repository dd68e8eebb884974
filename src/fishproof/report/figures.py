"""Draws a figure, to the same bytes each time."""

import io
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from fishproof.claims import Layer, Plot, Source
from fishproof.errors import InputError
from fishproof.report.document import panel_letter
from fishproof.report.series import series
from fishproof.schema import BANNER

_PANEL = (3.3, 2.8)  # inches
_COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]  # Okabe and Ito's
_STYLE = {"font.size": 8, "svg.hashsalt": BANNER, "legend.frameon": False, "lines.linewidth": 1.2}
_STYLE |= {"legend.fontsize": 7, "legend.borderaxespad": 0, "legend.columnspacing": 1}
_STYLE |= {"axes.spines.top": False, "axes.spines.right": False}
_DASHES = ["-", "--", "-.", ":"]
_METADATA = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def draw(plots: Sequence[Plot], source: Source, package: Path) -> dict[str, bytes]:
    """The figure as "pdf" and as "svg". `package` is the folder of the generated code."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings(action="ignore"):
        columns = min(len(plots), 2)
        rows = -(-len(plots) // columns)
        width = _PANEL[0] * (columns if columns > 1 else 1.4)
        figure = Figure((width, _PANEL[1] * rows), layout="constrained")
        for place, plot in enumerate(plots):
            axes = figure.add_subplot(rows, columns, place + 1)
            axes.set_title(panel_letter(place, plots), loc="left", fontsize=8)
            try:
                _panel(axes, plot, source, package)
            except ValueError as error:
                raise InputError(f"{source.name}: cannot draw {plot.label}: {error}") from None
        return {kind: _saved(figure, kind) for kind in _METADATA}


def _panel(axes: Axes, plot: Plot, source: Source, package: Path) -> None:
    axes.set(**{f"{axis}scale": "log" for axis in plot.log})
    drawn = [
        (_layer(axes, layer, series(layer, plot, source, package), place), layer.label)
        for place, layer in enumerate(plot.layers)
    ]
    texts: list[Text] = [axes.set_xlabel(plot.x), axes.set_ylabel(plot.y)]
    if named := [pair for pair in drawn if pair[1]]:
        handles, labels = zip(*named, strict=True)
        above = axes.legend(handles, labels, loc="lower right", bbox_to_anchor=(1, 1), ncols=2)
        texts += above.get_texts()
    for text in texts:
        text.set_parse_math(False)


def _layer(axes: Axes, layer: Layer, columns: list[Any], place: int) -> Any:
    if not np.isfinite(columns[-1]).any():
        raise InputError("it has no finite value in its range")
    colour = _COLOURS[place % len(_COLOURS)]
    if layer.kind == "contours":
        return axes.clabel(axes.contour(*columns, layer.levels, colors=colour), fmt="%g")
    if layer.kind == "curve":
        return axes.plot(*columns, _DASHES[place % len(_DASHES)], color=colour)[0]
    return axes.plot(*columns, "os^D"[place % 4], color=colour, markersize=2.5)[0]


def _saved(figure: Figure, kind: str) -> bytes:
    image = io.BytesIO()
    figure.savefig(image, format=kind, metadata={"Creator": BANNER, **_METADATA[kind]})
    return image.getvalue()
