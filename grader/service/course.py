"""The running service without its web side: the assignments, the people, the uploads and their grading."""

import logging
import threading
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from grader.course.adjusting import Override
from grader.course.batch import marking
from grader.course.batch.tasks import Task
from grader.errors import InputError
from grader.results import Result
from grader.service.admission import obstacle
from grader.service.counted_attempt import settled
from grader.service.database import Database
from grader.service.overrides import Overrides
from grader.service.scheduler import SPARE_WORKERS, Scheduler
from grader.service.served_assignment import ServedAssignment
from grader.service.submissions import StoredUpload, StoredUploads, Waiting
from grader.service.tokens import INSTRUCTOR, Tokens
from grader.submissions.uploads import Upload, upload_from_bytes
from grader.workers.pool import WorkerPool

_log = logging.getLogger("optgrade.service")


class Course:
    def __init__(self, database: Database, tokens: Tokens, roster: Path, jobs: int) -> None:
        self.tokens, self.submissions = tokens, StoredUploads(database)
        self.offerings: dict[str, ServedAssignment] = {}
        self.scheduler = Scheduler(jobs, self.waiting, self._grade)
        self.pool = WorkerPool(jobs + SPARE_WORKERS)
        self._overrides, self._roster, self._jobs = Overrides(database), roster, jobs
        self._changing, self._reloading = threading.Lock(), threading.Lock()

    def load(self, paths: Iterable[Path]) -> None:
        """Read the assignments and the roster. After an error, all is as it was."""
        with WorkerPool(self._jobs) as builders:
            loaded = [ServedAssignment.load(path, self._roster, builders) for path in paths]
        if any(student.casefold() == INSTRUCTOR for student in loaded[0].students):
            raise InputError(f"{self._roster}: the id {INSTRUCTOR!r} is reserved. Remove that row.")
        with self._changing:
            self.tokens.provide([*loaded[0].students, INSTRUCTOR])
            self._offer(loaded)
            for offering in loaded:
                if offering.public_key:
                    stored = self.submissions.of_class(offering.name)
                    self.regrade(s for s in stored if not (s.public_summary or s.is_waiting))

    def reload(self) -> None:
        with self._reloading:
            self.load([offering.assignment.path for offering in self.offerings.values()])

    def warm_up(self) -> None:
        """Have a worker unpack the keys now, and not while the first student waits."""
        for offering in self.offerings.values():
            marking.grade(self.pool, offering.key, Task(Upload("", "", {}, None)))

    def close(self) -> None:
        self.scheduler.stop(self.pool.close)

    def accept(
        self, offering: ServedAssignment, student: str, filename: str, content: bytes, now: datetime
    ) -> StoredUpload:
        """The upload is on disk when this returns."""

        def admit(earlier: Sequence[StoredUpload]) -> None:
            if refusal := obstacle(offering, student, earlier, now):
                raise refusal

        submission = self.submissions.add(offering.name, student, filename, content, now, admit)
        _log.info("accepted %s from %r for %r", submission.id, student, offering.name)
        self.scheduler.wake()
        return submission

    def regrade(self, submissions: Iterable[StoredUpload]) -> None:
        self.submissions.ask_again(submissions)
        self.scheduler.wake()

    def set_override(self, offering: ServedAssignment, override: Override) -> None:
        with self._changing:
            self._overrides.set(offering.name, override)
            self._offer([self.offerings[offering.name]])

    def remove_override(self, offering: ServedAssignment, student: str, exercise: str | None) -> None:
        with self._changing:
            self._overrides.remove(offering.name, student, exercise)
            self._offer([self.offerings[offering.name]])

    def upload(self, submission: StoredUpload) -> Upload:
        offering = self.offerings[submission.assignment]
        upload = upload_from_bytes(
            submission.student, submission.filename, self.submissions.content(submission)
        )
        return replace(upload, submitted_at=offering.local(submission.received))

    def result_for(self, viewer: str, submission: StoredUpload, *, brief: bool = False) -> Result | None:
        """All that is shown of a result comes through here, which is where hidden results are withheld."""
        offering = self.offerings[submission.assignment]
        withheld = self.withholds(viewer, offering)
        if not (summary := submission.public_summary if withheld else submission.summary):
            return None
        result = summary.result if brief else self.submissions.result(submission, public=withheld)
        if result and withheld:
            # An override would tell of the hidden cases too.
            return result.model_copy(update={"name": offering.students[viewer].name})
        return result and settled(offering, result)

    def withholds(self, viewer: str, offering: ServedAssignment) -> bool:
        return viewer != INSTRUCTOR and offering.withholds_from(viewer, datetime.now(UTC))

    def _offer(self, offerings: Iterable[ServedAssignment]) -> None:
        changed = {o.name: replace(o, overrides=self._overrides.of(o.name)) for o in offerings}
        self.offerings = self.offerings | changed

    def waiting(self) -> list[Waiting]:
        return [item for item in self.submissions.waiting() if item.assignment in self.offerings]

    def _grade(self, submission_id: str) -> None:
        submission = self.submissions.find(submission_id)
        assert submission
        offering, student = self.offerings[submission.assignment], submission.student
        task = Task(self.upload(submission), offering.bindings.get(student, {}))
        try:
            whole = marking.grade(self.pool, offering.key_for(student), task)
            public = marking.grade(self.pool, offering.public_key, task) if offering.public_key else None
        except InputError as error:
            _log.error("%s cannot be graded, and needs review: %s", submission.id, error)
            whole = marking.undecided(offering.settings, task)
            public = whole if offering.public_key else None
        with self._changing:
            self.submissions.record(submission, offering.version(student), whole, public)
            if self.offerings[offering.name].public_key and not public:
                # Withholding began while this was being graded.
                self.regrade([submission])
        _log.info("graded %s", submission.id)
