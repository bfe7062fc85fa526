import os
import re

import pytest

from grader.authoring.assignment.creating import create_assignment
from grader.authoring.assignment.loading import load_assignment
from grader.errors import InputError


def test_a_new_assignment_loads_and_has_its_own_private_seed(tmp_path, monkeypatch):
    monkeypatch.delenv("OPTGRADE_SEED", raising=False)
    first = load_assignment(create_assignment(tmp_path / "Tarea ñ", ["bfgs", "newton", "bfgs"], "es"))
    second = load_assignment(create_assignment(tmp_path / "other", ["bfgs"]))
    assert (first.settings.title, first.settings.language) == ("Tarea ñ", "es")
    assert [exercise.id for exercise in first.settings.exercise] == ["bfgs", "newton"]
    assert first.seed() != second.seed()
    assert (first.folder / ".gitignore").read_text(encoding="utf-8") == "secret.seed\n"
    assert os.name == "nt" or (first.folder / "secret.seed").stat().st_mode & 0o077 == 0


def test_the_commented_settings_work_once_uncommented(tmp_path):
    path = create_assignment(tmp_path, ["bfgs"])
    path.write_text(re.sub(r"(?m)^# (?!`)", "", path.read_text(encoding="utf-8")), encoding="utf-8")
    assert load_assignment(path).settings.late.percent_per_day == 10


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "secret.seed").write_bytes(b"kept")
    (tmp_path / ".gitignore").write_bytes(b"*.pyc")
    written = create_assignment(tmp_path, ["bfgs"]).read_bytes()
    with pytest.raises(InputError, match="already exists"):
        create_assignment(tmp_path, ["newton"])
    assert (tmp_path / "assignment.toml").read_bytes() == written
    assert (tmp_path / "secret.seed").read_bytes() == b"kept"
    assert (tmp_path / ".gitignore").read_bytes() == b"*.pyc\nsecret.seed\n"


def test_a_file_in_place_of_the_folder_is_explained(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(InputError, match="cannot create an assignment"):
        create_assignment(tmp_path / "taken", ["bfgs"])
