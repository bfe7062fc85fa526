"""Records the vectors that a solver's variables take, for one that calls no oracle and keeps no history."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import CodeType, FrameType
from typing import Any

import numpy as np

from grader.problems.oracles import MAX_TRACE, VARIABLE, OracleLog
from grader.sandbox import places

_MOST_VARIABLES = 40


@contextmanager
def watching(log: OracleLog, size: int) -> Iterator[None]:
    """Each new value of this size goes into the trace, under its variable's number. A size of 0 is off."""
    numbers: dict[tuple[CodeType, str], int] = {}
    latest: dict[int, bytes] = {}

    def look(frame: FrameType, event: str, argument: Any) -> Any:
        if not places.is_students(frame) or log.total >= MAX_TRACE:
            return None
        for name, value in frame.f_locals.items():
            if isinstance(value, np.ndarray) and value.size == size and value.dtype.kind == "f":
                number = numbers.setdefault((frame.f_code, name), len(numbers))
                if number < _MOST_VARIABLES and latest.get(number) != value.tobytes() and not log.aside:
                    latest[number] = value.tobytes()
                    log.record(f"{VARIABLE}{number}", np.array(value, dtype=float).reshape(-1))
        return look

    sys.settrace(look if size else None)
    try:
        yield
    finally:
        sys.settrace(None)
