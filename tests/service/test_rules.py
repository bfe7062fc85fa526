from concurrent.futures import ThreadPoolExecutor

import pytest

from grader.authoring.assignment.loading import load_assignment
from grader.key.cache import Recipe
from grader.service.admission import MOST_A_MINUTE
from tests.batch.course import RIGHT, SLIP, notebook


@pytest.fixture(scope="module")
def memorised(server):
    """Right on the public cases only."""
    key = Recipe.of(load_assignment(server.folder / "secret"), None).unpack()
    known = [float(expected.case["x"]) for exercise in key.exercises for expected in exercise.cases]
    return RIGHT.replace("return", f"return (x in {known}) *").replace("x + x", "2 * x")


def at_once(student, assignment):
    with ThreadPoolExecutor(12) as threads:
        answers = threads.map(lambda n: student.upload(f"{RIGHT}# {n}", assignment), range(12))
    return sorted(answers, key=lambda answer: answer.status_code)


def test_uploads_at_once_cannot_exceed_the_attempts(student):
    assert [answer.status_code for answer in at_once(student, "twice")] == [202] * 2 + [429] * 10
    assert len(student.history("twice")) == 2
    page = student.get("/assignments/twice").text
    assert "used all of your attempts" in page and 'type="file"' not in page


def test_uploads_at_once_cannot_skip_the_wait(student):
    answers = at_once(student, "paced")
    assert [answer.status_code for answer in answers] == [202] + [429] * 11
    assert 500 < int(answers[-1].headers["retry-after"]) <= 600


def test_with_no_limit_set_too_often_is_still_429(student):
    for _ in range(MOST_A_MINUTE):
        student.hand_in("pass", "open")
    assert student.upload("pass", "open").status_code == 429


def test_the_best_or_the_last_attempt_counts(student, instructor):
    for assignment, counted in (("open", 0), ("twice", 1)):
        scores = [student.result(student.hand_in(source, assignment))["score"] for source in (RIGHT, SLIP)]
        assert scores[0] > scores[1]
        assert [attempt["counts"] for attempt in student.history(assignment)] == [counted == 0, counted == 1]
        assert float(instructor.grades(assignment)[student.id]["score"]) == scores[counted]


def test_the_due_date_closes_it_except_for_an_extension(server, student):
    assert student.upload(RIGHT, "closed").status_code == 403
    assert server.visitor("extended").upload(RIGHT, "closed").status_code == 202


def test_late_work_pays_the_penalty(student, instructor):
    assert "will be late" in student.get("/assignments/late").text
    assert student.result(student.hand_in(RIGHT, "late"))["score"] == 16
    assert instructor.grades("late")[student.id]["status"] == "late"


def test_before_the_due_date_nothing_tells_right_work_from_memorised(enrol, instructor, memorised):
    """Two students hand in the same two files, in opposite orders."""

    def seen_by(student, sources):
        ids = [student.hand_in(notebook(source), "secret", "work.ipynb") for source in sources]
        instructor.send_form(f"/class/secret/students/{student.id}/override", exercise="double", score="1")
        results = [student.result(each) for each in ids]
        assert {(r["score"], r["public_only"], r["fingerprint"]) for r in results} == {(20, True, "")}
        assert not any(case["hidden"] for r in results for e in r["exercises"] for case in e["cases"])
        for address in ["/submissions/{}", "/submissions/{}/notebook"]:
            for page in (student.get(address.format(each)).text for each in ids):
                assert "<b>20</b>" in page and "Hidden case" not in page
        page = student.get("/assignments/secret").text
        assert page.count("20 / 20") == 2 and ">counts<" not in page
        assert " / 20" not in student.get("/").text
        assert [instructor.result(each)["score"] == 11 for each in ids] == [s == RIGHT for s in sources]
        return [(attempt["score"], attempt["counts"]) for attempt in student.history("secret")]

    assert seen_by(enrol(), [RIGHT, memorised]) == seen_by(enrol(), [memorised, RIGHT]) == [(20, False)] * 2


def test_hidden_results_show_after_each_students_own_due_date(server, student, memorised):
    shown = student.result(student.hand_in(memorised, "late"))
    assert not shown["public_only"] and shown["score"] < 16
    extended = server.visitor("extended")
    assert extended.result(extended.hand_in(memorised, "late"))["public_only"]
