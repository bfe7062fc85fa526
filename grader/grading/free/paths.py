"""Judges an iterative solver with a signature of its own by the path that it takes."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

from grader.analysis import idioms
from grader.analysis.code import Code
from grader.answers.histories import Points
from grader.checks.attempt import FEWEST_ROWS, Track
from grader.grading.diagnosis.failures import is_endless
from grader.grading.free import messages
from grader.grading.free.deciding import UNEXPLAINED, Decider
from grader.grading.free.final_point import looks_ahead
from grader.grading.free.marking import Sightings, mark
from grader.grading.free.recognising import WITHOUT_ORACLES, established
from grader.grading.free.subject import Judged, Undecided
from grader.grading.trajectory.sweep import ignores_cap, sweep
from grader.grading.trajectory.tracing import PRINTED_DIGITS, Sighting, sight
from grader.sandbox.protocol import CaseRun


@dataclass(frozen=True)
class PathJudge:
    decider: Decider
    indices: Sequence[int]
    """Of the job's cases, among the exercise's."""

    def judge(self, runs: Sequence[CaseRun]) -> Judged | Undecided:
        """By its history or its trace, and where those do not settle it, by a sweep of its cap."""
        subject = self.decider.subject
        sightings = self._sightings(runs)
        ended = [seen for seen in sightings.values() if not seen.run.failure]
        has_history = 3 * sum(seen.has_history for seen in ended) > len(ended)
        is_watched = any(run.trace for run in runs)
        if not is_watched and not has_history:
            if idioms.waits_for_zero(self.decider.plan.code) and any(is_endless(run.failure) for run in runs):
                waiting = [established(m) for m in subject.key.mistakes if m.id == "waits_for_zero"]
                return mark(subject, sightings, {}, tuple(waiting))
            if _gives_up(runs, subject.code):
                return Undecided("no_iterates")
            if any(run.failure for run in runs[:2]):
                return mark(subject, sightings, {}, subject.key.mistakes)
        if not is_watched and subject.told & {"f", "grad", "g"} and not subject.told & {"Q", "A"}:
            return mark(subject, sightings, {}, (WITHOUT_ORACLES,))
        can_sweep = "max_iter" in subject.told and "x0" in subject.key.call.parameters
        longest = max((len(path) for seen in sightings.values() for path in seen.paths), default=0)
        outcome: Judged | Undecided = Undecided("no_iterates")
        if is_watched or has_history or (longest > FEWEST_ROWS and not can_sweep):
            outcome = self.decider.decide(sightings)
        if isinstance(outcome, Judged) and not has_history:
            outcome = outcome.noting(messages.FROM_TRACE)
        if isinstance(outcome, Undecided) and not (can_sweep or is_watched or has_history):
            waits = idioms.waits_for_zero(self.decider.plan.code)
            return self._by_printing(sightings) or (Undecided("waits_for_zero") if waits else outcome)
        if not can_sweep or has_history or (isinstance(outcome, Judged) and outcome.named not in UNEXPLAINED):
            return outcome
        swept = self._by_sweep(sightings)
        if isinstance(swept, Undecided) or (is_watched and swept.named in UNEXPLAINED):
            return outcome if is_watched else swept
        return swept.noting(messages.FROM_CAPS)

    def _sightings(self, runs: Sequence[CaseRun]) -> Sightings:
        subject = self.decider.subject
        shape, ahead = subject.key.cases[0].shape, looks_ahead(subject.key.id)
        assert isinstance(shape, Points)
        return {
            index: sight(case, run, shape, subject.told, look_ahead=ahead)
            for index, case, run in zip(self.indices, subject.job.cases, runs, strict=True)
        }

    def _by_printing(self, sightings: Sightings) -> Judged | None:
        """What it prints may be anything, so this counts only where it is the method or a known mistake."""
        read = self.decider.decide({index: seen.with_printed() for index, seen in sightings.items()})
        is_telling = isinstance(read, Judged) and (read.share == 1 or read.is_known_mistake)
        return read.noting(messages.FROM_PRINTING) if isinstance(read, Judged) and is_telling else None

    def _by_sweep(self, sightings: Sightings) -> Judged | Undecided:
        subject, is_own = self.decider.subject, self.decider.has_own_path
        tracks = [() if is_own else self._tracks(index, seen) for index, seen in sightings.items()]
        tables = sweep(subject.job, subject.sandbox, tracks)
        if ignores_cap(tables, subject.job.cases):
            return Undecided("no_iterates")
        swept = {
            index: dataclasses.replace(
                seen.with_swept(rows),
                is_whole=not is_own,
                run=dataclasses.replace(seen.run, trace=seen.run.trace if is_own else ()),
            )
            for (index, seen), rows in zip(sightings.items(), tables, strict=True)
        }
        return self.decider.decide(swept)

    def _tracks(self, index: int, seen: Sighting) -> list[Track]:
        slack = 10 * PRINTED_DIGITS * (seen.run.value is None)
        tracks = self.decider.subject.key.cases[index].tracks
        return [Track(track.name, track.answer, track.envelope + slack) for track in tracks]


def _gives_up(runs: Sequence[CaseRun], code: Code) -> bool:
    """It raises an error of its own at its cap, so no lower cap would show an iterate."""
    failures = [run.failure for run in runs if run.failure]
    is_own = (f.kind == "exception" and idioms.raises(code, f.exception) for f in failures)
    return 0 < len(failures) < len(runs) and all(is_own)
