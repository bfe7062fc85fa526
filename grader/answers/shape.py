"""The interface of a return value, and the ways to look inside plain data."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

import numpy as np

from grader.problems.case import Array, Case
from grader.problems.formulas import show
from grader.text import Text

Sizes = tuple[int, ...]
_WIDEST_WRAPPER = 40


class Shape(ABC):
    """Every answer becomes one float array, so that checks and diagnosis need not know its kind."""

    @abstractmethod
    def sizes(self, value: Any) -> Sizes:
        """The sizes to expect, from the reference's value."""

    @abstractmethod
    def readings(self, value: Any, case: Case, sizes: Sizes) -> Iterator[Array]:
        """The answers that the value may mean, the likeliest first."""

    @abstractmethod
    def describe(self) -> Text:
        """What should be returned, as a noun phrase."""

    def show(self, answer: Array, sizes: Sizes, digits: int = 6) -> Text:
        return Text.same(show(answer, digits))


def as_array(value: Any) -> Array | None:
    """Numbers, or sequences of them. Items may mix flat vectors with columns."""
    if isinstance(value, np.ndarray):
        return value
    if isinstance(value, float | bool):
        return np.array(float(value))
    if not isinstance(value, list):
        return None
    items = [as_array(item) for item in value]
    flat = [item.reshape(-1) for item in items if item is not None]
    if len(flat) < len(items) or len({len(item) for item in flat}) > 1:
        return None
    return np.array(flat, dtype=float)


def members(value: Any) -> list[Any]:
    """The items of a tuple, list or dict. A tuple of like arrays arrives stacked."""
    if isinstance(value, dict):
        return list(value.values())
    if isinstance(value, list) or (isinstance(value, np.ndarray) and value.ndim):
        return list(value)
    return []


def unwrapped(value: Any, depth: int = 2) -> Iterator[Any]:
    """The value, then what stands inside it if it is a small tuple or dict."""
    yield value
    stacked_histories = isinstance(value, np.ndarray) and value.ndim >= 3 and len(value) <= 4
    if depth and (isinstance(value, list | dict) or stacked_histories) and len(value) <= _WIDEST_WRAPPER:
        for member in members(value):
            yield from unwrapped(member, depth - 1)


def outline(value: Any) -> str:
    """A short account of a value that could not be read."""
    if isinstance(value, np.ndarray) and value.size > 8:
        return f"array, shape {value.shape}"
    if isinstance(value, list | dict):
        inner = [outline(member) for member in members(value)[:4]] + ["…"] * (len(value) > 4)
        return f"({', '.join(inner)})"[:300]
    return repr(value[:80]) if isinstance(value, str) else show(value)
