"""Stands in for pandas where it is not installed. Solvers use it mostly to show their iterations."""

import copy
from typing import Any, NoReturn, Self

import numpy as np

from grader.sandbox.compat.stubs import Inert

_KEEP_ROWS = ("set_index", "reset_index", "rename", "copy")


class AbsentTable(Inert):
    """Can be filled and printed. Reading numbers back fails, so that no made-up value reaches a result."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return {"DataFrame": Rows, "concat": _joined}.get(name, self)

    def __call__(self, *arguments: Any, **keywords: Any) -> Self:
        return self

    def refuse(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise ModuleNotFoundError("No module named 'pandas'", name="pandas")

    __array__ = __float__ = __bool__ = __iter__ = __index__ = refuse


class Rows(AbsentTable):
    """A data frame that is made from rows or columns, or filled row by row, and can be returned."""

    def __init__(self, data: Any = None, *arguments: Any, **keywords: Any) -> None:
        is_known = isinstance(data, dict | list | tuple | np.ndarray)
        self.contents = copy.copy(data) if is_known else []
        self.loc = self

    def __getattr__(self, name: str) -> Any:
        if name in ("append", "_append"):
            return lambda rows, *arguments, **keywords: _joined([self, rows])
        return (lambda *arguments, **keywords: self) if name in _KEEP_ROWS else getattr(AbsentTable(), name)

    def __len__(self) -> int:
        columns = self.contents.values() if isinstance(self.contents, dict) else [self.contents]
        return max(map(len, columns), default=0)

    def __getitem__(self, *key: Any) -> Any:
        return AbsentTable()

    def __setitem__(self, *arguments: Any) -> Any:
        key, row = arguments
        if isinstance(key, int) and isinstance(self.contents, list):
            self.contents.append(copy.deepcopy(row))


def _joined(parts: Any, *arguments: Any, **keywords: Any) -> Rows:
    rows: list[Any] = []
    for part in parts:
        contents = part.contents if isinstance(part, Rows) else [part]
        rows += (
            zip(*map(np.atleast_1d, contents.values()), strict=False)
            if isinstance(contents, dict)
            else contents
        )
    return Rows(rows)
