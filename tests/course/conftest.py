import shutil
import zipfile
from typing import NamedTuple

import pytest

from grader.authoring.assignment.loading import load_assignment
from grader.cli.grade import grade_batch
from grader.course.batch.grading import Batch
from tests.batch.conftest import pool  # noqa: F401
from tests.batch.course import write_course
from tests.cli.conftest import optgrade  # noqa: F401
from tests.course.samples import ALL_OR_NOTHING, cells, column


class Exported(NamedTuple):
    content: bytes
    said: str

    @property
    def grades(self):
        return column(self.content, "Grade" if b"Identifier" in self.content else "Tarea (7)")


class Course:
    """The tiny course in `tmp_path`. It is graded as the command does it, by a worker that tests share."""

    def __init__(self, path, pool, optgrade, capsys):  # noqa: F811
        self.path, self.pool, self.run, self.capsys = path, pool, optgrade, capsys

    def set_up(self, handins, settings="", **sheets):
        shutil.rmtree(self.path / "in", ignore_errors=True)
        write_course(self.path, handins, settings)
        self.write("hw/own.py", ALL_OR_NOTHING)
        for name, text in sheets.items():
            self.write(f"hw/{name}.csv", text)

    def write(self, name, content):
        (self.path / name).write_bytes(content.encode() if isinstance(content, str) else content)

    def read(self, name):
        return (self.path / name).read_text("utf-8-sig")

    def grade(self, out="out", **options):
        """All that it prints."""
        batch = Batch(load_assignment(self.path / "hw"), self.path / "in", **options)
        grade_batch(batch, self.path / out, self.pool, asks=False)
        return "".join(self.capsys.readouterr())

    def command(self, *arguments):
        ran = self.run(*arguments)
        assert ran.status == 0, ran.err
        return ran.out + ran.err

    def override(self, student, score, *options):
        return self.command("override", "hw", student, score, "--comment", "By hand", *options)

    def scores(self, out="out"):
        return {
            row[0]: (float(row[-3]), row[-1])
            for row in cells((self.path / out / "grades.csv").read_bytes())[1:]
        }

    def export(self, lms, sheet=None, *options):
        if sheet:
            self.write("sheet.csv", sheet)
            options = ("--worksheet" if lms == "moodle" else "--gradebook", "sheet.csv", *options)
        said = self.command("export", lms, "out", "--out", "exported", *options)
        return Exported((self.path / "exported").read_bytes(), said)

    def feedback(self, lms):
        said = self.export(f"{lms}-feedback").said
        with zipfile.ZipFile(self.path / "exported") as archive:
            return {name: archive.read(name) for name in archive.namelist()}, said


@pytest.fixture
def course(tmp_path, optgrade, pool, capsys):  # noqa: F811
    return Course(tmp_path, pool, optgrade, capsys)
