"""Finds the table in a text file or a workbook: its header, and its rows of cells."""

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from fishproof.errors import InputError

Cell = str | float  # a workbook's numbers are never made text
_SPACES = " "
_SEPARATORS = ("\t", ";", ",", "|", _SPACES)
_COMMENT = re.compile(r"^[\s\"]*(#|%|//).*|\s+#(?!N/A|[A-Z/0]+[!?])[^\"]*$")
_WORD = re.compile(r""""[^"]*"|'[^']*'|\S+(?: +[(\[][^)\]]*[)\]])?""")  # with any unit after it
_IS_NUMBER = re.compile(r"[-+]?\d[-+\d.,eE/]*")


class Row(NamedTuple):
    number: int
    cells: Sequence[Cell]


@dataclass(frozen=True)
class Table:
    name: str  # of the file
    header: Sequence[str]
    rows: Sequence[Row]  # none is blank
    separator: str = ""

    def place(self, row: Row) -> str:
        return f"{self.name}, row {row.number}"

    def cell(self, row: Row, column: int) -> Cell:
        """Between spaces a blank cell cannot be seen, so there a short row is ambiguous."""
        count, wanted = len(row.cells), len(self.header)
        if any(cell != "" for cell in row.cells[wanted:]) or (
            self.separator == _SPACES and count < wanted
        ):
            advice = (
                "write NA for a missing value" if count < wanted else "is a decimal comma unquoted?"
            )
            raise InputError(
                f"{self.place(row)}: it has {count} cells and the header has {wanted}; {advice}"
            )
        return row.cells[column] if column < count else ""


def text_table(name: str, text: str, is_year: Callable[[str], bool]) -> Table:
    lines = re.split(r"\r\n?|\n", text.strip("\ufeff\x1a"))
    tables = [table for mark in _SEPARATORS for table in _split(name, lines, mark, is_year)]
    if not tables:
        raise _no_header(name)
    # A separator that also fits the rows is the one; otherwise the first row says what is wrong.
    return max(tables, key=_share_that_fits)


def workbook_table(name: str, data: bytes, sheet: str, is_year: Callable[[str], bool]) -> Table:
    sheets = dict(_sheets(name, data))
    if sheet and sheet not in sheets:
        raise InputError(f"{name} has no sheet {sheet!r}; it has {', '.join(sheets)}")
    tables = {
        title: table
        for title, rows in sheets.items()
        if sheet in ("", title)
        for table in _below_header(f"{name}:{title}", rows, is_year)
    }
    if len(tables) > 1:
        raise InputError(
            f"{name} has a table on several sheets, {', '.join(tables)}; "
            f"choose one as in {name}:{min(tables)}"
        )
    if not tables:
        raise _no_header(name)
    return tables.popitem()[1]


def _no_header(name: str) -> InputError:
    return InputError(
        f"{name}: found no header with a year column and rows below it; start the table with "
        "a row such as year,catch,index, or name the column with --column year=NAME"
    )


def _split(
    name: str, lines: list[str], separator: str, is_year: Callable[[str], bool]
) -> Iterator[Table]:
    def cells(line: str) -> list[str]:
        if separator == _SPACES:
            return [word.strip("\"'") for word in _WORD.findall(line)]
        try:
            (found,) = csv.reader([line], delimiter=separator, skipinitialspace=True)
        except csv.Error as error:
            raise InputError(f"{name} is not a table: {error}") from None
        return [cell.strip() for cell in found]

    plain = [_COMMENT.sub("", line) for line in lines]
    start = next((n for n, line in enumerate(plain) if line.strip()), 0)
    if start and plain[start].lstrip()[:1].isdigit():  # the header may be the last comment
        plain[start - 1] = lines[start - 1].lstrip("#%/ ")
    rows = [Row(number, cells(line)) for number, line in enumerate(plain, 1)]
    for table in _below_header(name, rows, is_year):
        header = list(table.header)
        if _has_row_names(table, lines):
            header.insert(0, "")
        yield Table(name, header, table.rows, separator)


def _has_row_names(table: Table, lines: list[str]) -> bool:
    """R writes them in quotes, and gives them no heading."""
    width = len(table.header) + 1
    return all(
        len(row.cells) == width and lines[row.number - 1].startswith('"') for row in table.rows
    )


def _below_header(name: str, rows: list[Row], is_year: Callable[[str], bool]) -> Iterator[Table]:
    """A title or a row of units may name a year too, so the header is the row most like one."""
    filled = [row for row in rows if any(cell != "" for cell in row.cells)]
    found: list[Table] = []
    for place, row in enumerate(filled):
        texts = [cell if isinstance(cell, str) else f"{cell:g}" for cell in row.cells]
        if found and sum(map(bool, map(_IS_NUMBER.fullmatch, texts))) > 1:
            break
        if any(map(is_year, texts)) and sum(map(bool, texts)) > 1 and place + 1 < len(filled):
            found.append(Table(name, texts, filled[place + 1 :]))
    if found:
        yield max(found, key=lambda t: (round(_share_that_fits(t)), sum(map(bool, t.header))))


def _share_that_fits(table: Table) -> float:
    return sum(len(row.cells) == len(table.header) for row in table.rows) / len(table.rows)


def _sheets(name: str, data: bytes) -> Iterator[tuple[str, list[Row]]]:
    import openpyxl  # slow to import

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), data_only=only) for only in (True, False)
            )
    except Exception as error:  # a damaged workbook can fail in any way
        raise InputError(f"{name} cannot be read as an .xlsx workbook: {error}") from None
    for sheet in values.worksheets:
        pairs = zip(sheet.values, formulas[sheet.title].values, strict=True)
        yield (
            sheet.title,
            [
                Row(n, list(map(_cell, *pair)))
                for n, pair in enumerate(pairs, 1)
                if not _is_comment(pair[0])
            ],
        )


def _is_comment(cells: Sequence[Any]) -> bool:
    return bool(cells) and str(cells[0]).startswith("#") and not str(cells[0]).startswith("#N/A")


def _cell(value: Any, formula: Any) -> Cell:
    """A formula that was never computed stays as its text, and so is refused if it is used."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, date):
        return value.isoformat()[:10]
    return str(formula or "" if value is None else value).strip()
