import os
import sys

import pytest

from grader.sandbox.runner import Sandbox
from grader.startup import prepare_process

# Container images often turn the bytecode cache off. Each command under test would then compile the grader.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
prepare_process()
# The commands speak the system's language, and the tests expect English.
os.environ.pop("OPTGRADE_LANG", None)
os.environ["LANGUAGE"] = "en"


@pytest.fixture(scope="session")
def sandbox():
    with Sandbox() as running:
        yield running
