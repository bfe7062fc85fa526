"""Values, formulas and choices: any right form passes, and a wrong one is told why."""

import json

import pytest

from grader.authoring.assignment.loading import load_assignment
from grader.errors import InputError
from tests.kinds.homework import graded, key_of, verdict

IMPORTS = "import math\nimport numpy as np\nimport sympy as sp\nfrom fractions import Fraction\n"
VECTOR = 'id = "a"\nkind = "value"\nanswer = [-0.1, 1, 2]'
NUMBER = 'id = "a"\nkind = "value"\nanswer = "sqrt(2)/2"'
HALF = 'id = "a"\nkind = "value"\nanswer = 0.5\ntimeout = 0.2'
ZERO = 'id = "a"\nkind = "value"\nanswer = [0, 0]'
MATRIX = 'id = "a"\nkind = "value"\nanswer = [[1, 2], [3, 4]]'
GRADIENT = 'id = "a"\nkind = "formula"\nvariables = ["x1", "x2"]\nanswer = ["x1/50", "2*(x2 + 100)"]'
JACOBIAN = 'id = "a"\nkind = "formula"\nvariables = ["x", "y"]\nanswer = [["y", "x^2"], [0, "exp(y)"]]'
ONE = 'id = "a"\nkind = "choice"\nchoices = ["convexa", "cóncava", "x ≠ 0", "x = 0", 2]\nanswer = "cóncava"'
SEVERAL = 'id = "a"\nkind = "choice"\nchoices = ["LICQ", "MFCQ", "Slater"]\nanswer = ["MFCQ", "Slater"]'


def formula(answer, more=""):
    return f'id = "a"\nkind = "formula"\nvariables = ["x", "y"]\nanswer = "{answer}"\n{more}'


CASES = [
    (VECTOR, "a = (-0.1, 1, 2)", "passed"),
    (VECTOR, "a = np.array([[-0.1], [1], [2.001]])", "passed"),
    (VECTOR, "a = [Fraction(-1, 10), sp.Integer(1), '2,0']", "passed"),
    (VECTOR, "a = '(-1/10, 1, 2)'", "passed"),
    (VECTOR, "a = sp.Matrix([sp.Rational(-1, 10), 1, sp.sqrt(4)])", "passed"),
    (VECTOR, "H = np.diag([10, 3, -1])\ng = [1, -3, 2]\na = -np.linalg.solve(H, g)\nH = None", "passed"),
    (VECTOR, "x = sp.symbols('x1:4')\na = sp.solve([10*x[0] + 1, x[1] - 1, x[2] - 2], dict=True)", "passed"),
    (VECTOR, "a = ...\na = np.zeros(3)\nfor i, v in enumerate([-0.1, 1, 2]):\n    a[i] = v", "passed"),
    (VECTOR, "a = [0, 0, 0]\na = [-0.1, 1, 2]\na = ...\n1/0", "passed"),
    (VECTOR, "def a():\n    return -0.1, 1, 2", "passed"),
    (VECTOR, "a = '(-0,1; 1; 2,0)'", "passed"),
    (VECTOR, "a = 'd1 = -0.1, d2 = 1, d3 = 2'", "passed"),
    (VECTOR, "a = '(-0.1 1 2)'", "passed"),
    (VECTOR, "a = [np.array([-0.1]), 1, [2]]", "passed"),
    (VECTOR, "a = [0.1, -1, -2]", "failed wrong_sign"),
    (VECTOR, "a = [-0.2, 2, 4]", "failed wrong_factor"),
    (VECTOR, "a = [-0.17, 1.7, 3.4]", "failed wrong_factor"),
    (VECTOR, "a = [-0.1, 1, 2.003]", "failed wrong_component"),
    (VECTOR, "a = [2, 1, -0.1]", "failed wrong_order"),
    (VECTOR, "a = [5, 6, 8]", "failed wrong_answer"),
    (VECTOR, "a = [-0.1, 1]", "failed wrong_shape"),
    (VECTOR, "a = [-0.1, 1, np.nan]", "error unreadable_formula"),
    (VECTOR, "a = [-0.1, 1, ...]", "error unreadable_formula"),
    (VECTOR, "a = ...", "missing not_attempted"),
    (VECTOR, "A = [-0.1, 1, 2]", "missing missing_answer"),
    (VECTOR, "a = [-0.1,\n  1 2]", "error syntax_error"),
    (VECTOR, "a = [-0.1, 1, two]", "error exception"),
    (VECTOR, "import not_installed_here\na = not_installed_here.solve()", "review missing_package"),
    (NUMBER, "a = 0.7071", "passed"),
    (NUMBER, "a = '1/√2'", "passed"),
    (NUMBER, "a = [2 ** -0.5 + 0j]", "passed"),
    (NUMBER, "a = 1\nfor _ in range(9):\n    a = (a + 0.5 / a) / 2", "passed"),
    (NUMBER, "from scipy.optimize import brentq\na = brentq(lambda t: t * t - 0.5, 0, 1)", "passed"),
    (NUMBER, "a = 0.71", "failed too_few_digits"),
    (NUMBER, "a = 0.72", "failed wrong_answer"),
    (NUMBER, "a = '9^9^9^9'", "error undefined"),
    (HALF, "a = '0,5'", "passed"),
    (HALF, "a = 0,5", "failed wrong_shape"),
    (HALF, "a = 'x = 0.5.'", "passed"),
    (HALF, "a = 0.5\nprint(a)\ndef a(x, y):\n    return x\nb = a(1, 2)", "review name_reused"),
    (HALF, "a = 0.5\nfor k in range(3):\n    a = 2 * k\n    b = a + 1", "review name_reused"),
    (HALF, "a = 0.5\na = 3\nprint(a)", "failed wrong_answer"),
    (HALF, "a = 0.7\na = 3\nb = a + 1", "failed wrong_answer"),
    (HALF, "a = True", "error unreadable_formula"),
    (HALF, "a = 0\nwhile a < 1:\n    a *= 2", "timeout timeout"),
    (ZERO, "a = [1e-4, 0]", "passed"),
    (ZERO, "a = '0,0'", "passed"),
    (ZERO, "a = 0", "failed wrong_shape"),
    (MATRIX, "a = np.matrix('1 2; 3 4')", "passed"),
    (MATRIX, "a = [[1, 3], [2, 4]]", "failed transposed"),
    (MATRIX, "a = [[-2, 1], [1.5, -0.5]]", "failed inverse"),
    (MATRIX, "a = [1, 2, 3, 4]", "failed wrong_shape"),
    (GRADIENT, "a = ['0.02x_1', '2x[1] + 200']", "passed"),
    (GRADIENT, "a = '(x1/50, 2(x2+100))^T'", "passed"),
    (
        GRADIENT,
        "x = sp.symbols('x_1 x_2')\na = sp.Matrix([x[0]**2/100 + (x[1]+100)**2]).jacobian(x)",
        "passed",
    ),
    (GRADIENT, "def a(x):\n    return np.array([[x[0] / 50], [2 * x[1] + 200]])", "passed"),
    (GRADIENT, "a = lambda x2, x1: (x1 / 50, 2 * x2 + 200)", "passed"),
    (GRADIENT, "a = [lambda u, v: u / 50, '2x2 + 200']", "passed"),
    (GRADIENT, "a = ['x1/100', '2x2 + 200']", "failed wrong_component"),
    (GRADIENT, "a = ['x1/50', '2x2 + 200 + x1/10^6']", "failed wrong_component"),
    (GRADIENT, "a = lambda x: [-x[0] / 50, -2 * x[1] - 200]", "failed wrong_sign"),
    (GRADIENT, "a = ['x1/100', 'x2 + 100']", "failed wrong_factor"),
    (GRADIENT, "a = ['2x2 + 200', 'x1/50']", "failed wrong_order"),
    (GRADIENT, "a = 'x1/50'", "failed wrong_shape"),
    (GRADIENT, "a = ['x/50', '2y + 200']", "passed"),
    (GRADIENT, "a = np.array([lambda x: x[0] / 50, lambda x: 2 * x[1] + 200])", "passed"),
    (GRADIENT, "a = ['u/50', 'v']", "error unreadable_formula"),
    (GRADIENT, "def a(x):\n    return x[2]", "error exception"),
    (GRADIENT, "def a(x):\n    pass", "missing not_attempted"),
    (JACOBIAN, "a = '[y, x*x; 0, e^y]'", "passed"),
    (JACOBIAN, "a = lambda x, y: [[y, 0], [x * x, np.exp(y)]]", "failed transposed"),
    (formula("1"), "a = 'cosh(x)^2 - sinh(x)^2'", "passed"),
    (formula("0"), "a = '(x + y)^3 - x^3 - 3x y(x + y) - y^3'", "passed"),
    (formula("1/(1 + exp(-x))"), "a = 'e^x/(1 + e^x)'", "passed"),
    (formula("1/(1 + exp(-x))"), "a = lambda x, y: math.exp(x) / (1 + math.exp(x))", "passed"),
    (formula("exp(-x^2)"), "a = '1/e^(x^2)'", "passed"),
    (formula("1/sqrt(1 + exp(-2x))"), "a = 'e^x/sqrt(1 + e^(2x))'", "passed"),
    (formula("x/2"), "a = '0,5x'", "passed"),
    (formula("[x/2, x]"), "a = ['0,5x', 'x']", "passed"),
    (formula("x"), "a = 'y + 0*min(1, e^(10^9))'", "failed wrong_answer"),
    (formula("x + 1"), "a = '(x^2 - 1)/(x - 1)'", "passed"),
    (formula("ln(x y)"), "a = 'ln x + ln y'", "passed"),
    (formula("ln(x - 50)"), "a = lambda x, y: math.log(x - 50)", "passed"),
    (formula("|x|"), "x = sp.Symbol('x')\na = sp.Piecewise((x, x > 0), (-x, True))", "passed"),
    (formula("sign(x)"), "a = sp.Abs(sp.Symbol('x')).diff()", "passed"),
    (formula("x/3"), "a = '0.3333x'", "passed"),
    (formula("x/3"), "a = '0.33x'", "failed too_few_digits"),
    (formula("x/3"), "a = lambda x, y: 0.33333 * x", "review nearly_equal"),
    (formula("x^2"), "a = 'x^2 + 3'", "failed wrong_constant"),
    (formula("|x|"), "a = 'x'", "failed wrong_answer"),
    (formula("|x|", "domain = { x = [0, inf] }"), "a = 'x'", "passed"),
    (formula("x", "domain = { x = [-1, 1] }"), "a = 'sqrt(x)^2'", "failed undefined"),
    (formula("x"), "a = 'sqrt(x)^2'", "review smaller_domain"),
    (formula("x"), "a = 'max(x, -20)'", "failed wrong_answer"),
    (formula("x"), "a = '10^300 y - 10^300 y'", "failed wrong_answer"),
    (formula("x"), "a = '10^9*1.000 - 10^9'", "failed wrong_answer"),
    (formula("x"), "a = 'x + 0/0'", "error undefined"),
    (formula("(y + 100)^2 + x^2/100"), "a = '(y + 100)^2 + x^2/101'", "failed wrong_answer"),
    (ONE, "a = ' CONCAVA. '", "passed"),
    (ONE, "a = ['Co\u0301ncava']", "passed"),
    (ONE, "a = 2", "failed wrong_choice"),
    (ONE, "a = 'no cóncava'", "failed not_a_choice"),
    (ONE, "a = 'cóncava y convexa'", "failed several_choices"),
    (ONE, "a = '...'", "missing not_attempted"),
    (SEVERAL, "a = {'slater', 'mfcq'}", "passed"),
    (SEVERAL, "a = 'Slater, MFCQ'", "passed"),
    (SEVERAL, "a = 'Slater'", "failed missing_choice"),
    (SEVERAL, "a = ['LICQ', 'MFCQ', 'Slater']", "failed extra_choice"),
]


@pytest.mark.parametrize(("table", "code", "due"), CASES, ids=[code[:40] for _, code, _ in CASES])
def test_an_answer_gets_its_verdict(table, code, due, sandbox):
    result = graded(table, IMPORTS + code, sandbox)
    assert verdict(result) == due
    assert result.score == (10 if due == "passed" else 0)


def test_a_wrong_formula_is_shown_as_read_with_its_component_and_a_point_that_refutes_it(sandbox):
    result = graded(GRADIENT, "a = ['-x1/50', '2x2 + 200']", sandbox)
    [found], [reading] = result.diagnoses, result.readings
    assert found.message.startswith("Component 1 is wrong") and "opposite sign" in found.message
    _, point, _, given, _, due, _ = found.evidence.summary.split("`")
    x1 = float(point.split(",")[0].removeprefix("x1 = "))
    assert (float(given), float(due)) == pytest.approx((-x1 / 50, x1 / 50))
    assert reading.text == "[-x1/50, 2*x2 + 200]" and r"\frac{-x_{1}}{50}" in reading.latex
    assert found.location.code == "a = ['-x1/50', '2x2 + 200']"


def test_a_report_never_holds_the_answer(sandbox):
    for table in ('id = "a"\nkind = "value"\nanswer = 73.219', formula("73.219")):
        assert "73.2" not in graded(table, "a = 1", sandbox).model_dump_json()


def test_a_later_cell_that_reuses_the_name_in_a_loop_leaves_the_answer_alone(sandbox):
    sources = ["a = 0.5", "for k in range(3):\n    a = 0.1 * k"]
    notebook = json.dumps({"cells": [{"cell_type": "code", "source": source} for source in sources]})
    assert graded(HALF, notebook, sandbox, file="hw.ipynb").status == "passed"


@pytest.mark.parametrize(
    ("table", "other", "right", "malformed"),
    [
        (VECTOR, VECTOR.replace("-0.1", "7"), "a = [-0.1, 1, 2]", "a = [1, 2]"),
        (formula("sqrt(1 - (x - 9)^2)"), formula("y"), "a = 'sqrt(1 - (x - 9)^2)'", "a = 'ln(x - 50'"),
        (ONE, ONE.replace('answer = "cóncava"', "answer = 2"), "a = 'concava'", "a = 'plana'"),
    ],
)
def test_the_students_key_is_the_same_whatever_the_answer_and_sees_only_the_form(
    table, other, right, malformed, sandbox
):
    assert key_of(table, None).dumps() == key_of(other, None).dumps()
    result = graded(table, right, sandbox, seed=None)
    assert result.form_only and (result.status, result.score, result.max_score) == ("passed", 0, 0)
    assert graded(table, malformed, sandbox, seed=None).status in ("failed", "error")


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ('id = "a"\nkind = "valeu"', "`kind` can be `value`"),
        ('id = "a"\nkind = "value"', "`answer` is missing"),
        (VECTOR.replace('"a"', '"1.2"'), "student's variable"),
        (VECTOR + "\ntolerence = 0.1", "Did you mean `tolerance`?"),
        (VECTOR + "\ntitle = { fr = 'Un' }", "should be one text, or two"),
        (VECTOR.replace("1, 2]", "[1, 2]]"), "rows differ"),
        (NUMBER.replace("sqrt(2)", "sqrt(-2)"), "not a real number"),
        (formula("x + z"), "`z` is no known function or variable"),
        (formula("sqrt(-1 - x^2)"), "defined at too few"),
        (formula("x", "domain = { z = [0, 1] }"), "`domain`"),
        (ONE.replace('answer = "cóncava"', 'answer = "plana"'), "not one of its `choices`"),
        (ONE.replace('"convexa"', '"Concava"'), "differs only in case or accents"),
        (VECTOR + '\ntitle = "$\\nabla f$"', "`\\nabla` for an escape"),
        (VECTOR + '\ntitle = { es = "$\\frac12$" }', "`\\frac` for an escape"),
        ('id = "a"\nkind = "written"\nrubric = [{ text = "A gap", points = -1 }]', "only deductions"),
        ('id = "a"\nanswer = 3', "needs a `kind`"),
    ],
)
def test_a_slip_in_the_assignment_names_the_file_the_question_and_the_cause(table, cause, tmp_path):
    (tmp_path / "assignment.toml").write_text(f"format = 1\n[[exercise]]\n{table}\n", "utf-8")
    with pytest.raises(InputError, match=r"assignment\.toml: exercise '") as refused:
        load_assignment(tmp_path)
    assert cause in str(refused.value)


def test_latex_that_toml_refuses_gets_the_way_out(tmp_path):
    (tmp_path / "assignment.toml").write_text(f'format = 1\n[[exercise]]\n{VECTOR}\ntitle = "$\\alpha$"\n')
    with pytest.raises(InputError, match="LaTeX between single quotes"):
        load_assignment(tmp_path)
