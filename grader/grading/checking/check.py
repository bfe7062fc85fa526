"""From a match to its evaluation: the verdicts, and the known mistake that explains a failure."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from grader.analysis.code import Code
from grader.checks.attempt import Attempt
from grader.checks.iterates import Iterates
from grader.checks.scorecard import Scorecard, judge
from grader.checks.trajectory import lengths
from grader.grading import defects
from grader.grading.checking.relaxed import NotTheMethod
from grader.grading.evaluation import Evaluation, Match
from grader.key.signatures import KnownMistake, Signature, failure_of, rows_of
from grader.problems.case import Array

_HUGE = 1e100
_UNFINISHED = ("timeout", "cut")


@lru_cache(maxsize=4)
def check(match: Match) -> Evaluation:
    """Runs every check on every case and, if one fails, looks for the known mistake behind it."""
    if match.doubt:
        return Evaluation(match, Scorecard((), ()))
    exercise, attempts = match.exercise, match.attempts
    card = Scorecard(attempts, judge(exercise.checks, attempts))
    if match.is_not_the_method and not any(v.check.defining and any(v.failures()) for v in card.verdicts):
        checks = [NotTheMethod(weight=c.weight) if isinstance(c, Iterates) else c for c in exercise.checks]
        card = replace(card, verdicts=judge(checks, attempts))
    if not any(card.failed):
        return Evaluation(match, card)
    own = [mistake for mistake in exercise.mistakes if not mistake.method]
    if any(card.failures()) and not card.unanswered and defects.shows_no_attempt(card):
        # Many mistakes stall at the start, so standing still tells none of them.
        own = [mistake for mistake in own if mistake.symptom and mistake.symptom.explains_standstill]
    others = [mistake for mistake in exercise.mistakes if mistake.method]
    mistake, other = (_closest(known, card, match.code, exercise.resemblance) for known in (own, others))
    return Evaluation(match, card, mistake, other)


def _closest(
    mistakes: Sequence[KnownMistake], card: Scorecard, code: Code, tolerance: float
) -> KnownMistake | None:
    """The mistake whose signatures the answers match best, or else the first whose symptom they show."""
    mistakes = [m for m in mistakes if not (m.symptom and m.symptom.rules_out(code))]
    compared = [mistake for mistake in mistakes if mistake.signatures and mistake.exposed_on]
    scores = [_resemblance(mistake.signatures, card.attempts, card.failed, tolerance) for mistake in compared]
    if any(scores):
        return compared[scores.index(max(scores))]
    return next((m for m in mistakes if m.is_proven or (m.symptom and m.symptom.shown_by(card, code))), None)


def _resemblance(
    signatures: Sequence[Signature | None],
    attempts: Sequence[Attempt],
    failed: Sequence[bool],
    tolerance: float,
) -> int:
    """How many rows the student shares with the mistake, or 0 unless the evidence shows it is the same."""
    shared, shown, same_failures, same_lengths, any_passed = 0, False, 0, True, False
    for signature, attempt, lost in zip(signatures, attempts, failed, strict=True):
        if signature is None or attempt.is_spared:
            continue
        # Where the mistake makes a search endless, what comes back depends on the student's own guards,
        # but is not the right answer.
        if signature.failure == "cut" and not len(signature.rows):
            if not lost and not attempt.expected.is_trivial:
                return 0
            continue
        rows, failure = rows_of(attempt), failure_of(attempt)
        common = min(len(rows), len(signature.rows))
        agreed = _rows_agreed(rows[:common], signature.rows[:common], tolerance)
        # Further on, round-off may part two runs of the same wrong method.
        if agreed < min(common, common if signature.departure is None else signature.departure + 2):
            return 0
        if not common and bool(failure) != bool(signature.failure) and failure not in _UNFINISHED:
            return 0
        if signature.failure and not lost and not attempt.expected.is_trivial:
            return 0
        shared += agreed
        shown |= (
            lost and signature.departure is not None and agreed > signature.departure and not attempt.followed
        )
        same_failures += bool(failure) and failure == signature.failure and len(rows) == len(signature.rows)
        same_lengths &= bool(failure) == bool(signature.failure) and (
            bool(failure) or abs(len(rows) - signature.length) <= 1
        )
        any_passed |= not lost and not attempt.expected.is_trivial
    known = [signature for signature in signatures if signature]
    if any(signature.departure is not None for signature in known):
        return shared if shown else 0
    failures = sum(bool(signature.failure) for signature in known)
    return shared if same_lengths and same_failures == failures and (any_passed or not failures) else 0


def _rows_agreed(rows: Array, due: Array, tolerance: float) -> int:
    if not len(rows) or rows.shape != due.shape:
        return 0
    with np.errstate(all="ignore"):
        sizes = lengths(due)
        both_lost = ~(sizes < _HUGE) & ~(lengths(rows) < _HUGE)
        agree = (lengths(rows - due) <= tolerance * (1 + sizes)) | both_lost
    return len(rows) if agree.all() else int(agree.argmin())
