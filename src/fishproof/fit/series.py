"""Catch and index series, and the checks that any file's values must pass."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fishproof.errors import InputError

Array = NDArray[np.float64]
Timing = Literal["start", "mean", "end"]  # the biomass in a year that an index measures


class Value(NamedTuple):
    year: int
    number: float  # NaN for a gap
    place: str


class Column(NamedTuple):
    name: str
    values: Sequence[Value]
    timing: Timing = "mean"


class Index(NamedTuple):
    name: str
    values: Array  # one for each year, with NaN for a gap
    timing: Timing = "mean"


@dataclass(frozen=True)
class Series:
    years: NDArray[np.int64]
    catch: Array
    indices: Sequence[Index]
    places: Sequence[str]  # of each year's row


def per_effort(catch: Column, effort: Column) -> Column:
    """A year with no effort and no catch has no index."""
    values = []
    for caught, spent in zip(catch.values, effort.values, strict=True):
        if spent.number == 0 and caught.number > 0:
            raise InputError(f"{spent.place}: there is a catch with zero effort in {spent.year}")
        values.append(
            spent._replace(number=caught.number / spent.number if spent.number > 0 else math.nan)
        )
    return Column(f"{catch.name}/{effort.name}", values)


def assembled(catches: Sequence[Column], indices: Sequence[Column], notes: list[str]) -> Series:
    """The catches are added up. What was made of the gaps is added to `notes`."""
    first, *others = fleets = list(map(_catch_by_year, catches))
    for other in others:
        for year in sorted(first.keys() ^ other.keys()):
            raise InputError(
                f"{(first | other)[year].place}: another series has no catch for {year}"
            )
    years = sorted(first)
    total = np.sum([[fleet[year].number for year in years] for fleet in fleets], axis=0)
    if not total.any():
        raise InputError(f"{first[years[0]].place}: every catch is zero, so nothing sets the scale")
    names = [column.name for column in indices]
    found = [
        _index(
            column,
            f"{column.name} #{place}" if names.count(column.name) > 1 else column.name,
            years,
            notes,
        )
        for place, column in enumerate(indices, 1)
    ]
    return Series(np.array(years), total, found, [first[year].place for year in years])


def _by_year(column: Column) -> dict[int, Value]:
    found: dict[int, Value] = {}
    for value in column.values:
        if (earlier := found.setdefault(value.year, value)) is not value:
            raise InputError(
                f"{value.place}: the year {value.year} is a duplicate of {earlier.place}"
            )
    return found


def _catch_by_year(column: Column) -> dict[int, Value]:
    found = _by_year(column)
    for year, value in sorted(found.items()):
        if math.isnan(value.number):
            raise InputError(
                f"{value.place}: the catch of {year} is missing; write 0 if there was none"
            )
        if value.number < 0:
            raise InputError(f"{value.place}: the catch of {year} is negative ({value.number:g})")
        if year - 1 not in found and year > min(found):
            raise InputError(
                f"{value.place}: the year {year - 1} is missing before it; every year needs a catch"
            )
    return found


def _index(column: Column, name: str, years: list[int], notes: list[str]) -> Index:
    values, codes = np.full(len(years), np.nan), 0
    for year, value in _by_year(column).items():
        if value.number == 0:
            raise InputError(
                f"{value.place}: the index {name} is zero in {year}, which has no logarithm; "
                "leave it blank if it is missing"
            )
        if value.number > 0 and not years[0] <= year <= years[-1]:
            raise InputError(f"{value.place}: {name} has a value for {year}, a year with no catch")
        if value.number > 0:
            values[year - years[0]] = value.number
        codes += value.number < 0
    if (count := int(np.sum(values > 0))) < 2:
        raise InputError(
            f"{column.values[0].place}: the index {name} has too few points ({count}); "
            "choose the others with --column index=NAME"
        )
    coded = f" ({codes} by a negative code)" * bool(codes)
    gaps = f", and is missing in {len(years) - count}{coded}" * (count < len(years))
    notes.append(f"the index {name} has {count} years{gaps}")
    return Index(name, values, column.timing)
