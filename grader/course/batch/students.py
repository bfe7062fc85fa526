"""Who is in the class, and the task that marks each of them."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from grader.authoring.assignment.bindings import BINDINGS_FILE, load_bindings
from grader.authoring.assignment.loading import Assignment
from grader.authoring.assignment.settings import CallSettings
from grader.course.batch.tasks import Absence, Task
from grader.course.book import Entry, digests
from grader.course.extensions import EXTENSIONS_FILE
from grader.course.records import Records
from grader.key.fingerprint import installation_fingerprint
from grader.results import Result
from grader.submissions.discovery import Handin, find_handins
from grader.submissions.uploads import Upload

_STRETCHING = 100_000


@dataclass(frozen=True)
class Student:
    entry: Entry
    handin: Handin | None
    """None for someone on the roster who handed in nothing."""
    absence: Absence | None = None

    @property
    def id(self) -> str:
        return self.entry.student


class Course:
    """An assignment, and the class that sits it."""

    def __init__(
        self,
        assignment: Assignment,
        submissions: Path,
        *,
        seed: str | None = None,
        roster: Path | None = None,
        overrides: Path | None = None,
        require_containment: bool = False,
    ) -> None:
        self.assignment, self.submissions = assignment, submissions
        handins = find_handins(submissions)
        self.seed = seed or assignment.seed()
        self._records = Records.load(assignment, roster=roster, overrides=overrides).for_class(handins)
        self._bindings = load_bindings(assignment)
        beside = (assignment.folder / name for name in (EXTENSIONS_FILE, BINDINGS_FILE))
        self.sources = digests([assignment.path, self._records.overrides_path, *beside])
        self.require_containment = require_containment
        named = (replace(handin, name=self._records.name_of(handin)) for handin in handins)
        self.students = [Student(Entry.model_validate(handin), handin) for handin in named]
        self.students += [
            Student(
                Entry.from_roster(row),
                None,
                "submission_not_found" if row.submitted_at else "nothing_handed_in",
            )
            for row in self._records.absent(handins)
        ]

    def task(self, student: Student) -> Task:
        """Reads the student's files."""
        handin, entry = student.handin, student.entry
        upload = handin.read() if handin else Upload(entry.student, entry.name, {}, None)
        bindings = self._bindings.get(student.id, {})
        blank = Result(student=student.id, name=upload.name, score=0, max_score=0, exercises=[])
        return Task(
            upload,
            bindings,
            self._records.adjuster(blank, late_marker=entry.late),
            self._fingerprint(upload, bindings, student.absence),
            absence=student.absence,
            require_containment=self.require_containment,
        )

    def warnings(self) -> list[str]:
        ids = [student.id for student in self.students]
        unused = [
            f"{BINDINGS_FILE}: the binding for {name!r} was not applied: no student has that id."
            for name in sorted(self._bindings.keys() - set(ids))
        ]
        return [*self._records.warnings(ids), *unused]

    def _fingerprint(
        self, upload: Upload, bindings: Mapping[str, CallSettings], absence: Absence | None
    ) -> str:
        calls = {name: call.model_dump(mode="json") for name, call in bindings.items()}
        own = json.dumps([upload.student, upload.name, upload.digest(), absence, calls], sort_keys=True)
        return hashlib.sha256(self._shared_fingerprint + own.encode()).hexdigest()[:32]

    @cached_property
    def _shared_fingerprint(self) -> bytes:
        """Students may see a fingerprint, so trying guesses of a short seed against it is made slow."""
        salt = (self.assignment.digest() + installation_fingerprint()).encode()
        return hashlib.pbkdf2_hmac("sha256", ascii(self.seed).encode(), salt, _STRETCHING)
