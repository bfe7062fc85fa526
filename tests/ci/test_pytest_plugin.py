"""The installed plug-in, in pytest runs of its own."""

import sys
from xml.etree import ElementTree

import pytest

from tests.handout.students import ARMIJO, RIGHT, WRONG, assignment, run

PYTEST = (sys.executable, "-m", "pytest", "-p", "no:hypothesispytest")
OPTIONS = ("--optgrade-assignment", "hw", "--optgrade-submission", "ana")


@pytest.fixture
def course(tmp_path):
    assignment(tmp_path / "hw", "armijo", "bfgs")
    (tmp_path / "ana").mkdir()
    return tmp_path


def test_each_exercise_is_a_test_that_fails_with_its_diagnosis(course):
    (course / "ana" / "work.py").write_text(WRONG)
    (course / "ana" / "conftest.py").write_text("raise SystemExit('run outside the sandbox')")
    done = run(*PYTEST, *OPTIONS, "--junitxml=junit.xml", cwd=course, status=1)
    assert "1 failed, 1 passed" in done.stdout and "FAILED ana::bfgs" in done.stdout
    failure = ElementTree.parse(course / "junit.xml").find(".//testcase[@name='bfgs']/failure")
    assert "work.py, line" in failure.text and "Hint:" in failure.text


def test_hidden_cases_need_the_seed(course):
    (course / "ana" / "work.py").write_text(RIGHT)
    assert (
        "secret seed is missing" in run(*PYTEST, *OPTIONS, "--optgrade-hidden", cwd=course, status=4).stderr
    )


def test_hidden_cases_are_run_when_asked_for(course):
    only_small = ARMIJO.replace("return s", "return s if len(x) < 3 else -s")
    (course / "ana" / "work.py").write_text(only_small)
    done = run(
        *PYTEST, *OPTIONS, "--optgrade-hidden", "-k", "armijo", cwd=course, status=1, OPTGRADE_SEED="1"
    )
    assert "Hidden case" in done.stdout and "1 failed, 1 deselected" in done.stdout


def test_one_option_without_the_other_is_refused(course):
    assert "both needed" in run(*PYTEST, *OPTIONS[:2], cwd=course, status=4).stderr


def test_an_unrelated_run_imports_nothing_and_keeps_its_own_grader(tmp_path):
    (tmp_path / "grader.py").write_text("MINE = True")
    (tmp_path / "test_theirs.py").write_text(
        "import sys\n"
        "def test_it():\n"
        "    assert 'pytest_optgrade' in sys.modules\n"
        "    assert not {'grader', 'reports', 'numpy', 'pydantic'} & sys.modules.keys()\n"
        "    from grader import MINE\n"
    )
    assert "1 passed" in run(*PYTEST, cwd=tmp_path).stdout
