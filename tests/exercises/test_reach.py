"""Faults that show only late in a run, or only on unusual input, cost at least half."""

import pytest

from tests.solutions.examining import grade, key_of, solutions

PLAIN = {solution.exercise: solution for solution in solutions("plain")}
SLIPS = [
    ("bfgs", "grad(x) - g)", "grad(x) - g) if len(xs) % 15 else np.eye(len(x))"),
    ("fletcher_reeves", "(old @ old) * d", "(old @ old) * d * bool(len(xs) % 12)"),
    ("nesterov", "(k - 1) / (k + 2)", "min((k - 1) / (k + 2), 0.95)"),
    ("heavy_ball", "beta * (x - previous)", "min(beta, 0.9) * (x - previous)"),
    ("frank_wolfe", "2 / (k + 2)", "max(2 / (k + 2), 0.02)"),
    ("lbfgs", "S[-m:], Y[-m:]", "S[-min(m, 10) :], Y[-min(m, 10) :]"),
    ("barzilai_borwein", "(s @ s) / (s @ y)", "min((s @ s) / (s @ y), 10)"),
    ("sr1_update", "np.linalg.norm(v) * np.linalg.norm(y)", "np.linalg.norm(s) * np.linalg.norm(y)"),
    ("dogleg", "np.linalg.norm(pB) <= radius", "np.linalg.norm(pB) <= 1.01 * radius"),
    ("armijo", "(grad(x) @ d):", "(grad(x) @ d) and alpha > 1e-3:"),
    ("exact_step_quadratic", "-(g @ d) / (d @ Q @ d)", "min(-(g @ d) / (d @ Q @ d), 1)"),
    ("identity_modification", "np.diag(L).min()", "L[-1, -1]"),
    ("trust_region", "(1 - 1e-8) * radius", "0.9 * radius"),
    ("admm_lasso", "np.sign(x + u)", "np.sign(x + z)"),
    ("project_ball", "distance <= radius", "distance <= 1.01 * radius"),
    ("project_ball", "distance <= radius", "0 < distance <= radius"),
    ("project_psd", "np.maximum(values, 0)", "values if np.linalg.det(Z) > 0 < Z[0, 0] else values.clip(0)"),
]


@pytest.mark.parametrize(("exercise", "right", "wrong"), SLIPS)
def test_a_rare_slip(sandbox, exercise, right, wrong):
    solution = PLAIN[exercise]
    source = solution.path.read_text(encoding="utf-8")
    assert right in source
    result = grade(solution, key_of(exercise, "reach"), sandbox, source.replace(right, wrong))
    assert result.status == "partial" and result.score <= result.max_score / 2


def test_a_run_that_integers_stall_is_not_called_aliased(sandbox):
    [solution] = [s for s in solutions("mistaken") if s.function == "coordinate_descent__integer_array"]
    result = grade(solution, key_of(solution.exercise, "3"), sandbox, hurried=False)
    assert result.diagnoses[0].id == "integer_array"
