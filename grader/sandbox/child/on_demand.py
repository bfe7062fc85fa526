"""Globals that an experiment builds, which cost nothing until a function really reads them."""

import contextlib
import copy
from collections.abc import Callable, Sequence
from typing import Any

from grader.sandbox.protocol import Snippet

Numbered = Sequence[tuple[int, Snippet]]


class OnDemand(dict[str, Any]):
    """A module's built-ins. Python looks here for every name that is not among the module's globals."""

    def __init__(
        self,
        built_ins: dict[str, Any],
        module_globals: dict[str, Any],
        statements: Numbered,
        run: Callable[[dict[str, Any], Numbered], None],
    ) -> None:
        super().__init__(built_ins)
        self._globals, self._statements, self._run = module_globals, statements, run
        self._blank = dict(module_globals)
        self._built: dict[str, dict[str, Any]] = {}

    def __missing__(self, name: str) -> Any:
        if name not in self._built:
            namespace = self._built[name] = dict(self._blank)
            self._run(namespace, [(n, s) for n, s in self._statements if s.on_demand == name])
        value = self._built[name][name]
        # Globals are put back after each case, and the next must find the value unchanged.
        with contextlib.suppress(Exception):
            value = copy.deepcopy(value)
        self._globals[name] = value
        return value
