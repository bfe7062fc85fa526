"""Notices calls to ready-made optimisers, by wrapping them in the modules where they live."""

import functools
import sys
from collections.abc import Callable
from types import FrameType, FunctionType, ModuleType
from typing import Any

from grader.sandbox import libraries, places

_LIBRARIES = frozenset(package.partition(".")[0] for package in libraries.OPTIMISERS)


class ForbiddenOptimiserError(RuntimeError):
    """The exercise does not allow this ready-made optimiser."""


class OptimiserGuard:
    def __init__(self) -> None:
        self._allow: tuple[str, ...] = ()
        self._report: Callable[[str], None] | None = None
        self._seen_modules: set[str] = set()
        self._wrappers: dict[int, Any] = {}

    def enforce(self, allow: tuple[str, ...], report: Callable[[str], None]) -> None:
        """From the first case on. While loading, a call cannot see a case and is only a comparison."""
        self._allow, self._report = allow, report

    def relax(self) -> None:
        """For the loading of another job."""
        self._report = None

    def check(self, name: str) -> None:
        if self._report and libraries.is_forbidden(name, self._allow):
            self._report(name)
            raise ForbiddenOptimiserError(f"{name} is not allowed in this exercise")

    def guard_new_modules(self) -> None:
        names = sys.modules.keys() - self._seen_modules
        self._seen_modules |= names
        # Shallow modules first, so that a function is known by its public name.
        for name in sorted(names, key=lambda name: (name.count("."), name)):
            package = name.partition(".")[0] in _LIBRARIES and libraries.optimiser_package(name)
            if package and isinstance(module := sys.modules[name], ModuleType):
                self._guard_module(module, package)

    def _guard_module(self, module: ModuleType, package: str) -> None:
        for attribute, value in list(vars(module).items()):
            name = f"{package}.{attribute}"
            if not callable(value) or attribute.startswith("__"):
                continue
            if id(value) in self._wrappers:
                setattr(module, attribute, self._wrappers[id(value)])
            elif _belongs_to(value, package) and libraries.is_forbidden(name, ()):
                guarded = self._class(value, name) if isinstance(value, type) else self._function(value, name)
                self._wrappers[id(value)] = self._wrappers[id(guarded)] = guarded
                setattr(module, attribute, guarded)

    def _class(self, cls: type, name: str) -> type:
        if not issubclass(cls, BaseException):
            for attribute, method in list(vars(cls).items()):
                is_entry = attribute in ("__init__", "__call__") or not attribute.startswith("_")
                if is_entry and isinstance(method, FunctionType):
                    setattr(cls, attribute, self._function(method, name))
        return cls

    def _function(self, function: Callable[..., Any], name: str) -> Callable[..., Any]:
        @functools.wraps(function)
        def guarded(*arguments: Any, **keywords: Any) -> Any:
            if not _is_library(sys._getframe(1)):
                self.check(name)
            return function(*arguments, **keywords)

        return guarded


def _belongs_to(value: Any, package: str) -> bool:
    """A class or function of the package's own, not one that it imports and not a callable instance."""
    is_code = isinstance(value, type) or "function" in type(value).__name__
    home = getattr(value, "__module__", None) if is_code else None
    return isinstance(home, str) and libraries.is_within(home, [package])


def _is_library(frame: FrameType) -> bool:
    """What a library calls for itself is its own business: scipy.linalg may use scipy.sparse.linalg."""
    if frame.f_globals is globals() and frame.f_back:
        return _is_library(frame.f_back)
    home = str(frame.f_globals.get("__name__")).partition(".")[0]
    return home in _LIBRARIES and not places.is_students(frame)
