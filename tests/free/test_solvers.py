"""Solvers in the styles of real coursework: the right ones pass, and each slip is caught and named.

`OPTGRADE_TEST_SEEDS="a b c"` grades every solver with each of those seeds.
"""

import os
import re

import pytest

from tests.free.course import HELPERS, SOLVERS, grade, helpers_of, ids, key_of

SEEDS = os.environ.get("OPTGRADE_TEST_SEEDS", "one").split()
CENTRAL = ("bfgs-scipy", "bfgs-scipy-1", "bfgs-backtracking", "bfgs-backtracking-1", "bfgs-backtracking-2")
# Slips with no name, which on some seeds' cases converge every time.
MAY_CONVERGE = ("bfgs-backtracking-5", "newton-no_f-4", "dfp-matrices-1", "steepest_descent-exact_search-1")
RUNS = [(name, seed) for seed in SEEDS for name in SOLVERS]
RUNS += [(name, "two") for name in CENTRAL if "two" not in SEEDS]
RUNS = [
    pytest.param(*run, marks=[pytest.mark.sampled(50)] * (SOLVERS[run[0]].status == "wrong")) for run in RUNS
]


@pytest.mark.parametrize(("name", "seed"), RUNS)
def test_solver(sandbox, name, seed):
    solver = SOLVERS[name]
    helpers = helpers_of(solver.code) if solver.status == "wrong" else HELPERS
    result = grade(sandbox, key_of(solver.exercise, seed, allow=solver.allow), solver.code, helpers)
    if name in MAY_CONVERGE and result.status == "review":
        assert ids(result.diagnoses) == ["unexplained_path"]
        return
    assert ids(result.diagnoses)[:1] == solver.named.split()
    if solver.status != "wrong":
        assert result.status == solver.status
    elif solver.named in ("tol_ignored", "stops_early", "waits_for_zero"):
        assert result.status == "partial"
    else:
        assert result.status != "review" and result.score <= result.max_score / 2


def test_a_loop_that_shows_nothing_and_waits_for_zero_is_named(sandbox):
    code = SOLVERS["conjugate_gradient-final_point_and_no_cap"].code
    endless = re.sub(r"while .*:", "while not np.all(A @ x0 - b == 0):", code)
    result = grade(sandbox, key_of("conjugate_gradient"), endless)
    assert (result.status, ids(result.diagnoses)) == ("timeout", ["waits_for_zero", "timeout"])


def test_one_that_reaches_zero_by_underflow_is_named_for_it(sandbox):
    code = SOLVERS["conjugate_gradient-final_point_and_no_cap"].code
    result = grade(sandbox, key_of("conjugate_gradient"), code.replace("norm(r) > tol", "r @ r != 0"))
    assert (result.status, ids(result.diagnoses)) == ("partial", ["waits_for_zero"])


def test_a_solver_with_a_syntax_error_is_not_called_missing(sandbox):
    result = grade(sandbox, key_of("bfgs"), "def BFGS(f, g, x0):\n    print 'listo'\n    return x0\n")
    assert (result.status, ids(result.diagnoses)) == ("error", ["syntax_error"])


def test_non_breaking_spaces_do_not_hide_what_a_parameter_is_for(sandbox):
    code = SOLVERS["gradient_descent-tolerance_known_by_its_use"].code.replace("    ", "\xa0" * 4)
    assert grade(sandbox, key_of("gradient_descent"), code).status == "passed"


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("name", "slip"),
    [
        ("bfgs-scipy", ('"BFGS"', '"Newton-CG"')),
        ("modified_newton-least_eigenvalue", ("if least <= 0", "if np.linalg.det(A) <= 0")),
    ],
)
def test_a_slip_whose_symptom_depends_on_the_cases_fails(sandbox, name, slip, seed):
    solver = SOLVERS[name]
    result = grade(sandbox, key_of(solver.exercise, seed, allow=solver.allow), solver.code.replace(*slip))
    assert result.status != "review" and result.score <= result.max_score / 2
