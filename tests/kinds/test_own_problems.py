"""`like` and `problems`: a built-in exercise on the instructor's own function."""

import numpy as np
import pytest
from scipy.optimize import rosen, rosen_der, rosen_hess

from grader.authoring.assignment.settings import ExerciseSettings
from grader.authoring.catalogue import catalogue, exercises_in
from grader.errors import InputError
from grader.handout.contents import worksheet_files
from grader.key.own_problems import solve_problems
from reports.student import student_page
from tests.free.course import HELPERS, SOLVERS
from tests.handout.students import RIGHT, WRONG
from tests.kinds.homework import graded, key_of, verdict
from tests.kinds.problems import HIMMELBLAU, ROSENBROCK, problems_for

TABLE = f"""id = "himmelblau"
like = "bfgs"
function = "bfgs"
title = {{ en = "Himmelblau", es = "Función de Himmelblau" }}
statement = "Which of the four minima does it reach?"
problems = [{{ f = "{HIMMELBLAU}", x0 = [0, 0], tol = 1e-6 }}]
"""


def solved(exercise, **problem):
    return solve_problems(catalogue()[exercise], ExerciseSettings(id=exercise, problems=[problem]))[
        0
    ].expected


def test_the_statement_shows_the_function_and_every_argument_after_the_instructors_words():
    [key] = key_of(TABLE).exercises
    assert (key.id, key.title.es) == ("himmelblau", "Función de Himmelblau")
    assert (
        key.statement.en.startswith("Which of the four")
        and catalogue()["bfgs"].statement.en[:40] in key.statement.en
    )
    assert r"f(x_{1}, x_{2}) = \left(x_{1}^{2} + x_{2} - 11\right)^{2}" in key.statement.es
    assert "`x0 = [0, 0]`, `tol = 1e-06`, `max_iter = 200`" in key.statement.es


def test_the_report_has_the_students_iterations_and_both_plots(sandbox):
    result = graded(TABLE, RIGHT, sandbox)
    [run] = result.problems
    first, last = (dict(zip(run.columns, row, strict=True)) for row in (run.rows[0], run.rows[-1]))
    assert result.status == "passed" and run.passed
    assert (first["f(x)"], float(first["‖∇f(x)‖"])) == ("170", pytest.approx(np.hypot(14, 22), rel=1e-5))
    assert (last["x₁"], last["x₂"]) == ("3", "2") and float(last["‖∇f(x)‖"]) <= 1e-6
    assert run.path.student[-1] == (3, 2) and len(run.convergence.student) == int(last["k"]) + 1
    page = student_page(
        {"student": "ana", "score": 10, "max_score": 10, "exercises": [result.model_dump(mode="json")]}
    )
    assert page.count("<figure") == 2 and page.count('<table class="iterations"') == 1 and "<math" in page


def test_a_wrong_method_is_named_and_its_own_iterates_are_shown(sandbox):
    wrong, right = (graded(TABLE, code, sandbox) for code in (WRONG, RIGHT))
    plain = graded('id = "bfgs"', WRONG, sandbox)
    assert verdict(wrong) == verdict(plain) != "passed"
    assert wrong.problems[0].rows[:2] == right.problems[0].rows[:2] != wrong.problems[0].rows[:3]
    assert wrong.problems[0].rows != right.problems[0].rows and not wrong.problems[0].passed


def test_a_solver_with_its_own_line_search_is_replayed_under_the_new_id(sandbox):
    table = TABLE.replace('function = "bfgs"', 'signature = "free"')
    solver = next(s for s in SOLVERS.values() if s.exercise == "bfgs" and s.named.startswith("dfp"))
    assert graded(table, HELPERS + solver.code, sandbox).diagnoses[0].id == solver.named


def test_an_own_start_that_fails_only_on_the_instructors_function_is_left_for_review(sandbox):
    table = 'id = "conjugate_gradient"\nsignature = "free"\nproblems = [{ f = "x^2 + 10y^2", x0 = [10, 1] }]'
    code = HELPERS + SOLVERS["conjugate_gradient-from_zero"].code
    assert verdict(graded(table, code, sandbox)) == "review unsuited_choices"


def test_a_function_that_two_exercises_use_has_one_template():
    files = worksheet_files(key_of(f'id = "bfgs"\n[[exercise]]\n{TABLE}', None))
    assert files["homework.py"].count(b"def bfgs(") == files["homework.ipynb"].count(b"def bfgs(") == 1
    assert rb"check(bfgs, \"himmelblau\")" in files["homework.ipynb"]


def test_the_derivatives_are_scipys():
    objective, x = solved("newton", f=ROSENBROCK, x0=[-1.2, 1]).case["objective"], np.array([0.3, -0.8])
    for ours, theirs in (
        (objective.value, rosen),
        (objective.gradient, rosen_der),
        (objective.hessian, rosen_hess),
    ):
        np.testing.assert_allclose(ours(x), theirs(x), rtol=1e-13)


@pytest.mark.parametrize(
    ("exercise", "problem", "end"),
    [
        ("conjugate_gradient", {"f": "x^2 + 2y^2 - 2x - 8y + 1"}, [1, 2]),
        ("gradient_descent", {"f": "x1 ln(x1) + (x2 - 2)^2"}, [1 / np.e, 2]),
        ("fletcher_reeves", {"f": ROSENBROCK, "x0": [-1.2, 1], "tol": 1e-6, "max_iter": 1000}, [1, 1]),
        ("hestenes_stiefel", {"f": ROSENBROCK, "x0": [-1.2, 1]}, [1, 1]),
        ("secant", {"g": "x^2 - 2", "x0": 1, "x1": 2}, [2**0.5]),
        ("preconditioned_cg", {"f": "x^2 + x y + 2y^2 - 7y", "M": [[2, 0], [0, 4]]}, [-1, 2]),
        ("newton_1d", {"g": "x^2 - 2", "x0": "3/2"}, [2**0.5]),
        ("nelder_mead", {"f": "(u - 1)^2 + (v + 2)^2", "variables": ["u", "v"], "x0": [3, 3]}, [1, -2]),
        ("projected_gradient", {"f": "(x - 3)^2 + (y - 4)^2", "radius": 1}, [0.6, 0.8]),
        ("solve_nlp", {"f": "x + y", "h": "x^2 + y^2 - 2", "x0": [-2, -0.5]}, [-1, -1, 0.5]),
    ],
)
def test_usual_values_take_the_method_to_the_known_solution(exercise, problem, end):
    np.testing.assert_allclose(np.atleast_2d(solved(exercise, **problem).reference)[-1], end, atol=2e-3)


@pytest.mark.parametrize("exercise", exercises_in(catalogue()), ids=lambda exercise: exercise.id)
def test_every_exercise_takes_a_formula_or_says_why_not(exercise):
    if problems := problems_for(exercise):
        assert np.isfinite(solved(exercise.id, **problems[-1]).reference).all()
    else:
        with pytest.raises(InputError, match="no function that a formula could give"):
            solved(exercise.id, f="x1^2")


@pytest.mark.parametrize(
    ("exercise", "problem", "cause"),
    [
        ("bfgs", {"x0": [0, 0]}, "`f` is missing"),
        ("bfgs", {"f": "x1^2 +"}, "missing after"),
        ("bfgs", {"f": "x1^2 + w"}, "`w` is no known"),
        ("bfgs", {"f": "x1^2 + x2^2", "x0": [1, 2, 3]}, "has 2 variable"),
        ("bfgs", {"f": "x1^2", "toll": 1}, "Did you mean `tol`"),
        ("bfgs", {"f": "x1^2", "max_iter": 2.5}, "whole number"),
        ("bfgs", {"f": "x1^2", "max_iter": 10**9, "tol": 0}, "max_iter"),
        ("bfgs", {"f": "x1^2", "tol": -1}, "positive"),
        ("bfgs", {"f": "ln(x1) + x2^2", "x0": [-1, 1]}, "not defined at"),
        ("bfgs", {"f": "9^9^9^9 x1"}, "not defined at"),
        ("gradient_descent", {"f": "x^4", "x0": [2], "step": 1}, "shorter step"),
        ("conjugate_gradient", {"f": HIMMELBLAU}, "for quadratics"),
        ("barzilai_borwein", {"f": HIMMELBLAU, "x0": [0, 0], "step": 0.01}, "not convex"),
        ("preconditioned_cg", {"f": "x^2 + y^2", "M": [[1, 2], [2, 1]]}, "`M` is not"),
        ("exact_line_search", {"f": ROSENBROCK, "x": [-1.2, 1]}, "not unimodal"),
        ("frank_wolfe", {"f": "x^2 + y^2", "lower": 2, "upper": 1}, "feasible set"),
    ],
)
def test_a_problem_that_cannot_be_used_is_refused_with_its_cause(exercise, problem, cause):
    with pytest.raises(InputError, match="problem 1: ") as refused:
        solved(exercise, **problem)
    assert cause in str(refused.value)


def test_the_table_has_the_values_of_the_instructors_quadratic_with_its_constant(sandbox):
    table = 'id = "conjugate_gradient"\nsignature = "free"\nproblems = [{ f = "(x - 1)^2 + 2(y - 2)^2 + 7" }]'
    [run] = graded(table, HELPERS + SOLVERS["conjugate_gradient-from_zero"].code, sandbox).problems
    assert run.rows[-1][1:4] == ["1", "2", "7"]
