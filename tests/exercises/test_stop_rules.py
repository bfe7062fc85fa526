"""Each of the five stop rules, against solutions that are written out here."""

from pathlib import Path

import pytest

from exercises.syllabus import SYLLABUS
from grader.authoring.assignment.settings import ExerciseSettings
from grader.grading.validating import validate
from grader.sandbox.runner import Sandbox
from tests.solutions.examining import Solution, grade, key_of

SOURCE = """
import numpy as np
from numpy.linalg import norm

def gradient_descent(f, grad, x0, step, tol, max_iter):
    xs, calm = [x0], 0
    while len(xs) <= max_iter:
        g = grad(xs[-1])
        if {test}:
            break
        xs.append(xs[-1] - step * g)
        calm = calm + 1 if norm(xs[-1] - xs[-2]) <= tol else 0
    return xs
"""
TESTS = {
    "gradient": "norm(g) <= tol",
    "relative": "norm(g) <= tol * norm(grad(x0))",
    "max-norm": "abs(g).max() <= tol",
    "step": "calm >= 3",
    "either": "norm(g) <= tol or calm >= 3",
}


@pytest.mark.parametrize("asked", TESTS)
def test_only_the_rule_asked_for_earns_the_stop(asked):
    key = key_of("gradient_descent", "seed", stop=asked, patience=3)
    solution = Solution(Path("solution.py"), "gradient_descent")
    with Sandbox() as sandbox:
        results = {
            name: grade(solution, key, sandbox, SOURCE.format(test=test)) for name, test in TESTS.items()
        }
    assert [name for name, result in results.items() if result.status == "passed"] == [asked]
    for result in results.values():
        assert {check.id for check in result.checks if not check.passed} <= {"stop", "solution"}


@pytest.mark.parametrize(
    ("exercise", "rule"),
    [(exercise, list(TESTS)[1 + n % 4]) for n, exercise in enumerate(e for e in SYLLABUS if e.stop_rule)],
    ids=lambda value: getattr(value, "id", value),
)
@pytest.mark.sampled(8)
def test_every_exercise_stays_valid_under_another_rule(exercise, rule):
    [key] = key_of(exercise.id, "seed", stop=rule, patience=2).exercises
    trials = validate(exercise, ExerciseSettings(id=exercise.id, stop=rule, patience=2), key)
    assert [trial.problem for trial in trials if trial.problem] == []
    assert key.public_cases
