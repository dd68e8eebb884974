"""Files as people keep them."""

import io
import re

import numpy as np
import openpyxl
import pytest

from fishproof import InputError
from fishproof.fit.columns import role_of
from fishproof.fit.reading import Reader

PLAIN = "year,catch,cpue\n1990,1200.5,2.5\n1991,30,\n1992,0,1.25\n"
ASPIC_SERIES = '"Longline"\nCC\n1990 2.5 1.2005d3\n1991 -9999 30\n1992 1.25 0\n'


@pytest.fixture
def read(tmp_path):
    def series(*contents, sheet="", columns=None, **options):
        paths = [tmp_path / f"{name}.{'xlsx' if sheet else 'csv'}" for name in "abc"]
        for path, content in zip(paths, contents, strict=False):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        reader = Reader(columns or {}, **options)
        main = paths[0].with_name(paths[0].name + sheet)
        return reader.series(main, paths[1 : len(contents)]), "\n".join(reader.notes)

    return series


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


ROWS = [["Hake"], [], [None, "Year", "Catch", "CPUE"], [None, 1990, 1200.5, 2.5]]
ROWS += [[None, 1991, "30", "#N/A"], [None, 1992, 0, 1.25]]


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace(",", "\t").replace("\n", "\r\n"),
        PLAIN.replace("30,", "30,NA").replace(",", "   "),
        PLAIN.replace("30,", "30,-999"),
        PLAIN.replace("1200.5", '"1,200.5"'),
        PLAIN.replace("1200.5", "\uff11200.5"),
        PLAIN.replace("cpue", "Catch per unit effort"),
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        PLAIN.replace("year,catch", "Año,Capturas (t)").encode("cp1252"),
        f"Hake, by year\n\n# from the logbooks\n{PLAIN},,\nTotal,1230.5,\n",
        f"# {PLAIN}",
        "CPUE,cpue_se,Yr,Landings,port\n1.25,1,1992,0,a\n2.5,1,1990,1200.5,b\n,,1991,30,c",
        '"time" "obsC" "obsI"\n"1" 1990 1200.5 2.5\n"2" 1991 30 NA\n"3" 1992 0 1.25',
        "season;catch;index\n1990/91;1.200,5;2,5\n1991/92;30;-\n1992/93;0;1,25",
        workbook(data=ROWS),
        f'FIT ## mode\n"Hake"\nLOGISTIC YLD SSE\n1 ## series\n3 ## years\n{ASPIC_SERIES}',
        f'ASPIC-V7\n# a comment\n"Hake"\nFIT 102\nLOGISTIC YLD SSE\n3 1\nDATA\n{ASPIC_SERIES}',
    ],
    ids=lambda content: repr(content[:24]) if content[:2] != b"PK" else "xlsx",
)
def test_the_same_series_however_it_is_kept(read, content):
    series, _ = read(content)
    assert series.years.tolist() == [1990, 1991, 1992]
    assert series.catch.tolist() == [1200.5, 30, 0]
    np.testing.assert_equal([index.values for index in series.indices], [[2.5, np.nan, 1.25]])


@pytest.mark.parametrize(
    ("heading", "role"),
    [
        ("catch_per_unit_effort", "index"),
        ("C/f", "index"),
        ("CPUE (kg/h)", "index"),
        ("Catch per year", "catch"),
        ("Fishing Effort", "effort"),
        ("logCPUE", "other"),
        ("Predicted CPUE", "other"),
        ("catch unit", "other"),
        ("records", ""),
    ],
)
def test_a_heading_tells_its_role(heading, role):
    assert role_of(heading) == role


def test_it_says_what_it_used_and_what_it_left(read):
    _, notes = read("year,catch,cpue,effort\n,t,t/h,h\n1,4,2,2\n2,6,-1,3\n3,8,2,4")
    assert "used 'year' as year, 'catch' as catch, 'cpue' as index" in notes
    assert "did not use 'effort'" in notes
    assert "row 2 has no year" in notes
    assert "missing in 1 (1 by a negative code)" in notes


@pytest.mark.parametrize("content", ["yr,catch,effort\n1,4,2\n2,9,3", "yr,U,effort\n1,2,2\n2,3,3"])
def test_any_two_of_catch_effort_and_index_will_do(read, content):
    series, _ = read(content)
    assert (series.catch.tolist(), series.indices[0].values.tolist()) == ([4, 9], [2, 3])


def test_indices_in_their_own_files_are_aligned_by_year(read):
    series, _ = read("year,catch\n1,5\n2,6\n3,7", "Year,A,B\n3,1,\n2,2,3\n1,,4", "t;D\n2;8\n3;9")
    found = {index.name: index.values for index in series.indices}
    np.testing.assert_equal(found, {"A": [np.nan, 2, 1], "B": [4, 3, np.nan], "D": [np.nan, 8, 9]})


def test_options_settle_what_is_ambiguous(read):
    content = 'year,catch,landings,cpue\n1,1,"1,200",1\n2,1,"1,300",2'
    for decimal, first in ("point", 1200), ("comma", 1.2):
        assert read(content, columns={"catch": ["landings"]}, decimal=decimal)[0].catch[0] == first
    assert read(workbook(a=ROWS, b=[*ROWS[:-1], [None, 1992, 7, 1]]), sheet=":b")[0].catch[2] == 7


def test_aspic_adds_up_its_fleets_and_keeps_the_timing_of_an_index(read):
    more = '"Trawl"\nCE\n1990 2 4\n1991 5 5\n1992 0 0\n"Survey"\nI0\n1990 1\n1991 2\n1992 3'
    series, _ = read(f'FIT\n"Hake"\nLOGISTIC YLD SSE\n3\n{ASPIC_SERIES}{more}')
    assert series.catch.tolist() == [1204.5, 35, 0]
    assert [index.timing for index in series.indices] == ["mean", "mean", "start"]
    np.testing.assert_equal(series.indices[1].values, [2, 1, np.nan])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (PLAIN.replace("1992", "1991"), "row 4: the year 1991 is a duplicate of a.csv, row 3"),
        (PLAIN.replace("1992", "1993"), "row 4: the year 1992 is missing"),
        (PLAIN.replace("1991", ""), "row 3: the year is missing"),
        (PLAIN.replace("1991", "1990.5"), "row 3: '1990.5' is not a whole year"),
        (PLAIN.replace("30", "-30"), "row 3: the catch of 1991 is negative"),
        (PLAIN.replace("30", "NA"), "row 3: the catch of 1991 is missing"),
        (PLAIN.replace("30", "about 30"), "row 3, column catch: 'about 30' is not a number"),
        (PLAIN.replace("1.25", "0"), "row 4: the index cpue is zero in 1992"),
        (PLAIN.replace("1.25", ""), "too few points"),
        (PLAIN.replace("1200.5", "1200,5"), "row 2: it has 4 cells"),
        (PLAIN.replace("1.25", '"1,25"'), "points and commas are mixed"),
        (PLAIN.replace(",", " "), "row 3: it has 2 cells"),
        (PLAIN.replace("cpue", "landings"), "ambiguous between catch and landings"),
        (PLAIN.replace("cpue", "x"), "found no index or effort"),
        ("year,catch,cpue,survey\n1,1,1,1", "ambiguous between cpue and survey"),
        ("year;catch;cpue\n1;1.200;1\n2;3;1", "row 2: 1.200 could have thousands or decimals"),
        ("year,catch,effort\n1,1,1\n2,3,0", "row 3: there is a catch with zero effort"),
        (f'FIT\n"Hake"\nLOGISTIC YLD SSE\n4\n{ASPIC_SERIES}', "it has 3 years"),
        (workbook(a=ROWS, b=ROWS), "several sheets"),
        (workbook(a=[*ROWS, [None, 1993, "=C4", 1]]), "row 7, column Catch: '=C4' is not a number"),
        (workbook(a=ROWS)[:200], "cannot be read as an .xlsx workbook"),
        ("", "found no header"),
    ],
    ids=lambda value: value[-20:] if isinstance(value, str) else "xlsx",
)
def test_bad_input_is_named_with_its_row(read, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(content)
