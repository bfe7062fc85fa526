"""The stop of a solver whose statement may not have said when to stop."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from grader.checks.attempt import Attempt, Track
from grader.checks.check import Check, pair
from grader.checks.stop import Stop
from grader.checks.trajectory import lengths
from grader.feedback import Finding
from grader.problems.case import OBJECTIVE, REGION, Array, Case
from grader.text import Text

_GOLDEN = (5**0.5 - 1) / 2
_PATIENCE = 5
_CAP_SLACK = 2
"""As in `if k > max_iter: break`, placed after the step."""
_LONGEST = 600
_STEPS = Text("{steps} steps", "{steps} pasos")
_STOPS = {
    "over": Text(
        "It takes more steps than `max_iter` allows.", "Da más pasos de los que permite `max_iter`."
    ),
    "late": Text(
        "It goes on long after every usual stopping rule is met.",
        "Sigue mucho después de cumplirse todos los criterios de parada habituales.",
    ),
    "early": Text(
        "It stops when no usual stopping rule is met.",
        "Se detiene cuando no se cumple ningún criterio de parada habitual.",
    ),
    "unread": Text("It never reads its tolerance.", "Nunca lee su tolerancia."),
}


@dataclass(frozen=True, kw_only=True)
class OwnStop(Check):
    """It stops by any usual rule, unless the assignment names one."""

    has_tol: bool
    has_cap: bool
    reads_tol: bool
    waits_for_zero: bool
    named: Stop | None = None

    id, title, fault = Stop.id, Stop.title, Stop.fault

    def judge(self, attempt: Attempt) -> Finding | None:
        if self.has_tol and _never_sets_off(attempt):
            return Finding(False, _STEPS.format(steps=0), Text.same(""), _STOPS["early"], sign="early")
        if attempt.track.departure(attempt.answer) is not None or not attempt.steps:
            return None
        if self.named and self.has_tol and self.has_cap and _is_seen_to_end(attempt):
            pathless = dataclasses.replace(attempt.expected, tracks=(Track("", attempt.answer, np.zeros(0)),))
            return self.named.judge(Attempt(pathless, attempt.run, attempt.answer))
        fault = self._fault(attempt)
        measured = _STEPS.format(steps=attempt.steps)
        sign = "early" if fault == "unread" else fault
        return Finding(not fault, measured, pair("", "")[0], _STOPS.get(fault), sign=sign)

    def judge_all(self, attempts: Sequence[Attempt]) -> list[Finding | None]:
        """Excuses a rare early end, since a line search may rightly give up on a hard case."""
        findings = super().judge_all(attempts)
        is_sure = self.named or (self.has_tol and any(map(_never_sets_off, attempts)))
        return findings if is_sure else unless_rare(findings, "early")

    def _fault(self, attempt: Attempt) -> str:
        case, steps = attempt.case, attempt.steps
        cap = case["max_iter"] if self.has_cap else np.inf
        if steps > cap + _CAP_SLACK:
            return "over"
        if self.waits_for_zero and _runs_on_round_off(case, attempt.answer):
            return "late"
        if not self.has_tol or not np.isfinite(attempt.answer[-1]).all():
            return "" if self.reads_tol else "unread"
        met = np.flatnonzero(_measures(case, attempt.answer[:_LONGEST]).max(axis=0) <= case["tol"] / 3)
        # Some test only after each cycle of n steps.
        if len(met) and steps > met[0] + max(_PATIENCE, attempt.answer.shape[1]):
            return "late"
        if not self.reads_tol:
            return "unread"
        calls = max((count for name, count in attempt.run.calls.items() if name != "f"), default=0)
        if not _is_seen_to_end(attempt) or max(steps, calls or attempt.run.calls.get("f", 0)) >= cap - 1:
            return ""
        rows = np.vstack([attempt.answer[:1], attempt.answer[-3:]])
        return "" if _measures(case, rows, lenient=True)[:, -2:].min() <= 3 * case["tol"] else "early"


def _is_seen_to_end(attempt: Attempt) -> bool:
    return attempt.trajectory is None or attempt.trajectory.is_whole


def _never_sets_off(attempt: Attempt) -> bool:
    """Whether it returns a start that meets no rule, without trying a step, as `max(g) < tol` can."""
    case, calls = attempt.case, attempt.run.calls
    only_looks = "grad" in calls and "hess" not in calls and sum(calls.values()) <= 4
    sees_one_value = calls == {"g": 1} and "x0" in case
    returns_a_point = attempt.trajectory is not None and attempt.trajectory.final is not None
    if attempt.steps or not (sees_one_value or (only_looks and returns_a_point)):
        return False
    return bool(_measures(case, attempt.answer, lenient=True).min() > 3 * case["tol"])


def _runs_on_round_off(case: Case, rows: Array) -> bool:
    if rows.shape[1] < 2 or rows.shape[1] != case[OBJECTIVE].size or REGION in case:
        return False
    norms = lengths(np.array([case[OBJECTIVE].gradient(x) for x in rows[:_LONGEST]]))
    return bool((norms[:-1] <= 1e-13 * norms[0]).any())


def _measures(case: Case, rows: Array, *, lenient: bool = False) -> Array:
    """What the usual rules compare with `tol`, at each row."""
    objective = case[OBJECTIVE]
    steps = np.concatenate([[np.inf], lengths(np.diff(rows, axis=0))])
    if rows.shape[1] > objective.size:
        widths = np.abs(rows[:, 1] - rows[:, 0])
        relative = widths / np.abs(rows).sum(axis=1)
        # Some measure the gap between the inner points, and some a relative error in per cent.
        return np.array([widths, relative, (2 * _GOLDEN - 1) * widths, 100 * relative])
    values = np.array([objective.value(x) for x in rows]).reshape(-1)
    if getattr(objective, "is_scalar", False):
        return np.array([steps, steps / lengths(rows), 100 * steps / lengths(rows), np.abs(values)])
    gradients = np.array([objective.gradient(x) for x in rows])
    gaps = []
    if REGION in case:
        if "s" not in case:
            gaps = [((rows - [case[REGION].minimise_linear(g) for g in gradients]) * gradients).sum(axis=1)]
        gradients = rows - np.array([case[REGION].project(z) for z in rows - gradients])
    norms = lengths(gradients)
    measures = [steps, steps / lengths(rows), norms, norms / norms[0], *gaps]
    if lenient:
        changes = np.concatenate([[np.inf], np.abs(np.diff(values))])
        measures += [norms**2, np.abs(gradients).max(axis=1), changes / np.maximum(np.abs(values), 1)]
    return np.nan_to_num(np.array(measures), nan=np.inf, posinf=np.inf)


def unless_rare(findings: list[Finding | None], sign: str) -> list[Finding | None]:
    """The findings without the failures of one kind, if those are on at most half of the cases."""
    shown = [finding is not None and not finding.passed and finding.sign == sign for finding in findings]
    if 2 * sum(shown) > sum(finding is not None for finding in findings):
        return findings
    return [None if is_shown else finding for finding, is_shown in zip(findings, shown, strict=True)]
