"""What a student's import of anything but their own files gives."""

import ast
import builtins
import functools
import importlib.util
import sys
from collections.abc import Callable, Sequence
from types import FrameType
from typing import Any

import numpy as np

from grader.sandbox import libraries, places
from grader.sandbox.child.runtime import Runtime
from grader.sandbox.compat import old_scipy, stubs
from grader.sandbox.compat.differentiation import LIBRARIES, Differentiating
from grader.sandbox.compat.lazy_imports import Postponed
from grader.sandbox.compat.pandas_stub import AbsentTable
from grader.sandbox.compat.psutil_stub import Psutil
from grader.sandbox.compat.testing_tools import TOOLS
from grader.sandbox.protocol import DERIVATIVE, Job

_CATCHES_IMPORT_ERROR = {"ImportError", "ModuleNotFoundError", "Exception", "BaseException"}


class OutsideModules:
    def __init__(self, job: Job, runtime: Runtime, on_missing: Callable[[], None]) -> None:
        self._job, self._on_missing = job, on_missing
        self._guard = runtime.optimisers
        self._hidden = runtime.library_imports.hidden_packages | {"grader"}

    def absent_packages(self) -> list[str]:
        """Those that the program imports, and that are neither installed nor given a full stand-in."""
        packages = {name.partition(".")[0] for name in self._job.program.imports}
        packages -= {*self._hidden, *stubs.ALWAYS, *stubs.WHEN_MISSING, *(TOOLS if self._job.steps else ())}
        return sorted(p for p in packages if p not in sys.modules and not importlib.util.find_spec(p))

    def get(self, name: str, wanted: Sequence[str], importer: FrameType) -> Any:
        """As `__import__`: the module itself when names are wanted from it, else its top package."""
        module, binding = self._module(name, wanted, importer), self._job.binding
        old_scipy.restore(name, wanted or (), module)
        has_derivatives = binding and any(target.endswith(DERIVATIVE) for target in binding.arguments)
        is_library = name.partition(".")[0] in LIBRARIES and not (wanted and "numpy" in name)
        return Differentiating(module) if has_derivatives and is_library else module

    def _module(self, name: str, wanted: Sequence[str], importer: FrameType) -> Any:
        package = name.partition(".")[0]
        bound = name if wanted else package
        if package in self._hidden:
            raise ModuleNotFoundError(f"No module named {package!r}", name=package)
        if package in stubs.ALWAYS and not self._is_real(package):
            return stubs.module(bound)
        if package == "psutil":
            return Psutil()
        try:
            if package == "scipy" and self._waiting and self._can_wait(name) and "*" not in wanted:
                return Postponed(bound, self._guard, self._can_wait)
            return builtins.__import__(name, fromlist=wanted)
        except ModuleNotFoundError:
            if package in sys.modules or self._has_fallback(importer):
                raise
            return self._missing(bound)

    def _is_real(self, package: str) -> bool:
        return (
            self._job.really_plots and package in stubs.PLOTTING and bool(importlib.util.find_spec(package))
        )

    def _missing(self, name: str) -> Any:
        if libraries.is_within(name, stubs.WHEN_MISSING):
            return stubs.module(name)
        if libraries.is_within(name, ["pandas"]):
            return AbsentTable()
        missing = Postponed(name, self._guard, lambda _: True, self._on_missing)
        # These are NumPy with derivatives added, and only the derivatives are really missing.
        if name in ("autograd.numpy", "jax.numpy"):
            return np
        if name in ("autograd", "jax"):
            vars(missing)["numpy"] = np
        return missing

    @functools.cached_property
    def _waiting(self) -> list[str]:
        program, allow = self._job.program, self._job.allow
        return [name for name in libraries.POSTPONABLE if libraries.can_postpone(name, program, allow)]

    def _can_wait(self, name: str) -> bool:
        """A forbidden name, or a package on the way to one."""
        if libraries.is_within(name, self._waiting):
            return libraries.is_forbidden(name, self._job.allow)
        return any(libraries.is_within(package, [name]) for package in self._waiting)

    def _has_fallback(self, importer: FrameType) -> bool:
        """Whether the import stands in a `try` that is ready for its failure."""
        position = places.first_position([(importer, importer.f_lineno)])
        if position is None:
            return True
        number, line = position
        tree = ast.parse(places.numbered_statements(self._job.program)[number].source)
        return any(
            isinstance(node, ast.Try)
            and node.lineno <= line <= (node.body[-1].end_lineno or line)
            and any(map(_catches_import_error, node.handlers))
            for node in ast.walk(tree)
        )


def _catches_import_error(handler: ast.ExceptHandler) -> bool:
    if handler.type is None:
        return True
    return any(isinstance(n, ast.Name) and n.id in _CATCHES_IMPORT_ERROR for n in ast.walk(handler.type))
