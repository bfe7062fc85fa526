from datetime import UTC, date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.course.sheets.csv_files import read_sheet, write_sheet
from grader.course.sheets.numbers import decimal_mark, read_number, write_number
from grader.course.sheets.times import date_order, read_moment
from grader.errors import InputError
from tests.course.samples import cells

COLUMNS = {"id": ("id", "matricula"), "name": ("name", "nombre")}


def read(content):
    return read_sheet(content, "class.csv", COLUMNS, ["id"])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le"])
@pytest.mark.parametrize(
    "text",
    [
        'id,name\n7,"Núñez, José"\n',
        "MATRÍCULA;Nombre\r\n7;Núñez, José\r\n;\r\n",
        "```csv\nid;name\n7;Núñez, José\nTotal;1\n```\n",
        "name\tid\nNúñez, José\t7\n",
        "sep=;\r\nid;name\r\n7;Núñez, José\r\n",
        "Lista de 2026, grupo A;\n\n Id ;Name\n\n7 ; Núñez, José\n",
    ],
)
def test_a_sheet_is_read_and_written_back_in_its_own_dialect(text, encoding):
    sheet = read(text.encode(encoding))
    assert [(row["id"], row["name"]) for row in sheet.rows] == [("7", "Núñez, José")]
    changed = sheet.rewritten({(sheet.rows[0].index, sheet.columns["id"]): "8"})
    assert changed == text.replace("7 ", "7").replace("7", "8").encode(encoding)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"PK\x03\x04\x14\x00", "workbook is damaged"),
        (b"\r\n", "empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00", "not text"),
        (b"who,name\n7,Ana", "no column is headed `id`"),
        (b"id,name,ID\n7,Ana,8", "two columns"),
        (b'sep=,\nTitle\nid,name\n6,"A\nB"\n7,Perez, Ana', "line 6: it has 3 cells"),
        (b'id,name\n7,"Ana\n8,Luis\n', "line 2: a double quote"),
    ],
)
def test_what_cannot_be_read_is_refused_with_the_cause(content, message):
    with pytest.raises(InputError, match=rf"^class\.csv.*{message}"):
        read(content)


@settings(derandomize=True, deadline=None, max_examples=200, database=None)
@given(st.text("id,name;\"\t\r\n ='7é"), st.sampled_from(["", "id,name\n", "sep=", "sep=;\n"]))
def test_any_text_is_refused_or_survives_being_written_back(body, head):
    try:
        sheet = read((head + body).encode())
    except InputError:
        return
    assert len(read(sheet.rewritten({})).rows) == len(sheet.rows)


def test_no_written_cell_is_a_formula_under_either_separator():
    content = write_sheet([["=1+1", " +A1", "-2+3", "@SUM(A1)", "x;=1+1", "-", "-2.5"]])
    assert cells(content) == [["'=1+1", "' +A1", "'-2+3", "'@SUM(A1)", "x;'=1+1", "-", "-2.5"]]


@pytest.mark.parametrize(
    ("text", "value"),
    [("7,5", 7.5), ("7.5", 7.5), ("0,125", 0.125), ("1.234,5", 1234.5), ("1,234.5", 1234.5), ("8", 8)],
)
def test_numbers(text, value):
    assert read_number(text, "here", None) == value
    assert read_number(write_number(value, ","), "here", None) == value


def test_an_ambiguous_number_needs_its_column_to_settle_it():
    with pytest.raises(InputError, match=r"here: '1.234' .* Write 1.2340 or 1234"):
        read_number("1.234", "here", decimal_mark(["1.234", "8"]))
    assert read_number("1,234", "here", decimal_mark(["1,234", "7,5"])) == 1.234


@pytest.mark.parametrize("text", ["", "nan", "8/10", "80%", "1.2.3", "1e999"])
def test_what_is_not_a_number(text):
    with pytest.raises(InputError, match="not a number"):
        read_number(text, "here", None)


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("2026-03-17", date(2026, 3, 17)),
        ("17-Mar-26", date(2026, 3, 17)),
        ("2026-03-17T17:05:00-06:00", datetime(2026, 3, 17, 23, 5, tzinfo=UTC)),
        ("2026-03-17 23:05:00 UTC", datetime(2026, 3, 17, 23, 5, tzinfo=UTC)),
        ("Tuesday, 17 March 2026, 11:05 PM", datetime(2026, 3, 17, 23, 5)),
        ("Tuesday, March 17, 2026, 12:05 AM", datetime(2026, 3, 17, 0, 5)),
        ("martes, 7 de abril de 2026, 23:05", datetime(2026, 4, 7, 23, 5)),
        ("17/03/2026 11:05 p. m.", datetime(2026, 3, 17, 23, 5)),
        ("3/17/26 9:05", datetime(2026, 3, 17, 9, 5)),
    ],
)
def test_times(text, moment):
    assert read_moment(text, "here", None) == moment


def test_an_ambiguous_day_needs_its_column_to_settle_it():
    with pytest.raises(InputError, match=r"here: '01/02/2026' .* Write 2026-02-01 or 2026-01-02"):
        read_moment("01/02/2026", "here", date_order(["01/02/2026"]))
    assert read_moment("01/02/2026", "here", date_order(["25/01/2026"])) == date(2026, 2, 1)


@pytest.mark.parametrize(
    "text", ["soon", "46096", "31/02/2026", "17 March", "2026-03-17 25:00", "0001-01-01"]
)
def test_what_is_not_a_time(text):
    with pytest.raises(InputError, match="not a date"):
        read_moment(text, "here", None)
