"""Declares a method of a problem's class as an oracle, and guards the arguments that it is called with."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, TypeVar

import numpy as np

from grader.problems.case import Array
from grader.text import tr

Takes = Literal["vector", "matrix", "number", "indices", "any"]
_Method = TypeVar("_Method", bound=Callable[..., Any])


class PointShapeError(ValueError):
    """An oracle was given an argument of the wrong shape."""


@dataclass(frozen=True)
class Oracle:
    """The method that answers an oracle, and what it takes."""

    method: Callable[..., Any]
    takes: Mapping[str, Takes]
    """By the names of the parameters that the solver passes."""
    names: tuple[str, ...]
    settings: tuple[str, ...]
    """Its keyword-only parameters, which take the case's values."""
    traces_answer: bool = False

    @classmethod
    def of(
        cls,
        method: Callable[..., Any],
        takes: tuple[Takes, ...] = (),
        names: str = "",
        *,
        traces_answer: bool = False,
    ) -> "Oracle":
        _, *parameters = inspect.signature(method).parameters.values()
        passed = [p for p in parameters if p.kind is not p.KEYWORD_ONLY]
        takes = takes or tuple(_usual(p, is_first=p is passed[0]) for p in passed)
        if len(takes) != len(passed) or not set(takes) <= set(GUARDS):
            raise TypeError(
                tr(
                    "`@oracle` takes one of {kinds} for each of the {count} argument(s) of `{name}`, but "
                    "was given {takes}",
                    "`@oracle` lleva uno de {kinds} por cada uno de los {count} argumento(s) de `{name}`, "
                    "pero recibió {takes}",
                    kinds=", ".join(map(repr, GUARDS)),
                    count=len(passed),
                    name=method.__name__,
                    takes=takes,
                )
            )
        return cls(
            method,
            {p.name: kind for p, kind in zip(passed, takes, strict=True)},
            tuple(names.split()) or (method.__name__,),
            tuple(p.name for p in parameters if p not in passed),
            traces_answer,
        )


def oracle(*takes: Takes, names: str = "", traces_answer: bool = False) -> Callable[[_Method], _Method]:
    """Says what each argument of a method is, and by which `names`, if not its own, solvers are given it.

    Without it, a method takes a vector first, then a number wherever it is annotated `float`, else anything.
    The trace holds its first vector, or with `traces_answer` the point that it returns.
    """
    if takes and callable(takes[0]):
        raise TypeError(
            tr(
                '`@oracle` needs the kinds of the arguments, as in `@oracle("vector", "number")`',
                '`@oracle` necesita los tipos de los argumentos, como en `@oracle("vector", "number")`',
            )
        )

    def declare(method: _Method) -> _Method:
        vars(method)["oracle"] = Oracle.of(method, takes, names, traces_answer=traces_answer)
        return method

    return declare


@cache
def declared(cls: type) -> dict[str, Oracle]:
    """The oracles that a class and its bases declare, by name."""
    members = (member for base in reversed(cls.__mro__) for member in vars(base).values())
    found = (vars(member).get("oracle") for member in members if inspect.isfunction(member))
    return {name: one for one in found if one for name in one.names}


@cache
def plain_method(cls: type, name: str) -> Oracle | None:
    """The oracle that a public method makes without being declared."""
    method = inspect.getattr_static(cls, name, None)
    return Oracle.of(method) if inspect.isfunction(method) and not name.startswith("_") else None


def _usual(parameter: inspect.Parameter, *, is_first: bool) -> Takes:
    return "number" if parameter.annotation in (float, "float") else "vector" if is_first else "any"


def as_vector(name: str, x: Any, size: int | None) -> Array:
    """A flat copy, of any length if there is no `size`. A column or a row will do."""
    point = np.array(x, dtype=float)
    if point.shape == (size,):
        return point
    if point.size != (max(point.shape, default=1) if size is None else size):
        raise PointShapeError(f"{name}: shape {point.shape} instead of ({size or 'n'},)")
    return point.reshape(-1)


def _as_matrix(name: str, value: Any, size: int | None) -> Array:
    matrix = np.array(value.toarray() if hasattr(value, "toarray") else value, dtype=float, ndmin=2)
    if matrix.shape != (size or len(matrix),) * 2:
        raise PointShapeError(f"{name}: shape {np.shape(value)} instead of ({size or 'n'}, {size or 'n'})")
    return matrix


def _as_number(name: str, value: Any, size: int | None) -> float:
    number = np.array(value, dtype=float)
    if number.size != 1:
        raise PointShapeError(f"{name}: shape {number.shape} instead of one number")
    return float(number.item())


def _as_indices(name: str, value: Any, size: int | None) -> Any:
    numbers = as_vector(name, value, None)
    if not len(numbers) or (numbers % 1).any():
        raise PointShapeError(f"{name}: it needs one or more whole numbers as indices")
    return numbers.astype(int)


def _as_it_is(name: str, value: Any, size: int | None) -> Any:
    return value.copy() if isinstance(value, np.ndarray) else value


GUARDS: Mapping[Takes, Callable[[str, Any, int | None], Any]] = {
    "vector": as_vector,
    "matrix": _as_matrix,
    "number": _as_number,
    "indices": _as_indices,
    "any": _as_it_is,
}
"""Each gives a copy of an argument in its proper form, or raises `PointShapeError`."""
