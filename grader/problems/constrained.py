"""min f subject to h(x) = 0 and g(x) ≤ 0, with linear and quadratic constraints."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from grader.problems.case import Array
from grader.problems.declaring import as_vector, oracle
from grader.problems.formulas import polynomial, quadratic_terms
from grader.problems.objective import Objective

if TYPE_CHECKING:
    from grader.problems.from_formulas import FormulaConstraints


@dataclass(frozen=True)
class Constraints:
    """Row j is ½xᵀP_j x + a_jᵀx + c_j."""

    P: Array
    A: Array
    c: Array

    @classmethod
    def of(cls, size: int, *rows: tuple[float, ArrayLike, float]) -> Self:
        """From rows (w, a, c), each meaning w‖x‖² + aᵀx + c."""
        P = np.array([2.0 * w * np.eye(size) for w, _, _ in rows]).reshape(-1, size, size)
        A = np.array([a for _, a, _ in rows], dtype=float).reshape(-1, size)
        return cls(P, A, np.array([c for _, _, c in rows], dtype=float))

    @property
    def count(self) -> int:
        return len(self.c)

    def values(self, x: Array) -> Array:
        values: Array = (0.5 * (self.P @ x) + self.A) @ x + self.c
        return values

    def jacobian(self, x: Array) -> Array:
        return self.P @ x + self.A

    def curvature(self, multipliers: Array, x: Array | None = None) -> Array:
        return self.P.T @ multipliers

    def formulas(self) -> Sequence[str]:
        rows = zip(self.P, self.A, self.c, strict=True)
        return [polynomial([*quadratic_terms(P, a), (c, "")]) for P, a, c in rows]


@dataclass(frozen=True)
class Constrained:
    objective: Objective
    equal: "Constraints | FormulaConstraints"
    at_most: "Constraints | FormulaConstraints"

    @property
    def size(self) -> int:
        return self.objective.size

    @property
    def equalities(self) -> int:
        return self.equal.count

    @property
    def inequalities(self) -> int:
        return self.at_most.count

    @oracle("vector")
    def f(self, x: Array) -> float:
        return self.objective.value(x)

    @oracle("vector")
    def grad(self, x: Array) -> Array:
        return self.objective.gradient(x)

    @oracle("vector")
    def h(self, x: Array) -> Array:
        return self.equal.values(x)

    @oracle("vector")
    def jac_h(self, x: Array) -> Array:
        return self.equal.jacobian(x)

    @oracle("vector")
    def g(self, x: Array) -> Array:
        return self.at_most.values(x)

    @oracle("vector")
    def jac_g(self, x: Array) -> Array:
        return self.at_most.jacobian(x)

    @oracle("vector", "any", "any")
    def hess(self, x: Array, lam: Array, mu: Array) -> Array:
        lam, mu = _multipliers(lam, self.equalities), _multipliers(mu, self.inequalities)
        return self.objective.hessian(x) + self.equal.curvature(lam, x) + self.at_most.curvature(mu, x)

    def formula(self) -> str:
        rows = [f"{h} = 0" for h in self.equal.formulas()] + [f"{g} ≤ 0" for g in self.at_most.formulas()]
        return "; ".join([f"min {self.objective.formula()}", *rows])


def _multipliers(values: ArrayLike, count: int) -> Array:
    """Where there is no constraint of a kind, students pass None or 0 as often as an empty array."""
    return as_vector("p.hess", values, count) if count else np.zeros(0)
