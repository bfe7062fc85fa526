"""The autograder, unpacked into a scratch root and run where optgrade is not installed."""

import json
import shutil
import zipfile

import pytest

from tests.handout.students import WRONG, assignment, optgrade, python_without_optgrade, run


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    """As Gradescope lays it out, with the environment that `setup.sh` would have installed."""
    folder, root = tmp_path_factory.mktemp("course"), tmp_path_factory.mktemp("autograder")
    assignment(folder / "hw", "armijo\npoints = 4", "bfgs", head="per_student = true")
    (folder / "hw" / "secret.seed").write_text("a secret")
    optgrade("export", "gradescope", "hw", "--out", "a.zip", "--visibility", "after_due_date", cwd=folder)
    with zipfile.ZipFile(folder / "a.zip") as archive:
        for entry in archive.infolist():
            archive.extract(entry, root / "source")
            (root / "source" / entry.filename).chmod(entry.external_attr >> 16)
    shutil.copy(root / "source" / "run_autograder", root)
    python_without_optgrade(root / "venv")
    (root / "submission_metadata.json").write_text(json.dumps({"users": [{"email": "ana@example.edu"}]}))
    return root


def graded(root, **files):
    shutil.rmtree(root / "submission", ignore_errors=True)
    (root / "submission").mkdir()
    for name, text in files.items():
        (root / "submission" / f"{name}.py").write_text(text)
    run(root / "run_autograder")
    return json.loads((root / "results" / "results.json").read_bytes())


def test_the_results_have_a_test_for_each_exercise(image):
    results = graded(image, work=WRONG)
    armijo, bfgs = results["tests"]
    assert (armijo["status"], armijo["score"], armijo["max_score"]) == ("passed", 4, 4)
    assert bfgs["status"] == "failed" and bfgs["score"] <= 5 and "work.py, line" in bfgs["output"]
    assert results["score"] == pytest.approx(4 + bfgs["score"])
    assert (results["visibility"], results["stdout_visibility"]) == ("after_due_date", "hidden")


def test_an_empty_submission_is_told_so(image):
    results = graded(image)
    assert results["score"] == 0 and [test["status"] for test in results["tests"]] == ["failed"] * 2


def test_a_fault_of_the_grader_is_no_silent_zero(image, tmp_path):
    shutil.copytree(image / "source", tmp_path / "source", ignore=shutil.ignore_patterns("secret.seed"))
    (tmp_path / "submission").mkdir()
    command = f'"{image}/run_autograder" 2>&1'
    done = run("bash", "-c", command, AUTOGRADER_ROOT=tmp_path, PYTHON=image / "venv" / "bin" / "python")
    assert "secret seed is missing" in done.stdout
    assert "not your grade" in json.loads((tmp_path / "results" / "results.json").read_bytes())["output"]


def test_the_setup_installs_only_libraries(image):
    run("bash", "-n", image / "source" / "setup.sh")
    requirements = (image / "source" / "requirements.txt").read_text()
    assert "pydantic" in requirements and "optgrade" not in requirements and "dask" not in requirements
