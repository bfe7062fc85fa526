"""`optgrade identify`: which method a function really runs."""

import json
import subprocess
import sys

import pytest

from grader.analysis.submission import load
from grader.grading.identify import Identifier
from grader.submissions.uploads import upload_from_bytes
from tests.free.course import HELPERS, SOLVERS


def optgrade(*arguments):
    command = [sys.executable, "-m", "grader", "identify", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, encoding="utf-8", check=False)


def test_it_names_a_method_a_mistake_or_nothing(tmp_path):
    renamed = {"BFGS": 1, "bfgs_elemental": 2, "bfgs_raro": 5}
    code = "".join(
        SOLVERS[f"bfgs-backtracking-{n}"].code.replace("BFGS", name) for name, n in renamed.items()
    )
    (tmp_path / "tarea.py").write_text(HELPERS + code + "\nwhile True:\n    pass\n", "utf-8")
    ran = optgrade(tmp_path / "tarea.py", "--json")
    found = {entry["function"]: (entry["method"], entry["mistake"]) for entry in json.loads(ran.stdout)}
    assert (ran.returncode, found) == (
        0,
        {
            "minimo_1d": ("golden_section", None),
            "BFGS": ("dfp", "dfp_instead"),
            "bfgs_elemental": ("elementwise_product", "elementwise_product"),
            "bfgs_raro": (None, None),
        },
    )


def test_a_history_that_begins_with_the_start_twice_is_identified(tmp_path):
    (tmp_path / "tarea.py").write_text(
        "def bola(x0, grad, step_size, gamma, T=100):\n    xs = [x0, x0]\n    for i in range(T):\n"
        "        xs.append(xs[-1] - step_size * grad(xs[-1]) + gamma * (xs[-1] - xs[-2]))\n    return xs\n"
    )
    [found] = json.loads(optgrade(tmp_path / "tarea.py", "--json").stdout)
    assert found["method"] == "heavy_ball"


def test_a_right_solver_that_arrives_in_two_steps_is_given_no_mistake(tmp_path):
    (tmp_path / "tarea.py").write_text(
        "import numpy as np\ndef ruta_newton(x, f, g, h, max_iter=50):\n    xs = [x]\n"
        "    for _ in range(max_iter):\n        d, t = np.linalg.solve(h(x), -g(x)), 1.0\n"
        "        while f(x + t * d) > f(x) + 0.3 * t * g(x) @ d:\n            t *= 0.8\n"
        "        xs.append(x := x + t * d)\n    return xs\n"
    )
    [found] = json.loads(optgrade(tmp_path / "tarea.py", "--json").stdout)
    assert (found["method"], found["mistake"]) == ("damped_newton", None)


def test_a_file_that_cannot_be_read_is_one_error(tmp_path):
    (tmp_path / "tarea.ipynb").write_text("{")
    ran = optgrade(tmp_path / "tarea.ipynb")
    assert (ran.returncode, ran.stdout, ran.stderr.count("\n")) == (2, "", 1)
    assert "tarea.ipynb" in ran.stderr


@pytest.mark.parametrize(
    ("solver", "method"),
    [
        ("bfgs-scipy", "bfgs"),
        ("bfgs-scipy-1", "polak_ribiere"),
        ("bfgs-columns", "bfgs"),
        ("dfp-matrices", "dfp"),
        ("conjugate_gradient-rounded_and_second", "conjugate_gradient"),
        ("conjugate_gradient-final_point-3", "steepest_descent_quadratic"),
        ("conjugate_gradient-final_point_and_no_cap", "conjugate_gradient"),
        ("fletcher_reeves-exact_search-1", "polak_ribiere"),
        ("heavy_ball-two_starts", "heavy_ball"),
        ("nesterov-final_point", "nesterov"),
        ("damped_newton-backtracking-1", "newton"),
        ("newton_1d-root", "newton_1d"),
        ("secant-root", "secant"),
        ("barzilai_borwein-first_step_searched", "barzilai_borwein"),
        ("hestenes_stiefel-own_search-1", "dai_yuan"),
        ("lbfgs-own_memory", "lbfgs"),
        ("dogleg-own_names", "dogleg"),
        ("dogleg-given_the_inverse_too-1", "wrong_root"),
        ("frank_wolfe-gaps", "frank_wolfe"),
        ("projected_gradient-one_step_size", "projected_gradient"),
        ("gauss_newton-letters", "gauss_newton"),
        ("fista-final_point", "fista"),
    ],
)
@pytest.mark.sampled(7)
def test_each_family(sandbox, solver, method):
    upload = upload_from_bytes("ana", "tarea.py", (HELPERS + SOLVERS[solver].code).encode())
    _helper, found = Identifier(load(upload), sandbox).identify()
    assert found.method == method


@pytest.mark.parametrize(
    ("solver", "slip", "expected"),
    [
        ("golden_section-keeps_the_middle_on_a_tie", ("", ""), ("golden_section", None, None)),
        (
            "golden_section-keeps_the_middle_on_a_tie-1",
            ("", ""),
            ("golden_section", "stuck_on_tie", "golden_section"),
        ),
        ("gradient_descent-class_with_the_problem", ("", ""), ("gradient_descent", None, None)),
        (
            "gradient_descent-tolerance_known_by_its_use",
            ("- tam_paso", "- 0.01"),
            ("gradient_descent", "argument_ignored", "gradient_descent"),
        ),
        (
            "frank_wolfe-oracle_known_by_its_use",
            ("(gradiente(x))", "(-gradiente(x))"),
            ("lmo_negated", "lmo_negated", "frank_wolfe"),
        ),
    ],
)
def test_it_names_the_mistakes_that_grading_names(sandbox, solver, slip, expected):
    code = "from numpy.linalg import norm\n" + SOLVERS[solver].code.replace(*slip)
    [found] = Identifier(load(upload_from_bytes("ana", "tarea.py", code.encode())), sandbox).identify()
    assert (found.method, found.mistake, found.mistake_in) == expected
