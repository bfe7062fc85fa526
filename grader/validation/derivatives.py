"""Compares the derivatives of an author's objective with central differences."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from grader.authoring.assignment.loading import Assignment
from grader.authoring.catalogue import catalogue, origin_of, question_for
from grader.authoring.exercise import Exercise
from grader.authoring.faults import blaming
from grader.authoring.origins import Origin
from grader.key.sampling import draws
from grader.problems.case import Array, Case
from grader.problems.formulas import show
from grader.problems.serialisation import parts_of
from grader.text import tr

_POINTS, _CASES = 5, 3
_STEPS = (1e-5, 1e-4, 1e-6, 1e-3, 1e-7)
_TOLERANCE = 1e-5


@dataclass(frozen=True)
class WrongDerivative:
    method: Callable[..., Any]
    message: str
    may_be_meant: bool
    """The function is a constant that stands in for one never used, or has a kink beside its smooth part."""

    def at_its_line(self, origin: Origin) -> str:
        return f"{origin.of_part(part=self.method)}: {self.message}"


def wrong_derivatives_of(assignment: Assignment) -> Iterator[str]:
    """Those in the assignment's own exercises that cannot be meant."""
    for settings in assignment.settings.exercise:
        question = question_for(settings, catalogue(assignment.plugins))
        if isinstance(question, Exercise) and (origin := origin_of(settings, assignment.plugins)):
            with blaming(origin, question):
                found = wrong_derivatives(
                    [*question.public, *islice(draws(question, ""), len(question.hidden))]
                )
                yield from (wrong.at_its_line(origin) for wrong in found if not wrong.may_be_meant)


def wrong_derivatives(cases: Iterable[Case]) -> Iterator[WrongDerivative]:
    """One for each class at most. A few points may lie on a kink or outside the domain, so most must tell."""
    found: dict[type, list[tuple[Any, Any]]] = {}
    for case in cases:
        for part in parts_of(case.values):
            if not type(part).__module__.startswith("grader."):
                found.setdefault(type(part), []).append((part, case.get("x0")))
    for uses in found.values():
        wrong = (_first_wrong(*use) for use in uses[:1] + uses[1:][-_CASES:])
        yield from list(filter(None, wrong))[:1]


@np.errstate(all="ignore")
def _first_wrong(objective: Any, x0: Any) -> WrongDerivative | None:
    size = getattr(objective, "size", len(x0) if np.ndim(x0) else 0)
    if not isinstance(size, int | np.integer) or not size or getattr(objective, "is_scalar", False):
        return None
    start = x0 if np.shape(x0) == (size,) else np.ones(size)
    moves = np.random.default_rng(0).normal(size=(_POINTS, size))
    points = start + 0.2 * moves * np.where(start == 0, 1, np.abs(start))
    for function, method, derivative in _pairs(objective):
        compared = [(x, *pair) for x in points if (pair := _compared(function, derivative, x))]
        wrong = [(x, given, due) for x, given, due in compared if not _agree(given, due)]
        if 2 * len(wrong) > len(compared):
            message = tr(
                "`{method}` is not the derivative of `{function}`: at {x} it gives {given}, and differences "
                "give {due}.",
                "`{method}` no es la derivada de `{function}`: en {x} da {given}, y las diferencias finitas "
                "dan {due}.",
                method=method.__qualname__,
                function=function.__name__,
                **dict(zip(("x", "given", "due"), (show(array, 5) for array in wrong[0]), strict=True)),
            )
            is_unwritten = not any(due.any() for *_, due in compared)
            has_kink = function.__name__ == "value" and _has_kink(objective, len(start))
            return WrongDerivative(method, message, is_unwritten or has_kink)
    return None


def _pairs(objective: Any) -> Iterator[tuple[Any, Any, Callable[[Array], Any]]]:
    """A method, the author's own that differentiates it, and that with one row for each variable."""
    rows: dict[tuple[str, str], Callable[[Array], Any]] = {
        ("value", "gradient"): lambda x: objective.gradient(x),
        ("gradient", "hessian"): lambda x: objective.hessian(x),
        ("gradient", "hess_vec"): lambda x: [objective.hess_vec(x, v) for v in np.eye(len(x))],
        ("residual", "jac"): lambda x: np.transpose(objective.jac(x)),
    }
    # A Jacobian comes first, since the gradient is often made from it.
    for names in sorted(rows, key=lambda names: names[1] != "jac"):
        function, method = (getattr(objective, name, None) for name in names)
        if callable(function) and callable(method) and not method.__module__.startswith("grader."):
            yield function, method, rows[names]


def _compared(function: Any, derivative: Any, x: Array) -> tuple[Array, Array] | None:
    """The derivative, and the nearest to it of the differences with several steps."""
    with suppress(ArithmeticError, ValueError, TypeError, NotImplementedError):
        given, estimates = np.array(derivative(x), dtype=float), []
        for step in _STEPS:
            moves = np.diag(step * np.maximum(np.abs(x), 0.1))
            estimates.append(np.array([(function(x + e) - function(x - e)) / (2 * e.sum()) for e in moves]))
            if _agree(given, estimates[-1]):
                return given, estimates[-1]
        return (given, estimates[0]) if np.isfinite(estimates[0]).all() else None
    return None


def _agree(given: Array, due: Array) -> bool:
    return given.size == due.size and bool(
        np.abs(given.ravel() - due.ravel()).max() <= _TOLERANCE * np.abs(due).max() + 1e-10
    )


def _has_kink(objective: Any, size: int) -> bool:
    """Whether the slope jumps at the origin of a coordinate, as it does with a norm among the terms."""
    with suppress(ArithmeticError, ValueError):
        axis, origin = np.eye(size)[0], np.zeros(size)
        bends = [
            (objective.value(h * axis) + objective.value(-h * axis) - 2 * objective.value(origin)) / h
            for h in (1e-4, 1e-6)
        ]
        return bool(bends[1] > max(bends[0] / 2, 1e-5))
    return False
