"""`fishproof fit`: its options, and what it prints."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from fishproof import api
from fishproof.cli.shared import Json, json_text
from fishproof.errors import InputError

Record = dict[str, Any]


def fit(
    file: Annotated[Path | None, Argument(help="Years, catches, and an index or effort.")] = None,
    example: Annotated[bool, Option("--example", help="Schaefer's halibut; 1/k2 is 778.")] = False,
    index: Annotated[
        list[Path] | None, Option(metavar="FILE", help="A file of indices; repeatable.")
    ] = None,
    model: Annotated[str, Option(metavar="schaefer|fox|pella")] = "schaefer",
    method: Annotated[str, Option(metavar="continuous|cadima|schaefer1954")] = "continuous",
    shape: Annotated[float | None, Option(metavar="N", help="Fix the n of pella.")] = None,
    start_depletion: Annotated[str | None, Option(metavar="free|VALUE", help="B1/K.")] = None,
    inverse_q: Annotated[float | None, Option(metavar="X", help="1/k2, for schaefer1954.")] = None,
    recovery_f: Annotated[
        float | None, Option(metavar="F", help="For the time to recover; Fmsy by default.")
    ] = None,
    bootstrap: Annotated[int, Option(metavar="N", help="Replicates; 0 for none.")] = api.REPLICATES,
    seed: Annotated[int, Option(metavar="N", help="Of the bootstrap.")] = 0,
    plot: Annotated[Path | None, Option(metavar="FILE", help="Draw a .png, .pdf or .svg.")] = None,
    column: Annotated[
        list[str] | None, Option(metavar="ROLE=NAME", help="Name the year, catch, index or effort.")
    ] = None,
    decimal: Annotated[str, Option(metavar="point|comma", help="The decimal mark.")] = "",
    encoding: Annotated[str | None, Option(metavar="NAME", help="The files' code page.")] = None,
    as_json: Json = False,
) -> None:
    """Fit a production model to catch and index series."""
    if example == (file is not None):
        raise InputError("give either a FILE or --example")
    columns: dict[str, list[str]] = {}
    for role, _, name in (text.partition("=") for text in column or ()):
        columns.setdefault(role, []).append(name)
    found = api.fit_file(
        file,
        index=index or (),
        model=model,
        method=method,
        shape=shape,
        start_depletion=start_depletion,
        inverse_q=inverse_q,
        recovery_f=recovery_f,
        bootstrap=bootstrap,
        seed=seed,
        plot=plot,
        columns=columns,
        decimal=decimal,
        encoding=encoding,
    )
    for warning in found["warnings"] if as_json else ():
        print(f"warning: {warning}", file=sys.stderr)
    print(json_text(found) if as_json else "\n".join(_lines(found)))


def _lines(found: Record) -> Iterator[str]:
    years, intervals = found["series"]["year"], found["intervals"] or {}
    yield from found["notes"]
    yield f"\n{found['model']} model, {found['method']} method, {years[0]} to {years[-1]}"
    if intervals:
        yield f"{intervals['level']:.0%} intervals from {intervals['replicates']} bootstrap fits"
    for group, heading in [
        ("parameters", "Parameters"),
        ("reference_points", "Reference points"),
        ("status", f"Status: F in {years[-1]}, and biomass after it"),
        ("recovery", "Recovery: t_lag is the years at this F until biomass is within 5% of this B"),
    ]:
        yield f"\n{heading}"
        yield from _rows(
            {k: x for k, x in found[group].items() if k != "year"}, intervals.get(group, {})
        )
    yield "\nIn other conventions"
    for name, values in found["conventions"].items():
        yield f"  {name:<12}" + ", ".join(f"{key} = {_shown(x)}" for key, x in values.items())
    if found["warnings"]:
        yield ""
    yield from (f"WARNING: {warning}" for warning in found["warnings"])


def _rows(values: Record, intervals: Record, prefix: str = "") -> Iterator[str]:
    for name, value in values.items():
        if isinstance(value, dict):
            yield from _rows(value, intervals.get(name, {}), f"{name} of ")
        else:
            low, high = map(_shown, intervals.get(name, (0, 0)))
            span = f"   ({low} to {high})" * (low != high)
            yield f"  {prefix + name:<14} {_shown(value):>11}{span}"


def _shown(value: float | None) -> str:
    return "none" if value is None else f"{value:.6g}"
