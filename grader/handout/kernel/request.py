"""What a kernel asks of the self-check."""

from dataclasses import dataclass, field

NOTEBOOK = "live.ipynb"
MODULES = "modules"
"""The folder of the student's own modules. Being deeper, their functions yield to the notebook's."""


@dataclass(frozen=True)
class Request:
    exercise: str | None
    path: str | None = None
    """A file or folder to check, in place of live code."""
    files: dict[str, str] = field(default_factory=dict)
    """The live code, as files that could be handed in. Empty when its source cannot be found."""
    names: list[str] | None = None
    """The names of the one function to check, or None to check them all."""
    questions: list[str] = field(default_factory=list)
    """The variables to check, in place of a function."""
    case: str | None = None
    """The number of a public case to hand over, in place of checking anything."""
    twin: tuple[object, bool] | None = None
    """In place of a check: the number of a twin of `exercise`, or None for any, and whether to solve it."""
    history: dict[str, str] = field(default_factory=dict)
    """Every cell that the kernel has run, as files, for the questions that the instructor's tests grade."""
