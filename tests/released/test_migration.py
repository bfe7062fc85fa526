"""A migration that is killed at any point has changed nothing, and is done by the next run."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from tests.released.test_graded_folder import GRADE, GRADES, exported
from tests.service.server import Server

# Forks once for each statement that the migration gives SQLite, and kills the fork as that statement begins.
KILLER = """
import itertools, os, shutil, signal, sqlite3, sys
from pathlib import Path
from grader.course.batch.opening import open_graded
from grader.course.record.store import open_record

folder, connect = Path(sys.argv[1]), sqlite3.connect
for last in itertools.count():
    copy = Path(shutil.copytree(folder, f"killed/{last}"))
    if not os.fork():
        statements = itertools.count()

        def traced(*arguments, **options):
            connection = connect(*arguments, **options)
            connection.set_trace_callback(lambda _: next(statements) == last and signal.raise_signal(9))
            return connection

        sqlite3.connect = traced
        with open_graded(copy) if folder.name == "graded" else open_record(copy / "service.db"):
            os._exit(0)
    if (status := os.wait()[1]) != signal.SIGKILL:
        sys.exit(os.waitstatus_to_exitcode(status))
"""

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it forks")


def killed_copies(tmp_path, name):
    """The last was not killed."""
    subprocess.run([sys.executable, "-c", KILLER, name], cwd=tmp_path, check=True)
    copies = sorted((tmp_path / "killed").iterdir(), key=lambda path: int(path.name))
    assert len(copies) > 25
    return copies


def contents(path):
    with closing(sqlite3.connect(path)) as database:
        tables = [name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        return {name: database.execute(f"SELECT * FROM {name}").fetchall() for name in tables}


def test_a_kill_during_the_migration_of_a_database_loses_nothing(tmp_path):
    *killed, finished = killed_copies(tmp_path, "data")
    before, after = contents(tmp_path / "data/service.db"), contents(finished / "service.db")
    assert all(after[table] == before[table] for table in ("tokens", "files", "results"))
    shutil.rmtree(tmp_path / "data")
    shutil.copytree(killed[-1], tmp_path / "data")
    assert all(contents(copy / "service.db") == before for copy in killed)
    with Server(tmp_path, "served") as server:
        instructor = server.visitor("instructor")
        assert [row["score"] for row in instructor.grades("served").values()] == ["20", "19", "12", "0"]
        assert "graded by an earlier optgrade, or before the assignment changed: 5" in server.log
        assert "before the assignment changed: 5" in instructor.get("/class/served").text


def test_a_kill_during_the_migration_of_a_folder_loses_nothing(tmp_path, optgrade):
    folder = tmp_path / "graded"
    before = {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    for copy in killed_copies(tmp_path, "graded"):
        assert all((copy / name).read_bytes() == content for name, content in before.items())
        shutil.rmtree(folder)
        copy.rename(folder)
        assert exported(tmp_path, optgrade) == GRADES


def test_what_the_first_release_exported_is_not_taken_for_a_persons_grade(tmp_path, optgrade):
    roster = tmp_path / "hw/roster.csv"
    roster.write_text(
        roster.read_text()
        .replace("luis@example.edu,", "luis@example.edu,80.00")
        .replace("eva@example.edu,", "eva@example.edu,55.00")
    )
    assert "an earlier optgrade graded" in optgrade("export", "moodle-feedback", "graded", "-o", "f.zip").err
    assert optgrade("override", "hw", "Luis Rey", 19, "--comment", "Was ill").status == 0
    assert optgrade(*GRADE).err == ""
    assert exported(tmp_path, optgrade) == GRADES | {"Luis Rey": "95.00", "Eva Sol": "55.00"}
