"""One student's work on one exercise, as the diagnosis sees it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from grader.checks.attempt import Attempt
from grader.checks.verdicts import Verdict, case_passed
from grader.feedback import Finding, Location


@dataclass(frozen=True)
class Work:
    attempts: Sequence[Attempt]
    """Public cases come first, so that the first failure is the one to show."""
    verdicts: Sequence[Verdict]
    function: str = ""
    source: str = ""
    roles: Mapping[str, str] = field(default_factory=dict)
    """The student's parameter, and the statement's argument that it received."""
    globals_read: Mapping[str, Location] = field(default_factory=dict)
    functions_read: Mapping[str, Location] = field(default_factory=dict)
    global_roles: Mapping[str, str] = field(default_factory=dict)
    """What the name of each of those suggests, such as `step` for `learning_rate`."""

    @cached_property
    def failed(self) -> list[bool]:
        return [not case_passed(self.verdicts, index) for index in range(len(self.attempts))]

    @cached_property
    def unanswered(self) -> list[int]:
        return [index for index, attempt in enumerate(self.attempts) if attempt.reading is None]

    @cached_property
    def telling(self) -> list[Attempt]:
        """The answered cases on which the method has something to do."""
        answered = (a for a in self.attempts if a.reading is not None and not a.is_spared)
        return [attempt for attempt in answered if not attempt.expected.is_trivial]

    def failures(self) -> Iterator[tuple[int, Finding]]:
        for verdict in self.verdicts:
            yield from verdict.failures()

    def signs(self) -> set[str]:
        return {finding.sign for _, finding in self.failures()}

    def first_failed(self) -> int:
        return self.failed.index(True)
