"""The very example of docs/plugins.md, through every command."""

import json
import zipfile

import pytest

from tests.handout.students import assignment, code_blocks, optgrade, run

RIGHT = """\
import numpy as np

def barzilai_borwein(f, grad, x0, step, tol, max_iter):
    xs = [x0]
    for k in range(max_iter):
        if np.linalg.norm(grad(xs[k])) <= tol:
            break
        if k:
            s, y = xs[k] - xs[k - 1], grad(xs[k]) - grad(xs[k - 1])
            step = np.dot(s, s) / np.dot(s, y)
        xs.append(xs[k] - step * grad(xs[k]))
    return xs
"""
CLASS = {
    "ana": RIGHT,
    "beto": RIGHT.replace("np.dot(s, s) / np.dot(s, y)", "np.dot(s, y) / np.dot(s, s)"),
    "carla": RIGHT.replace("        if k:", "        f(xs[k])\n        if k:"),
}
EXERCISE, OWN_CLASSES = code_blocks("plugins.md", "python")


def course_with(folder, source):
    for name in ("hw", "class"):
        (folder / name).mkdir()
    (folder / "hw" / "bb.py").write_text(source, "utf-8")
    (folder / "hw" / "assignment.toml").write_text(code_blocks("plugins.md", "toml")[0])
    (folder / "hw" / "secret.seed").write_text("a secret")
    for student, work in CLASS.items():
        (folder / "class" / f"{student}.py").write_text(work)
    return folder


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    return course_with(tmp_path_factory.mktemp("course"), f"{EXERCISE}\n\n{OWN_CLASSES}")


def assert_graded(out):
    results = {name: json.loads((out / "students" / name / "result.json").read_bytes()) for name in CLASS}
    ana, beto, carla = (result["exercises"][0] for result in results.values())
    assert ana["status"] == "passed"
    assert beto["diagnoses"][0]["id"] == "upside_down" and beto["score"] <= 5
    assert [check["id"] for check in carla["checks"] if not check["passed"]] == ["no_values"]


def test_the_exercise_alone_is_valid(tmp_path):
    done = optgrade("validate", "hw", cwd=course_with(tmp_path, EXERCISE))
    assert "right solutions: 2; known mistakes: 1" in done.stdout


def test_validate_and_grade_with_an_own_objective_and_check(course):
    optgrade("validate", "hw", cwd=course)
    optgrade("grade", "hw", "class", "--out", "graded", "--jobs", "1", cwd=course)
    assert_graded(course / "graded")


def test_a_cluster_needs_no_copy_of_the_file(course):
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(processes=False, protocol="tcp://", **settings) as cluster:
        optgrade("grade", "hw", "class", "--out", "far", "--scheduler", cluster.scheduler_address, cwd=course)
    assert_graded(course / "far")


def test_the_handout_has_the_classes_and_not_the_solution(course, python):
    optgrade("release", "hw", "--out", "handout", cwd=course)
    with zipfile.ZipFile(course / "handout" / "_optgrade.zip") as archive:
        everything = b"".join(map(archive.read, archive.namelist()))
    assert b"class Valley" in everything and b"class NoValues" in everything
    secrets = (b"xs.append(xs[-1] - step * g)", b"s @ s / (s @ y)", b"draw_valley")
    assert all(code.decode() in EXERCISE + OWN_CLASSES and code not in everything for code in secrets)
    run(python, "handout/check.py", "class/ana.py", cwd=course)
    done = run(python, "handout/check.py", "class/carla.py", cwd=course, status=1)
    assert "does not need to evaluate f" in done.stdout


@pytest.mark.parametrize("used", ["barzilai_borwein", "reference"])
def test_a_check_that_carries_a_solution_is_not_released(tmp_path, used):
    leaky = OWN_CLASSES.replace("        return at_most(", f"        assert {used}\n        return at_most(")
    course_with(tmp_path, f"import reference\n{EXERCISE}\n\n{leaky}")
    done = optgrade("release", "hw", "--out", "handout", cwd=tmp_path, status=2)
    assert f"`NoValues` uses `{used}`" in done.stderr and not (tmp_path / "handout").exists()


def test_star_imports_do_not_drag_the_reference_along(tmp_path):
    lines = [line for line in (EXERCISE + OWN_CLASSES).split("\n") if not line.startswith("from grader")]
    course_with(tmp_path, "\n".join(["from reference import *", "from grader.api import *", *lines]))
    optgrade("release", "hw", "--out", "handout", cwd=tmp_path)


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ("return np.sinh", "import reference\n        return np.sinh", "`Valley` uses `reference`"),
        ("center: np.ndarray", "center: np.ndarray\n    shape: object = np.cosh", "ufunc cannot be stored"),
        ("    return case(Valley(", "    class Own(Valley): ...\n    return case(Own(", "at the top level"),
        ('Text("Barzilai–Borwein", "Barzilai–Borwein")', '"BB"', "`title` takes Text, not str"),
        ("Iterates(),", "Iterates,", "write Iterates()"),
    ],
)
def test_a_slip_or_an_objective_that_cannot_travel_is_refused(tmp_path, right, wrong, cause):
    course_with(tmp_path, (EXERCISE + OWN_CLASSES).replace(right, wrong))
    assert cause in optgrade("validate", "hw", cwd=tmp_path, status=2).stderr


@pytest.mark.parametrize(
    ("parameters", "answer", "hidden", "cause"),
    [
        ("", "-1.5", "case()", "takes no arguments"),
        ("x", "2 * x", "case(x=7.0)", "the same for every seed"),
        ("x", "-1.5", "case(x=rng.normal())", "the same on every case"),
    ],
)
def test_an_exercise_with_a_fixed_answer_is_not_released(parameters, answer, hidden, cause, tmp_path):
    (assignment(tmp_path / "hw", "fixed") / "mine.py").write_text(
        f"from grader.api import *\ndef fixed({parameters}): return {answer}\n"
        "e = Exercise(reference=fixed, title=Text.same('T'), statement=Text.same('S'), public=[],"
        f" hidden=[lambda rng: {hidden}], checks=[Value()], returns=Number())"
    )
    refusal = optgrade("release", "hw", "--out", "handout", cwd=tmp_path, status=2).stderr
    assert cause in " ".join(refusal.split()) and not (tmp_path / "handout").exists()
