"""From what the runs show to a verdict, or to the reason why there is none."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from grader.analysis import idioms
from grader.checks.attempt import FEWEST_ROWS, Track
from grader.grading.binding.plan import Plan
from grader.grading.binding.roles import TUNING
from grader.grading.diagnosis.failures import is_endless
from grader.grading.diagnosis.known import OTHER_METHOD, KnownMistake
from grader.grading.free import messages
from grader.grading.free.checks import NotTheMethod
from grader.grading.free.marking import Sightings, mark
from grader.grading.free.recognising import (
    ONE_PASS,
    UPHILL,
    WASTED_SEARCHES,
    WITHOUT_GRADIENT,
    on_tracks,
    recognise,
    with_room,
)
from grader.grading.free.subject import Judged, Subject, Undecided
from grader.grading.matching.directions import faces_uphill, searches
from grader.grading.matching.fits import Fit, agree, convince
from grader.grading.matching.kinds import installed
from grader.grading.matching.line_searches import AT_ITS_BOUND, wasted_search
from grader.grading.matching.replay import Replay
from grader.grading.trajectory.tracing import PRINTED_DIGITS
from grader.key.model import Key

UNEXPLAINED = ("iterates", "solution", "descent")
"""Diagnoses that say only which check failed."""

_DROWNED = 0.015


@dataclass(frozen=True)
class Decider:
    subject: Subject
    key: Key
    plan: Plan

    @property
    def has_own_path(self) -> bool:
        return self.plan.fixes_own_path(self.subject.key.call.parameters)

    def decide(self, sightings: Sightings) -> Judged | Undecided:
        exercise, told = self.subject.key, self.subject.told
        sightings = _without_drowned(sightings)
        if not all(one.paths or one.run.failure for one in sightings.values()):
            return Undecided("no_iterates")
        seen = {index: one for index, one in sightings.items() if one.paths}
        if not seen:
            return mark(self.subject, sightings, {}, exercise.mistakes)
        if not len(exercise.cases[0].tracks[0].envelope):
            return self._by_properties(sightings, seen)
        if all(one.follows_no_gradient for one in seen.values()):
            if not told & {"grad", "dg"}:
                return Undecided("no_iterates")
            fits = [on_tracks(one, exercise.cases[index]) for index, one in seen.items()]
            return self._failing(self._marked(sightings, fits, (WITHOUT_GRADIENT,)))
        replay = Replay(list(seen.values()), told & set(exercise.call.parameters), self.plan.numbers)
        if self.has_own_path:
            return self._replayed(sightings, replay, None)
        fits = [on_tracks(one, exercise.cases[index]) for index, one in seen.items()]
        keyed = self._marked(sightings, fits, exercise.mistakes)
        is_sharp = all(one.blur <= PRINTED_DIGITS for one in seen.values())
        if convince(fits) or (is_sharp and keyed.named not in (*UNEXPLAINED, OTHER_METHOD, "")):
            return keyed
        if lenient := with_room(exercise.id, replay):
            return self._marked(sightings, lenient).noting(messages.REPLAYED)
        if is_sharp and "line_search" not in told:
            return self._unless_in_doubt(keyed, fits, replay)
        return self._replayed(sightings, replay, keyed if is_sharp else None)

    def _replayed(self, sightings: Sightings, replay: Replay, keyed: Judged | None) -> Judged | Undecided:
        """`keyed` is the verdict of the answer key, where that applies."""
        exercise, catalogue = self.subject.key, installed(self.key.plugins)
        if exercise.id not in catalogue:
            return keyed or self._without_replay(sightings)
        found = recognise(catalogue[exercise.id], replay, exercise.variants, catalogue)
        mistakes = [found.named] if found.named else None
        judged = self._marked(sightings, found.fits, mistakes).noting(messages.REPLAYED)
        if found.named:
            return self._failing(judged)
        if not convince(found.fits):
            outcome = self._unless_in_doubt(keyed or judged, found.fits, replay)
            is_unnamed = isinstance(outcome, Judged) and outcome.named in (*UNEXPLAINED, "timeout")
            if is_unnamed and any(map(faces_uphill, replay.sightings)):
                return self._failing(self._marked(sightings, found.fits, [UPHILL])).noting(messages.REPLAYED)
            return outcome
        needs_search = {"line_search", "sigma"} & set(exercise.call.parameters)
        if needs_search and (waste := wasted_search(replay.sightings)):
            if waste == AT_ITS_BOUND:
                return Undecided(waste)
            return self._failing(self._marked(sightings, found.fits, [WASTED_SEARCHES[waste]]))
        arrives = any(verdict.judged for verdict in judged.work.verdicts if verdict.check.id == "solution")
        if judged.share == 1 and not arrives and (needs_search or any(map(searches, replay.sightings))):
            return Undecided("never_arrives")
        return judged

    def _marked(
        self, sightings: Sightings, fits: Sequence[Fit], mistakes: Sequence[KnownMistake] | None = None
    ) -> Judged:
        """The fits are those of the sightings that have a path. Off the key's tracks, only symptoms tell."""
        if mistakes is None:
            mistakes = [mistake for mistake in self.subject.key.mistakes if mistake.symptom]
        seen = [index for index, one in sightings.items() if one.paths]
        return mark(self.subject, sightings, dict(zip(seen, fits, strict=True)), tuple(mistakes))

    def _unless_in_doubt(self, judged: Judged, fits: Sequence[Fit], replay: Replay) -> Judged | Undecided:
        """A misfit is a verdict only if no choice of the student's own could explain it."""
        subject, parameters = self.subject, self.subject.key.call.parameters
        if agree(fits):
            return self._too_short(judged, replay)
        if judged.named not in UNEXPLAINED:
            return judged
        renamed = sum(name != role for name, role in subject.roles.items() if role in TUNING)
        is_secant = "line_search" in parameters and "hess" not in parameters
        has_own_start = "x0" in parameters and "x0" not in subject.told and not all(fit.steps for fit in fits)
        doubts = (
            self.plan.has_switch,
            any(seen.blur > PRINTED_DIGITS for seen in replay.sightings),
            "x1" in subject.told or has_own_start,
            "project" in parameters and not {"project", "s"} & subject.told,
            renamed > ("project" not in parameters),
            is_secant and ("hess" in subject.told or idioms.scales_its_first_matrix(subject.code)),
            not {"line_search", "sigma"} & set(parameters) and any(map(searches, replay.sightings)),
        )
        return Undecided("own_choices") if any(doubts) else judged

    def _too_short(self, judged: Judged, replay: Replay) -> Judged | Undecided:
        """A loop that ends at once, blows up or never gets going is the student's doing."""
        steps = [len(seen.paths[0]) - 1 for seen in replay.sightings]
        is_stuck = max(steps) <= 1 or 2 * steps.count(0) > len(steps)
        lost = [is_endless(seen.run.failure) or seen.blows_up for seen in replay.sightings]
        if all(len(seen.paths[0]) == 2 and not seen.run.failure for seen in replay.sightings):
            judged = dataclasses.replace(judged, key=dataclasses.replace(judged.key, mistakes=(ONE_PASS,)))
        if is_stuck or 2 * sum(lost) > len(lost) or judged.work.unanswered:
            return self._failing(judged)
        return Undecided("too_few_steps")

    def _by_properties(self, sightings: Sightings, seen: Sightings) -> Judged:
        """A method without one path to follow, such as a section search."""
        exercise = self.subject.key

        def reading(choice: int) -> Judged:
            rows = [one.paths[min(choice, len(one.paths) - 1)] for one in seen.values()]
            tracks = [exercise.cases[index].tracks[0] for index in seen]
            if 2 * sum(len(path) > FEWEST_ROWS for path in rows) > len(rows):
                # A stop of its own may leave few steps on a short case, but no tie is a reason to stop.
                tracks = [
                    t if "tie" in one.case.facts else dataclasses.replace(t, answer=t.answer[: len(path) + 1])
                    for t, path, one in zip(tracks, rows, seen.values(), strict=True)
                ]
            fits = list(map(Fit, rows, tracks))
            return self._marked(sightings, fits, exercise.mistakes)

        choices = range(max(len(one.paths) for one in seen.values()))
        return max(map(reading, choices), key=lambda judged: judged.share)

    def _without_replay(self, sightings: Sightings) -> Judged | Undecided:
        if not self.key.public_only:
            return Undecided("no_replay")
        paths = {index: one.paths[0] for index, one in sightings.items() if one.paths}
        fits = {index: Fit(rows, Track("", rows, np.ones(len(rows[:4])))) for index, rows in paths.items()}
        return mark(self.subject, sightings, fits, (), knows_method=False).noting(messages.NOT_REPLAYED)

    def _failing(self, judged: Judged) -> Judged:
        """Where no step departs and yet the method is not the one asked for."""
        if any(verdict.check.defining and any(verdict.failures()) for verdict in judged.work.verdicts):
            return judged
        checks = [NotTheMethod(weight=c.weight) if c.id == "iterates" else c for c in judged.key.checks]
        key = dataclasses.replace(judged.key, checks=tuple(checks))
        return self.subject.judged(judged.work.attempts, key).noting(*judged.notes)


def _without_drowned(sightings: Sightings) -> Sightings:
    """Where f is huge, differences of its values are mostly round-off, and show nothing of the method."""
    clear = {index: one for index, one in sightings.items() if one.blur < _DROWNED}
    return clear if len(clear) > 2 else sightings
