"""JUnit XML, the Markdown summary and the bar of `--fail-under`."""

from xml.etree import ElementTree

import pytest

from grader.ci.outputs import falls_under, write_ci_outputs
from grader.errors import InputError
from grader.results import Adjustment, Diagnosis, Evidence, ExerciseResult, Result

AWKWARD = '<b>&]]> "ñ" \x00\x1b\x0c\ufffe'


def result(student="ana", message="The step is wrong.", adjustments=()):
    diagnoses = [Diagnosis(id="step", message=message, evidence=Evidence(summary=message, printed=message))]
    exercises = [
        ExerciseResult(id="armijo", score=10, max_score=10, status="passed"),
        ExerciseResult(id="bfgs", score=4, max_score=10, status="partial", diagnoses=diagnoses),
        ExerciseResult(id="newton", score=0, max_score=10, status="review"),
    ]
    return Result(
        student=student, score=14, max_score=30, exercises=exercises, files=["a.py"], adjustments=adjustments
    )


@pytest.fixture(autouse=True)
def outside_github(monkeypatch):
    monkeypatch.delenv("GITHUB_STEP_SUMMARY", raising=False)


def junit_of(results, folder):
    write_ci_outputs(results, junit=folder / "new" / "junit.xml", markdown=None)
    return ElementTree.parse(folder / "new" / "junit.xml").getroot()


def test_junit_has_a_suite_for_each_student_and_a_test_for_each_exercise(tmp_path):
    root = junit_of([result("ana"), result("beto")], tmp_path)
    assert [root.get(count) for count in ("tests", "failures", "errors")] == ["6", "2", "2"]
    assert [(suite.get("name"), suite.get("tests")) for suite in root] == [("ana", "3"), ("beto", "3")]
    assert root.find(".//testcase[@name='bfgs']/failure").get("message") == "The step is wrong."
    assert root.find(".//testcase[@name='newton']/error").get("type") == "review"


def test_junit_is_valid_whatever_the_text(tmp_path):
    root = junit_of([result(AWKWARD, AWKWARD)], tmp_path)
    assert '<b>&]]> "ñ" \\x00' in root.find(".//failure").text
    assert root[0].get("name").startswith("<b>&]]>")


def test_junit_follows_an_override(tmp_path):
    graded = result(adjustments=[Adjustment(kind="override", exercise="newton", before=0, after=10)])
    graded.exercises[2].score = 10
    root = junit_of([graded], tmp_path)
    assert (root.get("failures"), root.get("errors")) == ("1", "0")


@pytest.mark.parametrize(("count", "expected"), [(0, "Submissions"), (1, "The step is"), (2, "2 / 2")])
def test_markdown_is_a_students_or_the_classs(tmp_path, count, expected):
    write_ci_outputs([result(f"s{n}") for n in range(count)], junit=None, markdown=tmp_path / "summary.md")
    assert expected in (tmp_path / "summary.md").read_text("utf-8")


@pytest.mark.parametrize("room", [2**20 - 10, 150, 3])
def test_the_step_summary_is_appended_to_within_its_limit(tmp_path, monkeypatch, room):
    summary, earlier = tmp_path / "step", "x" * (2**20 - room)
    summary.write_text(earlier)
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", str(summary))
    write_ci_outputs([result()], junit=None, markdown=None)
    text = summary.read_text("utf-8")
    assert text.startswith(earlier) and summary.stat().st_size <= 2**20
    assert ("## ana" in text, "The step is wrong" in text) == (room > 100, room > 1000)


def test_a_path_that_cannot_be_written_is_named(tmp_path):
    with pytest.raises(InputError, match="cannot be written"):
        write_ci_outputs([result()], junit=tmp_path, markdown=None)


@pytest.mark.parametrize(
    ("score", "max_score", "percent", "under"),
    [(0.29, 1, 29, False), (0.28, 1, 29, True), (0, 10, 0, False), (0, 0, 100, False), (9.99, 10, 100, True)],
)
def test_falls_under(score, max_score, percent, under):
    assert falls_under(Result(student="a", score=score, max_score=max_score, exercises=[]), percent) == under
