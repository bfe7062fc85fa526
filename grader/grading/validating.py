"""Tries an exercise's key on its own reference, variants and mistakes, and any other on its samples."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from grader.authoring.assignment.settings import ExerciseSettings
from grader.authoring.customise import customise
from grader.authoring.exercise import Exercise, Solver, Variant
from grader.authoring.question import Sample
from grader.grading.checking.check import check
from grader.grading.diagnosis.diagnose import diagnose
from grader.grading.evaluation import Match
from grader.grading.pipeline import grade_upload
from grader.grading.trajectory.returned import read_runs
from grader.key.envelope import REFERENCE
from grader.key.in_process import InProcessRunner, runner_for
from grader.key.model import ExerciseKey, Key
from grader.sandbox.runner import Sandbox
from grader.submissions.uploads import Upload
from grader.text import current_language, tr


@dataclass(frozen=True)
class Trial:
    """How the key grades one of the exercise's own solvers."""

    name: str
    is_mistake: bool
    share: float
    """Of the exercise's points."""
    named: str
    """The id of the first diagnosis."""

    @property
    def problem(self) -> str:
        """What is wrong with how the key treats it, or nothing."""
        name, named, share = self.name, self.named, f"{self.share:.0%}"
        if named == (name if self.is_mistake else ""):
            return ""
        if not self.is_mistake:
            return tr(
                f"`{name}` is right but earns {share} ({named})",
                f"`{name}` es correcta, pero obtiene el {share} ({named})",
            )
        if not named:
            return tr(
                f"the mistake `{name}` earns full marks", f"el error `{name}` obtiene la puntuación máxima"
            )
        return tr(f"the mistake `{name}` is called `{named}`", f"el error `{name}` se toma por `{named}`")


def validate(exercise: Exercise, settings: ExerciseSettings, key: ExerciseKey) -> Iterator[Trial]:
    run = runner_for(exercise, settings)
    for variant in (Variant(REFERENCE, exercise.reference), *customise(exercise, settings).variants):
        yield _trial(variant.id, False, variant.solver, key, run)
    for mistake in exercise.mistakes:
        for solver in mistake.forms:
            yield _trial(mistake.id, True, solver, key, run)


@np.errstate(all="ignore")
def _trial(name: str, is_mistake: bool, solver: Solver, key: ExerciseKey, run: InProcessRunner) -> Trial:
    runs = [run(solver, expected.case) for expected in key.cases]
    evaluation = check(Match(key, read_runs(key, range(len(runs)), runs)))
    return Trial(name, is_mistake, evaluation.share, next((found.id for found in diagnose(evaluation)), ""))


def misgraded(samples: Iterable[Sample], key: Key) -> Iterator[str]:
    """Hands in each sample to a key of one question, and says how any is not graded as it must be."""
    with Sandbox() as sandbox:
        for sample in samples:
            upload = Upload("", "", {sample.file: sample.text.encode()}, None)
            [result] = grade_upload(key, upload, sandbox, language=current_language()).exercises
            said = "".join(f": {found.message}" for found in result.diagnoses[:1])
            if result.status != sample.status:
                yield tr(
                    f"{sample.name} is `{result.status}`, not `{sample.status}`{said}",
                    f"{sample.name} obtiene `{result.status}`, no `{sample.status}`{said}",
                )
            elif sample.diagnosis and sample.diagnosis not in (found.id for found in result.diagnoses):
                yield tr(
                    f"{sample.name} is not called `{sample.diagnosis}`{said}",
                    f"{sample.name} no recibe el diagnóstico `{sample.diagnosis}`{said}",
                )
