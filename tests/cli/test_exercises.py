import json

import pytest

from grader.authoring.assignment.loading import load_assignment
from tests.batch.course import write_course


@pytest.mark.parametrize("ids", ["newton bfgs", "newton,bfgs", "newton --exercise bfgs"])
def test_init_takes_several_exercises(tmp_path, optgrade, ids):
    assert optgrade("init", "hw", "--exercise", *ids.split(), "--language", "es").status == 0
    assert [e.id for e in load_assignment(tmp_path / "hw").settings.exercise] == ["newton", "bfgs"]


def test_validate_finds_a_mistake_that_earns_full_marks(tmp_path, optgrade):
    write_course(tmp_path, {})
    with (tmp_path / "hw/assignment.toml").open("a") as file:
        file.write("tolerances = { value = 1000 }\n")
    ran = optgrade("validate", "hw", "--jobs", 1)
    assert (ran.status, "the mistake `slip` earns full marks" in ran.out) == (1, True)


def test_list_and_show(tmp_path, optgrade):
    write_course(tmp_path, {})
    assert {"bfgs", "double"} <= {e["id"] for e in json.loads(optgrade("list", "--json", "-a", "hw").out)}
    assert "newton" in optgrade("list").out.split()
    shown = optgrade("show", "double", "-a", "hw", "--language", "es").out
    assert all(part in shown for part in ("def double(x):", "Calcúlalo", "fragile", "tolerancia `value`"))
