"""The pytest plug-in. Every pytest run loads it, so it only adds options until one of them is given.

It is installed as a top-level module, to leave the name `grader` to projects that have their own.
"""

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("optgrade", "one test for each exercise of an optgrade assignment")
    group.addoption("--optgrade-assignment", metavar="A", help="an assignment.toml, or its folder")
    group.addoption("--optgrade-submission", metavar="FILE", help="a script, notebook, folder or zip")
    group.addoption("--optgrade-hidden", action="store_true", help="run the hidden cases too; needs the seed")


def pytest_configure(config: pytest.Config) -> None:
    if any(config.getoption(f"optgrade_{name}") for name in ("assignment", "submission", "hidden")):
        from grader.ci.pytest_items import SubmissionTests

        config.pluginmanager.register(SubmissionTests(config))
