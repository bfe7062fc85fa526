"""Records the points that a solver's variables hold, where nothing else shows its iterates."""

import sys
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import CodeType, FrameType
from typing import Any

import numpy as np

from grader.problems.case import Array
from grader.problems.oracles import MOST_VALUES, VARIABLE, OracleLog
from grader.sandbox import places

_MOST_VARIABLES, _MOST_ENTRIES = 40, 3


@contextmanager
def watching(log: OracleLog, size: int) -> Iterator[None]:
    """Makes the trace the values of this size, each under its variable's number. A size of 0 is off.

    Of a long run, the first values and the last are kept. A function that is called again and again is a
    helper, and only the attributes that it sets count.
    """
    values: dict[str, list[Array]] = defaultdict(list)
    entries: Counter[CodeType] = Counter()

    def enter(frame: FrameType, event: str, argument: Any) -> Any:
        entries[frame.f_code] += 1
        is_watched = entries[frame.f_code] <= _MOST_ENTRIES or "self" in frame.f_code.co_varnames
        return look if is_watched and places.is_students(frame) else None

    def look(frame: FrameType, event: str, argument: Any) -> Any:
        own = frame.f_locals if entries[frame.f_code] <= _MOST_ENTRIES else {}
        attributes = getattr(frame.f_locals.get("self"), "__dict__", {})
        for owner, variables in ((frame.f_code.co_name, own), ("self", attributes)):
            for name, value in variables.items():
                if not log.aside and (point := _point(value, size)) is not None:
                    rows = values[f"{owner}.{name}"]
                    if not rows or rows[-1].tobytes() != point.tobytes():
                        rows[MOST_VALUES - 1 :] = [point]
        return look

    sys.settrace(enter if size else None)
    try:
        yield
    finally:
        sys.settrace(None)
        if size:
            longest = sorted(values, key=lambda name: -len(values[name]))[:_MOST_VARIABLES]
            numbered = {f"{VARIABLE}{zlib.crc32(name.encode())}": values[name] for name in longest}
            log.calls = {name: len(rows) for name, rows in numbered.items()}
            log.trace = [(name, row) for name, rows in numbered.items() for row in rows]


def _point(value: Any, size: int) -> Array | None:
    """A vector of any usual type, or the newest entry of a history."""
    if type(value) is list and value and (size == 1 or not np.isscalar(value[-1])):
        value = value[-1] if size == 1 or hasattr(value[-1], "__len__") else value
    is_symbolic = type(value).__module__.startswith("sympy") and getattr(value, "free_symbols", 1) == set()
    is_sequence = isinstance(value, list | tuple) and len(value) == size
    if is_symbolic or is_sequence or (isinstance(value, np.ndarray | np.floating) and value.size == size):
        with suppress(TypeError, ValueError):
            return point if len(point := np.array(value, dtype=float).reshape(-1)) == size else None
    return np.array([value]) if size == 1 and type(value) is float else None
