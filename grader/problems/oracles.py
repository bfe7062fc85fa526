"""Turns a case into the arguments of one call: fresh arrays, and oracles that count and record."""

import importlib
import inspect
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, is_dataclass
from functools import cache, partial
from types import SimpleNamespace
from typing import Any, Literal

import numpy as np

from grader.problems.case import OBJECTIVE, PROBLEM, REGION, Array, Case
from grader.problems.constrained import Constrained
from grader.problems.declaring import GUARDS, Oracle, as_vector, declared, plain_method
from grader.problems.feasible_sets import FeasibleSet
from grader.problems.line_search import LineSearch, Remembering
from grader.problems.objective import Objective

Layout = Literal["flat", "column", "matrix", "unpacked", "extras", "sparse"]
"""How points are passed: flat, as n×1 arrays, as n×1 `np.matrix`, as in `f(*x)`, as in `f(x, data)`, or flat
beside sparse matrices."""

INTEGRAL = "integral_of_g"
"""The oracle for a root finder that is written as a minimiser, and differences its function."""
ON_THE_LINE = {"f": "phi", "grad": "dphi"}
"""φ(α) = f(x + αd) and its slope, for a step rule that takes no point."""
VARIABLE = "variable "
"""With a number, it stands in a trace for one of the solver's own variables."""

MAX_TRACE = 4000
MOST_VALUES = 300
"""Of one variable, in a trace."""

_INTERFACES = {OBJECTIVE: Objective, REGION: FeasibleSet}
"""Their oracles are those of whatever a case holds under that name, even if it is no subclass."""


class CallLimitReached(BaseException):
    """Ends a solver from inside an oracle. `except Exception` does not stop it."""


@dataclass
class OracleLog:
    """Counts and records the oracle calls of one run."""

    limit: float = float("inf")
    calls: dict[str, int] = field(default_factory=dict)
    trace: list[tuple[str, Array]] = field(default_factory=list)
    """The first calls, in order: the oracle's name and the point."""
    total: int = 0
    aside: Literal["", "print", "plot"] = ""
    """A call that only feeds a print is not recorded. One for a plot, which nobody sees, is not answered."""

    def record(self, name: str, x: Array) -> None:
        if self.aside == "plot":
            raise RuntimeError("nothing is plotted here")
        if self.aside:
            return
        self.total += 1
        if self.total > self.limit:
            raise CallLimitReached
        self.calls[name] = self.calls.get(name, 0) + 1
        if self.total <= MAX_TRACE:
            self.trace.append((name, x))


def arguments(case: Case, names: Collection[str], log: OracleLog, layout: Layout = "flat") -> dict[str, Any]:
    if "line_search" in names and OBJECTIVE in case:
        case = case.given(objective=Remembering(case[OBJECTIVE]))
    return {
        name: _value(name, case[name], layout) if name in case else _oracle(name, case, log, layout)
        for name in names
    }


def offers(case: Case, name: str) -> bool:
    """Whether `arguments` can supply this name."""
    if name in case:
        return True
    if name in ON_THE_LINE.values():
        return OBJECTIVE in case
    return (name == "p" and PROBLEM in case) or _provider(case, name) is not None


def _provider(case: Case, name: str) -> tuple[Any, Oracle] | None:
    """The object in the case that answers this oracle."""
    for key, data in case.values.items():
        if key in _INTERFACES or (is_dataclass(data) and key != PROBLEM):
            kind: type = type(getattr(data, "__wrapped__", data))
            usual = declared(_INTERFACES.get(key, kind)).get(name)
            if found := declared(kind).get(name) or usual or plain_method(kind, name):
                return data, found
    if OBJECTIVE in case and (found := declared(LineSearch).get(name)):
        return LineSearch(case[OBJECTIVE]), found
    return None


def _value(name: str, value: Any, layout: Layout) -> Any:
    if name == "rng":
        return np.random.default_rng(value)
    if isinstance(value, np.ndarray):
        return _arranged(value.copy(), layout if value.dtype == float else "flat")
    if isinstance(value, tuple):
        return [_value("", item, layout) for item in value]
    return value


def _oracle(name: str, case: Case, log: OracleLog, layout: Layout) -> Any:
    if name in ON_THE_LINE.values():
        return _on_the_line(name, case, log)
    if name == "p" and PROBLEM in case:
        parts = (declared(Constrained) | declared(case[PROBLEM].__class__)).items()
        return SimpleNamespace(**{n: _counted(f"p.{n}", case[PROBLEM], o, case, log) for n, o in parts})
    if (provider := _provider(case, name)) is None:
        raise KeyError(f"the case has no value `{name}`, and no object with a method of that name")
    return _counted(name, *provider, case, log, layout)


def _counted(
    name: str, data: Any, oracle: Oracle, case: Case, log: OracleLog, layout: Layout = "flat"
) -> Callable[..., Any]:
    answer = getattr(data, oracle.method.__name__, None) or partial(oracle.method, data)
    if settings := {setting: case[setting] for setting in oracle.settings if setting in case}:
        answer = partial(answer, **settings)
    size = data.size if hasattr(data, "size") else np.size(case["x0"]) if "x0" in case else None
    if [*oracle.takes.values()] != ["vector"] or oracle.traces_answer:
        function = _general_oracle(name, answer, oracle, size, log, layout)
    else:
        function = (
            _scalar_oracle(name, answer, log)
            if getattr(data, "is_scalar", False)
            else _vector_oracle(name, answer, size, log, layout)
        )
        if layout in ("extras", "unpacked") and size:
            function = _of_any_arguments(function, size)
    function.__name__ = function.__qualname__ = name
    vars(function)["size"] = size
    return function


def _of_any_arguments(oracle: Callable[[Any], Any], size: int) -> Callable[..., Any]:
    """It takes a point or its coordinates, and ignores the rest."""

    def lenient(*given: Any, **named: Any) -> Any:
        values = [value for value in (*given, *named.values()) if not callable(value)]
        is_unpacked = size > 1 and [np.size(value) for value in values[:size]] == [1] * size
        points = (value for value in values if np.size(value) == size)
        return oracle(values[:size] if is_unpacked else next(points, values[0]))

    return lenient


def _arranged(value: Any, layout: Layout) -> Any:
    if layout == "unpacked" and isinstance(value, np.ndarray) and value.size == 1:
        return value.item()
    if layout == "sparse" and np.ndim(value) == 2:
        return importlib.import_module("scipy.sparse").csr_matrix(value)
    if layout in ("flat", "unpacked", "extras", "sparse") or not isinstance(value, np.ndarray):
        return value
    columns = value.reshape(-1, 1) if value.ndim == 1 else value
    return np.asmatrix(columns) if layout == "matrix" else columns


def _vector_oracle(
    name: str, answer: Callable[[Array], Any], size: int | None, log: OracleLog, layout: Layout
) -> Callable[..., Any]:
    """A function of one point. Nearly all calls are of these, so it does the least that it can."""

    def oracle(x: Any) -> Any:
        point = as_vector(name, x, size)
        log.record(name, point)
        return answer(point) if layout == "flat" else _arranged(answer(point), layout)

    oracle.__qualname__ = name
    return oracle


def _scalar_oracle(name: str, answer: Callable[[Any], Any], log: OracleLog) -> Callable[..., Any]:
    """A function of one variable, which like a NumPy formula also takes many points at once."""

    def oracle(x: Any) -> Any:
        points = np.array(x, dtype=float)
        for point in points.reshape(-1, 1):
            log.record(name, point)
        return answer(points[()])

    oracle.__qualname__ = name
    return oracle


def _general_oracle(
    name: str, answer: Callable[..., Any], oracle: Oracle, size: int | None, log: OracleLog, layout: Layout
) -> Callable[..., Any]:
    """A function of any arguments. The trace shows its first vector, or else its first number."""
    kinds = list(oracle.takes.values())
    guards = [(GUARDS[kind], f"{name}, argument {parameter}") for parameter, kind in oracle.takes.items()]
    traced = next((kinds.index(kind) for kind in ("vector", "number") if kind in kinds), None)

    def general(*given: Any, **named: Any) -> Any:
        if named or len(given) != len(guards):
            given = _in_order(name, oracle, given, named)
        # The point comes last, so that swapped arguments are not taken for a point that became a matrix.
        pairs = zip(reversed(guards), reversed(given), strict=True)
        values = [guard(label, value, size) for (guard, label), value in pairs][::-1]
        if oracle.traces_answer:
            log.record(name, np.array(point := answer(*values), dtype=float).reshape(-1))
            return _arranged(point, layout)
        log.record(name, np.zeros(1) if traced is None else np.array(values[traced], ndmin=1))
        return _arranged(answer(*values), layout)

    vars(general)["__signature__"] = _signature(oracle.method)
    return general


@cache
def _signature(method: Callable[..., Any]) -> inspect.Signature:
    """As the solver sees it."""
    _, *parameters = inspect.signature(method).parameters.values()
    return inspect.Signature([p for p in parameters if p.kind is not p.KEYWORD_ONLY])


def _in_order(name: str, oracle: Oracle, given: tuple[Any, ...], named: dict[str, Any]) -> tuple[Any, ...]:
    try:
        bound = _signature(oracle.method).bind(*given, **named)
    except TypeError as error:
        raise TypeError(f"{name}({', '.join(oracle.takes)}): {error}") from None
    bound.apply_defaults()
    return bound.args


def _on_the_line(name: str, case: Case, log: OracleLog) -> Callable[[Any], float]:
    f, grad, x, d = _oracle("f", case, log, "flat"), _oracle("grad", case, log, "flat"), case["x"], case["d"]
    if name == ON_THE_LINE["f"]:
        return lambda alpha: float(f(x + float(alpha) * d))
    return lambda alpha: float(grad(x + float(alpha) * d) @ d)
