"""What goes into the sandbox, and what is known once the run is over."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from grader.feedback import Location

if TYPE_CHECKING:
    # Reading a class's files should not wait for NumPy.
    from grader.problems.case import Array, Case
    from grader.problems.oracles import Layout
    from grader.sandbox.trials import Trials


GLOBAL = "global "
CALLED = ".__call__"
DERIVATIVE = "'"
SAMPLED = "values at the points"
"""The one key of the dict that stands for a function in a variable's value."""

Form = Literal[
    "first",  # One of two coordinates, or of two partial derivatives
    "second",
    "getter",  # A method that returns the value
    "along",  # An oracle of `(x, d, t)`
    "negated",  # An oracle of −f
    "inverse",  # Of a matrix
    "ignored",  # A callback that does nothing
    "own",  # The value of an expression of the student's
    "formula",  # A SymPy formula
    "text",  # Its text
    "of_symbols",  # A function that gives the formula when it is called with symbols
    "symbols",  # The formula's variables
    "symbol",  # Its only variable
]


@dataclass(frozen=True)
class Snippet:
    """One top-level statement in plain Python, numbered as in the student's file from `location` on."""

    source: str
    location: Location
    on_demand: str | None = None
    """It runs only if this global is read, with the others that name it, in a namespace of their own."""


@dataclass(frozen=True)
class Program:
    """Statements to run in order. One that fails is noted, and the rest still run."""

    main: tuple[Snippet, ...]
    modules: Mapping[str, tuple[Snippet, ...]] = field(default_factory=dict)
    """The student's other files, by the dotted name under which they are imported."""
    imports: tuple[str, ...] = ()
    """Dotted names of the outside modules that the statements import or reach, to load ahead."""
    data: Mapping[str, bytes] = field(default_factory=dict)
    """Files handed in that the statements name, to lay in the scratch folder."""


@dataclass(frozen=True)
class Binding:
    """A call stated outright. Parameters that it leaves out keep their defaults."""

    arguments: Mapping[str, str]
    """The student's parameter, and the name of the case's argument that it receives.

    In place of a parameter, `p.grad` is a part of an object or dict, `p.0` and `p.1` are what calling `p`
    returns, `p.__call__` is such an object's value, an operator or a line search of any signature, and
    `global f` is a global to replace. `f'` is the derivative that a library finds when it differentiates `f`.
    """
    fixed: Mapping[str, Any] = field(default_factory=dict)
    layout: Layout = "flat"
    kept_flat: tuple[str, ...] = ()
    """The parameters that the function makes into columns itself."""
    negated: tuple[str, ...] = ()
    """The arguments that it takes with the other sign."""
    forms: Mapping[str, Form] = field(default_factory=dict)
    """The parameters and parts that take their argument in another form."""

    @property
    def parameters(self) -> list[str]:
        """Those that are passed."""
        targets = (name.partition(".")[0] for name in self.arguments if not name.startswith(GLOBAL))
        return list(dict.fromkeys((*(name.rstrip(DERIVATIVE) for name in targets), *self.fixed)))

    @property
    def is_symbolic(self) -> bool:
        return bool({"formula", "text", "of_symbols"} & set(self.forms.values()))


@dataclass(frozen=True)
class Limits:
    cpu_seconds: float = 5.0
    memory_mb: int = 1024


Scope = Literal["shared", "copy", "apart"]
"""A test's globals: the notebook's, a copy of them, or its own, in which `env` holds the notebook's."""


@dataclass(frozen=True)
class Step:
    """One statement of a notebook that is run in order: the student's, or one of a test's."""

    statement: int
    """Its place in the program's main module."""
    cpu_seconds: float
    test: int | None = None
    """The same for all the statements of a test, which ends at the first that fails."""
    scope: Scope = "shared"
    shows: bool = False
    """It is an expression, whose value is wanted."""
    is_dropped: bool = False
    """It once ended the process, and now fails without being run."""
    starts_cell: bool = False
    """A notebook has closed the figures of the cell before."""
    seed: int | None = None
    """Set before it runs: in `seed_variable`, or else in `random` and `np.random`."""
    seed_variable: str = ""


@dataclass(frozen=True)
class Job:
    """A function to load, and the cases to call it on."""

    program: Program
    function: str
    """Its name in the main module. `Class.method` is followed too."""
    parameters: tuple[str, ...]
    """The statement's, in order. They go by keyword when the function has these names, else by position."""
    cases: Sequence[Case]
    binding: Binding | None = None
    allow: tuple[str, ...] = ()
    """The ready-made optimisers that may be used, by module."""
    trace: bool = False
    """Send back the oracle trace of every case, not only of those that fail."""
    watch: bool = False
    """Trace the function's own variables that have the size of a point, in place of its calls."""
    call_limit: int | None = None
    """Oracle calls after which a case is cut short."""
    limits: Limits = Limits()
    is_variable: bool = False
    """`function` names a variable to read. A case gives the `variables` and `points` for functions in it."""
    steps: Sequence[Step] = ()
    """Run these in place of a function. There is an empty case for each."""
    really_plots: bool = False
    """Use the plotting packages that are installed, and not their stand-ins."""
    trials: Trials | None = None
    """The program holds many edits, to be sifted on the cases."""


FailureKind = Literal["exception", "timeout", "cut", "memory", "output", "crash"]


@dataclass(frozen=True)
class Failure:
    """`cut` is the call limit, `output` a value too large to send, `crash` a process that died or lied."""

    kind: FailureKind
    exception: str = ""
    """The name of the exception's class."""
    message: str = ""
    location: Location | None = None
    """The innermost line of the student's own code."""

    @property
    def is_endless(self) -> bool:
        return self.kind in ("timeout", "cut")


@dataclass(frozen=True)
class CaseRun:
    """What a function did on one case."""

    value: Any = None
    """None, a bool, a float, a str, a float array, a list of values or a dict of values by name."""
    failure: Failure | None = None
    printed: str = ""
    calls: Mapping[str, int] = field(default_factory=dict)
    trace: Sequence[tuple[str, Array]] = ()
    overwritten: tuple[str, ...] = ()
    """Array arguments that the call changed in place."""

    @property
    def is_endless(self) -> bool:
        """Whether it was stopped, by the time limit or by the limit on calls."""
        return self.failure is not None and self.failure.is_endless


@dataclass(frozen=True)
class Parameter:
    name: str
    required: bool
    default: Any = None
    """As plain data; None when it has no plain form."""


@dataclass(frozen=True)
class Observations:
    """All that is known of a job once it is over."""

    runs: Sequence[CaseRun] = ()
    """In the order of the cases. Those after a timeout or a crash are absent."""
    failure: Failure | None = None
    """Why no case could be run: loading never ended, or the function does not exist."""
    mismatch: bool = False
    """The function's parameters do not take the call, so no case was run."""
    parameters: tuple[Parameter, ...] = ()
    skipped: tuple[Failure, ...] = ()
    """Top-level statements that failed while loading."""
    forbidden: tuple[str, ...] = ()
    """Ready-made optimisers that were called without being allowed, as `scipy.optimize.minimize`."""
    missing_packages: tuple[str, ...] = ()
    """Packages that the code needed and that are not installed. A right answer still counts."""

    @property
    def failures(self) -> list[Failure]:
        """Of the loading, or of the cases."""
        return [failure for failure in (self.failure, *(run.failure for run in self.runs)) if failure]

    @property
    def timed_out(self) -> bool:
        return any(failure.kind == "timeout" for failure in self.failures)
