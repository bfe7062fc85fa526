"""Opens the record of a graded folder, and takes into it what is only in the folder's files."""

import contextlib
import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from grader.course.batch.folder import (
    ASSIGNMENT,
    GRADES_FILE,
    INDEX_FILE,
    RECORD_FILE,
    STUDENTS,
    ClassFolder,
    Published,
    claimed,
    prepare,
    read_result,
)
from grader.course.batch.manifest import MANIFEST_FILE, Manifest, NewerFormatError, file_digest, read_model
from grader.course.batch.tasks import RESULT_FILE
from grader.course.gradebook import Gradebook
from grader.course.lms.comments import comment_key, moodle_comment
from grader.course.policy.adjusting import unadjusted
from grader.course.record.attempts import Packed
from grader.course.record.decisions import NO_WORK
from grader.course.record.history import local_author
from grader.course.record.store import Exported, Rules, open_record
from grader.course.record.summaries import read_summary
from grader.course.sheets.grades import results_csv
from grader.errors import InputError
from grader.results import ExerciseResult, Result
from grader.text import tr


@contextlib.contextmanager
def open_to_grade(out: Path, submissions: Path) -> Iterator[ClassFolder]:
    prepare(out, submissions)
    with claimed(out), open_record(out / RECORD_FILE) as record:
        folder = ClassFolder(out, record)
        try:
            _migrate(folder)
        except NewerFormatError:
            raise
        except InputError:
            # What an unfinished or damaged folder of version 1 holds would be graded again in any case.
            pass
        _adopt_edited_results(folder)
        yield folder


@contextlib.contextmanager
def open_graded(out: Path) -> Iterator[tuple[ClassFolder, Gradebook]]:
    """A folder that cannot be written to is read through a copy of its record."""
    if not (out / MANIFEST_FILE).is_file():
        if any(out.glob(f"{STUDENTS}/*/{RESULT_FILE}")):
            raise InputError(
                tr(
                    f"{out}: its grading is not finished. Run the same `optgrade grade` again.",
                    f"{out}: su calificación no terminó. Vuelve a ejecutar el mismo `optgrade grade`.",
                )
            )
        raise InputError(
            tr(
                f"{out}: it has no {MANIFEST_FILE}. Name the --out folder of `optgrade grade`.",
                f"{out}: no tiene {MANIFEST_FILE}. Indica la carpeta --out de `optgrade grade`.",
            )
        )
    read_model(Manifest, out / MANIFEST_FILE)
    with contextlib.ExitStack() as stack:
        home = out
        if not os.access(out, os.W_OK):
            home = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            for path in out.glob(f"{RECORD_FILE}*"):
                shutil.copyfile(path, home / path.name)
        folder = ClassFolder(out, stack.enter_context(open_record(home / RECORD_FILE)))
        _migrate(folder)
        _adopt_edited_results(folder)
        book = Gradebook.open(folder.record, ASSIGNMENT)
        assert book
        yield folder, book


def _migrate(folder: ClassFolder) -> None:
    """From version 1, whose folder had no record. It is one transaction, and changes no other file."""
    record = folder.record
    if record.rules(ASSIGNMENT):
        return
    with record.database.transaction():
        if record.rules(ASSIGNMENT):
            return
        manifest = read_model(Manifest, folder.path / MANIFEST_FILE)
        paths = [folder.path / STUDENTS / entry.student / RESULT_FILE for entry in manifest.entries]
        handins = {
            e: "" if read_model(Result, p).files else NO_WORK
            for e, p in zip(manifest.entries, paths, strict=True)
        }
        result, briefs = Result(student="", score=0, max_score=0, exercises=[]), []
        for attempt, path in zip(record.attempts.take_download(ASSIGNMENT, handins, ""), paths, strict=True):
            result = read_model(Result, path)
            record.attempts.store(attempt, result.fingerprint, packed := Packed.of(result))
            briefs.append(read_summary(packed.summary).result)
            if result.max_score and not result.needs_review:
                # Version 1 did not note what it exported, but it can only have been this.
                exported = Exported(
                    min(1, result.score / result.max_score), comment_key(moodle_comment(result))
                )
                record.add_exported(ASSIGNMENT, [(attempt.student, exported)])
        named = dict(zip(("assignment", "overrides"), manifest.sources, strict=False))
        record.set_rules(
            ASSIGNMENT, Rules(title=manifest.title, blank=_blank(result), paths=named, is_frozen=True)
        )
        folder.note(INDEX_FILE, Published(digest=file_digest(folder.path / INDEX_FILE)))
        written = results_csv(briefs)
        folder.note(GRADES_FILE, Published(digest=hashlib.sha256(written).hexdigest()))


def _blank(result: Result) -> Result:
    exercises = [
        ExerciseResult(id=e.id, title=e.title, score=0, max_score=e.max_score, status="missing")
        for e in result.exercises
    ]
    return Result(
        student="", language=result.language, score=0, max_score=result.max_score, exercises=exercises
    )


def _adopt_edited_results(folder: ClassFolder) -> None:
    """A `result.json` that was edited by hand stands for the automatic result, until that is graded again."""
    edited = {
        place.partition("/")[2]: result
        for place, published in folder.published().items()
        if place.startswith(f"{STUDENTS}/")
        and published.fingerprint
        and file_digest(folder.path / place / RESULT_FILE) != published.digest
        and (result := read_result(folder.path / place))
        and result.fingerprint == published.fingerprint
    }
    if edited and (book := Gradebook.open(folder.record, ASSIGNMENT)):
        for standing in book.standings(folder.record.attempts.of_class(ASSIGNMENT)):
            result, attempt = edited.get(standing.student.id), standing.counted
            if result and attempt and not attempt.is_stale(result.fingerprint):
                packed = Packed.of(unadjusted(result))
                folder.record.attempts.store(attempt, result.fingerprint, packed, author=local_author())
                folder.note(f"{STUDENTS}/{standing.student.id}", Published(result.fingerprint))
