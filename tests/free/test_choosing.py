"""Which of a file's functions is graded: the one that runs the method, whatever it is called."""

import re

from tests.free.course import SOLVERS, grade, ids, key_of

BFGS = SOLVERS["bfgs-backtracking"].code
SLIP = BFGS.replace(") @ H @ (", ") * H * (")
DFP = SOLVERS["dfp-matrices"].code


def graded(result):
    return result.location.code.split()[1].partition("(")[0]


def test_of_two_with_its_name_the_right_one_is_graded_and_the_report_says_so(sandbox):
    result = grade(
        sandbox, key_of("bfgs"), SLIP.replace("BFGS", "bfgs_uno") + BFGS.replace("BFGS", "bfgs_dos")
    )
    assert (result.status, graded(result)) == ("passed", "bfgs_dos")
    assert "function_chosen" in ids(result.notes)


def test_a_tag_decides(sandbox):
    tagged = SLIP.replace("def BFGS", "# optgrade: bfgs\ndef bfgs_uno")
    result = grade(sandbox, key_of("bfgs"), tagged + BFGS.replace("BFGS", "bfgs_dos"))
    assert (result.status, graded(result)) == ("partial", "bfgs_uno")


def test_one_with_no_telling_name_is_found_beside_another_method(sandbox):
    result = grade(sandbox, key_of("bfgs"), DFP + BFGS.replace("BFGS", "ejercicio3"))
    assert (result.status, graded(result)) == ("passed", "ejercicio3")


def test_a_wrong_one_with_no_telling_name_is_found_and_failed(sandbox):
    result = grade(sandbox, key_of("bfgs"), SLIP.replace("BFGS", "ejercicio3"))
    assert (ids(result.diagnoses)[0], graded(result)) == ("elementwise_product", "ejercicio3")


def test_a_right_one_of_another_name_does_not_make_up_for_the_one_meant(sandbox):
    result = grade(sandbox, key_of("bfgs"), SLIP + BFGS.replace("BFGS", "del_profesor"))
    assert (result.status, graded(result)) == ("partial", "BFGS")


def test_one_with_its_name_for_another_kind_of_problem_gets_no_zero(sandbox):
    result = grade(sandbox, key_of("coordinate_descent"), BFGS.replace("BFGS", "descenso_por_coordenadas"))
    assert result.status == "review"


def test_a_right_helper_does_not_make_up_for_the_named_function_that_raises(sandbox):
    code = "def armijo(f, df, x, p, t):\n    while f(x + t * p) > df(x) * p:\n        t /= 2\n    return t\n"
    assert grade(sandbox, key_of("armijo"), code).status == "review"


def test_one_with_a_more_general_name_does_not_hide_the_solver(sandbox):
    plain = "def newton(f, grad, hess, x, tol):\n    return x - 0.1 * solve(hess(x), grad(x))\n"
    damped = re.sub(r"def \w+", "def nbl", SOLVERS["damped_newton-backtracking"].code, count=1)
    result = grade(sandbox, key_of("damped_newton"), plain + damped)
    assert (result.status, graded(result)) == ("passed", "nbl")


def test_one_of_no_telling_name_does_not_make_up_for_one_that_cannot_be_called(sandbox):
    obscure = (
        "def metodo_bfgs(f, x0, opciones):\n    for k in opciones.pasos(1):\n        x0 = x0 - k * f(x0)\n"
    )
    assert grade(sandbox, key_of("bfgs"), obscure + BFGS.replace("BFGS", "del_profesor")).status == "review"
