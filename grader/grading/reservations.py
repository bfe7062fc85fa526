"""Why a function that failed may be right all the same, for a statement or a call that is not ours."""

import numpy as np

from grader.analysis import idioms
from grader.grading import doubts
from grader.grading.binding.errors import own_problem
from grader.grading.evaluation import Evaluation, Outcome
from grader.grading.running import Runs


def reservation(evaluation: Evaluation, runs: Runs) -> doubts.Doubt | None:
    """The doubt that leaves a failure to the instructor, if there is one."""
    doubt = own_problem(runs.function, runs.call) or evaluation.unsuited
    if doubt or not runs.function.call.free or evaluation.outcome is Outcome.DOUBT:
        return doubt
    if runs.call.special and evaluation.outcome is not Outcome.MISTAKE:
        # That is only our reading of the function, so a failure must have a name.
        return doubts.SPECIAL_CASE
    if runs.call.is_literal:
        return None
    is_iterative = runs.call.method.replayable and any(run.trace for run in runs.seen.runs)
    if is_iterative and runs.call.counts_steps and not idioms.repeats(runs.code):
        return doubts.ONE_STEP
    if _starts_elsewhere(runs):
        return doubts.OWN_CHOICES
    if _needs_a_number(runs):
        return doubts.SPECIAL_CASE
    if _declines(evaluation, runs):
        return doubts.DECLINES
    return doubts.ONLY_IN_THE_PLANE if not runs.is_complete and _is_planar(evaluation) else None


def _starts_elsewhere(runs: Runs) -> bool:
    """Whether it takes no start, and its own is not the origin, which is what its cases assume."""
    lacks_start = "x0" in runs.call.method.roles and "x0" not in runs.call.given
    return lacks_start and any(run.trace and run.trace[0][1].any() for run in runs.seen.runs)


def _needs_a_number(runs: Runs) -> bool:
    """Whether it has no operation on vectors, and fails where it takes one for a number."""
    failures = [run.failure for run in runs.seen.runs]
    is_ambiguous = all(failure and "truth value of an array" in failure.message for failure in failures)
    return is_ambiguous and not runs.is_complete and not idioms.works_on_vectors(runs.code)


def _declines(evaluation: Evaluation, runs: Runs) -> bool:
    """Whether it fails only where it raises an error of its own before it starts, and those cases are few."""
    card = evaluation.card
    lost = [attempt.run for attempt, failed in zip(card.attempts, card.failed, strict=True) if failed]
    return 0 < len(lost) < len(card.attempts) - 1 and all(
        run.failure and idioms.raises(runs.code, run.failure.exception) and sum(run.calls.values()) <= 4
        for run in lost
    )


def _is_planar(evaluation: Evaluation) -> bool:
    """Whether it passes just the cases with two variables."""
    card = evaluation.card
    outcomes = {
        (np.size(attempt.case.get("x0", attempt.case.get("x"))) == 2, failed)
        for attempt, failed in zip(card.attempts, card.failed, strict=True)
        if not (attempt.is_spared or attempt.expected.is_trivial)
    }
    return outcomes == {(True, False), (False, True)}
