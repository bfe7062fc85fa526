"""`optgrade term`. The tiny course has two exercises of 10 points, so SLIP earns half."""

import csv
import io

import pytest

from tests.batch.course import RIGHT, SLIP
from tests.course.samples import cells

ROSTER = "id,name,email\nana,Ana Núñez,ana@u.edu\nbo,Bo Rey,bo@u.edu\ncy,Cy Paz,cy@u.edu\n"
ESSAY = '[[exercise]]\nid = "why"\nkind = "written"\nstatement = "Why?"\npoints = 20\n'
CANVAS = (
    "Student,ID,SIS User ID,SIS Login ID,Section,Tarea: one (7),Quiz (8)\n"
    "Points Possible,,,,,10.00,5.00\n"
    '"Núñez, Ana",41,,ana@u.edu,A,,4\n"Rey, Bo",42,,bo@u.edu,A,9.00,3\n"Paz, Cy",43,,cy@u.edu,A,,\n'
)


@pytest.fixture
def graded(course):
    def graded(out, handins, settings="", **sheets):
        for old in (course.path / "hw").glob("*.csv"):
            old.unlink()
        course.set_up(handins, settings, **sheets)
        course.grade(out)

    return graded


def term(course, *arguments):
    said = course.command("term", *arguments, "--out", "term")
    return {row["student"]: row for row in csv.DictReader(io.StringIO(course.read("term/term.csv")))}, said


def totals(rows):
    return {key: (row["total"], row["status"]) for key, row in rows.items()}


def test_weights_excuses_missing_work_and_teams(course, graded):
    graded("one", {"ana.py": RIGHT, "bo.py": SLIP}, roster=ROSTER, overrides="student,score\ncy,EX\n")
    graded("two", {"Red.py": SLIP}, roster=ROSTER, teams="student,team\nana,Red\ncy,Red\n")
    rows, _ = term(course, "one=30%", "two=10")
    assert totals(rows) == {"ana": ("87.5", "final"), "bo": ("37.5", "final"), "cy": ("50", "final")}
    assert list(rows["cy"].values()) == [
        "cy",
        "Cy Paz",
        "cy@u.edu",
        "EX",
        "10",
        "50",
        "final",
        "one: excused",
    ]
    assert totals(term(course, "one=0,75", "two=0.25")[0]) == totals(rows)
    assert [row["total"] for row in term(course, "one=1", "two=0")[0].values()] == ["100", "50", ""]
    assert 'href="../two/students/cy/report.html"' in course.read("term/term.html")

    term(course, "one=3", "two=1", "--canvas")
    assert [row[3:] for row in cells((course.path / "term/term-canvas.csv").read_bytes())] == [
        ["SIS Login ID", "Section", "Tarea: one", "Tarea: two", "Total (optgrade)"],
        ["", "", "20.00", "20.00", "100.00"],
        ["ana", "", "20.00", "10.00", "87.50"],
        ["bo", "", "10.00", "0.00", "37.50"],
        ["cy", "", "EX", "10.00", "50.00"],
    ]

    course.write("canvas.csv", CANVAS)
    _, said = term(course, "one=3", "two=1", "--gradebook", "canvas.csv")
    assert [row[5:] for row in cells((course.path / "term/term-canvas.csv").read_bytes())] == [
        ["Tarea: one (7)", "Quiz (8)", "Tarea: two", "Total (optgrade)"],
        ["10.00", "5.00", "20.00", "100.00"],
        ["10.00", "4", "10.00", "87.50"],
        ["9.00", "3", "0.00", "37.50"],
        ["EX", "", "10.00", "50.00"],
    ]
    assert "has 9.00, would get 5.00" in said

    for arguments, cause in {
        "one=1 two": "two: it has no weight",
        "one=x two=1": "not a number",
        "one=-1 two=2": "0 or more",
        "one=0 two=0": "every weight is 0",
        "one ./one": "named twice",
        "one=1 three=1": "three: it has no",
    }.items():
        ran = course.run("term", *arguments.split(), "--out", "term")
        assert ran.status == 2 and cause in ran.err


def test_what_is_undecided_leaves_the_total_provisional_and_out_of_canvas(course, graded):
    graded("one", {"ana.py": RIGHT, "bo.py": RIGHT, "cy.py": RIGHT}, roster=ROSTER)
    later = ROSTER.replace("bo,Bo Rey,bo@u.edu", "b7,Bo Rey,bo@u.edu").replace("cy,Cy Paz,cy", "di,Di Sol,di")
    handins = {"ana.py": RIGHT + 'why = "Because."', "b7.py": SLIP, "di.py": RIGHT}
    graded("two", handins, ESSAY, roster=later, overrides="student,exercise,score\nb7,why,0\n")
    rows, said = term(course, "one", "two", "--canvas")
    # With no weights, the total is the share of all 60 points.
    assert totals(rows) == {
        "ana": ("66.6667", "provisional"),
        "bo": ("50", "final"),
        "cy": ("33.3333", "provisional"),
        "di": ("33.3333", "provisional"),
    }
    assert (rows["ana"]["two"], rows["ana"]["notes"], rows["di"]["notes"]) == (
        "",
        "two: review",
        "one: unlisted",
    )
    assert "Not on the roster of two, which counts as 0 for now: 'Cy Paz (cy)'" in said
    assert [row[-1] for row in cells((course.path / "term/term-canvas.csv").read_bytes())[2:]] == [
        "",
        "50.00",
        "",
        "",
    ]

    course.write("now.csv", later)
    rows, said = term(course, "one", "two", "--roster", "now.csv")
    assert list(rows) == ["ana", "b7", "di"] and rows["b7"]["total"] == "50"
    assert "not on the term's roster: 'Cy Paz (cy)'" in said


def test_without_rosters_people_are_known_by_name_and_never_by_moodles_number(course, graded):
    def download(*people):
        return {f"{name}_{n}_assignsubmission_file/a.py": work for name, n, work in people}

    graded(
        "one",
        download(("Ana Núñez", 1, RIGHT), ("Bo Rey", 2, SLIP), ("Cy Paz", 3, RIGHT), ("Di Sol", 4, RIGHT)),
    )
    graded("two", download(("Bo Rey", 1, SLIP), ("Ana Núñez", 2, RIGHT), ("Di Sol Mar", 9, RIGHT)))
    rows, said = term(course, "one", "two")
    assert {row["name"]: (row["total"], row["status"]) for row in rows.values()} == {
        "Ana Núñez": ("100", "final"),
        "Bo Rey": ("50", "final"),
        "Cy Paz": ("50", "final"),
        "Di Sol": ("50", "provisional"),
        "Di Sol Mar": ("50", "provisional"),
    }
    assert "may be someone who has another row" in said
