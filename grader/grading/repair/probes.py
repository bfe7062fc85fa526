"""The cases on which edits are sifted, the cheapest and most telling first."""

from dataclasses import dataclass, replace

import numpy as np

from grader.answers.histories import Points, Triples
from grader.answers.values import Truth, Word
from grader.checks.attempt import Expected
from grader.checks.iterates import Iterates
from grader.checks.values import Value
from grader.grading.evaluation import Evaluation
from grader.grading.running import Runs
from grader.key.signatures import rows_of
from grader.problems.case import Array, Case
from grader.sandbox.trials import Probe

_ROWS = 12
_SLACK = 1e-6
_OWN_STEPS = 20
"""How much longer a solver may run if it chooses its own steps."""


@dataclass(frozen=True)
class Probing:
    """A probe with its case."""

    index: int
    """Among the exercise's cases."""
    case: Case
    probe: Probe


def first_probes(evaluation: Evaluation) -> list[Probing]:
    """A glance at the first wrong step of a public case, that case in full, and one more that fails."""
    runs = evaluation.match.runs
    assert runs
    exercise, failed = runs.exercise, evaluation.card.failed
    cheapest = sorted(runs.indices, key=lambda index: _expense(evaluation, index))
    public = [index for index in cheapest if index < exercise.public_cases]
    wrong = [index for index in cheapest if failed[index]]
    first = next((index for index in public if failed[index]), (public or wrong)[0])
    others = [index for index in wrong if index != first]
    whole = [probing(evaluation, index) for index in (first, *others[: 1 if failed[first] else 2])]
    return [*_glance(evaluation, whole[0]), *whole]


def probing(evaluation: Evaluation, index: int) -> Probing:
    """One whole case. The numbers of a hidden one's answer stay out of the sandbox."""
    runs = evaluation.match.runs
    assert runs
    expected, case = runs.exercise.cases[index], runs.job.cases[list(runs.indices).index(index)]
    passes = _passes(expected) * (1 if _has_the_keys_path(runs) else _OWN_STEPS)
    probe = Probe(passes, must_change=evaluation.card.failed[index])
    if index < runs.exercise.public_cases and _has_the_keys_path(runs):
        landmarks = _landmarks(runs, expected)
        needed = min((len(rows) for rows, _ in landmarks), default=0)
        probe = replace(probe, landmarks=landmarks, needed=max(min(needed, _ROWS) - 3, min(needed - 1, 1), 0))
    return Probing(index, Case(case.values), probe)


def steps_followed(evaluation: Evaluation, index: int) -> int | None:
    """For how many steps a case keeps to the method. None if it never leaves it, or has no one path."""
    attempt = evaluation.card.attempts[index]
    rows, tracks = rows_of(attempt), [track for track in attempt.expected.tracks if len(track.envelope)]
    if not tracks or rows.shape[1:] != tracks[0].answer.shape[1:]:
        return 0 if tracks else None
    departures = [track.departure(rows) for track in tracks]
    if None in departures:
        return None if attempt.followed else len(rows) - 1
    return max(max(k or 0 for k in departures) - 1, 0)


def _expense(evaluation: Evaluation, index: int) -> tuple[bool, bool, int, int]:
    """A case with a short run says little, since too many wrong edits pass it."""
    assert evaluation.match.runs
    exercise = evaluation.match.runs.exercise
    expected, steps = exercise.cases[index], steps_followed(evaluation, index)
    is_unknown = index >= len(exercise.workings.values)
    return expected.is_trivial, is_unknown, _ROWS if steps is None else min(steps, _ROWS), _passes(expected)


def _passes(expected: Expected) -> int:
    answer = expected.reference
    size = max(
        (np.size(value) for value in expected.case.values.values() if isinstance(value, np.ndarray)),
        default=1,
    )
    rows = len(answer) if answer.ndim == 2 else 1
    return 60 + 4 * sum(expected.calls.values()) + (2 * rows + 4) * min(size, 50)


def _has_the_keys_path(runs: Runs) -> bool:
    limits = [name for name, role in runs.call.method.roles.items() if role in ("tol", "max_iter")]
    return runs.call.is_complete([*runs.exercise.optional, *limits])


def _landmarks(runs: Runs, expected: Expected) -> list[tuple[Array, Array]]:
    if isinstance(expected.shape, Points) and len(expected.tracks[0].envelope):
        found = []
        for track in expected.tracks:
            horizon = len(track.envelope)
            kept = sorted({*range(min(horizon, _ROWS)), max(horizon - 2, 0), horizon - 1} if horizon else ())
            slack = track.envelope[kept, None] + _SLACK * runs.function.call.free * (
                1 + np.abs(track.answer[kept])
            )
            found.append((track.answer[kept], slack))
        return _distinct(found)
    loose = next((check for check in runs.exercise.checks if check.id == Iterates.id), None)
    if isinstance(expected.shape, Triples) and (tolerance := getattr(loose, "tolerance", 0)):
        points = expected.reference[:_ROWS, : expected.sizes[0]]
        return [(points, 10 * tolerance * (1 + np.abs(points)))]
    value = next((check for check in runs.exercise.checks if isinstance(check, Value)), None)
    if value is None or isinstance(expected.shape, Truth | Word) or not expected.reference.size:
        return []
    rows = [track.answer.reshape(1, -1) for track in expected.tracks]
    allowed = np.max(expected.case.facts.get("allowed", 0))
    return _distinct([(row, 2 * (allowed + value.tolerance * (value.floor + np.abs(row)))) for row in rows])


def _distinct(landmarks: list[tuple[Array, Array]]) -> list[tuple[Array, Array]]:
    return list({rows.round(9).tobytes(): (rows, slack) for rows, slack in reversed(landmarks)}.values())


def _glance(evaluation: Evaluation, whole: Probing) -> list[Probing]:
    runs = evaluation.match.runs
    assert runs
    cap, probe, steps = (
        runs.call.method.name_of("max_iter"),
        whole.probe,
        steps_followed(evaluation, whole.index),
    )
    rows = min((len(rows) for rows, _ in probe.landmarks), default=0)
    has_start = isinstance(runs.exercise.cases[whole.index].shape, Points)
    k = 2 * has_start if steps is None else steps + 1
    if not (cap in runs.call.given and k + 2 < min(rows, _ROWS)):
        return []
    length = len(runs.exercise.cases[whole.index].reference)
    landmarks = _distinct([(rows[: k + 3], slack[: k + 3]) for rows, slack in probe.landmarks])
    passes = 20 + probe.passes * (k + 2) // length
    glance = Probe(passes, landmarks=landmarks, needed=k, is_glance=True)
    return [Probing(whole.index, whole.case.given(**{cap: k + 1}), glance)]
