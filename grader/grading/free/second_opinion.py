"""What grading says of a solver, for the mistakes that its first steps do not show."""

from dataclasses import dataclass
from functools import cache

from grader.analysis.submission import Extract, Submission
from grader.authoring.assignment.settings import AssignmentSettings, ExerciseSettings
from grader.feedback import Feedback
from grader.grading.free.examining import FreeExaminer
from grader.grading.free.messages import REASONS
from grader.grading.free.subject import Judged
from grader.grading.running import job_for
from grader.grading.scoring import faults_of
from grader.key.build import build_key
from grader.key.model import Key
from grader.sandbox.runner import Sandbox

_SECONDS = 1
_GENERAL_MISTAKES = (
    *("global_for_argument", "argument_ignored", "fixed_dimension", "aliased_iterates", "integer_array"),
    *("tol_ignored", "max_iter_ignored", "loop_test_reversed", "single_step"),
)


@dataclass(frozen=True)
class Opinion:
    passes: bool = False
    mistake: Feedback | None = None


def graded_as(exercise_id: str, submission: Submission, extract: Extract, sandbox: Sandbox) -> Opinion:
    key = _key_of(exercise_id)
    [exercise] = key.exercises
    job = job_for(exercise, exercise.call, extract.program, extract.function, key.memory_mb)
    outcome = FreeExaminer(key, exercise, exercise.call, submission, sandbox, extract).examine(job).outcome
    if not isinstance(outcome, Judged):
        is_mistake = any(mistake.id == outcome.reason for mistake in exercise.mistakes)
        return Opinion(mistake=Feedback(outcome.reason, REASONS[outcome.reason]) if is_mistake else None)
    is_named = outcome.is_known_mistake or outcome.named in _GENERAL_MISTAKES
    return Opinion(outcome.share == 1, faults_of(outcome.key, outcome.work)[0] if is_named else None)


@cache
def _key_of(exercise_id: str) -> Key:
    settings = ExerciseSettings(id=exercise_id, signature="free", allow=["*"], timeout=_SECONDS)
    return build_key(AssignmentSettings(format=1, exercise=[settings]), "identify")
