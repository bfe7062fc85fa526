"""Another textbook's form of a method passes with a note, unless the assignment refuses it."""

from typing import NamedTuple

import pytest

from grader.authoring.assignment.settings import AssignmentSettings, ExerciseSettings
from grader.errors import InputError
from grader.key.build import build_key
from tests.free.course import grade, ids, key_of


class Example(NamedTuple):
    exercise: str
    slip: tuple
    code: str


EXAMPLES = {
    "evaluates_again": Example(
        "golden_section",
        ("< f(v)", "> f(v)"),
        """
def aurea(f, a, b, eps):
    r = (math.sqrt(5) - 1) / 2
    while b - a > eps:
        u, v = b - r * (b - a), a + r * (b - a)
        if f(u) < f(v):
            b = v
        else:
            a = u
    return (a + b) / 2
""",
    ),
    "plus_b": Example(
        "conjugate_gradient",
        ("g = Q @ x + b\n        d", "g = Q @ x - b\n        d"),
        """
def gradiente_conjugado(Q, b, x, tol, max_iter):
    g = Q @ x + b
    d = -g
    for _ in range(max_iter):
        if norm(g) <= tol:
            break
        x, old = x + g @ g / (d @ Q @ d) * d, g
        g = Q @ x + b
        d = g @ g / (old @ old) * d - g
    return x
""",
    ),
    "updates_b": Example(
        "bfgs_update",
        ("/ (y @ s)", "/ (y @ y)"),
        """
def actualizar_bfgs(B, s, y):
    return B + np.outer(y, y) / (y @ s) - np.outer(B @ s, B @ s) / (s @ B @ s)
""",
    ),
    "restarts": Example(
        "fletcher_reeves",
        ("else new @ new / (g @ g)", "else 0.0"),
        """
def fletcher_reeves(f, grad, x, tol, max_iter):
    g = grad(x)
    d, path = -g, [x]
    while norm(g) > tol and len(path) <= max_iter:
        x = x + paso_wolfe(f, grad, x, d, c2=0.1) * d
        new = grad(x)
        beta = 0.0 if abs(new @ g) >= 0.2 * new @ new else new @ new / (g @ g)
        d, g = beta * d - new, new
        path.append(x)
    return path
""",
    ),
    "no_line_search": Example(
        "bfgs",
        ("np.outer(y, y) / (y @ s)", "np.outer(s, s) / (y @ s)"),
        """
def bfgs(grad, x, tol, max_iter):
    B = np.eye(len(x))
    for _ in range(max_iter):
        g = grad(x)
        if norm(g) <= tol:
            break
        s = -0.02 * solve(B, g)
        x, y = x + s, grad(x + s) - g
        B = B + np.outer(y, y) / (y @ s) - np.outer(B @ s, B @ s) / (s @ B @ s)
    return x
""",
    ),
    "own_step_rule": Example(
        "gradient_descent",
        ("-grad(x)", "-np.sign(grad(x))"),
        """
def gradient_descent(f, grad, x, tol, max_iter):
    for _ in range(max_iter):
        if norm(grad(x)) <= tol:
            break
        d = -grad(x)
        x = x + paso_wolfe(f, grad, x, d) * d
    return x
""",
    ),
    "own_constants": Example(
        "armijo",
        ("c * t * ", "c * "),
        """
def armijo(f, grad, x, d, c):
    t = 2
    while f(x + t * d) > f(x) + c * t * grad(x) @ d and t > 1e-30:
        t *= 3 / 4
    return t
""",
    ),
}


def refusing(exercise, *variants):
    settings = ExerciseSettings(id=exercise, signature="free", refuse=list(variants), timeout=2)
    return build_key(AssignmentSettings(format=1, locate=False, exercise=[settings]), "one")


@pytest.mark.parametrize("variant", EXAMPLES)
def test_it_passes_with_a_note_that_names_it(sandbox, variant):
    exercise, _, code = EXAMPLES[variant]
    result = grade(sandbox, key_of(exercise), code)
    assert result.status == "passed"
    assert [f"`{variant}`" in note.message for note in result.notes if note.id == "textbook_variant"] == [
        True
    ]


@pytest.mark.parametrize("variant", EXAMPLES)
def test_it_excuses_no_slip(sandbox, variant):
    exercise, (old, new), code = EXAMPLES[variant]
    assert old in code
    assert grade(sandbox, key_of(exercise), code.replace(old, new)).score <= 5


@pytest.mark.parametrize("variant", EXAMPLES)
def test_the_assignment_can_refuse_it(sandbox, variant):
    exercise, _, code = EXAMPLES[variant]
    result = grade(sandbox, refusing(exercise, variant), code)
    assert result.status in ("partial", "failed")
    assert ids(result.diagnoses)[0] in (variant, "both_evaluated_again", "sign_of_b", "b_for_h")


def test_a_variant_that_the_exercise_lacks_cannot_be_refused():
    with pytest.raises(InputError, match="`refuse` names 'plus_b'"):
        refusing("bfgs", "plus_b")


def test_a_prescribed_signature_follows_the_statement_alone(sandbox):
    code = EXAMPLES["plus_b"].code.replace("gradiente_conjugado(Q, b, x,", "conjugate_gradient(Q, b, x,")
    result = grade(sandbox, key_of("conjugate_gradient", signature="prescribed"), code)
    assert ids(result.diagnoses) == ["sign_of_b"]


def test_own_constants_that_cannot_tell_it_from_a_mistake_need_review(sandbox):
    code = EXAMPLES["own_constants"].code.replace(", c)", ")").replace("c * t", "1e-9 * t")
    result = grade(sandbox, key_of("armijo"), code)
    assert (result.status, ids(result.diagnoses)) == ("review", ["own_choices"])


def test_a_solver_that_converges_along_a_path_that_nothing_explains_needs_review(sandbox):
    code = EXAMPLES["restarts"].code.replace("abs(new @ g) >= 0.2 * new @ new", "False")
    result = grade(sandbox, key_of("fletcher_reeves"), code.replace("beta * d", "0.6 * beta * d"))
    assert (result.status, ids(result.diagnoses)) == ("review", ["unexplained_path"])


@pytest.mark.parametrize(
    ("old", "new", "passes"),
    [
        ("", "", True),
        ("t = 2", "t = 1e-9", False),
        ("c * t * ", "-c * t * ", False),
        ("c * t * ", "0 * ", False),
        ("return t", "return t / 2", False),
    ],
)
def test_a_search_may_shrink_by_any_factor(sandbox, old, new, passes):
    code = EXAMPLES["own_constants"].code.replace("3 / 4", "np.random.uniform(0.3, 0.8)").replace(old, new)
    assert (grade(sandbox, key_of("armijo"), code).status == "passed") == passes
