"""Replay: reruns a method, a variant or a mistake with the steps and constants that a solver chose."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from grader.authoring.exercise import Exercise, Mistake, Solver, Variant
from grader.checks.attempt import FEWEST_ROWS, Track
from grader.checks.leeway import ON_THE_RAY
from grader.checks.trajectory import Trajectory, lengths
from grader.grading.matching.estimation import estimates
from grader.grading.matching.fits import HORIZON, Fit, best, comparable, convince, steps_of
from grader.grading.matching.following import follow, turns
from grader.grading.trajectory.call_points import distinct
from grader.key.in_process import InProcessRunner
from grader.problems.case import Array, Case

_ROUNDED_RATIO = 5e-3
_LONG_HORIZON, _TELLING_TURNS = 100, 2


@dataclass(frozen=True)
class Replay:
    """One solver's runs, to be compared with methods that are rerun with its choices."""

    trajectories: Sequence[Trajectory]
    """Each has at least one path."""
    given: Collection[str]
    """The statement's parameters whose value the solver was given."""
    numbers: Sequence[float]
    """Those in its code."""
    constants: Mapping[str, Sequence[float]] = field(default_factory=dict)
    """Those of them that it names as one of the statement's parameters."""

    def right(
        self, exercise: Exercise, variants: Collection[str] | None = None, *, may_restart: bool = False
    ) -> list[Fit]:
        """On each case, the reference or the accepted variant that fits best."""
        forms = right_forms(exercise, variants)
        return [best(self._fits(exercise, forms, one, may_restart=may_restart)) for one in self.trajectories]

    def restarting(self, exercise: Exercise, variants: Collection[str] | None = None) -> list[Fit] | None:
        """The fits with the method started afresh at will, if enough of its other steps show the method.

        Powell's rule may restart at every one of the first steps, so those from its first turn count too.
        """
        fits = self.right(exercise, variants, may_restart=True)
        if not convince(fits):
            return None
        later, shown = [], 0
        for one, fit in zip(self.trajectories, fits, strict=True):
            if turned := turns(one.case, comparable(fit.rows, _LONG_HORIZON), one.noise):
                later.append(replace(one, paths=[fit.rows[max(turned[0] - 1, 0) :]]))
        for one, fit in zip(
            later, replace(self, trajectories=later).right(exercise, variants, may_restart=True), strict=True
        ):
            if fit.departure is not None:
                return None
            shown += len(turns(one.case, fit.rows[: fit.steps + 1], one.noise))
        return fits if shown >= _TELLING_TURNS else None

    def method(self, exercise: Exercise) -> list[Fit] | None:
        """The fits with the method's right forms, or None as soon as a case departs."""
        return self._all(exercise, right_forms(exercise, None))

    def mistake(self, exercise: Exercise) -> tuple[Mistake, list[Fit]] | None:
        """The known mistake that fits every case, and fits longest."""
        found = [
            (mistake, fits)
            for mistake in exercise.mistakes
            for solver in mistake.forms
            if (fits := self._all(exercise, [Variant(mistake.id, solver)])) is not None
        ]
        return max(found, key=lambda pair: steps_of(pair[1]), default=None)

    def hides_a_count(self, exercise: Exercise, fits: Sequence[Fit]) -> bool:
        """Whether it fits as well with no limit for a count that it fixes for itself, such as a memory."""
        own = exercise.method.own
        counts = {n for n, role in own.items() if role.usual and type(role.usual[0]) is int} - {*self.given}
        endless = dict.fromkeys(counts, _LONG_HORIZON)
        runs = [replace(one, case=one.case.given(**endless)) for one in self.trajectories]
        unlimited = counts and Replay(runs, {*self.given, *counts}, self.numbers).method(exercise)
        return bool(unlimited and steps_of(unlimited) >= steps_of(fits))

    def simplest(self, exercises: Sequence[Exercise]) -> Exercise | None:
        """The first of those that fit about as long as any."""
        found = []
        for exercise in exercises:
            if (fits := self.method(exercise)) is not None and convince(fits):
                found.append((exercise, steps_of(fits)))
                if not any(fit.is_open for fit in fits):
                    break
        longest = max((steps for _, steps in found), default=0)
        return next((exercise for exercise, steps in found if steps >= 0.8 * longest), None)

    def _all(self, exercise: Exercise, forms: Sequence[Variant]) -> list[Fit] | None:
        fits = []
        for one in self.trajectories:
            fits.append(best(self._fits(exercise, forms, one)))
            if fits[-1].departure is not None:
                return None
        return fits

    def _fits(
        self, exercise: Exercise, forms: Sequence[Variant], one: Trajectory, *, may_restart: bool = False
    ) -> Iterator[Fit]:
        beginnings: dict[bytes, Array] = {}
        for path in one.paths:
            beginnings.setdefault(path[: HORIZON + 1].tobytes(), path)
        for rows in beginnings.values():
            estimated = estimates(
                exercise.completed_method, self.given, one, rows, self.numbers, self.constants
            )
            for case in (other for guess in estimated for other in self._with_stand_ins(exercise, guess)):
                for form in forms:
                    if "line_search" in exercise.parameters:
                        yield follow(form.id, form.solver, case, rows, one.noise, may_restart=may_restart)
                    else:
                        # Most estimates go wrong at once, and need not be run any further.
                        brief = _rerun(form.id, form.solver, case, rows, one.noise, FEWEST_ROWS - 1)
                        is_wrong = brief.departure is not None
                        yield brief if is_wrong else _rerun(form.id, form.solver, case, rows, one.noise)

    def _with_stand_ins(self, exercise: Exercise, case: Case) -> Iterator[Case]:
        """The case with each function that the solver may use for an oracle that it lacks, and as it is."""
        lacking = {name: own for name, own in exercise.stand_ins.items() if name not in self.given}
        for choice in product(*([*own, None] for own in lacking.values())):
            yield case.given(**{name: one for name, one in zip(lacking, choice, strict=True) if one})


def right_forms(exercise: Exercise, variants: Collection[str] | None) -> list[Variant]:
    """The reference, and the variants with these ids; by default all of them."""
    accepted = [variant for variant in exercise.variants if variants is None or variant.id in variants]
    return [Variant("reference", exercise.reference), *accepted]


def _rerun(name: str, solver: Solver, case: Case, rows: Array, noise: float, steps: int = HORIZON) -> Fit:
    """The fit with a method whose path its parameters fix."""
    known = comparable(rows[: steps + 1])
    changes = {"x0": rows[0] if np.ndim(case["x0"]) else rows[0, 0], "tol": 0.0} if "x0" in case else {}
    value = InProcessRunner()(solver, case.given(**changes, max_iter=len(known) - 1)).value
    if not isinstance(value, np.ndarray) or value.size != len(value) * rows.shape[1]:
        return Fit(rows, Track(name, np.full_like(rows[:1], np.nan), np.zeros(1)))
    answer = value.reshape(len(value), -1)[: len(known)]
    if (answer[1:] == answer[:-1]).all(axis=1).any():
        # A rejected step repeats its point, and the solver's own repeats are never compared.
        longer = InProcessRunner()(solver, case.given(**changes, max_iter=len(known) + HORIZON)).value
        moves = distinct(longer.reshape(len(longer), -1)) if isinstance(longer, np.ndarray) else answer
        answer = moves[: len(known)] if len(moves) > 1 else answer
    sizes = np.concatenate([[0], lengths(np.diff(known[: len(answer)], axis=0))])
    if "x0" not in case and rows.shape[1] == 2:
        answer = answer[:6]
        return Fit(rows, Track(name, answer, np.full(len(answer), _ROUNDED_RATIO * np.ptp(rows[0]))))
    envelope = (ON_THE_RAY + 10 * noise) * np.cumsum(sizes) + (1e-9 + 5 * noise) * (1 + lengths(answer))
    return Fit(rows, Track(name, answer, envelope))
