"""Everything about one exercise, declared in one place."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from numpy.random import Generator

from grader.answers.histories import Points
from grader.answers.shape import Shape
from grader.authoring.method import Method
from grader.authoring.question import KeyBuilder, Question, QuestionKey
from grader.checks.check import Check
from grader.checks.symptoms import Symptom
from grader.edits.listing import Kind
from grader.problems.case import Case
from grader.problems.oracles import offers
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
    """A wrong way that the report should name."""

    id: str
    message: Text
    hint: Text
    """What to look at, not the solution."""
    solvers: Solver | Sequence[Solver]
    """One for each form that the mistake takes."""
    symptom: Symptom | None = None
    """How to know it where there is no one output to compare with."""
    misprint: bool = False
    repaired_by: tuple[Kind, ...] = ()
    """If other faults can look like it: the kinds of edit that undo it. After any other, it is not named."""

    def __post_init__(self) -> None:
        _require(Text, message=[self.message], hint=[self.hint])

    @property
    def forms(self) -> Sequence[Solver]:
        return [self.solvers] if callable(self.solvers) else self.solvers

    @property
    def is_known_by_output(self) -> bool:
        return self.symptom is None or self.symptom.is_fallback


@dataclass(frozen=True)
class SolutionLeak:
    """A function or method of `grader.api` that solves an exercise, and so is kept out of its handout."""

    definition: Callable[..., Any]
    needed_by: tuple[str, ...]
    """The parameters and the names in a class whose exercises cannot be checked without it."""


class _NameOfReference(str):
    """An id that was not stated, and so changes when `dataclasses.replace` changes the reference."""


@dataclass(frozen=True, kw_only=True)
class Exercise(Question):
    """A question that asks for a function, which is run on cases and compared with a reference."""

    reference: Solver
    """The solution. Its parameters without a default are the statement's."""
    id: str = ""
    """By default the name of the reference."""
    method: Method = field(default_factory=Method)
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
    leaks: Sequence[SolutionLeak] = ()
    stand_ins: Mapping[str, Sequence[Callable[..., Any]]] = field(default_factory=dict)
    """For an optional oracle, what a solver may have written in its place. A replay tries each."""
    own_problem: Callable[..., Case] | None = None
    """Makes the objective of an instructor's problem. Its parameters are the problem's keys: first `f`,
    an `Objective`, or under another name a list of them; then any numbers, with their defaults."""
    with_facts: Callable[[Case], Case] | None = None
    """Adds to an instructor's own problem the facts that the checks need. It may refuse by `InputError`."""

    def __post_init__(self) -> None:
        _require(Text, title=[self.title], statement=[self.statement], hint=filter(None, [self.hint]))
        _require(Case, public=self.public)
        _require(Check, checks=self.checks)
        _require(Shape, returns=[self.returns])
        _require(Variant, variants=self.variants)
        _require(Mistake, mistakes=self.mistakes)
        if not all(map(callable, (self.reference, *self.hidden))):
            raise TypeError("`reference` is a function, and `hidden` a list of functions that draw a case")
        _require(Method, method=[self.method])
        if not self.id or isinstance(self.id, _NameOfReference):
            object.__setattr__(self, "id", _NameOfReference(getattr(self.reference, "__name__", "")))
        if not self.id:
            raise TypeError("`reference` has no name, so the exercise needs an `id`")

    def build_key(self, builder: KeyBuilder) -> QuestionKey:
        return builder.exercise_key(self)

    @cached_property
    def completed_method(self) -> Method:
        """The method, with the defaults that follow from this exercise filled in."""
        oracles = [n for n in self.parameters for c in self.public[:1] if n not in c and offers(c, n)]
        has_path, has_x0 = isinstance(self.returns, Points), any("x0" in case for case in self.public)
        return self.method.completed(
            str(self.id), self.parameters, has_path=has_path, oracles=oracles, has_x0=has_x0
        )

    @property
    def parameters(self) -> tuple[str, ...]:
        return required_parameters(self.reference)


def required_parameters(solver: Solver) -> tuple[str, ...]:
    """The names of its parameters that have no default."""
    code = getattr(solver, "__code__", None)
    if code is not None:
        return tuple(code.co_varnames[: code.co_argcount - len(solver.__defaults__ or ())])
    return tuple(name for name, p in inspect.signature(solver).parameters.items() if p.default is p.empty)


def _require(kind: type, **fields: Iterable[object]) -> None:
    """Checks the fields' types, so that an instructor's slip shows at its own line."""
    for name, values in fields.items():
        for value in values:
            if isinstance(value, type):
                raise TypeError(f"`{name}` holds the class {value.__name__}: write {value.__name__}()")
            if not isinstance(value, kind):
                raise TypeError(f"`{name}` takes {kind.__name__}, not {type(value).__name__}")
