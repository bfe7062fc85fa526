"""Brings a graded folder's files up to date with its record, grading nothing."""

import contextlib
import hashlib
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import TypeVar

from grader.course import notices
from grader.course.batch import marking
from grader.course.batch.folder import (
    ASSIGNMENT,
    GRADES_FILE,
    INDEX_FILE,
    RECORD_FILE,
    STUDENTS,
    TEAMS,
    ClassFolder,
    Published,
    claimed,
)
from grader.course.batch.manifest import MANIFEST_FILE, Manifest, read_model
from grader.course.batch.tasks import Task
from grader.course.batch.views import View, views
from grader.course.gradebook import Gradebook, Standing
from grader.course.overview import overview
from grader.course.record.attempts import StoredAttempt
from grader.course.record.schema import work_digest
from grader.course.record.store import open_record
from grader.course.sheets.grades import grades_csv
from grader.course.similarity import Sketch
from grader.errors import InputError
from grader.results import Result
from grader.submissions.discovery import Handin, find_handins
from grader.submissions.uploads import Upload
from grader.text import current_language, speaking
from grader.workers.pool import Arguments
from reports.classroom import class_page

T = TypeVar("T")

_MANY_REPORTS = 20
"""`grades.csv` does not wait for more than these."""


class Download:
    """The hand-ins that a folder was graded from. They may have been moved or changed since."""

    def __init__(self, path: Path | None, book: Gradebook) -> None:
        canvas_ids = {origin.lms_id for origin in book.origins if origin.lms == "canvas" and origin.lms_id}
        self.handins: dict[str, Handin] = {}
        with contextlib.suppress(InputError):
            self.handins = {each.student: each for each in (find_handins(path, canvas_ids) if path else ())}

    def read(self, attempt: StoredAttempt) -> Upload | None:
        """None unless it is still the work that was graded."""
        upload = handin.read() if (handin := self.handins.get(attempt.student)) else None
        return upload if upload and digest_of(upload) == attempt.digest else None


def digest_of(upload: Upload) -> str:
    """By which the record knows a hand-in's work."""
    return work_digest(upload.files.values() or [upload.digest().encode()])


def save_class(
    folder: ClassFolder,
    book: Gradebook,
    standings: Sequence[Standing],
    references: Mapping[str, Sketch],
    sources: dict[str, str],
) -> tuple[list[str], list[str]]:
    """Write the files about the whole class. Gives their warnings, and the students who were removed."""
    title, language = book.rules.title, current_language(book.rules.blank.language)
    with speaking(language):
        warnings = [
            *notices.about_decisions(book),
            *notices.about_people(book),
            *notices.about_work(book, standings),
        ]
    data = overview(title, language, standings, references, warnings, book, folder.record.attempts)
    folder.save(INDEX_FILE, class_page(data))
    folder.save(GRADES_FILE, grades_csv(standings))
    entries = [student.entry for student in book.students.values()]
    folder.save(MANIFEST_FILE, Manifest(title=title, entries=entries, sources=sources).dumps())
    folder.keep_only(TEAMS, book.members.team_handins)
    return warnings, folder.keep_only(STUDENTS, book.students)


def is_behind(folder: ClassFolder, book: Gradebook, standings: Sequence[Standing]) -> bool:
    written, grades = folder.published().get(GRADES_FILE), hashlib.sha256(grades_csv(standings)).hexdigest()
    return not written or written.digest != grades or bool(_due(folder, book, standings))


def publish(out: Path, submissions: Path | None, references: Mapping[str, Sketch]) -> None:
    """For a worker, so that a large class holds up no page. Raises `InputError` while `grade` runs."""
    with claimed(out, to_publish=True), open_record(out / RECORD_FILE) as record:
        folder, book = ClassFolder(out, record), Gradebook.open(record, ASSIGNMENT)
        assert book
        sources = read_model(Manifest, out / MANIFEST_FILE).sources
        standings = book.standings(record.attempts.of_class(ASSIGNMENT))
        download = cache(lambda: Download(submissions, book))
        folder.set_aside(folder.foreign_files())
        if len(due := _due(folder, book, standings)) > _MANY_REPORTS:
            folder.save(GRADES_FILE, grades_csv(standings))
        for view, known in due:
            _save_reports(folder, view, known, download)
        save_class(folder, book, standings, references, sources)


def _due(folder: ClassFolder, book: Gradebook, standings: Sequence[Standing]) -> list[tuple[View, Published]]:
    published = folder.published()
    pairs = ((view, published.get(view.place, Published())) for view in views(book, standings))
    return [(view, known) for view, known in pairs if known.content != view.content]


def _save_reports(
    folder: ClassFolder, view: View, known: Published, download: Callable[[], Download]
) -> None:
    source, upload = view.source, None
    if isinstance(source, Result):
        result, version = source, known.fingerprint
    else:
        stored = folder.record.attempts.result(source)
        assert stored
        result, version, upload = stored, source.version or "", download().read(source)
    task = Task(upload or Upload(view.terms.student, "", {}, None), {}, {view.place: view.terms}, version)
    marked = marking.report(_ThisProcess(), result, task)
    # Without the hand-in there is no page of its notebook. It stays listed, so that `grade` writes it again.
    lacking = [] if upload else known.files.split()
    folder.save_reports(view.place, marked.files[view.place], marked.version, view.content, lacking)


class _ThisProcess:
    size = 1

    def run(self, function: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        return function(*arguments)

    def close(self) -> None:
        pass
