"""Reads catch and index files, and says what it made of them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from fishproof.errors import InputError
from fishproof.fit import numbers
from fishproof.fit.aspic import aspic_columns, is_aspic
from fishproof.fit.columns import ROLES, Choices, ambiguous, columns_for, only, role_of
from fishproof.fit.series import Column, Series, Value, assembled, per_effort
from fishproof.fit.tables import Row, Table, text_table, workbook_table
from fishproof.textfiles import decoded, read_bytes

_MARKS = {"": "", "point": ".", "comma": ","}
_WORKBOOK, _OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass
class Reader:
    choices: Choices
    decimal: str = ""
    encoding: str | None = None
    notes: list[str] = field(default_factory=list)
    _headings: set[str] = field(default_factory=set)

    def series(self, main: Path, index_files: Sequence[Path]) -> Series:
        if self.decimal not in _MARKS:
            raise InputError(f"the decimal mark is point or comma, not {self.decimal!r}")
        for role in self.choices.keys() - {*ROLES}:
            raise InputError(f"a column's role is one of {', '.join(ROLES)}, not {role!r}")
        catches, indices = self._columns(main, is_main=True)
        for path in index_files:
            indices += self._columns(path, is_main=False)[1]
        for name in (name for names in self.choices.values() for name in names):
            if name.casefold() not in self._headings:
                raise InputError(f"no file has a column {name!r}")
        if not indices:
            raise InputError(
                f"{main.name}, header: found no index or effort column; "
                "name one with --column index=NAME, or add a file with --index"
            )
        return assembled(catches, indices, self.notes)

    def _columns(self, path: Path, is_main: bool) -> tuple[list[Column], list[Column]]:
        """The catches and the indices. A sheet is chosen as in BOOK.xlsx:SHEET."""
        sheet = ""
        if found := re.fullmatch(r"(.*\.xls[xm]):(.+)", str(path), re.IGNORECASE):
            path, sheet = Path(found[1]), found[2]
        if (data := read_bytes(path)).startswith(_OLD_WORKBOOK):
            raise InputError(
                f"{path.name} is an old or a locked workbook; save it as .xlsx or .csv"
            )
        if data.startswith(_WORKBOOK):
            table = workbook_table(path.name, data, sheet, self._is_year)
        else:
            text, guess = decoded(data, self.encoding)
            self.notes += [f"{path.name}: {guess}"] * bool(guess)
            if is_aspic(text):
                return aspic_columns(path.name, text, self.notes)
            table = text_table(path.name, text, self._is_year)
        self._headings |= {name.casefold() for name in table.header}
        return self._of_main(table) if is_main else ([], self._of_indices(table))

    def _is_year(self, heading: str) -> bool:
        named = [name.casefold() for name in self.choices.get("year", ())]
        return heading.casefold() in named or role_of(heading) == "year"

    def _of_main(self, table: Table) -> tuple[list[Column], list[Column]]:
        indices, catch = (
            columns_for("index", table, self.choices),
            only("catch", table, self.choices),
        )
        # Only numbered ones are surely several indices, and not versions of one.
        stems = {re.sub(r"\d+", "#", table.header[column].casefold()) for column in indices}
        is_repeated = len({table.header[column] for column in indices}) < len(indices)
        if is_repeated or (len(stems) > 1 and "index" not in self.choices):
            raise ambiguous("index", table, indices)
        if catch is not None and "effort" in self.choices and "index" not in self.choices:
            indices = []
        effort = None if indices and catch is not None else only("effort", table, self.choices)
        if catch is not None and effort is not None:
            caught, spent = self._read(table, {catch: "catch", effort: "effort"})
            return [caught], [per_effort(caught, spent)]
        if catch is not None:
            caught, *found = self._read(table, {catch: "catch"} | dict.fromkeys(indices, "index"))
            return [caught], found
        if effort is None or len(indices) != 1:
            raise InputError(
                f"{table.name}, header: none of {', '.join(table.header)} looks like a catch; "
                "name it with --column catch=NAME"
            )
        index, spent = self._read(table, {indices[0]: "index", effort: "effort"})
        self.notes.append(f"{table.name}: the catch is {index.name} times {spent.name}")
        pairs = zip(index.values, spent.values, strict=True)
        products = [
            a._replace(number=a.number * b.number if a.number > 0 else float("nan"))
            for a, b in pairs
        ]
        return [Column("catch", products)], [index]

    def _of_indices(self, table: Table) -> list[Column]:
        """Unless some are named or look like indices, every other column of numbers is one."""
        found = columns_for("index", table, self.choices) or [
            column
            for column, name in enumerate(table.header)
            if name
            and not role_of(name)
            and not self._is_year(name)
            and "index" not in self.choices
            if any(
                numbers.is_number(row.cells[column])
                for row in table.rows
                if column < len(row.cells)
            )
        ]
        if not found:
            raise InputError(f"{table.name}, header: none of {', '.join(table.header)} is an index")
        return self._read(table, dict.fromkeys(found, "index"))

    def _read(self, table: Table, roles: dict[int, str]) -> list[Column]:
        if (when := only("year", table, self.choices)) is None or when in roles:
            raise InputError(f"{table.name}, header: name the year with --column year=NAME")
        rows = self._data_rows(table, when)
        years = [numbers.year(table.cell(row, when), table.place(row)) for row in rows]
        cells = {c: [(table.place(row), table.cell(row, c)) for row in rows] for c in roles}
        every = (pair for column in cells.values() for pair in column)
        mark = _MARKS[self.decimal] or numbers.decimal_mark(every, table.separator)
        used = (f"{table.header[c]!r} as {role}" for c, role in ({when: "year"} | roles).items())
        self.notes.append(
            f"{table.name}: used {', '.join(used)}{', with decimal commas' * (mark == ',')}"
        )
        if unused := [
            name for c, name in enumerate(table.header) if name and c not in (when, *roles)
        ]:
            self.notes.append(f"{table.name}: did not use {', '.join(map(repr, unused))}")
        return [
            Column(
                table.header[column],
                [
                    Value(
                        year,
                        numbers.number(cell, mark, f"{place}, column {table.header[column]}"),
                        place,
                    )
                    for year, (place, cell) in zip(years, pairs, strict=True)
                ],
            )
            for column, pairs in cells.items()
        ]

    def _data_rows(self, table: Table, when: int) -> Sequence[Row]:
        """Without units above them, or a total or a remark below."""

        def is_data(row: Row) -> bool:
            first = str(row.cells[when]) if when < len(row.cells) else ""
            is_labelled = bool(str(row.cells[0])[:1].isalpha())
            return first[:1].isdigit() or (
                not first and not is_labelled and any(map(numbers.is_number, row.cells))
            )

        if not (places := [place for place, row in enumerate(table.rows) if is_data(row)]):
            raise InputError(f"{table.name}: no row has a year under {table.header[when]!r}")
        for row in (*table.rows[: places[0]], *table.rows[places[-1] + 1 :]):
            self.notes.append(f"{table.place(row)} has no year, and was not used")
        return table.rows[places[0] : places[-1] + 1]
