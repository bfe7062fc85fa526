"""The folder that `grade` writes: the record, and the files that are views of it."""

import contextlib
import hashlib
import os
import secrets
import tempfile
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import NamedTuple, overload

from grader.course.batch.manifest import MANIFEST_FILE, file_digest
from grader.course.batch.tasks import NOTEBOOK_FILE, REPORT_FILE, RESULT_FILE
from grader.course.record.database import claim
from grader.course.record.store import Record
from grader.decoding import read_bytes
from grader.errors import InputError
from grader.library_messages import os_reason
from grader.results import Result
from grader.storage import write_atomically
from grader.text import tr

INDEX_FILE, GRADES_FILE, RECORD_FILE = "index.html", "grades.csv", "course.db"
STUDENTS, TEAMS = "students", "teams"
ASSIGNMENT = "assignment"
"""What the record of a folder calls its only assignment."""

_PUBLISHING, _LONGEST_PUBLISHING_SECONDS = "publishing.lock", 900


class Published(NamedTuple):
    """What was last written to a file, or to a folder of reports."""

    fingerprint: str = ""
    content: str = ""
    """Changes with whatever the reports show."""
    digest: str = ""
    """Of the file, or of the folder's result."""
    files: str = ""
    """The names in the folder, with spaces between."""


@dataclass(frozen=True)
class ClassFolder:
    path: Path
    record: Record

    def published(self) -> dict[str, Published]:
        return {
            path: Published(*rest) for path, *rest in self.record.database.rows("SELECT * FROM published")
        }

    def note(self, name: str, published: Published) -> None:
        with self.record.database.transaction() as change:
            change.execute("INSERT OR REPLACE INTO published VALUES (?, ?, ?, ?, ?)", (name, *published))

    def reports(self, owner: str) -> dict[str, bytes]:
        """Of a team's hand-in or a student, by file name, with the result that they are made from."""
        for folder in (self.path / TEAMS / owner, self.path / STUDENTS / owner):
            paths = [folder / name for name in (REPORT_FILE, NOTEBOOK_FILE, RESULT_FILE)]
            if paths[0].is_file():
                return {path.name: read_bytes(path) for path in paths if path.is_file()}
        return {}

    def mark_unfinished(self) -> None:
        """An export must not mix the results of two runs."""
        with writing(self.path / MANIFEST_FILE):
            (self.path / MANIFEST_FILE).unlink(missing_ok=True)

    def mark_finished(self) -> None:
        self.note(RECORD_FILE, Published(content=secrets.token_hex(8)))

    @property
    def last_run(self) -> str:
        """Changes whenever a `grade` ends."""
        rows = self.record.database.rows("SELECT content FROM published WHERE path = ?", RECORD_FILE)
        return str(rows[0][0]) if rows else ""

    def save_reports(
        self,
        place: str,
        files: Mapping[str, bytes],
        fingerprint: str,
        content: str,
        due: Collection[str] = (),
    ) -> None:
        """The result goes first and comes last, so that it never stands beside another result's reports."""
        folder = self.path / place
        with writing(folder):
            self.note(place, Published())
            _clear(folder)
            for name in sorted(files, key=lambda name: name == RESULT_FILE):
                write_atomically(folder / name, files[name])
        digest = hashlib.sha256(files[RESULT_FILE]).hexdigest()
        self.note(place, Published(fingerprint, content, digest, " ".join(dict.fromkeys([*files, *due]))))

    def save(self, name: str, content: str | bytes) -> None:
        with writing(self.path / name):
            write_atomically(self.path / name, content)
        self.note(name, Published(digest=file_digest(self.path / name)))

    def foreign_files(self) -> dict[str, str]:
        """Those that a run would replace although it did not write them so, and a free name for each."""
        published = self.published()
        return {
            name: self.spare_name(name)
            for name in (GRADES_FILE, INDEX_FILE)
            if file_digest(self.path / name) not in ("", published.get(name, Published()).digest)
        }

    def set_aside(self, spares: Mapping[str, str]) -> None:
        for name, spare in spares.items():
            with writing(self.path / name):
                (self.path / name).rename(self.path / spare)

    def spare_name(self, name: str) -> str:
        stem, _, suffix = name.partition(".")
        names = (f"{stem}.before-{number}.{suffix}" for number in count(1))
        return next(spare for spare in names if not (self.path / spare).exists())

    def keep_only(self, parent: str, names: Collection[str]) -> list[str]:
        """The others, whose results are gone. Only files that the grader wrote are removed."""
        removed, root = [], self.path / parent
        current = {_as_stored(name): root / name for name in names}
        with writing(root):
            for folder in root.iterdir() if root.is_dir() else ():
                if folder.name in names or folder.is_symlink() or not folder.is_dir():
                    continue
                if (alike := current.get(_as_stored(folder.name))) and alike.samefile(folder):
                    continue
                removed += [folder.name] * (folder / RESULT_FILE).exists()
                _clear(folder)
                with contextlib.suppress(OSError):
                    folder.rmdir()
        with self.record.database.transaction() as change:
            change.executemany(
                "DELETE FROM published WHERE path = ?", [(f"{parent}/{name}",) for name in removed]
            )
        return sorted(removed)


@contextlib.contextmanager
def claimed(out: Path, *, to_publish: bool = False) -> Iterator[None]:
    """For one writer of the folder's files. `grade` refuses another `grade`, but waits for the desk."""
    with contextlib.ExitStack() as stack:
        if to_publish or (out / _PUBLISHING).exists():
            turn = claim(out / _PUBLISHING, "optgrade review", wait=_LONGEST_PUBLISHING_SECONDS)
            stack.enter_context(contextlib.closing(turn))
        with contextlib.closing(claim(out / RECORD_FILE, "optgrade grade")):
            if not to_publish:
                stack.close()
            yield


def prepare(out: Path, submissions: Path) -> None:
    """Fail now, and not after the first student."""
    ours, theirs = Path(os.path.realpath(out / STUDENTS)), Path(os.path.realpath(submissions))
    if ours.is_relative_to(theirs) or theirs.is_relative_to(ours):
        raise InputError(
            tr(
                f"{out}: the reports would be mixed with the submissions in {submissions}. Choose another "
                "--out folder.",
                f"{out}: los informes se mezclarían con las entregas de {submissions}. Elige otra carpeta "
                "--out.",
            )
        )
    with writing(out):
        (out / STUDENTS).mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=out).close()


def read_result(folder: Path) -> Result | None:
    """None if it is missing or damaged."""
    try:
        return Result.model_validate_json((folder / RESULT_FILE).read_bytes())
    except (OSError, ValueError):
        return None


@dataclass(frozen=True)
class StoredResults(Sequence[Result]):
    """Whole results, read one at a time."""

    out: Path
    students: Sequence[str]

    def __len__(self) -> int:
        return len(self.students)

    @overload
    def __getitem__(self, index: int) -> Result: ...
    @overload
    def __getitem__(self, index: slice) -> "StoredResults": ...
    def __getitem__(self, index: int | slice) -> "Result | StoredResults":
        if isinstance(index, slice):
            return StoredResults(self.out, self.students[index])
        folder = self.out / STUDENTS / self.students[index]
        if result := read_result(folder):
            return result
        raise InputError(
            tr(
                f"{folder}: its result is gone. Grade again.",
                f"{folder}: falta su resultado. Vuelve a calificar.",
            )
        )


@contextlib.contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        is_locked = isinstance(error, PermissionError) and path.suffix == ".csv"
        advice = tr(" Is it open in a spreadsheet?", " ¿Está abierto en una hoja de cálculo?") * is_locked
        raise InputError(
            tr(
                f"{path}: cannot be written: {os_reason(error)}.{advice}",
                f"{path}: no se puede escribir: {os_reason(error)}.{advice}",
            )
        ) from None


def _clear(folder: Path) -> None:
    if folder.is_dir():
        drafts = folder.glob(f".{'?' * 32}.tmp")
        for path in (folder / RESULT_FILE, folder / REPORT_FILE, folder / NOTEBOOK_FILE, *drafts):
            path.unlink(missing_ok=True)


def _as_stored(name: str) -> str:
    """Windows and macOS take these spellings for one folder."""
    return unicodedata.normalize("NFC", name).casefold()
