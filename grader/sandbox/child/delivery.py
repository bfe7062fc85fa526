"""Puts a case's values into the forms that a binding asks for: objects, operators, coordinates, formulas."""

import contextlib
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from types import ModuleType
from typing import Any

import numpy as np

from grader.sandbox.compat.stubs import unpacking_count
from grader.sandbox.protocol import CALLED, DERIVATIVE, GLOBAL, Binding

_RANKS = {"grad": 1, "hess": 2}


class Delivery:
    """Calls one function with the values of one case after another."""

    def __init__(
        self, call: Callable[[dict[str, Any]], Any], binding: Binding | None, modules: Sequence[ModuleType]
    ) -> None:
        self._call, self._binding, self._modules = call, binding or Binding({}), modules
        self._symbols: dict[int, list[Any]] = {}

    def rehearse(self, values: Mapping[str, Any]) -> None:
        """For a solver of formulas, a short trial that shows which symbols it expects."""
        from grader.sandbox.child import symbolic

        if (size := self._size(values)) not in self._symbols:
            self._symbols[size] = symbolic.usual_symbols(size)
            if not {"symbols", "symbol", "of_symbols"} & set(self._binding.forms.values()):
                self._symbols[size] = symbolic.own_symbols(lambda: self.solve(values), self._modules, size)

    def solve(self, values: Mapping[str, Any]) -> Any:
        passed: dict[str, Any] = {}
        for target in (target for target in values if not target.endswith(DERIVATIVE)):
            value, (parameter, _, part) = self._shaped(target, values), target.partition(".")
            if target.startswith(GLOBAL):
                for module in self._modules:
                    vars(module)[target.removeprefix(GLOBAL)] = value
            elif target.endswith(CALLED) and parameter not in passed:
                passed[parameter] = _of_any_signature(value) if callable(value) else value.dot
            elif part:
                passed.setdefault(parameter, _Bundle())[part] = value
            else:
                passed[target] = value
        return self._call(passed)

    def _shaped(self, target: str, values: Mapping[str, Any]) -> Any:
        value, form = values[target], self._binding.forms.get(target)
        oracles = [values[name] for order in range(3) if (name := target + order * DERIVATIVE) in values]
        for oracle, derivative in pairwise(oracles):
            oracle.derivative = derivative
        match form:
            case "first" | "second":
                place = int(form == "second")
                return (lambda *x: np.ravel(value(*x))[place]) if callable(value) else float(value[place])
            case "getter":
                return lambda: value
            case "along":
                return lambda x, d, t: _along(value(x + t * d), d)
            case "own":
                return eval(value, vars(self._modules[0]))
            case "ignored":
                return lambda *given, **named: None
            case "negated":
                return lambda *x: -value(*x)
            case "inverse":
                return np.linalg.inv(value)
            case "of_symbols":
                from grader.sandbox.child import symbolic

                return symbolic.of_symbols(oracles, self._size(values))
            case "symbols" | "symbol":
                symbols = self._symbols[self._size(values)]
                return list(symbols) if form == "symbols" else symbols[0]
            case "formula" | "text":
                from grader.sandbox.child import symbolic

                size = self._size(values)
                rank = _RANKS.get(self._binding.arguments[target], 0) if size > 1 else 0
                formula = symbolic.formula(oracles, self._symbols[size], rank)
                for module in self._modules:
                    vars(module)["__builtins__"].update(symbolic.NAMES)
                return str(formula) if form == "text" else formula
        return value

    @staticmethod
    def _size(values: Mapping[str, Any]) -> int:
        return int(
            next(value.size for value in values.values() if callable(value) and hasattr(value, "size"))
        )


class _Bundle(dict[str, Any]):
    """A problem as one argument, whose parts are read as attributes or as keys, or are all called at once."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"the problem has no attribute {name!r}")
        return self[name]

    def __call__(self, *point: Any, **switches: Any) -> Any:
        if "__call__" in self:
            return self["__call__"](*point, **switches)
        # As in `f(x, True)`, which asks for the Hessian too.
        point = tuple(value for value in point if not isinstance(value, bool | np.bool_ | str))
        return _Results(self[place](*point) for place in sorted(self))


class _Results(tuple[Any, ...]):
    """The value and its derivatives, of which a caller may unpack only the first two."""

    def __iter__(self) -> Iterator[Any]:
        return iter(self[: unpacking_count(sys._getframe(1), len(self))])


def _along(answer: Any, d: Any) -> Any:
    """A value as it is, and a gradient as the slope along d."""
    return float(np.vdot(answer, d)) if np.ndim(answer) else answer


def _of_any_signature(search: Callable[[Any, Any], float]) -> Callable[..., float]:
    """The line search for a caller who also passes f, constants or the gradient. The first vector is x."""

    def adapted(*given: Any, **named: Any) -> float:
        if not any(isinstance(v, np.ndarray) for v in (*given, *named.values())):
            return _least_along(next(filter(callable, (*given, *named.values()))))
        x, *others, last = (v for v in (*given, *named.values()) if isinstance(v, np.ndarray) and v.ndim)
        for d in others:
            # The search refuses the gradient, which is no descent direction.
            with contextlib.suppress(ValueError):
                return search(x, d)
        return search(x, last)

    return adapted


def _least_along(phi: Callable[..., Any]) -> float:
    """For a caller who passes only φ: of the steps 1, ½, ¼, …, the best."""
    return min((0.5**k for k in range(20)), key=phi)
