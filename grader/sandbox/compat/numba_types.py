"""Numba's types and containers, for code that runs without being compiled."""

from typing import Any

import numpy as np

_NUMBERS = """float32 float64 complex64 complex128 int8 int16 int32 int64 uint8 uint16 uint32 uint64 intc
    intp uintp int_ uint bool_ double f4 f8 c8 c16 i1 i2 i4 i8 u1 u2 u4 u8 b1"""
# Numba counts the short names in bytes, as NumPy does.
_DTYPES = {name: name for name in _NUMBERS.split()} | {"boolean": "bool_", "float_": "float32"}


class _Type:
    """Serves as a dtype, as a cast, and as part of a signature, which is ignored."""

    def __init__(self, name: str) -> None:
        self.dtype = np.dtype(name)

    def __call__(self, *arguments: Any) -> Any:
        is_cast = len(arguments) == 1 and isinstance(
            arguments[0], int | float | complex | np.generic | np.ndarray
        )
        return self.dtype.type(arguments[0]) if is_cast else "signature"

    def __getitem__(self, dimensions: object) -> "_Type":
        return self


class _List(list[Any]):
    @classmethod
    def empty_list(cls, *types: Any, **settings: Any) -> "_List":
        return cls()


class _Dict(dict[Any, Any]):
    @classmethod
    def empty(cls, *types: Any, **settings: Any) -> "_Dict":
        return cls()


def numba_names() -> dict[str, Any]:
    return {name: _Type(dtype) for name, dtype in _DTYPES.items()} | {"List": _List, "Dict": _Dict}
