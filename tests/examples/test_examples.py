"""Questions that ask for an example: any answer with the property is right, and no other."""

import json
import re
import sys
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from exercises.syllabus import EXAMPLES
from grader.calculus.work import Undecided, bounded_work
from grader.formulas.formula import Formula
from tests.cli.conftest import optgrade  # noqa: F401
from tests.examples.batches import ANSWERS, judged, key_of, read
from tests.handout.students import assignment, code_blocks, python_without_optgrade, run

IDS = [question.id for question in EXAMPLES]
LABELLED = list(read(ANSWERS))
NUMBER = r"-?[\d.]+(?:e[-+]?\d+)?"


def outcome(question, **answer):
    """Its status, and what is said of it in English."""
    marks = key_of(f"example_{question}").judge(answer)
    said = " ".join(found.message.en for found in (*marks.diagnoses, *marks.notes))
    return marks.status or ("passed" if marks.share else "failed"), said


@pytest.mark.parametrize("is_right", [True, False], ids=["right", "near misses"])
@pytest.mark.parametrize("question", IDS)
@pytest.mark.sampled(6)
def test_no_right_answer_fails_and_no_wrong_one_passes(question, is_right):
    answers = [a.parts for a in LABELLED if (a.question, a.is_right) == (question, is_right)]
    # The benchmark runs them all.
    answers = [answers[n * len(answers) // 20] for n in range(20)]
    statuses = {" | ".join(parts): judged(key_of(question), parts)[0] for parts in answers}
    others = {
        answer: status for answer, status in statuses.items() if status != ("failed", "passed")[is_right]
    }
    assert len(statuses) == 20 and set(others.values()) <= {"review"} and len(others) <= 2, others


@pytest.mark.parametrize(
    "f", ["x^4 - x^2", "abs(x) - 1e-3*exp(-1e6*(x - 5)^2)", "min(abs(x), 1e6)", "floor(x)", "x1^2*x2^2"]
)
def test_the_chord_that_refutes_convexity_does_so_in_floating_point_too(f):
    said = outcome("convex_not_strictly", f=f)[1]
    ends = re.search(r"midpoint of (.*) and (.*), f\(", said).groups()
    a, b = (np.array(re.findall(NUMBER, end), dtype=float) for end in ends)
    formula = Formula.read(f, ("x",) if len(a) == 1 else ("x1", "x2"))
    assert formula.at((a + b) / 2) > (formula.at(a) + formula.at(b)) / 2


def test_the_point_that_refutes_a_minimiser_is_feasible_and_lower():
    f, g = "x1^2 + x2^2", "1 - x1^2/4 - x2^2"
    said = outcome("nonconvex_set", f=f, g=g, x=[2, 0], y=[-2, 0])[1]
    point = np.array(re.findall(NUMBER, re.search(r"set: (.*) is feasible", said)[1]), dtype=float)
    assert Formula.read(g, ("x1", "x2")).at(point) <= 0 and point @ point < 4


def test_descent_ends_where_scipy_s_gradient_flow_does():
    f = "x^2/4 + 2*sin(2x) + x"
    slope = Formula.read(f, ("x",)).derivative("x")
    starts = [-9, -6, -4, -3, -1, 0, 2, 5, 12]
    ends = [solve_ivp(lambda _, x: -slope.at(x), (0, 200), [x], "LSODA", rtol=1e-9).y[0, -1] for x in starts]
    are_apart = [abs(a - b) > 0.01 for a, b in pairwise(ends)]
    found = [outcome("start_matters", f=f, x=x, y=y)[0] for x, y in pairwise(starts)]
    assert found == ["passed" if apart else "failed" for apart in are_apart] and len(set(found)) == 2


@pytest.mark.parametrize(
    ("x", "status"),
    [
        ("sqrt(2)", "passed"),
        (2**0.5, "passed"),
        (1.4142, "passed"),
        (1.41, "review"),
        (1.4, "failed"),
        (1.4143, "failed"),
    ],
)
def test_decimals_stand_for_a_point_only_if_they_round_it(x, status):
    assert outcome("stationary_not_extremum", f="(x^2 - 2)^3", x=x)[0] == status


@pytest.mark.parametrize(
    "written", ["(0, 1]", "]0; 1,5]", "0 < x <= 1", "x > 0", "$\\left(0, \\infty\\right]$"]
)
def test_an_interval_is_read_as_people_write_it(written):
    assert outcome("no_minimum", f="x", set=written)[0] == "passed"
    assert (
        outcome(
            "no_minimum", f="x", set=re.sub(r"^\]|\(", "[", written).replace("> ", ">= ").replace("< ", "<= ")
        )[0]
        == "failed"
    )


def test_a_pair_of_numbers_is_no_interval_and_is_not_failed():
    assert outcome("no_minimum", f="x", set=[0.0, 1.0])[0] == "review"


@pytest.mark.parametrize(
    ("answer", "status"),
    [
        ({"f": "(x - 0,5)^2", "g": "x^2 >= 1", "x": 1, "y": -2}, "passed"),
        ({"f": "x^2", "g": ["1 - x^2 ≤ 0", "x <= 5"], "x": 1, "y": -1}, "passed"),
        ({"f": "x1^2 + x2^2", "g": "1 <= x1^2", "x": {"x2": 0.0, "x1": 1.0}, "y": "x1=-1, x2=0"}, "passed"),
        ({"f": "x^2", "g": "x^2 <= 1", "x": 1, "y": -1}, "failed"),
        ({"f": "x^2", "g": "x^2 > 1", "x": 1, "y": -1}, "error"),
    ],
)
def test_constraints_decimals_and_points_are_read_as_people_write_them(answer, status):
    assert outcome("nonconvex_set", **answer)[0] == status


@pytest.mark.parametrize("f", ["Piecewise((0, x < 0), (x**2, True))", "0 si x < 0, x^2 si x ≥ 0"])
def test_a_function_defined_by_cases_is_not_failed(f):
    assert outcome("convex_not_strictly", f=f)[0] == "review"


def test_a_formula_in_x1_alone_has_two_variables():
    assert [outcome("convex_not_strictly", f=f)[0] for f in ("x1^2", "x^2")] == ["passed", "failed"]


@pytest.mark.parametrize(
    ("answer", "status", "said"),
    [
        ({"f": "x^3"}, "error", 'no value for `"x"`'),
        ({"f": "x^^3", "x": 0}, "error", "`^` is out of place"),
        ({"f": "x1^^3", "x": [0, 0]}, "error", "`^` is out of place"),
        ({"f": "t^3", "x": 0}, "error", "`t` is no known"),
        ({"f": "x1*x2", "x": 0}, "error", "1 coordinate(s), and the formula has 2"),
        ({"f": "x^3", "x": "1/0"}, "error", "not a real number"),
        ({"f": "x^3 + ln(-1)", "x": 0}, "failed", "not defined at any point"),
        ({"f": "x1*x2*x3", "x": [0, 0, 0]}, "review", "more variables"),
        ({"f": "x*exp(-1/x^2)", "x": 0}, "review", "neither proved nor refuted"),
        ({"f": "x^(9^9^9)", "x": 0}, "review", "neither proved nor refuted"),
        ({"f": "exp(exp(exp(exp(x))))", "x": 1e6}, "failed", "not zero"),
    ],
)
def test_an_answer_that_cannot_be_judged_gets_a_clear_message(answer, status, said):
    found = outcome("stationary_not_extremum", **answer)
    assert found[0] == status and said in found[1]


def test_endless_work_is_cut_short_even_within_a_handler_of_all_errors():
    def step():
        return True

    with pytest.raises(Undecided), bounded_work(1000):
        while True:
            try:
                step()
            except Exception:
                continue


PLUGIN = code_blocks("examples.md", "python")[-1]
WORK = """
import sympy as sp

x = sp.Symbol("x")
local_only = {"f": "x^2 - x^3", "x": 0}
example_no_minimum = {"f": sp.exp(-x), "set": sp.Interval(0, sp.oo)}
example_many_minimisers = {"f": "cos(x)", "x": sp.pi, "y": 0}
example_convex_not_strictly = {"f": lambda x: abs(x)}
"""


def test_the_self_check_judges_in_full_and_the_handout_shows_no_example(tmp_path, optgrade):  # noqa: F811
    folder = assignment(tmp_path / "hw", *IDS, "local_only", head='language = "es"')
    (folder / "mine.py").write_text(PLUGIN)
    (folder / "secret.seed").write_text("a secret")
    (tmp_path / "work.py").write_text(WORK)
    assert (
        optgrade("validate", "hw", "--jobs", 1).status
        == optgrade("release", "hw", "--out", "handout").status
        == 0
    )

    files = [path for path in (tmp_path / "handout").rglob("*") if path.is_file() and path.suffix != ".zip"]
    text = " ".join(path.read_text("utf-8") for path in files)
    formulas = {"x^2 - x^7", *(answer["f"] for question in EXAMPLES for answer in question.right)}
    assert [f for f in formulas if re.search(rf"""["`$]{re.escape(f)}\\?["`$]""", text)] == []
    assert "sympy" in (tmp_path / "handout/requirements.txt").read_text()

    python = python_without_optgrade(tmp_path / "python") if sys.platform != "win32" else sys.executable
    result = json.loads(run(python, "handout/check.py", "work.py", "--json", cwd=tmp_path, status=1).stdout)
    attempted = {e["id"]: e for e in result["exercises"] if e["status"] != "missing"}
    assert [e["status"] for e in attempted.values()] == ["passed", "failed", "review", "passed"]
    assert "no es un minimizador global" in attempted["example_many_minimisers"]["diagnoses"][0]["message"]
