"""Functions of one variable. Like a NumPy formula, each also takes many points at once."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from grader.problems.declaring import oracle
from grader.problems.formulas import polynomial
from grader.problems.oracles import INTEGRAL

_POWERS = ("", "t", "t²", "t³", "t⁴", "t⁵")


@dataclass(frozen=True)
class Curve:
    """Σ coefficients[i]·tⁱ + growth·exp(speed·t) + wave·sin 3t, where t = x − origin."""

    coefficients: tuple[float, ...]
    origin: float = 0.0
    growth: float = 0.0
    speed: float = 0.0
    wave: float = 0.0

    is_scalar: ClassVar[bool] = True
    size: ClassVar[int] = 1

    def value(self, x: Any) -> Any:
        t = x - self.origin
        total = self.wave * np.sin(3 * t) + self.growth * np.exp(self.speed * t)
        return total + _horner(self.coefficients, t)

    def gradient(self, x: Any) -> Any:
        t = x - self.origin
        total = 3 * self.wave * np.cos(3 * t) + self.growth * self.speed * np.exp(self.speed * t)
        return total + _horner(tuple(i * c for i, c in enumerate(self.coefficients))[1:], t)

    @oracle("vector", names=INTEGRAL)
    def integral(self, x: Any) -> Any:
        t = x - self.origin
        total = -self.wave / 3 * np.cos(3 * t)
        total += self.growth * (np.exp(self.speed * t) / self.speed if self.speed else t)
        return total + _horner((0.0, *(c / (i + 1) for i, c in enumerate(self.coefficients))), t)

    def formula(self) -> str:
        terms = list(zip(self.coefficients, _POWERS, strict=False))[::-1]
        text = polynomial([*terms, (self.growth, f"exp({self.speed:.3g}t)"), (self.wave, "sin(3t)")])
        if not self.origin:
            return text.replace("t", "x")
        return f"{text}, t = {polynomial([(1, 'x'), (-self.origin, '')])}"


def _horner(coefficients: tuple[float, ...], t: Any) -> Any:
    total = 0.0
    for coefficient in reversed(coefficients):
        total = total * t + coefficient
    return total
