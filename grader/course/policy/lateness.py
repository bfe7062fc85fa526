"""When a student's work is due, and what handing it in later costs."""

import math
from datetime import date, datetime, time, timedelta
from typing import Annotated, Self
from zoneinfo import ZoneInfo

from pydantic import BaseModel, BeforeValidator, ConfigDict

from grader.authoring.assignment.settings import AssignmentSettings, LatePolicy

Extension = datetime | date | timedelta
"""A student's own due date, or time added to the assignment's."""


def _from_iso(value: object) -> object:
    """Left to pydantic, a day would become its first second."""
    if isinstance(value, str):
        return datetime.fromisoformat(value) if ":" in value else date.fromisoformat(value)
    return value


Moment = Annotated[datetime | date, BeforeValidator(_from_iso)]


class Deadline(BaseModel):
    model_config = ConfigDict(frozen=True)

    due: Moment | None = None
    timezone: str | None = None
    late: LatePolicy | None = None

    @classmethod
    def of(cls, settings: AssignmentSettings) -> Self:
        return cls(due=settings.due, timezone=settings.timezone, late=settings.late)


def extension_text(extension: Extension) -> str:
    """As the record keeps it, and as the instructor reads it."""
    if isinstance(extension, timedelta):
        days = extension / timedelta(days=1)
        return f"{days:g} d" if days.is_integer() else f"{days * 24:g} h"
    return str(extension)


def extension_from(text: str) -> Extension:
    amount, _, unit = text.partition(" ")
    if unit in ("d", "h"):
        return timedelta(hours=float(amount) * (24 if unit == "d" else 1))
    return datetime.fromisoformat(text) if unit else date.fromisoformat(text)


def due_time(deadline: Deadline, extension: Extension | None = None) -> datetime | None:
    """With its time zone. An extension never brings it forward."""
    usual = None if deadline.due is None else _end_of(deadline.due, deadline)
    if isinstance(extension, date):
        return max(filter(None, (usual, _end_of(extension, deadline))))
    return _local(usual.replace(tzinfo=None) + extension, deadline) if usual and extension else usual


def is_no_extension(deadline: Deadline, extension: Extension | None) -> bool:
    """It is a date before the assignment's own."""
    usual = due_time(deadline)
    return isinstance(extension, date) and usual is not None and _end_of(extension, deadline) < usual


def days_late(deadline: Deadline, submitted_at: datetime | date, extension: Extension | None = None) -> int:
    """Days begun since the due time, once the grace has run out."""
    due = due_time(deadline, extension)
    if due is None:
        return 0
    if not isinstance(submitted_at, datetime):
        return max(0, (submitted_at - due.date()).days)
    submitted = _local(submitted_at, deadline)
    grace_seconds = 60 * deadline.late.grace_minutes if deadline.late else 0
    if submitted.timestamp() - due.timestamp() <= grace_seconds:
        return 0
    # By the wall clock, so that a day is still one day when summer time begins or ends.
    delay = submitted.replace(tzinfo=None) - due.replace(tzinfo=None)
    return max(1, math.ceil(delay / timedelta(days=1)))


def penalty_percent(policy: LatePolicy | None, days: int) -> float:
    return min(policy.percent_per_day * days, policy.max_percent) if policy else 0


def _end_of(due: datetime | date, deadline: Deadline) -> datetime:
    """A day without a time lasts to its end."""
    return _local(due if isinstance(due, datetime) else datetime.combine(due, time.max), deadline)


def _local(moment: datetime, deadline: Deadline) -> datetime:
    zone = ZoneInfo(deadline.timezone) if deadline.timezone else None
    return moment.replace(tzinfo=zone) if zone and not moment.tzinfo else moment.astimezone(zone)
