"""What a worker is asked to do for one hand-in, and what it gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from grader.authoring.assignment.settings import CallSettings
from grader.course.policy.adjusting import Terms
from grader.course.record.attempts import Packed
from grader.errors import InputError
from grader.sandbox.protections import DESCRIPTIONS
from grader.submissions.uploads import Upload
from grader.text import tr

RESULT_FILE, REPORT_FILE, NOTEBOOK_FILE = "result.json", "report.html", "notebook.html"


@dataclass(frozen=True)
class Task:
    upload: Upload
    bindings: Mapping[str, CallSettings] = field(default_factory=dict)
    readers: Mapping[str, Terms] = field(default_factory=dict)
    """Each gets reports, in the folder that is named here."""
    fingerprint: str = ""
    require_containment: bool = False


@dataclass(frozen=True)
class Marked:
    version: str
    """The fingerprint, unless the result is to be graded again."""
    packed: Packed
    """The automatic result."""
    files: Mapping[str, Mapping[str, bytes]]
    """For each reader, the result and its reports by file name."""


def require_containment(missing: tuple[str, ...], machine: str) -> None:
    if missing:
        lacks = " ".join(tr(DESCRIPTIONS[name]) for name in missing)
        raise InputError(
            tr(
                f"--require-containment: {machine} cannot contain the students' code. {lacks}",
                f"--require-containment: {machine} no puede aislar el código de los estudiantes. {lacks}",
            )
        )
