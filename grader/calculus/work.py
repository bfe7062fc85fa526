"""What happens when a question about a formula has no answer within the bounds on the work."""

import inspect
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class Undecided(Exception):
    """Neither a proof nor a witness was found."""


class Undefined(Undecided):
    """An operation was given a value outside its domain. Where nobody expects that, nothing is decided."""


class _Exhausted(BaseException):
    """It has to get past the handlers within SymPy."""


def attempt(function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | None:
    """None where it is undecided."""
    try:
        return function(*args, **kwargs)
    except Undecided:
        return None


@contextmanager
def bounded_work(calls: int) -> Iterator[None]:
    """Raises `Undecided` after so many calls of Python functions, however fast or busy the machine is.

    Our own searches have their bounds. This one is for SymPy's, which have none.
    """

    def count(frame: FrameType, _event: str, _argument: object) -> None:
        nonlocal calls
        calls -= 1
        # An exception in a generator that is being closed would be swallowed.
        if calls < 0 and not frame.f_code.co_flags & inspect.CO_GENERATOR:
            raise _Exhausted

    earlier = sys.gettrace()
    sys.settrace(count)
    try:
        yield
    except (_Exhausted, RecursionError):
        raise Undecided from None
    finally:
        sys.settrace(earlier)
