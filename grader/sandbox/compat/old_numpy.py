"""What worked in the older NumPy and Python on a student's own machine works here too."""

import ctypes
import math
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

_BUILT_IN = {"float": float, "int": int, "complex": complex, "bool": bool, "object": object, "str": str}
_RENAMED = {
    **dict.fromkeys(("Inf", "Infinity", "infty", "PINF"), "inf"),
    **dict.fromkeys(("NaN", "NAN"), "nan"),
    **{"float_": "float64", "complex_": "complex128", "longfloat": "longdouble", "mat": "asmatrix"},
    **{"product": "prod", "cumproduct": "cumprod", "alltrue": "all", "sometrue": "any", "round_": "round"},
    **{"row_stack": "vstack", "trapz": "trapezoid", "in1d": "isin"},
}
_IMMUTABLE_TYPE = 1 << 8
_FLAGS_WORD = 21


def restore() -> None:
    present = vars(np)
    removed = {old: present[new] for old, new in _RENAMED.items() if new in present}
    removed |= {"NINF": -math.inf, "asscalar": _asscalar, "asfarray": _asfarray}
    # Not the built-in names, which `from numpy import *` must leave alone.
    present["__all__"] = [*present["__all__"], *(name for name in removed if name not in present)]
    for name, value in (removed | _BUILT_IN | {"math": math}).items():
        present.setdefault(name, value)
    vars(time).setdefault("clock", time.process_time)
    if not _converts_one_element_arrays():
        _convert_one_element_arrays()


def _asscalar(array: Any) -> Any:
    return array.item()


def _asfarray(a: Any, dtype: Any = float) -> Any:
    return np.asarray(a, dtype=dtype if np.issubdtype(dtype, np.inexact) else float)


def _converts_one_element_arrays() -> bool:
    try:
        with warnings.catch_warnings(action="ignore"):
            return float(np.ones(1)) == 1
    except TypeError:
        return False


def _convert_one_element_arrays() -> None:
    """For `float(g.T @ d)` with column vectors, and as well `math.sqrt`, `%f` and `steps[k] = ...`.

    Only the type's own method reaches all of these, so its read-only flag is lifted for a moment.
    """
    if sys.implementation.name != "cpython":
        return
    flags = ctypes.c_ulong.from_address(id(np.ndarray) + _FLAGS_WORD * ctypes.sizeof(ctypes.c_void_p))
    if flags.value != np.ndarray.__flags__:
        return
    flags.value &= ~_IMMUTABLE_TYPE
    for name in ("__float__", "__int__", "__complex__"):
        setattr(np.ndarray, name, _lenient(getattr(np.ndarray, name)))
    flags.value |= _IMMUTABLE_TYPE


def _lenient(convert: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def method(array: Any) -> Any:
        return convert(np.asarray(array).reshape(()) if array.size == 1 else array)

    return method
