"""Polynomials and linear algebra with exact fractions."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from grader.api import Dice, Exact, exact, latex

Powers = tuple[int, ...]


class Polynomial:
    """A polynomial in `X1`, `X2` and `X3`, built with the usual operators."""

    def __init__(self, terms: Iterable[tuple[Powers, Any]]) -> None:
        sums: dict[Powers, Any] = defaultdict(int)
        for powers, factor in terms:
            sums[powers] += factor
        ordered = sorted(sums, key=lambda powers: (sum(powers), powers), reverse=True)
        self.terms = [(powers, sums[powers]) for powers in ordered if sums[powers]]

    def __call__(self, x: Sequence[Any] | Exact) -> Any:
        products = (c * math.prod(v**n for v, n in zip(x, p, strict=False) if n) for p, c in self.terms)
        return sum(products, Fraction(0))

    def derivative(self, i: int) -> Polynomial:
        return Polynomial(((*p[:i], p[i] - 1, *p[i + 1 :]), c * p[i]) for p, c in self.terms if p[i])

    def __add__(self, other: Any) -> Polynomial:
        return Polynomial([*self.terms, *_polynomial(other).terms])

    def __mul__(self, other: Any) -> Polynomial:
        pairs = ((mine, theirs) for theirs in _polynomial(other).terms for mine in self.terms)
        return Polynomial((tuple(map(int.__add__, p, q)), a * b) for (p, a), (q, b) in pairs)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Any) -> Polynomial:
        return self + -1 * _polynomial(other)

    def __pow__(self, n: int) -> Polynomial:
        return self if n == 1 else self * self ** (n - 1)

    def latex(self) -> str:
        return self._written(latex, "x_{}", " ")

    def __str__(self) -> str:
        return self._written(str, "x{}", "*")

    def _written(self, number: Any, variable: str, times: str) -> str:
        text = ""
        for powers, c in self.terms:
            factors = [variable.format(i) + f"^{n}" * (n > 1) for i, n in enumerate(powers, 1) if n]
            term = times.join([number(abs(c))] * (abs(c) != 1 or not factors) + factors)
            text += f" {'-' if c < 0 else '+'} {term}" if text else "-" * (c < 0) + term
        return text or "0"


def _polynomial(value: Any) -> Polynomial:
    return value if isinstance(value, Polynomial) else Polynomial([((0, 0, 0), value)])


X = X1, X2, X3 = tuple(Polynomial([(powers, 1)]) for powers in ((1, 0, 0), (0, 1, 0), (0, 0, 1)))


def affine(a: Iterable[Any], b: Any = 0) -> Polynomial:
    """aᵀx + b."""
    return sum((x * c for x, c in zip(X, a, strict=False)), _polynomial(b))


def quadratic(Q: Exact) -> Polynomial:
    """½xᵀQx."""
    return sum((x * affine(row) for x, row in zip(X, Q, strict=False)), _polynomial(0)) * Fraction(1, 2)


def derivatives(functions: Any, n: int = 2) -> Exact:
    """The gradient of one function, or the Jacobian of a vector of them."""
    if isinstance(functions, np.ndarray):
        return np.array([derivatives(each, n) for each in functions])
    return np.array([functions.derivative(i) for i in range(n)])


def at(functions: Exact, x: Exact) -> Exact:
    """The values of a vector or matrix of functions."""
    return np.array([each(x) for each in functions.flat], dtype=object).reshape(functions.shape)


def gradient_at(f: Polynomial, x: Exact) -> Exact:
    return at(derivatives(f, len(x)), x)


def determinant(A: Exact) -> Any:
    if len(A) == 1:
        return A[0, 0]
    return sum((-1) ** j * A[0, j] * determinant(np.delete(A[1:], j, axis=1)) for j in range(len(A)))


def inverse(A: Exact) -> Exact:
    """Of a 2×2 matrix."""
    return exact(exact([[A[1, 1], -A[0, 1]], [-A[1, 0], A[0, 0]]]) / Fraction(determinant(A)))


def cross(u: Exact, v: Exact) -> Any:
    """Zero for parallel vectors of the plane, and positive when v lies anticlockwise from u."""
    return u[0] * v[1] - u[1] * v[0]


def eigenvalues_of(A: Exact) -> list[Fraction]:
    """Of a symmetric matrix, from the least. They are exact where they are simple fractions."""
    floats = A.astype(float)
    return [Fraction(v).limit_denominator(10**6) for v in np.linalg.eigvalsh((floats + floats.T) / 2)]


def draw_positive_definite(dice: Dice, most: int = 5) -> Exact:
    """A 2×2 matrix that is not diagonal."""
    while True:
        a, b, c = dice.integer(1, most), dice.nonzero(2), dice.integer(1, most)
        if a * c > b * b:
            return exact([[a, b], [b, c]])


def draw_with_eigenvalues(dice: Dice, first: int, second: int) -> Exact | None:
    """A symmetric 2×2 matrix of integers that is not diagonal, if these eigenvalues allow one."""
    fitting = [
        [[a, b], [b, first + second - a]]
        for a in range(min(first, second), max(first, second))
        for b in range(-abs(first - second), abs(first - second))
        if b and a * (first + second - a) - b * b == first * second
    ]
    return exact(dice.choice(fitting)) if fitting else None
