"""Solvers in the styles of real coursework: the right ones pass, and each slip is caught and named."""

import os

import pytest

from tests.free.course import SOLVERS, grade, ids, key_of

SEEDS = os.environ.get("OPTGRADE_TEST_SEEDS", "one").split()


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("solver", SOLVERS.values(), ids=str)
def test_solver(sandbox, solver, seed):
    result = grade(sandbox, key_of(solver.exercise, seed, allow=solver.allow), solver.code)
    assert ids(result.diagnoses)[:1] == solver.named.split()
    if solver.status == "wrong":
        assert result.status not in ("passed", "review")
    else:
        assert result.status == solver.status
