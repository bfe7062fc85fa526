"""Before any repair is looked for, what a report says is true, and a cause precedes its consequences."""

from functools import cache

import pytest

from grader.checks.check import at_most
from reports.wording.figures import shares
from tests.free.course import grade, ids
from tests.solutions.examining import contradicts_itself, key_of

key_of = cache(key_of)

DESCENT = """
def gradient_descent(f, grad, x0, step, tol, max_iter):
    x, xs = x0, [x0]
    while len(xs) <= max_iter and np.linalg.norm(grad(x)) > tol:
        x = x - step * grad(x)
        xs.append(x)
    return xs
"""
NEWTON = DESCENT.replace("gradient_descent(f, grad, x0, step", "newton(f, grad, hess, x0").replace(
    "step * grad(x)", "np.linalg.inv(hess(x)) @ grad(x)"
)
ARMIJO = """
def armijo(f, grad, x, d, s, beta, sigma):
    for _ in range(1000):
        if f(x + s * d) <= f(x) + sigma * s * (grad(x) @ d):
            break
        s *= beta
    return s
"""
UPDATE = """
def dfp_update(H, s, y):
    s, y = s[:, None], y[:, None]
    return H + s @ s.T / (s.T @ y) - H @ (y @ y.T) @ H / (y.T @ H @ y)
"""
SIMPLEX = """
def nelder_mead(f, simplex, tol, max_iter):
    P, F, best = list(simplex), [f(v) for v in simplex], []
    while True:
        P, F = [P[i] for i in np.argsort(F)], sorted(F)
        best.append(P[0])
        if len(best) > max_iter or max(np.linalg.norm(v - P[0]) for v in P) <= tol:
            return best
        c = np.mean(P[:-1], axis=0)
        r = 2 * c - P[-1]
        if f(r) < F[0]:
            e = min(r, 2 * r - c, key=f)
            P[-1], F[-1] = e, f(e)
        elif f(r) < F[-2]:
            P[-1], F[-1] = r, f(r)
        elif f(q := (c + (r if f(r) < F[-1] else P[-1])) / 2) < min(f(r), F[-1]):
            P[-1], F[-1] = q, f(q)
        else:
            P = [(v + P[0]) / 2 for v in P]
            F = [f(v) for v in P]
"""


@pytest.fixture
def graded(sandbox):
    def changed(code, *changes, seed="one", signature="prescribed"):
        exercise = code.split("def ")[1].partition("(")[0]
        for old, new in zip(changes[::2], changes[1::2], strict=True):
            assert old in code
            code = code.replace(old, new)
        result = grade(sandbox, key_of(exercise, seed, signature=signature), code)
        assert not any(map(contradicts_itself, result.checks))
        return result

    return changed


@pytest.mark.parametrize(
    ("used", "statement"),
    [("numpy.linalg.norm", "import numpy"), ("LA.norm", "import numpy.linalg as LA")],
)
def test_a_missing_import_is_said_to_be_that(graded, used, statement):
    [diagnosis] = graded(DESCENT, "np.linalg.norm", used).diagnoses
    assert diagnosis.id == "missing_import"
    assert f"`{statement}`" in diagnosis.hint


def test_an_undefined_name_is_quoted_only_from_a_public_case(graded):
    assert "`paso`" in graded(DESCENT, "step * grad", "paso(step) * grad").diagnoses[0].message
    hidden = graded(DESCENT, "step * grad", "(step if len(x) < 4 else eval('v' + str(len(x)))) * grad")
    assert [diagnosis.message for diagnosis in hidden.diagnoses] == ["Your function raises an error."]


@pytest.mark.parametrize(
    ("module", "said"), [("utils", "no file `utils.py`"), ("symengine", "package `symengine`")]
)
def test_a_missing_file_is_told_from_a_missing_package(graded, module, said):
    result = graded(DESCENT, "def ", f"from {module} import down\ndef ", "step * grad(x)", "down(x)")
    assert result.status == "review"
    assert said in result.diagnoses[0].message


@pytest.mark.parametrize(
    ("update", "named"),
    [
        ("x - step * grad(x).astype('float32')", ["single_precision"]),
        ("(x - step * grad(x)).astype('f')", ["single_precision"]),
        ("np.float32(x - 0.9 * step * grad(x))", ["iterates", "single_precision"]),
        ("(x - step * grad(x)).round(6)", ["iterates"]),
    ],
)
def test_short_floats_are_said_to_be_that(graded, update, named):
    assert ids(graded(DESCENT, "x - step * grad(x)", update).diagnoses) == named


@pytest.mark.parametrize(
    ("room", "costs"),
    [
        ("np.zeros((max_iter + 1, len(x)))", False),
        ("np.ones((max_iter + 1, len(x)))", True),
        ("np.empty((max_iter + 1, len(x))); X[:] = np.random.rand(*X.shape)", True),
        ("[x0] * (max_iter + 1)", True),
        ("[None] * (max_iter + 1)", True),
    ],
)
def test_an_untrimmed_array_is_said_to_be_that(graded, room, costs):
    result = graded(DESCENT, "return xs", f"X = {room}; X[: len(xs)] = xs; return X")
    assert ids(result.diagnoses if costs else result.notes) == ["untrimmed_array"]
    assert (result.status != "passed") == costs


@pytest.mark.parametrize("slip", [("xs.append(x)", "xs.append(xs)"), ("norm(grad(x))", "norm(xs)")])
def test_a_long_or_unreadable_history_is_not_called_untrimmed(graded, slip):
    result = graded(DESCENT, "x, xs = x0,", "x, xs = x0 + np.zeros(len(x0)),", *slip)
    assert result.diagnoses and "untrimmed_array" not in ids(result.diagnoses)


def test_a_limit_on_calls_is_not_called_a_timeout(graded):
    result = graded(DESCENT, "len(xs) <= max_iter and np.linalg.norm(grad(x)) > tol", "True")
    assert (result.status, ids(result.diagnoses)) == ("failed", ["call_limit"])


@pytest.mark.parametrize(
    "changes",
    [
        ("len(xs) <= max_iter and ", "", "x - step * grad(x)", "x + 0.01 * step * np.sign(grad(x))"),
        ("x - step * grad(x)", "x - 0.3 * step * grad(x) * (1 / (4 - len(xs)))"),
        ("x - step * grad(x)", "x - 0.3 * step * grad(x) * [1, 1, 1, 1][len(x)]"),
    ],
    ids=["never ends", "always raises", "raises on some cases"],
)
def test_wrong_mathematics_comes_before_the_failure_that_follows(graded, changes):
    first, *_, last = ids(graded(DESCENT, *changes).diagnoses)
    assert first == "iterates"
    assert last in ("exception", "call_limit")


def test_an_error_on_the_method_s_path_comes_first(graded):
    assert ids(graded(DESCENT, "xs.append(x)", "xs.append(x); 1 / (3 - len(xs))").diagnoses)[0] == "exception"


@pytest.mark.parametrize("signature", ["prescribed", "free"])
@pytest.mark.parametrize(
    ("changes", "named"),
    [
        (("    return xs", "        return xs"), "single_step"),
        (("return xs", "return [x0, x]", "step * grad", "0.7 * step * grad"), "only_the_answer"),
    ],
)
def test_a_history_of_one_step_is_explained_by_how_it_came_about(graded, changes, named, signature):
    result = graded(DESCENT, *changes, signature=signature)
    assert ids(result.diagnoses)[0] == named


def test_a_column_is_blamed_only_in_code_that_has_one(graded):
    [product] = graded(NEWTON, "@ grad", "* grad").diagnoses
    [column] = graded(NEWTON, "@ grad(x)", "@ grad(x)[:, None]").diagnoses
    assert product.id == column.id == "broadcast"
    assert "`@`" in product.hint and "column" not in product.message + product.hint
    assert "column" in column.hint


def test_the_products_of_an_update_are_named_for_columns_too(graded):
    assert graded(UPDATE).status == "passed"
    assert ids(graded(UPDATE, "H @ (y @ y.T) @ H / (y.T @ H @ y)", "H * (y @ y.T) / 2").diagnoses) == [
        "elementwise_product"
    ]
    [inner] = graded(UPDATE, "s @ s.T", "s.T @ s").diagnoses
    assert inner.id == "inner_for_outer" and "`s.T @ s`" in inner.hint


@pytest.mark.parametrize("seed", ["a", "e"])
def test_a_wrong_slope_is_not_taken_for_a_mistake_with_the_same_few_answers(graded, seed):
    assert ids(graded(ARMIJO, "grad(x) @ d", "grad(x)[-1] * d[-1]", seed=seed).diagnoses) == ["value"]
    assert ids(graded(ARMIJO, " + sigma * s * (grad(x) @ d)", "", seed=seed).diagnoses) == ["any_decrease"]


@pytest.mark.parametrize(
    ("returned", "said"),
    [("np.abs(z) + 0.2", "outside the set"), ("np.arange(len(z)) == z.argmax()", "not the nearest")],
)
def test_a_projection_is_outside_the_set_or_not_the_nearest(graded, returned, said):
    result = graded(f"def project_simplex(z):\n    return {returned}\n")
    assert all(said in case.summary for case in result.cases if not case.passed)
    assert result.status != "passed"


@pytest.mark.parametrize("point", ["r", "q", "e"])
def test_a_simplex_with_a_stale_value_fails(graded, point):
    result = graded(SIMPLEX, f"P[-1], F[-1] = {point}, f({point})", f"P[-1] = {point}")
    assert not next(check for check in result.checks if check.id == "moves").passed


def test_a_simplex_that_stops_at_once_is_not_said_never_to_contract(graded):
    assert graded(SIMPLEX).status == "passed"
    assert ids(graded(SIMPLEX, "or max(", "or min(").diagnoses) == ["only_start"]


def test_a_stop_off_the_path_is_not_measured_against_a_count_that_it_meets(graded):
    result = graded(DESCENT, "step * grad(x)", "0.5 * step * grad(x)", "> tol", "> 1e3 * tol")
    [stop] = [check for check in result.checks if check.id == "stop"]
    assert not stop.passed and "until the stopping rule is met" in stop.expected


def test_an_error_never_looks_like_the_bound_that_it_exceeds():
    assert at_most(1.004e-5, 1e-5).measured.en == "1.1e-05"
    assert at_most(0.996e-5, 1e-5).measured.en == "1e-05"


@pytest.mark.parametrize("weights", [[5, 1, 1, 1], [1, 1, 1], [3, 1, 1, 1, 1], [5, 2, 1, 1], [1]])
def test_the_weights_shown_add_up_to_100(weights):
    shown = list(map(float, shares([weight / sum(weights) for weight in weights])))
    assert sum(shown) == pytest.approx(100)
    assert shown == pytest.approx([100 * weight / sum(weights) for weight in weights], abs=0.1)
