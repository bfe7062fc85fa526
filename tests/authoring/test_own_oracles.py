"""Oracles and roles that an exercise declares, from a plug-in file to the grade."""

import json
from dataclasses import dataclass

import numpy as np
import pytest

from grader.api import Method, Quadratic, Role, case, oracle
from grader.authoring.assignment.settings import AssignmentSettings, ExerciseSettings
from grader.authoring.catalogue import catalogue
from grader.handout.solution_leaks import withhold
from grader.key.build import build_key
from grader.key.model import Key
from grader.problems import serialisation
from grader.problems.declaring import PointShapeError
from grader.problems.oracles import OracleLog, arguments, offers
from tests.free.course import grade, ids

PLUGIN = """
from dataclasses import dataclass
import numpy as np
from grader.api import *

@dataclass(frozen=True)
class Walls:
    width: float

    def bounce(self, z, softness: float):
        return z - softness * (z - np.clip(z, -self.width, self.width))

def bouncing(grad, bounce, x0, softness, max_iter):
    xs = [x0]
    for _ in range(max_iter):
        xs.append(bounce(xs[-1] - 0.02 * grad(xs[-1]), softness))
    return xs

def draw(rng):
    return draw_quadratic(rng).given(walls=Walls(0.3), softness=between(rng, 0.2, 0.6), max_iter=9)

exercise = Exercise(
    reference=bouncing, title=Text.same("Bouncing"), statement=Text.same("Bounce."),
    public=[draw(np.random.default_rng(0))], hidden=[draw] * 4, checks=[Iterates(), Count()],
    method=Method(names=("bounc|rebot",), own={"softness": Role("tuning", ("suavidad|soft",))}),
)
"""
SOLVER = """
def {name}({parameters}):
    xs = [x]
    for k in range(iteraciones):
        x = bounce(x - 0.02 * df(x), softness={softness})
        xs.append(x)
    return {returns}
"""


@pytest.fixture(scope="module")
def key():
    settings = AssignmentSettings(
        format=1, locate=False, exercise=[ExerciseSettings(id="bouncing", signature="free")]
    )
    return Key.loads(build_key(settings, "seed", {"bouncing.py": PLUGIN}).dumps())


@pytest.mark.parametrize(
    ("parameters", "softness", "returns", "status", "note"),
    [
        ("x, suavidad, bounce, df, iteraciones", "suavidad", "xs", "passed", None),
        ("x, suavidad, bounce, df, iteraciones", "suavidad", "x", "passed", "iterates_from_trace"),
        ("df, bounce, x, iteraciones", "0.35", "xs", "passed", "own_steps"),
        ("x, suavidad, bounce, df, iteraciones", "1 - suavidad", "xs", "partial", None),
    ],
)
def test_a_plain_method_and_a_role_serve_a_free_signature(
    sandbox, key, parameters, softness, returns, status, note
):
    code = SOLVER.format(name="rebotes", parameters=parameters, softness=softness, returns=returns)
    result = grade(sandbox, key, code, "")
    assert result.status == status
    assert note is None or note in ids(result.notes)


def test_an_oracle_that_solves_another_exercise_of_the_handout_is_warned_of(key):
    plugin = f"{PLUGIN}\nfrom dataclasses import replace\nleak = SolutionLeak(Walls.bounce, ('Walls',))\n"
    plugin += "exercise = replace(exercise, leaks=[leak])"
    [warning] = withhold({}, key, [catalogue({"bouncing.py": plugin})["bouncing"]])
    assert "`Walls.bounce`" in warning and "handout's key" in warning


@dataclass(frozen=True)
class Shapes:
    size: int = 2

    @oracle("vector", "matrix", "number", "indices", names="mixed")
    def answer(self, g, B, radius, rows=(0,), *, shift=0.0):
        g *= radius
        return (B @ g)[rows] + shift


def mixed(log, **values):
    return arguments(case(shapes=Shapes(), **values), ["mixed"], log)["mixed"]


def test_an_oracle_is_counted_and_traced_and_gets_copies_in_its_own_shapes():
    log, g = OracleLog(), np.array([[1.0], [2.0]])
    assert mixed(log, shift=10)(g, [[1, 0], [0, 3]], radius=np.array([2]), rows=[1.0]).tolist() == [22]
    assert mixed(log)(g, np.eye(2), 1).tolist() == [1]
    assert g.ravel().tolist() == [1, 2] and log.calls == {"mixed": 2}
    assert [(name, x.tolist()) for name, x in log.trace] == [("mixed", [1, 2])] * 2


@pytest.mark.parametrize(
    ("given", "error", "words"),
    [
        (([1, 2, 3], np.eye(2), 1), PointShapeError, r"mixed, argument g: shape \(3,\) instead of \(2,\)"),
        ((np.eye(2), [1, 2], 1), PointShapeError, r"argument B: shape \(2,\) instead of \(2, 2\)"),
        (([1, 2], np.eye(2), [1, 2]), PointShapeError, "one number"),
        (([1, 2], np.eye(2), 1, [0.5]), PointShapeError, "whole numbers"),
        (([1, 2], np.eye(2)), TypeError, r"mixed\(g, B, radius, rows\).*radius"),
    ],
)
def test_a_bad_argument_is_refused_in_the_oracle_s_name(given, error, words):
    with pytest.raises(error, match=words):
        mixed(OracleLog())(*given)


def test_every_objective_offers_products_with_its_hessian():
    bowl = case(Quadratic(np.array([[2.0, 1], [1, 3]]), np.zeros(2)))
    hess_vec = arguments(bowl, ["hess_vec", "line_search"], OracleLog())["hess_vec"]
    assert hess_vec([0, 0], [1, 1]).tolist() == [3, 4]
    assert not offers(bowl, "prox") and not offers(bowl, "size")


def test_arrays_of_indices_in_a_tuple_stay_whole_numbers_on_their_way():
    sent = json.dumps(serialisation.encode(case(batches=(np.array([2, 0]),))))
    [batch] = arguments(serialisation.decode(json.loads(sent)), ["batches"], OracleLog(), "column")["batches"]
    assert np.arange(10, 13)[batch].tolist() == [12, 10]


@pytest.mark.parametrize(
    ("declare", "words"),
    [
        (lambda: oracle("vector")(lambda self, x, t: x), "each of the 2"),
        (lambda: oracle("point")(lambda self, x: x), "'vector'"),
        (lambda: oracle(lambda self, x: x), "needs the kinds"),
        (lambda: Role("constant"), "no kind"),
        (lambda: Role("tuning", "memory"), "tuple"),
        (lambda: Role("tuning", ("m(",)), "regular expression"),
        (lambda: Role("tuning", like="stride"), "no role"),
        (lambda: Method(own={"m": "tuning"}), "takes a Role"),
    ],
)
def test_a_slip_in_a_declaration_says_what_is_due(declare, words):
    with pytest.raises((TypeError, ValueError), match=words):
        declare()
