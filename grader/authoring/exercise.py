"""Everything about one exercise, declared in one place."""

import inspect
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from numpy.random import Generator

from grader.answers.histories import Points
from grader.answers.shape import Shape
from grader.checks.check import Check
from grader.checks.symptoms import Symptom
from grader.problems.case import Case
from grader.text import Text

Solver = Callable[..., Any]
"""It is given those of the statement's arguments that it names."""
Drawer = Callable[[Generator], Case | None]
"""Draws a hidden case, or gives None to be asked again."""


@dataclass(frozen=True)
class Variant:
    """Another way that earns full marks."""

    id: str
    solver: Solver


@dataclass(frozen=True)
class Mistake:
    id: str
    message: Text
    hint: Text
    """What to look at, not the solution."""
    solvers: Solver | Sequence[Solver]
    """One for each form that the mistake takes."""
    symptom: Symptom | None = None
    """How to know it where there is no one output to compare with."""
    misprint: bool = False

    def __post_init__(self) -> None:
        _require(Text, message=[self.message], hint=[self.hint])

    @property
    def forms(self) -> Sequence[Solver]:
        return [self.solvers] if callable(self.solvers) else self.solvers

    @property
    def is_known_by_output(self) -> bool:
        return self.symptom is None or self.symptom.is_fallback


@dataclass(frozen=True, kw_only=True)
class Exercise:
    reference: Solver
    """Its name is the exercise's id, and its parameters without a default are the statement's."""
    title: Text
    statement: Text
    """Markdown, with formulas between dollar signs."""
    public: Sequence[Case]
    hidden: Sequence[Drawer]
    """One for each branch of the statement."""
    checks: Sequence[Check]
    returns: Shape = field(default_factory=Points)
    variants: Sequence[Variant] = ()
    mistakes: Sequence[Mistake] = ()
    hint: Text | None = None
    """For an answer that is wrong in a way that no known mistake explains."""
    stop_rule: Callable[[str, float, int], Any] | None = None
    """Lets an assignment choose the stop: from a rule's name, `tol` and patience, a solver's `tol`."""
    allow: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    """Arguments that a right solution may leave unused. `f` is one if the reference never calls it."""
    open_ended: bool = False
    """Any method will do, so only the time limit bounds its oracle calls."""
    resemblance: float = 1e-6
    """How close an answer must be to a mistake's to be named after it."""
    timeout: float = 5.0

    def __post_init__(self) -> None:
        _require(Text, title=[self.title], statement=[self.statement], hint=filter(None, [self.hint]))
        _require(Case, public=self.public)
        _require(Check, checks=self.checks)
        _require(Shape, returns=[self.returns])
        _require(Variant, variants=self.variants)
        _require(Mistake, mistakes=self.mistakes)
        if not all(map(callable, (self.reference, *self.hidden))):
            raise TypeError("`reference` is a function, and `hidden` a list of functions that draw a case")

    @property
    def id(self) -> str:
        return self.reference.__name__

    @property
    def parameters(self) -> tuple[str, ...]:
        return required_parameters(self.reference)


def required_parameters(solver: Solver) -> tuple[str, ...]:
    code = getattr(solver, "__code__", None)
    if code is not None:
        return tuple(code.co_varnames[: code.co_argcount - len(solver.__defaults__ or ())])
    return tuple(name for name, p in inspect.signature(solver).parameters.items() if p.default is p.empty)


def _require(kind: type, **fields: Iterable[object]) -> None:
    """An instructor's slip shows at its own line, not when a student is graded."""
    for name, values in fields.items():
        for value in values:
            if isinstance(value, type):
                raise TypeError(f"`{name}` holds the class {value.__name__}: write {value.__name__}()")
            if not isinstance(value, kind):
                raise TypeError(f"`{name}` takes {kind.__name__}, not {type(value).__name__}")
