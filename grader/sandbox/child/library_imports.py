"""Watches every real import, however it was asked for: hides solutions, and keeps its time off the clock."""

import importlib
import sys
import time
from collections.abc import Callable
from typing import Any

from grader.sandbox.child.channel import Channel


class LibraryImports:
    def __init__(self, hidden_packages: frozenset[str], after: Callable[[], None]) -> None:
        self.under_way = False
        self.channel: Channel | None = None
        self.hidden_packages = hidden_packages
        self._after = after
        self._seconds = 0.0
        self._failed: set[str] = set()
        # The one function through which both the statement and importlib load a module, start to end.
        machinery: Any = vars(importlib)["_bootstrap"]
        self._load = machinery._find_and_load
        machinery._find_and_load = self._watched_load

    def _watched_load(self, name: str, *rest: Any) -> Any:
        if name in sys.modules:
            return self._load(name, *rest)
        if name.partition(".")[0] in self.hidden_packages:
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)
        # An import that fails again and again, inside a loop, is the student's own time.
        if self.under_way or name in self._failed:
            return self._load(name, *rest)
        self.under_way, began = True, time.process_time()
        self._report(type="importing")
        try:
            return self._load(name, *rest)
        except ImportError:
            self._failed.add(name)
            raise
        finally:
            self._after()
            self._seconds += time.process_time() - began
            self.under_way = False
            self._report(type="imported", seconds=self._seconds)

    def _report(self, **message: Any) -> None:
        if self.channel:
            self.channel.send(**message)
