"""The four KKT residuals, computed by the grader at the student's last point."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from grader.answers.values import split
from grader.checks.attempt import Attempt
from grader.checks.check import Check, holds, pair
from grader.checks.progress import Improves
from grader.checks.stop import UnseenStop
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
    "The largest residual is that of {name}: {size:.2g}.", "El mayor residuo es el de {name}: {size:.2g}."
)


def residuals(p: Constrained, x: Array, lam: Array, mu: Array) -> Array:
    g = p.g(x)
    parts = (p.grad(x) + lam @ p.jac_h(x) + mu @ p.jac_g(x), np.append(p.h(x), np.maximum(g, 0)))
    return np.array([np.abs(part).max(initial=0) for part in (*parts, np.minimum(mu, 0), mu * g)])


def last_triple(attempt: Attempt, answer: Array) -> list[Array]:
    return split(np.atleast_2d(answer)[-1], attempt.expected.sizes)


@dataclass(frozen=True, kw_only=True)
class KktCheck(Check):
    """A check whose residuals fill the report's KKT table."""

    tolerance: float = 1e-9
    """The least bound, whatever the case's own."""

    id = "kkt"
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
        summary = _SUMMARY.format(name=_NAMES[worst], size=found[worst])
        measured = pair(f"{found[worst]:.2g}", f"≤ {bound:.2g}")
        return Finding(bool(found[worst] <= bound), *measured, summary, sign=self.sign(attempt, found, bound))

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
class NoMaximiser(Check):
    """The Hessian of L is not negative definite along the active constraints."""

    defining: bool = True

    id = "minimiser"
    title = Text("Not a maximiser", "No es un maximizador")
    fault = Text(
        "The point meets KKT, but it is a maximiser.", "El punto cumple KKT, pero es un maximizador."
    )

    def judge(self, attempt: Attempt) -> Finding | None:
        p, (x, lam, mu) = attempt.case[PROBLEM], last_triple(attempt, attempt.answer)
        if not residuals(p, x, lam, mu).max() <= 1e-2:
            return None
        _, singular, Vt = np.linalg.svd(np.vstack([p.jac_h(x), p.jac_g(x)[mu > 1e-2], np.zeros(len(x))]))
        tangents = Vt[(singular > 1e-8).sum() :]
        curvatures = np.linalg.eigvalsh(tangents @ p.hess(x, lam, mu) @ tangents.T)
        summary = Text(
            "f falls in every feasible direction from it.", "Desde él, f baja en toda dirección factible."
        )
        return holds(not len(curvatures) or curvatures[-1] > -1e-6, summary, sign="maximiser")
