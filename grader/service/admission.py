"""Whether a student may hand in now, and on what terms. An upload that is refused is not an attempt."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property

from grader.course.policy.lateness import days_late, penalty_percent
from grader.course.record.attempts import StoredAttempt
from grader.course.record.set_aside import AsideUpload
from grader.course.record.store import Record
from grader.service.refusals import Refusal
from grader.service.served_assignment import ServedAssignment
from grader.submissions.limits import MEGABYTE
from grader.text import Text

MOST_UNGRADED = 5
MOST_A_MINUTE = 20
MOST_BYTES = 1024 * MEGABYTE
"""Each of the three is for one student in one assignment."""

_CLOSED = Text("The due date has passed.", "La fecha límite ya pasó.")
_NO_ATTEMPTS = Text("You have used all of your attempts.", "Ya usaste todos tus intentos.")
_NO_ROOM = Text(
    "Your uploads have filled your space on the server. Tell your instructor.",
    "Tus entregas llenaron tu espacio en el servidor. Avisa a tu docente.",
)
_TOO_SOON = Text("You can upload again in {wait}.", "Podrás volver a entregar dentro de {wait}.")
_BY_THEN = Text(
    " By then, being late takes {percent:g}% off.", " Para entonces, el retraso restará el {percent:g} %."
)
_NO_TIME = Text(
    "You cannot hand in again: the assignment closes before the wait between attempts is over.",
    "Ya no puedes volver a entregar: la tarea cierra antes de que termine la espera entre intentos.",
)
_UNGRADED = Text(
    "Wait until your earlier uploads are graded.", "Espera a que se califiquen tus entregas anteriores."
)


@dataclass(frozen=True)
class Outlook:
    """What handing in at one moment means for one student."""

    offering: ServedAssignment
    student: str
    now: datetime
    attempts: Sequence[StoredAttempt]
    set_aside: Sequence[AsideUpload]
    """Their own and their team's, the oldest first."""

    @property
    def left(self) -> int | None:
        """Attempts. None where there is no limit."""
        allowed = self.offering.settings.service.attempts
        return max(0, allowed - len(self.attempts)) if allowed else None

    @property
    def is_late(self) -> bool:
        return self.offering.is_past_due(self.student, self.now)

    @property
    def percent(self) -> float:
        """What lateness takes off."""
        return self._percent_at(self.now)

    @property
    def team_percent(self) -> float:
        """The most that it takes off for any member, since an extension is one person's."""
        return max(self._percent_at(self.now, member) for member in self.offering.owners(self.student))

    @property
    def rise(self) -> tuple[datetime, float] | None:
        """Until when `percent` holds, and what it is afterwards. None if it stays as it is."""
        due, late = self.offering.due(self.student), self.offering.settings.late
        if not (due and late):
            return None
        if days := self._days_at(self.now, self.student):
            # Days go by the wall clock, and the grace does not.
            until = due + timedelta(days=days)
        else:
            until = due.astimezone(UTC) + timedelta(minutes=late.grace_minutes)
        percent = self._percent_at(until + timedelta(seconds=1))
        return (until, percent) if percent > self.percent else None

    @property
    def next_percent(self) -> float:
        """What lateness would take off the attempt after this one, at the soonest."""
        return self._percent_at(self._after_the_wait)

    @property
    def is_last_chance(self) -> bool:
        return self.left == 1 or self._is_closed_at(self._after_the_wait)

    @property
    def replaces(self) -> StoredAttempt | None:
        """The attempt that would stop counting, even if it is better."""
        return (
            self.attempts[-1] if self.attempts and self.offering.settings.service.counts == "last" else None
        )

    @property
    def gist(self) -> str:
        """A page sends it back, which shows whether what it told the student still holds."""
        return f"{len(self.attempts)}{'-last' * self.is_last_chance}"

    @property
    def closure(self) -> Refusal | None:
        return Refusal(403, _CLOSED) if self._is_closed_at(self.now) else None

    @cached_property
    def obstacle(self) -> Refusal | None:
        """It has `retry_seconds` if waiting will help."""
        uploads: list[StoredAttempt | AsideUpload] = [*self.attempts, *self.set_aside]
        if self.closure:
            return self.closure
        if self.left == 0:
            return Refusal(429, _NO_ATTEMPTS)
        if sum(upload.size for upload in uploads) >= MOST_BYTES:
            return Refusal(413, _NO_ROOM)
        if seconds := max(
            self._wait(self.attempts, 1, self.offering.settings.service.wait_seconds),
            self._wait(uploads, MOST_A_MINUTE, 60),
        ):
            return self._too_soon(seconds)
        if sum(not attempt.answered for attempt in self.attempts) >= MOST_UNGRADED:
            return Refusal(429, _UNGRADED, 5)
        return None

    @property
    def is_open(self) -> bool:
        """They can hand in now, or after a wait."""
        return not self.obstacle or bool(self.obstacle.retry_seconds)

    @property
    def _after_the_wait(self) -> datetime:
        return self.now + timedelta(seconds=self.offering.settings.service.wait_seconds)

    def _too_soon(self, seconds: int) -> Refusal:
        then, text = self.now + timedelta(seconds=seconds), _TOO_SOON.format(wait=duration(seconds))
        if self._is_closed_at(then):
            return Refusal(429, _NO_TIME)
        percent = self._percent_at(then)
        return Refusal(
            429, text + _BY_THEN.format(percent=percent) if percent > self.percent else text, seconds
        )

    def _wait(self, uploads: Sequence[StoredAttempt | AsideUpload], count: int, period: float) -> int:
        """Seconds until fewer than `count` uploads lie within the last `period`."""
        if len(uploads) < count:
            return 0
        # Of two uploads at once, the one stored second may have been received first.
        elapsed = max(0, (self.now - sorted(upload.received for upload in uploads)[-count]).total_seconds())
        return max(0, math.ceil(period - elapsed))

    def _is_closed_at(self, moment: datetime) -> bool:
        return self.offering.settings.late is None and self.offering.is_past_due(self.student, moment)

    def _percent_at(self, moment: datetime, member: str | None = None) -> float:
        return penalty_percent(self.offering.settings.late, self._days_at(moment, member or self.student))

    def _days_at(self, moment: datetime, member: str) -> int:
        book = self.offering.book
        return days_late(book.rules.deadline, moment, book.extension(book.student(member)))


def outlook(record: Record, offering: ServedAssignment, student: str, now: datetime | None = None) -> Outlook:
    team = offering.name, offering.owners(student)
    uploads = record.attempts.of_owners(*team), record.set_aside.of_owners(*team)
    return Outlook(offering, student, now or datetime.now(UTC), *uploads)


def duration(seconds: float) -> str:
    """In units that both languages write alike."""
    if seconds < 120:
        return f"{math.ceil(seconds)} s"
    hours, minutes = divmod(math.ceil(seconds / 60), 60)
    return " ".join(f"{amount} {unit}" for amount, unit in ((hours, "h"), (minutes, "min")) if amount)
