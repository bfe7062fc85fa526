import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from grader.course.record.schema import VERSION
from grader.course.record.store import open_record
from tests.batch.course import RIGHT
from tests.service.server import Server, launch, write_assignment, write_roster

UNCONTAINED = {"OPTGRADE_SANDBOX": "portable"}


@pytest.fixture
def refusal(tmp_path):
    write_assignment(tmp_path, "hw")
    write_roster(tmp_path, {"ana": "Ana"})

    def refusal(*arguments, environment=None):
        process = launch(tmp_path, "hw", *arguments, environment=environment)
        try:
            assert process.wait(60) == 2
        finally:
            if process.poll() is None:
                process.kill()
        [line] = (tmp_path / "log").read_text().splitlines()
        assert not (tmp_path / "data" / "tokens.csv").exists()
        return line

    return refusal


def test_it_refuses_to_start_without_containment_unless_told(refusal, tmp_path):
    assert "--allow-uncontained" in refusal(environment=UNCONTAINED)
    with Server(tmp_path, "hw", "--allow-uncontained", environment=UNCONTAINED) as server:
        ana = server.visitor("ana")
        assert "files" in ana.result(ana.hand_in(RIGHT))["missing_protections"]
        assert "not fully contained" in server.log


def test_it_refuses_a_data_folder_that_student_code_could_read(refusal, tmp_path):
    assert "could read it" in refusal(environment={"LD_LIBRARY_PATH": str(tmp_path / "data")})


def test_it_refuses_a_folder_or_a_port_that_is_in_use(refusal, server):
    assert "another `optgrade serve`" in refusal("--data", server.folder / "data")
    assert "--data needs a folder" in refusal("--data", "log")
    assert "cannot listen there" in refusal("--port", server.url.rpartition(":")[2])


def test_it_refuses_a_newer_or_damaged_database_and_leaves_it_alone(refusal, tmp_path):
    path = tmp_path / "data" / "service.db"
    path.parent.mkdir()
    with open_record(path, is_private=True):
        pass
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (VERSION,)
        database.execute("PRAGMA user_version = 99")
    assert "schema version 99" in refusal()
    path.write_bytes(b"damaged" * 100)
    assert "service.db: cannot be opened" in refusal()
    assert path.read_bytes() == b"damaged" * 100


def test_commits_wait_for_the_disk(tmp_path):
    with (
        open_record(tmp_path / "service.db", is_private=True) as record,
        record.database.transaction() as change,
    ):
        assert change.execute("PRAGMA synchronous").fetchone()[0] == 2


def test_withholding_needs_a_due_date(refusal, tmp_path):
    with (tmp_path / "hw" / "assignment.toml").open("a") as file:
        file.write('[service]\nhidden_results = "after-due"')
    assert "needs a `due` date" in refusal()


def test_without_the_extra_it_says_what_to_install():
    """To Python, a module that is None is not installed."""
    program = "import sys; sys.modules['fastapi'] = None; from grader.cli.main import main; main()"
    command = [sys.executable, "-c", program, "serve", "hw", "--roster", "r.csv", "--data", "data"]
    ran = subprocess.run(command, capture_output=True, text=True)
    assert ran.returncode == 2 and ran.stderr.endswith('pip install ".[service]"\n')
