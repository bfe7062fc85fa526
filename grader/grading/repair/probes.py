"""The cases on which edits are sifted, the cheapest and most telling first."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from grader.answers.histories import Points, Triples
from grader.answers.values import Truth, Word
from grader.checks.attempt import Attempt, Expected
from grader.checks.iterates import Iterates
from grader.checks.progress import Calls
from grader.checks.trajectory import lengths
from grader.checks.values import Value
from grader.grading.evaluation import Evaluation
from grader.grading.installed import installed_exercises
from grader.grading.matching.fits import Fit
from grader.grading.matching.replay import Replay
from grader.grading.running import Runs
from grader.grading.trajectory.tracing import traced
from grader.key.signatures import rows_of
from grader.problems.case import Array, Case
from grader.sandbox.protocol import CaseRun
from grader.sandbox.trials import Landmarks, Probe

_ROWS = 12
_SLACK, _NEAR_THE_END = 1e-6, 0.02
_OWN_STEPS, _AN_OWN_STEP = 8, 120
"""How much longer a solver may run if it chooses its own steps, and the passes for one such step."""


@dataclass(frozen=True)
class Probing:
    """A probe with its case."""

    index: int
    """Among the exercise's cases."""
    case: Case
    probe: Probe


@dataclass(frozen=True)
class Prober:
    """Makes the probes for one evaluation. No number of a hidden case's answer goes into any."""

    evaluation: Evaluation
    runs: Runs
    wants_the_reference: bool = False
    """Where many answers are right, only the reference's will do."""

    @property
    def has_many_answers(self) -> bool:
        """Whether the checks take other answers than the reference's, which the work may still be after."""
        expected = self.runs.exercise.cases[0]
        is_numeric = not isinstance(expected.shape, Truth | Word)
        return self._has_the_keys_path and is_numeric and not self._landmarks(expected)

    def first(self) -> list[Probing]:
        """A glance at the first wrong step of a public case, that case in full, and one more that fails."""
        cheapest = sorted(self.runs.indices, key=self._expense)
        wrong = [index for index in cheapest if self.fails(index)]
        public = [index for index in cheapest if index < self.runs.exercise.public_cases]
        first = next((index for index in public if index in wrong), (public or wrong)[0])
        others = [index for index in wrong if index != first][: 1 if first in wrong else 2]
        if self.wants_the_reference:
            others[:0] = [index for index in public[:3] if index not in (first, *others)]
        whole = [self.whole(index) for index in (first, *others)]
        return [*self._glance(whole[0]), *whole]

    def fails(self, index: int) -> bool:
        failed = self.evaluation.card.failed
        return failed[index] if failed else True

    def whole(self, index: int) -> Probing:
        runs = self.runs
        expected, case = self._expected(index), runs.job.cases[list(runs.indices).index(index)]
        workings, slower = runs.exercise.workings, 1 if self._has_the_keys_path else _OWN_STEPS
        probe = Probe(
            passes=min(slower, 3) * _passes(expected),
            calls=slower * sum(expected.calls.values()),
            must_change=self.fails(index) and not self.evaluation.match.doubt,
            counts_calls=runs.job.trace or any(check.id == Calls.id for check in runs.exercise.checks),
        )
        if index < len(workings.values):
            named = frozenset(workings.values[index])
            probe = replace(probe, known=named.union(workings.parts[index]), named=named)
        if index < runs.exercise.public_cases:
            probe = replace(probe, landmarks=self._landmarks(expected), path=self._path(expected))
        longest = max(len(track.answer) for track in expected.tracks) if self._has_a_path(expected) else 0
        if self._has_the_keys_path and self._cap and 0 < longest + 3 < case[self._cap] and probe.landmarks:
            # A run that fails to stop is known for one as soon as it is longer than any right one.
            case = case.given(**{self._cap: longest + 3})
        return Probing(index, Case(case.values), probe)

    @cached_property
    def _cap(self) -> str:
        """The argument that limits its steps."""
        cap = self.runs.call.method.name_of("max_iter")
        return cap if cap in self.runs.call.given else ""

    @cached_property
    def _has_the_keys_path(self) -> bool:
        call = self.runs.call
        limits = [name for name, role in call.method.roles.items() if role in ("tol", "max_iter")]
        return call.is_complete([*self.runs.exercise.optional, *limits])

    def _has_a_path(self, expected: Expected) -> bool:
        return isinstance(expected.shape, Points) and len(expected.tracks[0].envelope) > 0

    def _path(self, expected: Expected) -> list[Array]:
        has_rows = self._has_a_path(expected) or isinstance(expected.shape, Triples)
        return list(expected.reference[:_ROWS, : expected.sizes[0]]) if has_rows and expected.calls else []

    def _steps(self, index: int) -> int | None:
        attempts = self.evaluation.card.attempts
        return steps_followed(replace(attempts[index], expected=self._expected(index))) if attempts else 0

    def _expected(self, index: int) -> Expected:
        expected = self.runs.exercise.cases[index]
        if not (self.wants_the_reference and isinstance(expected.shape, Points)):
            return expected
        envelope = _SLACK * (1 + lengths(expected.reference))
        return replace(expected, tracks=(replace(expected.tracks[0], envelope=envelope),))

    def _expense(self, index: int) -> tuple[bool, bool, int, int]:
        exercise = self.runs.exercise
        expected, steps = exercise.cases[index], self._steps(index) if self._has_the_keys_path else 0
        is_unknown = index >= len(exercise.workings.values)
        return (
            expected.is_trivial,
            is_unknown,
            _ROWS if steps is None else min(steps, _ROWS),
            _passes(expected),
        )

    def _landmarks(self, expected: Expected) -> list[Landmarks]:
        checks, method = self.runs.exercise.checks, self.runs.call.method
        if not self._has_the_keys_path:
            is_due = self._has_a_path(expected) and Attempt(expected, CaseRun(), None).should_converge
            if not (is_due and (method.searches or method.has("hess"))):
                return []
            end = expected.reference[-1:]
            return [Landmarks(end, _NEAR_THE_END * (1 + np.abs(end)), 1)]
        if self._has_a_path(expected):
            return self._iterates(expected, 1, 4 * _ROWS if self.wants_the_reference else _ROWS)
        loose = next((check for check in checks if check.id == Iterates.id), None)
        if isinstance(expected.shape, Triples) and (tolerance := getattr(loose, "tolerance", 0)):
            rows = expected.reference[:_ROWS]
            rows = rows[:, : expected.sizes[0]] if getattr(loose, "points_only", False) else rows
            return [Landmarks(rows, 10 * tolerance * (1 + np.abs(rows).max()), max(len(rows) - 1, 1))]
        value = next((check for check in checks if isinstance(check, Value)), None)
        value = Value(tolerance=_SLACK) if self.wants_the_reference else value
        if value is None or isinstance(expected.shape, Truth | Word) or not expected.reference.size:
            return []
        allowed = np.max(expected.case.facts.get("allowed", 0))
        answers = _distinct([track.answer.reshape(-1, 1) for track in expected.tracks])
        return [
            Landmarks(row, 2 * (allowed + value.tolerance * (value.floor + np.abs(row))), len(row))
            for row in answers
        ]

    def _iterates(self, expected: Expected, start: int, end: int) -> list[Landmarks]:
        """Nearly all of these rows; or the last, of a solver that may keep no history and call no oracle."""
        runs, found = self.runs, {}
        may_hide = not expected.calls and (runs.function.call.free or self._returns_no_history)
        for track in reversed(expected.tracks):
            horizon = len(track.envelope)
            kept = [*range(min(start, horizon - 1), min(horizon, end))] if horizon else []
            if may_hide and end >= _ROWS:
                kept = (
                    sorted({*kept, max(horizon - 2, 0), horizon - 1}) if horizon == len(track.answer) else []
                )
            rows = track.answer[kept]
            slack = track.envelope[kept, None] + _SLACK * runs.function.call.free * (1 + np.abs(rows))
            least = min(len(rows), 1) if may_hide else max(len(rows) - 2, min(len(rows), 1))
            found[rows.round(9).tobytes()] = Landmarks(rows, slack, least)
        return list(found.values())

    @cached_property
    def _returns_no_history(self) -> bool:
        return any(a.trajectory and a.trajectory.source != "returned" for a in self.evaluation.card.attempts)

    def _glance(self, whole: Probing) -> list[Probing]:
        expected, probe = self._expected(whole.index), whole.probe
        if whole.index >= self.runs.exercise.public_cases:
            return []
        if not self._has_the_keys_path:
            return self._glance_at_directions(whole) if self._has_a_path(expected) and expected.calls else []
        steps, length = (
            self._steps(whole.index),
            len(expected.reference) if expected.reference.ndim == 2 and probe.landmarks else 0,
        )
        if isinstance(expected.shape, Triples) and length > 1 and self._cap:
            k, landmarks = 0, [marks._replace(rows=marks.rows[:1], least=1) for marks in probe.landmarks]
        elif self._cap and (k := 2 if steps is None else steps + 1) < min(length - 1, _ROWS):
            landmarks = self._iterates(expected, k, k + 3)
        else:
            return []
        passes, calls = (total * (k + 2) // length for total in (probe.passes, probe.calls))
        glance = replace(
            probe, passes=20 + passes, calls=calls, landmarks=landmarks, must_change=False, is_glance=True
        )
        return [Probing(whole.index, whole.case.given(**{self._cap: k + 1}), glance)]

    def _glance_at_directions(self, whole: Probing) -> list[Probing]:
        """Steps of its own still have to be along the method's directions, up to its first wrong one."""
        fit = replayed(self.runs, whole.index)
        k = fit.departure if fit and fit.departure else 1
        path = fit.track.answer if fit and fit.departure else self.runs.exercise.cases[whole.index].reference
        moves = np.diff(path[: k + 1], axis=0)
        if not (self.runs.call.method.has("x0") and self.runs.call.method.problem == "smooth" and len(moves)):
            return []
        rays = [
            (start, move / size) for start, move in zip(path, moves, strict=False) if (size := _length(move))
        ]
        calls = (
            10 + int(1.5 * _calls_before(self.runs, whole.index, fit.rows[k])) if fit and fit.departure else 0
        )
        glance = Probe(
            calls or _AN_OWN_STEP,
            calls,
            known=whole.probe.known,
            named=whole.probe.named,
            rays=rays,
            path=list(fit.rows[:k]) if fit and fit.departure else (),
            is_glance=True,
        )
        return [
            Probing(whole.index, whole.case.given(**{self._cap: k + 1}) if self._cap else whole.case, glance)
        ]


def replayed(runs: Runs, index: int) -> Fit | None:
    """One case's iterates beside the method's, replayed with the solver's own steps, if it can be."""
    call, exercise = runs.call, installed_exercises(runs.function.key.plugins).get(runs.exercise.catalogue_id)
    if not (exercise and call.binding and call.method.replayable):
        return None
    place = list(runs.indices).index(index)
    job = replace(runs.job, cases=[runs.job.cases[place]])
    alone = replace(runs, job=job, seen=replace(runs.seen, runs=[runs.seen.runs[place]]), indices=[index])
    trajectory = traced(alone).get(index)
    if not (trajectory and trajectory.paths):
        return None
    replay = Replay([trajectory], call.given & set(call.method.roles), call.numbers, call.constants)
    return replay.right(exercise, runs.exercise.variants)[0]


def steps_followed(attempt: Attempt) -> int | None:
    """For how many steps a case keeps to the method. None if it never leaves it, or has no one path."""
    rows, tracks = rows_of(attempt), [track for track in attempt.expected.tracks if len(track.envelope)]
    if not tracks or rows.shape[1:] != tracks[0].answer.shape[1:]:
        return 0 if tracks else None
    departures = [track.departure(rows) for track in tracks]
    if None in departures:
        return None if attempt.followed else len(rows) - 1
    return max(max(k or 0 for k in departures) - 1, 0)


def _calls_before(runs: Runs, index: int, point: Array) -> int:
    trace = runs.seen.runs[list(runs.indices).index(index)].trace[:500]
    near = (n for n, (_, x) in enumerate(trace) if np.abs(x - point).max() < 1e-4 * (1 + np.abs(point).max()))
    return next(near, _AN_OWN_STEP)


def _passes(expected: Expected) -> int:
    arrays = (value for value in expected.case.values.values() if isinstance(value, np.ndarray))
    rows = len(expected.reference) if expected.reference.ndim == 2 else 1
    return (
        40 + 3 * sum(expected.calls.values()) + (2 * rows + 4) * min(max(map(np.size, arrays), default=1), 50)
    )


def _length(vector: Array) -> float:
    return float(np.nan_to_num(np.linalg.norm(vector), posinf=0))


def _distinct(answers: list[Array]) -> list[Array]:
    return list({answer.round(9).tobytes(): answer for answer in answers}.values())
