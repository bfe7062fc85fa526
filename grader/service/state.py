"""The running service without its web side: the assignments on offer, the record, and the grading."""

import logging
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import TypeVar

from grader.course import notices
from grader.course.batch import marking
from grader.course.batch.tasks import Task
from grader.course.gradebook import Gradebook, Standing
from grader.course.intake import take_in
from grader.course.policy.adjusting import Terms
from grader.course.policy.staleness import lasting_fingerprint
from grader.course.record.attempts import Packed, StoredAttempt, Waiting
from grader.course.record.history import local_author
from grader.course.record.parts import Parts
from grader.course.record.store import Record
from grader.course.standings import Standings
from grader.course.translation import translated
from grader.errors import InputError
from grader.results import Result
from grader.service.assembling import assembled
from grader.service.roles import is_marker
from grader.service.scheduler import SPARE_WORKERS, Scheduler
from grader.service.served_assignment import ServedAssignment
from grader.service.tokens import INSTRUCTOR, Tokens
from grader.service.work import HELPERS
from grader.submissions.uploads import Upload
from grader.text import Language, tr
from grader.workers.pool import WorkerPool

T = TypeVar("T")

_log = logging.getLogger("optgrade.service")


class Service:
    def __init__(self, record: Record, tokens: Tokens, roster: Path, jobs: int) -> None:
        self.record, self.tokens, self.attempts = record, tokens, record.attempts
        self.offerings: dict[str, ServedAssignment] = {}
        self.scheduler = Scheduler(jobs, self.waiting, self._grade)
        self.pool = WorkerPool(jobs + SPARE_WORKERS + 2 * HELPERS)
        self._roster, self._jobs = roster, jobs
        self._standings: dict[str, Standings] = {}
        self._changing, self._reloading = threading.Lock(), threading.Lock()

    def load(self, paths: Iterable[Path], author: str = "") -> None:
        """Read the assignments and the roster. After an error, all is as it was."""
        with WorkerPool(self._jobs) as builders:
            loaded = [ServedAssignment.load(path, self._roster, builders) for path in paths]
        people, author = loaded[0].inputs.people, author or local_author()
        if any(person.id.casefold() == INSTRUCTOR for person in people):
            raise InputError(
                tr(
                    f"{self._roster}: the id {INSTRUCTOR!r} is reserved. Remove that row.",
                    f"{self._roster}: el id {INSTRUCTOR!r} está reservado. Quita esa fila.",
                )
            )
        with self._changing:
            remarks = self.record.enrolment.enrol(people, author, roster_of_service=str(self._roster))
            self.offerings = {
                each.name: replace(self._taken_in(each, remarks, author), shares_roster=len(loaded) > 1)
                for each in loaded
            }
            self.tokens.provide([*(person.id for person in people), INSTRUCTOR])
            for offering in self.offerings.values():
                self.regrade(
                    attempt
                    for attempt in self.attempts.of_class(offering.name)
                    if not attempt.is_waiting
                    and (not attempt.version or (offering.public_key and not attempt.public_summary))
                )

    def reload(self) -> None:
        with self._reloading:
            self.load([offering.assignment.path for offering in self.offerings.values()], INSTRUCTOR)

    def warm_up(self) -> None:
        """Have a worker unpack the keys now, and not while the first student waits."""
        for offering in self.offerings.values():
            marking.grade(self.pool, offering.key, Task(Upload("", "", {}, None)))
            self.standings(offering.name)

    def start(self) -> None:
        self.scheduler.start()

    def close(self) -> None:
        self.scheduler.stop(self.pool.close)

    def accept(
        self,
        offering: ServedAssignment,
        student: str,
        filename: str,
        content: bytes,
        now: datetime,
        parts: Parts,
    ) -> StoredAttempt:
        """Store an attempt that has been admitted."""
        team, file = offering.owners(student), (filename, content)
        attempt = self.attempts.add_upload(offering.name, student, team, file, now, parts=parts)
        _log.info("accepted %s from %r for %r", attempt.id, student, offering.name)
        self.scheduler.wake()
        return attempt

    def regrade(self, attempts: Iterable[StoredAttempt]) -> None:
        self.attempts.ask_again(attempts)
        self.scheduler.wake()

    def grade_now(self, attempt: StoredAttempt) -> None:
        """Ahead of the queue, for a marker who is waiting."""
        self.attempts.ask_again([attempt])
        self._grade(attempt.id)

    def attempts_of(self, name: str) -> Sequence[StoredAttempt]:
        """Of the whole class, the oldest first."""
        return self._standings_in(name).attempts()

    def standings(self, name: str) -> list[Standing]:
        """One that has not changed since the last call is the same object."""
        return self._standings_in(name).of(self.offerings[name].book)

    def change(self, name: str, action: Callable[[Gradebook], T]) -> T:
        """Have `action` change the record, and serve what it says afterwards."""
        with self._changing:
            try:
                return action(self.offerings[name].book)
            finally:
                self.offerings = {
                    key: replace(each, book=each.book.refreshed(self.record))
                    for key, each in self.offerings.items()
                }

    def upload(self, attempt: StoredAttempt) -> Upload:
        upload = assembled(self.attempts, attempt)
        return replace(upload, submitted_at=self.offerings[attempt.assignment].local(attempt.received))

    def file(self, attempt: StoredAttempt) -> tuple[bytes, str]:
        """What was handed in, and its name."""
        return self.attempts.content(attempt), attempt.filename

    def result_for(
        self,
        viewer: str,
        attempt: StoredAttempt,
        *,
        student: str | None = None,
        brief: bool = False,
        language: Language | None = None,
    ) -> Result | None:
        """All that is shown of a result comes through here, which is where hidden results are withheld.

        A marker sees it as `student` does, or else as whoever uploaded it.
        """
        offering = self.offerings[attempt.assignment]
        withheld = self.withholds(viewer, offering)
        if not (summary := attempt.public_summary if withheld else attempt.summary):
            return None
        result = summary.result if brief else self.attempts.result(attempt, public=withheld)
        if not result:
            return None
        result = result.with_corrections(for_instructor=is_marker(viewer))
        if is_foreign := language not in (None, result.language):
            result = result.model_copy(update={"language": language})
        reader = offering.book.student((student or attempt.student) if is_marker(viewer) else viewer)
        # An override would tell of the hidden cases too.
        terms = Terms(reader.id, reader.name) if withheld else offering.book.terms(reader, attempt)
        result = terms.apply(result)
        return (
            translated(result, offering.glossary | self.attempts.glossary(attempt)) if is_foreign else result
        )

    def withholds(self, viewer: str, offering: ServedAssignment) -> bool:
        return not is_marker(viewer) and offering.withholds_from(viewer, datetime.now(UTC))

    def waiting(self) -> list[Waiting]:
        return [item for item in self.attempts.waiting() if item.assignment in self.offerings]

    def unowned(self, offering: ServedAssignment, attempts: Sequence[StoredAttempt]) -> list[str]:
        """A warning of uploads whose id is no longer on the roster."""
        counts = Counter(attempt.student for attempt in attempts if attempt.student not in offering.students)
        advice = tr(
            "If a student's id has changed, give the old one on their page.",
            "Si cambió el id de un estudiante, indica el anterior en su página.",
        )
        return notices.listing(
            tr(
                "Uploads are kept under ids that are not on the roster",
                "Hay entregas guardadas con ids que no están en la lista del grupo",
            ),
            counts,
            advice,
        )

    def only_set_aside(self, offering: ServedAssignment, attempts: Sequence[StoredAttempt]) -> list[str]:
        """A warning of students who would pass for absent, although they tried to hand something in."""
        senders = self.record.set_aside.senders(offering.name)
        present = {attempt.student for attempt in attempts} if senders else set()
        return notices.listing(
            tr(
                "These students have no attempt, but sent files in which no work could be read",
                "Estos estudiantes no tienen ningún intento, pero enviaron archivos sin trabajo legible",
            ),
            (student for student in senders if present.isdisjoint(offering.owners(student))),
            tr(
                "They were told. The files are on their pages.",
                "Se les avisó. Los archivos están en su página.",
            ),
        )

    def troubles(self) -> list[str]:
        """What keeps a marker's decisions from taking their full effect."""
        return []

    def _standings_in(self, name: str) -> Standings:
        return self._standings.setdefault(name, Standings(self.attempts, name))

    def _taken_in(self, offering: ServedAssignment, remarks: list[str], author: str) -> ServedAssignment:
        before, rules = Gradebook.open(self.record, offering.name), offering.book.rules
        if before and before.rules.seed_mark != rules.seed_mark:
            remarks = [
                *remarks,
                tr(
                    f"The seed of {offering.name!r} has changed, so uploads now meet other hidden problems.",
                    f"La semilla de {offering.name!r} cambió, así que las entregas se prueban ahora con "
                    "otros problemas ocultos.",
                ),
            ]
        book = take_in(self.record, before, offering.name, rules, offering.inputs, author)
        return replace(offering, book=book, remarks=remarks)

    def _grade(self, attempt_id: str) -> None:
        attempt = self.attempts.find(attempt_id)
        assert attempt
        offering, student = self.offerings[attempt.assignment], attempt.student
        task = offering.task(attempt, self.upload(attempt))
        try:
            whole = marking.grade(self.pool, offering.key_for(student), task)
            public = marking.grade(self.pool, offering.public_key, task) if offering.public_key else None
        except InputError as error:
            _log.error(
                tr(
                    "%s cannot be graded, and needs review: %s",
                    "%s no se puede calificar y necesita revisión: %s",
                ),
                attempt.id,
                error,
            )
            whole = marking.undecided(offering.settings, task)
            public = whole if offering.public_key else None
        version = lasting_fingerprint(whole, task.fingerprint)
        version = lasting_fingerprint(public, version) if public else version
        packed = Packed.of(whole), Packed.of(public) if public else None
        with self._changing:
            self.attempts.store(attempt, version, *packed)
            if self.offerings[offering.name].public_key and not public:
                # Withholding began while this was being graded.
                self.regrade([attempt])
        _log.info("graded %s", attempt.id)
