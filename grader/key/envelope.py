"""What is expected on one case, if the case is fit to grade with."""

import dataclasses
from collections.abc import Iterator, Sequence

import numpy as np

from grader.authoring.exercise import Exercise, Solver, Variant
from grader.checks.attempt import FEWEST_ROWS, Attempt, Expected, Track
from grader.checks.iterates import WIDEST, Iterates
from grader.checks.scorecard import judge
from grader.checks.trajectory import lengths
from grader.checks.values import Value
from grader.key.in_process import InProcessRunner, with_noise
from grader.problems.case import FROM_A_FAMILY, OBJECTIVE, STATED, Array, Case
from grader.sandbox.protocol import CaseRun, Failure
from grader.text import Text, tr

REFERENCE = "reference"
_NOISY_RUNS, _NOISY_RUNS_OF_A_VARIANT = 4, 2
_STATED_HORIZON = 13
"""On an instructor's own function, a harmless safeguard may change the later iterates."""
_NO_ENVELOPE = np.zeros(0)
_MARGIN_OF_A_VALUE = 100
_ROUND_OFF = Text("round-off decides the answer", "el redondeo decide la respuesta")


class UnfitCase(Exception):
    """Right work might fail on this case."""

    def __init__(self, reason: str, failure: Failure | None = None) -> None:
        super().__init__(reason)
        self.failure = failure
        """The reference's, if that is why."""


def expect(exercise: Exercise, case: Case, run: InProcessRunner) -> Expected:
    reference = run(exercise.reference, case)
    if reference.failure:
        why = _described(reference.failure)
        raise UnfitCase(tr(f"the reference fails ({why})", f"la referencia falla ({why})"), reference.failure)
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
    if FROM_A_FAMILY in case.facts and not iterates:
        expected = _allowing_for_round_off(exercise, expected, run)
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
        why = f" ({_described(outcome.failure)})" if outcome.failure else ""
        raise UnfitCase(
            tr(
                f"`{name}` gives no finite answer of the right form{why}",
                f"`{name}` no da una respuesta finita con la forma debida{why}",
            )
        )
    return answer


def _described(failure: Failure) -> str:
    return (
        tr("it never ends", "no termina") if failure.is_endless else f"{failure.exception}: {failure.message}"
    )


def _noisy_answers(solver: Solver, expected: Expected, run: InProcessRunner, count: int) -> Iterator[Array]:
    for seed in range(count):
        case = with_noise(expected.case, seed)
        try:
            yield _answer(dataclasses.replace(expected, case=case), run(solver, case), "")
        except UnfitCase:
            raise UnfitCase(tr(_ROUND_OFF)) from None


def _allowing_for_round_off(exercise: Exercise, expected: Expected, run: InProcessRunner) -> Expected:
    """Widens the tolerance of a value that round-off moves by about as much."""
    value = next((check for check in exercise.checks if isinstance(check, Value)), None)
    if value is None or "allowed" in expected.case.facts:
        return expected
    answer, noisy = expected.reference, list(_noisy_answers(exercise.reference, expected, run, _NOISY_RUNS))
    needed = _MARGIN_OF_A_VALUE * np.abs(np.array(noisy) - answer).max(initial=0)
    if needed > WIDEST * (value.floor + np.abs(answer).max(initial=0)) / 10:
        raise UnfitCase(tr(_ROUND_OFF))
    usual = value.tolerance * (value.floor + np.abs(answer))
    if (needed <= usual).all():
        return expected
    return dataclasses.replace(expected, case=expected.case.knowing(allowed=np.maximum(usual, needed)))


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
    # A student may be one step off on top of this, and only a tuned case is trusted to allow for both.
    slack = 0 if FROM_A_FAMILY in expected.case.facts else 1
    for other in _noisy_answers(solver, expected, run, count):
        noisy.append(other)
        if abs(len(other) - len(answer)) > slack and STATED not in expected.case.facts:
            raise UnfitCase(
                tr("round-off decides when the run ends", "el redondeo decide cuándo termina la ejecución")
            )
    with np.errstate(all="ignore"):
        envelope = check.envelope(answer, noisy)
    if STATED in expected.case.facts:
        envelope = envelope[:_STATED_HORIZON]
    if len(envelope) < min(len(answer) - 1, FEWEST_ROWS + 1):
        count = len(envelope)
        raise UnfitCase(
            tr(f"only {count} iterates can be compared", f"solo se pueden comparar {count} iterados")
        )
    return envelope


def _require_passes(exercise: Exercise, expected: Expected, runs: Sequence[tuple[str, CaseRun]]) -> None:
    for track, (name, outcome) in zip(expected.tracks, runs, strict=True):
        for verdict in judge(exercise.checks, [Attempt(expected, outcome, track.answer)]):
            if not verdict.passed:
                check = verdict.check.id
                raise UnfitCase(
                    tr(f"`{name}` fails the check `{check}`", f"`{name}` no pasa la comprobación `{check}`")
                )


def _require_intended_end(exercise: Exercise, expected: Expected, run: InProcessRunner) -> None:
    """The fact `converges` promises that `tol` ends the run, and `capped` that `max_iter` clearly does."""
    case = expected.case
    if "converges" in case.facts and any(len(t.answer) > case["max_iter"] - 2 for t in expected.tracks):
        raise UnfitCase(tr("it does not converge within `max_iter`", "no converge dentro de `max_iter`"))
    if "capped" in case.facts:
        longer = run(exercise.reference, case.given(max_iter=case["max_iter"] + 3))
        if len(_answer(expected, longer, REFERENCE)) < len(expected.reference) + 3:
            raise UnfitCase(
                tr("it would end about as soon without `max_iter`", "terminaría casi igual sin `max_iter`")
            )


def _require_room_to_stop(expected: Expected) -> None:
    """Refuses a case on which another stop rule asks for a step from a gradient that is all round-off."""
    gradients = np.array([expected.case[OBJECTIVE].gradient(x) for x in expected.reference])
    if (lengths(gradients)[:-1] < 1e-11).any():
        raise UnfitCase(
            tr("a step is taken from the solution itself", "se da un paso desde la solución misma")
        )
