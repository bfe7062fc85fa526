"""Finding the function, giving each parameter its role, and saying so when that cannot be done."""

import re
import tomllib

import pytest

from grader.authoring.assignment.settings import AssignmentSettings, CallSettings, ExerciseSettings
from grader.key.build import build_key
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


def test_two_candidates_need_review_and_a_tag_settles_it(sandbox):
    code = BFGS.replace("BFGS", "bfgs_uno") + BFGS.replace("BFGS", "bfgs_dos")
    result = grade(sandbox, key_of("bfgs"), code)
    assert (result.status, ids(result.diagnoses)) == ("review", ["which_function"])
    assert pasted(result) == {"function": "bfgs_uno"}
    tagged = grade(sandbox, key_of("bfgs"), code.replace("def bfgs_dos", "# optgrade: bfgs\ndef bfgs_dos"))
    assert (tagged.status, tagged.location.code[:12]) == ("passed", "def bfgs_dos")


def test_a_solver_with_no_telling_name_is_never_guessed(sandbox):
    result = grade(sandbox, key_of("bfgs"), BFGS.replace("BFGS", "ejercicio3"))
    assert (result.status, pasted(result)) == ("review", {"function": "ejercicio3"})


def test_a_file_with_no_solver_is_missing(sandbox):
    assert grade(sandbox, key_of("bfgs"), "").status == "missing"


def test_the_line_to_paste_settles_an_unknown_parameter(sandbox):
    result = grade(sandbox, key_of("bfgs"), OBSCURE)
    line = pasted(result)
    assert (result.status, line["arguments"]["u"], line["arguments"]["zeta"]) == ("review", "?", "?")
    unedited = grade(sandbox, key_of("bfgs"), OBSCURE, bindings={"bfgs": CallSettings(**line)})
    assert unedited.status == "review"
    del line["arguments"]["zeta"]
    stated = CallSettings(arguments=line["arguments"] | {"u": "grad"}, fixed={"zeta": 1e-12})
    assert grade(sandbox, key_of("bfgs"), OBSCURE, bindings={"bfgs": stated}).status == "passed"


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


@pytest.mark.parametrize(
    ("parameters", "reason"),
    [("x0, tol", "no_problem_taken"), ("gradf, x0, tol", "own_problem")],
)
def test_a_solver_tied_to_its_own_example_needs_review(sandbox, parameters, reason):
    example = "def f(x):\n    return x[0] ** 2 + x[1] ** 4\n"
    example += "def gradf(x):\n    return np.array([2 * x[0], 4 * x[1] ** 3])\n"
    result = grade(sandbox, key_of("bfgs"), example + BFGS.replace("f, gradf, x0, tol", parameters))
    assert (result.status, ids(result.diagnoses)) == ("review", [reason])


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
