"""The checks of the triples (x, lam, mu) that constrained solvers return."""

from dataclasses import dataclass

import numpy as np

from grader.api import (
    PROBLEM,
    Attempt,
    Check,
    Finding,
    Improves,
    Text,
    UnseenStop,
    at_most,
    holds,
    last_triple,
    pair,
    residuals,
    show,
    show_apart,
    split_parts,
)


@dataclass(frozen=True, kw_only=True)
class OuterIterates(Check):
    """Against the reference, loosely, since any inner solver will do."""

    weight: float = 5.0
    defining: bool = True
    tolerance: float = 1e-4
    points_only: bool = False

    id = "iterates"
    setting = "iterates"
    title = Text("Outer iterates follow the method", "Los iterados externos siguen el método")
    fault = Text(
        "The outer iterates leave the method's path.", "Los iterados externos se apartan de los del método."
    )

    def judge(self, attempt: Attempt) -> Finding:
        shape, sizes, due = attempt.expected.shape, attempt.expected.sizes, attempt.expected.reference
        found = outer_rows(attempt)[: len(due)]
        gaps = np.abs(found - due[: len(found)]) / (1 + np.abs(due[: len(found)]).max(axis=1))[:, None]
        errors = gaps[:, : sizes[0] if self.points_only else None].max(axis=1)
        if (errors <= self.tolerance).all():
            return at_most(float(errors.max()), self.tolerance)
        k = int((errors <= self.tolerance).argmin())
        summary = Text(
            "Triple {k} is the first to depart, by {error:.2g}.",
            "La terna {k} es la primera que se aparta: difiere en {error:.2g}.",
        ).format(k=k + 1, error=errors[k])
        values = shape.show(due[k : k + 1], sizes), shape.show(found[k : k + 1], sizes)
        return Finding(False, *pair(f"{errors[k]:.2g}", f"≤ {self.tolerance:.2g}"), summary, values)


def outer_rows(attempt: Attempt) -> np.ndarray:
    """Without a first triple that only repeats the start."""
    rows, x0 = attempt.answer, attempt.case["x0"]
    return rows[1:] if len(rows) > 1 and np.array_equal(rows[0, : len(x0)], x0) else rows


@dataclass(frozen=True, kw_only=True)
class OuterCount(Check):
    id = "count"
    title = Text("Number of triples", "Número de ternas")
    fault = Text("The list does not hold `n_outer` triples.", "La lista no tiene `n_outer` ternas.")

    def judge(self, attempt: Attempt) -> Finding:
        found, due = len(outer_rows(attempt)), attempt.case["n_outer"]
        return Finding(found == due, *pair(str(found), str(due)))


@dataclass(frozen=True, kw_only=True)
class BarrierMultipliers(Check):
    """μ = −t/g(x), at the student's own x."""

    weight: float = 2.0
    defining: bool = True

    id = "multipliers"
    title = Text("Multipliers match the point", "Los multiplicadores corresponden al punto")
    fault = Text(
        "`mu` is not the estimate that the barrier gives.", "`mu` no es la estimación que da la barrera."
    )

    def judge(self, attempt: Attempt) -> Finding:
        case, worst, values, sign = attempt.case, 0.0, None, ""
        for k, row in enumerate(outer_rows(attempt)):
            x, _, mu = split_parts(row, attempt.expected.sizes)
            due = -case["t0"] * case["shrink"] ** k / case[PROBLEM].g(x)
            error = float(np.nan_to_num(np.abs(mu / due - 1).max(), nan=np.inf))
            if error > worst:
                worst, values = error, pair(*(f"mu = {text}" for text in show_apart(due, mu)))
                sign = "negated" if np.allclose(mu, -due) else "multipliers"
        return at_most(worst, 1e-4, values, sign)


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
