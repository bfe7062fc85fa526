"""What `assignment.toml` may say."""

import json
import pkgutil
import re
from abc import abstractmethod
from contextlib import suppress
from datetime import date, datetime
from typing import TYPE_CHECKING, Annotated, Any, Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    JsonValue,
    SerializeAsAny,
    ValidationInfo,
    field_validator,
)

from grader.authoring.assignment.kinds import KINDS
from grader.text import Language, Text, tr

if TYPE_CHECKING:
    from grader.authoring.question import Question

StopName = Literal["gradient", "relative", "max-norm", "step", "either"]
Positive = Annotated[float, Field(gt=0)]
Percent = Annotated[float, Field(ge=0, le=100)]

_ESCAPED_LATEX = re.compile(r"[\x08\f][a-z]+|(?:\nabla|\t(?:imes|heta|au|ext|ilde)|\r(?:ho|ight))\b")
"""What TOML makes of `\\beta`, `\\frac` or `\\nabla` in a basic string."""


def _in_both_languages(value: object) -> object:
    if isinstance(value, str):
        return Text.same(value)
    texts = list(value.values()) if isinstance(value, dict) and value.keys() <= {"en", "es"} else []
    if isinstance(value, dict) and texts and all(isinstance(text, str) for text in texts):
        return Text(value.get("en", texts[0]), value.get("es", texts[0]))
    if not isinstance(value, Text):
        raise ValueError(
            tr(
                'should be one text, or two as in { en = "...", es = "..." }',
                'debe ser un texto, o dos como en { en = "...", es = "..." }',
            )
        )
    return value


def _require_backslashes(text: Text) -> Text:
    if found := _ESCAPED_LATEX.search(f"{text.en} {text.es}"):
        command = json.dumps(found[0]).strip('"')
        raise ValueError(
            tr(
                f"should be between single quotes, or TOML takes the backslash of `{command}` for an escape",
                f"debe ir entre comillas simples, o TOML tomará la barra de `{command}` por una secuencia "
                "de escape",
            )
        )
    return text


Wording = Annotated[Text, BeforeValidator(_in_both_languages), AfterValidator(_require_backslashes)]
"""What students read: one text, or `{ en = "...", es = "..." }`."""


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_stray_boolean(cls, value: object, info: ValidationInfo) -> object:
        """Left to pydantic, `timeout = true` would mean one second."""
        if isinstance(value, bool) and cls.model_fields[info.field_name or ""].annotation is not bool:
            raise ValueError(tr("should not be true or false", "no debe ser true ni false"))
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
            raise ValueError(
                tr(
                    'should be a function\'s name alone, such as "mi_bfgs"',
                    'debe ser solo el nombre de una función, como "mi_bfgs"',
                )
            )
        return name


class QuestionSettings(Section):
    """What any `[[exercise]]` may say."""

    id: str
    points: Annotated[float, Field(ge=0)] = 10.0
    title: Wording | None = None
    statement: Wording | None = None
    timeout: Positive | None = None
    """CPU seconds for all of its cases."""
    allow: list[str] = []


class KindSettings(QuestionSettings):
    """An `[[exercise]]` that declares a whole question. Each of `KINDS` adds its own keys."""

    kind: str

    @abstractmethod
    def question(self) -> "Question":
        """The question that it declares. May raise `InputError`."""

    @property
    def heading(self) -> Text:
        """Its title, or else its id in words."""
        return self.title or Text.same(self.id.replace("_", " ").strip().capitalize())


class ExerciseSettings(CallSettings, QuestionSettings):
    """An `[[exercise]]` that sets a question of the catalogue."""

    like: str | None = None
    """The catalogue's id, where `id` is the assignment's own."""
    problems: Annotated[list[dict[str, Any]], Field(max_length=10)] = []
    """More public cases, each with a function as a formula and any of the arguments."""
    signature: Literal["prescribed", "free"] = "prescribed"
    cases: Annotated[int, Field(ge=1, le=200)] | None = None
    tolerances: dict[str, Positive] = {}
    weights: dict[str, Annotated[float, Field(ge=0)]] = {}
    """0 leaves a check out."""
    stop: StopName | None = None
    patience: Annotated[int, Field(ge=1, le=20)] = 1
    variants: list[str] | None = None
    refuse: list[str] = []
    """The textbook variants that do not pass under a free signature."""


def settings_class(table: object) -> type[QuestionSettings]:
    """The class that reads an `[[exercise]]`, by its `kind`."""
    if not isinstance(table, dict) or "kind" not in table:
        return ExerciseSettings
    if not isinstance(table["kind"], str) or table["kind"] not in KINDS:
        raise ValueError(
            tr(
                "`kind` can be {kinds}",
                "`kind` puede ser {kinds}",
                kinds=", ".join(f"`{kind}`" for kind in KINDS),
            )
        )
    found: type[QuestionSettings] = pkgutil.resolve_name(KINDS[table["kind"]])
    return found


def _of_its_kind(table: object) -> object:
    return table if isinstance(table, QuestionSettings) else settings_class(table).model_validate(table)


class LatePolicy(Section):
    percent_per_day: Percent = 0
    grace_minutes: Annotated[float, Field(ge=0)] = 0
    max_percent: Percent = 100


class CreditSettings(Section):
    """The percentage of the points that wrong work earns, by how far it is from right."""

    minor_check: Percent = 80
    one_line: Percent = 70
    two_lines: Percent = 50
    known_mistake: Percent = 50
    some_steps: Percent = 30
    other_work: Percent = 10
    no_attempt: Percent = 0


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
    exercise: Annotated[
        list[Annotated[SerializeAsAny[QuestionSettings], BeforeValidator(_of_its_kind)]], Field(min_length=1)
    ]
    plugins: list[str] = []
    """Python files beside the assignment that define more exercises."""
    notebook: Annotated[list[str], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)] = []
    """The instructor's own notebooks, of which the handout is made."""
    files: list[str] = []
    hidden_files: list[str] = []
    student_files: list[str] = []
    """What goes with the notebooks: to hand out, for hidden tests alone, and for students to fill in."""
    requirements: list[Annotated[str, Field(pattern=r"^\w[^\r\n]*$")]] = []
    """More packages for the handout and Gradescope to install."""
    run: Literal["needed", "whole-file"] = "needed"
    memory_mb: Annotated[int, Field(ge=64)] = 1024
    per_student: bool = False
    """Draw each student's hidden problems, and the numbers of by-hand ones, apart."""
    due: datetime | date | None = None
    timezone: str | None = None
    """The zone of times that name none; by default, this machine's."""
    late: LatePolicy | None = None
    credit: CreditSettings | None = None
    """Without it, wrong work earns what its checks add up to."""
    locate: bool = True
    """Search wrong work for its faulty line."""
    show_corrections: bool = False
    """Students see their faulty line corrected."""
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
        raise ValueError(
            tr(
                "should be a day such as 2026-03-15, or a time such as 2026-03-15 23:59:00",
                "debe ser un día como 2026-03-15, o una hora como 2026-03-15 23:59:00",
            )
        )

    @field_validator("timezone")
    @classmethod
    def _require_known_zone(cls, name: str | None) -> str | None:
        if name is not None:
            try:
                ZoneInfo(name)
            except (ZoneInfoNotFoundError, ValueError, OSError):
                raise ValueError(
                    tr(
                        'should be a zone\'s name such as "America/Mexico_City"',
                        'debe ser el nombre de una zona, como "America/Mexico_City"',
                    )
                ) from None
        return name
