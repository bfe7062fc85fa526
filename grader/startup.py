"""Settings that shorten the start of any of the grader's processes. They precede the slow imports."""

import contextlib
import dataclasses
import gc
import importlib.util
import marshal
import os
import pickle
import sys
from pathlib import Path
from typing import Any


def prepare_process() -> None:
    # The arrays are tiny, and starting a thread for each core only slows NumPy's import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Or pydantic would search every installed package for plug-ins of its own.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    gc.set_threshold(100_000, 10, 10)
    # `dataclasses` compiles each class's methods anew in every process, which is a quarter of a self-check.
    with contextlib.suppress(NotImplementedError):
        beside_bytecode = Path(importlib.util.cache_from_source(__file__)).with_suffix(".dataclasses")
        vars(dataclasses)["exec"] = BytecodeCache(beside_bytecode).execute


class BytecodeCache:
    """An `exec` that keeps what it compiles in a file, by its text. The file may be deleted at any time."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._compiled: dict[str, bytes] = {}
        with contextlib.suppress(OSError):
            self._read()

    def execute(self, text: str, *namespaces: Any) -> None:
        if text not in self._compiled:
            self._compiled[text] = marshal.dumps(compile(text, "<string>", "exec", dont_inherit=True))
            if not sys.dont_write_bytecode:
                # One write at the end of the file, since other processes may be adding to it too.
                with contextlib.suppress(OSError), self._path.open("ab", buffering=0) as file:
                    file.write(pickle.dumps((text, self._compiled[text])))
        exec(marshal.loads(self._compiled[text]), *namespaces)

    def _read(self) -> None:
        try:
            with self._path.open("rb") as file:
                while file.peek(1):
                    self._compiled.update([pickle.load(file)])
        except Exception:
            self._compiled.clear()
            self._path.unlink()
