"""Answers as students type them, on numbers that were worked out apart from the problems' code."""

from fractions import Fraction

import numpy as np
import pytest

from exercises.by_hand import (
    convexity,
    critical_points,
    exact_step,
    golden_section,
    gradient_hessian,
    quasi_newton_update,
    subdifferential,
)
from exercises.by_hand.algebra import X1, X2, affine
from grader.api import YES_OR_NO, FormulaError, Numbers, Unordered, exact
from grader.by_hand.drawing import Instance, graded, twin
from grader.by_hand.marking import mark_typed
from grader.by_hand.provenance import against_own
from grader.by_hand.reading import read_answer
from grader.by_hand.rules import outcomes
from reference import classify_quadratic


def fixed(problem, **numbers):
    answers = {}
    for part in problem.parts:
        answers[part.name] = next(outcomes(part.rules, numbers | answers))
    return Instance(problem, numbers, answers)


STEP = fixed(
    exact_step.problem, Q=exact([[2, 1], [1, 2]]), x0=exact([1, 1]), b=exact([2, 1]), d=exact([-1, 0])
)
RIGHT = {"g": [1, 2], "alpha": "5/14", "x1": ["9/14", "2/7"], "g1": ["-3/7", "3/14"], "t": 0.5}


def outcome(instance, answer):
    """A letter for each part: right, follows, wrong; and the diagnoses."""
    marks = mark_typed(instance, answer)
    letters = "".join("w" if not p.passed else "f" if p.expected else "r" for p in marks.parts)
    return " ".join([letters, *(found.id for found in marks.diagnoses)]).strip()


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, "rrrrr"),
        ({"alpha": 0.357, "x1": "(0,643; 0,286)", "g1": "[-0.428 0.215]", "t": "0,5"}, "rrrrr"),
        ({"g": "(1, 2)^T", "alpha": r"\frac{5}{14}", "x1": [[9 / 14], [2 / 7]], "t": "½"}, "rrrrr"),
        ({"alpha": Fraction(5, 14), "x1": "(9, 4)/14", "g": "1 2"}, "rrrrr"),
        ({"g": {"x2": 2.0, "x1": 1.0}, "x1": "<9/14, 2/7>", "g1": "u = -3/7, v = 3/14"}, "rrrrr"),
        ({"alpha": 0.36}, "rwrrr too_few_digits"),
        ({"alpha": "41/115"}, "rwrrr wrong_answer"),
        ({"alpha": "14/5", "x1": [-1.8, -4.6], "g1": [-10.2, -12]}, "rwffr upside_down"),
        ({"alpha": "1/3", "x1": [0.667, 0.333], "g1": ["-1/3", "1/3"]}, "rwffr wrong_answer"),
        ({"alpha": 0.333, "x1": ["2/3", "1/3"], "g1": ["-1/3", "1/3"]}, "rwffr wrong_answer"),
        ({"alpha": "1/3", "x1": ["4/3", "5/3"], "g1": ["7/3", "11/3"]}, "rwwfr wrong_answer ascent"),
        (
            {"g": [5, 4], "alpha": "41/122", "t": 2.5, "x1": ..., "g1": " "},
            "wfwwf sign_of_b" + " part_missing" * 2,
        ),
        ({"g": [0, 0], "alpha": 7, "x1": [1, 1], "t": 0}, "wwwrw" + " wrong_answer" * 4),
        ({"alpha": 0.412, "x1": ["10/17", "3/17"], "g1": [-0.647, -0.059]}, "rwffr wrong_answer"),
        (
            {"alpha": 0.412, "x1": [0.588, 0.182], "g1": None},
            "rwwwr wrong_answer wrong_component part_missing",
        ),
        (
            {"g": [0.333, 2], "alpha": "37/86", "t": "1/6", "x1": None, "g1": None},
            "wfwwf wrong_component" + " part_missing" * 2,
        ),
        ({"g": None}, "wrrrr part_missing"),
        ({"g": [2, 1]}, "wrrrr wrong_order"),
        ({"g": [1, 2, 3], "alpha": "9^9^9^9", "t": "__import__('os')"}, "wwrrw" + " part_unreadable" * 3),
        (
            {"g": [1e308, -1e308], "alpha": True, "t": {"a": 1, "b": 2}},
            "wwrrw wrong_answer" + " part_unreadable" * 2,
        ),
    ],
)
def test_credit_follows_the_student_s_own_values(changes, expected):
    assert outcome(STEP, RIGHT | changes) == expected


def test_a_part_s_name_may_be_spelt_otherwise_and_a_stray_one_is_pointed_out():
    spelt = {"G": [1, 2], "α": "5/14", "x_1": RIGHT["x1"], "g₁": RIGHT["g1"], "paso": 0.5}
    [missing] = mark_typed(STEP, spelt).diagnoses
    assert "`t`" in missing.message.es and "`paso`" in missing.hint.es
    assert outcome(STEP, list(RIGHT.values())) == "not_a_dict"


def test_three_decimals_are_enough_where_a_rounded_part_leaves_an_entry_near_zero():
    instance = twin(quasi_newton_update.problem, 15)
    answer = instance.typed()
    assert answer["H1"] == [[2, 0], [0, 1]]
    answer |= {"rho": round(float(Fraction(answer["rho"])), 3), "H1": [[1.999, 0.001], [0.001, 1]]}
    assert outcome(instance, answer) == "rrrrr"
    assert outcome(instance, answer | {"H1": [[1.9, 0], [0, 1]]}).startswith("rrrw")


def test_a_word_may_come_with_its_reason_and_not_knowing_is_no_answer():
    said = ("Sí, porque no hay otra", "no, since it is 1", "no se cumple")
    assert [YES_OR_NO.read(text) for text in said] == ["yes", "no", "no"]
    with pytest.raises(FormulaError):
        YES_OR_NO.read("no sé")


def test_no_message_gives_a_right_value_away():
    marks = mark_typed(STEP, {"g": [8, 8], "alpha": 8, "x1": [8, 8], "g1": [8, 8], "t": 8})
    assert len(marks.diagnoses) == 5 and "14" not in str(marks) and "0.357" not in str(marks)


def test_a_wrong_formula_is_differentiated_and_evaluated_as_it_stands():
    instance = fixed(gradient_hessian.problem, f=X1**3 + X1 * X2**2, x0=exact([1, 2]), d=exact([1, -1]))
    right = {"gradient": "(3x1² + x2^2, 2 x_1 x_2)", "hessian": "[6x[0], 2x2; 2x2, x1+x1]", "slope": 3}
    assert outcome(instance, right | {"g": [7, 4], "H": [[6, 4], [4, 2]]}) == "rrrrr"
    in_letters = {"gradient": ["3x^2 + y^2", "2,0xy"], "hessian": "[6x, 2y; 2y, 2x]"}
    assert outcome(instance, right | in_letters | {"g": [7, 4], "H": [6, 4, 4, 2]}) == "rrrrr"
    wrong = {"gradient": ["3*x1^2 + x2^2", "x1*x2"], "hessian": [["6*x1", "2*x2"], ["x2", "x1"]], "slope": 5}
    assert outcome(instance, wrong | {"g": [7, 2], "H": [[6, 4], [2, 1]]}) == "wffff wrong_component"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (
            {"points": "(1, 1) y (-1, -1)", "first": "Punto de silla", "second": "es un MINIMO local"},
            "rrrrrr",
        ),
        (
            {"points": [{"x2": 1, "x1": 1}, {"x1": -1, "x2": -1}], "second": "a strict local minimum"},
            "rrrrrr",
        ),
        ({"points": [1, 1], "first": "minimum"}, "rwrrfr incomplete"),
        ({"points": [[1, 1], [1, 1]]}, "rwrrrr incomplete"),
        ({"points": [[1, 1], [0, 0], [-1, -1]]}, "rwrrrr extra_item"),
        ({"first": "no es silla", "second": "minimum or maximum"}, "rrrrww" + " part_unreadable" * 2),
    ],
)
def test_points_come_in_any_order_and_words_in_either_language(changes, expected):
    f = X1**3 - 3 * X1 + (X2 - X1) ** 2
    instance = fixed(critical_points.problem, f=f, roots=[-1, 1], line=X1)
    right = {"gradient": ["3x1^2 + 2x1 - 2x2 - 3", "2(x2 - x1)"], "hessian": [["6x1 + 2", -2], [-2, 2]]}
    right |= {"points": [[1, 1], [-1, -1]], "values": (2, -2), "first": "saddle", "second": "minimum"}
    assert outcome(instance, right | changes) == expected


@pytest.mark.parametrize(
    ("subgradient", "passes"),
    [
        ([1, 0], True),
        ([1, 0.333], True),
        ("(1, -2/3)", True),
        ([1, 1], False),
        ([1, 2], False),
        ([0.9, 0], False),
    ],
)
def test_any_subgradient_between_the_vertices_is_right(subgradient, passes):
    A, b = exact([[1, 1], [1, -1], [3, 2], [-1, 3]]), exact([0, 2, -4, -1])
    instance = fixed(
        subdifferential.problem, A=A, b=b, x0=exact([1, 1]), d=exact([1, -2]), pieces=list(map(affine, A, b))
    )
    answer = {
        "active": "f2 y f1",
        "vertices": ["(1,-1)", "(1,1)"],
        "subgradient": subgradient,
        "slope": 3,
        "minimiser": False,
    }
    assert (outcome(instance, answer) == "rrrrr") == passes


def test_the_golden_section_may_be_worked_with_the_exact_ratio_or_with_two_decimals():
    instance = fixed(golden_section.problem, f=X1**2 - 4 * X1, start=exact([0, 10]), tol=0.5)
    rounded = {
        "points1": "6,18; 3,82",
        "interval1": "[0, 6.18]",
        "points2": [2.36, 3.82],
        "interval2": [0, 3.82],
    }
    assert outcome(instance, rounded | {"steps": 7}) == "rrrrr"
    assert outcome(instance, rounded | {"points1": "5(sqrt(5) - 1), 15 - 5sqrt(5)", "steps": 6}).startswith(
        "rrrrw"
    )


@pytest.mark.parametrize(
    ("found", "expected", "is_same"),
    [
        *((0.333, "1/3", True), (0.666, "2/3", True), (0.083, "1/12", True), (13.3, "40/3", True)),
        *((1.9998, "2", True), (0.001, "0", False), (0.33, "1/3", False), (13, "40/3", False)),
        *((12.05, "12", False), ("1/39", "1/38", False), (0.002, "1/1000", False), (12.1, "12", False)),
    ],
)
def test_how_many_digits_are_enough(found, expected, is_same):
    assert Numbers().same(Numbers().read(found), Fraction(expected)) == is_same


def test_sets_and_truth_values():
    for empty in ([], "", "∅", "{}", "ninguna"):
        assert Unordered().read(empty) == []
    assert Unordered(labels="g").read("{g₁, G_3}") == [1, 3] and Unordered().read({"2": 1.0, "5": 1.0}) == [
        2,
        5,
    ]
    assert [YES_OR_NO.read(said) for said in ("Sí", True, 1.0, "No se cumple", "F", False)] == [
        *["yes"] * 3,
        *["no"] * 3,
    ]
    for unclear in ("", "sí y no", "the", 2.0):
        with pytest.raises(FormulaError):
            YES_OR_NO.read(unclear)


def test_a_consistent_answer_to_other_numbers_is_reviewed_and_one_wrong_entry_is_not():
    own, other = (graded(convexity.problem, seed) for seed in ("own", "other"))
    forms, comment = {part.name: part.form for part in own.problem.parts}, f"# version {own.version}"
    assert against_own([own], True, comment, read_answer(forms, other.typed())).status == "review"
    H = np.array(own.answers["hessian"], dtype=float) + np.diag([0, 0, 40])
    d, eigenvalues = own.numbers["d"].astype(float), np.linalg.eigvalsh(H)
    answer = {"hessian": H, "curvature": d @ H @ d, "eigenvalues": eigenvalues, "t": -eigenvalues[0]}
    marks = against_own([own], True, comment, read_answer(forms, answer | {"shape": classify_quadratic(H)}))
    assert not marks.status and [part.id for part in marks.parts if not part.passed] == ["hessian"]
