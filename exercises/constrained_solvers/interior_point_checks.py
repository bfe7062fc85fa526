"""The checks of an interior-point method's history, which has no one right path."""

from dataclasses import dataclass

from grader.api import (
    PROBLEM,
    Attempt,
    Check,
    Finding,
    Improves,
    Text,
    UnseenStop,
    holds,
    last_triple,
    pair,
    residuals,
    show,
)


@dataclass(frozen=True, kw_only=True)
class KktStop(UnseenStop):
    """A stop on other norms, or on the duality gap, is stricter than the statement's, but not this much."""

    def runs_on(self, attempt: Attempt) -> bool:
        if attempt.steps < 2:
            return False
        before_the_end = residuals(attempt.case[PROBLEM], *last_triple(attempt, attempt.answer[:-2]))
        return bool(before_the_end.max() < 1e-3 * attempt.case["tol"])


@dataclass(frozen=True, kw_only=True)
class StartsAfar(Check):
    """One step does not solve the problem, so a list that begins with the solution has lost its others."""

    id, title, fault = Improves.id, Improves.title, Improves.fault

    def judge(self, attempt: Attempt) -> Finding:
        first = residuals(attempt.case[PROBLEM], *last_triple(attempt, attempt.answer[:1]))
        summary = Text("Its first triple is already the solution.", "Su primera terna ya es la solución.")
        return holds(not first.max() < 1e-5, summary, sign="no history")


@dataclass(frozen=True, kw_only=True)
class PositiveMultipliers(Check):
    defining: bool = True

    id = "interior"
    title = Text("mu > 0 throughout", "mu > 0 en todo momento")
    fault = Text(
        "The multipliers do not stay strictly positive.",
        "Los multiplicadores no se mantienen estrictamente positivos.",
    )

    def judge(self, attempt: Attempt) -> Finding:
        mu = attempt.answer[:, sum(attempt.expected.sizes[:2]) :]
        k = int((mu > 0).all(axis=1).argmin())
        summary = Text("Triple {k} has some mu ≤ 0.", "La terna {k} tiene algún mu ≤ 0.").format(k=k + 1)
        return holds(bool((mu > 0).all()), summary, pair("mu > 0", f"mu = {show(mu[k])}"), "not interior")
