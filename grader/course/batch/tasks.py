"""What a worker is asked to do for one student, and what it gives back."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from grader.authoring.assignment.settings import CallSettings
from grader.course.batch.summaries import Summary
from grader.errors import InputError
from grader.results import Result
from grader.sandbox.protections import DESCRIPTIONS
from grader.submissions.uploads import Upload

RESULT_FILE, REPORT_FILE, NOTEBOOK_FILE = "result.json", "report.html", "notebook.html"

Absence = Literal["nothing_handed_in", "submission_not_found"]
"""Why there are no files: in the second, the roster gives a time of submission all the same."""


@dataclass(frozen=True)
class Task:
    upload: Upload
    bindings: Mapping[str, CallSettings] = field(default_factory=dict)
    adjust: Callable[[Result], Result] | None = None
    """Applies the student's overrides and late penalty, before the reports are written."""
    fingerprint: str = ""
    absence: Absence | None = None
    require_containment: bool = False

    def is_answered_by(self, result: Result) -> bool:
        """Whether grading again would only repeat this result."""
        is_trusted = not (self.require_containment and result.missing_protections)
        return is_trusted and result.fingerprint == self.fingerprint


@dataclass(frozen=True)
class Marked:
    files: Mapping[str, bytes]
    """The result and its reports, by file name."""
    summary: Summary


def require_containment(missing: tuple[str, ...], machine: str) -> None:
    if missing:
        lacks = " ".join(DESCRIPTIONS[name].en for name in missing)
        raise InputError(f"--require-containment: {machine} cannot contain the students' code. {lacks}")


def result_json(result: Result) -> bytes:
    try:
        return result.model_dump_json().encode()
    except ValueError:
        # A notebook may hold half of a surrogate pair, which UTF-8 cannot.
        return json.dumps(result.model_dump(), ensure_ascii=False, default=str).encode(errors="replace")
