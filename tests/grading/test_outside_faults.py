"""A zero is only for the student's own fault. The machine's faults go to review, and are tried again."""

import errno
import json
import os
import signal
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace

import psutil
import pytest

from grader.grading.pipeline import grade_upload
from grader.sandbox.runner import Sandbox
from grader.submissions.uploads import read_upload, upload_from_bytes
from tests.handout.students import assignment, optgrade, run
from tests.sandbox.test_outside_faults import on_a_small_disk
from tests.sandbox.test_owners import wait_until
from tests.solutions.examining import key_of
from tests.submissions.samples import archive, notebook

TEMPLATE = "def gradient_descent(f, grad, x0, step, tol, max_iter):\n    ...\n"


def descent(update="x - step * grad(x)", top="", first=""):
    return f"""import numpy as np
{top}
def gradient_descent(f, grad, x0, step, tol, max_iter):
{textwrap.indent(first, "    ")}
    x, xs = x0, [x0]
    while len(xs) <= max_iter and np.linalg.norm(grad(x)) > tol:
        x = {update}
        xs.append(x)
    return xs
"""


def in_markdown(text, *code):
    return notebook({"cell_type": "markdown", "source": text}, *code)


@pytest.fixture(scope="module", params=["prescribed", "free"])
def key(request):
    return key_of("gradient_descent", "seed", signature=request.param)


def graded(key, sandbox, content, name="t.py"):
    upload = upload_from_bytes("ana", name, content.encode() if isinstance(content, str) else content)
    return grade_upload(key, upload, sandbox).exercises[0]


def verdict(result):
    return result.status, result.score, result.retry, [diagnosis.id for diagnosis in result.diagnoses]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("t.pdf", b"%PDF-1.7", "not_python"),
        ("t.zip", archive({"t.py": TEMPLATE, "t.rar": b"Rar!"}), "not_python"),
        ("t.ipynb", in_markdown(descent(), "def f(x): return x"), "not_in_code"),
        ("t.ipynb", in_markdown(descent(), TEMPLATE), "not_in_code"),
        (
            "t.ipynb",
            in_markdown("def go(x, d): return x - d", descent("go(x, step * grad(x))")),
            "not_in_code",
        ),
    ],
    ids=["pdf", "template and rar", "markdown", "template and markdown", "helper in markdown"],
)
def test_work_that_cannot_be_read(key, sandbox, name, content, cause):
    assert verdict(graded(key, sandbox, content, name)) == ("review", 0, False, [cause])


def test_an_unreadable_file_is_tried_again(key, sandbox, tmp_path):
    (tmp_path / "t.py").symlink_to("not mounted")
    [result] = grade_upload(key, read_upload(tmp_path), sandbox).exercises
    assert verdict(result) == ("review", 0, True, ["unreadable_file"])


@pytest.mark.skipif(sys.version_info >= (3, 12), reason="this Python runs it")
def test_newer_syntax_is_tried_again(key, sandbox):
    result = graded(key, sandbox, descent(first='title = f"{"step"}"'))
    assert verdict(result) == ("review", 0, True, ["newer_syntax"])


@pytest.mark.parametrize(
    "work",
    [
        descent("steps.down(x, step, grad(x))", "import steps"),
        descent("down(x, step, grad(x))", "import steps\ndown = steps.compiled()"),
        descent("x - step * grad(x) if len(x) == 2 else steps.down(x, step, grad(x))", "import steps"),
    ],
    ids=["in the function", "while loading", "on some cases"],
)
def test_a_missing_package_is_named(key, sandbox, work):
    result = graded(key, sandbox, work)
    assert verdict(result) == ("review", 0, True, ["missing_package"])
    assert "`steps`" in result.diagnoses[0].message


@pytest.mark.parametrize(
    "work",
    [
        descent("x + step * grad(x)", "import steps", first="print(steps.VERSION + 1)"),
        descent("x - step * gradient(x)", "import steps"),
        descent(first="raise ModuleNotFoundError(\"No module named 'numpy'\")"),
        descent(first="raise OSError(28, 'No space left on device')"),
        descent(first="import os; os._exit(137)"),
    ],
    ids=["wrong sign", "wrong name", "claims a package", "claims a disk", "claims a kill"],
)
def test_a_students_own_fault_is_final(sandbox, work):
    result = graded(key_of("gradient_descent", "seed"), sandbox, work)
    assert result.status != "review" and result.score < result.max_score and not result.retry


def test_right_work_passes_beside_what_is_missing_or_unreadable(key, sandbox):
    work = descent(top="import steps", first="try: steps.start()\nexcept ImportError: pass")
    result = graded(key, sandbox, archive({"t.py": work, "old.rar": b"Rar!"}), "t.zip")
    assert (result.status, result.retry) == ("passed", False)


def test_installing_the_package_mends_the_grade_on_the_next_run(tmp_path):
    assignment(tmp_path / "hw", "gradient_descent")
    for folder in ("in", "site-packages"):
        (tmp_path / folder).mkdir()
    (tmp_path / "in" / "ana.py").write_text(descent("steps.down(x, step * grad(x))", "import steps"))
    options = {"cwd": tmp_path, "OPTGRADE_SEED": "seed", "PYTHONPATH": tmp_path / "site-packages"}
    optgrade("grade", "hw", "in", "--out", "out", status=3, **options)
    (tmp_path / "site-packages" / "steps.py").write_text("def down(x, d): return x - d")
    optgrade("grade", "hw", "in", "--out", "out", **options)
    [result] = (json.loads(path.read_bytes()) for path in tmp_path.glob("out/**/result.json"))
    assert result["score"] == result["max_score"]


def test_a_full_disk_is_named(tmp_path):
    assignment(tmp_path / "hw", "gradient_descent")
    (tmp_path / "small").mkdir()
    (tmp_path / "ana.py").write_text(
        descent(first="with open('log', 'wb') as out: out.write(bytes(2 << 20))")
    )
    command = [*on_a_small_disk(tmp_path / "small"), sys.executable, "-m", "grader", "check", "ana.py"]
    [result] = json.loads(run(*command, "-a", "hw", "--json", cwd=tmp_path, status=1).stdout)["exercises"]
    assert (result["status"], result["retry"]) == ("review", True)
    assert "is full" in result["diagnoses"][0]["message"]


def test_a_sandbox_that_cannot_start_names_the_systems_reason(key, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "absent"))
    with Sandbox() as sandbox:
        result = graded(key, sandbox, descent())
    assert verdict(result) == ("review", 0, True, ["grader_fault"])
    assert os.strerror(errno.ENOENT) in result.diagnoses[0].message


WAITS_FOR_A_FILE = """\
import os
open(f"{os.getpid()}.pid", "w").close()
while not os.path.exists("go"): pass"""


@contextmanager
def grading(key, folder, monkeypatch, seconds):
    """Gives the result to come, and a way to wait for the next process that runs the work."""
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    [exercise] = key.exercises
    key = replace(key, exercises=(replace(exercise, call=replace(exercise.call, timeout=seconds)),))
    known = set()

    def next_process():
        wait_until(lambda: set(folder.glob("*/*.pid")) - known)
        known.add(path := (set(folder.glob("*/*.pid")) - known).pop())
        return path

    with Sandbox() as sandbox, ThreadPoolExecutor(1) as threads:
        yield threads.submit(graded, key, sandbox, descent(first=WAITS_FOR_A_FILE)), next_process


def test_a_process_that_is_killed_is_tried_again(key, tmp_path, monkeypatch):
    with grading(key, tmp_path, monkeypatch, seconds=60) as (result, next_process):
        psutil.Process(int(next_process().stem)).send_signal(signal.SIGKILL)
        assert verdict(result.result()) == ("review", 0, True, ["machine_fault"])
        assert "SIGKILL" in result.result().diagnoses[0].message


def test_a_timeout_that_does_not_recur_costs_nothing(tmp_path, monkeypatch):
    with grading(key_of("gradient_descent", "seed"), tmp_path, monkeypatch, 1) as (result, next_process):
        next_process()
        next_process().with_name("go").touch()
        assert result.result().status == "passed"


def test_a_timeout_that_recurs_is_final(tmp_path, monkeypatch):
    with grading(key_of("gradient_descent", "seed"), tmp_path, monkeypatch, 0.1) as (result, _):
        assert verdict(result.result()) == ("timeout", 0, False, ["timeout"])
