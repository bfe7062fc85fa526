"""`v3` holds a folder as the release with version 3 of the record's schema graded it."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from grader.course.record.store import open_record
from tests.desk.course import hidden_fields
from tests.released.test_migration import contents
from tests.service.server import Server


def tables(path):
    with closing(sqlite3.connect(path)) as database:
        return set(database.execute("SELECT sql FROM sqlite_master")), *database.execute(
            "PRAGMA user_version"
        )


def test_its_record_gains_the_new_tables_and_is_marked_at_the_desk_without_its_hand_ins(tmp_path):
    folder = shutil.copytree(Path(__file__).with_name("v3"), tmp_path / "v3")
    record = folder / "data/course.db"
    before = contents(record)
    with open_record(record), open_record(tmp_path / "new.db"):
        assert tables(record) == tables(tmp_path / "new.db")
    assert {name: rows for name, rows in contents(record).items() if rows or name in before} == before

    with Server(folder, "review", "data") as server:
        assert "--submissions" in server.log
        marker = server.visitor("instructor")
        page = marker.get("/desk/assignment/questions/jensen/next", follow_redirects=True)
        mark = hidden_fields(page, "mark") | {"item": "induction-step", "comment": "No base case"}
        assert marker.post(page.url.path, data=mark).status_code == 303
    # Stopping it writes what was still to be written. Luis was two days late.
    assert (folder / "data/grades.csv").read_text("utf-8-sig").splitlines()[1:] == [
        "Ana Paz_11,Ana Paz,0,10,4,14,24,override",
        "Luis Rey_12,Luis Rey,10,10,3,18.4,24,late override",
    ]
    assert "No base case" in (folder / "data/students/Luis Rey_12/report.html").read_text("utf-8")
