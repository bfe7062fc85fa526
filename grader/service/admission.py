"""Whether a student may upload now. An upload that is refused is not an attempt."""

import math
from collections.abc import Sequence
from datetime import datetime

from grader.course.record.attempts import StoredAttempt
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
_UNGRADED = Text(
    "Wait until your earlier uploads are graded.", "Espera a que se califiquen tus entregas anteriores."
)


def obstacle(
    offering: ServedAssignment, student: str, earlier: Sequence[StoredAttempt], now: datetime
) -> Refusal | None:
    settings = offering.settings
    if settings.late is None and offering.is_past_due(student, now):
        return Refusal(403, _CLOSED)
    if settings.service.attempts and len(earlier) >= settings.service.attempts:
        return Refusal(429, _NO_ATTEMPTS)
    if sum(submission.size for submission in earlier) >= MOST_BYTES:
        return Refusal(413, _NO_ROOM)
    if seconds := max(
        _left(earlier, 1, settings.service.wait_seconds, now), _left(earlier, MOST_A_MINUTE, 60, now)
    ):
        return Refusal(429, _TOO_SOON.format(wait=duration(seconds)), seconds)
    if sum(not submission.answered for submission in earlier) >= MOST_UNGRADED:
        return Refusal(429, _UNGRADED, 5)
    return None


def duration(seconds: float) -> str:
    """In units that both languages write alike."""
    if seconds < 120:
        return f"{math.ceil(seconds)} s"
    hours, minutes = divmod(math.ceil(seconds / 60), 60)
    return " ".join(f"{amount} {unit}" for amount, unit in ((hours, "h"), (minutes, "min")) if amount)


def _left(earlier: Sequence[StoredAttempt], count: int, period: float, now: datetime) -> int:
    """Seconds until fewer than `count` uploads lie within the last `period`."""
    if len(earlier) < count:
        return 0
    # Of two uploads at once, the one stored second may have been received first.
    elapsed = max(0, (now - earlier[-count].received).total_seconds())
    return max(0, math.ceil(period - elapsed))
