"""Work that fails our cases, and may be right for the student's own statement, is left for review."""

import pytest

from tests.free.course import IMPORTS, grade, ids, key_of

EXAMPLES = {
    "only_two_variables": (
        "gradient_descent",
        """
def descenso(grad, x, tol):
    while norm(grad(x)) > tol:
        x = np.array([x[0] - 0.02 * grad(x)[0], x[1] - 0.02 * grad(x)[1]])
    return x
""",
    ),
    "one_step": ("newton", "def newton(df, ddf, x):\n    return x - solve(ddf(x), df(x))\n"),
    "declines_cases": (
        "bisection",
        """
def biseccion(df, a, b, eps):
    if not df(a) < 0 < df(b):
        raise ValueError("no hay un mínimo")
    while b - a > eps:
        m = (a + b) / 2
        a, b = (m, b) if df(m) < 0 else (a, m)
    return (a + b) / 2
""",
    ),
    "special_case": (
        "steepest_descent",
        """
import sympy as sp
def maximo_descenso(f, variables, x, tol):
    for _ in range(5):
        g = np.array([float(sp.diff(f, v).subs(dict(zip(variables, x)))) for v in variables])
        x = x - 0.01 * g
    return x[len(x)]
""",
    ),
}


@pytest.mark.parametrize("reason", EXAMPLES)
def test_it_needs_review(sandbox, reason):
    exercise, code = EXAMPLES[reason]
    result = grade(sandbox, key_of(exercise), code)
    assert (result.status, ids(result.diagnoses)[:1]) == ("review", [reason])


def test_with_the_statements_arguments_two_variables_are_a_mistake(sandbox):
    code = EXAMPLES["only_two_variables"][1].replace("(grad, x, tol)", "(f, grad, x, step, tol, max_iter)")
    code = code.replace("0.02", "step").replace("while norm(grad(x)) > tol:", "for _ in range(max_iter):")
    result = grade(sandbox, key_of("gradient_descent"), code)
    assert result.status != "review" and result.score < result.max_score


def test_a_function_that_cannot_be_called_is_not_missing(sandbox):
    code = "def numdiff(func, x, par):\n    return [func(x + e, par) for e in par.shifts]\n"
    assert grade(sandbox, key_of("finite_difference_gradient"), code, IMPORTS).status == "review"


def test_steepest_descent_in_spanish_is_no_maximiser(sandbox):
    code = (
        "def descenso_maximo(df, x, t, n):\n    for _ in range(n):\n        x = x + t * df(x)\n    return x"
    )
    assert grade(sandbox, key_of("gradient_descent"), code).score < 5
