"""A question declares all that is particular to it, and the grader knows none by its id."""

import ast
import json
import re
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import grader
from exercises.quasi_newton import bfgs
from grader.api import Method
from grader.authoring.catalogue import catalogue, exercises_in
from tests.handout.students import optgrade, run

# Words that are also an exercise's id, where they mean something else.
OTHER_MEANINGS = {
    "analysis/idioms.py": {"armijo", "wolfe"},  # What students call a line search of their own.
    "grading/roles.py": {"armijo"},  # And its constant.
    "analysis/side_effects.py": {"least_squares"},  # SciPy's function.
}


def words_in_code(path):
    """Of its names and texts, but not of its docstrings and comments."""
    tree = ast.parse(path.read_text("utf-8"))
    prose = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    texts = (n.value for n in ast.walk(tree) if isinstance(n, ast.Constant) and n not in prose)
    return {word for text in texts if isinstance(text, str) for word in re.findall(r"\w+", text)}


def test_the_grader_names_no_exercise():
    root, named = Path(grader.__file__).parent, {}
    for path in root.rglob("*.py"):
        file = path.relative_to(root).as_posix()
        if found := words_in_code(path) & catalogue().keys() - OTHER_MEANINGS.get(file, set()):
            named[file] = found
    assert named == {}


def test_each_method_refers_to_methods_that_exist():
    methods = [exercise.completed_method for exercise in exercises_in(catalogue())]
    assert [method.id for method in methods] == [exercise.id for exercise in exercises_in(catalogue())]
    for m in methods:
        assert {*m.specialises, *m.also_called, *m.slip_of, m.undamped, m.same_steps_as} - {
            ""
        } <= catalogue().keys()


def test_an_id_follows_the_reference_unless_it_is_stated():
    def mine(f, grad, x0, line_search, tol, max_iter): ...

    assert replace(bfgs.exercise, reference=mine).id == "mine"
    assert replace(replace(bfgs.exercise, id="tarea_3"), reference=mine).id == "tarea_3"


def test_a_role_that_does_not_exist_is_refused():
    with pytest.raises(ValueError, match="no role 'stepsize'"):
        Method(roles={"lr": "stepsize"})


OWN_METHOD = """
import numpy as np
from grader.api import Exercise, Iterates, Method, Quadratic, Stop, Text, case, draw_logistic


def signs(f, grad, x0, rate, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter and np.linalg.norm(grad(xs[-1])) > tol:
        xs.append(xs[-1] - rate * np.tanh(grad(xs[-1])))
    return xs


exercise = Exercise(
    id="tarea_1",
    reference=signs,
    method=Method(names=("saturat|satura|tanh",), roles={"rate": "step"}),
    title=Text.same("Saturated descent"),
    statement=Text.same("Iterate x - rate * tanh(grad(x))."),
    public=[case(Quadratic(np.diag([1.0, 3.0]), np.zeros(2)), x0=[2, 1], rate=0.1, tol=1e-4, max_iter=300)],
    hidden=[lambda rng: draw_logistic(rng).given(rate=0.02, tol=1e-3, max_iter=30)] * 4,
    checks=[Iterates(), Stop()],
)
"""
STUDENT = """
import numpy as np

def descenso_saturado(gradiente, inicio, paso, iteraciones):
    for _ in range(iteraciones):
        inicio = inicio - paso * {}
    return inicio
"""


def course(folder, plugin, table, **students):
    (folder / "hw").mkdir()
    (folder / "class").mkdir()
    (folder / "hw/mine.py").write_text(plugin)
    (folder / "hw/secret.seed").write_text("a secret")
    (folder / "hw/assignment.toml").write_text(f'format = 1\nplugins = ["mine.py"]\n[[exercise]]\n{table}\n')
    for name, code in students.items():
        (folder / "class" / f"{name}.py").write_text(code)


def graded(folder):
    optgrade("grade", "hw", "class", "--out", "graded", "--jobs", "1", cwd=folder)
    results = sorted(folder.glob("graded/students/*/result.json"))
    return [json.loads(path.read_bytes())["exercises"][0] for path in results]


def test_a_plugin_s_method_is_found_bound_and_replayed_like_a_built_in_one(tmp_path):
    right, wrong = STUDENT.format("np.tanh(gradiente(inicio))"), STUDENT.format("gradiente(inicio)")
    course(tmp_path, OWN_METHOD, 'id = "tarea_1"\nsignature = "free"', ana=right, beto=wrong)
    ana, beto = graded(tmp_path)
    assert ana["status"] == "passed" and "paso=rate" in ana["notes"][-1]["message"]
    assert beto["score"] <= 5 and beto["diagnoses"][0]["id"] == "other_method"


OTHER_KIND = """
from dataclasses import dataclass

from grader.api import ExerciseResult, Feedback, Question, QuestionKey, Text


@dataclass(frozen=True, kw_only=True)
class DefinesKey(QuestionKey):
    def grade(self, grader):
        found = grader.submission.extract(self.answer_name)
        if isinstance(found, Feedback):
            return grader.settle(self, found)
        return ExerciseResult(id=self.id, score=self.points, max_score=self.points, status="passed")


@dataclass(frozen=True, kw_only=True)
class Defines(Question):
    def build_key(self, builder):
        texts = {"title": self.title, "statement": self.statement, "template": Text.same("# here")}
        return DefinesKey(id=self.id, points=builder.settings.points, answer_name=self.id, **texts)


question = Defines(id="anything", title=Text.same("Anything"), statement=Text.same("Define a function."))
"""


def test_another_kind_of_question_goes_through_every_command(tmp_path):
    course(
        tmp_path,
        OTHER_KIND,
        'id = "anything"\npoints = 3',
        ana="def anything():\n    return 1\n",
        beto="x = 1\n",
    )
    assert [(result["status"], result["score"]) for result in graded(tmp_path)] == [
        ("passed", 3),
        ("missing", 0),
    ]
    assert "Define a function." in optgrade("show", "anything", "-a", "hw", cwd=tmp_path).stdout
    assert '"anything"' in optgrade("list", "--json", "-a", "hw", cwd=tmp_path).stdout
    optgrade("validate", "hw", cwd=tmp_path)
    optgrade("release", "hw", "--out", "handout", cwd=tmp_path)
    assert "# here" in (tmp_path / "handout/homework.py").read_text("utf-8")
    run(sys.executable, "handout/check.py", "class/ana.py", cwd=tmp_path)
    run(sys.executable, "handout/check.py", "class/beto.py", cwd=tmp_path, status=1)
