"""When a student's work is due, and what handing it in later costs. No file is read here."""

import math
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from grader.assignment.model import AssignmentSettings, LatePolicy

Extension = datetime | date | timedelta
"""A student's own due date, or time added to the assignment's."""


def due_time(settings: AssignmentSettings, extension: Extension | None = None) -> datetime | None:
    """With its time zone. A day without a time lasts to its end."""
    due = extension if isinstance(extension, date) else settings.due
    if due is None:
        return None
    if not isinstance(due, datetime):
        due = datetime.combine(due, time.max)
    if isinstance(extension, timedelta):
        due += extension
    return _local(due, settings)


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


def _local(moment: datetime, settings: AssignmentSettings) -> datetime:
    zone = ZoneInfo(settings.timezone) if settings.timezone else None
    return moment.replace(tzinfo=zone) if zone and not moment.tzinfo else moment.astimezone(zone)
