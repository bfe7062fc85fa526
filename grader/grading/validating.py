"""Tries an exercise's key on its own reference, variants and mistakes."""

from collections.abc import Iterator
from dataclasses import dataclass

from grader.authoring.assignment.settings import ExerciseSettings
from grader.authoring.customise import customise, runner_for
from grader.authoring.exercise import Exercise, Solver, Variant
from grader.checks.scorecard import judge
from grader.grading.diagnosis.work import Work
from grader.grading.scoring import faults_of, read_runs, share_earned
from grader.key.envelope import REFERENCE
from grader.key.in_process import InProcessRunner
from grader.key.model import ExerciseKey


@dataclass(frozen=True)
class Trial:
    name: str
    is_mistake: bool
    share: float
    """Of the exercise's points."""
    named: str
    """The id of the first diagnosis."""

    @property
    def problem(self) -> str:
        """Empty when the key treats it as it should."""
        if not self.is_mistake:
            return f"`{self.name}` is right but earns {self.share:.0%} ({self.named})" if self.named else ""
        if not self.named:
            return f"the mistake `{self.name}` earns full marks"
        return "" if self.named == self.name else f"the mistake `{self.name}` is called `{self.named}`"


def validate(exercise: Exercise, settings: ExerciseSettings, key: ExerciseKey) -> Iterator[Trial]:
    run = runner_for(exercise, settings)
    for variant in (Variant(REFERENCE, exercise.reference), *customise(exercise, settings).variants):
        yield _trial(variant.id, False, variant.solver, key, run)
    for mistake in exercise.mistakes:
        for solver in mistake.forms:
            yield _trial(mistake.id, True, solver, key, run)


def work_of(solver: Solver, key: ExerciseKey, run: InProcessRunner) -> Work:
    """Only for trusted code: it runs in this process."""
    attempts = read_runs(key, [run(solver, expected.case) for expected in key.cases])
    return Work(attempts, judge(key.checks, attempts))


def _trial(name: str, is_mistake: bool, solver: Solver, key: ExerciseKey, run: InProcessRunner) -> Trial:
    work = work_of(solver, key, run)
    faults = faults_of(key, work)
    return Trial(name, is_mistake, share_earned(work), faults[0].id if faults else "")
