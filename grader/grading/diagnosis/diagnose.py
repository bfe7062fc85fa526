"""Why work lost points: an exercise's own mistake first, then the general ones, then the bare evidence."""

from collections.abc import Collection, Sequence

import numpy as np

from grader.feedback import Feedback
from grader.grading.diagnosis import arguments, loops, returns
from grader.grading.diagnosis.failures import run_failures
from grader.grading.diagnosis.known import KnownMistake, match
from grader.grading.diagnosis.work import Work
from grader.text import Text

_STOP_SIGNS = ("early", "late", "over")


def diagnose(
    work: Work,
    mistakes: Sequence[KnownMistake],
    tolerance: float,
    optional: Collection[str],
    hint: Text | None,
) -> list[Feedback]:
    """At least one fault for work that failed some case."""
    with np.errstate(all="ignore"):
        ignored = arguments.ignored_arguments(work, optional)
        from_outside = arguments.global_for_argument(work, ignored)
        candidates = [mistake for mistake in mistakes if not mistake.method]
        idle = loops.no_attempt(work) if _fails_with_an_answer(work) else None
        if idle and not work.unanswered:
            candidates = [m for m in candidates if m.symptom and m.symptom.explains_standstill]
        if own := match(candidates, work, tolerance):
            return [own, *filter(None, [from_outside]), *run_failures(work)]
        cause = (
            returns.values_for_points(work)
            or (None if from_outside else arguments.fixed_dimension(work))
            or returns.wrong_return(work)
            or from_outside
            # Cut to integers, a run often stalls, and then looks aliased.
            or returns.truncated(work)
            or returns.aliased(work)
            or idle
            or loops.stops_at_once(work)
            or match([m for m in mistakes if m.method], work, tolerance)
            or arguments.hard_coded(ignored)
        )
        if cause:
            return [cause, *(fault for fault in run_failures(work) if cause.id != "broadcast")]
        return run_failures(work) + _unexplained(work, ignored, hint)


def _fails_with_an_answer(work: Work) -> bool:
    """Otherwise an unchanged start is the right answer, on the only cases that have one."""
    return any(work.failures())


def _unexplained(work: Work, ignored: dict[str, str], hint: Text | None) -> list[Feedback]:
    """The weightiest check that failed speaks for those that fail with it."""
    stops = loops.wrong_stops(work, ignored)
    blown_up = list(filter(None, [returns.diverges(work)]))
    for verdict in sorted(work.verdicts, key=lambda verdict: not verdict.check.defining):
        for index, finding in verdict.failures():
            if finding.sign in (*_STOP_SIGNS, "too few") or (stops and not verdict.check.defining):
                continue
            fault = Feedback(verdict.check.id, verdict.check.fault, hint, index, finding=finding)
            return [fault, *blown_up, *(stop for stop in stops if stop.id == "max_iter_ignored")]
    if stops or work.unanswered:
        return stops + blown_up
    verdict = next(verdict for verdict in work.verdicts if not verdict.passed)
    return [Feedback(verdict.check.id, verdict.check.fault, hint)]
