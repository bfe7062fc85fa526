"""Files, the network and other processes are out of reach."""

import os
import sys

import pytest

from grader.sandbox.runner import Sandbox
from tests.sandbox.attempts import EVERYTHING, ON_LINUX, PAST_PYTHON, THROUGH_PYTHON, not_refused, targets
from tests.sandbox.jobs import solver, value_of


def test_the_kernel_refuses(contained, tmp_path):
    with targets(tmp_path) as names:
        assert not_refused(contained, EVERYTHING, **names) == []


def test_the_portable_path_refuses_accidents(portable, tmp_path):
    attempts = THROUGH_PYTHON | (ON_LINUX if sys.platform == "linux" else {})
    with targets(tmp_path) as names:
        assert not_refused(portable, attempts, **names) == []


@pytest.mark.skipif(sys.platform != "linux", reason="calls the C library")
def test_the_portable_path_admits_what_it_lacks(portable, tmp_path):
    attempts = {name: PAST_PYTHON[name] for name in ("C open", "C socket")}
    with targets(tmp_path) as names:
        assert not_refused(portable, attempts, **names) == list(attempts)
    assert portable.missing_protections == ("files", "network", "processes", "resources")


@pytest.mark.parametrize("path", ["", "portable"])
def test_nothing_of_the_grader_is_inherited(monkeypatch, tmp_path, path):
    monkeypatch.setenv("OPTGRADE_SANDBOX", path)
    monkeypatch.setenv("OPTGRADE_SEED", "hush")
    body = """
        import os, sys
        def is_the_key(descriptor):
            try: return os.fstat(descriptor).st_ino == KEY
            except OSError: return False
        solutions = [m for m in sys.modules if m.startswith(("reference", "exercises", "grader.key"))]
        return "hush" in str(os.environ), solutions, any(map(is_the_key, range(256)))
    """
    with (tmp_path / "key").open("w") as key:
        os.set_inheritable(key.fileno(), True)
        with Sandbox() as sandbox:
            top = f"KEY = {os.fstat(key.fileno()).st_ino}"
            assert value_of(sandbox, solver(body, top)) == [False, [], False]
            assert path != "portable" or "resources" in sandbox.missing_protections


def test_another_sandboxs_folder_is_closed(contained):
    with Sandbox() as other:
        folder = value_of(other, solver("import os\nopen('work.py', 'w').close()\nreturn os.getcwd()"))
        attempts = {name: THROUGH_PYTHON[name] for name in ("read", "list", "create")}
        assert not_refused(contained, attempts, SECRET=f"{folder}/work.py", FOLDER=folder) == []


def test_one_job_leaves_nothing_in_the_next_ones_memory(usual):
    value_of(usual, solver("import numpy\nnumpy.left_behind = 1"))
    assert value_of(usual, solver("import numpy\nreturn hasattr(numpy, 'left_behind')")) is False


def test_the_only_open_descriptor_is_the_reply(contained):
    body = "import os\nreturn sum(os.path.exists(descriptor) for descriptor in range(3, 256))"
    assert value_of(contained, solver(body)) == 1
    assert value_of(contained, solver(body), program={"imports": ("scipy.linalg",)}) == 1
