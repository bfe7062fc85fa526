"""Describes what went wrong, in the form that is sent."""

import traceback
from typing import NamedTuple

from grader.problems.oracles import CallLimitReached
from grader.sandbox import places
from grader.sandbox.plain import TooLargeError
from grader.sandbox.protocol import FailureKind

_MAX_MESSAGE = 1000


class Described(NamedTuple):
    kind: FailureKind
    exception: str = ""
    message: str = ""
    position: places.Position | None = None


def describe(error: BaseException, otherwise_at: places.Position | None = None) -> Described:
    frames = list(traceback.walk_tb(error.__traceback__))
    position = places.first_position(reversed(frames)) or otherwise_at
    if isinstance(error, CallLimitReached):
        return Described("cut", position=position)
    if isinstance(error, TooLargeError):
        return Described("output", message=str(error), position=position)
    if isinstance(error, MemoryError):
        return Described("memory", "MemoryError", _message(error), position)
    return Described("exception", type(error).__name__[:_MAX_MESSAGE], _message(error), position)


def _message(error: BaseException) -> str:
    try:
        return str(error.msg if isinstance(error, SyntaxError) else error)[:_MAX_MESSAGE]
    except BaseException:
        # The student's own __str__ failed.
        return ""
