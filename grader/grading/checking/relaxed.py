"""The checks for a solver that chooses its own steps, constants or stop."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from grader.analysis import idioms
from grader.checks.attempt import Attempt
from grader.checks.check import Check, at_most, holds
from grader.checks.iterates import Iterates
from grader.checks.progress import Calls, Descent, Solution
from grader.checks.stop import Count, Stop
from grader.checks.trajectory import lengths
from grader.feedback import Finding
from grader.grading.binding.call import BoundCall
from grader.grading.checking.own_stop import OwnStop, unless_rare
from grader.key.model import ExerciseKey
from grader.text import Text

_NEAR = 0.05


def relaxed_checks(
    exercise: ExerciseKey, call: BoundCall, *, searches: bool, knows_method: bool
) -> Iterator[Check]:
    """The exercise's checks, each replaced by one that does not hold the solver's own choices against it."""
    for check in exercise.checks:
        if isinstance(check, Iterates):
            if knows_method:
                yield Follows(weight=check.weight)
        elif isinstance(check, Solution):
            yield Arrives(weight=check.weight, is_method_known=knows_method)
        elif isinstance(check, Descent):
            if searches:
                yield MostlyDescends(weight=check.weight)
        elif isinstance(check, Count) and check.of:
            yield check
        elif check.id == Stop.id:
            yield from _own_stop(check, call)
        elif isinstance(check, Calls):
            if check.oracle == "f" or call.method.name_of("period") in call.given:
                yield check
        elif check.defining or not check.needs_given_steps:
            yield check
    if not any(isinstance(check, Solution) for check in exercise.checks):
        yield Arrives(is_method_known=knows_method)
    yield LastPoint()


def _own_stop(check: Check, call: BoundCall) -> Iterator[OwnStop]:
    """The check of its stop, unless it only counts its steps."""
    tolerances = [parameter for parameter, name in call.arguments.items() if name == "tol"]
    is_named = isinstance(check, Stop) and check.is_chosen
    if not call.counts_steps:
        yield OwnStop(
            weight=check.weight,
            has_tol=bool(tolerances),
            has_cap="max_iter" in call.given,
            reads_tol=not tolerances or any(map(call.reads, tolerances)),
            waits_for_zero=idioms.waits_for_zero(call.code),
            named=check if is_named and isinstance(check, Stop) else None,
        )


@dataclass(frozen=True, kw_only=True)
class Follows(Iterates):
    """No iterate departs. Whether enough were seen has been decided over all the cases together."""

    def judge(self, attempt: Attempt) -> Finding:
        if attempt.followed or attempt.track.departure(attempt.answer) is not None:
            return super().judge(attempt)
        return holds(True, self.fault)


@dataclass(frozen=True, kw_only=True)
class NotTheMethod(Iterates):
    """The verdict that the cases gave together, though no single step departs."""

    def judge(self, attempt: Attempt) -> Finding:
        return holds(False, Text("Its steps do not show the method.", "Sus pasos no muestran el método."))


@dataclass(frozen=True, kw_only=True)
class LastPoint(Check):
    """The point returned is where the traced run ended."""

    weight: float = 3.0

    id = "last_point"
    title = Text("Returns its last iterate", "Devuelve su último iterado")
    fault = Text(
        "The point that it returns is not the one where its run ended.",
        "El punto que devuelve no es aquel en el que terminó su ejecución.",
    )

    def judge(self, attempt: Attempt) -> Finding | None:
        trajectory = attempt.trajectory
        return (
            holds(not trajectory.strays, self.fault) if trajectory and trajectory.final is not None else None
        )

    def judge_all(self, attempts: Sequence[Attempt]) -> list[Finding | None]:
        """What has the size of a point on only a few cases is some other list, such as the values of f."""
        findings = super().judge_all(attempts)
        return findings if 2 * sum(map(bool, findings)) > len(findings) else [None] * len(findings)


@dataclass(frozen=True, kw_only=True)
class Arrives(Solution):
    """It ends near the solution, unless it keeps to the method and its own step or stop cuts it short."""

    is_method_known: bool = True

    def judge(self, attempt: Attempt) -> Finding | None:
        facts = attempt.case.facts
        if "solution" not in facts or attempt.answer.shape[1] != np.size(facts["solution"]):
            return None
        final = attempt.trajectory.final if attempt.trajectory else None
        rows = np.vstack([attempt.answer, attempt.answer[-1] if final is None else final])
        errors = lengths(rows - facts["solution"])
        finding = at_most(float(np.fmin(errors[-2], errors[-1])), _NEAR * errors[0] + self.tolerance)
        is_excused = attempt.track.departure(attempt.answer) is None
        return None if not finding.passed and is_excused else finding

    def judge_all(self, attempts: Sequence[Attempt]) -> list[Finding | None]:
        findings = super().judge_all(attempts)
        if attempts and not self.is_method_known and not any(findings):
            findings[-1] = holds(False, self.fault)
        return findings


@dataclass(frozen=True, kw_only=True)
class MostlyDescends(Descent):
    """f falls on most cases: an inexact search of the student's own may overshoot on a hard one."""

    def judge(self, attempt: Attempt) -> Finding:
        compared = attempt.answer[: max(len(attempt.track.envelope), 2)]
        return super().judge(Attempt(attempt.expected, attempt.run, compared))

    def judge_all(self, attempts: Sequence[Attempt]) -> list[Finding | None]:
        return unless_rare(super().judge_all(attempts), "rises")
