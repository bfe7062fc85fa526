"""When the run ends. It is judged on the student's own iterates, give or take one."""

from abc import abstractmethod
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from grader.checks.attempt import Attempt
from grader.checks.check import Check, in_steps
from grader.checks.trajectory import lengths
from grader.feedback import Finding
from grader.problems.case import REGION, Array
from grader.text import Text

_SUMMARIES = {
    "early": Text(
        "It stops at step {steps}, before the stopping rule is met.",
        "Se detiene en el paso {steps}, antes de que se cumpla el criterio de parada.",
    ),
    "late": Text(
        "It takes {steps} steps, although it should have stopped after {due}.",
        "Da {steps} pasos, aunque debía detenerse tras {due}.",
    ),
    "over": Text(
        "It takes {steps} steps, more than `max_iter` allows.",
        "Da {steps} pasos, más de los que permite `max_iter`.",
    ),
}
_UNTIL_MET = Text("more, until the stopping rule is met", "más, hasta cumplir el criterio de parada")
_RUNS_ON = Text(
    "It goes on until it is far more accurate than `tol` asks.",
    "Sigue hasta alcanzar mucha más precisión de la que pide `tol`.",
)


@dataclass(frozen=True, kw_only=True)
class Stop(Check):
    rule: str = "gradient"
    """One of the course's five, or `projected`, `gap` (Frank–Wolfe's) or `width` (of an interval)."""
    patience: int = 1
    margin: float = 1.0
    """Without a path to follow, a last iterate left out shows only as a residual within this factor."""
    is_chosen: bool = False
    """The assignment names the rule, so it also holds for a solver that would choose its own."""

    id = "stop"
    title = Text("Stops when it should", "Se detiene cuando debe")
    fault = Text("The run does not end when it should.", "La ejecución no termina cuando debe.")

    def judge(self, attempt: Attempt) -> Finding:
        steps, tol, cap = attempt.steps, attempt.case["tol"], attempt.case.get("max_iter", 10**9)
        if attempt.ends_with_track:
            return _finding(steps, len(attempt.track.answer) - 1, "")
        met = np.flatnonzero(self._met(attempt, attempt.answer[: min(cap, 5000) + 1], tol))
        if len(met):
            return _finding(steps, int(met[0]), "late" if steps > met[0] + 1 else "")
        if steps >= cap - 1:
            return _finding(steps, cap, "over" if steps > cap + 1 else "")
        if self.is_one_step_short(attempt):
            return _finding(steps, steps + 1, "")
        if attempt.followed and len(attempt.track.answer) > steps + 2:
            return _finding(steps, len(attempt.track.answer) - 1, "early")
        # On a path of its own, nothing tells how many more steps it needed.
        return replace(_finding(steps, steps, "early"), expected=_UNTIL_MET)

    def is_one_step_short(self, attempt: Attempt) -> bool:
        return bool(self._met(attempt, attempt.answer, self.margin * attempt.case["tol"])[-1])

    def _met(self, attempt: Attempt, rows: Array, tol: float) -> NDArray[np.bool_]:
        if self.rule == "width":
            return np.abs(rows[:, 1] - rows[:, 0]) <= tol
        if self.rule == "step":
            return self._short_steps(rows, tol)
        gradients = np.array([attempt.objective.gradient(x) for x in rows])
        if self.rule == "projected":
            targets = [attempt.case[REGION].project(z) for z in rows - attempt.case["s"] * gradients]
            return lengths(np.array(targets) - rows) <= tol
        if self.rule == "gap":
            targets = [attempt.case[REGION].minimise_linear(g) for g in gradients]
            return np.asarray((gradients * (rows - np.array(targets))).sum(axis=1) <= tol)
        if self.rule == "max-norm":
            return np.asarray(np.abs(gradients).max(axis=1) <= tol)
        norms = lengths(gradients)
        small = norms <= (tol * norms[0] if self.rule == "relative" else tol)
        return small | self._short_steps(rows, tol) if self.rule == "either" else small

    def _short_steps(self, rows: Array, tol: float) -> NDArray[np.bool_]:
        short = np.concatenate([[False], lengths(np.diff(rows, axis=0)) <= tol])
        return np.convolve(short, np.ones(self.patience))[: len(rows)] >= self.patience


@dataclass(frozen=True, kw_only=True)
class Count(Check):
    """For a method whose number of steps the inputs fix."""

    slack: int = 1
    of: str = ""
    """An argument with one item for each step. The count then holds for a solver with its own steps too."""

    id, title, fault = Stop.id, Stop.title, Stop.fault

    def judge(self, attempt: Attempt) -> Finding:
        steps = attempt.steps
        due = len(attempt.case[self.of]) if self.of else len(attempt.expected.reference) - 1
        too_many = "late" if "tol" in attempt.case or "max_iter" not in attempt.case else "over"
        sign = "" if abs(steps - due) <= self.slack else "early" if steps < due else too_many
        return _finding(steps, due, sign, self.slack)


@dataclass(frozen=True, kw_only=True)
class UnseenStop(Check):
    """For a method with no one path, of which only a run that goes on far too long can be told."""

    id, title, fault = Stop.id, Stop.title, Stop.fault

    @abstractmethod
    def runs_on(self, attempt: Attempt) -> bool:
        """Long after the stop was met, however that is measured."""

    def judge(self, attempt: Attempt) -> Finding:
        steps, cap = attempt.steps, attempt.case["max_iter"]
        if steps > cap + 1:
            return _finding(steps, cap, "over")
        return Finding(not self.runs_on(attempt), in_steps(steps), Text.same(""), _RUNS_ON, sign="late")


def _finding(steps: int, due: int, sign: str, slack: int = 1) -> Finding:
    summary = _SUMMARIES[sign].format(steps=steps, due=due) if sign else None
    expected = Text.same(f"{due} ± {slack}" if slack else str(due))
    return Finding(not sign, in_steps(steps), expected, summary, sign=sign)
