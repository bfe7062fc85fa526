import os
import sys

import pytest

from grader.sandbox.runner import Sandbox

# Container images often turn the bytecode cache off. Each command under test would then compile the grader.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False


@pytest.fixture(scope="session")
def sandbox():
    with Sandbox() as running:
        yield running
