"""Four panels on a fit: the indices, the residuals, the production curve and the Kobe path."""

import io
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fishformulas.fletcher1978 import production
from fishproof.errors import InputError
from fishproof.schema import BANNER

Record = dict[str, Any]
_KINDS = ("png", "pdf", "svg")
_KOBE = [("#f2c0b8", "#fbe0b0"), ("#faf3b5", "#c5e5c0")]  # overfishing above, overfished left


def check_target(path: Path) -> None:
    if path.suffix[1:].lower() not in _KINDS or not path.parent.is_dir():
        raise InputError(f"the plot {path} must be a .png, .pdf or .svg file in an existing folder")
    if path.exists() and not (path.is_file() and BANNER.encode() in path.read_bytes()):
        raise InputError(f"{path} was not written by fishproof; move it out of the way")


def save_plot(fit: Record, path: Path) -> None:
    with matplotlib.style.context(["default", {"font.size": 9, "text.parse_math": False}]):
        figure = Figure((9, 6.8), layout="constrained")
        figure.suptitle(f"{fit['model']} model, {fit['method']} method")
        for draw, axes in zip(
            (_indices, _residuals, _curve, _kobe), figure.subplots(2, 2).flat, strict=True
        ):
            draw(axes, fit)
        figure.savefig(
            image := io.BytesIO(), format=path.suffix[1:], dpi=130, metadata={"Creator": BANNER}
        )
    try:
        path.write_bytes(image.getvalue())
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _numbers(values: list[float | None]) -> Any:
    return np.array(values, float)


def _indices(axes: Axes, fit: Record) -> None:
    series, q = fit["series"], fit["parameters"]["q"]
    lines = axes.plot(series["year"], _numbers(series["B_mean"]), "k")
    for name, index in series["indices"].items():
        scaled = _numbers(index["observed"]) / (q[name] if isinstance(q, dict) else q)
        lines += axes.plot(series["year"], scaled, "o", markersize=3)
    axes.legend(
        lines, ["model", *(f"{name} / q" for name in series["indices"])], fontsize=7, ncols=2
    )
    axes.set(title="Fit", xlabel="year", ylabel="mean biomass", ylim=(0, None))


def _residuals(axes: Axes, fit: Record) -> None:
    axes.axhline(0, color="k", linewidth=0.8)
    for index in fit["series"]["indices"].values():
        axes.plot(
            fit["series"]["year"], _numbers(index["residual"]), "o-", markersize=3, linewidth=0.5
        )
    what = "in mean catches" if fit["method"] == "schaefer1954" else "in logarithms"
    axes.set(title="Residuals", xlabel="year", ylabel=f"observed - fitted, {what}")


def _curve(axes: Axes, fit: Record) -> None:
    series, curve = fit["series"], fit["conventions"]["fletcher"]
    stock, mean = np.linspace(0, curve["B_inf"], 200), _numbers(series["B_mean"])
    axes.plot(stock, production(stock, **curve), "k", label="production")
    axes.plot(mean, series["catch"], "o-", markersize=3, linewidth=0.5, label="catch")
    if fit["method"] == "schaefer1954":
        (index,) = series["indices"].values()
        estimated = production(mean, **curve) + _numbers(index["residual"]) * np.mean(
            series["catch"]
        )
        axes.plot(mean, estimated, "s", markersize=3, label="equilibrium catch")
    axes.legend(fontsize=7)
    axes.set(title="Production curve", xlabel="mean biomass", ylabel="a year", ylim=(0, None))


def _kobe(axes: Axes, fit: Record) -> None:
    series, points = fit["series"], fit["reference_points"]
    x, y = _numbers(series["B_mean"]) / points["Bmsy"], _numbers(series["F"]) / points["Fmsy"]
    right, top = (max(2, 1.1 * np.nanmax(values)) for values in (x, y))
    for colours, heights in zip(_KOBE, ((1, top), (0, 1)), strict=True):
        for colour, widths in zip(colours, ((0, 1), (1, right)), strict=True):
            axes.fill_between(widths, *heights, color=colour)
    axes.plot(x, y, "k.-", linewidth=0.7)
    for end in (0, -1):
        axes.annotate(
            str(series["year"][end]), (x[end], y[end]), (4, 4), textcoords="offset points"
        )
    axes.set(
        title="Kobe path", xlabel="mean B / Bmsy", ylabel="F / Fmsy", xlim=(0, right), ylim=(0, top)
    )
