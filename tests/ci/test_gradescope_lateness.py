import json
import subprocess
import sys
import zipfile

import pytest

from grader.ci.gradescope.lateness import with_penalty
from grader.results import Result
from tests.batch.course import RIGHT, write_course
from tests.cli.conftest import optgrade  # noqa: F401

LATE = "[late]\npercent_per_day = 10"
DUE = f'due = 2026-03-15\ntimezone = "America/Mexico_City"\n{LATE}'
CUT_OFF = {"due_date": "2026-03-16T23:00:00.000000-07:00"}


@pytest.fixture
def submit(tmp_path, optgrade):  # noqa: F811
    def submit(settings, users):
        write_course(tmp_path, {}, settings)
        (tmp_path / "hw/roster.csv").write_text("id,name,email\n1,Bo Rey,Bo@example.edu\n2,Cy Sol,\n")
        (tmp_path / "hw/extensions.csv").write_text(
            "student,extension\nBo Rey,1\nCy Sol,1\ndi@example.edu,2026-03-18\n"
        )
        said = optgrade("export", "gradescope", "hw", "--out", "a.zip").err
        with zipfile.ZipFile(tmp_path / "a.zip") as archive:
            archive.extractall(
                tmp_path / "source", [n for n in archive.namelist() if not n.startswith("packages/")]
            )
        metadata = {"created_at": "2026-03-17T22:30:00.000000-07:00", "assignment": CUT_OFF, "users": users}
        (tmp_path / "submission_metadata.json").write_text(json.dumps(metadata))
        return said

    return submit


@pytest.mark.parametrize(
    ("settings", "users", "score"),
    [
        ("", [{"email": "ana@example.edu"}], 20),
        (LATE, [{"email": "ana@example.edu"}], 18),
        (DUE, [{"email": "ana@example.edu", "assignment": CUT_OFF}], 16),
        (DUE, [{"email": "ana@example.edu", "assignment": {"due_date": "2026-03-20T10:00:00-07:00"}}], 20),
        (DUE, [{"email": "ana@example.edu"}, {"email": "bo@example.edu"}], 18),
        (DUE, [{"email": "di@example.edu"}], 20),
    ],
)
def test_the_penalty_follows_the_due_date_and_the_extensions(tmp_path, submit, settings, users, score):
    assert ("do not count: Cy Sol." in submit(settings, users)) == bool(settings)
    assert with_penalty(Result(student="ana", score=20, max_score=20, exercises=[]), tmp_path).score == score


def test_the_autograder_takes_the_penalty_and_says_so(tmp_path, submit):
    submit(DUE, [{"email": "ana@example.edu"}])
    (tmp_path / "submission").mkdir()
    (tmp_path / "submission/work.py").write_text(RIGHT)
    subprocess.run([sys.executable, "-m", "grader.ci.gradescope.autograder", tmp_path], check=True)
    results = json.loads((tmp_path / "results/results.json").read_bytes())
    assert (results["score"], results["output"]) == (16, "2 days late: 20% off.")
