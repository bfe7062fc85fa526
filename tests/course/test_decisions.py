"""Overrides and extensions: what they do, which one counts, and what is said of them."""

import json
import re
from datetime import UTC, datetime

import pytest

from grader.authoring.assignment.loading import load_assignment
from grader.course.gradebook import Gradebook
from grader.course.identity.people import Origin
from grader.course.policy.adjusting import Terms
from grader.course.policy.lateness import Deadline
from grader.course.record.attempts import StoredAttempt
from grader.course.record.store import Rules
from grader.course.sheets.inputs import Inputs
from grader.errors import InputError
from grader.results import ExerciseResult, Result
from tests.batch.course import DEADLY, RIGHT, SLIP, notebook, results
from tests.course.samples import DUE, in_moodle, worksheet

ASSIGNMENT = """format = 1
due = {due}
timezone = "America/New_York"
late = {{ percent_per_day = 10, grace_minutes = 15, max_percent = 30 }}
exercise = [{{ id = "bfgs" }}, {{ id = "newton" }}]
"""
OVERRIDES = "student,exercise,score,comment\n"
ROSTER = "id,name,email,submitted_at\n7,Ana Paz,ana@example.edu,2026-03-19\n"
RESULT = Result(
    student="ana",
    score=14,
    max_score=20,
    exercises=[
        ExerciseResult(id="bfgs", score=4, max_score=10, status="partial"),
        ExerciseResult(id="newton", score=10, max_score=10, status="passed"),
    ],
)


@pytest.fixture
def terms(tmp_path):
    """Of the hand-in `ana`, by these sheets."""

    def load(due="2026-03-15 18:00:00", is_marked_late=False, **sheets):
        (tmp_path / "assignment.toml").write_text(ASSIGNMENT.format(due=due), encoding="utf-8")
        for name, text in sheets.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        assignment = load_assignment(tmp_path)
        inputs, rules = (
            Inputs.read(assignment),
            Rules(title="", blank=RESULT, deadline=Deadline.of(assignment.settings)),
        )
        origin = Origin(student="ana", name="ana", late=is_marked_late)
        book = Gradebook(
            "hw",
            Rules.model_validate_json(rules.model_dump_json()),
            inputs.people,
            [origin],
            inputs.decisions,
        )
        return book.terms(
            book.students["ana"], StoredAttempt("1", "hw", "ana", 1, "", 0, datetime.now(UTC), "work")
        )

    return load


def test_adjustments_apply_in_order_and_can_be_undone(terms):
    graded = RESULT.model_copy(update={"language": "es"})
    rows = "ana,Total,19,Final\nANA,BFGS,8,Checked\nluis,,0,Other\nana,bfgs,+1,Neat\n"
    own = terms(overrides=OVERRIDES + rows, roster="id,submitted_at\nana,2026-03-17 09:00")
    adjusted = own.apply(graded)
    assert [(a.kind, a.exercise, a.before, a.after, a.comment) for a in adjusted.adjustments] == [
        ("override", "bfgs", 4, 8, "Checked"),
        ("bonus", "bfgs", 8, 9, "Neat"),
        ("late", None, 19, 15.2, "2 días de retraso: se descuenta el 20 %."),
        ("override", None, 15.2, 19, "Final"),
    ]
    assert (adjusted.score, adjusted.exercises[0].score, graded.score) == (19, 9, 14)
    stored = Result.model_validate_json(adjusted.model_dump_json())
    assert own.apply(stored) == adjusted
    assert Terms("ana", "").apply(stored) == graded


@pytest.mark.parametrize(
    ("due", "submitted", "extension", "score"),
    [
        ("2026-03-15 18:00:00", "2026-03-15 18:15", "", 14),
        ("2026-03-15 18:00:00", "2026-03-15 18:16", "", 12.6),
        ("2026-03-15 18:00:00", "2026-03-15T22:00Z", "", 14),
        ("2026-03-15 18:00:00", "2026-03-16 18:00", "", 12.6),
        ("2026-03-15 18:00:00", "2026-03-16 18:01", "", 11.2),
        ("2026-03-15 18:00:00", "2026-05-01 00:00", "", 9.8),
        ("2026-03-15 18:00:00", "2026-03-15", "", 14),
        ("2026-03-15 18:00:00", "2026-03-16", "", 12.6),
        ("2026-03-15 18:00:00", "2026-03-17 18:00", "2 días", 14),
        ("2026-03-15 18:00:00", "2026-03-17 18:00", "36 h", 12.6),
        ("2026-03-15 18:00:00", "2026-03-17 23:59", "17/03/2026", 14),
        ("2026-03-15 18:00:00", "2026-03-14 10:00", "2025-03-20", 14),
        ("2026-03-15", "2026-03-15 23:59", "", 14),
        ("2026-10-31 18:00:00", "2026-11-01 17:30", "", 12.6),
    ],
)
def test_the_late_penalty(terms, due, submitted, extension, score):
    roster = f"id,name,submitted_at,extension\nana,Ana,{submitted},{extension}\n"
    assert terms(due, roster=roster).apply(RESULT).score == score


@pytest.mark.parametrize(
    ("sheets", "days"),
    [
        ({}, 1),
        ({"extensions": "Alumno;Prórroga\nana;1\n"}, 0),
        ({"roster": "id,submitted_at\nana,2026-03-15T22:00Z"}, 0),
    ],
)
def test_the_late_marker_counts_only_when_nothing_better_is_known(terms, sheets, days):
    assert terms(is_marked_late=True, **sheets).days_late == days


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Extension date", "2026-03-17"),
        ("Prórroga (días)", "2"),
        ("Extension (hours)", "48"),
        ("Días de prórroga", "2"),
        ("Fecha de prórroga", "17/03/2026"),
    ],
)
def test_an_extension_column_is_read_under_its_usual_names(terms, header, cell):
    roster = f"id,submitted_at,{header}\nana,2026-03-18 10:00,{cell}\n"
    assert terms(roster=roster).days_late == 1
    assert (
        terms(roster="id,submitted_at\nana,2026-03-18 10:00", extensions=f"id,{header}\nana,{cell}").days_late
        == 1
    )
    assert terms(roster=roster, extensions="student,extension\nana,0").days_late == 3


@pytest.mark.parametrize(
    ("sheet", "text", "message"),
    [
        ("overrides", OVERRIDES + "ana,bgfs,1,", "line 2: .*Did you mean `bfgs`"),
        ("overrides", OVERRIDES + "ana,bfgs,7,5", "line 2: '7,5' may be one score"),
        ("overrides", OVERRIDES + "ana,bfgs,,", "line 2: '' is not a number"),
        ("overrides", OVERRIDES + "ana,bfgs,-1,", "line 2: the score is -1"),
        ("overrides", OVERRIDES + "ana,bfgs,EX,", "line 2: a student is excused from the whole"),
        ("overrides", "student,excercise,score\nana,bfgs,1", "no column is headed `exercise`"),
        ("overrides", "student,exercise,score,applies_to\nana,,1,some", "line 2: `applies_to` should be"),
        ("roster", "id,name\nana,Ana\nAna,Other", "line 3: an earlier row"),
        ("roster", "id,name\n../ana,Ana", "cannot name a folder"),
        ("roster", "id,name\n,Ana", "line 2: the id is missing"),
        ("extensions", "student,extension\nana,46096", "over a year"),
        ("extensions", "student,extension\nana,2E+00", "is not a date"),
        ("extensions", "student,time\nana,2", "no column is headed `extension`"),
    ],
)
def test_faults_name_the_file_and_the_line(terms, sheet, text, message):
    with pytest.raises(InputError, match=rf"{sheet}\.csv.*{message}"):
        terms(**{sheet: text})


def test_what_had_no_effect_or_looks_like_a_slip_is_pointed_out(course):
    rows = [(11, "Ana Paz", "ap@example.edu"), (12, "Ana Paz", "ana@example.edu"), (13, "Luis Gómez", "")]
    course.set_up(
        {in_moodle("Ana Paz", n): SLIP for n in (11, 12)},
        DUE,
        roster=worksheet(*rows, more="Email address"),
        overrides=OVERRIDES + "ap@example.edu,double,85,\nAna Paz,,0,\nluis gomez,,3,\nzoe,,1,\n",
        extensions="student,extension\n12,2025-03-20",
    )
    said = course.grade()
    assert [score for score, _ in course.scores().values()] == [95, 10, 3]
    for warning in (
        "override for 'Ana Paz' was not applied: it may mean 'Ana Paz_11', 'Ana Paz_12'.",
        "override for 'zoe' was not applied: no student has that id.",
        "'ap@example.edu' gets 85 points out of 10 in double.",
        "The extension for 'Ana Paz_12', 2025-03-20, is before the due date and was not applied.",
    ):
        assert warning in said


@pytest.mark.parametrize("grades_between", [False, True])
@pytest.mark.parametrize("has_roster", [False, True])
def test_the_newest_override_counts_whatever_the_student_was_called(course, has_roster, grades_between):
    course.set_up(
        {in_moodle("Ana Paz", 7): SLIP}, **{"roster": worksheet((7, "Ana Paz"))} if has_roster else {}
    )
    for name, score in (("Ana Paz", 11), ("7", 12), ("Ana Paz", 13)):
        course.override(name, score)
        if grades_between:
            course.grade()
    course.grade()
    assert course.scores() == {"Ana Paz_7": (13, "override")}


def test_the_newest_extension_counts_whatever_the_student_was_called(course):
    course.set_up({"7.py": RIGHT}, DUE, roster=ROSTER)
    for rows, score in (("Ana Paz,1\n7,2", 16), ("Ana Paz,3\n7,2", 18), ("Ana Paz,3\n7,2\n7,1\n7,2", 16)):
        course.write("hw/extensions.csv", f"student,extension\n{rows}")
        assert "Several rows set the extension of Ana Paz (7). The newest counts" in course.grade()
        assert course.scores()["7"][0] == score


def test_an_override_belongs_to_the_attempt_that_it_judged_unless_it_is_set_for_all(course):
    course.set_up(
        dict.fromkeys(("ana.py", "bo.py", "cy.py", "di.py"), SLIP), overrides=OVERRIDES + "cy,,12,\n"
    )
    course.grade()
    course.override("ana", 12)
    course.override("bo", 12, "--all-attempts")
    course.override("di", 12)
    for name in ("ana", "bo", "cy"):
        course.write(f"in/{name}.py", RIGHT)
    course.write("hw/secret.seed", "another")
    for _ in range(2):
        said = course.grade()
        assert [score for score, _ in course.scores().values()] == [20, 12, 12, 12]
        assert re.findall(
            r"(\w+) handed in new work after the override of the total \(12\), which (\w+)", said
        ) == [
            ("ana", "no"),
            ("bo", "still"),
            ("cy", "still"),
        ]
        resaved = re.sub(r"(?<=\d)T(\d\d:\d\d):[^,]*", r" \1", course.read("hw/overrides.csv"))
        course.write("hw/overrides.csv", resaved.replace("By hand", "Reworded"))
    assert "ana handed in new work" in course.read("out/index.html") + course.export("canvas").said
    course.override("ana", 19)
    assert "ana handed in" not in course.grade() and course.scores()["ana"][0] == 19


def test_plus_one_adds_a_point_and_settles_no_review(course):
    course.set_up({"ana.py": SLIP, "bo.py": SLIP, "cy.py": DEADLY}, overrides=OVERRIDES + "cy,double,+1,\n")
    course.override("ana", "+1")
    course.override("bo", 5, "-e", "double")
    course.override("bo", "+1,5", "-e", "double")
    course.grade()
    assert course.scores() == {"ana": (11, "override"), "bo": (16.5, "override"), "cy": (11, "review")}
    assert ",'+1.00," in course.read("hw/overrides.csv")
    assert "in place of 5.00 and +1.50" in course.override("bo", 2, "-e", "double")
    course.grade()
    assert course.scores()["bo"][0] == 12


@pytest.mark.parametrize("exercise", [("-e", "double"), ()], ids=["exercise", "total"])
def test_a_settled_review_reads_as_settled_everywhere(course, exercise):
    course.set_up({in_moodle("Ana", 1).replace(".py", ".ipynb"): notebook(DEADLY)})
    course.override("Ana", 8, *exercise)
    assert (
        course.run("grade", "hw", "in", "-o", "out", "-j", 1, "--junit", "j.xml", "--markdown", "m.md").status
        == 0
    )
    pages = {name: course.read(name) for name in ("out/students/Ana_1/report.html", "j.xml")}
    assert all("Settled by the instructor" in text for text in pages.values())
    pages["comment"] = course.export(
        "moodle", worksheet((1, "Ana", ""), more="Feedback comments")
    ).content.decode()
    pages |= {
        name: course.read(name) for name in ("out/students/Ana_1/notebook.html", "m.md", "out/grades.csv")
    }
    for name, text in pages.items():
        assert not re.search('Under review|not final|stopped here|[",]review', text), name
    assert '<td class="settled">' in course.read("out/index.html") and "needs review" not in course.read(
        "out/index.html"
    )


def test_a_shared_rosters_extension_is_said(course):
    course.set_up({"7.py": RIGHT}, DUE)
    course.write("class.csv", "id,name,submitted_at,extension\n7,Ana Paz,2026-03-19,4\n")
    said = course.grade(roster=course.path / "class.csv")
    assert (
        "count for every assignment that has this roster, and so move the due date of 'Tarea' for: 'Ana"
        in said
    )
    assert course.scores()["7"][0] == 20


def test_every_change_has_its_author_its_time_and_its_earlier_value(course, monkeypatch):
    course.set_up({"7.py": SLIP}, DUE, roster=ROSTER)
    for author, name, score in (("teacher", "Ana Paz", 11), ("assistant", "ana@example.edu", 12)):
        monkeypatch.setenv("OPTGRADE_AUTHOR", author)
        course.override(name, score)
        monkeypatch.setenv("OPTGRADE_AUTHOR", "runner")
        course.grade()
    course.set_up(
        {"7.py": RIGHT}, DUE.replace("03-15", "03-16"), extensions="student,days\n7,2", overrides=OVERRIDES
    )
    course.grade()
    course.export("canvas")
    lines = course.command("history", "out").splitlines()
    assert all(re.match(r"\d{4}-\d\d-\d\d \d\d:\d\d  ", line) for line in lines)
    assert [line[18:].replace("Ana Paz (7), ", "") for line in lines] == [
        "teacher  override of the total: none → 11 (By hand)",
        "assistant  override of the total: 11 (By hand) → 12 (By hand)",
        "runner  extension: none → 2 d",
        "runner  override of the total: 12 (By hand) → none",
        "runner  attempt: number 1, 10 of 20 → number 2",
        "runner  due date: 2026-03-15 23:59:00 UTC → 2026-03-16 23:59:00 UTC",
        "runner  grade exported to Canvas: none → 18.00",
    ]
    assert len(course.command("history", "out", "Paz Ana").splitlines()) == 6


def test_an_override_from_an_older_scale_of_points_is_pointed_out(course):
    course.set_up({"ana.py": SLIP})
    course.override("ana", 8, "-e", "square")
    course.grade()
    course.write("hw/assignment.toml", course.read("hw/assignment.toml") + "points = 30\n")
    assert "was given 8 points out of 10 in square, which is now out of 30" in course.grade()


def test_a_comment_comes_back_as_it_was_typed(course):
    course.set_up({"ana.py": SLIP})
    course.command("override", "hw", "ana", 1, "-e", "double", "--comment", "2")
    course.command("override", "hw", "ana", 7.125, "-e", "double", "--comment", '=1, "sí"\nα')
    course.grade()
    [change] = results(course.path / "out")["ana"]["adjustments"]
    assert (change["after"], change["comment"]) == (7.125, '=1, "sí"\nα')


def test_recording_keeps_the_instructors_dialect(course):
    course.set_up({})
    path = course.path / "hw/overrides.csv"
    path.write_bytes("Alumno;Calificación\r\nluis;2,5\r\n".encode("cp1252"))
    course.command("override", "hw", "ana", 7.5, "-e", "double", "--comment", "Revisión")
    assert (
        path.read_bytes()
        .decode("cp1252")
        .startswith(
            "Alumno;Calificación;exercise;comment;applies_to;set_by;set_at;earlier\r\n"
            "luis;2,5\r\nana;7,50;double;Revisión;last graded;"
        )
    )
    course.command("override", "hw", "eva", 1, "--comment", "‖g‖")
    assert "\r\neva;1,00;;‖g‖;" in path.read_bytes().decode("utf-8-sig")


def test_an_edited_result_is_taken_as_it_is(course):
    course.set_up({"ana.py": SLIP})
    course.grade()
    course.write(
        "out/students/ana/result.json", json.dumps(results(course.path / "out")["ana"] | {"score": 13})
    )
    assert ",13.00" in course.export("canvas").content.decode()
    assert "0 graded" in course.grade() and course.scores()["ana"][0] == 13
    assert "10 of 20 → 13 of 20" in course.command("history", "out")
