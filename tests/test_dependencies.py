"""The declared versions. To try the lowest ones for real, see `docs/ci.md`."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
DECLARED = {
    requirement.name: requirement.specifier for requirement in map(Requirement, PROJECT["dependencies"])
}


@pytest.mark.parametrize("version", ["0.15.0", "0.16.0", "0.17.4"])
def test_no_typer_is_allowed_that_breaks_with_todays_click(version):
    assert version not in DECLARED["typer"]


@pytest.mark.parametrize("binding", ["landlockpy", "seccompy"])
def test_the_sandboxs_bindings_have_upper_bounds(binding):
    assert any(bound.operator == "<" for bound in DECLARED[binding])
