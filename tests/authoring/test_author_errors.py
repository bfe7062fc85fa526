"""What a first-time author gets wrong, and the line and cause that `validate` gives for it."""

import pytest

from grader.authoring import loops
from grader.authoring.assignment.loading import load_assignment
from grader.text import speaking
from grader.validation.verdicts import files_not_loaded
from tests.authoring.plugin_files import complaints, place_of
from tests.handout.students import assignment

SHORT = """\
import numpy as np
from grader.api import Exercise, Text, Variant, draw_quadratic

def walk(grad, x0, step, max_iter):
    xs = [x0]
    while len(xs) <= max_iter:
        xs.append(xs[-1] - step * grad(xs[-1]))
    return xs

def draw(rng):
    return draw_quadratic(rng).given(step=rng.uniform(0.01, 0.02))

exercise = Exercise(
    reference=walk,
    statement="Walk.",
    problems=draw,
)
"""
FULL = """\
from dataclasses import dataclass
import numpy as np
from grader.api import *

@dataclass(frozen=True)
class Valley(Objective):
    center: np.ndarray
    size = 2

    def value(self, x):
        return np.cosh(x - self.center).sum()

    def gradient(self, x):
        return np.sinh(x - self.center)

    def hessian(self, x):
        return np.diag(np.cosh(x - self.center))

@dataclass(frozen=True, kw_only=True)
class Thrifty(Check):
    id = "thrifty"
    title = Text.same("Thrift")
    fault = Text.same("It calls f.")

    def judge(self, attempt):
        return at_most(attempt.run.calls.get("f", 0), 0)

def walk(grad, x0, step, max_iter):
    xs = [x0]
    for _ in range(max_iter):
        xs.append(xs[-1] - step * grad(xs[-1]))
    return xs

def twice(grad, x0, step, max_iter):
    return walk(grad, x0, 2 * step, max_iter)

def thrice(grad, x0, step, max_iter):
    return walk(grad, x0, 3 * step, max_iter)

def draw(rng):
    return case(Valley(rng.normal(size=2)), x0=rng.normal(size=2), step=rng.uniform(0.1, 0.2), max_iter=8)

exercise = Exercise(
    reference=walk,
    statement="Walk.",
    public=[case(Valley(np.ones(2)), x0=[0, 3], step=0.1, max_iter=4)],
    hidden=[draw],
    checks=[Iterates(), Count(), Thrifty()],
    variants=[Variant("twice", twice)],
    mistakes=[Mistake("thrice", "Too far.", "Look.", thrice)],
)
"""
DRAWN = "draw_quadratic(rng).given(step=rng.uniform(0.01, 0.02))"
STEP = "xs.append(xs[-1] - step * grad(xs[-1]))"

# The right text, the wrong one, a part of the line to blame if that is another, and the cause.
IN_A_SHORT_ONE = [
    ("max_iter):", "max_iter)", "def walk", "SyntaxError: expected ':'"),
    ("    return xs", "   return xs", "", "IndentationError"),
    ("Exercise, Text", "Excercise, Text", "", "Did you mean `Exercise`?"),
    (", draw_quadratic\n", "\n", "draw_quadratic(", "Add `from grader.api import draw_quadratic`."),
    ("import numpy as np", "import my_solvers", "", "no file beside it"),
    ("import numpy as np", "import numpy as np; A = np.loadtxt('A.csv')", "", "write its data in the file"),
    ("import numpy as np", "import sys; sys.exit(0)", "", '`if __name__ == "__main__":`'),
    ("problems=draw", "problem=draw", "exercise =", "Did you mean `problems`?"),
    ("    problems=draw,\n", "", "exercise =", "needs `problems`"),
    ('    statement="Walk.",\n', "", "exercise =", "'statement'"),
    ("reference=walk", "walk", "exercise =", "Name each argument"),
    ("reference=walk", 'reference="walk"', "", "the function itself"),
    ('"Walk."', 'Text("Walk.")', "", '`Text.same("...")`'),
    ("problems=draw", "problems=draw(np.random.default_rng())", "", "a function that draws a case"),
    ("problems=draw,", "problems=draw, variants=[walk],", "", "`variants` takes Variant, not function"),
    ("def draw(rng):", "def draw():", "", "write `def draw(rng):`"),
    (f"return {DRAWN}", DRAWN, "def draw", "end with `return`?"),
    (DRAWN, "np.eye(2), np.ones(2)", "def draw", "returns a tuple"),
    ("rng.uniform(0.01, 0.02)", "rng.rand()", "", "`rng` is a NumPy `Generator`"),
    (
        "given(step=",
        "given(steps=",
        "def walk",
        "takes `step`, but a case has no value for it. It has `steps`",
    ),
    (DRAWN, "dict(x0=[1, 2], step=0.1)", "def walk", "Give the case an objective"),
    (DRAWN, "dict(grad=lambda x: x, x0=[1, 2], step=0.1)", "def draw", "`grad` is a Python function"),
    (DRAWN, "dict(f='x1^2 + y', x0=[1, 2])", "def draw", "the formula cannot be read"),
    ("step * grad", "stepp * grad", "", "Did you mean `step`?"),
    ("grad(xs[-1]))", "grad(xs))", "", "grad: shape"),
    ("grad(xs[-1]))", "grad(xs[-1])[x0])", "", "Give indices as a tuple"),
    ("    return xs", "    print(xs)", "def walk", "returns nothing"),
    ("return xs", "return xs, len(xs)", "def walk", "one thing to compare"),
    (STEP, "x0 -= step * grad(x0); xs.append(x0)", "def walk", "one and the same array"),
    (STEP, "x = xs[-1] - step * grad(xs[-1])", "", "goes on for ever"),
    (STEP, "step *= 1", "while len", "goes on for ever"),
    ("rng.uniform(0.01, 0.02)", "np.random.uniform(0.01, 0.02)", "def draw", "draws without `rng`"),
    (DRAWN, "dict(f='x1^2 + x2^4', x0=(1, 2))", "def draw", "the same problem every time"),
    ("rng.uniform(0.01, 0.02)", "1e200", "def walk", "gives `inf` or `nan`"),
    ("step * grad(xs[-1])", "step * np.random.rand(len(x0))", "def walk", "another answer each time"),
]
IN_A_FULL_ONE = [
    ('"Walk."', r'"Go along $-\nabla f$."', "", r"read `\nabla` as a control code"),
    ("Iterates(),", "Iterates,", "", "write Iterates()"),
    ("Count(),", "Stop(),", "", "`Stop()` needs `tol` in every case"),
    ("Iterates(), Count(),", "Value(), Stop(),", "", "`Stop()` needs `tol`"),
    ("    return xs", "    return float(xs[-1][0])", "exercise =", "`returns` expects the list of iterates"),
    ("@dataclass(frozen=True)\n", "", "public=", "Put `@dataclass(frozen=True)` above the class"),
    ("def gradient(", "def grad(", "public=", "gradient"),
    ("size = 2", "size = 3", "class Valley", "the objective's `size`"),
    ("size = 2", "size = 2\n    shape: object = np.cosh", "class Valley", "ufunc cannot be stored"),
    ("np.sinh(x - self.center)", "np.sinh(x - self.centre)", "", "no attribute 'centre'"),
    ("np.sinh(x - self.center)", "list(np.sinh(x - self.center))", "def gradient", "an array of shape (2,)"),
    (
        "np.sinh(x - self.center)",
        "2 * np.sinh(x - self.center)",
        "def gradient",
        "not the derivative of `value`",
    ),
    (
        "    def hessian",
        "    residual = gradient\n    def jac(self, x): return np.diag(x)\n    def hessian",
        "def jac",
        "`Valley.jac` is not",
    ),
    ("np.diag(np.cosh(", "np.diag(np.sinh(", "def hessian", "not the derivative of `gradient`"),
    (
        "return np.sinh",
        "import reference\n        return np.sinh",
        "class Valley",
        "`Valley` uses `reference`",
    ),
    (
        "    return case(Valley(",
        "    class Own(Valley): ...\n    return case(Own(",
        "class Own",
        "at the top level",
    ),
    (
        "return case(Valley(rng.normal(size=2)),",
        "return dict(",
        "def draw",
        "returns `case(...)`, not a dict",
    ),
    ("max_iter=8", "max_iter=8, rng=rng", "def draw", "a seed, not a generator"),
    ("max_iter=8", "max_iter=8.5", "for _ in", "'float' object cannot be interpreted as an integer"),
    ("x0=[0, 3]", "x0=[0, 3000]", "", "public case 1 is left out"),
    ("def twice(grad,", "def twice(f_prime, grad,", "", "takes `f_prime`"),
    ("x0, 2 * step", "x0, 2 * paso", "", "name 'paso' is not defined"),
    ("x0, 3 * step", "x0, 3 * paso", "", "The mistake `thrice` raises this"),
    ("x0, 3 * step", "x0, step", "mistakes=", "the mistake `thrice` earns full marks"),
    ('"Look.", thrice', '"Look.", "thrice()"', "", "`solvers` takes Callable, not str"),
    ("attempt.run.calls", "attempt.calls", "", "no attribute 'calls'"),
    (
        'at_most(attempt.run.calls.get("f", 0), 0)',
        '"f" not in attempt.run.calls',
        "def judge",
        "returns a bool",
    ),
    (
        '.get("f", 0), 0)',
        '.get("f", 0), 0 * attempt.answer[4, 0])',
        "",
        "A check raises this on a wrong answer",
    ),
    ('    fault = Text.same("It calls f.")\n', "", "class Thrifty", "needs a line `fault = "),
    ("    return xs", "    return xs if x0[0] > -0.5 else sx", "", "which are left out"),
    (
        "    xs = [x0]",
        "    import scipy.optimize as so; xs = [x0 + 0 * so.brentq(np.sin, -1, 1)]",
        "def walk",
        "handed in",
    ),
]


@pytest.mark.parametrize(
    ("source", "right", "wrong", "blamed", "cause"),
    [(SHORT, *slip) for slip in IN_A_SHORT_ONE] + [(FULL, *slip) for slip in IN_A_FULL_ONE],
    ids=[cause for *_, cause in IN_A_SHORT_ONE + IN_A_FULL_ONE],
)
def test_the_line_and_the_cause_are_named(monkeypatch, source, right, wrong, blamed, cause):
    monkeypatch.setattr(loops, "_SECONDS", 0)
    assert right in source
    source = source.replace(right, wrong, 1)
    said = complaints(source, "walk")
    place = place_of(blamed or wrong, source)
    assert any(place in one and cause in one for one in said), (place, said)


def test_the_files_that_those_slips_start_from_are_sound():
    assert complaints(SHORT, "walk") == complaints(FULL, "walk") == []


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ("exercise = Exercise", "Exercise", "mine.py declares no question"),
        ("reference=walk,", 'reference=walk, id="stroll",', "Your files declare `stroll`."),
    ],
)
def test_an_exercise_that_is_not_found(right, wrong, cause):
    assert cause in " ".join(complaints(FULL.replace(right, wrong), "walk"))


def test_a_file_that_imports_from_elsewhere(tmp_path):
    (assignment(tmp_path, "walk") / "mine.py").write_text(SHORT.replace("grader.api", "optgrade"))
    [said] = files_not_loaded(load_assignment(tmp_path))
    assert said.startswith("mine.py is not loaded")


def test_two_exercises_with_one_id():
    source = f"{FULL}\nfrom dataclasses import replace\nanother = replace(exercise, timeout=3)"
    [said] = complaints(source, "walk")
    assert said.startswith(place_of("exercise =", source)) and "also called `walk`" in said


def test_a_solver_may_take_all_of_its_arguments_unnamed():
    source = FULL.replace('"Look.", thrice', '"Look.", lambda *a: thrice(*a)')
    assert complaints(source.replace('"twice", twice', '"twice", lambda **a: twice(**a)'), "walk") == []


def test_in_spanish():
    with speaking("es"):
        [said] = complaints(FULL.replace("Count(),", "Stop(),"), "walk")
    assert "mine.py, línea 48: `Stop()` necesita `tol`" in said
