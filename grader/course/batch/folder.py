"""The folder that `grade` writes. It is the only state: a student is done once `result.json` is there."""

import contextlib
import os
import tempfile
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import overload

from grader.course.batch.tasks import NOTEBOOK_FILE, REPORT_FILE, RESULT_FILE
from grader.course.book import MANIFEST_FILE
from grader.errors import InputError
from grader.results import Result
from grader.storage import write_atomically

INDEX_FILE, GRADES_FILE = "index.html", "grades.csv"


@dataclass(frozen=True)
class ClassFolder:
    path: Path

    @property
    def students(self) -> Path:
        return self.path / "students"

    def prepare(self, submissions: Path) -> None:
        """Fail now, and not after the first student."""
        ours, theirs = Path(os.path.realpath(self.students)), Path(os.path.realpath(submissions))
        if ours.is_relative_to(theirs) or theirs.is_relative_to(ours):
            raise InputError(
                f"{self.path}: the reports would be mixed with the submissions in {submissions}. "
                "Choose another --out folder."
            )
        with writing(self.path):
            self.students.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self.path).close()

    def result(self, student: str) -> Result | None:
        """None if it is missing or damaged."""
        try:
            return Result.model_validate_json((self.students / student / RESULT_FILE).read_bytes())
        except (OSError, ValueError):
            return None

    def has_reports(self, result: Result) -> bool:
        in_notebook = any(e.location and e.location.cell for e in result.exercises)
        names = [REPORT_FILE, *[NOTEBOOK_FILE] * in_notebook]
        return all((self.students / result.student / name).is_file() for name in names)

    def mark_unfinished(self) -> None:
        """An export must not mix the results of two runs."""
        with writing(self.path / MANIFEST_FILE):
            (self.path / MANIFEST_FILE).unlink(missing_ok=True)

    def save_student(self, student: str, files: Mapping[str, bytes]) -> None:
        """The result goes first and comes last, so that it never stands beside another result's reports."""
        folder = self.students / student
        with writing(folder):
            _clear(folder)
            for name in sorted(files, key=lambda name: name == RESULT_FILE):
                write_atomically(folder / name, files[name])

    def save(self, name: str, content: str | bytes) -> None:
        with writing(self.path / name):
            write_atomically(self.path / name, content)

    def keep_only(self, students: Collection[str]) -> list[str]:
        """The others, whose results are gone. Only files that the grader wrote are removed."""
        removed = []
        current = {_as_stored(student): self.students / student for student in students}
        with writing(self.students):
            for folder in self.students.iterdir():
                if folder.name in students or folder.is_symlink() or not folder.is_dir():
                    continue
                if (alike := current.get(_as_stored(folder.name))) and alike.samefile(folder):
                    continue
                removed += [folder.name] * (folder / RESULT_FILE).exists()
                _clear(folder)
                with contextlib.suppress(OSError):
                    folder.rmdir()
        return sorted(removed)


@dataclass(frozen=True)
class StoredResults(Sequence[Result]):
    """Whole results, read one at a time."""

    folder: ClassFolder
    students: Sequence[str]

    def __len__(self) -> int:
        return len(self.students)

    @overload
    def __getitem__(self, index: int) -> Result: ...
    @overload
    def __getitem__(self, index: slice) -> "StoredResults": ...
    def __getitem__(self, index: int | slice) -> "Result | StoredResults":
        if isinstance(index, slice):
            return StoredResults(self.folder, self.students[index])
        if result := self.folder.result(self.students[index]):
            return result
        raise InputError(f"{self.folder.students / self.students[index]}: its result is gone. Grade again.")


@contextlib.contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        is_locked = isinstance(error, PermissionError) and path.suffix == ".csv"
        advice = " Is it open in a spreadsheet?" * is_locked
        raise InputError(f"{path}: cannot be written: {error.strerror}.{advice}") from None


def _clear(folder: Path) -> None:
    if folder.is_dir():
        drafts = folder.glob(f".{'?' * 32}.tmp")
        for path in (folder / RESULT_FILE, folder / REPORT_FILE, folder / NOTEBOOK_FILE, *drafts):
            path.unlink(missing_ok=True)


def _as_stored(name: str) -> str:
    """Windows and macOS take these spellings for one folder."""
    return unicodedata.normalize("NFC", name).casefold()
