"""A submission's exercises may share a process, and no result may show it."""

import random
from dataclasses import replace

import pytest

from grader.authoring.assignment.settings import AssignmentSettings, ExerciseSettings
from grader.grading.pipeline import grade_upload
from grader.key.build import build_key
from grader.problems.case import HIDDEN, case
from grader.sandbox.runner import Sandbox
from grader.submissions.uploads import upload_from_bytes
from tests.benchmarks.speed_solutions import solution
from tests.sandbox.jobs import job

EXERCISES = ("gradient_descent", "newton")


class Counting(Sandbox):
    alone = 0

    def run(self, job):
        self.alone += 1
        return super().run(job)


@pytest.fixture(scope="module")
def key():
    exercises = [ExerciseSettings(id=name, timeout=0.3) for name in EXERCISES]
    return build_key(AssignmentSettings(format=1, locate=False, exercise=exercises), "seed")


@pytest.fixture(scope="module")
def counting():
    with Counting() as sandbox:
        yield sandbox


def upload(first_line="pass"):
    """The line goes at the top of the first function."""
    code = "\n\n".join(solution(name, random.Random(1)) for name in EXERCISES)
    code = code.replace("max_iter):\n", f"max_iter):\n    {first_line}\n", 1)
    return upload_from_bytes("ana", "work.py", f"import numpy as np\n{code}".encode())


def test_right_work_needs_no_process_of_its_own(key, counting):
    before = counting.alone
    result = grade_upload(key, upload(), counting)
    assert (result.score, counting.alone) == (20, before)


@pytest.mark.parametrize(
    "first_line",
    [
        "pass",
        "x0 *= 1",
        "np.linalg.solve = np.linalg.inv = np.linalg.qr = np.linalg.eigh = np.linalg.lstsq = None",
        "step *= 2",
        "while True: pass",
        "__import__('os')._exit(0)",
        "len(x0) < 4 or __import__('os').write(3, b'{}\\n') / 0",
    ],
)
def test_each_result_is_that_of_the_exercise_alone(key, counting, first_line):
    together = grade_upload(key, upload(first_line), counting).exercises
    alone = [grade_upload(replace(key, exercises=(e,)), upload(first_line), counting) for e in key.exercises]
    assert together == [result.exercises[0] for result in alone]
    assert together[1].status == "passed"


@pytest.mark.parametrize("portable", [False, True])
def test_no_hidden_case_is_run_until_every_public_one_is_answered(portable):
    source = (
        "import sys\ndef solve(x0):\n    vars(sys).setdefault('seen', []).append(x0[0])\n    return sys.seen"
    )
    jobs = [
        replace(
            job(source), parameters=("x0",), cases=[case(x0=[n]), case(x0=[-n]).knowing(**{HIDDEN: True})]
        )
        for n in (1, 2)
    ]
    with Sandbox(portable) as sandbox:
        first, second = sandbox.run_together(jobs)
    assert [list(run.value) for run in (*first.runs, *second.runs)] == [
        [1],
        [1, 2, -1],
        [1, 2],
        [1, 2, -1, -2],
    ]
