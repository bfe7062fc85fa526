"""Written answers, from the hand-in to the mark and the exported grade."""

import base64
import json
import re
import sqlite3
import sys
from contextlib import closing
from xml.etree import ElementTree

import pytest

from grader.authoring.assignment.loading import load_assignment
from grader.ci.gradescope import autograder
from grader.ci.single import grade_one
from grader.course.batch.opening import open_graded
from grader.course.deciding import set_override
from grader.course.policy.adjusting import BY_RUBRIC, Override
from grader.course.record import schema
from grader.course.record.store import open_record
from grader.errors import InputError
from tests.batch.course import RIGHT
from tests.course.samples import in_moodle, worksheet
from tests.handout.students import run
from tests.service.server import Server, write_roster

QUESTION = """
[[exercise]]
id = "jensen"
kind = "written"
statement = "Prove Jensen's inequality for $n$ points."
rubric = [
    { text = "Base case", points = 1 },
    { text = "Induction step", points = 3 },
    { text = "Divides by zero", points = -2 },
]
"""
PROOF = RIGHT + '\njensen = r"""By induction on $n \\ge 2$. <script>alert(1)</script>"""\n'
PDF = b"%PDF-1.4 a scanned proof"


@pytest.fixture
def essays(course):
    course.set_up(
        {in_moodle("Ana Paz", 11): PROOF, in_moodle("Bo Rey", 12): PROOF, in_moodle("Cy Sol", 13): RIGHT}
    )
    course.write("hw/assignment.toml", course.read("hw/assignment.toml") + QUESTION)
    return course


def mark(course, student, *items, comment="Well argued"):
    flags = [word for item in items for word in ("--item", item)]
    return course.command("override", "hw", student, "-e", "jensen", *flags, "--comment", comment)


def grades(course):
    return course.export("moodle", worksheet((11, "Ana Paz"), (12, "Bo Rey"), (13, "Cy Sol"))).grades


def edit(course, old, new):
    course.write("hw/assignment.toml", course.read("hw/assignment.toml").replace(old, new))


def test_nobody_has_a_grade_until_their_answer_is_marked(essays):
    essays.grade()
    assert essays.scores() == {
        "Ana Paz_11": (20, "review"),
        "Bo Rey_12": (20, "review"),
        "Cy Sol_13": (20, "graded"),
    }
    assert grades(essays) == {"11": "", "12": "", "13": "16.67"}
    report = essays.read("out/students/Ana Paz_11/report.html")
    assert "By induction on <math" in report and "<script" not in report
    assert "Induction step" not in report + essays.read("out/students/Ana Paz_11/result.json")

    assert "gets 3 of 4" in mark(essays, "Ana Paz", "2", comment="No base case")
    essays.override("Bo Rey", "1,5", "-e", "jensen")
    essays.grade()
    assert grades(essays) == {"11": "19.17", "12": "17.92", "13": "16.67"}
    report = essays.read("out/students/Ana Paz_11/report.html")
    assert all(text in report for text in ("☐ Base case", "☑ Induction step", "No base case", "By induction"))
    assert "not final" not in report


def test_a_changed_item_changes_everyone_who_has_it_and_a_reordered_one_nobody(essays, monkeypatch):
    monkeypatch.setenv("OPTGRADE_AUTHOR", "marker")
    essays.grade()
    mark(essays, "Ana Paz", "1,2")
    mark(essays, "Bo Rey", "Base case", "divides-by-zero")
    essays.grade()
    assert [score for score, _ in essays.scores().values()] == [24, 20, 20]
    with closing(sqlite3.connect(essays.path / "out/course.db")) as database:
        query = (
            "SELECT d.decision FROM marks m JOIN decisions d ON number = m.decision WHERE item = 'base-case'"
        )
        holders = [json.loads(text) for (text,) in database.execute(query)]
    assert [(d["student"], d["author"], bool(d["time"])) for d in holders] == [
        ("Ana Paz", "marker", True),
        ("Bo Rey", "marker", True),
    ]
    edit(essays, '    { text = "Base case", points = 1 },\n', "")
    edit(essays, "points = -2 },", 'points = -2 }, { text = "Base case", points = 2.5 },')
    essays.grade()
    assert [score for score, _ in essays.scores().values()] == [25.5, 20.5, 20]
    assert "rubric of jensen: base-case 1, " in essays.command("history", "out")


def test_a_mark_whose_item_is_gone_gives_no_grade_until_the_item_is_back(essays):
    essays.grade()
    mark(essays, "Ana Paz", "1", "2")
    edit(essays, '"Base case"', '"Two points"')
    assert "the rubric has no 'base-case'" in essays.grade()
    assert grades(essays)["11"] == ""
    edit(essays, '"Two points"', '"Two points", id = "base-case"')
    essays.grade()
    assert grades(essays)["11"] == "20.00"


def test_a_mark_that_goes_straight_into_the_record_counts_at_once(essays):
    essays.grade()
    with open_graded(essays.path / "out") as (folder, book):
        items = tuple(
            item.model_copy(update={"applies": item.points > 1}) for item in book.rules.rubrics["jensen"]
        )
        given = Override("jensen", BY_RUBRIC, "No base case", items)
        set_override(folder.record, book, [book.students["Ana Paz_11"]], given, "", "marker")
    assert grades(essays)["11"] == "19.17"
    assert "marker" in essays.command("history", "out", "Ana Paz")


def test_a_mark_follows_the_answer_and_not_the_code_around_it(essays):
    essays.grade()
    mark(essays, "Ana Paz", "none")
    mark(essays, "Bo Rey", "2")
    essays.grade()
    essays.write(f"in/{in_moodle('Ana Paz', 11)}", PROOF.replace("induction", "contradiction"))
    essays.write(f"in/{in_moodle('Bo Rey', 12)}", "import math\n" + PROOF)
    said = essays.grade()
    assert re.search("Ana Paz.* handed in new work", said)
    assert "Bo Rey" not in said
    assert grades(essays) == {"11": "", "12": "19.17", "13": "16.67"}


def test_a_pdf_is_kept_for_the_marker_with_or_without_code(essays):
    for name, number in (("Cy Sol", 13), ("Di Luz", 14)):
        (essays.path / "in" / in_moodle(name, number)).parent.mkdir(exist_ok=True)
        essays.write(f"in/{in_moodle(name, number)}".replace("work.py", "proof.pdf"), PDF)
    essays.grade()
    for student in ("Cy Sol_13", "Di Luz_14"):
        result = json.loads(essays.read(f"out/students/{student}/result.json"))
        assert result["exercises"][-1]["written"]["documents"] == ["proof.pdf"]
        link = re.search(
            r'application/pdf;base64,([^"]*)', essays.read(f"out/students/{student}/report.html")
        )
        assert base64.b64decode(link[1]) == PDF
        assert essays.scores()[student][1] == "review"


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["-e", "jensen"], "2 induction-step: Induction step (3)"),
        (["3", "-e", "jensen", "--item", "1"], "either a SCORE"),
        (["-e", "jensen", "--item", "4"], "no item '4'"),
        (["-e", "double", "--item", "1"], "a written question"),
        ([], "give a SCORE"),
    ],
)
def test_a_mark_that_means_nothing_is_refused(essays, arguments, said):
    ran = essays.run("override", "hw", "Ana Paz", *arguments, "--comment", "x")
    assert ran.status == 2 and said in " ".join(ran.err.split())
    assert not (essays.path / "hw/overrides.csv").exists()


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('kind = "written"', 'kind = "written"\npoints = 5', "add up to 4 points, and `points` is 5"),
        ("Induction step", "Base  case!", "2 items"),
        ("Base case", " ", "should say what earns"),
        (", points = 3", "", "points"),
        ("points = 3", 'points = 3, id = "2"', "one word"),
    ],
)
def test_a_faulty_rubric_is_refused(essays, old, new, said):
    edit(essays, old, new)
    with pytest.raises(InputError, match=f"assignment.toml: exercise 'jensen'.*{said}"):
        load_assignment(essays.path / "hw")


def test_validate_finds_an_item_that_a_marker_could_not_name(essays):
    edit(essays, '"Divides by zero"', '"2"')
    ran = essays.run("validate", "hw", "--jobs", 1)
    assert ran.status == 1 and "would give induction-step, and not item 3" in ran.out


def test_gradescope_and_pytest_say_that_a_person_marks_it(essays):
    essays.write("work.py", PROOF)
    result = grade_one(load_assignment(essays.path / "hw"), essays.path / "work.py", hidden=True)
    results = autograder._results(result, "visible")
    assert "provisional" in results["output"] and "by hand" in results["tests"][-1]["output"]
    options = ("--optgrade-assignment", "hw", "--optgrade-submission", "work.py")
    assert "2 passed, 1 skipped" in run(sys.executable, "-m", "pytest", *options, cwd=essays.path).stdout


def test_the_handout_has_no_rubric_and_a_written_answer_keeps_the_student_s_pipeline_green(essays):
    essays.command("release", "hw", "--out", "handout")
    files = [path for path in (essays.path / "handout").rglob("*") if path.is_file()]
    assert not any(b"Induction step" in path.read_bytes() for path in files)
    check = (sys.executable, "handout/check.py", "--junit", "report.xml")
    assert "Nothing is written" in run(*check, cwd=essays.path, status=1).stdout
    essays.write("work.py", PROOF)
    assert "by hand" in run(*check, "work.py", cwd=essays.path).stdout
    counts = ElementTree.parse(essays.path / "report.xml").getroot().attrib
    assert [counts[name] for name in ("tests", "skipped", "errors", "failures")] == ["3", "1", "0", "0"]
    essays.command("check", "work.py", "-a", "hw", "--fail-under", 100)


def test_in_the_service_one_mark_settles_every_attempt_with_that_answer(essays):
    write_roster(essays.path, {"ana": "Ana"})
    with Server(essays.path, "hw") as server:
        ana, instructor = server.visitor("ana"), server.visitor("instructor")
        attempts = [ana.hand_in(f"import {module}\n{PROOF}") for module in ("math", "cmath")]
        assert instructor.grades("hw")["ana"]["status"] == "review"
        assert "By induction" in instructor.get("/class/hw/students/ana").text
        form = {"exercise": "jensen", "score": "3", "comment": "Almost", "attempt": attempts[-1]}
        instructor.send_form("/class/hw/students/ana/override", **form)
        assert [instructor.grades("hw")["ana"][key] for key in ("score", "status")] == ["23", "override"]
        assert "Almost" in ana.get(f"/submissions/{attempts[0]}").text
        mark(essays, "ana", "1", "2")
        instructor.send_form("/class/hw/reload")
        assert instructor.grades("hw")["ana"]["score"] == "24"


def test_a_record_of_the_schema_before_marks_keeps_its_decisions_and_takes_marks(essays):
    essays.override("Cy Sol", "7", "-e", "double")
    essays.grade()
    path = essays.path / "out/course.db"
    with closing(sqlite3.connect(path)) as database:
        later = re.findall(r"CREATE TABLE (\w+)", schema._VERSION_3 + schema._VERSION_4)
        database.executescript("".join(f"DROP TABLE {name};" for name in later) + "PRAGMA user_version = 2")
    with open_record(path) as record:
        assert record.database.rows("PRAGMA user_version")[0][0] == schema.VERSION
        assert [(d.student, d.value, d.rubric) for d in record.decisions.of("assignment")] == [
            ("Cy Sol", "7", ())
        ]
    mark(essays, "Ana Paz", "1")
    essays.grade()
    assert [score for score, _ in essays.scores().values()] == [21, 20, 17]
