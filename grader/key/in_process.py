"""Runs the reference, a variant or a mistake in this process, as the sandbox runs a student's function."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np

from grader.authoring.assignment.settings import ExerciseSettings
from grader.authoring.exercise import Exercise
from grader.authoring.solvers import CALL_LIMIT, Solver, required_parameters
from grader.checks.iterates import NOISE
from grader.problems import oracles
from grader.problems.case import FROM_A_FAMILY, OBJECTIVE, Array, Case
from grader.sandbox.plain import to_plain
from grader.sandbox.protocol import CaseRun, Failure

_NOISY_INPUTS = ("x0", "Q", "A", "b")


@dataclass(frozen=True)
class InProcessRunner:
    """Runs a trusted solver on a case."""

    convert_tol: Callable[[float], Any] | None = None
    """Turns `tol` into the stop rule that the assignment chose."""
    call_limit: int = CALL_LIMIT

    def __call__(self, solver: Solver, case: Case) -> CaseRun:
        log = oracles.OracleLog(self.call_limit)
        values = oracles.arguments(case, required_parameters(solver), log)
        if self.convert_tol and "tol" in values:
            values["tol"] = self.convert_tol(values["tol"])
        try:
            with np.errstate(all="ignore"):
                return CaseRun(to_plain(solver(**values)), calls=log.calls, trace=log.trace)
        except oracles.CallLimitReached:
            failure = Failure("cut")
        except Exception as error:
            failure = Failure("exception", type(error).__name__, str(error))
        return CaseRun(failure=failure, calls=log.calls, trace=log.trace)


def with_noise(case: Case, seed: int) -> Case:
    """The case with round-off of its own on the inputs, and on each value and gradient."""
    rng = np.random.default_rng(seed)
    inputs = {name: case[name] for name in _NOISY_INPUTS if name in case}
    if FROM_A_FAMILY in case.facts:
        # Whole numbers may be labels or counts.
        floats = {n: v for n, v in case.values.items() if isinstance(v, float | np.ndarray)}
        inputs = {name: value for name, value in floats.items() if name == "x0" or np.any(value % 1)}
    noisy = {
        name: value * (1 + NOISE * rng.standard_normal(np.shape(value))) for name, value in inputs.items()
    }
    if FROM_A_FAMILY in case.facts and "x0" in noisy:
        noisy["x0"] += NOISE * rng.standard_normal(np.shape(case["x0"])) * (not np.any(case["x0"]))
    if OBJECTIVE in case and not getattr(case[OBJECTIVE], "is_scalar", False):
        noisy[OBJECTIVE] = _Noisy(
            case[OBJECTIVE], 1 + NOISE * rng.standard_normal((31, case[OBJECTIVE].size))
        )
    return case.given(**noisy)


class _Noisy:
    def __init__(self, objective: Any, factors: Array) -> None:
        self.size, self.hessian, self.__wrapped__ = objective.size, objective.hessian, objective
        self._vectors, self._numbers = cycle(list(factors)), cycle(factors[:, 0].tolist())

    def value(self, x: Array) -> float:
        return float(self.__wrapped__.value(x) * next(self._numbers))

    def gradient(self, x: Array) -> Array:
        gradient: Array = self.__wrapped__.gradient(x) * next(self._vectors)
        return gradient

    def __getattr__(self, name: str) -> Any:
        """An oracle of the objective's own."""
        member = getattr(self.__wrapped__, name)

        def noisy(*given: Any, **named: Any) -> Any:
            answer = member(*given, **named)
            if not isinstance(answer, float | np.ndarray) or np.result_type(answer).kind != "f":
                return answer
            return answer * next(self._vectors if np.shape(answer)[-1:] == (self.size,) else self._numbers)

        return noisy if callable(member) else member


def runner_for(exercise: Exercise, settings: ExerciseSettings) -> InProcessRunner:
    stop_rule, stop = exercise.stop_rule, settings.stop
    if stop_rule is None or stop is None or stop == "gradient":
        return InProcessRunner()
    return InProcessRunner(lambda tol: stop_rule(stop, tol, settings.patience))
