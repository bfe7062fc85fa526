"""The repair of a syntax error: the one changed line with which the work runs best."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from grader.analysis.submission import Submission
from grader.edits.syntax import mends
from grader.feedback import Feedback, Location
from grader.grading.evaluation import Evaluation
from grader.submissions.messages import BROKEN_DEFINITION

_MOST_ERRORS, _MOST_MENDS = 2, 12


@dataclass(frozen=True)
class Mended:
    error: Feedback
    line: Location
    """It may come before the one that Python names."""
    corrected: str
    evaluation: Evaluation
    """Of the work with that line."""


def mend(submission: Submission, found: object, grade: Callable[[Submission], object]) -> Mended | None:
    """`found` is what `grade` gives for the work as it stands: an evaluation, or why there is none."""
    for error in list(_errors(submission, found))[:_MOST_ERRORS]:
        assert error.location
        place, tried = error.location, []
        for _, number, text in mends(submission.lines(place), place.line or 0)[:_MOST_MENDS]:
            line = Location(place.file, place.cell, number)
            evaluation = grade(Submission(submission.upload, {line: text}))
            if not (isinstance(evaluation, Evaluation) and (runs := evaluation.match.runs)):
                continue
            if line not in runs.function.extract.origins:
                break
            tried.append(Mended(error, line, text, evaluation))
            if evaluation.is_right:
                return tried[-1]
        if tried:
            return max(tried, key=lambda mended: mended.evaluation.share)
    return None


def _errors(submission: Submission, found: object) -> Iterator[Feedback]:
    """Those of the function or its helpers; of any function, if it is not known which is meant."""
    if isinstance(found, Evaluation):
        notes = found.match.runs.function.extract.notes if found.match.runs else ()
        yield from (note for note in notes if note.id == BROKEN_DEFINITION.id)
    elif isinstance(found, Feedback):
        yield from [found] * (found.id == BROKEN_DEFINITION.id)
    else:
        faults = (fault for source in submission.sources.all for fault in source.broken if fault.name)
        yield from (BROKEN_DEFINITION.about(f.location, name=f.name, error=f.error) for f in faults)
