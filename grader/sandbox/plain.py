"""Reduces whatever a function returns to plain data."""

import dataclasses
import enum
import math
import numbers
from collections.abc import Iterable, Mapping
from types import ModuleType
from typing import Any

import numpy as np

from grader.problems.case import Array

MAX_NUMBERS = 2_000_000
MAX_ITEMS = 250_000
MAX_DEPTH = 12
MAX_TEXT = 10_000

_FLOAT = np.dtype(float)


class TooLargeError(Exception):
    """The value is endless, or larger than any answer."""


class Opaque:
    """Marks objects that hold no data, and become None."""


def to_plain(value: Any) -> Any:
    """None, a bool, a float, a str, a float array, a list of these or a dict of these by name.

    Nothing is shared with `value`. Numbers, or arrays of one shape, that stand alone in a sequence are
    stacked into one array. A dict by step number is a sequence. What an iterator raises passes through.
    """
    return _Reducer().plain(value)


class _Reducer:
    def __init__(self) -> None:
        self._numbers = 0
        self._items = 0
        self._ancestors: list[int] = []

    def plain(self, value: Any) -> Any:
        self._spend(items=1)
        if value is None or type(value) is float:
            return value
        if isinstance(value, np.ndarray) and value.dtype.kind in "biufc":
            return self._array(value)
        if isinstance(value, bool | np.bool_):
            return bool(value)
        if isinstance(value, str):
            return str.__str__(value)[:MAX_TEXT]
        if isinstance(value, enum.Enum):
            return self.plain(value.value)
        if isinstance(value, numbers.Number):
            return _real(value)
        if id(value) in self._ancestors or len(self._ancestors) >= MAX_DEPTH:
            return None
        self._ancestors.append(id(value))
        result = self._compound(value)
        self._ancestors.pop()
        return result

    def _spend(self, numbers: int = 0, items: int = 0) -> None:
        self._numbers += numbers
        self._items += items
        if self._numbers > MAX_NUMBERS or self._items > MAX_ITEMS:
            raise TooLargeError(f"more than {MAX_NUMBERS} numbers or {MAX_ITEMS} items")

    def _array(self, value: Any) -> Array | float | bool:
        if value.ndim == 0:
            return bool(value) if value.dtype.kind == "b" else _real(value.item())
        self._spend(numbers=value.size)
        if value.dtype.kind == "c":
            value = np.where(value.imag == 0, value.real, np.nan)
        return np.array(value, dtype=float)

    def _compound(self, value: Any) -> Any:
        if isinstance(value, list | tuple):
            return self._uniform(value) if _is_uniform(value) else self._sequence(value)
        if isinstance(value, Opaque | type | ModuleType | bytes | bytearray):
            return None
        if isinstance(value, np.ndarray):
            self._spend(numbers=value.size)
            return self.plain(value.tolist())
        # Its type is asked, since a dict with attribute access claims to have anything.
        if hasattr(type(value), "toarray"):
            self._spend(numbers=math.prod(value.shape))
            return self.plain(value.toarray())
        if isinstance(value, Mapping):
            by_step = len(value) and all(isinstance(key, numbers.Integral) for key in value)
            return self._sequence(value.values()) if by_step else self._named(value.items())
        if dataclasses.is_dataclass(value):
            return self._named((f.name, getattr(value, f.name, None)) for f in dataclasses.fields(value))
        return self._foreign(value)

    def _foreign(self, value: Any) -> Any:
        """Objects of pandas, sympy and the like, known by what they offer so that none is imported."""
        for conversion in ("to_numpy", "tolist", "__array__"):
            if hasattr(type(value), conversion):
                return self.plain(getattr(value, conversion)())
        if isinstance(value, Iterable):
            return self._sequence(value)
        if hasattr(type(value), "__float__") or hasattr(type(value), "__complex__"):
            try:
                return _real(value)
            except (TypeError, ValueError):
                return str(value)[:MAX_TEXT]
        names = [*getattr(value, "__dict__", ()), *getattr(type(value), "__slots__", ())]
        public = [name for name in names if not name.startswith("_") and hasattr(value, name)]
        return self._named((name, getattr(value, name)) for name in public) or None

    def _named(self, pairs: Iterable[tuple[Any, Any]]) -> dict[str, Any]:
        return {str(name)[:MAX_TEXT]: self.plain(item) for name, item in pairs}

    def _uniform(self, items: list[Any] | tuple[Any, ...]) -> Array:
        self._spend(numbers=len(items) * np.size(items[0]))
        return np.array(items, dtype=float)

    def _sequence(self, values: Iterable[Any]) -> Any:
        items = [self.plain(item) for item in values]
        return np.array(items, dtype=float) if _is_uniform(items) else items


def _is_uniform(items: list[Any] | tuple[Any, ...]) -> bool:
    kinds = set(map(type, items))
    if kinds == {np.ndarray}:
        shape = items[0].shape
        return all(item.shape == shape and item.dtype == _FLOAT for item in items)
    return bool(kinds) and kinds <= {float, np.float64}


def _real(value: Any) -> float:
    try:
        number = complex(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
    return number.real if number.imag == 0 else math.nan
