"""What a student's file earns, and what its result may say."""

import json
from pathlib import Path

import pytest

from grader.key.model import Key
from grader.sandbox.runner import Sandbox
from tests.solutions.examining import Solution, grade, key_of

TEMPLATE = """
import numpy as np

def gradient_descent(f, grad, x0, step, tol, max_iter):
    x, xs = x0, [x0]
    while len(xs) <= max_iter and np.linalg.norm(grad(x)) > tol:
        x = {update}
        xs.append(x)
    return {returned}
"""


@pytest.fixture(scope="module")
def key():
    return key_of("gradient_descent", "seed")


@pytest.fixture(scope="module")
def graded(key):
    with Sandbox() as sandbox:
        yield lambda update="x - step * grad(x)", returned="xs", key=key: grade(
            Solution(Path("solution.py"), "gradient_descent"),
            key,
            sandbox,
            TEMPLATE.format(update=update, returned=returned),
        )


@pytest.mark.parametrize(
    "returned",
    [
        "xs[1:]",
        "xs[:-1] or xs",
        "xs + [x - step * grad(x)]",
        "np.array(xs)",
        "(p for p in xs)",
        "x, len(xs), xs",
        "{'steps': len(xs), 'path': xs}",
        "[p.reshape(-1, 1) for p in xs]",
        "np.matrix(xs)",
        "[(k, p, f(p)) for k, p in enumerate(xs)]",
    ],
)
def test_the_form_of_the_history_costs_nothing(graded, returned):
    assert graded(returned=returned).score == 10


@pytest.mark.parametrize("returned", ["[x0]", "[x0] * max_iter", "x0", "None", "f(x)", "[f(p) for p in xs]"])
def test_work_that_shows_no_iterate_earns_nothing(graded, returned):
    result = graded(returned=returned)
    assert result.score == 0
    assert result.diagnoses[0].evidence


@pytest.mark.parametrize(
    "returned", ["[2 * x0, *xs[1:]]", "xs[::2] + [x]", "xs[::-1]", "[p + 1e-5 for p in xs]"]
)
def test_a_wrong_history_of_a_right_run_loses_points(graded, returned):
    assert graded(returned=returned).score <= 5


@pytest.mark.parametrize(
    ("update", "said"),
    [
        ("x - 0.9 * step * grad(x)", "The direction is right, but the step is 0.9 times"),
        ("x - step * grad(x) * np.linspace(0.8, 1, len(x))", "The direction of the step is off"),
        ("x - (1 + 1e-5) * step * grad(x)", "The direction is right"),
    ],
)
def test_an_unlisted_mistake_that_converges_earns_at_most_half_and_gets_evidence(graded, update, said):
    result = graded(update)
    [diagnosis] = result.diagnoses
    assert 0 < result.score <= 5
    assert diagnosis.id == "iterates"
    assert "Public case 1. Iterate 1 " in diagnosis.evidence.summary
    assert said in diagnosis.evidence.summary
    assert diagnosis.evidence.expected != diagnosis.evidence.found


@pytest.mark.parametrize(
    "leak", ["print('LEAK', x) or x - grad(x)", "float('LEAK' + str(x))", "x - 0.5 * step * grad(x)"]
)
def test_a_hidden_case_shows_none_of_its_data(graded, key, leak):
    result = graded(f"x - step * grad(x) if len(x) < 4 else ({leak})")
    shown = result.model_dump_json(exclude={"source": True, "diagnoses": {"__all__": {"location"}}})
    [exercise] = key.exercises
    assert result.status == "partial"
    assert "Hidden case" in result.diagnoses[0].evidence.summary
    assert "LEAK" not in shown
    for expected in exercise.cases[exercise.public_cases :]:
        assert f"{expected.case['step']:.7f}"[:-2] not in shown
        assert f"{expected.case['x0'][0]:.7f}"[:-2] not in shown


def test_the_seed_alone_decides_the_key(key):
    assert key_of("gradient_descent", "seed").dumps() == key.dumps()
    assert key_of("gradient_descent", "another").dumps() != key.dumps()


def test_a_stored_key_grades_alike_and_names_no_solution_code(graded, key):
    stored = key.dumps()
    assert graded("x + step * grad(x)", key=Key.loads(stored)) == graded("x + step * grad(x)")
    assert json.loads(stored)["format"] == 1
    assert b'"module":"reference' not in stored
    assert b'"module":"exercises' not in stored


def test_weights_and_tolerances_follow_the_assignment(graded):
    rounded = "(x - step * grad(x)).round(9 if len(xs) < 3 else 15) * (1 + 1e-8)"
    assert graded(rounded).score < 10
    assert graded(rounded, key=key_of("gradient_descent", "seed", tolerances={"iterates": 1e-5})).score == 10
    late = "xs + [x] * 5"
    heavy = key_of("gradient_descent", "seed", weights={"stop": 7})
    assert graded(returned=late, key=heavy).score < graded(returned=late).score < 10


def test_code_that_searches_its_own_memory_finds_no_hidden_case_while_it_can_be_heard(graded, key):
    search = "print([c['step'] for c in __import__('gc').get_objects() if type(c).__name__ == 'Case'])"
    printed = graded(f"{search} or x + grad(x)").diagnoses[0].evidence.printed
    [exercise] = key.exercises
    assert str(exercise.cases[0].case["step"]) in printed
    assert not any(str(e.case["step"]) in printed for e in exercise.cases[exercise.public_cases :])


def test_a_weight_of_zero_waives_a_check():
    waived = key_of("golden_section", "seed", weights={"calls": 0})
    assert [check.id for check in waived.exercises[0].checks] == ["sides", "ratio", "stop"]


def test_one_student_s_pass_says_nothing_of_the_next(graded):
    first = graded(
        update="x.__isub__(step * grad(x)).copy() if x is x0 else x - step * grad(x)", returned="xs[1:]"
    )
    second, third = graded(returned="xs[1:]"), graded(returned="xs[1:]")
    assert [note.id for note in first.notes] == ["argument_overwritten"]
    assert second == third and (second.status, second.notes) == ("passed", [])
    assert "__isub__" in first.source and "__isub__" not in third.source
    assert graded(update="x - 1.0001 * step * grad(x)", returned="xs[1:]").status == "partial"
