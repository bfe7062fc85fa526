import csv
import json
import zipfile

import pytest

from grader.authoring.assignment.loading import load_assignment
from grader.course.batch.grading import Batch, grade_class
from grader.course.batch.references import reference_sketches
from grader.course.similarity import sketch
from grader.errors import InputError
from grader.workers.pool import WorkerPool
from tests.batch.course import DEADLY, RIGHT, SEED, SLIP, notebook, results, write_course


def rows(out):
    with (out / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}


def test_a_class_gets_results_reports_and_a_gradebook(tmp_path, grade):
    write_course(tmp_path, {"ana.py": RIGHT, "luis.ipynb": notebook(SLIP), "eva.py": ""})
    (tmp_path / "hw/roster.csv").write_text("id,name\nana,Ana\nluis,Luis\neva,Eva\nzoe,Zoe Ruiz\n")
    grade()
    out = tmp_path / "out"
    assert {name: row["status"] for name, row in rows(out).items()} == {
        **dict.fromkeys(("ana", "eva", "luis"), "graded"),
        "zoe": "absent",
    }
    found = results(out)
    assert (found["ana"]["name"], rows(out)["luis"]["name"]) == ("Ana", "Luis")
    assert (found["ana"]["score"], found["eva"]["score"], found["zoe"]["max_score"]) == (20, 0, 20)
    assert found["luis"]["exercises"][0]["diagnoses"][0]["id"] == "slip"
    assert {e["status"] for e in found["zoe"]["exercises"]} == {"missing"}
    for page in ("students/luis/report.html", "students/luis/notebook.html", "index.html"):
        assert "A slip." in (out / page).read_text(encoding="utf-8")
    assert "Zoe Ruiz" in (out / "index.html").read_text(encoding="utf-8")
    assert len(json.loads((out / "gradebook.json").read_bytes())["entries"]) == 4
    assert not any(SEED.encode() in path.read_bytes() for path in out.rglob("*") if path.is_file())


@pytest.mark.parametrize(
    ("file", "change", "regraded"),
    [
        ("in/ana.py", lambda text: text, 0),
        ("in/ana.py", lambda text: SLIP, 1),
        ("hw/secret.seed", lambda text: "another", 2),
        ("hw/assignment.toml", lambda text: text + "points = 3\n", 2),
        ("hw/assignment.toml", lambda text: "due = 2030-01-01\n" + text, 0),
        ("hw/own.py", lambda text: text.replace("uniform(4, 9)", "uniform(5, 9)"), 2),
        ("hw/bindings.toml", lambda text: '"ana".double = { function = "square" }', 1),
        ("out/students/ana/result.json", lambda text: text[:50], 1),
    ],
)
def test_a_second_run_grades_only_what_changed(tmp_path, grade, file, change, regraded):
    write_course(tmp_path, {"ana.py": RIGHT, "luis.py": SLIP})
    (tmp_path / "hw/bindings.toml").touch()
    assert grade().graded == 2
    (tmp_path / file).write_text(change((tmp_path / file).read_text(encoding="utf-8")), encoding="utf-8")
    assert grade().graded == regraded
    grade("fresh")
    assert results(tmp_path / "out") == results(tmp_path / "fresh")
    for name in ("index.html", "grades.csv"):
        assert (tmp_path / "out" / name).read_bytes() == (tmp_path / "fresh" / name).read_bytes()


def test_an_unchanged_class_needs_no_worker(tmp_path, grade):
    write_course(tmp_path, {"ana.py": RIGHT})
    grade()
    closed = WorkerPool()
    closed.close()
    batch = Batch(load_assignment(tmp_path / "hw"), tmp_path / "in")
    assert grade_class(batch, tmp_path / "out", closed).results[0].score == 20


def test_a_lost_report_is_written_again_without_grading(tmp_path, grade):
    write_course(tmp_path, {"ana.ipynb": notebook(RIGHT)})
    grade()
    for name in ("report.html", "notebook.html"):
        page = tmp_path / "out/students/ana" / name
        before = page.read_bytes()
        page.unlink()
        assert (grade().graded, page.read_bytes()) == (0, before)


def test_overrides_and_lateness_apply_without_grading_and_survive_it(tmp_path, grade):
    write_course(
        tmp_path, {"ana.py": SLIP, "luis.py": RIGHT}, "due = 2030-01-01\n[late]\npercent_per_day = 10"
    )
    automatic = grade().results[0].score
    (tmp_path / "hw/overrides.csv").write_text(
        "student,exercise,score,comment\nana,double,9,Seen in person\n"
    )
    (tmp_path / "hw/roster.csv").write_text("id,submitted_at\nana,2029-12-30\nluis,2030-01-03\n")
    outcome = grade()
    assert (outcome.graded, [result.score for result in outcome.results]) == (0, [19, 16])
    assert "Seen in person" in (tmp_path / "out/students/ana/report.html").read_text(encoding="utf-8")

    (tmp_path / "hw/secret.seed").write_text("another")
    outcome = grade()
    assert (outcome.graded, [result.score for result in outcome.results]) == (2, [19, 16])

    (tmp_path / "hw/overrides.csv").unlink()
    assert grade().results[0].score == automatic
    assert "Seen in person" not in (tmp_path / "out/students/ana/report.html").read_text(encoding="utf-8")


def test_a_student_who_vanished_leaves_only_the_instructors_own_files(tmp_path, grade):
    write_course(tmp_path, {"ana.py": RIGHT, "luis.py": RIGHT, "eva.py": RIGHT})
    grade()
    (tmp_path / "out/students/eva/notes.txt").write_text("mine")
    for name in ("luis.py", "eva.py"):
        (tmp_path / "in" / name).unlink()
    grade()
    assert list(rows(tmp_path / "out")) == list(results(tmp_path / "out")) == ["ana"]
    assert not (tmp_path / "out/students/luis").exists()
    assert [path.name for path in (tmp_path / "out/students/eva").iterdir()] == ["notes.txt"]


def test_work_that_kills_its_worker_costs_one_exercise_and_is_tried_again(tmp_path, grade):
    write_course(tmp_path, {"ana.py": DEADLY, "luis.py": RIGHT})
    ana, luis = grade().results
    assert [(e.status, e.score) for e in ana.exercises] == [("review", 0), ("passed", 10)]
    assert (ana.needs_review, ana.score, ana.max_score, luis.score) == (True, 10, 20, 20)
    assert rows(tmp_path / "out")["ana"]["status"] == "review"
    assert results(tmp_path / "out")["ana"]["fingerprint"] == ""


def test_each_student_can_have_their_own_hidden_problems(tmp_path, grade):
    def hidden(student):
        return [case["summary"] for case in results(tmp_path / "out")[student]["exercises"][0]["cases"][1:]]

    for settings, are_same in (("", True), ("per_student = true", False)):
        write_course(tmp_path, {"ana.py": SLIP, "luis.py": SLIP}, settings)
        grade()
        assert (hidden("ana") == hidden("luis")) == are_same


def test_a_moodle_download_keeps_namesakes_apart(tmp_path, pool):
    write_course(tmp_path, {})
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr("Ana Núñez_11_assignsubmission_file/t.py", RIGHT)
        archive.writestr("Ana Núñez_12_assignsubmission_file/t.py", SLIP)
    batch = Batch(load_assignment(tmp_path / "hw"), tmp_path / "all.zip")
    standings = grade_class(batch, tmp_path / "out", pool).standings
    assert [(s.student.entry.lms_id, s.result.score == 20) for s in standings] == [
        ("11", True),
        ("12", False),
    ]


def test_text_that_is_not_unicode_stops_nothing(tmp_path, grade):
    raising = "def double(x):\n    raise ValueError('\\ud800')  # \ud800\n"
    write_course(tmp_path, {"ana.ipynb": notebook(RIGHT, raising)})
    assert [e.status for e in grade().results[0].exercises] == ["error", "passed"]
    assert json.loads((tmp_path / "out/students/ana/result.json").read_bytes())["score"] == 10


def test_reports_are_never_written_among_the_submissions(tmp_path, grade):
    write_course(tmp_path, {"ana.py": RIGHT})
    with pytest.raises(InputError, match="mixed with the submissions"):
        grade("in/out")
    assert not (tmp_path / "in/out").exists()


def test_the_references_sketch_covers_its_helpers(tmp_path, pool):
    import inspect

    import reference
    from reference import driver

    (tmp_path / "assignment.toml").write_text('format = 1\n[[exercise]]\nid = "bfgs"')
    found = set(reference_sketches(load_assignment(tmp_path), pool)["bfgs"])
    assert found & set(sketch(inspect.getsource(reference.bfgs)))
    assert len(found & set(sketch(inspect.getsource(driver)))) > 10
