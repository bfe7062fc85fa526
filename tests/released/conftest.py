"""`v1` holds what the first release wrote. Nothing in it is ever edited: each test works on a copy."""

import shutil
from pathlib import Path

import pytest

from tests.cli.conftest import optgrade  # noqa: F401


@pytest.fixture(autouse=True)
def released(tmp_path):
    shutil.copytree(Path(__file__).with_name("v1"), tmp_path, dirs_exist_ok=True)
