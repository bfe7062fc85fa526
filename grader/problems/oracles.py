"""Turns a case into the arguments of one call: fresh arrays, and oracles that count and record."""

import importlib
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any, Literal

import numpy as np

from grader.problems.case import OBJECTIVE, PROBLEM, REGION, Array, Case
from grader.problems.line_search import Remembering, strong_wolfe_step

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
DEFAULT_C2 = 0.9


class PointShapeError(ValueError):
    """An oracle was given something that is not one point."""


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
    return name in case or (name in _ORACLES and _ORACLES[name][0] in case)


# The name of an oracle, the data behind it and the method that answers.
_ORACLES = {
    "f": (OBJECTIVE, "value"),
    "grad": (OBJECTIVE, "gradient"),
    "subgrad": (OBJECTIVE, "gradient"),
    "hess": (OBJECTIVE, "hessian"),
    "g": (OBJECTIVE, "value"),
    "dg": (OBJECTIVE, "gradient"),
    INTEGRAL: (OBJECTIVE, "integral"),
    "line_search": (OBJECTIVE, ""),
    **dict.fromkeys(ON_THE_LINE.values(), (OBJECTIVE, "")),
    "project": (REGION, "project"),
    "lmo": (REGION, "minimise_linear"),
    "p": (PROBLEM, ""),
}


def _value(name: str, value: Any, layout: Layout) -> Any:
    if name == "rng":
        return np.random.default_rng(value)
    if isinstance(value, np.ndarray):
        return _arranged(value.copy(), layout)
    if isinstance(value, tuple):
        return [_value("", item, layout) for item in value]
    return value


def _oracle(name: str, case: Case, log: OracleLog, layout: Layout) -> Any:
    source, method = _ORACLES[name]
    data = case[source]
    if name == "line_search":
        return _line_search(case, log)
    if name in ON_THE_LINE.values():
        return _on_the_line(name, case, log)
    if name == "p":
        return _constrained_problem(data, log)
    answer = getattr(data, method)
    is_scalar = getattr(data, "is_scalar", False)
    oracle = (
        _scalar_oracle(name, answer, log)
        if is_scalar
        else _vector_oracle(name, answer, data.size, log, layout)
    )
    if layout in ("extras", "unpacked"):
        oracle = _of_any_arguments(oracle, data.size)
    vars(oracle)["size"] = data.size
    return oracle


def _of_any_arguments(oracle: Callable[[Any], Any], size: int) -> Callable[..., Any]:
    """It takes a point or its coordinates, and ignores the rest."""

    def lenient(*given: Any, **named: Any) -> Any:
        values = [value for value in (*given, *named.values()) if not callable(value)]
        is_unpacked = size > 1 and [np.size(value) for value in values[:size]] == [1] * size
        points = (value for value in values if np.size(value) == size)
        return oracle(values[:size] if is_unpacked else next(points, values[0]))

    return lenient


def _point(name: str, x: Any, size: int) -> Array:
    point = np.array(x, dtype=float)
    if point.shape == (size,):
        return point
    if point.size != size:
        raise PointShapeError(f"{name}: shape {point.shape} instead of ({size},)")
    return point.reshape(size)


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
    name: str, answer: Callable[[Array], Any], size: int, log: OracleLog, layout: Layout = "flat"
) -> Callable[[Any], Any]:
    def oracle(x: Any) -> Any:
        point = _point(name, x, size)
        log.record(name, point)
        return answer(point) if layout == "flat" else _arranged(answer(point), layout)

    oracle.__name__ = oracle.__qualname__ = name
    return oracle


def _scalar_oracle(name: str, answer: Callable[[Any], Any], log: OracleLog) -> Callable[[Any], Any]:
    """A function of one variable, which like a NumPy formula also takes many points at once."""

    def oracle(x: Any) -> Any:
        points = np.array(x, dtype=float)
        for point in points.reshape(-1, 1):
            log.record(name, point)
        return answer(points[()])

    oracle.__name__ = oracle.__qualname__ = name
    return oracle


def _line_search(case: Case, log: OracleLog) -> Callable[[Any, Any], float]:
    objective, c2 = case[OBJECTIVE], case.get("search_c2", DEFAULT_C2)
    size = objective.size

    def line_search(x: Any, d: Any) -> float:
        point = _point("line_search", x, size)
        log.record("line_search", point)
        return strong_wolfe_step(objective, point, _point("line_search", d, size), c2)

    return line_search


def _on_the_line(name: str, case: Case, log: OracleLog) -> Callable[[Any], float]:
    f, grad, x, d = _oracle("f", case, log, "flat"), _oracle("grad", case, log, "flat"), case["x"], case["d"]
    if name == ON_THE_LINE["f"]:
        return lambda alpha: float(f(x + float(alpha) * d))
    return lambda alpha: float(grad(x + float(alpha) * d) @ d)


def _multipliers(values: Any, count: int) -> Array:
    """Where there is no constraint of a kind, students pass None or 0 as often as an empty array."""
    return _point("p.hess", values, count) if count else np.zeros(0)


def _constrained_problem(problem: Any, log: OracleLog) -> SimpleNamespace:
    def hess(x: Any, lam: Any, mu: Any) -> Any:
        point = _point("p.hess", x, problem.size)
        log.record("p.hess", point)
        return problem.hess(
            point, _multipliers(lam, problem.equalities), _multipliers(mu, problem.inequalities)
        )

    first_order = {
        name: _vector_oracle(f"p.{name}", getattr(problem, name), problem.size, log)
        for name in ("f", "grad", "h", "jac_h", "g", "jac_g")
    }
    return SimpleNamespace(hess=hess, **first_order)
