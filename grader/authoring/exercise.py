"""Everything about one exercise, declared in one place."""

import importlib
import operator
import textwrap
from collections import abc
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from numpy.random import Generator

from grader.answers.histories import Points
from grader.answers.shape import Shape
from grader.authoring.method import Method
from grader.authoring.question import KeyBuilder, Question, QuestionKey
from grader.authoring.solvers import Solver as Solver
from grader.authoring.solvers import required_parameters as required_parameters
from grader.authoring.solvers import taking
from grader.checks.check import Check
from grader.checks.symptoms import Symptom
from grader.edits.listing import Kind
from grader.errors import AuthorError
from grader.problems.case import Case
from grader.problems.oracles import offers
from grader.text import Text, tr

Drawer = Callable[[Generator], Case | None]
"""Draws a hidden case, or gives None to be asked again."""
ProblemFamily = Callable[[Generator], Any]
"""Draws a problem: a case or a dict of arguments, which may leave out those that have usual values."""


class _Unstated(tuple[Any, ...]):
    """An empty list that the author did not write."""


_NO_TITLE = Text.same("")
_UNSTATED: dict[str, Any] = {
    **dict.fromkeys(("public", "hidden", "checks"), _Unstated()),
    "returns": Points(),
}


@dataclass(frozen=True)
class Variant:
    """Another way that earns full marks."""

    id: str
    solver: Solver

    def __post_init__(self) -> None:
        _require(self, id=str, solver=abc.Callable)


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
        _require(self, id=str)
        _require_texts(self, "message", "hint")
        for form in self.forms if isinstance(self.solvers, Iterable) else [self.solvers]:
            _require_kind("solvers", form, abc.Callable)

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
    title: Text = _NO_TITLE
    problems: Sequence[ProblemFamily] = ()
    """From these, or from one, follow the cases, the shape of the answer and the checks, unless stated."""
    method: Method = field(default_factory=Method)
    public: Sequence[Case] = _UNSTATED["public"]
    hidden: Sequence[Drawer] = _UNSTATED["hidden"]
    """One for each branch of the statement."""
    checks: Sequence[Check] = _UNSTATED["checks"]
    returns: Shape = _UNSTATED["returns"]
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
    defaults: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)
    """What was worked out for it, by field, so that `dataclasses.replace` can work it out anew."""
    _basis: tuple[object, ...] = field(default=(), repr=False, compare=False)

    def __post_init__(self) -> None:
        if not callable(self.reference):
            raise AuthorError(
                tr(
                    "`reference` is the function itself: write its name, with no brackets or quotes.",
                    "`reference` es la función misma: escribe su nombre, sin paréntesis ni comillas.",
                ),
                "reference",
            )
        if not self.id or isinstance(self.id, _NameOfReference):
            _set(self, id=_NameOfReference(getattr(self.reference, "__name__", "")))
        if not self.id:
            raise AuthorError(
                tr(
                    "`reference` has no name, so the exercise needs an `id`.",
                    "`reference` no tiene nombre, así que hace falta un `id`.",
                )
            )
        if self.title is _NO_TITLE:
            _set(self, title=str(self.id[:1].upper() + self.id[1:]).replace("_", " "))
        _require_texts(self, "title", "statement", *["hint"] * bool(self.hint))
        _require(self, returns=Shape, method=Method)
        _require_lists(self, public=Case, checks=Check, variants=Variant, mistakes=Mistake)
        _require_lists(self, hidden=abc.Callable, problems=abc.Callable)
        self._fill_in()

        def given_all(solver: Solver) -> Solver:
            is_plain = required_parameters(solver) and not self.problems
            return solver if is_plain else taking(solver, self.parameters)

        if self.problems or not all(map(required_parameters, self.solvers)):
            variants = [replace(one, solver=given_all(one.solver)) for one in self.variants]
            mistakes = [replace(one, solvers=[*map(given_all, one.forms)]) for one in self.mistakes]
            _set(self, variants=variants, mistakes=mistakes)

    def _fill_in(self) -> None:
        """Gives a default to each of the fields that have none of their own."""
        left_out = [
            name
            for name, unstated in _UNSTATED.items()
            if (value := getattr(self, name)) is unstated or value is self.defaults.get(name)
        ]
        if not self.problems and "hidden" in left_out and "public" in left_out:
            raise AuthorError(
                tr(
                    "the exercise needs `problems`: a function that draws one from a NumPy generator.",
                    "el ejercicio necesita `problems`: una función que genere uno con un generador de NumPy.",
                )
            )
        is_stated = not (self.problems or {"public", "checks"} & set(left_out))
        is_unchanged = self._basis and all(map(operator.is_, self._basis, self._current_basis()))
        # Default checks may bring variants, which have to join any that a copy states.
        if is_stated or (is_unchanged and not ("checks" in left_out and "variants" in self.defaults)):
            return
        # By name, so that the handout, which is gathered by following imports, leaves it out.
        found = importlib.import_module("grader.authoring.defaults").defaults_of(self, left_out)
        _set(self, defaults=found, **{name: value for name, value in found.items() if name != "usual"})
        _set(self, _basis=self._current_basis())

    def _current_basis(self) -> tuple[object, ...]:
        return self.reference, self.problems, self.hidden, self.returns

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

    @property
    def solvers(self) -> list[Solver]:
        """The reference, the variants and every form of every mistake."""
        wrong = (form for mistake in self.mistakes for form in mistake.forms)
        return [self.reference, *(variant.solver for variant in self.variants), *wrong]


def _set(declaration: object, **values: object) -> None:
    vars(declaration).update(values)


def _require_texts(declaration: object, *names: str) -> None:
    """A plain string stands for the same text in both languages."""
    for name in names:
        if isinstance(text := getattr(declaration, name), str):
            first, end, rest = text.partition("\n")
            _set(declaration, **{name: Text.same((first + end + textwrap.dedent(rest)).strip(" \n"))})
        _require_kind(name, getattr(declaration, name), Text)


def _require(declaration: object, **kinds: Any) -> None:
    for name, kind in kinds.items():
        _require_kind(name, getattr(declaration, name), kind)


def _require_lists(declaration: object, **kinds: Any) -> None:
    """One item stands for a list of it."""
    for name, kind in kinds.items():
        if not isinstance(items := getattr(declaration, name), Sequence) or isinstance(items, str):
            is_several = isinstance(items, Iterable) and not isinstance(items, str | Mapping)
            _set(declaration, **{name: list(items) if is_several else [items]})
        for item in getattr(declaration, name):
            _require_kind(name, item, kind)


def _require_kind(name: str, value: object, kind: Any) -> None:
    """Checks a field's type, so that an instructor's slip shows at its own line."""
    found = type(value).__name__
    if isinstance(value, kind):
        return
    if kind is abc.Callable and name in ("hidden", "problems"):
        message = tr(
            f"`{name}` takes a function that draws a case, such as `lambda rng: ...`, not a {found}.",
            f"`{name}` recibe una función que genera un caso, como `lambda rng: ...`, no un {found}.",
        )
    elif isinstance(value, type):
        message = tr(
            f"`{name}` holds the class {value.__name__}: write {value.__name__}().",
            f"`{name}` contiene la clase {value.__name__}: escribe {value.__name__}().",
        )
    else:
        due = "case(...)" if kind is Case else kind.__name__
        message = tr(f"`{name}` takes {due}, not {found}.", f"`{name}` recibe {due}, no {found}.")
    raise AuthorError(message, name)
