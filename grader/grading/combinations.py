"""The order in which combinations of guessed values are tried."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import TypeVar

T = TypeVar("T")


def likeliest_first(options: Iterable[Sequence[T]]) -> list[list[T]]:
    """Each choice of one value from every list, by the sum of the values' places in their lists."""
    ranked = sorted(product(*map(enumerate, options)), key=lambda choice: sum(place for place, _ in choice))
    return [[value for _, value in choice] for choice in ranked]
