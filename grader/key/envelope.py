"""What is expected on one case, if the case is fit to grade with."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from grader.authoring.exercise import Exercise, Solver, Variant
from grader.checks.attempt import FEWEST_ROWS, Attempt, Expected, Track
from grader.checks.iterates import Iterates
from grader.checks.scorecard import judge
from grader.checks.trajectory import lengths
from grader.key.in_process import InProcessRunner, with_noise
from grader.problems.case import OBJECTIVE, STATED, Array, Case
from grader.sandbox.protocol import CaseRun

REFERENCE = "reference"
_NOISY_RUNS, _NOISY_RUNS_OF_A_VARIANT = 4, 2
_STATED_HORIZON = 13
"""On an instructor's own function, a harmless safeguard may change the later iterates."""
_NO_ENVELOPE = np.zeros(0)


class UnfitCase(Exception):
    """Right work might fail on this case."""


def expect(exercise: Exercise, case: Case, run: InProcessRunner) -> Expected:
    reference = run(exercise.reference, case)
    if reference.failure:
        raise UnfitCase(f"the reference fails ({reference.failure.exception}: {reference.failure.message})")
    shape = exercise.returns
    expected = Expected(case, shape, shape.sizes(reference.value), (), dict(reference.calls))
    iterates = next((check for check in exercise.checks if isinstance(check, Iterates)), None)
    tracks: list[Track] = []
    right_runs: list[tuple[str, CaseRun]] = []
    for variant in (Variant(REFERENCE, exercise.reference), *exercise.variants):
        outcome = run(variant.solver, case) if tracks else reference
        answer = _answer(expected, outcome, variant.id)
        if any(_same_run(track.answer, answer) for track in tracks):
            continue
        envelope = _NO_ENVELOPE
        if iterates:
            envelope = _shared_envelope(tracks, answer)
            if not len(envelope):
                count = _NOISY_RUNS_OF_A_VARIANT if tracks else _NOISY_RUNS
                envelope = _envelope(iterates, variant.solver, expected, answer, run, count)
        tracks.append(Track(variant.id, answer, envelope))
        right_runs.append((variant.id, outcome))
    expected = dataclasses.replace(expected, tracks=tuple(tracks))
    _require_passes(exercise, expected, right_runs)
    _require_intended_end(exercise, expected, run)
    if run.convert_tol and iterates:
        _require_room_to_stop(expected)
    return expected


def _answer(expected: Expected, outcome: CaseRun, name: str) -> Array:
    answer = (
        None
        if outcome.failure
        else next(expected.shape.readings(outcome.value, expected.case, expected.sizes), None)
    )
    if answer is None or not np.isfinite(answer).all():
        raise UnfitCase(f"{name} gives no finite answer of the right form ({outcome.failure})")
    return answer


def _same_run(first: Array, second: Array) -> bool:
    return first.shape == second.shape and bool(np.abs(first - second).max(initial=0) <= 1e-13)


def _shared_envelope(tracks: Sequence[Track], answer: Array) -> Array:
    """The envelope of a track that this answer is the beginning of, so that it needs no noisy runs."""
    longer = (track for track in tracks if _same_run(track.answer[: len(answer)], answer))
    return next((track.envelope[: len(answer)] for track in longer), _NO_ENVELOPE)


def _envelope(
    check: Iterates, solver: Solver, expected: Expected, answer: Array, run: InProcessRunner, count: int
) -> Array:
    noisy = []
    for seed in range(count):
        case = with_noise(expected.case, seed)
        noisy.append(_answer(dataclasses.replace(expected, case=case), run(solver, case), "a noisy run"))
        if abs(len(noisy[-1]) - len(answer)) > 1 and STATED not in expected.case.facts:
            raise UnfitCase("round-off decides when the run ends")
    with np.errstate(all="ignore"):
        envelope = check.envelope(answer, noisy)
    if STATED in expected.case.facts:
        envelope = envelope[:_STATED_HORIZON]
    if len(envelope) < min(len(answer) - 1, FEWEST_ROWS + 1):
        raise UnfitCase(f"only {len(envelope)} iterates can be compared")
    return envelope


def _require_passes(exercise: Exercise, expected: Expected, runs: Sequence[tuple[str, CaseRun]]) -> None:
    for track, (name, outcome) in zip(expected.tracks, runs, strict=True):
        for verdict in judge(exercise.checks, [Attempt(expected, outcome, track.answer)]):
            if not verdict.passed:
                raise UnfitCase(f"{name} fails the check {verdict.check.id!r}")


def _require_intended_end(exercise: Exercise, expected: Expected, run: InProcessRunner) -> None:
    """The fact `converges` promises that `tol` ends the run, and `capped` that `max_iter` clearly does."""
    case = expected.case
    if "converges" in case.facts and any(len(t.answer) > case["max_iter"] - 2 for t in expected.tracks):
        raise UnfitCase("it does not converge within max_iter")
    if "capped" in case.facts:
        longer = run(exercise.reference, case.given(max_iter=case["max_iter"] + 3))
        if len(_answer(expected, longer, REFERENCE)) < len(expected.reference) + 3:
            raise UnfitCase("it would end about as soon without max_iter")


def _require_room_to_stop(expected: Expected) -> None:
    """Refuses a case on which another stop rule asks for a step from a gradient that is all round-off."""
    gradients = np.array([expected.case[OBJECTIVE].gradient(x) for x in expected.reference])
    if (lengths(gradients)[:-1] < 1e-11).any():
        raise UnfitCase("a step is taken from the solution itself")
