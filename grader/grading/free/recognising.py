"""Decides whether a solver's runs are the method asked for, a known mistake, or another method."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from grader.analysis.code import Code
from grader.authoring.exercise import Exercise, Mistake
from grader.checks.attempt import Expected, Track, lengths
from grader.checks.scorecard import Scorecard
from grader.checks.symptoms import Symptom
from grader.grading.diagnosis.known import OTHER_METHOD, KnownMistake
from grader.grading.diagnosis.loops import SINGLE_STEP
from grader.grading.free import messages
from grader.grading.matching.directions import by_rule, rule_for, searches
from grader.grading.matching.fits import Fit, best, convince, steps_of
from grader.grading.matching.kinds import kind_of, methods_of
from grader.grading.matching.replay import Replay
from grader.grading.trajectory.tracing import Sighting
from grader.problems.case import OBJECTIVE, Array
from grader.text import Text

_RESTARTED = ("fletcher_reeves", "polak_ribiere", "bfgs", "dfp", "broyden")


@dataclass(frozen=True)
class _Replayed(Symptom):
    """The replay has already shown it."""

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        return True


def _shown(mistake_id: str, message: Text, hint: Text | None) -> KnownMistake:
    return KnownMistake(mistake_id, message, hint, (), (), _Replayed())


WITHOUT_GRADIENT = _shown("gradient_unused", messages.GRADIENT_UNUSED, messages.OTHER_METHOD_HINT)
UPHILL = _shown("searches_uphill", messages.UPHILL, messages.UPHILL_HINT)
WITHOUT_ORACLES = _shown("oracles_unused", messages.ORACLES_UNUSED, None)
ONE_PASS = _shown(SINGLE_STEP.id, SINGLE_STEP.message, SINGLE_STEP.hint)
WASTED_SEARCHES = {
    name: _shown(name, message, messages.WASTED_SEARCH_HINT)
    for name, message in messages.WASTED_SEARCHES.items()
}


@dataclass(frozen=True)
class Recognition:
    fits: list[Fit]
    """With the method asked for."""
    named: KnownMistake | None = None


def established(mistake: Mistake | KnownMistake) -> KnownMistake:
    """To be named whatever the key's signatures say."""
    return KnownMistake(mistake.id, mistake.message, mistake.hint, (), (), _Replayed(), mistake.misprint)


def on_tracks(seen: Sighting, expected: Expected) -> Fit:
    """For a solver that was told all that fixes its path."""
    tracks = [Track(t.name, t.answer, _widened(t, seen.blur)) for t in expected.tracks]
    return best(Fit(rows, track) for rows in seen.paths for track in tracks)


def recognise(
    exercise: Exercise, replay: Replay, variants: Sequence[str] | None, catalogue: Mapping[str, Exercise]
) -> Recognition:
    fits = replay.right(exercise, variants)
    if convince(fits):
        if exercise.id == "damped_newton" and (pure := _pure_newton(replay, catalogue)):
            return Recognition(fits, _rival(pure))
        return Recognition(fits)
    if (found := replay.mistake(exercise)) and steps_of(found[1]) > steps_of(fits):
        return Recognition(fits, established(found[0]))
    if lenient := with_room(exercise.id, replay):
        return Recognition(lenient)
    if exercise.id in _RESTARTED:
        restarted = replay.restarted(exercise, variants)
        if convince(restarted):
            return Recognition(restarted)
    kind = kind_of(exercise.parameters)
    others = [e for e in methods_of(catalogue) if kind_of(e.parameters) == kind and e.id != exercise.id]
    rival = dataclasses.replace(replay, told=()).simplest(others)
    return Recognition(fits, _rival(rival) if rival else None)


def simplest_method(replay: Replay, methods: Sequence[Exercise]) -> Exercise | None:
    """As the statement has it, or else with restarts, a search or a safeguard of the student's own."""
    return (
        replay.simplest(methods)
        or next((m for m in methods if m.id in _RESTARTED and convince(replay.restarted(m))), None)
        or next((m for m in methods if _is_own_form(m.id, replay)), None)
    )


def _is_own_form(exercise_id: str, replay: Replay) -> bool:
    """Any descent direction passes for a modified Newton's, so that takes a solver that reads the Hessian."""
    reads_hessian = any("hess" in seen.run.calls for seen in replay.sightings)
    return (exercise_id != "modified_newton" or reads_hessian) and bool(with_room(exercise_id, replay))


def with_room(exercise_id: str, replay: Replay) -> list[Fit] | None:
    """Where the student's own search or safeguard replaces the statement's."""
    rule = rule_for(exercise_id, replay.told, searches=any(map(searches, replay.sightings)))
    if rule is None:
        return None
    fits = [best(by_rule(rule, seen, rows) for rows in seen.paths) for seen in replay.sightings]
    return fits if convince(fits) else None


def _pure_newton(replay: Replay, catalogue: Mapping[str, Exercise]) -> Exercise | None:
    """Always taking the whole step, unexamined, is no damping."""
    pure = catalogue.get("newton")
    if pure is None or "line_search" in replay.told:
        return None
    is_pure = replay.method(pure) is not None
    return pure if is_pure and any(map(_rises, replay.sightings)) else None


def _rises(seen: Sighting) -> bool:
    values = [seen.case[OBJECTIVE].value(x) for x in seen.paths[0][:6]]
    return not seen.run.calls.get("f") or any(after > before + 1e-6 for before, after in pairwise(values))


def _rival(other: Exercise) -> KnownMistake:
    message = messages.OTHER_METHOD.format(title=other.title, id=other.id)
    return KnownMistake(
        OTHER_METHOD, message, messages.OTHER_METHOD_HINT, (), (), _Replayed(), method=other.id
    )


def _widened(track: Track, blur: float) -> Array:
    return track.envelope + 10 * blur * (1 + lengths(track.answer[: len(track.envelope)]))
