"""What is said before it takes effect, and when work is graded again."""

import os
import subprocess
import sys

import pytest

from tests.batch.course import DEADLY, RIGHT, SLIP, results
from tests.course.samples import IN_WANT


def test_a_changed_seed_is_said_before_grading(course):
    course.set_up({"ana.py": SLIP})
    assert "Warning" not in course.grade() + course.grade()
    course.write("hw/secret.seed", "another")
    assert "The seed is not the one that" in course.grade()
    assert "seed: marked" in course.command("history", "out")


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a pseudo-terminal")
def test_at_a_terminal_the_instructor_can_stop_it(course):
    course.set_up({"ana.py": SLIP})
    course.grade()
    course.write("hw/secret.seed", "another")
    before = {path: path.read_bytes() for path in (course.path / "out").rglob("*") if path.is_file()}
    keyboard, terminal = os.openpty()
    os.write(keyboard, b"n\n")
    command = [sys.executable, "-m", "grader", "grade", "hw", "in", "--out", "out", "--jobs", "1"]
    assert (
        subprocess.run(command, stdin=terminal, stderr=terminal, stdout=terminal, timeout=120).returncode == 2
    )
    os.close(terminal)
    assert b"The seed is not" in os.read(keyboard, 4096)
    os.close(keyboard)
    assert {path: path.read_bytes() for path in before} == before


def test_a_dropped_overrides_option_is_said_and_the_file_can_come_back(course):
    course.set_up({"ana.py": SLIP})
    course.override("ana", 12, "--overrides", "mine.csv")
    course.grade(overrides=course.path / "mine.csv")
    assert f"To keep it, pass --overrides {course.path / 'mine.csv'}" in course.grade()
    assert course.scores()["ana"][0] == 10
    assert "Warning" not in course.grade(overrides=course.path / "mine.csv")
    assert course.scores()["ana"][0] == 12


def test_someone_elses_grades_are_said_and_kept(course):
    course.set_up({"ana.py": SLIP})
    (course.path / "out").mkdir()
    course.write("out/grades.csv", "the exam")
    assert "It will be replaced, and kept as grades.before-1.csv" in course.grade()
    course.write("out/grades.csv", edited := course.read("out/grades.csv").replace("10,20", "15,20"))
    assert "kept as grades.before-2.csv" in course.grade()
    assert [course.read(f"out/grades.before-{n}.csv") for n in (1, 2)] == ["the exam", edited]

    (course.path / "hw").rename(course.path / "first")
    course.set_up({"ana.py": RIGHT})
    course.write("first/assignment.toml", course.read("first/assignment.toml").replace("Tarea", "Otra"))
    course.grade()
    ran = course.run("grade", "first", "in", "--out", "out", "--jobs", 1)
    assert "holds the grades of another assignment, 'Tarea'" in ran.err
    assert "20,20,graded" in course.read("out/grades.before-3.csv")


def test_a_regrade_can_be_forced(course):
    course.set_up({"ana.py": SLIP, "bo.py": RIGHT})
    course.grade()
    assert "2 graded" in course.command("grade", "hw", "in", "--out", "out", "--jobs", 1, "--regrade")
    assert "0 graded" in course.grade()
    (course.path / "out/students/bo/result.json").unlink()
    assert "1 graded" in course.grade()


def test_a_result_whose_cause_is_not_the_students_is_graded_again_by_every_run(course):
    course.set_up({"ana.py": RIGHT, "bo.py": DEADLY, "cy.py": IN_WANT})
    course.grade()
    assert results(course.path / "out")["cy"]["exercises"][0]["retry"]
    assert "2 graded, 1 kept" in course.grade()
