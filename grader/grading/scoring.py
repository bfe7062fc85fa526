"""From the runs of one function to its result. Pure: no student code runs here."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from grader.answers.histories import Points
from grader.answers.shape import members
from grader.answers.values import Number
from grader.checks.attempt import Attempt, Expected
from grader.checks.scorecard import credit, judge
from grader.feedback import Feedback, Location, Status
from grader.grading.diagnosis.diagnose import diagnose
from grader.grading.diagnosis.failures import is_endless
from grader.grading.diagnosis.loops import no_attempt
from grader.grading.diagnosis.work import Work
from grader.grading.evidence import evidence_of
from grader.grading.plots import convergence_plot, path_plot
from grader.grading.tables import case_results, check_results, kkt_rows
from grader.key.model import ExerciseKey
from grader.results import Diagnosis, Evidence, ExerciseResult
from grader.sandbox.protocol import CaseRun
from grader.text import Language

_MOST_PARTS = 8

Locate = Callable[[Location | None], Location | None]
"""Gives the graded definition for a place that is not known."""


def read_runs(key: ExerciseKey, runs: Sequence[CaseRun]) -> list[Attempt]:
    with np.errstate(all="ignore"):
        attempts = [_read(key, expected, run) for expected, run in zip(key.cases, runs, strict=True)]
        return _number_among_others(key, attempts) if type(key.cases[0].shape) is Number else attempts


def _number_among_others(key: ExerciseKey, attempts: list[Attempt]) -> list[Attempt]:
    """As in `return k, alpha`. It stands in the same place on every case, and need not be the first."""
    tuples = [members(attempt.run.value) for attempt in attempts]
    if len({*map(len, tuples)}) > 1 or not 1 < len(tuples[0]) <= _MOST_PARTS:
        return attempts
    places = [
        [
            replace(attempt, reading=attempt.expected.attempt(replace(attempt.run, value=part)).reading)
            for attempt, part in zip(attempts, parts, strict=True)
        ]
        for parts in zip(*tuples, strict=True)
    ]
    numbers = [place for place in places if all(attempt.reading is not None for attempt in place)]
    right = (place for place in numbers if all(verdict.passed for verdict in judge(key.checks, place)))
    not_counts = (place for place in numbers if any(attempt.answer % 1 for attempt in place))
    return next(chain(right, not_counts), attempts)


def _read(key: ExerciseKey, expected: Expected, run: CaseRun) -> Attempt:
    """With no path to compare, only the checks can tell a history from a simplex or a swarm beside it."""
    attempt = expected.attempt(run)
    if len(expected.tracks[0].envelope) or not isinstance(expected.shape, Points):
        return attempt
    parts = members(run.value) if isinstance(run.value, list | dict) and len(run.value) <= _MOST_PARTS else []
    tables = (expected.attempt(replace(run, value=part)).reading for part in parts)
    options = [Attempt(expected, run, table) for table in tables if table is not None]
    if len(options) < 2:
        return attempt
    return max(options, key=lambda one: (sum(v.passed for v in judge(key.checks, [one])), one.steps))


def faults_of(key: ExerciseKey, work: Work) -> list[Feedback]:
    return diagnose(work, key.mistakes, key.resemblance, key.optional, key.hint) if any(work.failed) else []


def share_earned(work: Work) -> float:
    if not any(work.failed):
        return 1.0
    return credit(work.verdicts) if work.answered and not no_attempt(work) else 0.0


def score(
    key: ExerciseKey, work: Work, language: Language, locate: Locate = lambda place: None
) -> ExerciseResult:
    share = share_earned(work)
    diagnoses = []
    for fault in faults_of(key, work):
        index = work.first_failed() if fault.case is None or not work.failed[fault.case] else fault.case
        diagnoses.append(
            worded(fault, language, locate, evidence_of(key, work, index, fault.finding, language))
        )
    return ExerciseResult(
        id=key.id,
        title=key.title.into(language),
        score=key.points if share == 1 else np.floor(100 * share * key.points + 1e-9) / 100,
        max_score=key.points,
        status=_status(work, share),
        diagnoses=diagnoses,
        checks=check_results(work, language),
        cases=case_results(key, work, language),
        convergence=convergence_plot(key, work, language),
        path=path_plot(key, work, language),
        kkt=kkt_rows(key, work),
    )


def unscored(key: ExerciseKey, status: Status, diagnosis: Diagnosis, language: Language) -> ExerciseResult:
    """The result of work whose cases were not judged."""
    title = key.title.into(language)
    return ExerciseResult(
        id=key.id, title=title, score=0, max_score=key.points, status=status, diagnoses=[diagnosis]
    )


def worded(
    fault: Feedback, language: Language, locate: Locate, evidence: Evidence | None = None
) -> Diagnosis:
    return Diagnosis(
        id=fault.id,
        message=fault.message.into(language),
        hint=fault.hint.into(language) if fault.hint else "",
        evidence=evidence,
        location=locate(fault.location),
        misprint=fault.misprint,
    )


def _status(work: Work, share: float) -> Status:
    failures = [attempt.run.failure for attempt in work.attempts if attempt.run.failure]
    if not any(work.failed):
        return "passed"
    if share > 0:
        return "partial"
    if not failures or (work.answered and any(work.failures())):
        return "failed"
    return "timeout" if any(map(is_endless, failures)) else "error"
