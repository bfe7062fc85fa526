"""One function under examination, and what may come of it."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from grader.analysis.code import Code
from grader.analysis.submission import Extract
from grader.checks.attempt import Attempt
from grader.checks.scorecard import judge
from grader.feedback import Feedback
from grader.grading.binding.roles import role_by_name
from grader.grading.diagnosis.work import Work
from grader.grading.scoring import faults_of, share_earned
from grader.key.model import ExerciseKey
from grader.sandbox.protocol import Job, Observations
from grader.sandbox.runner import Sandbox


@dataclass(frozen=True)
class Judged:
    key: ExerciseKey
    """With the checks and the mistakes that applied."""
    work: Work
    notes: tuple[Feedback, ...] = ()

    @property
    def share(self) -> float:
        return share_earned(self.work)

    @cached_property
    def named(self) -> str:
        """The id of the first diagnosis."""
        return next((fault.id for fault in faults_of(self.key, self.work)), "")

    @property
    def is_known_mistake(self) -> bool:
        return any(mistake.id == self.named and not mistake.method for mistake in self.key.mistakes)

    def noting(self, *notes: Feedback) -> "Judged":
        return dataclasses.replace(self, notes=(*self.notes, *notes))


@dataclass(frozen=True)
class Undecided:
    reason: str
    """A key of `messages.REASONS`."""
    names: tuple[str, ...] = ()
    evidence: str = ""
    """From a public case."""


@dataclass(frozen=True)
class Examination:
    job: Job
    seen: Observations
    public_cases: int
    """So many of the job's cases, the first, are public."""
    outcome: Judged | Undecided

    @property
    def merit(self) -> tuple[float, int]:
        """Doubt ranks above a wrong method, so that a worse way of calling it never settles the grade."""
        if isinstance(self.outcome, Undecided):
            return 0.75 * (self.outcome.reason not in ("call_refused", "package_missing")), 0
        return self.outcome.share, 1 + self.outcome.is_known_mistake


@dataclass(frozen=True)
class Subject:
    key: ExerciseKey
    job: Job
    sandbox: Sandbox
    extract: Extract
    roles: Mapping[str, str]
    """The student's parameter, and the argument that it receives."""

    @property
    def told(self) -> set[str]:
        return set(self.roles.values())

    @property
    def code(self) -> Code:
        given = {name: role for name, role in self.roles.items() if role in self.key.call.parameters}
        return Code(self.extract.source, self.extract.function, given)

    def judged(self, attempts: Sequence[Attempt], key: ExerciseKey | None = None) -> Judged:
        key, extract = key or self.key, self.extract
        work = Work(
            attempts,
            judge(key.checks, attempts),
            self.code,
            extract.globals_read,
            extract.functions_read,
            {name: role_by_name(name) for name in (*extract.globals_read, *extract.functions_read)},
        )
        return Judged(key, work)
