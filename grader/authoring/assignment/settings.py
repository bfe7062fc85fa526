"""What `assignment.toml` may say."""

from contextlib import suppress
from datetime import date, datetime
from typing import Annotated, Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import BaseModel, ConfigDict, Field, JsonValue, ValidationInfo, field_validator

from grader.text import Language

StopName = Literal["gradient", "relative", "max-norm", "step", "either"]
Positive = Annotated[float, Field(gt=0)]
Percent = Annotated[float, Field(ge=0, le=100)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_stray_boolean(cls, value: object, info: ValidationInfo) -> object:
        """Left to pydantic, `timeout = true` would mean one second."""
        if isinstance(value, bool) and cls.model_fields[info.field_name or ""].annotation is not bool:
            raise ValueError("should not be true or false")
        return value


class CallSettings(Section):
    """How to call a student's function, when the assignment or a bindings file says it outright."""

    function: str | None = None
    arguments: dict[str, str] = {}
    """The student's parameter, and the statement's argument that it receives."""
    fixed: dict[str, JsonValue] = {}
    """The student's parameter, and its value."""

    @field_validator("function")
    @classmethod
    def _require_a_name(cls, name: str | None) -> str | None:
        if name is not None and not all(part.isidentifier() for part in name.split(".")):
            raise ValueError('should be a function\'s name alone, such as "mi_bfgs"')
        return name


class ExerciseSettings(CallSettings):
    id: str
    points: Annotated[float, Field(ge=0)] = 10.0
    signature: Literal["prescribed", "free"] = "prescribed"
    timeout: Positive | None = None
    """CPU seconds for all of its cases."""
    allow: list[str] = []
    cases: Annotated[int, Field(ge=1, le=200)] | None = None
    tolerances: dict[str, Positive] = {}
    weights: dict[str, Annotated[float, Field(ge=0)]] = {}
    """0 leaves a check out."""
    stop: StopName | None = None
    patience: Annotated[int, Field(ge=1, le=20)] = 1
    variants: list[str] | None = None
    refuse: list[str] = []
    """The textbook variants that do not pass under a free signature."""


class LatePolicy(Section):
    percent_per_day: Percent = 0
    grace_minutes: Annotated[float, Field(ge=0)] = 0
    max_percent: Percent = 100


class ServiceSettings(Section):
    attempts: Annotated[int, Field(ge=1)] | None = None
    wait_seconds: Annotated[float, Field(ge=0)] = 0
    counts: Literal["best", "last"] = "best"
    hidden_results: Literal["at-once", "after-due"] = "at-once"


class AssignmentSettings(Section):
    format: Literal[1]
    title: str = ""
    language: Language = "en"
    allow: list[str] = []
    exercise: Annotated[list[ExerciseSettings], Field(min_length=1)]
    plugins: list[str] = []
    """Python files beside the assignment that define more exercises."""
    run: Literal["needed", "whole-file"] = "needed"
    memory_mb: Annotated[int, Field(ge=64)] = 1024
    per_student: bool = False
    """Draw each student's hidden problems apart."""
    due: datetime | date | None = None
    timezone: str | None = None
    """The zone of times that name none; by default, this machine's."""
    late: LatePolicy | None = None
    service: ServiceSettings = ServiceSettings()

    @field_validator("due", mode="before")
    @classmethod
    def _read_due(cls, value: object) -> object:
        """Left to pydantic, a quoted day would mean its first second, and a number a Unix time."""
        if value is None or isinstance(value, date):
            return value
        if isinstance(value, str):
            for kind in (date, datetime):
                with suppress(ValueError):
                    return kind.fromisoformat(value.strip())
        raise ValueError("should be a day such as 2026-03-15, or a time such as 2026-03-15 23:59:00")

    @field_validator("timezone")
    @classmethod
    def _require_known_zone(cls, name: str | None) -> str | None:
        if name is not None:
            try:
                ZoneInfo(name)
            except (ZoneInfoNotFoundError, ValueError, OSError):
                raise ValueError('should be a zone\'s name such as "America/Mexico_City"') from None
        return name
