"""An exercise of a solver, a statement and a family of problems passes right work, and no other."""

from dataclasses import replace

import numpy as np
import pytest

from grader.api import (
    Count,
    Exercise,
    Matrix,
    Number,
    Parts,
    Points,
    Stop,
    Truth,
    Value,
    Variant,
    Vector,
    Word,
)
from grader.api import draw_quadratic as bowl
from grader.authoring.catalogue import catalogue
from tests.authoring.plugin_files import recipe_for, written
from tests.authoring.short_exercises import RIGHT, grades, result_of


@pytest.mark.parametrize("name", RIGHT)
def test_right_work_passes_and_wrong_work_does_not(sandbox, name):
    assert grades(name, recipe_for(written(name), name).pack().unpack(), sandbox) == ("passed", [])


def two_numbers(rng):
    return {"a": rng.uniform(-1, 1), "w0": rng.normal(size=2)}


@pytest.mark.parametrize(
    ("reference", "shape"),
    [
        (lambda a: 2 * a, Number()),
        (lambda a: a > 0, Truth()),
        (lambda a: "sí" if a > 0.9 else "no", Word(("no", "sí"))),
        (lambda w0: w0, Vector()),
        (lambda a: [a, 2 * a + 1][::-1], Vector()),
        (lambda w0: np.outer(w0, w0), Matrix()),
        (lambda a, w0: (w0, a), Parts(("a", "b"))),
        (lambda a, w0: {"x": w0, "value": a}, Parts(("x", "value"))),
        (lambda w0, max_iter: [w0 / 2**k for k in range(max_iter + 1)], Points(("w0",))),
        (lambda a, max_iter: (a / 2**k for k in range(max_iter + 1)), Points(("a",))),
        (lambda a, max_iter: [a / 2**k for k in range(1, max_iter)], Points(())),
    ],
)
def test_the_shape_follows_from_what_the_reference_returns(reference, shape):
    exercise = Exercise(id="my_own", reference=reference, statement="S", problems=two_numbers)
    assert (exercise.returns, exercise.title.es) == (shape, "My own")


def descend(grad, x0, step, tol, max_iter, order=2):
    xs = [x0]
    while len(xs) <= max_iter and np.linalg.norm(grad(xs[-1]), order) > tol:
        xs.append(xs[-1] - step * grad(xs[-1]))
    return xs


def test_a_copy_works_its_defaults_out_anew_and_keeps_what_is_stated():
    first = Exercise(reference=descend, statement="S", problems=bowl)
    assert first.checks[1] == Stop()
    assert replace(first, timeout=1).public is first.public
    other_norm = replace(first, reference=lambda grad, x0, step, tol: descend(grad, x0, step, tol, 999, 1))
    assert other_norm.checks[1] == Count()
    one_step = replace(first, reference=lambda grad, x0: x0 - grad(x0))
    assert (one_step.returns, one_step.checks) == (Vector(), [Value()])
    assert replace(first, checks=[Count()], problems=[bowl, bowl]).checks == [Count()]


def test_a_last_point_may_be_one_step_off_whatever_variants_a_copy_states():
    exercise = catalogue({"mine.py": written("last_point")})["last_point"]
    copy = replace(exercise, variants=[Variant("same", exercise.reference)])
    assert [variant.id for variant in copy.variants] == ["same", "one_step_fewer", "one_step_more"]


def test_the_tolerance_of_a_value_allows_for_its_round_off():
    source = """
import numpy as np
from grader.api import Exercise, draw_logistic
def slope(f, x0):
    return (f(x0 + 1e-7) - f(x0)) / 1e-7
exercise = Exercise(reference=slope, statement="S", problems=lambda rng: draw_logistic(rng, 2))
"""
    for expected in recipe_for(source, "slope").unpack().exercises[0].cases:
        assert 1e-7 < expected.case.facts["allowed"] < 1e-3


def test_a_step_that_should_have_been_rejected_is_called_so(sandbox):
    key = recipe_for(written("dogleg_method"), "dogleg_method").pack().unpack()
    result = result_of(RIGHT["dogleg_method"].replace("rho > eta", "True"), key, sandbox)
    assert result.diagnoses[0].evidence.summary.endswith("The point should stay where it is.")
