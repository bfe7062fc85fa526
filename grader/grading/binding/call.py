"""One way of calling a student's function, and what follows from it for the cases."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from grader.analysis import idioms
from grader.analysis.code import Code
from grader.analysis.usage import use_of
from grader.authoring.method import Method
from grader.authoring.textbooks import TextbookVariant
from grader.grading.binding.defaults import BOUNDS, with_defaults
from grader.grading.binding.special_cases import ALONG_GRADIENT, FEW_VARIABLES, TWO_VARIABLES, SpecialCase
from grader.grading.doubts import Doubt
from grader.grading.roles import is_called
from grader.problems.case import OBJECTIVE, ONLY_WITH, REGION, WITH_OUR_SEARCH, Case
from grader.problems.feasible_sets import Box
from grader.problems.oracles import INTEGRAL, ON_THE_LINE
from grader.sandbox.protocol import Binding, Observations, Parameter, Program

_TIGHTEST_TOL, _TIGHTEST_DIFFERENCED_TOL = 1e-5, 1e-4
"""Below these, a search that compares values of f, or a differenced gradient, drowns in round-off."""


@dataclass(frozen=True)
class BoundCall:
    """What each parameter of a function receives."""

    method: Method
    code: Code
    binding: Binding | None = None
    """None for a prescribed signature, which takes the statement's arguments by name or else in order."""
    loaded: Observations = field(default_factory=Observations)
    """What loading the function showed: its parameters, or a failure."""
    error: Doubt | None = None
    """Why it cannot be called like this."""
    is_literal: bool = True
    """Its required parameters are the statement's, by name."""
    unknown: tuple[str, ...] = ()
    """The required parameters whose role cannot be told."""
    is_guess: bool = False
    """Only full marks would show that this is the call that the student meant."""
    variant: TextbookVariant | None = None
    """The other textbook's convention that the call follows."""
    program: Program | None = None
    """In place of the function's own, one that also defines what the student's example passes."""
    narrowed_to: SpecialCase | None = None
    """The only kind of problem that it may be written for."""

    @property
    def special(self) -> tuple[SpecialCase, ...]:
        """The special cases that the exercise is narrowed to for this call."""
        if self.binding is None:
            return ()
        is_planar = "first" in self.binding.forms.values()
        by_form = TWO_VARIABLES if is_planar else FEW_VARIABLES if self.binding.is_symbolic else None
        lacks_direction = self.method.name_of("direction") not in ("", *self.given)
        return (*filter(None, [self.narrowed_to or by_form]), *[ALONG_GRADIENT] * lacks_direction)

    @property
    def declared(self) -> Sequence[Parameter]:
        return self.loaded.parameters

    @cached_property
    def arguments(self) -> dict[str, str]:
        """The argument that each parameter receives. A solver may ignore our line search for its own."""
        if self.binding is None:
            statement, names = list(self.method.roles), [parameter.name for parameter in self.declared]
            return dict(zip(statement if set(statement) <= set(names) else names, statement, strict=False))
        given = ((p, "g" if name == INTEGRAL else name) for p, name in self.binding.arguments.items())
        return {p: name for p, name in given if name != "line_search" or self.reads(p)}

    def reads(self, parameter: str) -> bool:
        """Whether it reads a parameter. Parts and globals are bound only if it does."""
        return not parameter.isidentifier() or use_of(self.code, parameter).read

    @cached_property
    def given(self) -> frozenset[str]:
        """The arguments that it receives: the statement's, and any that are made for it."""
        given = set(self.arguments.values())
        on_the_line = {name for name, along in ON_THE_LINE.items() if along in given}
        return frozenset(
            given - {*ON_THE_LINE.values()} | on_the_line | ({"x", "d"} if on_the_line else set())
        )

    @property
    def minimises(self) -> bool:
        """Whether it is given a function whose slope is the statement's `g`."""
        return self.binding is not None and INTEGRAL in self.binding.arguments.values()

    def is_complete(self, optional: Sequence[str]) -> bool:
        """Whether it is given the statement's problem, and all that fixes the answer."""
        if self.binding is None:
            return True
        given = self.given | ({"grad"} if self.given & {"gradient", "slope"} else set())
        return set(self.method.roles) - {*optional, "f"} <= given and not (
            self.has_second_start or self.minimises
        )

    @property
    def has_second_start(self) -> bool:
        """Whether it takes two points to start from, where the statement has one."""
        return "x1" in self.given - set(self.method.roles)

    @property
    def has_own_path(self) -> bool:
        """Whether something that decides the path is not the grader's to give."""
        deciding = {*self.method.tuning, *self.method.own, "line_search", "x0"} & set(self.method.roles)
        return self.has_second_start or bool(deciding - self.given)

    @property
    def counts_steps(self) -> bool:
        """Whether nothing but a count of its own ends its loop."""
        return not self.given & {"tol", "max_iter"} and not idioms.waits_for_zero(self.code)

    @property
    def numbers(self) -> list[float]:
        """Those that may be its own step or momentum, the likeliest first."""
        assert self.binding
        defaults = (p.default for p in self.declared if p.name not in self.binding.arguments)
        given = [v for v in (*self.binding.fixed.values(), *defaults) if isinstance(v, float) and v > 0]
        return [*given, *idioms.numbers(self.code)]

    @property
    def constants(self) -> dict[str, list[float]]:
        """The numbers that it keeps under a name of one of the exercise's own parameters."""
        defaults = [(p.name, p.default) for p in self.declared if isinstance(p.default, float)]
        named = [*defaults, *idioms.named_numbers(self.code)] if self.method.own else []
        return {
            name: [
                value
                for variable, value in named
                if any(is_called(variable, n) for n in (name.lower(), *own.names))
            ]
            for name, own in self.method.own.items()
        }

    @property
    def has_switch(self) -> bool:
        """Whether a parameter that was left alone may choose among methods."""
        fixed = self.binding.fixed if self.binding else {}
        unset = (
            p
            for p in self.declared
            if p.name not in self.arguments and not isinstance(fixed.get(p.name), str)
        )
        return any(isinstance(p.default, str) or use_of(self.code, p.name).choices for p in unset)

    def can_take(self, case: Case) -> bool:
        """Whether a case suits it: a minimiser needs a minimum, and clipping to bounds needs a box."""
        if self.binding is None:
            return True
        if self.minimises and "a" in case:
            return bool(case[OBJECTIVE].value(case["a"]) < 0)
        needed = "line_search" if WITH_OUR_SEARCH in case.facts else case.facts.get(ONLY_WITH)
        if needed and needed not in self.given:
            return False
        return not self.given >= BOUNDS or REGION not in case or isinstance(case[REGION], Box)

    def adapted(self, case: Case, *, chooses: bool) -> Case:
        """The case with the arguments that it lacks, and eased for a solver that chooses for itself."""
        if self.binding is None:
            return case
        statement = self.method.roles
        if chooses and "x0" in statement and "x0" not in self.given:
            case = case.given(x0=0 * case["x0"])
        if chooses and "grad" in statement and ("grad" not in self.given or self.has_own_path):
            tightest = _TIGHTEST_TOL if "grad" in self.given else _TIGHTEST_DIFFERENCED_TOL
            case = case.given(tol=max(case.get("tol", 0), tightest))
        return with_defaults(case, self.given, self.method)
