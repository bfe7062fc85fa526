"""Stands in for pandas where it is not installed. Solvers use it mostly to show their iterations."""

from typing import Any, NoReturn, Self

from grader.sandbox.inside.stand_ins import Inert


class AbsentTable(Inert):
    """Can be filled and printed. Reading numbers back fails, so that no made-up value reaches a result."""

    def __getattr__(self, name: str) -> Self:
        if name.startswith("__"):
            raise AttributeError(name)
        return self

    def __call__(self, *arguments: Any, **keywords: Any) -> Self:
        return self

    def refuse(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise ModuleNotFoundError("No module named 'pandas'", name="pandas")

    __array__ = __float__ = __bool__ = __iter__ = __index__ = refuse
