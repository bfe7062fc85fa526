"""Reads a student's variable, for a job that asks for a value and not for a function to call."""

import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from types import ModuleType
from typing import Any

import numpy as np

from grader.formulas.errors import FormulaError
from grader.formulas.parsing import parse
from grader.problems.case import Array
from grader.sandbox.compat.pandas_stub import AbsentTable
from grader.sandbox.plain import MAX_DEPTH, to_plain
from grader.sandbox.protocol import SAMPLED


def reader_of(module: ModuleType, name: str) -> Callable[..., Any]:
    """A function that gives the variable's value, with each function in it evaluated at some points."""
    if name not in vars(module):
        raise NameError(f"name {name!r} is not defined")
    return lambda variables, points: _prepared(vars(module)[name], variables, points, 0)


def _prepared(value: Any, variables: Sequence[str], points: Array, depth: int) -> Any:
    if depth > MAX_DEPTH or value is Ellipsis or value is NotImplemented:
        return None
    if isinstance(value, AbsentTable):
        value.refuse()
    if isinstance(value, np.ndarray) and value.dtype == object:
        return _prepared(value.tolist(), variables, points, depth + 1)
    if isinstance(value, Mapping):
        return {str(key): _prepared(item, variables, points, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple | set | frozenset):
        return [_prepared(item, variables, points, depth + 1) for item in value]
    if type(value).__module__.startswith("sympy.") and type(value).__name__ != "Lambda":
        return _from_sympy(value, variables, points)
    if callable(value) and not isinstance(value, type):
        return {SAMPLED: _sampled(value, variables, points)}
    return value


def _from_sympy(value: Any, variables: Sequence[str], points: Array) -> Any:
    if getattr(value, "is_Interval", False):
        return f"{'[('[bool(value.left_open)]}{value.start}, {value.end}{'])'[bool(value.right_open)]}"
    value = value.as_expr() if getattr(value, "is_Poly", False) else value
    value = value.doit() if hasattr(value, "doit") else value
    symbols = {re.sub(r"[\W_]", "", str(symbol)): symbol for symbol in getattr(value, "free_symbols", ())}
    names = [name.replace("_", "") for name in variables]
    if not (symbols and len(points) and symbols.keys() <= set(names)) or _is_readable(str(value), variables):
        return value
    # Such as `Piecewise`, or the derivative of `Abs`: SymPy can still say what it is worth.
    import sympy

    real = {name: sympy.Symbol(name, real=True) for name in names}
    value = value.xreplace({symbol: real[name] for name, symbol in symbols.items()}).doit()
    return {SAMPLED: _sampled(lambda *at: value.subs(zip(real.values(), at, strict=True)), variables, points)}


def _is_readable(text: str, variables: Sequence[str]) -> bool:
    try:
        parse(text, variables)
    except FormulaError:
        return False
    return True


def _sampled(function: Callable[..., Any], variables: Sequence[str], points: Array) -> list[Any]:
    """Its value at each point, or None where it fails. If it fails at them all, that error is raised."""
    first_error: Exception | None = None
    for call in _calls(function, variables):
        values = []
        for point in points:
            try:
                values.append(to_plain(call(point.copy())))
            except Exception as error:
                first_error = first_error or error
                values.append(None)
        if any(value is not None for value in values):
            return values
    if first_error:
        raise first_error
    return [None] * len(points)


def _calls(function: Callable[..., Any], variables: Sequence[str]) -> list[Callable[[Array], Any]]:
    """The ways to give it a point, the likeliest first: by the variables' names, unpacked, or as a vector."""

    def unpacked(point: Array) -> Any:
        return function(*point)

    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return [unpacked, function]
    names = [p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]
    place = {name.replace("_", ""): index for index, name in enumerate(variables)}
    named = {name: place[name.replace("_", "")] for name in names if name.replace("_", "") in place}
    required = [p for p in parameters if p.default is p.empty and p.kind is not p.VAR_POSITIONAL]
    if len(variables) > 1 and len(named) == len(variables):
        return [lambda point: function(**{name: point[index] for name, index in named.items()})]
    if len(variables) > 1 and len(required) == 1:
        return [function, unpacked, lambda point: function(np.reshape(point, (-1, 1)))]
    return [unpacked, function]
