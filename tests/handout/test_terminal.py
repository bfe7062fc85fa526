"""`python check.py`, where optgrade is not installed."""

import json
import shutil
import sys
from xml.etree import ElementTree

from tests.handout.students import RIGHT, WRONG, python_without_optgrade, run

ESSENTIAL = ("numpy", "psutil", "pydantic", "annotated_types", "typing_")


def statuses(done):
    return {exercise["id"]: exercise["status"] for exercise in json.loads(done.stdout)["exercises"]}


def test_the_untouched_handout_earns_nothing(python, handout, tmp_path):
    done = run(python, handout / "check.py", "--json", cwd=tmp_path, status=1)
    assert statuses(done) == {"armijo": "missing", "bfgs": "missing"}
    assert json.loads(done.stdout)["notes"] == []


def test_right_work_passes_beside_files_named_like_libraries(python, handout):
    (handout / "homework.py").write_text(RIGHT, "utf-8")
    for name in ("grader", "reports", "random", "numpy", "pathlib"):
        (handout / f"{name}.py").write_text("raise SystemExit('imported')")
    done = run(python, "check.py", cwd=handout)
    assert "20 / 20" in done.stdout and "hidden cases" in done.stdout


def test_wrong_work_is_diagnosed_for_ci_on_a_system_like_windows(python, handout, tmp_path):
    (handout / "mine.py").write_text(WRONG, "utf-8")
    done = run(
        *(python, handout / "check.py", "mine.py", "--junit", "junit.xml", "--fail-under", "50"),
        cwd=tmp_path,
        OPTGRADE_SANDBOX="portable",
        PYTHONIOENCODING="cp850",
        GITHUB_STEP_SUMMARY=tmp_path / "summary.md",
    )
    [failure] = ElementTree.parse(tmp_path / "junit.xml").findall(".//testcase[@name='bfgs']/failure")
    assert "mine.py, line" in failure.text and "mine.py, line" in done.stdout
    assert "Homework 2" in (tmp_path / "summary.md").read_text("utf-8")


def test_it_uses_its_own_copy_where_optgrade_is_installed(handout):
    (handout / "homework.py").write_text(RIGHT, "utf-8")
    with (handout / "_optgrade/grader/grading/pipeline.py").open("a") as module:
        module.write("import sys; print('own copy', file=sys.stderr)")
    done = run(sys.executable, handout / "check.py", "--json", "--exercise", "armijo")
    assert statuses(done) == {"armijo": "passed"} and "own copy" in done.stderr


def test_three_libraries_and_two_files_are_enough(handout, tmp_path):
    python = python_without_optgrade(tmp_path / "venv", only=ESSENTIAL)
    shutil.rmtree(handout / "_optgrade")
    (handout / "homework.py").write_text(RIGHT + "np.eye?\n", "utf-8")
    done = run(python, handout / "check.py")
    assert "Score: 20 / 20" in done.stdout and not done.stderr


def test_missing_libraries_are_named(handout, tmp_path):
    python = python_without_optgrade(tmp_path / "venv", only=("numpy",))
    assert "-m pip install psutil pydantic" in run(python, handout / "check.py", status=2).stderr


def test_bad_use_is_explained(python, handout):
    def complaint(*arguments):
        return run(python, "check.py", *arguments, cwd=handout, status=2).stderr

    assert "nowhere.py: there is no such file" in complaint("nowhere.py")
    assert "It has: armijo, bfgs" in complaint("--exercise", "dfp")
    assert "overwrite" in complaint("--junit", "homework.py")
    shutil.rmtree(handout / "_optgrade")
    (handout / "_optgrade.zip").write_bytes(b"PK")
    assert "_optgrade.zip" in complaint()


def test_a_script_can_check_its_own_function(python, handout):
    ending = "\nfrom check import check\ncheck(armijo)\n"
    (handout / "my work.py").write_text(RIGHT + ending, "utf-8")
    assert "Score: 10 / 10" in run(python, "my work.py", cwd=handout).stdout


def test_the_report_s_lines_run_the_case_again_as_the_grader_ran_it(python, handout):
    work = handout / "homework.py"
    work.write_text(WRONG, "utf-8")
    done = run(python, "check.py", "--json", "--exercise", "bfgs", cwd=handout, status=1)
    evidence = json.loads(done.stdout)["exercises"][0]["diagnoses"][0]["evidence"]
    lines = evidence["rerun"].replace("`", "")
    iterate, _, found = evidence["found"].partition(" = ")
    more = f"x = bfgs(**case)\nassert np.allclose({iterate}, {found}, rtol=1e-5)\nprint(case)\n"
    more += "try:\n    public_case('bfgs', 99)\nexcept ValueError as error:\n    print(error)\n"
    work.write_text(f"{WRONG}\n{lines}\n{more}", "utf-8")
    printed = run(python, work.name, cwd=handout).stdout
    assert evidence["inputs"] in printed and "has no public case 99. It has: 1, 2" in printed
    work.write_text(f"{RIGHT}\n{lines}\n", "utf-8")
    graded = json.loads(run(python, "check.py", "--json", cwd=handout).stdout)
    assert not any(part["notes"] for part in (graded, *graded["exercises"]))
