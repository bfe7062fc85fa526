"""An assignment as it is served: its files read and its keys built. Reloading makes a new one."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Self
from zoneinfo import ZoneInfo

from grader.authoring.assignment.bindings import load_bindings
from grader.authoring.assignment.loading import ASSIGNMENT_FILE, Assignment, load_assignment
from grader.authoring.assignment.settings import AssignmentSettings, CallSettings
from grader.course.adjusting import Override
from grader.course.batch import marking
from grader.course.batch.grading import packed_key
from grader.course.batch.references import reference_sketches
from grader.course.batch.tasks import Task
from grader.course.batch.work import KeySource
from grader.course.book import Entry
from grader.course.lateness import days_late, due_time
from grader.course.records import Records
from grader.course.similarity import Sketch
from grader.errors import InputError
from grader.key.cache import PackedKey, Recipe
from grader.results import Result
from grader.service import work
from grader.service.submissions import StoredUpload
from grader.submissions.uploads import Upload
from grader.workers.pool import WorkerPool


def name_of(assignment: Assignment) -> str:
    """Its folder's, unless its file has a name of its own."""
    is_usual = assignment.path.name == ASSIGNMENT_FILE
    return assignment.folder.resolve().name if is_usual else assignment.path.stem


@dataclass(frozen=True)
class ServedAssignment:
    name: str
    assignment: Assignment
    seed: str = field(repr=False)
    bindings: Mapping[str, Mapping[str, CallSettings]]
    filed: Records
    """What the files beside the assignment say."""
    key: PackedKey
    public_key: PackedKey | None
    """Only where hidden results are withheld."""
    statements: Sequence[work.ShownQuestion]
    references: Mapping[str, Sketch]
    absence: Result
    overrides: Sequence[Override] = ()
    """Those set in the service, which count over the file's."""

    @classmethod
    def load(cls, path: Path, roster: Path, pool: WorkerPool) -> Self:
        """An error may close the pool."""
        assignment = load_assignment(path)
        withholds = assignment.settings.service.hidden_results == "after-due"
        if withholds and assignment.settings.due is None:
            raise InputError(f'{assignment.path}: `hidden_results = "after-due"` needs a `due` date.')
        seed, bindings = assignment.seed(), load_bindings(assignment)
        filed = Records.load(assignment, roster=roster)
        key = packed_key(Recipe.of(assignment, seed), pool)
        return cls(
            name_of(assignment),
            assignment,
            seed,
            bindings,
            filed,
            key,
            packed_key(Recipe.of(assignment, None), pool) if withholds else None,
            pool.run(work.statements, key),
            reference_sketches(assignment, pool),
            marking.grade(pool, key, Task(Upload("", "", {}, None), absence="nothing_handed_in")),
        )

    @property
    def settings(self) -> AssignmentSettings:
        return self.assignment.settings

    @property
    def title(self) -> str:
        return self.settings.title or self.name

    @cached_property
    def students(self) -> dict[str, Entry]:
        return {row.id: Entry.from_roster(row) for row in self.filed.roster.rows}

    @cached_property
    def records(self) -> Records:
        # A student or an exercise may have been removed since its override was set.
        parts = {None, *(exercise.id for exercise in self.settings.exercise)}
        own = [o for o in self.overrides if o.student in self.students and o.exercise in parts]
        return replace(self.filed, overrides=(*self.filed.overrides, *own)).for_class(self.students.values())

    def points_of(self, exercise_id: str | None) -> float:
        """Without an id, of the whole assignment."""
        return sum(e.points for e in self.settings.exercise if exercise_id in (None, e.id))

    def key_for(self, student: str) -> KeySource:
        return Recipe.of(self.assignment, self.seed, student) if self.settings.per_student else self.key

    def version(self, student: str) -> str:
        """Changes when the instructor changes something that goes into this student's automatic result."""
        return hashlib.sha256(
            ascii((self._digest, self.seed, self.bindings.get(student))).encode()
        ).hexdigest()

    def is_outdated(self, submission: StoredUpload) -> bool:
        return not submission.is_waiting and submission.version != self.version(submission.student)

    def local(self, moment: datetime) -> datetime:
        return moment.astimezone(ZoneInfo(self.settings.timezone) if self.settings.timezone else None)

    def due(self, student: str) -> datetime | None:
        return due_time(self.settings, self.records.extension(student))

    def is_past_due(self, student: str, moment: datetime) -> bool:
        """With the student's extension, and once the grace has run out."""
        return days_late(self.settings, moment, self.records.extension(student)) > 0

    def withholds_from(self, student: str, moment: datetime) -> bool:
        return self.public_key is not None and not self.is_past_due(student, moment)

    def warnings(self) -> list[str]:
        # Here every submission time is known, and an override need not come from the file.
        settings = self.settings.model_copy(update={"late": None})
        return replace(self.records, settings=settings, overrides_path=Path("Overrides")).warnings(
            self.students
        )

    @cached_property
    def _digest(self) -> str:
        return self.assignment.digest()
