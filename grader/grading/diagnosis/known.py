"""Names the known mistake that the work matches."""

from collections.abc import Sequence
from dataclasses import dataclass

from grader.checks.symptoms import Symptom
from grader.feedback import Feedback
from grader.grading.diagnosis.signatures import Signature, resemblance
from grader.grading.diagnosis.work import Work
from grader.text import Text

OTHER_METHOD = "other_method"


@dataclass(frozen=True)
class KnownMistake:
    """One way of making a mistake. Several may share an id."""

    id: str
    message: Text
    hint: Text | None
    signatures: tuple[Signature | None, ...]
    """One for each case of the key; None where it was not run."""
    exposed_on: tuple[int, ...]
    symptom: Symptom | None = None
    misprint: bool = False
    method: str = ""
    """The exercise whose method this is, if it is another's."""


def match(mistakes: Sequence[KnownMistake], work: Work, tolerance: float) -> Feedback | None:
    """The closest by output; failing that, the first by symptom."""
    compared = [mistake for mistake in mistakes if mistake.signatures and mistake.exposed_on]
    scores = [resemblance(m.signatures, work.attempts, work.failed, tolerance) for m in compared]
    if any(scores):
        return _fault(compared[scores.index(max(scores))], work)
    return next(
        (_fault(m, work) for m in mistakes if m.symptom and m.symptom.shown_by(work, work.code)), None
    )


def _fault(mistake: KnownMistake, work: Work) -> Feedback:
    shown_on = next((index for index in mistake.exposed_on if work.failed[index]), None)
    return Feedback(mistake.id, mistake.message, mistake.hint, shown_on, misprint=mistake.misprint)
