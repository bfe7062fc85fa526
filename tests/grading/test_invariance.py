"""A verdict depends on what the code does: not on its local names, layout, comments, prints or id."""

import functools
import random

import pytest

from grader.analysis.submission import source_for
from grader.authoring.assignment.settings import AssignmentSettings, ExerciseSettings
from grader.grading.pipeline import grade_upload
from grader.key.build import build_key
from grader.submissions.uploads import upload_from_bytes
from tests.free.course import HELPERS, SOLVERS, grade, ids, key_of
from tests.grading import rewriting
from tests.solutions import examining


def verdict(result):
    """How many cases a solver gets through before its time is up depends on the machine."""
    # A function that returns nothing is told so in other words once it prints.
    named = [name.replace("only_printed", "nothing_returned") for name in ids(result.diagnoses)]
    return named[:1] if "timeout" in named else (result.status, result.score, named)


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.sampled(8)
def test_a_free_solver_keeps_its_verdict_when_rewritten(sandbox, name):
    solver = SOLVERS[name]
    key = key_of(solver.exercise, allow=solver.allow)
    source = HELPERS + solver.code
    texts = source, rewriting.rewritten(source, random.Random(name))
    before, after = (grade_upload(key, upload_from_bytes("ana", "a.py", t.encode()), sandbox) for t in texts)
    assert verdict(after.exercises[0]) == verdict(before.exercises[0])


@pytest.mark.parametrize(
    "solution",
    examining.solutions("plain", "odd", "mistaken"),
    ids=lambda solution: solution.function,
)
@pytest.mark.sampled(8)
def test_a_prescribed_solution_keeps_its_verdict_when_rewritten(sandbox, solution):
    key, source = key_of(solution.exercise, signature="prescribed"), solution.path.read_text("utf-8")
    source = source_for(source, solution.function)
    rewritten = rewriting.rewritten(source, random.Random(solution.function))
    before, after = (
        examining.grade(solution, key, sandbox, text, hurried=False) for text in (source, rewritten)
    )
    assert verdict(after) == verdict(before)


PLUGIN = """
from dataclasses import replace

from exercises import syllabus

mine = [replace(exercise, id="tarea_3") for exercise in syllabus.SYLLABUS if exercise.id == "{}"]
"""


@functools.cache
def renamed_key(exercise, allow):
    settings = ExerciseSettings(id="tarea_3", signature="free", allow=list(allow), timeout=2)
    return build_key(
        AssignmentSettings(format=1, locate=False, exercise=[settings]),
        "one",
        {"mine.py": PLUGIN.format(exercise)},
    )


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.sampled(8)
def test_a_solver_keeps_its_verdict_when_the_exercise_has_another_id(sandbox, name):
    solver = SOLVERS[name]
    result = grade(sandbox, renamed_key(solver.exercise, solver.allow), solver.code)
    assert ids(result.diagnoses)[:1] == solver.named.split()
    assert result.status == solver.status or (
        solver.status == "wrong" and result.status not in ("passed", "review")
    )


SCALED_START = """
def bfgs(f, grad, x0, tol, max_iter):
    eye = np.eye(len(x0))
    x, inverse = x0, {start}
    for _ in range(max_iter):
        if norm(grad(x)) <= tol:
            break
        d = -inverse @ grad(x)
        s = backtracking(f, x, d, grad(x)) * d
        y, x = grad(x + s) - grad(x), x + s
        if s @ y > 1e-12:
            v = eye - np.outer(s, y) / (s @ y)
            inverse = v @ inverse @ v.T + np.outer(s, s) / (s @ y)
    return x
"""


@pytest.mark.parametrize(
    "start",
    [
        "0.5 * eye",
        "np.identity(len(x0)) / 4",
        "eye\n    inverse = inverse * 0.3",
        "eye.copy()\n    inverse *= 2",
    ],
)
def test_a_first_matrix_of_its_own_is_a_doubt_however_it_is_written(sandbox, start):
    code = rewriting.with_other_indentation(SCALED_START.format(start=start), random.Random(start))
    result = grade(sandbox, key_of("bfgs"), code)
    assert (result.status, ids(result.diagnoses)) == ("review", ["own_choices"])


NEWTON = """
def newton(f, grad, hess, x0, tol, max_iter):
    xs = [x0]
    while len(xs) <= {cap} and norm(grad(xs[-1])) > tol:
        {matrix} = np.array(hess(xs[-1]))
        xs.append(xs[-1] - {step})
    return xs

def eliminate(H, b):
    for k in range(len(b)):
        for i in set(range(len(b))) - {{k}}:
            b[i], H[i] = b[i] - H[i, k] / H[k, k] * b[k], H[i] - H[i, k] / H[k, k] * H[k]
    return b / H.diagonal()
"""


@pytest.mark.parametrize("matrix", ["H", "curvatura"])
@pytest.mark.parametrize(
    ("cap", "step", "named"),
    [
        ("100", "eliminate({}, grad(xs[-1]))", "max_iter_ignored"),
        ("max_iter", "(grad(xs[-1]) / {}).mean(axis=0)", "elementwise_division"),
    ],
)
def test_dividing_by_the_hessian_is_told_by_where_the_divisor_comes_from(sandbox, matrix, cap, step, named):
    code = NEWTON.format(cap=cap, matrix=matrix, step=step.format(matrix))
    assert grade(sandbox, key_of("newton", signature="prescribed"), code).diagnoses[0].id == named
