"""Names whose import waits until they are used: missing packages, and optimisers that are not allowed."""

import importlib
from collections.abc import Callable
from typing import Any

from grader.sandbox import libraries
from grader.sandbox.child.optimisers import OptimiserGuard


class Postponed:
    def __init__(
        self,
        name: str,
        guard: OptimiserGuard,
        can_wait: Callable[[str], bool],
        on_use: Callable[[], None] = lambda: None,
    ) -> None:
        self.__name, self.__guard, self.__can_wait, self.__on_use = name, guard, can_wait, on_use

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("__"):
            return getattr(self.__real(), attribute) if attribute in _OF_THE_REAL_ONE else _absent(attribute)
        name = f"{self.__name}.{attribute}"
        waits = self.__can_wait(name)
        value = Postponed(name, self.__guard, self.__can_wait, self.__on_use) if waits else _resolve(name)
        setattr(self, attribute, value)
        return value

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        package = libraries.optimiser_package(self.__name)
        if package:
            self.__guard.check(f"{package}.{self.__name.rpartition('.')[2]}")
        return self.__real()(*arguments, **keywords)

    def __mro_entries__(self, bases: object) -> tuple[type, ...]:
        return (self.__real(),)

    def __instancecheck__(self, instance: object) -> bool:
        try:
            return isinstance(instance, _resolve(self.__name))
        except ModuleNotFoundError:
            return False

    def __or__(self, other: object) -> Any:
        """In an annotation."""
        return Any

    def __use(self, *arguments: Any) -> Any:
        raise TypeError(f"{self.__real()!r} cannot be used as a value")

    def __real(self) -> Any:
        self.__on_use()
        return _resolve(self.__name)

    __ror__ = __or__
    __getitem__ = __iter__ = __float__ = __index__ = __bool__ = __neg__ = __lt__ = __gt__ = __use
    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = __rtruediv__ = __use
    __pow__ = __rpow__ = __matmul__ = __rmatmul__ = __le__ = __ge__ = __use


_OF_THE_REAL_ONE = ("__all__", "__version__")


def _absent(attribute: str) -> Any:
    raise AttributeError(attribute)


def _resolve(name: str) -> Any:
    path, *attributes = name.split(".")
    value = importlib.import_module(path)
    for attribute in attributes:
        path = f"{path}.{attribute}"
        if hasattr(value, attribute) or not hasattr(value, "__path__"):
            value = getattr(value, attribute)
        else:
            value = importlib.import_module(path)
    return value
