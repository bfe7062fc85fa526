"""Runs a method with a line search that takes the student's steps, for as long as their directions agree."""

import dataclasses
import math
from contextlib import suppress
from typing import Any

import numpy as np

from grader.authoring.exercise import Solver, required_parameters
from grader.checks.leeway import ON_THE_RAY
from grader.checks.trajectory import lengths
from grader.grading.matching.fits import Fit, along, comparable
from grader.problems import oracles
from grader.problems.case import OBJECTIVE, Array, Case

_GUARD = 1e-7
"""Room for a tiny constant added to sᵀy."""
_SAFEGUARDED = 1e-5
"""Below this sᵀy, right solvers skip, restart or damp, each in its own way."""
_PROBE = 1e-5
"""A first move this much shorter than a later one is a difference of gradients, and excuses nothing."""
_CALL_LIMIT = 2000


class _End(Exception):
    """There is nothing more to compare."""


def follow(
    name: str, solver: Solver, case: Case, rows: Array, noise: float, *, may_restart: bool = False
) -> Fit:
    """The fit with a solver that is given the student's step lengths.

    A step along −∇f starts it afresh where it breaks down, and with `may_restart` anywhere.
    """
    follower = _Follower(case, comparable(rows), noise)
    start = 0
    while True:
        follower.run(solver, start)
        k = len(follower.predicted) - 1 - follower.has_departed
        has_room = follower.is_open or (may_restart and follower.has_departed)
        if not (has_room and k > start and follower.is_steepest(k)):
            fit = along(name, rows, np.array(follower.predicted), follower.slack[: len(follower.predicted)])
            return dataclasses.replace(fit, is_open=follower.is_open)
        start = k


def turns(case: Case, rows: Array, noise: float) -> list[int]:
    """The steps that are not along −∇f, and so show which method it is."""
    follower = _Follower(case, rows, noise)
    return [k for k in range(len(rows) - 1) if not follower.is_steepest(k)]


class _Follower:
    def __init__(self, case: Case, rows: Array, noise: float) -> None:
        self._case, self._rows, self._steps = case, rows, np.diff(rows, axis=0)
        self._gradients = np.array([case[OBJECTIVE].gradient(x) for x in rows])
        curvatures = (self._steps * np.diff(self._gradients, axis=0)).sum(axis=1)
        sizes = lengths(self._steps)
        if len(sizes) and sizes[0] < _PROBE * sizes.max():
            curvatures[:] = np.inf
        self._least_curvature = np.minimum.accumulate(np.concatenate([[np.inf, np.inf], curvatures]))
        blurred = noise / np.minimum(lengths(self._gradients[:-1]), 1)
        guarded = _GUARD / np.maximum(self._least_curvature[: len(rows)], _SAFEGUARDED)
        self.slack = np.minimum(ON_THE_RAY + guarded + np.concatenate([[0], blurred]), 0.03)
        self.predicted = [rows[0]]
        self.has_departed = self.is_open = False

    def run(self, solver: Solver, start: int) -> None:
        del self.predicted[start + 1 :]
        self.has_departed = self.is_open = False
        case = self._case.given(x0=self._rows[start], tol=0.0, max_iter=len(self._steps) - start)
        names = required_parameters(solver)
        values = oracles.arguments(case, names, oracles.OracleLog(_CALL_LIMIT))
        values |= {
            name: own for name, own in (("grad", self._grad), ("line_search", self._search)) if name in names
        }
        with suppress(Exception, oracles.CallLimitReached):
            taken = np.diff(np.array(solver(**values), dtype=float), axis=0)
            # A mistake may ignore the step that it was given.
            del self.predicted[start + 1 :]
            for step in taken[: len(self._steps) - start]:
                self._compare(step)

    def is_steepest(self, k: int) -> bool:
        step, g = self._steps[k], self._gradients[k]
        return _length(step + _length(step) / _length(g) * g) <= float(self.slack[k + 1]) * _length(step)

    def _grad(self, x: Array) -> Any:
        """The gradient at the student's own nearest iterate, so that no drift builds up."""
        return self._gradients[lengths(self._rows - x).argmin()].copy()

    def _search(self, x: Array, d: Array) -> float:
        k = len(self.predicted) - 1
        if k == len(self._steps):
            raise _End
        alpha = _length(self._steps[k]) / _length(d)
        self._compare(alpha * d)
        return alpha

    def _compare(self, step: Array) -> None:
        k = len(self.predicted) - 1
        self.has_departed = not _length(step - self._steps[k]) <= self.slack[k + 1] * _length(self._steps[k])
        is_open = self._least_curvature[k + 1] < _SAFEGUARDED or (k > 0 and self._gradients[k].dot(step) >= 0)
        if self.has_departed and is_open:
            self.has_departed, self.is_open = False, True
            raise _End
        self.predicted.append(self._rows[k] + step)
        if self.has_departed:
            raise _End


def _length(vector: Array) -> float:
    return math.sqrt(vector.dot(vector))
