"""The help of the commands, which is declared once and shown in either language."""

import inspect
from collections.abc import Callable
from typing import TypeVar

Command = TypeVar("Command", bound=Callable[..., object])

_SPANISH: dict[str, str] = {}


def helps(english: str, spanish: str) -> str:
    """For the `help` of an option or an argument."""
    _SPANISH[english] = spanish
    return english


def in_spanish(description: str) -> Callable[[Command], Command]:
    """Gives a command's docstring in Spanish."""

    def noted(command: Command) -> Command:
        helps(inspect.getdoc(command) or "", inspect.cleandoc(description))
        return command

    return noted
