"""When a student's work is due, and what handing it in later costs. No file is read here."""

import math
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from grader.authoring.assignment.settings import AssignmentSettings, LatePolicy

Extension = datetime | date | timedelta
"""A student's own due date, or time added to the assignment's."""


def due_time(settings: AssignmentSettings, extension: Extension | None = None) -> datetime | None:
    """With its time zone. An extension never brings it forward."""
    usual = None if settings.due is None else _end_of(settings.due, settings)
    if isinstance(extension, date):
        return max(filter(None, (usual, _end_of(extension, settings))))
    return _local(usual.replace(tzinfo=None) + extension, settings) if usual and extension else usual


def is_no_extension(settings: AssignmentSettings, extension: Extension | None) -> bool:
    """It is a date before the assignment's own."""
    usual = due_time(settings)
    return isinstance(extension, date) and usual is not None and _end_of(extension, settings) < usual


def days_late(
    settings: AssignmentSettings, submitted_at: datetime | date, extension: Extension | None = None
) -> int:
    """Days begun since the due time, once the grace has run out."""
    due = due_time(settings, extension)
    if due is None:
        return 0
    if not isinstance(submitted_at, datetime):
        return max(0, (submitted_at - due.date()).days)
    submitted = _local(submitted_at, settings)
    grace_seconds = 60 * settings.late.grace_minutes if settings.late else 0
    if submitted.timestamp() - due.timestamp() <= grace_seconds:
        return 0
    # By the wall clock, so that a day is still one day when summer time begins or ends.
    delay = submitted.replace(tzinfo=None) - due.replace(tzinfo=None)
    return max(1, math.ceil(delay / timedelta(days=1)))


def penalty_percent(policy: LatePolicy | None, days: int) -> float:
    return min(policy.percent_per_day * days, policy.max_percent) if policy else 0


def _end_of(due: datetime | date, settings: AssignmentSettings) -> datetime:
    """A day without a time lasts to its end."""
    return _local(due if isinstance(due, datetime) else datetime.combine(due, time.max), settings)


def _local(moment: datetime, settings: AssignmentSettings) -> datetime:
    zone = ZoneInfo(settings.timezone) if settings.timezone else None
    return moment.replace(tzinfo=zone) if zone and not moment.tzinfo else moment.astimezone(zone)
