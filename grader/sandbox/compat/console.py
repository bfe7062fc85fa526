"""The built-ins that student code sees: those of a notebook, with nobody at the keyboard."""

import builtins
import contextlib
import sys
from pathlib import Path
from typing import Any

from grader.sandbox.compat.stubs import Inert

_MAX_ENTER_PRESSES = 20_000


class Console:
    def __init__(self) -> None:
        self._presses = 0
        self.builtins: dict[str, Any] = vars(builtins) | {
            "input": self._input,
            "open": _open,
            "xrange": range,
        }
        self.builtins |= dict.fromkeys(("exit", "quit"), sys.exit)
        self.builtins |= dict.fromkeys(("display", "get_ipython", "breakpoint", "help"), Inert())

    def reset(self) -> None:
        self._presses = 0

    def _input(self, prompt: object = "") -> str:
        """A pause goes on at once. A loop that insists on a real answer ends with an error."""
        self._presses += 1
        if self._presses > _MAX_ENTER_PRESSES:
            raise EOFError("input() has nobody to answer it")
        return ""


def _open(file: Any, mode: str = "r", *rest: Any, **keywords: Any) -> Any:
    """A log may go to a folder that the student had, and did not hand in."""
    if isinstance(file, str | Path) and {"w", "a"} & set(mode) and not Path(file).is_absolute():
        with contextlib.suppress(OSError):
            Path(file).parent.mkdir(parents=True, exist_ok=True)
    return open(file, mode, *rest, **keywords)  # noqa: PTH123 - it may be a descriptor
