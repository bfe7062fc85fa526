"""Pairs each case's iterates with the track that they are to be checked against."""

from collections.abc import Sequence
from dataclasses import replace

from grader.checks.attempt import Attempt, Expected, Track
from grader.checks.scorecard import judge
from grader.checks.trajectory import Trajectory
from grader.feedback import Feedback
from grader.grading import doubts
from grader.grading.checking.relaxed import LastPoint
from grader.grading.evaluation import Match, Standard
from grader.grading.matching.fits import attempt_on, spared
from grader.grading.running import Runs
from grader.grading.trajectory.recovery import Recovery
from grader.grading.trajectory.sweep import bridged
from grader.key.model import ExerciseKey
from grader.problems.case import Array

_SOURCES = {
    "traced": Feedback.of(
        "iterates_from_trace",
        "It does not return its iterates, so they were read from the points where it called the functions"
        " given to it.",
        "No devuelve sus iterados, así que se leyeron de los puntos en los que llamó a las funciones que "
        "recibió.",
    ),
    "swept": Feedback.of(
        "iterates_from_caps",
        "It does not return its iterates, so it was called with limits of 1, 2, 3, … steps to see them.",
        "No devuelve sus iterados, así que se llamó con límites de 1, 2, 3, … pasos para verlos.",
    ),
    "watched": Feedback.of(
        "iterates_from_variables",
        "It does not return its iterates, so they were read from its variables as it ran.",
        "No devuelve sus iterados, así que se leyeron de sus variables mientras se ejecutaba.",
    ),
    "printed": Feedback.of(
        "iterates_from_printing",
        "It does not return its iterates, so they were read from what it printed.",
        "No devuelve sus iterados, así que se leyeron de lo que imprimió.",
    ),
}


def match(recovery: Recovery) -> Match:
    """Against the answer key, or else against the method run with the solver's own choices."""
    runs = recovery.runs
    if recovery.doubt:
        return Match(runs.exercise, (), runs, recovery.standard, doubt=recovery.doubt)
    if recovery.standard is Standard.STATEMENT:
        found = _with_the_key(recovery)
    elif runs.call.method.replayable:
        # Replay is slow to import, and a prescribed signature never needs it.
        from grader.grading.matching.own_choices import match_own_choices

        found = match_own_choices(recovery)
    else:
        return _with_own_answers(runs)
    note = None if recovery.is_blank else _SOURCES.get(recovery.source)
    return replace(found, notes=(*found.notes, note)) if note else found


def _with_the_key(recovery: Recovery) -> Match:
    exercise, attempts = recovery.runs.exercise, []
    for index, expected in enumerate(exercise.cases):
        trajectory = recovery.trajectories.get(index)
        attempts.append(_fairest(exercise, expected, trajectory) if trajectory else spared(expected))
    if any(attempt.trajectory and attempt.trajectory.strays for attempt in attempts):
        exercise = replace(exercise, checks=(*exercise.checks, LastPoint()))
    return Match(exercise, attempts, recovery.runs)


def _fairest(exercise: ExerciseKey, expected: Expected, trajectory: Trajectory) -> Attempt:
    """Of the paths that a run may have taken, the one that keeps longest to a track."""

    def merit(attempt: Attempt) -> tuple[int, int]:
        departures = [track.departure(attempt.answer) for track in expected.tracks]
        passed = sum(verdict.passed for verdict in judge(exercise.checks, [attempt]))
        return max(10**9 if k is None else k for k in departures), passed

    if trajectory.run.failure or not trajectory.paths:
        return (
            expected.attempt(trajectory.run)
            if trajectory.source == "traced"
            else Attempt(expected, trajectory.run, None)
        )
    attempts = [
        attempt_on(expected, trajectory, _completed(path, trajectory, expected.tracks))
        for path in trajectory.paths
    ]
    return max(attempts, key=merit) if len(attempts) > 1 else attempts[0]


def _completed(path: Array, trajectory: Trajectory, tracks: Sequence[Track]) -> Array:
    """A trace that shows only how the run began, joined to the point that was returned."""
    final = trajectory.final
    if trajectory.is_whole or final is None or len(final) != path.shape[1]:
        return path
    return bridged(path[: max(len(path) - 2, 1)], final[None], tracks)


def _with_own_answers(runs: Runs) -> Match:
    """The match with the answers that its own choices call for; unless it gives those, a doubt."""
    from grader.grading.matching.answers import by_answer_rule, by_own_constants

    in_doubt = Match(runs.exercise, (), runs, Standard.METHOD, doubt=doubts.OWN_CHOICES)
    return by_own_constants(runs) or by_answer_rule(runs) or in_doubt
