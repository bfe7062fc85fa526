"""The random choices that a problem's numbers are drawn with."""

import hashlib
import random
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")
Exact = NDArray[Any]
"""An array of fractions, on which `+`, `/` and `@` round nothing."""


def exact(numbers: Any) -> Exact:
    """Nested lists of numbers as an array of fractions."""
    given = np.array(numbers, dtype=object)
    return np.array([Fraction(number) for number in given.flat], dtype=object).reshape(given.shape)


class Dice:
    """Gives the same choices for a seed on every machine, since numbers are drawn again when grading."""

    def __init__(self, seed: str) -> None:
        digest = hashlib.sha256(ascii(seed).encode()).digest()
        # Of all its methods, Python promises to keep only this one as it is.
        self._uniform = random.Random(int.from_bytes(digest)).random

    def choice(self, options: Sequence[T]) -> T:
        return options[int(self._uniform() * len(options))]

    def shuffled(self, items: Sequence[T]) -> list[T]:
        return sorted(items, key=lambda _: self._uniform())

    def integer(self, least: int, most: int) -> int:
        return self.choice(range(least, most + 1))

    def nonzero(self, most: int) -> int:
        """An integer of either sign, of at most this size."""
        return self.choice((-1, 1)) * self.integer(1, most)

    def vector(self, size: int, most: int, *, zeros: bool = False) -> Exact:
        return exact([self.integer(-most, most) if zeros else self.nonzero(most) for _ in range(size)])
