import os
import random
import sys
from collections import defaultdict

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


def pytest_collection_modifyitems(config, items):
    """Keeps a seeded few of a sweep that is marked `sampled(count)`, unless OPTGRADE_TEST_ALL is set."""
    sweeps = defaultdict(list)
    for item in () if os.environ.get("OPTGRADE_TEST_ALL") else items:
        if mark := item.get_closest_marker("sampled"):
            sweeps[item.path, item.originalname, mark.args[0]].append(item)
    left_out = {
        item
        for (_, name, count), sweep in sweeps.items()
        for item in random.Random(name).sample(sweep, max(len(sweep) - count, 0))
    }
    config.hook.pytest_deselected(items=list(left_out))
    items[:] = [item for item in items if item not in left_out]
