"""A prescribed signature that returns only its last point earns what the trace supports."""

import pytest

from tests.free.course import grade, ids, key_of

LOOP = """
def {name}({parameters}):
    x, xs, k = x0, [x0], 0
    {before}
    while k < max_iter and norm({measure}) > tol:
        {step}
        xs.append(x)
        k += 1
    return RESULT
"""
METHODS = {
    "gradient_descent": (
        "f, grad, x0, step",
        "",
        "grad(x)",
        "x = x - step * grad(x)",
        ("- step", "- 0.9 * step"),
    ),
    "nesterov": (
        "f, grad, x0, alpha",
        "",
        "grad(x)",
        "y = x + (k - 1) / (k + 2) * (x - xs[max(k - 1, 0)]); x = y - alpha * grad(y)",
        ("grad(y)", "grad(x)"),
    ),
    "newton": (
        "f, grad, hess, x0",
        "",
        "grad(x)",
        "x = x - solve(hess(x), grad(x))",
        ("hess(x)", "hess(x0)"),
    ),
    "bfgs": (
        "f, grad, x0, line_search",
        "H = I = np.eye(len(x))",
        "grad(x)",
        "d = -H @ grad(x); s = line_search(x, d) * d; y = grad(x + s) - grad(x); x = x + s; "
        "V = I - np.outer(s, y) / (s @ y); H = V @ H @ V.T + np.outer(s, s) / (s @ y)",
        ("V @ H @ V.T", "V.T @ H @ V"),
    ),
    "conjugate_gradient": (
        "A, b, x0",
        "p = r = b - A @ x",
        "r",
        "a = r @ r / (p @ A @ p); x = x + a * p; new = b - A @ x; p = new + new @ new / (r @ r) * p; r = new",
        ("new @ new / (r @ r)", "norm(new) / norm(r)"),
    ),
    "projected_gradient": (
        "f, grad, project, x0, s, alpha",
        "",
        "project(x - s * grad(x)) - x",
        "x = x + alpha * (project(x - s * grad(x)) - x)",
        ("+ alpha *", "+ alpha ** 0 *"),
    ),
    "frank_wolfe": (
        "f, grad, lmo, x0",
        "",
        "[grad(x) @ (x - lmo(grad(x)))]",
        "x = x + 2 / (k + 2) * (lmo(grad(x)) - x)",
        ("2 / (k + 2)", "1 / (k + 1)"),
    ),
}


def graded(sandbox, exercise, result, change=("", "")):
    parameters, before, measure, step, _ = METHODS[exercise]
    code = LOOP.format(
        name=exercise, parameters=f"{parameters}, tol, max_iter", before=before, measure=measure, step=step
    )
    return grade(
        sandbox, key_of(exercise, signature="prescribed"), code.replace("RESULT", result).replace(*change)
    )


@pytest.mark.parametrize("result", ["x", "x, 0.5, k"])
@pytest.mark.parametrize("exercise", METHODS)
def test_the_final_point_alone_earns_everything_with_a_note(sandbox, exercise, result):
    found = graded(sandbox, exercise, result)
    assert found.status == "passed"
    assert {"iterates_from_trace", "iterates_from_caps"} & set(ids(found.notes))


@pytest.mark.parametrize("exercise", METHODS)
def test_a_mistake_gets_the_name_that_it_has_with_a_history(sandbox, exercise):
    slip = METHODS[exercise][-1]
    with_history, without = graded(sandbox, exercise, "xs", slip), graded(sandbox, exercise, "x", slip)
    assert without.score <= 5
    assert without.diagnoses[0].id == with_history.diagnoses[0].id


@pytest.mark.parametrize(
    "result",
    [
        "x, xs if len(x) == 2 else None",
        "x, [f(z) for z in xs]",
        "x, [grad(z) for z in xs]",
        "x, np.round(xs, 3)",
        "x, [z[:2] for z in xs]",
    ],
)
@pytest.mark.parametrize("exercise", ["gradient_descent", "bfgs"])
def test_an_odd_history_beside_the_final_point_costs_nothing(sandbox, exercise, result):
    assert graded(sandbox, exercise, result).status == "passed"


@pytest.mark.parametrize("result", ["x0", "[x0]", "f(x)", "[f(z) for z in xs]", "print(x)"])
def test_no_point_earns_nothing(sandbox, result):
    assert graded(sandbox, "gradient_descent", result).score == 0


@pytest.mark.parametrize(
    "result",
    [
        "grad(x)",
        "-x",
        "xs[len(xs) // 8]",
        "xs[:6]",
        "[grad(z) for z in xs]",
        "xs[::3] + [x]",
        "[x0, x]",
        "[k, *xs[1:]]",
        "x if k < max_iter else None",
    ],
)
def test_a_wrong_history_or_a_point_that_is_not_the_last_costs_points(sandbox, result):
    assert graded(sandbox, "gradient_descent", result).status in ("partial", "failed")


@pytest.mark.parametrize(
    ("exercise", "change"),
    [
        ("gradient_descent", ("k < max_iter and ", "")),
        ("gradient_descent", ("> tol", "> tol / 1000")),
        ("conjugate_gradient", ("> tol", "> tol / 1000")),
    ],
)
def test_the_stop_is_still_judged(sandbox, exercise, change):
    with_history, without = graded(sandbox, exercise, "xs", change), graded(sandbox, exercise, "x", change)
    assert (without.status, without.diagnoses[0].id) == ("partial", with_history.diagnoses[0].id)


def test_with_no_oracle_to_watch_a_cap_that_is_ignored_needs_review(sandbox):
    result = graded(sandbox, "conjugate_gradient", "x", ("k < max_iter and ", ""))
    assert (result.status, ids(result.diagnoses)) == ("review", ["no_iterates"])
