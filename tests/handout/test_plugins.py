"""The very examples of docs/plugins.md, through every command."""

import json
import re
import zipfile

import pytest

import grader.api
from grader.errors import InputError
from grader.handout.solution_leaks import require_no_solution
from tests.authoring.plugin_files import complaints, recipe_for
from tests.handout.students import DOCS, assignment, code_blocks, optgrade, run

RIGHT = """\
import numpy as np

def clipped_descent(grad, x0, step, limit, tol, max_iter):
    xs = [x0]
    for k in range(max_iter):
        g = grad(xs[k])
        size = np.sqrt(np.sum(g**2))
        if size <= tol:
            break
        if size > limit:
            g = g / size * limit
        xs.append(xs[k] - step * g)
    return xs
"""
CLASS = {
    "ana": RIGHT,
    "beto": RIGHT.replace("size > limit", "size < 0 * limit"),
    "carla": RIGHT.replace("np.sum(g**2)", "grad(xs[k]) @ grad(xs[k])"),
}
FIRST, MISTAKES, OWN_CLASSES, OWN_ORACLE = code_blocks("plugins.md", "python")
WHOLE = "\n\n".join([FIRST, MISTAKES, OWN_CLASSES])


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    for name in ("hw", "class"):
        (folder / name).mkdir()
    (folder / "hw" / "clipped.py").write_text(WHOLE, "utf-8")
    settings = code_blocks("plugins.md", "toml")[0].replace("\n", "\nlocate = false\n", 1)
    (folder / "hw" / "assignment.toml").write_text(settings)
    (folder / "hw" / "secret.seed").write_text("a secret")
    for student, work in CLASS.items():
        (folder / "class" / f"{student}.py").write_text(work)
    return folder


def assert_graded(out):
    results = {name: json.loads((out / "students" / name / "result.json").read_bytes()) for name in CLASS}
    ana, beto, carla = (result["exercises"][0] for result in results.values())
    assert ana["status"] == "passed"
    assert beto["diagnoses"][0]["id"] == "never_clips" and beto["score"] <= 5
    assert [check["id"] for check in carla["checks"] if not check["passed"]] == ["few_gradients"]


def refusal(source, exercise):
    """Why `release` would not hand it out."""
    recipe = recipe_for(source, exercise, seed=None)
    try:
        require_no_solution(recipe.unpack(), recipe.plugins)
    except InputError as error:
        return str(error)
    return ""


def test_the_first_exercise_has_fifteen_lines_at_most():
    assert len([line for line in FIRST.split("\n") if line]) <= 15


@pytest.mark.parametrize(("source", "name"), [(FIRST, "clipped_descent"), (OWN_ORACLE, "hard_thresholding")])
def test_validate_has_nothing_against_the_examples(source, name):
    assert complaints(source, name) == []


def test_validate_and_grade_with_a_mistake_and_an_own_objective_and_check(course):
    done = optgrade("validate", "hw", "--strict", cwd=course)
    assert "right solutions: 2; known mistakes: 1" in done.stdout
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
    assert b"class Valley" in everything and b"class FewGradients" in everything
    secrets = (b"limit / np.linalg.norm(g", b"draw_valley")
    assert all(code.decode() in WHOLE and code not in everything for code in secrets)
    run(python, "handout/check.py", "class/ana.py", cwd=course)
    done = run(python, "handout/check.py", "class/carla.py", cwd=course, status=1)
    assert "Two gradients a step are plenty" in done.stdout


@pytest.mark.parametrize("used", ["clipped_descent", "reference"])
def test_a_check_that_carries_a_solution_is_not_released(used):
    leaky = OWN_CLASSES.replace("        return at_most(", f"        assert {used}\n        return at_most(")
    source = (
        f"import reference\nfrom dataclasses import replace\nfrom grader.api import Text\n{FIRST}\n{leaky}"
    )
    assert f"`FewGradients` uses `{used}`" in refusal(source, "clipped_descent")


def test_star_imports_do_not_drag_the_reference_along():
    lines = [line for line in WHOLE.split("\n") if not line.startswith("from grader")]
    source = "\n".join(["from reference import *", "from grader.api import *", *lines])
    assert not refusal(source, "clipped_descent")


@pytest.mark.parametrize(
    ("parameters", "answer", "hidden", "cause"),
    [
        ("", "-1.5", "case()", "takes no arguments"),
        ("x", "2 * x", "case(x=7.0)", "the same for every seed"),
        ("x", "-1.5", "case(x=rng.normal())", "the same on every case"),
    ],
)
def test_an_exercise_with_a_fixed_answer_is_not_released(parameters, answer, hidden, cause):
    source = (
        f"from grader.api import *\ndef fixed({parameters}): return {answer}\n"
        "e = Exercise(reference=fixed, title=Text.same('T'), statement=Text.same('S'), public=[],"
        f" hidden=[lambda rng: {hidden}], checks=[Value()], returns=Number())"
    )
    assert cause in refusal(source, "fixed")
    assert any("`release` would refuse it" in said for said in complaints(source, "fixed"))


def test_release_writes_nothing_when_it_refuses(tmp_path):
    (assignment(tmp_path / "hw", "fixed") / "mine.py").write_text(
        "from grader.api import *\ndef fixed(): return 1.0\n"
        "e = Exercise(reference=fixed, statement='S', problems=lambda rng: {})"
    )
    said = optgrade("release", "hw", "--out", "handout", cwd=tmp_path, status=2).stderr
    assert "takes no arguments" in said and not (tmp_path / "handout").exists()


def test_the_api_page_has_a_row_for_every_name_and_for_no_other():
    rows = re.findall(r"^\| (`.*?`) \|", (DOCS / "api.md").read_text("utf-8"), re.MULTILINE)
    documented = set(re.findall(r"(?:^|, )`(\w+)", "\n".join(rows), re.MULTILINE))
    assert documented - {"Function", "Point", "Span"} == set(grader.api.__all__)
