"""Keeps the beginning and the end of what a case prints, and makes printing cheap."""

import contextlib
import io
import itertools
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from grader.sandbox.wire import MAX_PRINTED, PRINTED_GAP

_GAP = PRINTED_GAP.encode()
_HALF = (MAX_PRINTED - len(_GAP)) // 2
_ARRAYS_IN_NUMPYS_STYLE = 50
_restorers: list[Callable[[], None]] = []


class Printed:
    def __init__(self) -> None:
        self._sink = _Sink()
        self._stream = self._new_stream()

    def capture(self) -> None:
        try:
            self._stream.flush()
        except ValueError:
            # The student detached it.
            self._stream = self._new_stream()
        sys.stdout = sys.stderr = self._stream
        self._sink.kept.clear()

    def text(self) -> str:
        for stream in (self._stream, sys.stdout):
            with contextlib.suppress(Exception):
                stream.flush()
        kept = bytes(self._sink.kept)
        if len(kept) > MAX_PRINTED:
            # At line ends where there are any, since half a number would read as another number.
            head, tail = kept[:_HALF], kept[-_HALF:]
            kept = (head.rpartition(b"\n")[0] or head) + _GAP + (tail.partition(b"\n")[2] or tail)
        return kept.decode("utf-8", "replace")

    def _new_stream(self) -> io.TextIOWrapper:
        sink: Any = self._sink
        return io.TextIOWrapper(sink, encoding="utf-8", errors="replace", newline="\n")


class _Sink(io.BufferedIOBase):
    def __init__(self) -> None:
        self.kept = bytearray()

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self.kept += data
        if len(self.kept) > 4 * MAX_PRINTED:
            del self.kept[MAX_PRINTED:-MAX_PRINTED]
        return len(data)

    def fileno(self) -> int:
        return 1

    def close(self) -> None:
        """Later cases still print."""


def speed_up_array_printing() -> None:
    """NumPy takes longer to print a vector than a solver takes to make a step, which could cost a timeout."""
    module: Any = sys.modules.get("numpy._core.arrayprint") or sys.modules["numpy.core.arrayprint"]
    careful, printed = getattr(module, "_array2string", None), itertools.count()
    if careful is None:
        return

    def array2string(array: Any, options: Any, separator: str = " ", *layout: Any, **more: Any) -> str:
        is_small = array.dtype == float and array.ndim in (1, 2) and 0 < array.size <= 1000
        if not is_small or next(printed) < _ARRAYS_IN_NUMPYS_STYLE:
            return str(careful(array, options, separator, *layout, **more))
        style = f".{max(options.get('precision') or 0, 8) + 4}g"
        rows = np.atleast_2d(np.asarray(array)).tolist()
        lines = ["[" + separator.join([format(number, style) for number in row]) + "]" for row in rows]
        return lines[0] if array.ndim == 1 else "[" + f"{separator.strip()}\n ".join(lines) + "]"

    module._array2string = array2string
    _restorers.append(lambda: setattr(module, "_array2string", careful))


def print_arrays_as_numpy_does() -> None:
    """For tests that compare an array's text."""
    for restore in _restorers:
        restore()
