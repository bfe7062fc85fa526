"""Each row of `[credit]`, on work that deserves it."""

from dataclasses import replace

import pytest

from grader.authoring.assignment.creating import create_assignment
from grader.authoring.assignment.loading import load_assignment
from grader.authoring.assignment.settings import CreditSettings
from tests.repair.work import HEAVY_BALL, UPDATE, planted

HEAD = "import numpy as np\ndef heavy_ball(f, grad, x0, alpha, beta, tol, max_iter):\n"
GRADIENT_DESCENT = f"""{HEAD}\
    xs = [x0]
    while len(xs) <= max_iter and np.linalg.norm(grad(xs[-1])) > tol:
        xs.append(xs[-1] - alpha * grad(xs[-1]))
    return xs
"""
BFGS_UPDATE = """\
import numpy as np
def dfp_update(H, s, y):
    V = np.eye(len(s)) - np.outer(s, y) / (s @ y)
    return V @ H @ V.T + np.outer(s, s) / (s @ y)
"""


@pytest.mark.parametrize(
    ("exercise", "source", "row", "score"),
    [
        ("heavy_ball", HEAVY_BALL.replace("x = siguiente", "x = sigiuente"), "one_line", 7),
        ("heavy_ball", HEAVY_BALL.replace("import numpy as np", ""), "one_line", 7),
        ("dfp_update", BFGS_UPDATE, "known_mistake", 5),
        ("dfp_update", UPDATE[: UPDATE.index("+ np")] + "* np.cos(s @ Hy)", "other_work", 1),
        ("heavy_ball", f"{HEAD}    return [x0]", "no_attempt", 0),
        ("heavy_ball", f"{HEAD}    pass", "no_attempt", 0),
        (
            "heavy_ball",
            f"import scipy.optimize as so\n{HEAD}    return [so.minimize(f, x0).x]",
            "no_attempt",
            0,
        ),
    ],
    ids=["misspelt", "no import", "the heart", "unrelated", "constant", "untouched", "ready-made"],
)
def test_the_best_row_counts(graded, key_of, exercise, source, row, score):
    [result] = graded(key_of(exercise), source).exercises
    assert (result.credit.id, result.score) == (row, score)
    assert result.credit.message.startswith(f"{10 * score}%")


def test_rows_that_need_no_repair(graded, key_of):
    key = replace(key_of("heavy_ball"), locates=False)

    def row(source):
        [result] = graded(key, source).exercises
        return result.credit.id, result.score

    assert row(HEAVY_BALL.replace("alpha * g +", "alpha * g / (1 + (k > 2)) +")) == ("some_steps", 3)
    assert row(GRADIENT_DESCENT.replace("return xs", "return [x0, xs[-1]]")) == ("other_work", 1)
    minor, score = row(HEAVY_BALL.replace("<= tol", "<= tol / 100"))
    assert minor == "minor_check" and 8 <= score < 10
    public = key.exercises[0].cases[: key.exercises[0].public_cases]
    table = {(*e.case["x0"].tolist(), e.case["alpha"]): e.reference.tolist() for e in public}
    assert row(f"{HEAD}    return {table}.get((*x0, alpha), [x0, x0 / 2])") == ("other_work", 1)


def test_figures_are_the_assignment_s_and_without_a_table_scores_are_the_checks(graded, key_of):
    source, _ = planted(HEAVY_BALL, ("(nuevo - viejo)", "(nuevo + viejo)"))
    key = key_of("heavy_ball")
    assert graded(replace(key, credit={**key.credit, "one_line": 62.5}), source).score == 6.25
    located, plain = (
        graded(replace(key, credit=None, locates=on), source).exercises[0] for on in (True, False)
    )
    assert located.credit is None and located.score == plain.score < 5
    assert located.diagnoses[0].repair and not plain.diagnoses[0].repair


def test_a_new_assignment_states_the_default_table(tmp_path):
    credit = load_assignment(create_assignment(tmp_path, ["bfgs"])).settings.credit
    assert credit.model_dump(exclude_unset=True) == CreditSettings().model_dump()
