"""Plain data as the Python that gives it back exactly."""

import math
from typing import Any

_MOST_ITEMS = 2_000
_LONGEST = 50_000
_NUMPY = "__import__('numpy')"


class _NotPlain(Exception):
    pass


def literal(value: object) -> str | None:
    """Plain data as Python. None for anything else, and for data too large to write out."""
    try:
        return _written(value)
    except (_NotPlain, RecursionError, ValueError):
        return None


def _written(value: Any) -> str:
    kind = type(value)
    if kind is float and not math.isfinite(value):
        text = f"float('{value}')"
    elif value is None or kind in (bool, int, float, str, range):
        text = repr(value)
    elif kind in (list, tuple) and len(value) <= _MOST_ITEMS:
        text = ("[{}]" if kind is list else "({})").format("".join(f"{_written(v)}, " for v in value))
    elif kind is dict and len(value) <= _MOST_ITEMS:
        text = "{" + ", ".join(f"{_written(k)}: {_written(v)}" for k, v in value.items()) + "}"
    elif kind.__module__ == "numpy":
        text = _from_numpy(value)
    else:
        raise _NotPlain
    if len(text) > _LONGEST:
        raise _NotPlain
    return text


def _from_numpy(value: Any) -> str:
    kind, dtype = type(value).__name__, getattr(value, "dtype", None)
    if dtype is None or dtype.kind not in "biuf" or value.size > _MOST_ITEMS or dtype.itemsize > 8:
        raise _NotPlain
    maker, suffix = ("matrix" if kind == "matrix" else "array"), "[()]" * (kind not in ("ndarray", "matrix"))
    return f"{_NUMPY}.{maker}({_written(value.tolist())}, '{dtype.name}').reshape({value.shape}){suffix}"
