"""A smooth function plus a penalty, with the oracle `prox`."""

from dataclasses import dataclass

import numpy as np

from grader.api import Array, Objective, oracle


@dataclass(frozen=True)
class Penalised(Objective):
    """f + h with h = lam‖x‖₁ + ½ridge‖x‖². The checks see the sum, and the solver f and the prox of h."""

    smooth: Objective
    lam: float
    ridge: float = 0.0

    @property
    def size(self) -> int:
        return self.smooth.size

    def value(self, x: Array) -> float:
        return self.smooth.value(x) + float(self.lam * np.abs(x).sum() + 0.5 * self.ridge * x @ x)

    def gradient(self, x: Array) -> Array:
        """The shortest subgradient, which is zero just at the minimiser."""
        slope = self.smooth.gradient(x) + self.ridge * x
        return slope + np.where(x == 0, -np.clip(slope, -self.lam, self.lam), self.lam * np.sign(x))

    def hessian(self, x: Array) -> Array:
        return self.smooth.hessian(x)

    @oracle("vector", names="f")
    def smooth_value(self, x: Array) -> float:
        return self.smooth.value(x)

    @oracle("vector", names="grad")
    def smooth_gradient(self, x: Array) -> Array:
        return self.smooth.gradient(x)

    @oracle("vector", "number", traces_answer=True)
    def prox(self, z: Array, t: float) -> Array:
        reach = t * self.lam
        return (z - np.minimum(np.maximum(z, -reach), reach)) / (1 + t * self.ridge)

    def formula(self) -> str:
        ridge = f" + {self.ridge / 2:.3g}‖x‖²" * bool(self.ridge)
        return f"{self.smooth.formula()}, h(x) = {self.lam:.3g}‖x‖₁{ridge}"
