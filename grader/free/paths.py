"""Judges an iterative solver with a signature of its own by the path that it takes."""

import dataclasses
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from grader.answers.histories import Points
from grader.checks.attempt import Track
from grader.diagnosis.failures import is_endless
from grader.diagnosis.known import KnownMistake
from grader.free import messages
from grader.free.calling.plans import Plan
from grader.free.calling.roles import TUNING
from grader.free.checks import NotTheMethod
from grader.free.evidence.sightings import PRINTED_DIGITS, Sighting, sight
from grader.free.evidence.sweeping import sweep
from grader.free.final_point import looks_ahead
from grader.free.marking import mark
from grader.free.recognising import on_tracks, recognise, with_room
from grader.free.replay.directions import searches
from grader.free.replay.fits import Fit, agree, convince
from grader.free.replay.kinds import installed
from grader.free.replay.replaying import Replay
from grader.free.subject import Judged, Subject, Undecided
from grader.key.model import Key
from grader.sandbox.protocol import CaseRun

Sightings = Mapping[int, Sighting]

_UNEXPLAINED = ("iterates", "solution", "descent")
_SCALED_IDENTITY = re.compile(
    r"^ {2,4}[HB]\w*\s*=\s*[^-+\n]*([*/]\s*np\.(eye|identity)|(eye|identity)\(.*\)\s*[*/])", re.M
)


@dataclass(frozen=True)
class PathJudge:
    subject: Subject
    key: Key
    indices: Sequence[int]
    """Of the job's cases, among the exercise's."""
    plan: Plan

    def judge(self, runs: Sequence[CaseRun]) -> Judged | Undecided:
        subject, shape = self.subject, self.subject.key.cases[0].shape
        assert isinstance(shape, Points)
        ahead = looks_ahead(subject.key.id)
        sightings = {
            index: sight(case, run, shape, subject.told, look_ahead=ahead)
            for index, case, run in zip(self.indices, subject.job.cases, runs, strict=True)
        }
        has_history = 3 * sum(seen.has_history for seen in sightings.values()) > len(sightings)
        is_watched = any(run.trace for run in runs)
        if not is_watched and any(run.failure for run in runs[:2]) and not has_history:
            return mark(subject, sightings, {}, subject.key.mistakes)
        outcome: Judged | Undecided = Undecided("no_iterates")
        if is_watched or any(len(path) > 4 for seen in sightings.values() for path in seen.paths):
            outcome = self._decide(sightings)
            if isinstance(outcome, Judged) and not has_history:
                outcome = outcome.noting(messages.FROM_TRACE)
            if has_history or (isinstance(outcome, Judged) and outcome.named not in _UNEXPLAINED):
                return outcome
        if "max_iter" not in subject.told or "x0" not in subject.key.call.parameters:
            return outcome
        swept = self._decide(self._swept(sightings))
        if isinstance(swept, Undecided) or (is_watched and swept.named in _UNEXPLAINED):
            return outcome if is_watched else swept
        return swept.noting(messages.FROM_CAPS)

    def _swept(self, sightings: Sightings) -> Sightings:
        subject = self.subject
        is_own = self.plan.fixes_own_path(subject.key.call.parameters)
        tracks = [() if is_own else self._tracks(index, seen) for index, seen in sightings.items()]
        return {
            index: dataclasses.replace(
                seen.with_swept(rows),
                is_whole=not is_own,
                run=dataclasses.replace(seen.run, trace=seen.run.trace if is_own else ()),
            )
            for (index, seen), rows in zip(
                sightings.items(), sweep(subject.job, subject.sandbox, tracks), strict=True
            )
        }

    def _tracks(self, index: int, seen: Sighting) -> list[Track]:
        slack = 10 * PRINTED_DIGITS * (seen.run.value is None)
        return [Track(t.name, t.answer, t.envelope + slack) for t in self.subject.key.cases[index].tracks]

    def _decide(self, sightings: Sightings) -> Judged | Undecided:
        subject, exercise = self.subject, self.subject.key
        seen = {index: one for index, one in sightings.items() if one.paths}
        if not seen:
            return Undecided("no_iterates")
        if not len(exercise.cases[0].tracks[0].envelope):
            return self._by_properties(sightings, seen)
        replay = Replay(list(seen.values()), subject.told & set(exercise.call.parameters), self.plan.numbers)
        is_own = self.plan.fixes_own_path(exercise.call.parameters)
        is_differenced = any(one.blur > PRINTED_DIGITS for one in seen.values())
        keyed = None
        if not is_own:
            fits = [on_tracks(one, exercise.cases[index]) for index, one in seen.items()]
            keyed = self._marked(sightings, seen, fits, exercise.mistakes)
            if (
                convince(fits)
                or keyed.is_known_mistake
                or keyed.named not in (*_UNEXPLAINED, "other_method", "")
            ):
                if not is_differenced or convince(fits):
                    return keyed
            elif lenient := with_room(exercise.id, replay):
                return self._marked(sightings, seen, lenient, ()).noting(messages.REPLAYED)
            elif not is_differenced and "line_search" not in subject.told:
                return self._unless_in_doubt(keyed, fits, replay)
        catalogue = installed(self.key.plugins)
        if exercise.id not in catalogue:
            return keyed if keyed and not is_differenced else self._without_replay(sightings, seen)
        found = recognise(catalogue[exercise.id], replay, exercise.variants, catalogue)
        judged = self._marked(sightings, seen, found.fits, (found.named,) if found.named else ())
        if found.named:
            return _failing(subject, judged).noting(messages.REPLAYED)
        if not convince(found.fits):
            return self._unless_in_doubt(keyed or judged.noting(messages.REPLAYED), found.fits, replay)
        arrives = any(v.judged for v in judged.work.verdicts if v.check.id == "solution")
        if judged.share == 1 and not arrives and any(map(searches, seen.values())):
            return Undecided("never_arrives")
        return judged.noting(messages.REPLAYED)

    def _marked(
        self, sightings: Sightings, seen: Sightings, fits: Sequence[Fit], mistakes: tuple[KnownMistake, ...]
    ) -> Judged:
        return mark(self.subject, sightings, dict(zip(seen, fits, strict=True)), mistakes)

    def _unless_in_doubt(self, judged: Judged, fits: Sequence[Fit], replay: Replay) -> Judged | Undecided:
        """A misfit is a verdict only if no choice of the student's own could explain it."""
        subject, parameters = self.subject, self.subject.key.call.parameters
        if agree(fits):
            return self._too_short(judged, replay)
        if judged.named not in _UNEXPLAINED:
            return judged
        renamed = sum(name != role for name, role in subject.roles.items() if role in TUNING)
        is_secant = "line_search" in parameters and "hess" not in parameters
        doubts = (
            self.plan.has_switch,
            any(seen.blur for seen in replay.sightings),
            "x1" in subject.told or ("x0" in parameters and "x0" not in subject.told),
            renamed > ("project" not in parameters),
            is_secant and ("hess" in subject.told or bool(_SCALED_IDENTITY.search(subject.extract.source))),
            not {"line_search", "sigma"} & set(parameters) and any(map(searches, replay.sightings)),
        )
        return Undecided("own_choices") if any(doubts) else judged

    def _too_short(self, judged: Judged, replay: Replay) -> Judged | Undecided:
        """A loop that ends at once, or never gets going, is the student's doing."""
        is_stuck = all(len(path) <= 2 for seen in replay.sightings for path in seen.paths[:1])
        is_endless_run = 2 * sum(is_endless(seen.run.failure) for seen in replay.sightings) > len(
            replay.sightings
        )
        if is_stuck or is_endless_run or judged.work.unanswered:
            return _failing(self.subject, judged)
        return Undecided("too_few_steps")

    def _by_properties(self, sightings: Sightings, seen: Sightings) -> Judged:
        """A method without one path to follow, such as a section search."""
        choices = (
            [
                Fit(one.paths[min(choice, len(one.paths) - 1)], self.subject.key.cases[index].tracks[0])
                for index, one in seen.items()
            ]
            for choice in range(max(len(one.paths) for one in seen.values()))
        )
        marks = (self._marked(sightings, seen, fits, self.subject.key.mistakes) for fits in choices)
        return max(marks, key=lambda judged: judged.share)

    def _without_replay(self, sightings: Sightings, seen: Sightings) -> Judged | Undecided:
        if not self.key.public_only:
            return Undecided("no_replay")
        fits = {
            i: Fit(one.paths[0], Track("", one.paths[0], np.ones(min(len(one.paths[0]), 4))))
            for i, one in seen.items()
        }
        return mark(self.subject, sightings, fits, (), knows_method=False).noting(messages.NOT_REPLAYED)


def _failing(subject: Subject, judged: Judged) -> Judged:
    """Where no step departs and yet the method is not the one asked for."""
    if any(verdict.check.defining and any(verdict.failures()) for verdict in judged.work.verdicts):
        return judged
    checks = tuple(NotTheMethod(weight=c.weight) if c.id == "iterates" else c for c in judged.key.checks)
    return subject.judged(judged.work.attempts, dataclasses.replace(judged.key, checks=checks))
