"""Objectives and constraints that an instructor writes as formulas. Their derivatives are worked out."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from grader.formulas.formula import Formula
from grader.problems.case import Array
from grader.problems.declaring import oracle
from grader.problems.objective import Objective
from grader.problems.oracles import INTEGRAL

_NODES = 48


@dataclass(frozen=True)
class FormulaObjective(Objective):
    """A function of a vector. Outside its domain it is infinite, so that a line search steps back."""

    f: Formula

    @property
    def size(self) -> int:
        return len(self.f.variables)

    def value(self, x: Array) -> float:
        value = float(self.f.at(x))
        return np.inf if np.isnan(value) else value

    def gradient(self, x: Array) -> Array:
        return self._gradient.at(x)

    def hessian(self, x: Array) -> Array:
        hessian = self._hessian.at(x)
        return (hessian + hessian.T) / 2

    def formula(self) -> str:
        return str(self.f)

    @cached_property
    def _gradient(self) -> Formula:
        return self.f.gradient()

    @cached_property
    def _hessian(self) -> Formula:
        return self._gradient.gradient()


@dataclass(frozen=True)
class FormulaCurve:
    """A function of one variable, which like a `Curve` also takes many points at once."""

    f: Formula
    origin: float
    """A point of its domain, where its integral is 0."""

    is_scalar: ClassVar[bool] = True
    size: ClassVar[int] = 1

    def value(self, x: Any) -> Any:
        return self.f.at(np.asarray(x)[..., None])[()]

    def gradient(self, x: Any) -> Any:
        return self._slope.at(np.asarray(x)[..., None])[()]

    @oracle("vector", names=INTEGRAL)
    def integral(self, x: Any) -> Any:
        nodes, weights = self._quadrature
        half = (np.asarray(x) - self.origin) / 2
        return half * (self.value(self.origin + half[..., None] * (nodes + 1)) @ weights)

    def formula(self) -> str:
        return str(self.f)

    @cached_property
    def _slope(self) -> Formula:
        return self.f.derivative(self.f.variables[0])

    @cached_property
    def _quadrature(self) -> tuple[Array, Array]:
        nodes, weights = np.polynomial.legendre.leggauss(_NODES)
        return nodes, weights


@dataclass(frozen=True)
class FormulaConstraints:
    """Constraints of any form, with the interface of `Constraints`."""

    rows: tuple[FormulaObjective, ...]
    size: int

    @property
    def count(self) -> int:
        return len(self.rows)

    def values(self, x: Array) -> Array:
        return np.array([row.value(x) for row in self.rows])

    def jacobian(self, x: Array) -> Array:
        return np.array([row.gradient(x) for row in self.rows]).reshape(-1, self.size)

    def curvature(self, multipliers: Array, x: Array) -> Array:
        terms = (weight * row.hessian(x) for weight, row in zip(multipliers, self.rows, strict=True))
        return sum(terms, np.zeros((self.size, self.size)))

    def formulas(self) -> Sequence[str]:
        return [row.formula() for row in self.rows]
