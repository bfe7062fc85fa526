"""The four KKT residuals, computed by the grader at the student's last point."""

from abc import abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from grader.answers.values import split_parts
from grader.checks.attempt import Attempt
from grader.checks.check import Check, at_most
from grader.feedback import Finding
from grader.problems.case import PROBLEM, REGION, Array
from grader.problems.constrained import Constrained
from grader.text import Text

_NAMES = (
    Text("stationarity", "estacionariedad"),
    Text("feasibility", "factibilidad"),
    Text("dual feasibility", "factibilidad dual"),
    Text("complementarity", "complementariedad"),
)
_SUMMARY = Text(
    "The largest residual is that of {name}: {size}.", "El mayor residuo es el de {name}: {size}."
)


def residuals(p: Constrained, x: Array, lam: Array, mu: Array) -> Array:
    g = p.g(x)
    parts = (p.grad(x) + lam @ p.jac_h(x) + mu @ p.jac_g(x), np.append(p.h(x), np.maximum(g, 0)))
    return np.array([np.abs(part).max(initial=0) for part in (*parts, np.minimum(mu, 0), mu * g)])


def last_triple(attempt: Attempt, answer: Array) -> list[Array]:
    return split_parts(np.atleast_2d(answer)[-1], attempt.expected.sizes)


@dataclass(frozen=True, kw_only=True)
class KktCheck(Check):
    """A check whose residuals fill the report's KKT table."""

    tolerance: float = 1e-9
    """The least bound, whatever the case's own."""

    id = "kkt"
    needs_given_steps = True
    setting = "kkt"
    title = Text("Largest KKT residual", "Mayor residuo KKT")
    fault = Text(
        "The last point does not meet the KKT conditions.", "El último punto no cumple las condiciones KKT."
    )

    @abstractmethod
    def residuals(self, attempt: Attempt, answer: Array) -> Array: ...

    def bound(self, attempt: Attempt) -> float:
        """Unless a subclass says otherwise, what the reference's last two points lead to expect."""
        due = attempt.track.answer
        return max(
            self.tolerance,
            *(3 * self.residuals(attempt, rows).max() for rows in (due, due[:-1]) if len(rows)),
        )

    def judge(self, attempt: Attempt) -> Finding | None:
        if not attempt.should_converge:
            return None
        found, bound = (
            np.nan_to_num(self.residuals(attempt, attempt.answer), nan=np.inf, posinf=np.inf),
            self.bound(attempt),
        )
        worst = int(found.argmax())
        finding = at_most(found[worst], bound)
        if finding.passed:
            return finding
        summary = _SUMMARY.format(name=_NAMES[worst], size=finding.measured)
        return replace(finding, summary=summary, sign=self.sign(attempt, found, bound))

    def sign(self, attempt: Attempt, found: Array, bound: float) -> str:
        return ""


@dataclass(frozen=True, kw_only=True)
class KktOnSet(KktCheck):
    """Over a convex set, with ν = z − P(z) for z = x − ∇f as the multiplier: it lies in the normal cone."""

    def residuals(self, attempt: Attempt, answer: Array) -> Array:
        x, region = answer[-1], attempt.case[REGION]
        z = x - attempt.objective.gradient(x)
        nearest = region.project(z)
        slack = abs((z - nearest) @ (nearest - x))
        return np.array([np.abs(x - nearest).max(), np.abs(x - region.project(x)).max(), 0.0, slack])

    def bound(self, attempt: Attempt) -> float:
        """Also what the stop allows: `tol` on a projected step of length s, or on Frank–Wolfe's gap."""
        case, tol = attempt.case, attempt.case.get("tol", 0.0)
        stationarity = tol / min(case["s"], 1) if "s" in case else tol**0.5
        multiplier = float(np.linalg.norm(attempt.objective.gradient(attempt.track.answer[-1])))
        return max(super().bound(attempt), float(3 * stationarity * max(multiplier, 1)))


@dataclass(frozen=True, kw_only=True)
class Kkt(KktCheck):
    """On a triple (x, lam, mu), within the case's `tol`, times its fact `leeway`, if it has one."""

    def residuals(self, attempt: Attempt, answer: Array) -> Array:
        return residuals(attempt.case[PROBLEM], *last_triple(attempt, answer))

    def bound(self, attempt: Attempt) -> float:
        if "tol" in attempt.case:
            leeway = attempt.case.facts.get("leeway", 1.000001)
            return max(self.tolerance, float(leeway * attempt.case["tol"]))
        return max(super().bound(attempt), 1e-2)

    def sign(self, attempt: Attempt, found: Array, bound: float) -> str:
        p, (x, lam, mu) = attempt.case[PROBLEM], last_triple(attempt, attempt.answer)
        flips = ((-lam, mu), (lam, -mu), (-lam, -mu))
        if any(
            residuals(p, x, *flipped).max() <= min(max(10 * bound, 1e-2), found.max() / 10)
            for flipped in flips
        ):
            return "multiplier signs"
        if found[1] > bound and np.abs(p.grad(x)).max() <= 1e-2:
            return "unconstrained"
        rows = np.atleast_2d(attempt.answer)
        has_stalled = len(rows) < 2 or self.residuals(attempt, rows[:-1])[3] < 1.2 * found[3]
        return "complementarity" if has_stalled and found[3] > max(bound, found[:3].max()) else "residual"
