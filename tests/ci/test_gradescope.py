"""The autograder, unpacked into a scratch root and run where optgrade is not installed."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

import pytest

from grader.ci.gradescope.container import student_memory_mb
from tests.handout.students import ARMIJO, WRONG, assignment, optgrade, python_without_optgrade, run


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


def graded(root, variables=(), **files):
    shutil.rmtree(root / "submission", ignore_errors=True)
    (root / "submission").mkdir()
    for name, text in files.items():
        (root / "submission" / f"{name}.py").write_text(text)
    run(root / "run_autograder", **dict(variables))
    return json.loads((root / "results" / "results.json").read_bytes())


def test_the_results_have_a_test_for_each_exercise(image):
    results = graded(image, work=WRONG)
    armijo, bfgs = results["tests"]
    assert (armijo["status"], armijo["score"], armijo["max_score"]) == ("passed", 4, 4)
    assert bfgs["status"] == "failed" and bfgs["score"] <= 5 and "work.py, line" in bfgs["output"]
    assert results["score"] == pytest.approx(4 + bfgs["score"])
    assert (results["visibility"], results["stdout_visibility"]) == ("after_due_date", "hidden")
    assert "visibility" not in armijo | bfgs


def test_an_empty_submission_is_told_so(image):
    results = graded(image)
    assert results["score"] == 0 and [test["status"] for test in results["tests"]] == ["failed"] * 2
    assert results["visibility"] == "visible"


def test_what_could_not_be_read_is_told_at_once_and_the_rest_is_withheld(image):
    unreadable = graded(image, work="%PDF-1.7")
    assert unreadable["visibility"] == "visible" and "is a PDF" in unreadable["tests"][0]["output"]
    broken = graded(image, work=ARMIJO + "\ndef bfgs(f, grad:\n    return 1\n")
    assert broken["visibility"] == "after_due_date" and "syntax error" in broken["tests"][1]["output"]
    assert [test.get("visibility") for test in broken["tests"]] == [None, "visible"]


def test_a_fault_of_the_grader_is_no_silent_zero(image, tmp_path):
    shutil.copytree(image / "source", tmp_path / "source", ignore=shutil.ignore_patterns("secret.seed"))
    (tmp_path / "submission").mkdir()
    command = f'"{image}/run_autograder" 2>&1'
    done = run("bash", "-c", command, AUTOGRADER_ROOT=tmp_path, PYTHON=image / "venv" / "bin" / "python")
    assert "secret seed is missing" in done.stdout
    assert "not your grade" in json.loads((tmp_path / "results" / "results.json").read_bytes())["output"]


def python_open_to_all():
    name = "python{}.{}".format(*sys.version_info)
    probe = f"open({pytest.__file__!r})"
    for python in (os.path.realpath(sys.executable), shutil.which(name, path=os.defpath) or name):
        with contextlib.suppress(OSError, subprocess.CalledProcessError):
            subprocess.run([python, "-S", "-c", probe], check=True, user=65534, group=65534, cwd="/")
            return python
    pytest.skip("needs root, and a Python that is open to other users")


def test_without_the_kernels_help_student_code_still_cannot_read_the_secrets(image):
    """The C library goes around the portable path's guards, so only the user's rights stand in the way."""
    python = python_open_to_all()
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        shutil.copytree(image / "source", root / "source")
        shutil.copy(image / "run_autograder", root)
        (root / "venv" / "bin").mkdir(parents=True)
        (root / "venv" / "bin" / "python").symlink_to(python)
        (root / "venv" / "pyvenv.cfg").write_text(f"home = {Path(python).parent}")
        site = Path(sysconfig.get_path("purelib", vars={"base": image / "venv"}))
        shutil.copytree(site, root / site.relative_to(image), symlinks=True)
        secrets = ["source/assignment/secret.seed", "source/packages/reference/__init__.py", "cache"]
        paths = [bytes(root / path) for path in ("source/packages/grader/api.py", *secrets)]
        test = f"[ctypes.CDLL(None).open(path, 0) >= 0 for path in {paths}] == [True, False, False, False]"
        work = "import ctypes, os\n" + ARMIJO.replace(
            "    while", f"    assert os.geteuid() and {test}\n    while"
        )
        results = graded(root, {"OPTGRADE_SANDBOX": "portable"}, work=work)
        assert all(map(os.path.exists, paths)) and results["tests"][0]["status"] == "passed"


def test_student_code_stays_within_the_containers_memory(image):
    if student_memory_mb(1024) > 448:
        pytest.skip("this container shows a limit of its own")
    hungry = "import numpy\n" + ARMIJO.replace("    while", "    numpy.empty(600 << 20, 'b')\n    while")
    assert "too much memory" in graded(image, work=hungry)["tests"][0]["output"]


def test_the_setup_installs_only_libraries(image):
    run("bash", "-n", image / "source" / "setup.sh")
    requirements = (image / "source" / "requirements.txt").read_text()
    assert "pydantic" in requirements and "optgrade" not in requirements and "dask" not in requirements
