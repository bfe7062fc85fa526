"""Puts the student's module-level state back between cases, so that each sees a file just loaded."""

import functools
import random
from collections import deque
from collections.abc import Iterable
from enum import EnumType
from types import CellType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

_MAX_OBJECTS = 20_000
_MAX_LENGTH = 100_000
_ATOMS = frozenset({int, float, str, bool, type(None), np.float64, ModuleType})
_CACHED_FUNCTION = type(functools.cache(len))


class Snapshot:
    """Containers are refilled in place, so whatever refers to them stays right."""

    def __init__(self, modules: dict[str, ModuleType], function: object) -> None:
        self._modules = modules
        self._saved: list[tuple[Any, Any]] = [(modules, dict(modules))]
        pending = [*map(vars, modules.values()), function]
        visited: dict[int, Any] = {id(vars(module).get("__builtins__")): None for module in modules.values()}
        while pending and len(visited) < _MAX_OBJECTS:
            value = pending.pop()
            if type(value) not in _ATOMS and id(value) not in visited:
                visited[id(value)] = value
                pending += self._save(value)

    def restore(self) -> None:
        for value, saved in self._saved:
            if isinstance(value, dict | set):
                value.clear()
                value.update(saved)
            elif isinstance(value, list | deque):
                value.clear()
                value.extend(saved)
            elif isinstance(value, np.ndarray):
                if value.shape == saved.shape and value.flags.writeable:
                    value[...] = saved
            elif isinstance(value, CellType):
                value.cell_contents = saved
            elif isinstance(value, _CACHED_FUNCTION):
                value.cache_clear()
            elif isinstance(value, np.random.Generator):
                value.bit_generator.state = saved
            elif isinstance(value, np.random.RandomState):
                value.set_state(saved)
            elif isinstance(value, random.Random):
                value.setstate(saved)
            else:
                for name, attribute in saved.items():
                    setattr(value, name, attribute)

    def _save(self, value: Any) -> Iterable[Any]:
        """Returns what the value holds."""
        if isinstance(value, dict | set | list | deque):
            if len(value) > _MAX_LENGTH:
                return ()
            saved = dict(value) if isinstance(value, dict) else list(value)
            self._saved.append((value, saved))
            return saved.values() if isinstance(saved, dict) else saved
        if isinstance(value, np.ndarray):
            if value.size <= _MAX_LENGTH:
                self._saved.append((value, value.copy()))
            return ()
        if isinstance(value, tuple):
            return value
        if isinstance(value, MethodType):
            return value.__self__, value.__func__
        if isinstance(value, staticmethod | classmethod):
            return (value.__func__,)
        if isinstance(value, functools.partial):
            return value.func, value.args, value.keywords
        if isinstance(value, _CACHED_FUNCTION):
            self._saved.append((value, None))
            return (value.__wrapped__,)
        if (state := _generator_state(value)) is not None:
            self._saved.append((value, state))
            return ()
        return self._save_own(value)

    def _save_own(self, value: Any) -> Iterable[Any]:
        if isinstance(value, CellType):
            try:
                self._saved.append((value, value.cell_contents))
            except ValueError:
                return ()
            return (value.cell_contents,)
        if isinstance(value, FunctionType):
            if value.__globals__.get("__name__") not in self._modules:
                return ()
            return value.__defaults__, value.__kwdefaults__, value.__closure__, vars(value)
        if isinstance(value, type):
            if value.__module__ not in self._modules or isinstance(value, EnumType):
                return ()
            self._saved.append((value, {k: v for k, v in vars(value).items() if not k.startswith("__")}))
            return vars(value).values()
        if type(value).__module__ in self._modules or isinstance(value, SimpleNamespace):
            return type(value), getattr(value, "__dict__", None)
        return ()


def _generator_state(value: Any) -> Any:
    if isinstance(value, np.random.Generator):
        return value.bit_generator.state
    if isinstance(value, np.random.RandomState):
        return value.get_state()
    return value.getstate() if type(value) is random.Random else None
