"""Giving each parameter of a function its role, and saying so when that cannot be done."""

import re
import tomllib

import pytest

from grader.authoring.assignment.settings import AssignmentSettings, CallSettings, ExerciseSettings
from grader.grading.pipeline import grade_upload
from grader.key.build import build_key
from grader.submissions.uploads import upload_from_bytes
from tests.free.course import SOLVERS, grade, ids, key_of

BFGS = SOLVERS["bfgs-backtracking"].code
OBSCURE = BFGS.replace("gradf", "u").replace("x0, tol", "x0, zeta, tol").replace("1e-12", "zeta")


def pasted(result):
    """The line of the review, read as `bindings.toml` would be."""
    [line] = re.findall(r'`("ana"\..*?)`', result.diagnoses[0].message)
    return tomllib.loads(line)["ana"]["bfgs"]


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("secciónDorada", "golden_section"),
        ("gradiente_conjugado", "conjugate_gradient"),
        ("gradiente_congugado", "conjugate_gradient"),
        ("metodo_nesterov", "nesterov"),
        ("BGFS", "bfgs"),
        ("actualizar_bfgs", "bfgs_update"),
        ("NewtonModificado", "modified_newton"),
        ("gradiente_proyectado", "projected_gradient"),
        ("cg_from_scratch", "conjugate_gradient"),
        ("cgfr", "fletcher_reeves"),
        ("rosenbrock", None),
        ("gradiente_conjugado_armijo", "conjugate_gradient"),
        ("steepest_descent_armijo_line_search", "gradient_descent_armijo"),
        ("broyden_fletcher_goldfarb_shanno", "bfgs"),
        ("bfgs_strong_wolfe", "bfgs"),
        ("newton_finite_differences", "newton"),
        ("subgradient_lasso", "subgradient_descent"),
        ("gradiente_numerico", "finite_difference_gradient"),
        ("cuasi_newton", "quasi_newton"),
    ],
)
def test_names_in_either_language(name, method):
    assert key_of("bfgs").lexicon.method_named(name) == method


def test_the_report_says_how_it_was_called(sandbox):
    result = grade(sandbox, key_of("bfgs"), BFGS, language="es")
    notes = {note.id: note.message for note in result.notes}
    assert notes["called_as"] == "Se llamó como `BFGS(f=f, gradf=grad, x0=x0, tol=tol, max_iter=max_iter)`."
    assert {"own_steps", "iterates_from_trace"} <= set(notes)


@pytest.mark.parametrize(
    "beside",
    [
        "def bfgs(f, grad, x0, line_search, tol, max_iter):\n    raise NotImplementedError\n",
        "def graficar_bfgs(f, puntos, tol):\n    print(puntos)\n",
        "def actualizar_bfgs(H, s, y):\n    return H\n",
        SOLVERS["dfp-matrices"].code,
    ],
    ids=["template", "plot", "update", "another solver"],
)
def test_what_stands_beside_the_solver_is_not_taken_for_it(sandbox, beside):
    assert grade(sandbox, key_of("bfgs"), BFGS.replace("BFGS", "metodo_bfgs") + beside).status == "passed"


def test_a_file_with_no_solver_is_missing(sandbox):
    assert grade(sandbox, key_of("bfgs"), "").status == "missing"


def test_the_line_to_paste_settles_an_unknown_parameter(sandbox):
    code = OBSCURE.replace("zeta, tol", "zeta, w, tol").replace("np.eye(len(x0))", "np.eye(len([*x0, *w]))")
    result = grade(sandbox, key_of("bfgs"), code)
    line = pasted(result)
    assert (result.status, line["arguments"]["u"], line["arguments"]["zeta"]) == ("review", "?", "?")
    unedited = grade(sandbox, key_of("bfgs"), code, bindings={"bfgs": CallSettings(**line)})
    assert unedited.status == "review"
    del line["arguments"]["zeta"], line["arguments"]["w"]
    stated = CallSettings(arguments=line["arguments"] | {"u": "grad"}, fixed={"zeta": 1e-12, "w": []})
    assert grade(sandbox, key_of("bfgs"), code, bindings={"bfgs": stated}).status == "passed"


@pytest.mark.parametrize(
    "stated", [{"arguments": {"nope": "f"}}, {"arguments": {"gradf": "gradient"}}, {"fixed": {"c": 1}}]
)
def test_a_binding_that_does_not_fit_is_not_the_students_fault(sandbox, stated):
    result = grade(sandbox, key_of("bfgs"), BFGS, bindings={"bfgs": CallSettings(**stated)})
    assert (result.status, ids(result.diagnoses)) == ("review", ["bad_binding"])


def test_the_assignment_may_state_the_call(sandbox):
    settings = ExerciseSettings(id="bfgs", function="BFGS", arguments={"u": "grad"}, fixed={"zeta": 1e-12})
    key = build_key(AssignmentSettings(format=1, exercise=[settings]), "one")
    assert grade(sandbox, key, OBSCURE).status == "passed"
    assert grade(sandbox, key, OBSCURE.replace(") @ H @ (", ") * H * (")).score <= 5


def test_a_solver_of_formulas_needs_review(sandbox):
    code = "def bfgs(f, x0, tol):\n    return f.diff().subs(x0)\n"
    result = grade(sandbox, key_of("bfgs"), code)
    assert (result.status, ids(result.diagnoses)) == ("review", ["call_refused"])
    assert "diff" in result.diagnoses[0].evidence.summary


def test_scipy_needs_to_be_allowed(sandbox):
    result = grade(sandbox, key_of("bfgs"), SOLVERS["bfgs-scipy"].code)
    assert (result.score, ids(result.diagnoses)) == (0, ["forbidden_optimiser"])


@pytest.mark.parametrize(
    ("exercise", "code", "slip"),
    [
        (
            "armijo",
            "def armijo(x, p, fun, df, alpha0, rho, c1):\n"
            "    return backtracking(fun, x, p, df(x), alpha0, rho, c1)\n",
            ("alpha0, rho, c1)\n", "alpha0, rho, 0 * c1)\n"),
        ),
        (
            "project_ball",
            "def proyeccion_bola(x, centro, r):\n"
            "    return centro + (x - centro) * min(1, r / norm(x - centro))\n",
            ("min(1,", "max(1,"),
        ),
    ],
)
def test_an_exercise_that_returns_one_value_is_bound_by_role_too(sandbox, exercise, code, slip):
    assert grade(sandbox, key_of(exercise), code).status == "passed"
    assert grade(sandbox, key_of(exercise), code.replace(*slip)).score <= 5


@pytest.mark.parametrize(
    ("exercise", "code"),
    [
        ("bfgs", "def bfgs(f, grad, x0):\n    return x0\n"),
        ("bfgs", "def bfgs(f, grad, x0, tol, max_iter):\n    return 'x', {}, [[1], [2, 3]], x0 * np.nan\n"),
        ("golden_section", "def golden(f, a, b, tol):\n    return (a + b) / 2\n"),
        ("conjugate_gradient", "def cg(A, b, x0, tol, max_iter):\n    return x0\n"),
    ],
)
def test_no_attempt_earns_nothing_and_needs_no_review(sandbox, exercise, code):
    result = grade(sandbox, key_of(exercise), code)
    assert (result.status, result.score) == ("failed", 0)


DESCENT = """
def descenso({parameters}, x0, alpha, tol, max_iter):
    x = x0
    for _ in range(max_iter):
        {gradient}
        if norm(g) <= tol:
            break
        x = x - alpha * g
    return x
"""
EXAMPLE = "def f(x):\n    return x @ x\ndef gradf(x):\n    return 2 * x\n"


@pytest.mark.parametrize(
    ("parameters", "gradient"),
    [
        ("problema", "g = problema.grad(x)"),
        ("problema", "g = problema['gradiente'](x)"),
        ("ambos", "valor, g = ambos(x)"),
        ("u", "g = u(x)"),
        ("verbose", "g = gradf(x)"),
    ],
    ids=["object", "dict", "value and gradient", "no telling name", "global"],
)
def test_the_problem_is_offered_in_the_form_that_it_wants(sandbox, parameters, gradient):
    code = EXAMPLE + DESCENT.format(parameters=parameters, gradient=gradient)
    assert grade(sandbox, key_of("gradient_descent"), code).status == "passed"
    assert grade(sandbox, key_of("gradient_descent"), code.replace("alpha * g", "alpha * g * g")).score <= 5


@pytest.mark.parametrize(
    "code",
    [
        "w = np.ones(2)\nfor _ in range(50):\n    w = w - 0.1 * (2 * w)\n",
        "def ajustar(X, y, tasa):\n    w = np.zeros(2)\n    for _ in range(50):\n"
        "        w = w - tasa * X.T @ (X @ w - y)\n    return w\n",
        "def nesterov(w):\n    for _ in range(50):\n        w = w - 0.1 * (2 * w)\n    return w\n",
    ],
    ids=["script", "function", "misnamed"],
)
def test_a_problem_written_into_the_code_is_shown_for_review(sandbox, code):
    [result] = grade_upload(
        key_of("gradient_descent"),
        upload_from_bytes("ana", "t.py", f"import numpy as np\n{code}".encode()),
        sandbox,
    ).exercises
    assert (result.status, ids(result.diagnoses)) == ("review", ["built_in_problem"])
    assert "w = w - " in result.source


def test_a_plain_bug_is_an_error_at_its_line(sandbox):
    code = "def cg(A, b, x0, tol):\n    for k in len(b):\n        x0 = x0 - A @ x0\n    return x0\n"
    result = grade(sandbox, key_of("conjugate_gradient"), code)
    assert (result.status, result.diagnoses[0].location.code.strip()) == ("error", "for k in len(b):")


@pytest.mark.parametrize("call", ["buscar(f, x, d, 0, 5, 1e-3)", "buscar(f, grad, x, g, direccion=d)"])
def test_a_line_search_is_offered_with_the_signature_that_it_expects(sandbox, call):
    code = DESCENT.format(parameters="f, grad, buscar", gradient="d = -(g := grad(x))")
    code = code.replace("alpha, ", "").replace("- alpha * g", f"+ {call} * d").replace("descenso", "cauchy")
    assert grade(sandbox, key_of("steepest_descent"), code).status == "passed"
    assert (
        grade(sandbox, key_of("steepest_descent"), code.replace("grad(x))", "grad(x)) * np.abs(g)")).score
        <= 5
    )


def test_a_matrix_is_offered_as_an_operator(sandbox):
    code = SOLVERS["conjugate_gradient-final_point_and_no_cap"].code
    code = re.sub(r"A @ (\w+)", r"A(\1)", code)
    assert "A(p)" in code and grade(sandbox, key_of("conjugate_gradient"), code).status == "passed"


@pytest.mark.parametrize(
    ("parameters", "gradient"),
    [
        ("grad, datos", "g = grad(x, datos)"),
        ("f, grad", "g = grad(f, x)"),
        ("grad, x_opt", "g, error = grad(x), np.ones(len(x)) @ (x - x_opt.copy())"),
    ],
    ids=["data for the oracle", "f for its gradient", "a known solution"],
)
def test_an_argument_that_the_method_does_not_need_is_made_up(sandbox, parameters, gradient):
    code = DESCENT.format(parameters=parameters, gradient=gradient)
    assert grade(sandbox, key_of("gradient_descent"), code).status == "passed"
    assert grade(sandbox, key_of("gradient_descent"), code.replace("- alpha * g", "+ alpha * g")).score <= 5
