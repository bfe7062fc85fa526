import numpy as np
import pytest

from grader.problems.case import Case
from grader.sandbox.protocol import Job, Limits
from grader.sandbox.runner import Sandbox


@pytest.fixture(scope="session")
def observe():
    """Calls the extracted function twice with `x0 = [1, 2]`, in the real sandbox."""
    with Sandbox() as sandbox:

        def run(submission, function="solve", seconds=5.0, **options):
            extract = submission.extract(function, **options)
            cases = [Case({"x0": np.array([1.0, 2.0])})] * 2
            return sandbox.run(Job(extract.program, extract.function, ("x0",), cases, limits=Limits(seconds)))

        yield run


@pytest.fixture
def answer(observe):
    """What the function returns, given that nothing which was run failed."""

    def run(submission, function="solve", **options):
        seen = observe(submission, function, **options)
        assert (seen.failure, seen.skipped, seen.forbidden, seen.mismatch) == (None, (), (), False)
        assert [run.failure for run in seen.runs] == [None, None]
        first, second = (np.asarray(run.value).tolist() for run in seen.runs)
        assert first == second
        return first

    return run
