"""One student's work on one exercise, as the diagnosis sees it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from grader.analysis.code import Code
from grader.checks.scorecard import Scorecard
from grader.feedback import Location


@dataclass(frozen=True, eq=False)
class Work(Scorecard):
    code: Code = field(default_factory=Code)
    globals_read: Mapping[str, Location] = field(default_factory=dict)
    functions_read: Mapping[str, Location] = field(default_factory=dict)
    global_roles: Mapping[str, str] = field(default_factory=dict)

    def first_failed(self) -> int:
        return self.failed.index(True)
