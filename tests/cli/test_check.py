import json
import random
from xml.etree import ElementTree

from tests.batch.course import RIGHT, SLIP, notebook, write_course
from tests.benchmarks.speed_solutions import solution

NEWTON = "import numpy as np\n" + solution("newton", random.Random(0))


def test_without_exercises_it_checks_those_that_the_file_defines(tmp_path, optgrade):
    (tmp_path / "work.ipynb").write_text(notebook(NEWTON, "def helper(): return 1"))
    ran = optgrade("check", "work.ipynb")
    assert ran.status == 0
    assert "(newton)" in ran.out and "hidden" in ran.out


def test_a_definition_that_cannot_be_read_is_not_passed_over(tmp_path, optgrade):
    (tmp_path / "work.ipynb").write_text(notebook(NEWTON, "def bfgs(f, grad):\n    return [x0"))
    ran = optgrade("check", "work.ipynb", "--json")
    statuses = {exercise["id"]: exercise["status"] for exercise in json.loads(ran.out)["exercises"]}
    assert (ran.status, statuses) == (1, {"newton": "passed", "bfgs": "error"})


def test_it_needs_no_seed_and_prints_only_json(tmp_path, optgrade):
    write_course(tmp_path, {"ana.py": SLIP})
    (tmp_path / "hw/secret.seed").unlink()
    (tmp_path / "hw/own.py").write_text((tmp_path / "hw/own.py").read_text("utf-8") + "\n#", "utf-8")
    ran = optgrade(
        "check", "in/ana.py", "--assignment", "hw", "--json", "--language", "es", "--html", "r.html"
    )
    result = json.loads(ran.out)
    assert (ran.status, result["public_only"]) == (1, True)
    assert result["exercises"][0]["diagnoses"][0]["message"] == "Un desliz."
    assert "Un desliz." in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_an_instructor_can_run_the_hidden_cases_of_one_exercise(tmp_path, optgrade):
    write_course(tmp_path, {"ana.py": RIGHT})
    ran = optgrade("check", "in/ana.py", "-a", "hw", "-e", "square", "--hidden", "--json")
    [exercise] = json.loads(ran.out)["exercises"]
    assert (ran.status, [case["hidden"] for case in exercise["cases"]]) == (0, [False, True, True])


def test_ci_gets_its_files_and_its_exit_status(tmp_path, optgrade, monkeypatch):
    write_course(tmp_path, {"ana.py": SLIP})
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", str(tmp_path / "step.md"))
    command = ("check", "in/ana.py", "-a", "hw", "--junit", "j.xml", "--markdown", "m.md", "--fail-under")
    assert [optgrade(*command, bar).status for bar in (50, 99)] == [0, 1]
    assert len(ElementTree.parse(tmp_path / "j.xml").findall(".//failure")) == 1
    assert (tmp_path / "step.md").read_text("utf-8").count((tmp_path / "m.md").read_text("utf-8")) == 2
