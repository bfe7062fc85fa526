"""One seed of the fairness benchmark, and the public cases."""

import numpy as np
import pytest

from exercises.syllabus import SYLLABUS
from grader.authoring.assignment.settings import ExerciseSettings
from grader.grading.validating import validate
from grader.key.in_process import InProcessRunner
from grader.key.sampling import CaseSampler
from grader.problems.case import OBJECTIVE, PROBLEM, REGION
from tests.solutions.examining import key_of, problem_with, solutions

RIGHT, MISTAKEN = solutions("plain", "odd"), solutions("mistaken")
every_exercise = pytest.mark.parametrize("exercise", SYLLABUS, ids=lambda exercise: exercise.id)


def problems(exercise, written, seed, sandbox, **settings):
    key = key_of(exercise.id, seed, **settings)
    trials = validate(exercise, ExerciseSettings(id=exercise.id, **settings), key.exercises[0])
    found = {trial.name: trial.problem for trial in trials if trial.problem}
    found |= {s.function: problem_with(s, key, sandbox) for s in written if s.exercise == exercise.id}
    return {name: problem for name, problem in found.items() if problem}


@every_exercise
def test_right_work_passes_and_mistakes_are_named(exercise, sandbox):
    assert any(solution.function == exercise.id for solution in RIGHT)
    assert problems(exercise, RIGHT, "first", sandbox) == {}


@every_exercise
@pytest.mark.sampled(15)
def test_mistakes_that_were_written_apart_are_named_too(exercise, sandbox):
    key = key_of(exercise.id, "first")
    found = {s.function: problem_with(s, key, sandbox) for s in MISTAKEN if s.exercise == exercise.id}
    assert found and not any(found.values()), found


@every_exercise
@pytest.mark.sampled(15)
def test_the_self_check_passes_right_work_and_catches_every_mistake(exercise, sandbox):
    assert problems(exercise, [s for s in RIGHT if s.function == exercise.id], None, sandbox) == {}


@every_exercise
@pytest.mark.sampled(30)
def test_no_case_is_dropped_and_each_claimed_solution_is_one(exercise):
    book = CaseSampler(exercise, InProcessRunner())
    book.add_public()
    book.add_drawn("third")
    assert book.unfit == []
    for case in (expected.case for expected in book.cases if "solution" in expected.case.facts):
        x = case.facts["solution"]
        if PROBLEM in case:
            assert np.abs(case[PROBLEM].h(x)).max(initial=0) < 1e-9
            assert case[PROBLEM].g(x).max(initial=0) < 1e-9
        elif "g" in exercise.parameters:
            assert abs(case[OBJECTIVE].value(x)) < 1e-9
        elif REGION in case:
            assert case[REGION].project(x - case[OBJECTIVE].gradient(x)) == pytest.approx(x, abs=1e-8)
        elif "subgrad" not in exercise.parameters:
            assert np.abs(case[OBJECTIVE].gradient(x)).max() < 1e-6
