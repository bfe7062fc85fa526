import os
import subprocess
import sys

import pytest

from tests.desk.course import write_class
from tests.service.conftest import browser  # noqa: F401
from tests.service.server import Server


def optgrade(folder, *arguments):
    """With the servers' cache of keys."""
    inherited = {name: value for name, value in os.environ.items() if name != "OPTGRADE_SEED"}
    return subprocess.run(
        [sys.executable, "-m", "grader", *arguments],
        cwd=folder,
        env=inherited | {"OPTGRADE_CACHE": str(folder.parent / "cache")},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )


def grade(folder):
    ran = optgrade(folder, "grade", "hw", "in", "--out", "data", "--jobs", "1")
    assert ran.returncode in (0, 3) and not ran.stderr, ran.stderr
    return ran.stdout


@pytest.fixture(scope="module")
def review(tmp_path_factory):
    """One for a module, each of whose tests decides about answers of its own."""
    write_class(folder := tmp_path_factory.mktemp("desk"))
    grade(folder)
    with Server(folder, "review", "data") as server:
        yield server
