import shutil

import pytest

from tests.handout.students import assignment, optgrade, python_without_optgrade


@pytest.fixture(scope="session")
def python(tmp_path_factory):
    return python_without_optgrade(tmp_path_factory.mktemp("student") / "venv")


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    assignment(folder / "hw", "armijo\ntimeout = 0.5", "bfgs", head='title = "Homework 2"')
    optgrade("release", folder / "hw", "--out", folder / "handout")
    return folder / "handout"


@pytest.fixture
def handout(released, tmp_path):
    return shutil.copytree(released, tmp_path / "mi tarea ñ")
