"""Variants and mistakes made from another solver, by changing what goes in or what comes out."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from grader.api import CallLimitReached, Mistake, Solver, required_parameters


class altered:
    """`solver` with some arguments replaced. Each change is a function of the arguments that it names.

    `then`, if given, turns its `result` into what is returned, and may name arguments too.
    """

    def __init__(self, solver: Solver, then: Solver | None = None, **changes: Solver) -> None:
        self.solver, self.then, self.changes = solver, then, changes
        self.__signature__ = inspect.signature(solver)

    def __call__(self, **arguments: Any) -> Any:
        changed = {name: _apply(change, arguments) for name, change in self.changes.items()}
        result = self.solver(**(arguments | changed))
        return _apply(self.then, {**arguments, "result": result}) if self.then else result


def _apply(function: Solver, arguments: dict[str, Any]) -> Any:
    return function(*(arguments[name] for name in required_parameters(function)))


def passed_on(mistakes: Iterable[Mistake], inside: Callable[[Solver], Solver]) -> list[Mistake]:
    """The mistakes of one piece, made inside a method that uses it."""
    return [replace(mistake, solvers=[inside(form) for form in mistake.forms]) for mistake in mistakes]


def endless() -> Any:
    """Stands for a loop that would never end."""
    raise CallLimitReached
