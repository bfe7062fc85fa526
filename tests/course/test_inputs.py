"""Workbooks, and files and columns that nearly have a known name."""

from datetime import date, datetime

import openpyxl
import pytest
from odf import opendocument, table, text

from tests.batch.course import RIGHT, SLIP
from tests.course.samples import DUE, in_moodle

ROSTER = [["id", "name", "submitted_at"], [101.0, "Ana Paz", datetime(2026, 3, 18, 9)], [102, "Bo Rey", None]]
OVERRIDES = [["student", "exercise", "score"], [101, "double", 7.125]]
EXTENSIONS = [["student", "Extension date"], ["Ana Paz", date(2026, 3, 17)]]


def save_xlsx(path, rows):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the class"])
    tab = book.create_sheet("Data")
    for row in rows:
        tab.append(row)
    book.save(path)


def save_ods(path, rows):
    book, tab = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data")
    for row in rows:
        tab.addElement(line := table.TableRow())
        for value in row:
            if isinstance(value, date):
                cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
            elif isinstance(value, int | float):
                cell = table.TableCell(valuetype="float", value=value)
            else:
                cell = table.TableCell(valuetype="string")
                cell.addElement(text.P(text=value or ""))
            line.addElement(cell)
    book.spreadsheet.addElement(tab)
    book.save(str(path))


@pytest.mark.parametrize(("suffix", "save"), [("xlsx", save_xlsx), ("ods", save_ods)])
def test_workbooks_serve_as_every_sheet(course, suffix, save):
    course.set_up({"101.py": SLIP}, DUE)
    for name, rows in (("roster", ROSTER), ("overrides", OVERRIDES), ("Extensions", EXTENSIONS)):
        save(course.path / f"hw/{name}.{suffix}", rows)
    assert "Warning" not in course.grade()
    assert course.scores() == {"101": (15.4125, "late override"), "102": (0, "absent")}

    assert f"rows of overrides.{suffix} are now in overrides.csv" in course.override("Bo Rey", 3)
    assert f"overrides.{suffix} was not read. overrides.csv is read instead." in course.grade()
    assert [score for score, _ in course.scores().values()] == [15.4125, 3]

    save(
        course.path / f"sheet.{suffix}",
        [["Identifier", "Full name", "Grade"], ["Participant 5", "Bo Rey", None]],
    )
    course.command("export", "moodle", "out", "--worksheet", f"sheet.{suffix}", "--out", "m.csv")
    assert course.read("m.csv").splitlines()[1] == "Participant 5,Bo Rey,3.00"


def test_a_file_or_column_that_nearly_has_a_known_name_is_reported(course):
    roster = "id,name,Extention,Submitted,Hobby,Due date\nana,Ana,2,2026-03-17,chess,2026-03-20\n"
    course.set_up(
        {in_moodle("Ana", 1): RIGHT}, roster=roster, overrides="student,exercise,score,Coment\nana,,1,x"
    )
    strays = ["override.csv", "extensions (1).csv", "Prórrogas.xlsx", "teams.csv.txt", "roster-2026.csv"]
    for name in (*strays, "data.csv", "~$roster.xlsx", "notes.txt"):
        course.write(f"hw/{name}", "x")
    unread = [
        line.removeprefix("Warning: ").partition(" was not read")[0]
        for line in course.grade().splitlines()
        if "not read" in line
    ]
    columns = [f"roster.csv: the column {name!r}" for name in ("Extention", "Submitted", "Due date")]
    assert sorted(unread) == sorted([*strays, *columns, "overrides.csv: the column 'Coment'"])
