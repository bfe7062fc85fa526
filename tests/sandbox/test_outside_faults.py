"""What the machine does to a job is told apart from what the student's code does."""

import importlib.util
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from grader.sandbox.disruptions import Disrupted
from grader.sandbox.runner import Sandbox
from tests.sandbox.jobs import job, solver, value_of
from tests.sandbox.test_owners import ROOT, output, python, wait_until


def missing(sandbox, body, top, package="not_installed"):
    return sandbox.run(job(solver(body, top), program={"imports": (package,)})).missing_packages


@pytest.mark.parametrize(
    ("body", "top"),
    [
        ("return n.norm(x0)", "import not_installed as n"),
        ("from not_installed import A\nreturn A @ x0", ""),
        ("return norm(x0)", "from not_installed import *"),
        ("return a * x0", "import not_installed as n\na = n.symbol()"),
        ("try: return n.norm(x0)\nexcept Exception: return 0", "import not_installed as n"),
    ],
)
def test_a_package_that_is_needed_is_named(usual, body, top):
    assert missing(usual, body, top, "not_installed.norm") == ("not_installed",)


@pytest.mark.skipif(importlib.util.find_spec("jax") is not None, reason="JAX is installed")
def test_numpy_in_the_place_of_jax_is_never_held_against_the_student(usual):
    assert missing(usual, "return jnp.array(x0).at[0].set(1)", "import jax.numpy as jnp", "jax.numpy") == (
        "jax",
    )


@pytest.mark.parametrize(
    ("body", "top", "package"),
    [
        ("print(n.SCALE * x0)\nreturn x0[7]", "import not_installed as n", "not_installed"),
        ("return x0[7]", "import not_installed as n\nn.configure()", "not_installed"),
        ("return y", "try: import not_installed\nexcept ImportError: pass", "not_installed"),
        ("return np.array(x0)", "import nunpy as np", "nunpy"),
        ("return n.norm(x0)", "import numpy.lin_alg as n", "numpy.lin_alg"),
        ("import reference", "", "reference"),
        ("raise ModuleNotFoundError(\"No module named 'scipy'\")", "import scipy", "scipy"),
        ("import importlib\nimportlib.import_module(f'p{x0[0]:.0f}').run()", "", "importlib"),
    ],
)
def test_a_students_own_mistake_blames_no_package(usual, body, top, package):
    assert missing(usual, body, top, package) == ()


@pytest.mark.parametrize(
    ("portable", "how"),
    [(False, signal.SIGKILL), (False, signal.SIGTERM), (False, signal.SIGINT), (True, signal.SIGKILL)],
)
def test_a_process_that_is_ended_from_outside(tmp_path, monkeypatch, portable, how):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    body = "import os\nopen(f'{os.getpid()}.pid', 'w').close()\nwhile True: pass"
    with Sandbox(portable) as sandbox, ThreadPoolExecutor(1) as threads:
        running = threads.submit(sandbox.run, job(solver(body), seconds=60))
        wait_until(lambda: any(tmp_path.glob("*/*.pid")))
        psutil.Process(int(next(tmp_path.glob("*/*.pid")).stem)).send_signal(how)
        with pytest.raises(Disrupted, match=how.name):
            running.result()
        assert value_of(sandbox, solver("return 1")) == 1


@pytest.mark.parametrize("body", ["import os\nos.abort()", "import os\nos.closerange(3, 99)\nos._exit(137)"])
def test_a_process_that_ends_itself_has_crashed(either, body):
    assert either.run(job(solver(body))).runs[0].failure.kind == "crash"


def test_a_claim_that_the_disk_is_full_is_checked(usual):
    body = "raise OSError(28, 'No space left on device')"
    assert usual.run(job(solver(body))).runs[0].failure.exception == "OSError"


def on_a_small_disk(folder):
    """The start of a command for which `folder` is a file system of 1 MB, and its temporary folder."""
    mount = f'mount -t tmpfs -o size=1m small "{folder}" && TMPDIR="{folder}" exec "$@"'
    command = ["unshare", "--map-root-user", "--mount", "sh", "-c", mount, "sh"]
    try:
        subprocess.run([*command, "true"], check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("needs a mount namespace")
    return command


def test_a_full_disk(tmp_path):
    script = """
        from grader.sandbox.disruptions import Disrupted
        with Sandbox() as sandbox:
            for body, data in [
                ("with open('log', 'wb') as log: log.write(bytes(2 << 20))", {}),
                ("return len(open('k.csv').read())", {"k.csv": bytes(2 << 20)}),
                ("open('absent')", {}),
            ]:
                try:
                    print(sandbox.run(job(solver(body), program={"data": data})).runs[0].failure.exception)
                except Disrupted as error:
                    print("is full" in str(error))
    """
    assert output([*on_a_small_disk(tmp_path), *python(script, ROOT)]).split() == [
        "True",
        "True",
        "FileNotFoundError",
    ]
